"""The result of `arrivals`: one answer, the two questions behind it, and what to do next."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from poissonness.common.display.table import Table
from poissonness.logs.checks.against.comparison import RateComparison
from poissonness.logs.checks.answer import Answer, Ground, overall
from poissonness.logs.checks.arrivals import Outcome
from poissonness.logs.checks.choices import Choices
from poissonness.logs.checks.slot_counts import SlotOutcome
from poissonness.logs.model.fitted import FittedModel
from poissonness.logs.reading.notes import Notes
from poissonness.logs.reading.source import Origin
from poissonness.logs.reports.arrival_model import ArrivalModel
from poissonness.logs.reports.arrivals.advice import Call, advise
from poissonness.logs.reports.arrivals.against import AgainstSection
from poissonness.logs.reports.arrivals.gaps import GapsSection
from poissonness.logs.reports.arrivals.headline import headline
from poissonness.logs.reports.arrivals.predictability import NoDaysSection, PredictabilitySection
from poissonness.logs.reports.arrivals.section import Section
from poissonness.logs.reports.arrivals.slot_counts import CountsSection
from poissonness.logs.reports.calendar import as_records, calendar_caveats, calendar_notes
from poissonness.logs.reports.report import Command, Report
from poissonness.logs.reports.result import Json, Verdict, verdict
from poissonness.logs.units import DAY
from poissonness.stats.result import TestResult

if TYPE_CHECKING:
    from poissonness.logs.reports.plots import Plot


@dataclass(frozen=True)
class PredictabilityResult:
    """Whether the clock and the calendar predict the rate.

    Attributes
    ----------
    pvalue : float
    verdict : "consistent" or "rejected"
    variance_to_mean : float
        Of a half hour's count about that prediction. It is 1 for Poisson counts.
    """

    pvalue: float
    verdict: str
    variance_to_mean: float


class ArrivalsResult(Verdict):
    """What `check_arrivals` found. It also has the methods that all results share.

    Attributes
    ----------
    answer : "yes", "nearly", "no" or "unclear"
        Whether the arrivals are Poisson, by both tests together at the level `alpha`.
    advice : list of str
    n : int
        The number of arrivals that were tested.
    pvalue, alpha : float
        Of the test of whether the arrivals are Poisson given their rate, or of the one `against` a
        rate table.
    verdict : "consistent" or "rejected"
        Of that one test. `answer` also asks whether the rate is predictable.
    rejected : bool
    diagnosis : list of str
    tests : mapping from names to TestResult
    predictability : PredictabilityResult or None
    model : ArrivalModel or None
        The calendar, the rates and the variability. None for times that are plain numbers.
    tables : dict of DataFrames
        "tests", and whichever of these the log has: "subintervals", "hours", "variability",
        "unusual_days", "against" and "against_slots".
    """

    _subject = "Arrivals"

    def __init__(
        self,
        origin: Origin,
        notes: Notes,
        choices: Choices,
        outcome: Outcome | SlotOutcome,
        comparison: RateComparison | None,
        options: Mapping[str, object],
    ) -> None:
        alpha, self._outcome, self._calendar = choices.alpha, outcome, outcome.calendar
        self._overall = overall(outcome, alpha)
        borderline = self._overall.pvalue > alpha
        self._poisson: GapsSection | CountsSection
        if isinstance(outcome, SlotOutcome):
            self._poisson, n, pvalue = CountsSection(outcome, choices), outcome.n, outcome.pvalue
        else:
            n, pvalue = outcome.analysis.omnibus.n, outcome.analysis.omnibus.pvalue
            self._poisson = GapsSection(outcome, borderline and pvalue <= alpha)
        super().__init__(origin, notes, n, alpha, comparison.pvalue if comparison else pvalue)
        self._rate: PredictabilitySection | NoDaysSection = NoDaysSection(outcome, alpha)
        self.model = None
        if self._calendar.clocked:
            fitted = FittedModel(self._calendar)
            self.model = ArrivalModel(origin, notes, fitted)
            if all_days := self._calendar.all_days:
                self._rate = PredictabilitySection(outcome, fitted, all_days, alpha, borderline)
        self._against = [AgainstSection(comparison, alpha)] if comparison else []
        self._call = Call(origin.files, options, self._spelled)

    @property
    def answer(self) -> str:
        """Either "yes", "nearly", "no" or "unclear". With `against`, it is about the rate table."""
        if self._against:
            return Answer.NO.value if self.rejected else Answer.YES.value
        return self._overall.answer.value

    @property
    def advice(self) -> list[str]:
        """What to do next. The printed result also shows the calls that it leads to."""
        return [line for line in self._next_steps() if not isinstance(line, Command)]

    def _next_steps(self) -> list[str]:
        if self._against:  # its findings say what to mend
            return []
        advice = advise(self._overall, self._outcome, self.alpha, self._call)
        return [line if isinstance(line, Command) else self._spelled(line) for line in advice]

    @property
    def tests(self) -> Mapping[str, TestResult[float]]:
        """Each test of the gaps, by its name; for slot counts, the dispersion test."""
        if isinstance(self._poisson, CountsSection):
            return self._poisson.tests
        return self._poisson.outcome.tests

    @property
    def predictability(self) -> PredictabilityResult | None:
        """Whether the clock and the calendar predict the rate; None with no days to compare."""
        if isinstance(self._rate, NoDaysSection):
            return None
        found = self._rate.all_days
        word = verdict(found.pvalue, self.alpha)
        return PredictabilityResult(found.pvalue, word, found.dispersion_index)

    def _own_caveats(self) -> list[str]:
        return calendar_caveats(self._calendar) + self._sections[0].caveats()

    @property
    def _sections(self) -> list[Section]:
        """In the order of the JSON, where the verdict's own findings come first."""
        return [*self._against, self._poisson, self._rate]

    @property
    def _by_importance(self) -> list[Section]:
        own: list[Section] = [self._poisson, self._rate]
        rate_first = self._overall.ground is Ground.COUNTS and isinstance(self._outcome, Outcome)
        return [*self._against, *(own[::-1] if rate_first else own)]

    def _claim(self) -> str:
        return "a Poisson process"

    def _headline(self) -> str:
        if self._against:
            return _answered(self._against[0])
        return headline(self._overall, self._outcome, self.alpha)

    def _reasons(self) -> list[str]:
        """Both questions, or for counts by slot the one figure that answers both."""
        if isinstance(self._poisson, GapsSection):
            return [_answered(section) for section in self._by_importance[len(self._against) :]]
        rate, reasons = self._rate, [self._poisson.answer()]
        if isinstance(rate, PredictabilitySection) and rate.matters and rate.all_days.within_days:
            reasons[0] += f" The excess is mostly due to {rate.cause(rate.all_days)}."
        return reasons

    def _report(self) -> Report:
        against = [finding for section in self._against for finding in section.findings()]
        sections = self._by_importance[len(self._against) :]
        findings = [self._spelled(text) for section in sections for text in section.findings()]
        steps = self._next_steps()
        next_step = [f"Next: {line}" for line in steps[:1]] + steps[1:]
        return replace(
            super()._report(),
            alert=self.answer == Answer.NO,
            findings=[*against, *self._reasons(), *findings, *next_step],
        )

    def _findings(self) -> list[str]:
        """The verdict's own come first. The answer about the rate is not part of the verdict."""
        *others, rate = self._sections
        found = [finding for section in others for finding in section.findings()]
        if isinstance(self._poisson, CountsSection):
            found += self._reasons()
        elif isinstance(rate, PredictabilitySection):
            found.append(_answered(rate))
        return found + rate.findings()

    def _assumed(self) -> dict[str, str]:
        return self._poisson.assumed()

    def _tables(self) -> list[Table]:
        sections = [*self._against, self._rate, self._poisson]
        return [table for section in sections for table in section.tables()]

    def _own_notes(self) -> list[str]:
        own = [note for section in self._sections for note in section.notes()]
        return calendar_notes(self._calendar) + own

    def _settings(self) -> Json:
        return self._poisson.settings()

    def _plots(self) -> list["Plot"]:
        from poissonness.logs.reports.model_plots import rates_plot

        plots = [plot for section in self._by_importance for plot in section.plots()]
        if self.model is None or self._calendar.arrivals.tick >= DAY:
            return plots
        return [rates_plot(self.model._fitted), *plots]

    def _details(self) -> Json:
        details: Json = {"input": "counts" if isinstance(self._poisson, CountsSection) else "times"}
        details |= {"answer": self.answer, "advice": self.advice}
        for section in self._sections:
            details |= section.json()
        return details | {"calendar": as_records(self._calendar).to_dict()}


def _answered(section: Section) -> str:
    return f"{section.question} {section.answer()}"
