"""The result of `arrivals`: the answers first, the one that matters more on top, then the rest."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from poissonness.checks.against.comparison import RateComparison
from poissonness.checks.arrivals import Outcome
from poissonness.checks.choices import Choices
from poissonness.checks.slot_counts import SlotOutcome
from poissonness.model.fitted import FittedModel
from poissonness.model.variation import TimeScale
from poissonness.reading.notes import Notes
from poissonness.reading.source import Origin
from poissonness.reports.arrival_model import ArrivalModel
from poissonness.reports.arrivals.advice import advise
from poissonness.reports.arrivals.against import AgainstSection
from poissonness.reports.arrivals.gaps import GapsSection
from poissonness.reports.arrivals.predictability import NoDaysSection, PredictabilitySection
from poissonness.reports.arrivals.section import Section
from poissonness.reports.arrivals.slot_counts import CountsSection
from poissonness.reports.calendar import as_records, calendar_caveats, calendar_notes
from poissonness.reports.report import Report, TextTable
from poissonness.reports.result import Json, Rows, Verdict, verdict
from poissonness.stats.result import TestResult
from poissonness.units import DAY

if TYPE_CHECKING:
    from poissonness.reports.plots import Plot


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
    n : int
        The number of arrivals that were tested.
    pvalue, alpha : float
        Of the test of whether the arrivals are Poisson given their rate, or of the one `against` a
        rate table.
    verdict : "consistent" or "rejected"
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
        staff_options: Mapping[str, object],
    ) -> None:
        alpha = choices.alpha
        self._poisson: GapsSection | CountsSection
        if isinstance(outcome, SlotOutcome):
            self._poisson, n, pvalue = CountsSection(outcome, choices), outcome.n, outcome.pvalue
        else:
            omnibus = outcome.analysis.omnibus
            self._poisson, n, pvalue = GapsSection(outcome), omnibus.n, omnibus.pvalue
        super().__init__(origin, notes, n, alpha, comparison.pvalue if comparison else pvalue)
        self._rate: PredictabilitySection | NoDaysSection = NoDaysSection(outcome, alpha)
        self._calendar, self.model = outcome.calendar, None
        if self._calendar.clocked:
            fitted = FittedModel(self._calendar)
            self.model = ArrivalModel(origin, notes, fitted)
            if all_days := self._calendar.all_days:
                self._rate = PredictabilitySection(outcome, fitted, all_days, alpha)
        self._against = [AgainstSection(comparison, alpha)] if comparison else []
        self._staff_options = staff_options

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
        poisson, rate = self._poisson, self._rate
        rate_first = False
        if isinstance(rate, PredictabilitySection):
            variation = rate.all_days
            # Where the excess is over within minutes, the gaps show its cause more directly.
            slow = variation.time_scale(self.alpha) is not TimeScale.BURSTS
            rate_first = rate.matters and (slow or not poisson.matters)
            rate_first |= variation.pvalue <= self.alpha and not poisson.rejected
        return [*self._against, *([rate, poisson] if rate_first else [poisson, rate])]

    def _claim(self) -> str:
        return "a Poisson process"

    def _headline(self) -> str:
        return _answered(self._by_importance[0])

    def _report(self) -> Report:
        first, *others = self._by_importance
        answers = [_answered(section) for section in others]
        if self._against:  # its findings say what to do
            top = [*first.findings(), *answers]
        else:
            advice = advise(
                self._poisson, self._rate, self._origin.files, self._staff_options, self._spelled
            )
            top = [*answers, *advice, *first.findings()]
        findings = [*top, *(finding for section in others for finding in section.findings())]
        return replace(super()._report(), alert=first.matters, findings=findings)

    def _findings(self) -> list[str]:
        """The answer about the rate is among them, as the verdict does not include it."""
        *others, rate = self._sections
        found = [finding for section in others for finding in section.findings()]
        if isinstance(self._poisson, CountsSection):
            found.append(_answered(self._poisson))
        if isinstance(rate, PredictabilitySection):
            found += [_answered(rate), *rate.findings()]
        return found

    def _assumed(self) -> dict[str, str]:
        return self._poisson.assumed()

    def _tables(self) -> list[TextTable]:
        sections = [*self._against, self._rate, self._poisson]
        return [table for section in sections for table in section.tables()]

    def _own_notes(self) -> list[str]:
        own = [note for section in self._sections for note in section.notes()]
        return calendar_notes(self._calendar) + own

    def _rows(self) -> dict[str, Rows]:
        return {name: rows for section in self._sections for name, rows in section.rows().items()}

    def _settings(self) -> Json:
        return self._poisson.settings()

    def _plots(self) -> list["Plot"]:
        from poissonness.reports.model_plots import rates_plot

        plots = [plot for section in self._by_importance for plot in section.plots()]
        if self.model is None or self._calendar.arrivals.tick >= DAY:
            return plots
        return [rates_plot(self.model._fitted), *plots]

    def _details(self) -> Json:
        details: Json = {"input": "counts" if isinstance(self._poisson, CountsSection) else "times"}
        for section in self._sections:
            details |= section.json()
        return details | {"calendar": as_records(self._calendar).to_dict()}


def _answered(section: Section) -> str:
    return f"{section.question} {section.answer()}"
