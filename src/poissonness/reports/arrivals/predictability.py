"""Is the rate predictable from the clock and the calendar? And where does the variability sit?"""

from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING

from poissonness.analysis.arrivals import Outcome
from poissonness.analysis.predictability.sizes import Size, normal_size
from poissonness.analysis.predictability.unusual_days import UnusualDay
from poissonness.analysis.predictability.verdict import Predictability, TimeScale, Variation
from poissonness.analysis.slot_arrivals import SlotOutcome
from poissonness.reports.arrivals.section import Section, day_name, expected_count, slot_name
from poissonness.reports.report import TextTable, p_equals, show_p
from poissonness.reports.result import Json, verdict
from poissonness.text import counted, listed
from poissonness.units import show_length

if TYPE_CHECKING:
    from poissonness.reports.plots import Plot

_QUESTION = "Is the rate predictable from the clock and the calendar?"
# A queue needs a margin that grows as the root of this ratio, so below it the margin is 5% off.
_NOTABLE_RATIO = 1.1
_DOUBTFUL_RATIO = 1.25  # too far from 1 to be called "about as much"
_DAYS_NAMED = 6
_SIZES = {
    "weekly": "Weekly pattern (sd of the weekdays)",
    "trend": "Trend (first day to last)",
    "days": "Busy and quiet days (sd)",
    "surges": "Surges within a day (sd)",
    "bursts": "Bursts of a few minutes (sd)",
}


@dataclass(frozen=True)
class NoDaysSection(Section):
    """For a log that has no days to compare."""

    outcome: Outcome | SlotOutcome
    alpha: float

    question = _QUESTION
    matters = False

    def answer(self) -> str:
        if self.outcome.slots is None:
            return "Unknown: the times are plain numbers."
        return "Unknown: there are too few days to compare."

    def plots(self) -> list["Plot"]:
        from poissonness.reports.arrivals.count_plots import neighbours_plot

        return neighbours_plot(self.outcome, self.alpha)

    def json(self) -> Json:
        return {"predictability": None}


