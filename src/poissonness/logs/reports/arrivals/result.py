"""The result of `arrivals`: one answer, the two questions behind it, and what to do next."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from poissonness.common.display.table import Table
from poissonness.logs.checks.against.comparison import RateComparison
from poissonness.logs.checks.against.function import FunctionComparison
from poissonness.logs.checks.answer import Answer, Ground, overall
from poissonness.logs.checks.arrivals import Outcome
from poissonness.logs.checks.choices import Choices
from poissonness.logs.checks.slot_counts import SlotOutcome
from poissonness.logs.model.fitted import FittedModel
from poissonness.logs.reading.notes import Notes
from poissonness.logs.reading.source import Origin
from poissonness.logs.reports.arrival_model import ArrivalModel
from poissonness.logs.reports.arrivals.advice import Call, advise
from poissonness.logs.reports.arrivals.against import (
    AgainstSection,
    ComparisonSection,
    FunctionSection,
)
from poissonness.logs.reports.arrivals.gaps import GapsSection
from poissonness.logs.reports.arrivals.headline import headline
from poissonness.logs.reports.arrivals.predictability import NoDaysSection, PredictabilitySection
from poissonness.logs.reports.arrivals.section import Section, variance_sentence
from poissonness.logs.reports.arrivals.slot_counts import CountsSection
from poissonness.logs.reports.calendar import as_records, calendar_caveats, calendar_notes
from poissonness.logs.reports.report import Report
from poissonness.logs.reports.result import Json, Verdict, verdict
from poissonness.logs.units import DAY
from poissonness.stats.result import TestResult

if TYPE_CHECKING:
    from poissonness.logs.reports.plots import Plot

_FAULTS_NAMED = 2  # against a rate table; the others are details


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


@dataclass(frozen=True)
class ArrivalsRow:
    """What `to_row` gives. A group that could not be tested has only its size and reason."""

    n: int | None = None
    answer: str | None = None
    answer_pvalue: float | None = None
    alpha: float | None = None
    pvalue: float | None = None
    verdict: str | None = None
    variance_to_mean: float | None = None
    gap_scv: float | None = None
    reason: str = ""
    caveats: str = ""


class ArrivalsResult(Verdict):
    """What `check_arrivals` found. It also has the methods that all results share.

    Attributes
    ----------
    answer : "yes", "nearly", "no" or "unclear"
        Whether the arrivals are Poisson, by both tests together at the level `alpha`.
    answer_pvalue : float
        The p-value of that answer.
    advice : list of str
    n : int
        The number of arrivals that were tested.
    pvalue, alpha : float
        Of the test of whether the arrivals are Poisson given their rate, or of the one `against` a
        model.
    verdict : "consistent" or "rejected"
    rejected : bool
        Of that one test. For whether the arrivals are Poisson, read `answer`.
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
        comparison: RateComparison | FunctionComparison | None,
        options: Mapping[str, object],
        service: str | None = None,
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
        self._against: list[ComparisonSection] = []
        if isinstance(comparison, FunctionComparison):
            self._against.append(FunctionSection(comparison, alpha))
        elif comparison:
            self._against.append(AgainstSection(comparison, alpha))
        self._call = Call(origin.files, options, self._spelled, service)

    @property
    def answer(self) -> str:
        """Either "yes", "nearly", "no" or "unclear". With `against`, it is about that model."""
        if self._against:
            return Answer.NO.value if self.rejected else Answer.YES.value
        return self._overall.answer.value

    @property
    def answer_pvalue(self) -> float:
        """The p-value of `answer`, from the tests of the counts and of the gaps together."""
        return self.pvalue if self._against else self._overall.pvalue

    @property
    def rejected(self) -> bool:
        """Of the one test behind `pvalue`. For whether the arrivals are Poisson, read `answer`."""
        return super().rejected

    @property
    def verdict(self) -> str:
        """The same, as "consistent" or "rejected". It may be "consistent" when `answer` is "no"."""
        return super().verdict

    def _next_steps(self) -> list[str]:
        if self._against:  # its findings say what to mend
            return []
        return advise(self._overall, self._outcome, self.alpha, self._call)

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

    def to_row(self) -> Json:
        return dict(vars(self._as_row()))

    def _as_row(self) -> ArrivalsRow:
        outcome, counts = self._outcome, self.predictability
        ratio, scv = counts.variance_to_mean if counts else None, None
        if isinstance(outcome, SlotOutcome):
            ratio = outcome.variance_to_mean
        else:
            scv = outcome.analysis.deviation.gap_scv
        reasons = self._spelled_each(self._reasons(name_days=False) or [self._headline()])
        return ArrivalsRow(
            n=int(self.n),
            answer=self.answer,
            answer_pvalue=float(self.answer_pvalue),
            alpha=self.alpha,
            pvalue=float(self.pvalue),
            verdict=self.verdict,
            variance_to_mean=ratio,
            gap_scv=scv,
            reason=" ".join(reasons),
            caveats=" ".join(self.caveats),
        )

    def _own_caveats(self) -> list[str]:
        first = self._sections[0]
        if isinstance(first, FunctionSection):  # which does not go by the calendar
            return first.caveats()
        return (
            calendar_caveats(self._calendar, rates_are_fitted=not self._against) + first.caveats()
        )

    @property
    def _sections(self) -> list[Section]:
        """In the order of the JSON, where the verdict's own findings come first."""
        return [*self._against, self._poisson, self._rate]

    @property
    def _by_importance(self) -> list[Section]:
        own: list[Section] = [self._poisson, self._rate]
        rate_first = self._overall.ground is Ground.COUNTS and isinstance(self._outcome, Outcome)
        return [*self._against, *(own[::-1] if rate_first else own)]

    def _headline(self) -> str:
        if self._against:
            return self._against[0].answer()
        return headline(self._overall, self._outcome, self.alpha)

    def _reasons(self, *, name_days: bool = True) -> list[str]:
        """Finding the unusual days takes as long as the tests of a small log."""
        if self._against:
            return self._against[0].findings()[:_FAULTS_NAMED] or [self._against[0].totals()]
        poisson, rate, found = self._poisson, self._rate, self._overall
        unusual = (
            rate.on_unusual_days() if isinstance(rate, PredictabilitySection) and name_days else []
        )
        if isinstance(poisson, CountsSection):
            limit = [poisson.limit()] * (found.answer is Answer.YES)
            return [poisson.answer() + self._cause(), *unusual, *limit]
        if found.answer is Answer.NO and found.ground is Ground.GAPS:
            return poisson.findings()[:1]
        if isinstance(rate, NoDaysSection):
            return [poisson.answer(), rate.answer()]
        if found.answer is Answer.NO:
            variance = variance_sentence(rate.all_days.model.slots.width, found.variance_to_mean)
            return [variance + self._cause(), *unusual]
        if found.answer is not Answer.YES:
            return [self._by_importance[0].answer()] * (found.answer is Answer.NEARLY)
        if rate.all_days.between_days:
            return ["Neither the counts nor the gaps between arrivals speak against it."]
        return ["Nothing within the days speaks against it. Whole days take a longer log to judge."]

    def _cause(self) -> str:
        rate = self._rate
        if isinstance(rate, PredictabilitySection) and rate.matters and rate.all_days.within_days:
            return f" The excess is mostly due to {rate.cause(rate.all_days)}."
        return ""

    def _findings(self) -> list[str]:
        """All that the sections found, but for what the reasons have said."""
        found = []
        for section in self._by_importance:
            said_by_counts = isinstance(self._poisson, CountsSection) and section is self._rate
            if not (said_by_counts or section in self._against):
                found.append(section.answer())
            found += section.findings()
            if isinstance(section, FunctionSection):
                found.append("What follows is about the log itself, without the model.")
        said = " ".join(self._reasons())
        return [sentence for sentence in found if sentence not in said]

    def _report(self) -> Report:
        return replace(super()._report(), alert=self.answer == Answer.NO)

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
        details |= {"answer": self.answer, "answer_pvalue": self.answer_pvalue}
        for section in self._sections:
            details |= section.json()
        return details | {"calendar": as_records(self._calendar).to_dict()}
