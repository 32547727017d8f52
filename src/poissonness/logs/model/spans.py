"""Stretches of time, as a set that can be joined with others, cut by them, and measured."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from poissonness.common.arrays import Floats, Mask


@dataclass(frozen=True, eq=False)
class Spans:
    """Each span includes its start and not its end. No two overlap or touch."""

    edges: Floats = field(default_factory=lambda: np.empty(0))  # start, end, start, end, ...

    @classmethod
    def of(cls, rows: ArrayLike) -> "Spans":
        """The union of rows of (start, end), which may be in any order."""
        starts, ends = np.sort(np.reshape(np.asarray(rows, float), (-1, 2)), axis=0).T
        edges = np.union1d(starts, ends)
        begun, ended = (np.searchsorted(side, edges[:-1], "right") for side in (starts, ends))
        return cls.where(begun > ended, edges)

    @classmethod
    def where(cls, cells: Mask, edges: Floats) -> "Spans":
        """The marked ones among the cells that lie between successive `edges`."""
        if not cells.any():
            return cls()
        return cls(edges[np.diff(cells, prepend=False, append=False)])

    @property
    def rows(self) -> Floats:
        return self.edges.reshape(-1, 2)

    @property
    def length(self) -> float:
        return float(np.diff(self.rows).sum())

    def __len__(self) -> int:
        return len(self.rows)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Spans) and np.array_equal(self.edges, other.edges)

    def __or__(self, other: "Spans") -> "Spans":
        return self._combine(other, np.logical_or)

    def __and__(self, other: "Spans") -> "Spans":
        return self._combine(other, np.logical_and)

    def __sub__(self, other: "Spans") -> "Spans":
        return self._combine(other, lambda own, others: own & ~others)

    def _combine(self, other: "Spans", rule: Callable[[Mask, Mask], Mask]) -> "Spans":
        edges = np.union1d(self.edges, other.edges)
        return Spans.where(rule(self.holds(edges[:-1]), other.holds(edges[:-1])), edges)

    def holds(self, times: Floats) -> Mask:
        return np.asarray(np.searchsorted(self.edges, times, side="right") % 2 == 1)

    def holds_sorted(self, times: Floats) -> Mask:
        """As `holds`, and far quicker for millions of ascending times."""
        sizes = np.diff(np.searchsorted(times, self.edges), prepend=0, append=len(times))
        return np.repeat(np.arange(len(sizes)) % 2 == 1, sizes)

    def time_before(self, times: Floats) -> Floats:
        """How much of the spans lies before each time."""
        return self.amount_before(times, np.asarray)

    def time_between(self, begins: Floats, ends: Floats) -> Floats:
        return self.time_before(ends) - self.time_before(begins)

    def amount_before(self, times: Floats, cumulative: Callable[[Floats], Floats]) -> Floats:
        """How much of something, such as the arrivals, lies in the spans before each time.

        `cumulative` gives how much of it lies before a time, whether in the spans or not.
        """
        if not len(self):
            return np.zeros(np.shape(times))
        starts, ends = self.rows.T
        at_starts = cumulative(starts)
        earlier = np.append(0, np.cumsum(cumulative(ends) - at_starts))
        span = np.maximum(np.searchsorted(starts, times, side="right") - 1, 0)
        within = cumulative(np.clip(times, starts[span], ends[span])) - at_starts[span]
        return np.asarray(earlier[span] + within)
