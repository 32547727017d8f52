"""`check_counts`."""

import numbers
from typing import Any

from poissonness.common.arrays import Seed
from poissonness.common.errors import InputError
from poissonness.common.options import option
from poissonness.common.progress import doing
from poissonness.logs.checks.counts import analyse_counts
from poissonness.logs.library import keywords
from poissonness.logs.library.keywords import Column, FilePath, Where
from poissonness.logs.reading.load import read_table
from poissonness.logs.reading.shapes.counts import CountOptions, read_counts
from poissonness.logs.reports.counts import CountsResult

_LARGEST_MEAN = 1e12  # as for a count


def check_counts(
    data: Any,
    *,
    column: Column | None = None,
    frequency: Column | None = None,
    by: Column | None = None,
    mean: float | None = None,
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
    mean : float
        Test that every count has this mean, as well as a Poisson spread. With `by`, each group's
        mean is compared with it.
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
    options = CountOptions(column, frequency, by, order, mean_stated=mean is not None)
    mean = None if mean is None else _checked_mean(mean)
    alpha, seed = keywords.checked_alpha(alpha), keywords.seed_of(seed, rng)
    page = keywords.page_path(report, source.files)
    table = read_table(source)
    counts = read_counts(table, options)
    doing("Testing")
    result = CountsResult(source.origin, table.notes, analyse_counts(counts, seed, mean), alpha)
    if page:
        result._write_page(page)
    return result


def _checked_mean(mean: object) -> float:
    if not isinstance(mean, numbers.Real) or not 0 < float(mean) <= _LARGEST_MEAN:
        raise InputError(f"{option('mean')} takes a positive number up to 1e12, not {mean!r}")
    return float(mean)
