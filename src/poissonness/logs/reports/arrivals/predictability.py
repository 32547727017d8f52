"""Is the rate predictable from the clock and the calendar? And where does the variability sit?"""

from dataclasses import asdict, dataclass
from typing import TYPE_CHECKING

from poissonness.common.display.table import Column, Table
from poissonness.common.text import counted, in_words, listed
from poissonness.logs.checks.answer import NOTABLE_EXCESS, looks_too_variable
from poissonness.logs.checks.arrivals import Outcome
from poissonness.logs.checks.slot_counts import SlotOutcome
from poissonness.logs.model.calendar import LogCalendar
from poissonness.logs.model.fitted import FittedModel
from poissonness.logs.model.sizes import Size, normal_size
from poissonness.logs.model.unusual_days import OddDay
from poissonness.logs.model.variation import TimeScale, Variation
from poissonness.logs.reports.arrivals.section import Section, expected_count, ratio_name, slot_name
from poissonness.logs.reports.calendar import day_name, month_pattern_name
from poissonness.logs.reports.report import p_equals, show_p
from poissonness.logs.reports.result import Json, verdict
from poissonness.logs.reports.sizes import SIZE_LABELS, percent_size, plain_size, trend_word
from poissonness.logs.units import show_length

if TYPE_CHECKING:
    from poissonness.logs.reports.plots import Plot

_DAYS_NAMED = 6


@dataclass(frozen=True)
class NoDaysSection(Section):
    """For a log that has no days to compare."""

    outcome: Outcome | SlotOutcome
    alpha: float

    def answer(self) -> str:
        why = "there are too few days to compare"
        if not self.outcome.calendar.clocked:
            why = "the times are plain numbers"
        return f"Whether the rate can be foreseen was not tested, as {why}."

    def plots(self) -> list["Plot"]:
        from poissonness.logs.reports.arrivals.count_plots import neighbours_plot

        return neighbours_plot(self.outcome, self.alpha)

    def json(self) -> Json:
        return {"predictability": None}


