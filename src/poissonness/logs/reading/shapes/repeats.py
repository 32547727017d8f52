"""The evidence that rows which share a label are one case: when they come, and how they begin."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pyarrow.compute as pc

from poissonness.common.arrays import Ints, Mask, Times
from poissonness.logs.reading.tables.columns import codes
from poissonness.logs.reading.tables.table import Table

# A case's rows are this much closer in time than rows that share a label by chance.
_CLOSE = 0.2
# A case seldom has more steps than this. An agent, a queue or a kind of message has far more rows.
_MOST_STEPS = 20
# An opening activity is on this share of the first rows, and on hardly any of the later ones.
_USUALLY, _SELDOM = 0.7, 0.1
# Up to some hundreds of pairs of columns are tried, so chance must be this far off.
_OPENING_LEVEL = 1e-5
# Where the usual gap is this many times the shortest, rows seldom share an instant by chance.
_FINE_CLOCK = 10


@dataclass(frozen=True)
class Opening:
    """An activity with which the cases begin."""

    code: int
    recurs: bool  # later in the same case, as when one customer comes again
    leads_on: bool  # to several activities, unlike a status of "new" or "returning"


class Repeats:
    """The rows that share a value of one column, in the order of time. A blank is no value."""

    def __init__(self, table: Table, times: Times, index: int) -> None:
        self.index, self._labelled = index, ~table.missing(index)
        cases = codes(pc.utf8_normalize(table.text(index), "NFKC"))
        cases[~self._labelled] = len(cases) + np.arange(np.count_nonzero(~self._labelled))
        order = np.lexsort((times, cases))
        self._again = np.append(False, np.diff(cases[order]) == 0)
        self._order, self._times, self._cases = order, times[order], np.cumsum(~self._again) - 1
        self.first: Mask = np.zeros(len(table), bool)  # each value's earliest row, and the blanks
        self.first[order[~self._again]] = True

    @property
    def share(self) -> float:
        """Of the rows, those that repeat a value."""
        return float(self._again.mean())

    @property
    def blanks(self) -> int:
        return int(np.count_nonzero(~self._labelled))

    @cached_property
    def _sizes(self) -> Ints:
        """For each row that repeats a value, how many rows have that value."""
        return np.asarray(np.bincount(self._cases)[self._cases[self._again]])

    @property
    def _gaps(self) -> Times:
        return np.asarray(np.diff(self._times)[self._again[1:]])

    @property
    def are_close(self) -> bool:
        """By chance, k rows cut the log's span into k + 1 parts that are equal on average."""
        return bool(np.median(self._gaps * (self._sizes + 1.0)) < _CLOSE * np.ptp(self._times))

    @property
    def may_be_cases(self) -> bool:
        """Whether the usual value has few rows, or is seen for a short part of the log only."""
        lives = np.bincount(self._cases[self._again], self._gaps)[self._cases[self._again]]
        is_brief = np.median(lives) < _CLOSE * np.ptp(self._times)
        return bool(is_brief or np.median(self._sizes) <= _MOST_STEPS)

    @property
    def are_simultaneous(self) -> bool:
        """As the lines of one sale are."""
        between = np.diff(np.unique(self._times))
        is_fine = len(between) > 0 and np.median(between) >= _FINE_CLOCK * between.min()
        return bool(is_fine and np.mean(self._gaps > 0) <= _SELDOM)

    def opening(self, activities: Ints) -> Opening | None:
        """`activities` has a code for each row."""
        from scipy.special import bdtrc

        first, later = activities[self.first & self._labelled], activities[~self.first]
        usual = int(np.bincount(first).argmax())
        opened, recurring = np.count_nonzero(first == usual), np.mean(later == usual)
        if opened < _USUALLY * len(first) or recurring > opened / len(first) / 2:
            return None
        # A column that never changes within a case describes it, as a level does a message.
        in_order = activities[self._order]
        if np.mean((in_order != in_order[~self._again][self._cases])[self._again]) < 0.5:
            return None
        if bdtrc(opened - 1, len(first), recurring) > _OPENING_LEVEL:
            return None
        return Opening(usual, bool(recurring > _SELDOM), len(np.unique(later)) > 1)
