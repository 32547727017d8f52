"""Do the arrivals follow a stated table of rates? And if not, in which slots?"""

from dataclasses import dataclass
from typing import TYPE_CHECKING

from poissonness.common.display.table import Column, Table
from poissonness.common.text import counted, listed
from poissonness.logs.checks.against.comparison import Check, RateComparison, SlotTotal
from poissonness.logs.reports.arrivals.section import (
    Section,
    expected_count,
    span_name,
    weekday_names,
)
from poissonness.logs.reports.report import p_equals, show_p
from poissonness.logs.reports.result import Json
from poissonness.logs.units import show_clock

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
class AgainstSection(Section):
    found: RateComparison
    alpha: float

    @property
    def matters(self) -> bool:
        return self.found.pvalue <= self.alpha

    def _fails(self, check: Check) -> bool:
        return self.found.checks.get(check, 1) <= self.alpha

    def answer(self) -> str:
        p = f"({p_equals(self.found.pvalue)}, level {self.alpha:g})"
        word = f"No {p}. They are not" if self.matters else f"Yes {p}. They are"
        return (
            f"Do the arrivals follow the rate table? {word} consistent with a Poisson process that "
            "has those rates."
        )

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
        cells = self.found.cells
        expected = expected_count(cells.expected.sum())
        return (
            f"The log has {cells.counts.sum():,.0f} arrivals, where the table expects {expected}."
        )

    def findings(self) -> list[str]:
        """The plainest fault comes first: a wrong total also makes the first waits look wrong."""
        found, sentences = self.found, []
        if self._fails(Check.TOTAL):
            arrivals, expected = found.cells.counts.sum(), found.cells.expected.sum()
            share = f"{abs(arrivals / expected - 1):.0%} " if expected else ""
            sentences.append(
                f"There are {share}too {'many' if arrivals > expected else 'few'} arrivals. "
                + self.totals()
            )
        if lagging := self._lagging():
            waits = [f"{slot_label(s)} ({s.first_wait:.2g} times as long)" for s in lagging]
            sentences.append(
                "After a change of rate, the wait for the first arrival still follows the old "
                f"rate, most clearly in {listed(waits, most=_SLOTS_NAMED)}. If the arrivals were "
                "simulated, each gap may have been drawn at the rate of its start: use thinning."
            )
        if off := self._off():
            counts = [f"{name} ({seen}, not {mean})" for name, seen, mean, _ in map(_row, off)]
            sentences.append(
                f"The count differs from the table's in {listed(counts, most=_SLOTS_NAMED)}."
            )
        elif self._fails(Check.SLOTS):
            sentences.append("The slots' totals differ from the table's, though none stands out.")
        if self._fails(Check.SPREAD) and not off:
            sentences.append("Some days' counts are further from the table than chance allows.")
        if self._fails(Check.GAPS):
            sentences.append("Rescaled by the table, the gaps are not independent exponentials.")
        return sentences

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
        if cells.not_covered:
            caveats.append(
                f"Not compared with the table: {counted(cells.not_covered, 'arrival')} on days "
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

    def tables(self) -> list[Table]:
        header = ["Arrivals", "Expected", "p-value"]
        furthest = [_row(slot) for slot in self._off()[:_LONGEST_IN_A_TERMINAL]]
        return [
            Table.of(
                "against",
                [{"check": check.value, "pvalue": p} for check, p in self.found.checks.items()],
                Column("Against the rate table", "check", lambda name: _CHECKS[Check(name)]),
                Column("p-value", "pvalue", show_p),
            ),
            Table(["Slots furthest from it", *header], furthest),
            Table(
                ["Slot", *header],
                [_row(slot) for slot in self.found.slots],
                page_only=True,
                name="against_slots",
                records=self._slots(),
            ),
        ]

    def plots(self) -> list["Plot"]:
        from poissonness.logs.reports.arrivals.count_plots import against_plot

        labels = [slot_label(slot) for slot in self.found.slots]
        return [against_plot(self.found.slots, labels, self.alpha)]

    def _slots(self) -> list[Json]:
        flagged = [*self._off(), *self._lagging()]
        return [
            {
                "days": weekday_names(slot.weekdays).split(","),
                "start": show_clock(slot.start),
                "end": show_clock(slot.end),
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
                "arrivals": int(found.cells.counts.sum()),
                "expected": float(found.cells.expected.sum()),
                "pvalues": {check.value: p for check, p in found.checks.items()},
                "gap_scv": found.gap_scv,
                "slots": self._slots(),
            }
        }


def slot_label(slot: SlotTotal) -> str:
    days = "" if len(slot.weekdays) == 7 else weekday_names(slot.weekdays) + " "
    return days + span_name(slot.start, slot.end)


def _row(slot: SlotTotal) -> list[str]:
    return [
        slot_label(slot),
        f"{slot.arrivals:,}",
        expected_count(slot.expected),
        show_p(slot.pvalue),
    ]