@dataclass(frozen=True)
class PredictabilitySection(Section):
    outcome: Outcome | SlotOutcome
    model: FittedModel
    all_days: Variation
    alpha: float
    is_borderline: bool  # it rejects alone, but not at the level of the whole answer

    @property
    def calendar(self) -> LogCalendar:
        return self.outcome.calendar

    @property
    def ordinary_days(self) -> Variation | None:
        """None unless some days are unusual."""
        return self.calendar.ordinary_days if self.calendar.unusual_days else None

    @property
    def matters(self) -> bool:
        variation = self.all_days
        return variation.pvalue <= self.alpha and variation.dispersion_index >= 1 + NOTABLE_EXCESS

    def answer(self) -> str:
        variation = self.all_days
        p, counts = f"({p_equals(variation.pvalue)})", self._counts(variation)
        if variation.pvalue <= self.alpha:
            how = "may be" if self.is_borderline else "is" if self.matters else "is slightly"
            return f"The rate {how} unpredictable {p}: {self._excess(variation)}."
        if variation.regular_pvalue <= self.alpha:
            return f"Around the usual rate, {self._too_regular(variation)}."
        if looks_too_variable(variation):
            return f"The {counts} pass their own test {p}, though {self._ratio(variation)}."
        if not variation.between_days:
            return f"Within each day, the {counts} pass their own test {p}."
        few = variation.dispersion_index < 1 - NOTABLE_EXCESS
        how = "no more than" if few else "about as much as"
        return f"Around the usual rate, the {counts} vary {how} Poisson counts {p}."

    def _ratio(self, variation: Variation) -> str:
        ratio = ratio_name(variation.dispersion_index)
        return f"the variance of {self._counts(variation)} is {ratio} times their mean"

    def _too_regular(self, variation: Variation) -> str:
        return f"the counts are too regular for Poisson, as {self._ratio(variation)}"

    def _counts(self, variation: Variation) -> str:
        return f"{slot_name(variation.model.slots.width)} counts"

    def cause(self, variation: Variation) -> str:
        sizes, scale = variation.sizes, variation.time_scale(self.alpha)
        if scale is TimeScale.DAYS:
            return "whole busy and quiet days"
        if scale is TimeScale.SURGES and sizes.bursts and sizes.surges and sizes.surges.low:
            return "surges within the day"
        if scale is TimeScale.BURSTS and sizes.bursts and sizes.bursts.low:
            return "bursts of a few minutes"
        return "surges or bursts within the day"

    def _excess(self, variation: Variation) -> str:
        cause, counts = self.cause(variation), self._counts(variation)
        if variation.dispersion_index < 1 + NOTABLE_EXCESS:
            return f"there are {cause}, but they add little to the variance of {counts}"
        through = f", mostly through {cause}" if variation.within_days else ""
        return self._ratio(variation) + through

    def _without_unusual_days(self, rest: Variation) -> str:
        if rest.pvalue <= self.alpha:
            return f"{self._excess(rest)} ({p_equals(rest.pvalue)})"
        if rest.regular_pvalue <= self.alpha:
            return self._too_regular(rest)
        return f"the rate is predictable ({p_equals(rest.pvalue)})"

    def on_unusual_days(self) -> list[str]:
        if not (unusual := self.calendar.unusual_days):
            return []
        names = listed([self._name(day.day) for day in unusual], most=_DAYS_NAMED)
        verb, them = ("stands", "it") if len(unusual) == 1 else ("stand", "them")
        sentence = f"{counted(len(unusual), 'day')} {verb} out: {names}."
        if rest := self.ordinary_days:
            sentence += f" Without {them}, {self._without_unusual_days(rest)}."
        return [sentence]

    def findings(self) -> list[str]:
        calendar, sentences = self.calendar, self.on_unusual_days()
        is_weekly = len(calendar.day_groups) > 1 and self.all_days.model.weekdays_repeat
        harmless = ["a weekly pattern"] if is_weekly else []
        harmless += map(month_pattern_name, calendar.month_patterns)
        if trend := trend_word((self.ordinary_days or self.all_days).sizes):
            harmless.append(f"a {trend} trend")
        if harmless:
            sentences.append(f"The rate follows {in_words(harmless)}, which the test allows for.")
        return sentences

    def _name(self, day: int) -> str:
        return day_name(self.calendar.arrivals, day)

    def notes(self) -> list[str]:
        model, notes = self.all_days.model, []
        if model.slots.weekdays is None:
            notes.append("The days have no dates, so a weekly pattern counts as unpredictable.")
        elif model.is_patchy:
            notes.append("The days were observed at different times, so all share one shape.")
        elif not model.weekdays_repeat:
            notes.append("Few weekdays come twice, so different ones were taken to share a shape.")
        return notes

    def tables(self) -> list[Table]:
        calendar = self.calendar
        columns = {"Size (95% interval)": self.all_days}
        if self.ordinary_days:
            columns[f"Without {counted(len(calendar.unusual_days), 'day')}"] = self.ordinary_days
        variations = columns.values()
        rows = [
            [
                label,
                *(percent_size(getattr(v.sizes, name), signed=name == "trend") for v in variations),
            ]
            for name, label in SIZE_LABELS.items()
            if getattr(self.all_days.sizes, name, None)
        ]
        if not self.all_days.sizes.bursts:
            rows = [[row[0].replace("Surges", "Surges or bursts"), *row[1:]] for row in rows]
        if gaps := self._gaps():
            rows.append([SIZE_LABELS["gaps"], plain_size(gaps), *[""] * (len(columns) - 1)])
        counts = self._counts(self.all_days).capitalize()
        rows.append(
            [f"{counts}: variance / mean", *(plain_size(v.variance_to_mean) for v in variations)]
        )
        rows.append(["  p-value", *(show_p(v.pvalue) for v in variations)])
        sizes = vars(self.all_days.sizes) | {"gaps": gaps}
        sizes["variance_to_mean"] = self.all_days.variance_to_mean
        records = [{"kind": name, **asdict(size)} for name, size in sizes.items() if size]
        headings = ["Where the variability sits", *columns]
        days = Table.of(
            "unusual_days",
            [self._day_json(day) for day in calendar.unusual_days],
            Column("Day that stands out", "day"),
            Column("Arrivals", "arrivals", ","),
            Column("Expected", "expected", expected_count),
            page_only=len(calendar.unusual_days) > 2 * _DAYS_NAMED,
        )
        return [Table(headings, rows, name="variability", records=records), days]

    def _gaps(self) -> Size | None:
        if isinstance(self.outcome, SlotOutcome):
            return None
        deviation = self.outcome.analysis.deviation
        return normal_size(deviation.gap_scv, deviation.scv_error)

    def plots(self) -> list["Plot"]:
        from poissonness.logs.reports.arrivals.count_plots import neighbours_plot, residual_plot
        from poissonness.logs.reports.model_plots import index_plot

        residuals = residual_plot(self.calendar, self.all_days.model)
        if self.all_days.within_days:
            return [index_plot(self.model, self.alpha), residuals]
        return [*neighbours_plot(self.outcome, self.alpha), residuals]

    def json(self) -> Json:
        gaps, rest = self._gaps(), self.ordinary_days
        return {
            "predictability": self._json(self.all_days, gaps)
            | {
                "slot": show_length(self.all_days.model.slots.width, has_clock=True),
                "unusual_days": [self._day_json(day) for day in self.calendar.unusual_days],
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

    def _day_json(self, day: OddDay) -> Json:
        return {"day": self._name(day.day), "arrivals": day.arrivals, "expected": day.expected}
