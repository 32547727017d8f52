"""Do the arrivals follow a stated table of rates, or a function? And if not, where?"""

from abc import abstractmethod
from dataclasses import dataclass
from typing import TYPE_CHECKING, ClassVar

import numpy as np

from poissonness.common.display.table import Column, Table
from poissonness.common.options import option
from poissonness.common.text import counted, listed
from poissonness.logs.checks.against.comparison import Check, RateComparison, SlotTotal
from poissonness.logs.checks.against.function import FunctionComparison
from poissonness.logs.reading.shapes.forecast import DatedRates
from poissonness.logs.reports.arrivals.section import (
    Section,
    expected_count,
    span_name,
    weekday_names,
)
from poissonness.logs.reports.report import p_equals, show_p
from poissonness.logs.reports.result import Json
from poissonness.logs.units import show_clock
from poissonness.stats.fitted_counts import two_sided
from poissonness.stats.gap_tests.omnibus import Part

if TYPE_CHECKING:
    from poissonness.logs.reports.plots import Plot

_CHECKS = {
    Check.TOTAL: "Number of arrivals",
    Check.SLOTS: "Each slot's total",
    Check.SPREAD: "Each day's slots",
    Check.GAPS: "Rescaled gaps (omnibus)",
    Check.LAG: "First wait after a change of rate",
}
_SLOTS_NAMED = 4
_LONGEST_IN_A_TERMINAL = 12


@dataclass(frozen=True)
class ComparisonSection(Section):
    found: RateComparison | FunctionComparison
    alpha: float

    _full_name: ClassVar[str]
    _name: ClassVar[str]

    @abstractmethod
    def _label(self, slot: SlotTotal) -> str: ...

    @abstractmethod
    def _place(self, slot: SlotTotal) -> Json: ...

    @property
    def matters(self) -> bool:
        return self.found.pvalue <= self.alpha

    def _fails(self, check: Check) -> bool:
        return self.found.checks.get(check, 1) <= self.alpha

    def answer(self) -> str:
        p = f"({p_equals(self.found.pvalue)}, level {self.alpha:g})"
        return f"Do the arrivals follow {self._full_name}? {'No' if self.matters else 'Yes'} {p}."

    def _off(self) -> list[SlotTotal]:
        """The slots whose totals differ from the table's, the clearest first."""
        off = [slot for slot in self.found.slots if self.matters and slot.pvalue <= self.alpha]
        return sorted(off, key=lambda slot: (slot.pvalue, -abs(slot.arrivals - slot.expected)))

    def _lagging(self) -> list[SlotTotal]:
        """The slots that most clearly start with the old rate: one or more, if the check fails."""
        if not self._fails(Check.LAG):
            return []
        steps = [slot for slot in self.found.slots if slot.lag_pvalue is not None]
        steps.sort(key=lambda slot: slot.lag_pvalue or 0)
        clear = [slot for slot in steps if len(steps) * (slot.lag_pvalue or 0) <= self.alpha]
        return clear or steps[:1]

    def totals(self) -> str:
        arrivals, expected = self.found.arrivals, expected_count(self.found.expected)
        return f"The log has {arrivals:,} arrivals, where {self._name} expects {expected}."

    def _on_the_total(self) -> list[str]:
        if not self._fails(Check.TOTAL):
            return []
        arrivals, expected = self.found.arrivals, self.found.expected
        share = f"{abs(arrivals / expected - 1):.0%} " if expected else ""
        side = "many" if arrivals > expected else "few"
        return [f"There are {share}too {side} arrivals. {self.totals()}"]

    def _counts_in(self, slots: list[SlotTotal]) -> str:
        counts = [f"{name} ({seen}, not {mean})" for name, seen, mean, _ in map(self._row, slots)]
        return listed(counts, most=_SLOTS_NAMED)

    def _on_the_gaps(self) -> list[str]:
        if not self._fails(Check.GAPS):
            return []
        fault, scv = self.found.gap_fault, self.found.gap_scv
        how = ""
        if fault is Part.TREND:
            how = ": the arrivals run ahead of it or behind it for a long time"
        elif fault is Part.SERIAL:
            how = ": each depends on those before it"
        elif scv and abs(scv - 1) > 2 / np.sqrt(self.found.arrivals):  # its standard error
            how = f": they are too {'bursty' if scv > 1 else 'regular'}, with an scv of {scv:.2f}"
        return [f"Rescaled by {self._name}, the gaps are not independent exponentials{how}."]

    def _row(self, slot: SlotTotal) -> list[str]:
        counts = f"{slot.arrivals:,}", expected_count(slot.expected)
        return [self._label(slot), *counts, show_p(slot.pvalue)]

    def tables(self) -> list[Table]:
        header = ["Arrivals", "Expected", "p-value"]
        furthest = [self._row(slot) for slot in self._off()[:_LONGEST_IN_A_TERMINAL]]
        return [
            Table.of(
                "against",
                [{"check": check.value, "pvalue": p} for check, p in self.found.checks.items()],
                Column(f"Against {self._full_name}", "check", lambda name: _CHECKS[Check(name)]),
                Column("p-value", "pvalue", show_p),
            ),
            Table(["Slots furthest from it", *header], furthest),
            Table(
                ["Slot", *header],
                [self._row(slot) for slot in self.found.slots],
                page_only=True,
                name="against_slots",
                records=self._slots(),
            ),
        ]

    def plots(self) -> list["Plot"]:
        from poissonness.logs.reports.arrivals.count_plots import against_plot

        labels = [self._label(slot) for slot in self.found.slots]
        return [against_plot(self.found.slots, labels, self._full_name, self.alpha)]

    def _slots(self) -> list[Json]:
        flagged = [*self._off(), *self._lagging()]
        return [
            {
                **self._place(slot),
                "arrivals": slot.arrivals,
                "expected": slot.expected,
                "pvalue": slot.pvalue,
                "first_wait": slot.first_wait,
                "differs": slot in flagged,
            }
            for slot in self.found.slots
        ]

    def json(self) -> Json:
        found = self.found
        return {
            "against": {
                "arrivals": found.arrivals,
                "expected": found.expected,
                "pvalues": {check.value: p for check, p in found.checks.items()},
                "gap_scv": found.gap_scv,
                "slots": self._slots(),
            }
        }


