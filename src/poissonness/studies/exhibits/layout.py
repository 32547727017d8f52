"""Tidy rows laid out as a table."""

from collections.abc import Callable, Sequence
from typing import get_args

from poissonness.common.display.table import Table
from poissonness.studies.exhibits.labels import Dimension, Labels
from poissonness.studies.summary import Estimate, distinct

DIMENSIONS: tuple[Dimension, ...] = get_args(Dimension)


def lay_out(
    rows: Sequence[Estimate],
    down: Sequence[Dimension],
    labels: Labels,
    content: Callable[[Estimate], object],
) -> Table:
    """The dimensions `down` label the rows, and the others that vary label the columns."""
    aside = _of_whole_cases(rows) if {"case", "quantity"} <= set(down) else []
    rows = [row for row in rows if row not in aside]
    values = {d: distinct(getattr(row, d) for row in rows) for d in DIMENSIONS}
    down = [d for d in down if values[d] != [""]]
    across = [d for d in DIMENSIONS if d not in down and len(values[d]) > 1]
    across = across or [d for d in DIMENSIONS if d not in down][-1:]

    def names(row: Estimate, dimensions: Sequence[Dimension]) -> tuple[str, ...]:
        return tuple(getattr(row, d) for d in dimensions)

    entries = {(names(row, down), names(row, across)): content(row) for row in rows}
    row_keys = sorted(
        {key for key, _ in entries},
        key=lambda key: [values[d].index(name) for d, name in zip(down, key, strict=True)],
    )
    headings = {key: tuple(map(labels.of, across, key)) for _, key in entries}
    for row in aside:
        column = (*[""] * (len(across) - 1), labels.of("quantity", row.quantity))
        first = next(key for key in row_keys if key[down.index("case")] == row.case)
        headings, entries[first, column] = {column: column, **headings}, content(row)
    *groups, lowest = zip(*headings.values(), strict=True)
    return Table(
        [*(d.capitalize() for d in down), *lowest],
        [
            [*map(labels.of, down, r), *(entries.get((r, c), "") for c in headings)]
            for r in row_keys
        ],
        labels=len(down),
        groups=[[""] * len(down) + list(group) for group in groups],
    )


def _of_whole_cases(rows: Sequence[Estimate]) -> list[Estimate]:
    """Such as a sample size among tests' results. It gets a column, as a row would be empty."""
    tested = {row.case for row in rows if row.test}
    return [row for row in rows if row.case in tested and not row.test and not row.setting]
