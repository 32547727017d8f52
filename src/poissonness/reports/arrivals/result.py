"""The result of `arrivals`: the answers first, the one that matters more on top, then the rest."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import TYPE_CHECKING

from poissonness.analysis.arrivals import Outcome
from poissonness.analysis.choices import Choices
from poissonness.analysis.predictability.verdict import TimeScale
from poissonness.analysis.rates.against import RateComparison
from poissonness.analysis.slot_arrivals import SlotOutcome
from poissonness.options import with_flags
from poissonness.reading.notes import Notes
from poissonness.reading.source import Source
from poissonness.reports.arrivals.advice import advise
from poissonness.reports.arrivals.against import AgainstSection
from poissonness.reports.arrivals.gaps import GapsSection
from poissonness.reports.arrivals.predictability import NoDaysSection, PredictabilitySection
from poissonness.reports.arrivals.section import Section
from poissonness.reports.arrivals.slot_counts import CountsSection
from poissonness.reports.report import Report, TextTable
from poissonness.reports.result import Json, Verdict, verdict
from poissonness.stats.result import TestResult

if TYPE_CHECKING:
    from poissonness.reports.plots import Plot


@dataclass(frozen=True)
class PredictabilityResult:
    """The answer about the rate. `to_dict()` has the sizes and the days that stand out."""

    pvalue: float
    verdict: str
    variance_to_mean: float


class ArrivalsResult(Verdict):
    _subject = "Arrivals"

    def __init__(
        self,
        source: Source,
        notes: Notes,
        choices: Choices,
        outcome: Outcome | SlotOutcome,
        comparison: RateComparison | None,
        staff_options: list[str],
    ) -> None:
        alpha = choices.alpha
        self._poisson: GapsSection | CountsSection
        if isinstance(outcome, SlotOutcome):
            self._poisson, n, pvalue = CountsSection(outcome, choices), outcome.n, outcome.pvalue
        else:
            omnibus = outcome.analysis.omnibus
            self._poisson, n, pvalue = GapsSection(outcome), omnibus.n, omnibus.pvalue
        super().__init__(source, notes, n, alpha, comparison.pvalue if comparison else pvalue)
        self._rate: PredictabilitySection | NoDaysSection = NoDaysSection(outcome, alpha)
        if outcome.predictability:
            self._rate = PredictabilitySection(outcome, outcome.predictability, alpha)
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
        found = self._rate.found.all_days
        word = verdict(found.pvalue, self.alpha)
        return PredictabilityResult(found.pvalue, word, found.dispersion_index)

    @property
    def caveats(self) -> list[str]:
        """What was put right, left out or assumed that may change the verdict."""
        return super().caveats + [with_flags(caveat) for caveat in self._sections[0].caveats()]

    @property
    def _sections(self) -> list[Section]:
        """In the order of the JSON, where the verdict's own findings come first."""
        return [*self._against, self._poisson, self._rate]

    @property
    def _by_importance(self) -> list[Section]:
        poisson, rate = self._poisson, self._rate
        rate_first = False
        if isinstance(rate, PredictabilitySection):
            variation = rate.found.all_days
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
            advice = advise(self._poisson, self._rate, self._files, self._staff_options)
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

    def _cautions(self) -> list[str]:
        return [note for section in self._sections for note in section.notes()]

    def _settings(self) -> Json:
        return self._poisson.settings()

    def _plots(self) -> list["Plot"]:
        return [plot for section in self._by_importance for plot in section.plots()]

    def _details(self) -> Json:
        details: Json = {"input": "counts" if isinstance(self._poisson, CountsSection) else "times"}
        for section in self._sections:
            details |= section.json()
        return details


def _answered(section: Section) -> str:
    return f"{section.question} {section.answer()}"