@dataclass(frozen=True)
class AgainstSection(ComparisonSection):
    """Against a rate table."""

    found: RateComparison

    _full_name, _name = "the rate table", "the table"

    def answer(self) -> str:
        are = "are not" if self.matters else "are"
        return (
            f"{super().answer()} They {are} consistent with a Poisson process that has those rates."
        )

    def _label(self, slot: SlotTotal) -> str:
        days = "" if len(slot.weekdays) == 7 else weekday_names(slot.weekdays) + " "
        return days + span_name(slot.start, slot.end)

    def _place(self, slot: SlotTotal) -> Json:
        days = weekday_names(slot.weekdays).split(",")
        return {"days": days, "start": show_clock(slot.start), "end": show_clock(slot.end)}

    def findings(self) -> list[str]:
        """The plainest fault comes first: a wrong total also makes the first waits look wrong."""
        sentences = self._on_the_total()
        if lagging := self._lagging():
            waits = [f"{self._label(s)} ({s.first_wait:.2g} times as long)" for s in lagging]
            sentences.append(
                "After a change of rate, the wait for the first arrival still follows the old "
                f"rate, most clearly in {listed(waits, most=_SLOTS_NAMED)}. If the arrivals were "
                "simulated, each gap may have been drawn at the rate of its start: use thinning."
            )
        sentences += (day := self._on_the_worst_day())
        if off := self._off():
            sentences.append(f"The count differs from the table's in {self._counts_in(off)}.")
        elif self._fails(Check.SLOTS):
            sentences.append("The slots' totals differ from the table's, though none stands out.")
        if self._fails(Check.SPREAD) and not (off or day):
            sentences.append("Some days' counts are further from the table than chance allows.")
        return sentences + self._on_the_gaps()

    def _on_the_worst_day(self) -> list[str]:
        """If it stands out more than the total and every slot do."""
        cells, rivals = self.found.cells, [slot.pvalue for slot in self.found.slots]
        counts, means = cells.counts.sum(axis=1), cells.expected.sum(axis=1)
        pvalues = two_sided(counts, means) * np.count_nonzero(means)
        clearest = pvalues.min() < min(self.alpha, self.found.checks[Check.TOTAL], *rivals)
        if cells.dates is None or not (clearest and self._fails(Check.SPREAD)):
            return []
        day = np.lexsort([-np.abs(counts - means), pvalues])[0]
        found = f"{counts[day]:,.0f}, not {expected_count(means[day])}"
        return [f"The day that is furthest from the table is {cells.dates[day]} ({found})."]

    def caveats(self) -> list[str]:
        cells, caveats = self.found.cells, []
        if self.found.unit:
            caveats.append(
                f"The times were taken as {self.found.unit} from a Monday's midnight, the one "
                "unit that fits the rate table."
            )
        if cells.closing_times:
            times = " or ".join(map(show_clock, cells.closing_times))
            caveats.append(
                f"The rate table does not say when its last rate ends; that was taken as {times}. "
                "A row with a rate of 0 settles it."
            )
        if isinstance(cells.table, DatedRates) and cells.table.are_totals:
            caveats.append(
                "The table has one figure a day, so only whole days' totals were tested."
            )
        if cells.while_closed >= 1:
            caveats.append(
                "Not compared with the table: silences that were taken as closures, in which it "
                f"expects {expected_count(cells.while_closed)} arrivals. If you were open, give "
                f"{option('closed', 'none')}."
            )
        if cells.not_covered:
            when = "at times" if isinstance(cells.table, DatedRates) else "on days"
            caveats.append(
                f"Not compared with the table: {counted(cells.not_covered, 'arrival')} {when} "
                "for which it has no rate."
            )
        return caveats

    def notes(self) -> list[str]:
        notes = self.caveats()
        if closed := self.found.cells.closed_weekdays:
            notes.append(
                f"Not compared with the table: {weekday_names(closed)}, on which the log is closed."
            )
        return notes