@dataclass(frozen=True)
class PredictabilitySection(Section):
    outcome: Outcome | SlotOutcome
    found: Predictability
    alpha: float

    question = _QUESTION

    @property
    def matters(self) -> bool:
        return self._is_notable(self.found.all_days)

    @property
    def only_unusual_days_matter(self) -> bool:
        rest = self.found.ordinary_days
        return self.matters and rest is not None and not self._is_notable(rest)

    def _is_notable(self, variation: Variation) -> bool:
        return variation.pvalue <= self.alpha and variation.dispersion_index >= _NOTABLE_RATIO

    @property
    def is_in_doubt(self) -> bool:
        """Whether the test passes counts that look too variable."""
        variation = self.found.all_days
        size = variation.variance_to_mean
        high = size.value >= _DOUBTFUL_RATIO or (size.low > 1 and size.value >= _NOTABLE_RATIO)
        return variation.pvalue > self.alpha and high

    def answer(self) -> str:
        variation = self.found.all_days
        p = p_equals(variation.pvalue)
        if variation.pvalue <= self.alpha:
            word = "No" if variation.variance_to_mean.low > 1 else "Probably not"
            return f"{word if self.matters else 'Nearly'} ({p}): {self._excess(variation)}."
        size, counts = variation.variance_to_mean, self._counts(variation)
        if not variation.between_days:
            return f"Within the day, yes ({p}). Whole days take a longer log to judge."
        if self.is_in_doubt:
            return (
                f"Not disproved ({p}), though {counts} vary {_ratio(size.value)} times as much as "
                "Poisson counts. A longer log would tell."
            )
        how = "no more than" if size.value < 1 / _NOTABLE_RATIO else "about as much as"
        return f"Yes ({p}): {counts} vary {how} Poisson counts."

    def _counts(self, variation: Variation) -> str:
        return f"{slot_name(variation.model.slots.width)} counts"

    def _excess(self, variation: Variation) -> str:
        sizes, scale = variation.sizes, variation.time_scale(self.alpha)
        cause = "whole busy and quiet days"
        if scale is not TimeScale.DAYS:
            cause = "surges or bursts within the day"
            if scale is TimeScale.SURGES and sizes.bursts and sizes.surges and sizes.surges.low:
                cause = "surges within the day"
            elif scale is TimeScale.BURSTS and sizes.bursts and sizes.bursts.low:
                cause = "bursts of a few minutes"
        counts, ratio = self._counts(variation), variation.dispersion_index
        if ratio < _NOTABLE_RATIO:
            return f"there are {cause}, but they add little to the variance of {counts}"
        through = f", mostly through {cause}" if variation.within_days else ""
        return f"{counts} vary {_ratio(ratio)} times as much as Poisson counts{through}"

    def findings(self) -> list[str]:
        found, sentences = self.found, []
        if unusual := found.unusual_days:
            names = listed([self._name(day.day) for day in unusual], most=_DAYS_NAMED)
            verb, them = ("stands", "it") if len(unusual) == 1 else ("stand", "them")
            sentence = f"{counted(len(unusual), 'day')} {verb} out: {names}."
            if (rest := found.ordinary_days) and rest.pvalue <= self.alpha:
                sentence += f" Without {them}, {self._excess(rest)} ({p_equals(rest.pvalue)})."
            elif rest:
                sentence += f" Without {them}, the rate is predictable ({p_equals(rest.pvalue)})."
            sentences.append(sentence)
        sizes, harmless = (found.ordinary_days or found.all_days).sizes, []
        if sizes.weekly and sizes.weekly.low > 0:
            harmless.append("a weekly pattern")
        if sizes.trend and sizes.trend.low * sizes.trend.high > 0:
            harmless.append(f"a {'rising' if sizes.trend.value > 0 else 'falling'} trend")
        if harmless:
            sentences.append(f"Allowed for, as a plan can follow it: {' and '.join(harmless)}.")
        return sentences

    def _name(self, day: int) -> str:
        return day_name(self.found.open_time.slots, day)

    def notes(self) -> list[str]:
        opened, model, notes = self.found.open_time, self.found.all_days.model, []
        for days, what in [
            (opened.empty_days, "no arrivals at all"),
            (opened.interrupted_days, "a silence far too long for chance"),
        ]:
            if len(days):
                names = listed([self._name(day) for day in days], most=_DAYS_NAMED)
                notes.append(
                    f"In comparing days, taken as closed for {what}: "
                    f"{'' if days is opened.empty_days else 'a part of '}{names}."
                )
        if model.slots.weekdays is None:
            notes.append("The days have no dates, so a weekly pattern counts as unpredictable.")
        elif not model.weekdays_repeat:
            notes.append("Few weekdays come twice, so different ones were taken to share a shape.")
        return notes

    def tables(self) -> list[TextTable]:
        found = self.found
        columns = {"Size (95% interval)": found.all_days}
        if found.ordinary_days:
            columns[f"Without {counted(len(found.unusual_days), 'day')}"] = found.ordinary_days
        variations = columns.values()
        rows = [
            [label, *(_percent(getattr(v.sizes, name), signed=name == "trend") for v in variations)]
            for name, label in _SIZES.items()
            if getattr(found.all_days.sizes, name)
        ]
        if not found.all_days.sizes.bursts:
            rows = [[row[0].replace("Surges", "Surges or bursts"), *row[1:]] for row in rows]
        if gaps := self._gaps():
            rows.append(["Gaps (scv; Poisson is 1)", _plain(gaps), *[""] * (len(columns) - 1)])
        counts = self._counts(found.all_days).capitalize()
        rows.append(
            [f"{counts}: variance / mean", *(_plain(v.variance_to_mean) for v in variations)]
        )
        rows.append(["  p-value", *(show_p(v.pvalue) for v in variations)])
        tables = [TextTable(["Where the variability sits", *columns], rows)]
        if found.unusual_days:
            days = [
                [self._name(day.day), f"{day.arrivals:,}", expected_count(day.expected)]
                for day in found.unusual_days
            ]
            long = len(days) > 2 * _DAYS_NAMED
            tables.append(TextTable(["Day that stands out", "Arrivals", "Expected"], days, long))
        return tables

    def _gaps(self) -> Size | None:
        if isinstance(self.outcome, SlotOutcome):
            return None
        deviation = self.outcome.analysis.deviation
        return normal_size(deviation.gap_scv, deviation.scv_error)

    def plots(self) -> list["Plot"]:
        from poissonness.reports.arrivals.count_plots import (
            index_plot,
            neighbours_plot,
            residual_plot,
        )

        if self.found.all_days.within_days:
            return [index_plot(self.outcome, self.found, self.alpha), residual_plot(self.found)]
        return [*neighbours_plot(self.outcome, self.alpha), residual_plot(self.found)]

    def json(self) -> Json:
        found, gaps = self.found, self._gaps()
        rest = found.ordinary_days
        return {
            "predictability": self._json(found.all_days, gaps)
            | {
                "slot": show_length(found.all_days.model.slots.width, has_clock=True),
                "unusual_days": [self._day_json(day) for day in found.unusual_days],
                "without_unusual_days": rest and self._json(rest, gaps),
            }
        }

    def _json(self, variation: Variation, gaps: Size | None) -> Json:
        ratio, scale = variation.variance_to_mean, variation.time_scale(self.alpha)
        return {
            "pvalue": variation.pvalue,
            "verdict": verdict(variation.pvalue, self.alpha),
            "variance_to_mean": ratio.value,
            "variance_to_mean_interval": [ratio.low, ratio.high],
            "time_scale": scale and scale.value,
            "days": len(variation.model.totals),
            "sizes": asdict(variation.sizes) | {"gaps": gaps and asdict(gaps)},
        }

    def _day_json(self, day: UnusualDay) -> Json:
        return {"day": self._name(day.day), "arrivals": day.arrivals, "expected": day.expected}


def _ratio(value: float) -> str:
    return f"{value:.2f}" if value < 2 else f"{value:,.1f}"


def _plain(size: Size) -> str:
    form = ".2f" if size.value < 2 else ",.1f"
    return f"{size.value:{form}} ({size.low:{form}} to {size.high:{form}})"


def _percent(size: Size | None, *, signed: bool) -> str:
    if size is None:
        return ""
    form = f"{'+' * signed}z,.{int(max(abs(size.low), abs(size.high)) < 0.1)}f"
    value, low, high = (format(100 * share, form) for share in (size.value, size.low, size.high))
    return f"{value}% ({low} to {high})"
