"""Given the rate, are the arrivals Poisson? The answer from counts, which have no gaps."""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from poissonness.common.display.table import Table
from poissonness.common.options import option
from poissonness.common.text import counted, listed, quoted
from poissonness.logs.checks.answer import may_be_weekly
from poissonness.logs.checks.choices import Choices
from poissonness.logs.checks.slot_counts import SlotOutcome
from poissonness.logs.reports.arrivals.section import (
    Section,
    open_weekdays,
    slot_name,
    test_records,
    variance_sentence,
)
from poissonness.logs.reports.calendar import calendar_lines, day_name
from poissonness.logs.reports.report import p_equals
from poissonness.logs.reports.result import Json
from poissonness.logs.units import DAY, show_hours, show_length
from poissonness.stats.result import TestResult

if TYPE_CHECKING:
    from poissonness.logs.reports.plots import Plot


@dataclass(frozen=True)
class CountsSection(Section):
    outcome: SlotOutcome
    choices: Choices

    @property
    def tests(self) -> dict[str, TestResult[float]]:
        outcome = self.outcome
        statistic = sum(test.statistic for test in outcome.tests)
        details = {"freedom": sum(test.freedom for test in outcome.tests)}
        tests = {"dispersion": TestResult(statistic, outcome.spread_pvalue, outcome.n, details)}
        if shape := outcome.shape:
            details = {"freedom": len(shape.observed) - 1}
            tests["shape"] = TestResult(shape.statistic, shape.pvalue, outcome.n, details)
        return tests

    def answer(self) -> str:
        return variance_sentence(self.outcome.model.slots.width, self.outcome.variance_to_mean)

    def limit(self) -> str:
        """What a yes does not cover."""
        tested = "spread and shape were" if self.outcome.shape else "spread was"
        return f"Only their {tested} tested: counts hide the gaps between arrivals."

    def findings(self) -> list[str]:
        outcome, found = self.outcome, []
        if outcome.constant_rate and outcome.constant_rate.pvalue <= self.choices.alpha:
            p = p_equals(outcome.constant_rate.pvalue)
            found.append(f"One mean for the whole day does not fit the counts ({p}).")
        return found

    def caveats(self) -> list[str]:
        outcome = self.outcome
        if outcome.constant_rate:
            return [
                "With a single day, the usual rate is a smooth curve through these same counts. "
                "A sharp change of the rate counts against them, and a slow surge is missed."
            ]
        if may_be_weekly(outcome, self.choices.alpha):
            return [
                "Too few weekdays come twice to allow for a weekly pattern or a trend, so either "
                "counts against these days."
            ]
        return []

    def notes(self) -> list[str]:
        notes = ["Counts hide the gaps between arrivals, so these are not tested."]
        for name in ("subinterval", "resolution"):
            if getattr(self.choices, name):
                notes.append(f"{option(name)} is for time stamps, and was not used.")
        return notes + self.caveats()

    @property
    def _by_weekday(self) -> bool:
        return self.outcome.model.slots.weekdays is not None

    def assumed(self) -> dict[str, str]:
        model, slots = self.outcome.model, self.outcome.model.slots
        calendar = self.outcome.calendar
        dates = dict.fromkeys(day_name(calendar.arrivals, day) for day in slots.days[[0, -1]])
        dated = "" if slots.first_day is None else ", " + " to ".join(dates)
        names = listed([quoted(name) for name in slots.columns], most=4)
        assumed = {
            "Arrivals": f"{self.outcome.n:,} on {counted(len(slots.days), 'day')}{dated}, "
            f"as {slot_name(slots.width)} counts from {names}",
            **calendar_lines(calendar),
        }
        mean = "one mean" if slots.width >= DAY else "a mean for each slot"
        if self._by_weekday:
            mean = f"a mean for each {'' if slots.width >= DAY else 'slot and '}weekday"
        mean += ", and a trend" * (model.degree > 0)
        return assumed | {"Tested about": "a smooth curve" if self.outcome.constant_rate else mean}

    def settings(self) -> Json:
        calendar, slots = self.outcome.calendar, self.outcome.model.slots
        return {
            "time": slots.columns,
            "hours": None if slots.width >= DAY else show_hours(calendar.ever_open.rows),
            "weekdays": open_weekdays(calendar),
            "days": len(slots.days),
            "slot": show_length(slots.width, has_clock=True),
            "seed": self.choices.seed,
        }

    def tables(self) -> list[Table]:
        return [Table.of("tests", test_records(self.tests))]

    def plots(self) -> list["Plot"]:
        from poissonness.logs.reports.arrivals.count_plots import counts_plot

        return [counts_plot(self.outcome)]

    def json(self) -> Json:
        constant = self.outcome.constant_rate
        return {
            "tests": {
                name: {"statistic": test.statistic, "pvalue": test.pvalue, **test.details}
                for name, test in self.tests.items()
            },
            "departure": None,
            "subintervals": [],
            "overdispersion": None,
            "constant_rate_pvalue": constant and constant.pvalue,
        }