@dataclass(frozen=True)
class FunctionSection(ComparisonSection):
    found: FunctionComparison

    _full_name = _name = "the model"

    def totals(self) -> str:
        passed = not self.matters and Check.GAPS in self.found.checks
        return super().totals() + " Rescaled by the model, their gaps pass too." * passed

    def _label(self, slot: SlotTotal) -> str:
        log = self.found.log
        if log.has_clock:
            return f"{log.when(slot.start)} to {log.when(slot.end)}"
        decimals = max(0, 1 - int(np.floor(np.log10(slot.end - slot.start or 1))))
        return f"{slot.start:.{decimals}f} to {slot.end:.{decimals}f}"

    def _place(self, slot: SlotTotal) -> Json:
        shown = self.found.log.when if self.found.log.has_clock else float
        return {"start": shown(slot.start), "end": shown(slot.end)}

    def findings(self) -> list[str]:
        """A wrong total puts every slot off, so slots are named only if they differ beyond that."""
        sentences = self._on_the_total()
        if impossible := self.found.impossible:
            sentences.append(
                f"The model's rate is 0 at {counted(len(impossible), 'arrival')}, first at "
                f"{self.found.log.when(impossible[0])}."
            )
        elif self._fails(Check.SLOTS):
            furthest = min(self.found.slots, key=lambda slot: slot.pvalue)
            sentences.append(
                "The counts stray too far from the model, as when it has the wrong shape over "
                f"time. The furthest is that from {self._counts_in([furthest])}."
            )
        return sentences + self._on_the_gaps()

    def caveats(self) -> list[str]:
        if self.found.log.window:
            return []
        return [
            "Only the time between the first and the last arrival was compared. To test the "
            f"silences before and after them too, give {option('window')}."
        ]

    def notes(self) -> list[str]:
        return ["The model is tested on all the chosen time: no silence is left out as a closure."]
