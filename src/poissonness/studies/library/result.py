"""What `power_study` and `read_study` return."""

import numbers
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import asdict, replace
from functools import cached_property
from typing import TYPE_CHECKING

from poissonness.common.errors import InputError
from poissonness.stats import checks
from poissonness.studies.records import Tested, Where
from poissonness.studies.stages.compare import Cell, PvaluesOf, cells_of, difference, sizes_for
from poissonness.studies.stages.pvalue_file import as_table
from poissonness.studies.summary import Estimate, Summary, distinct

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes

_POWER = ("experiment", "case", "size", "test", "power", "se")
_OPTIONAL = ("adjusted_power", "adjusted_se", "failed")


class StudyResult:
    """The estimates and p-values of a simulation study. Each `se` is a Monte Carlo standard error.

    Attributes
    ----------
    power : DataFrame
        The columns are `experiment`, `case`, each varied parameter, `size`, `test`, `power` and
        `se`. With a null case there are also `adjusted_power` and `adjusted_se`. If a test of
        yours raised an error or gave NaN, `failed` counts those replications, which are left out.
        For counts, whose number belongs to the case, `size` is NaN.
    pvalues : DataFrame
        A row for each replication of each test, with the columns `experiment`, `case`, `setting`,
        `test`, `replication`, `statistic` and `pvalue`.
    estimates : DataFrame
        Every estimated `quantity`, such as a mean p-value or a queue's mean wait, with its `value`
        and `se`.
    notes : list of str
        Any cautions.
    seed, replications : int
    """

    def __init__(self, summary: Summary, pvalues_of: PvaluesOf, notes: Sequence[str]) -> None:
        self._summary, self._stored = summary, pvalues_of
        self._powers = summary.estimates(quantity="power")
        self.seed, self.replications = summary.seed, summary.replications
        self.notes = [*notes, *summary.notes_on_failures(self._powers)]

    @cached_property
    def power(self) -> "pd.DataFrame":
        adjusted = {row.where: row for row in self._summary.estimates(quantity="adjusted_power")}
        has_failures = any(row.replications < self.replications for row in self._powers)
        records = []
        for row in self._powers:
            record = {"experiment": row.experiment, "case": row.case}
            record |= self._summary.parameters(row.case, (*_POWER, *_OPTIONAL))
            found = {"size": row.size, "test": row.test, "power": row.value, "se": row.se}
            if other := adjusted.get(row.where):
                found |= {"adjusted_power": other.value, "adjusted_se": other.se}
            if has_failures:
                found["failed"] = self.replications - row.replications
            records.append(record | found)
        return _frame(records, _POWER)

    @cached_property
    def pvalues(self) -> "pd.DataFrame":
        cases = distinct(row.case for row in self._powers)
        table = as_table(tested for case in cases for tested in self._pvalues_of(case))
        frame: pd.DataFrame = table.to_pandas()
        return frame

    @cached_property
    def estimates(self) -> "pd.DataFrame":
        return _frame(list(map(asdict, self._summary.all_estimates)), ())

    def compare(self, test: str, other: str) -> "pd.DataFrame":
        """The power of `test` less that of `other`, with the error of a paired difference.

        The columns are `case`, `size`, `difference` and `se`. In a study of several experiments
        they follow `experiment`, and the rows are of those that have both tests.
        """
        for name in (test, other):
            checks.choice("a test", name, distinct(row.test for row in self._powers))
        of_both = [row for row in self._powers if row.test in (test, other)]
        rows = [
            difference(cell, cells[where._replace(test=other)])
            for cells in self._cells(of_both)
            for where, cell in cells.items()
            if where.test == test and where._replace(test=other) in cells
        ]
        if not rows:
            raise InputError(f"no experiment has both {test} and {other}")
        records = [
            self._of(row) | {"size": row.size, "difference": row.value, "se": row.se}
            for row in rows
        ]
        return _frame(records, ())

    def size_for(self, power: float) -> "pd.DataFrame":
        """The size at which each test reaches this power, with a 95% interval.

        The columns are `case`, `test`, `size`, `low` and `high`, after `experiment` if there are
        several. The numbers are NaN where the study's sizes do not bracket the power. They are
        interpolated, so neighbouring sizes should differ by a factor of four at most. An interval
        that the sizes cannot close ends at 0 or at infinity.
        """
        if not (isinstance(power, numbers.Real) and 0 < power < 1):
            raise InputError(f"power must be between 0 and 1, such as 0.8; got {power!r}")
        records: dict[Where, dict[str, object]] = {}
        for cells in self._cells(self._powers):
            for row in sizes_for(power, cells):
                record = records.setdefault(row.where, self._of(row) | {"test": row.test})
                record[row.quantity] = row.value
        return _frame(list(records.values()), ("case", "test", "size", "low", "high"))

    def plot(
        self,
        ax: "Axes | None" = None,
        kind: str = "power",
        *,
        case: str | Sequence[str] | None = None,
        test: str | Sequence[str] | None = None,
        size: float | Sequence[float] | None = None,
        experiment: str | None = None,
        parameter: str | None = None,
        null_case: str | None = None,
    ) -> "Axes":
        """Draw a line for each case and test, and return the Axes.

        Parameters
        ----------
        ax : matplotlib Axes, optional
            Where to draw. By default, a new figure of pyplot.
        kind : "power", "parameter", "size_power" or "pvalues"
            The power against the size of the sample, against a varied parameter, or against the
            rate at which the test rejects the null case; or the ecdf of the p-values.
        case, test, size, experiment : optional
            Draw only these. The name of a grid stands for all of its cases.
        parameter : str, optional
            For the kind "parameter". By default, the first that is varied.
        null_case : str, optional
            For the kind "size_power". By default, that of the study.
        """
        from poissonness.studies.library import plots

        checks.choice("kind", kind, ("power", "parameter", "size_power", "pvalues"))
        rows = plots.chosen(self._powers, self._summary.varied, case, test, size, experiment)
        if kind == "power":
            chart = plots.by_size(rows)
        elif kind == "parameter":
            chart = plots.by_parameter(rows, self._summary.varied, parameter)
        elif kind == "pvalues":
            chart = plots.pvalue_ecdfs(self._cells(rows))
        else:
            nulls = self._of_null_case(null_case)
            others = [row for row in rows if row not in nulls]
            chart = plots.by_actual_size(self._cells(others), self._cells(nulls))
        return chart.draw(ax)

    def __repr__(self) -> str:
        shown = self.power if self._powers else self.estimates
        return "\n".join(
            [f"A study of {self.replications:,} replications", repr(shown), *self.notes]
        )

    def _of_null_case(self, name: str | None) -> list[Estimate]:
        if name:
            checks.choice("null_case", name, distinct(row.case for row in self._powers))
        nulls = self._summary.null_cases
        return [row for row in self._powers if row.case == (name or nulls.get(row.experiment))]

    def _of(self, row: Estimate) -> dict[str, object]:
        is_one_of_several = any(other.experiment != row.experiment for other in self._powers)
        return ({"experiment": row.experiment} if is_one_of_several else {}) | {"case": row.case}

    def _cells(self, rows: Sequence[Estimate]) -> Iterator[dict[Where, Cell]]:
        """Those of one case at a time."""
        summary = replace(self._summary, all_estimates=rows)
        return (cells_of(c, summary, self._pvalues_of) for c in distinct(row.case for row in rows))

    def _pvalues_of(self, case: str) -> Iterator[Tested]:
        counts = Counter[Where]()
        for tested in self._stored(case):
            counts[tested.where] += len(tested.pvalues)
            yield tested
        if any(counts[row.where] != self.replications for row in self._powers if row.case == case):
            raise InputError(
                f"the p-values of {case} were deleted. To remake them, run the workflow with the "
                "target results/STUDY/pvalues.parquet"
            )


def _frame(records: list[dict[str, object]], columns_if_empty: Iterable[str]) -> "pd.DataFrame":
    import pandas as pd

    return pd.DataFrame(records) if records else pd.DataFrame(columns=list(columns_if_empty))
