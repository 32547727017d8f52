"""`check_counts`."""

import numbers
from typing import Any

import numpy as np

from poissonness.common.arrays import Seed
from poissonness.common.errors import InputError
from poissonness.common.options import option
from poissonness.common.progress import doing
from poissonness.logs.checks.counts import analyse_counts
from poissonness.logs.checks.forecasts import ForecastAnalysis
from poissonness.logs.library import keywords
from poissonness.logs.library.keywords import Column, FilePath, Where
from poissonness.logs.library.log import read_values
from poissonness.logs.reading.load import read_table
from poissonness.logs.reading.shapes.counts import LARGEST_MEAN, CountOptions, read_counts
from poissonness.logs.reading.tables.table import Table
from poissonness.logs.reports.counts import CountsResult
from poissonness.logs.reports.forecasts import ForecastsResult


def check_counts(
    data: Any,
    *,
    column: Column | None = None,
    frequency: Column | None = None,
    by: Column | None = None,
    mean: Any = None,
    date_order: str | None = None,
    where: Where | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    skip_bad_rows: bool = False,
    alpha: float = 0.05,
    seed: int = 0,
    rng: Seed = None,
    report: FilePath | None = None,
) -> CountsResult:
    """Test whether counts are Poisson, as the command `poissonness counts` does.

    Parameters
    ----------
    data : path, list of paths, table, column or array
        A table or column is one of pandas, Polars or Arrow.
    column : column
        The counts, by the column's name or its position from 1.
    frequency : column
        How often each count occurred.
    by : column
        Give each group its own mean.
    mean : float, name of a column, or column of values
        Test that every count has this mean, or the one in its own row, such as a forecast. With
        `by`, each group's total is compared with it.
    date_order, where, sheet, encoding, delimiter, decimal, skip_bad_rows
        As for `read_log`.
    alpha, seed, rng, report
        As for `check_arrivals`.

    Returns
    -------
    CountsResult

    References
    ----------
    Brown and Zhao (2002), Sankhya A 64(3), 611-625.

    Examples
    --------
    >>> result = check_counts([22, 20, 9, 31, 17, 12, 25, 14])
    >>> result.n, result.verdict
    (8, 'rejected')
    >>> check_counts([4, 7, 5, 3, 6, 2, 5, 4], mean=9).verdict
    'rejected'
    """
    source = keywords.source_of(
        data,
        where=where,
        sheet=sheet,
        encoding=encoding,
        delimiter=delimiter,
        decimal=decimal,
        skip_bad_rows=skip_bad_rows,
    )
    order = keywords.checked_date_order(date_order)
    stated = _stated_mean(mean)
    alpha, seed = keywords.checked_alpha(alpha), keywords.seed_of(seed, rng)
    page = keywords.page_path(report, source.files)
    table = read_table(source)
    if mean is not None and stated is None and not isinstance(mean, str):
        column = column or (1 if len(table.names) == 1 else None)
        table, mean = _with_means(table, mean), len(table.names) + 1
    means = mean if stated is None else None
    counts = read_counts(table, CountOptions(column, frequency, by, order, mean is not None, means))
    doing("Testing")
    if counts.means:
        analysis = ForecastAnalysis.of(counts, seed)
        result: CountsResult = ForecastsResult(source.origin, table.notes, analysis, alpha)
    else:
        result = CountsResult(
            source.origin, table.notes, analyse_counts(counts, seed, stated), alpha
        )
    if page:
        result._write_page(page)
    return result


def _stated_mean(mean: Any) -> float | None:
    """None unless it is one number. The command gives that as text."""
    if mean is None or np.ndim(mean):
        return None
    if isinstance(mean, str) and mean:
        try:
            mean = float(mean)
        except ValueError:
            return None
    if not isinstance(mean, numbers.Real) or not 0 < float(mean) <= LARGEST_MEAN:
        raise InputError(f"{option('mean')} takes a positive number up to 1e12, not {mean!r}")
    return float(mean)


def _with_means(table: Table, means: Any) -> Table:
    own = read_values("mean", means, table.notes)
    if len(own) != len(table):
        raise InputError(f"{option('mean')} has {len(own):,} values for {len(table):,} rows")
    return table.with_column(own.names[0], own.columns[0])
