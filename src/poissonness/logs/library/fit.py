"""`check_fit`."""

import datetime
from collections.abc import Mapping
from typing import Any

import numpy as np

from poissonness.common.arrays import Seed
from poissonness.common.errors import InputError
from poissonness.common.options import command, option
from poissonness.common.progress import doing
from poissonness.common.text import quoted
from poissonness.logs.checks.fit import ROUNDINGS, Hypothesis, prepare_fit, run_tests
from poissonness.logs.library import keywords
from poissonness.logs.library.keywords import Column, FilePath, Length, Where
from poissonness.logs.reading.load import read_table
from poissonness.logs.reading.shapes.values import ValueOptions, read_values
from poissonness.logs.reports.fit import FitResult
from poissonness.stats import distributions
from poissonness.stats.fitting import Family, parameter_names


def check_fit(
    data: Any,
    dist: Any,
    *,
    column: Column | None = None,
    start: Column | None = None,
    end: Column | None = None,
    params: str | Mapping[str, float] | None = None,
    resolution: Length | None = None,
    rounding: str | None = None,
    keep_zeros: bool | None = None,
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
) -> FitResult:
    """Test whether values follow a distribution, as the command `poissonness fit` does.

    Parameters
    ----------
    data : path, list of paths, table, column or array
        A table or column is one of pandas, Polars or Arrow. Durations are taken in seconds.
    dist : str, or any continuous family or distribution of scipy.stats
        A name is "exponential", "lognormal", "normal", "gamma", "weibull", or one in scipy.stats.
        A family is fitted. A distribution, such as a frozen one or an `rv_histogram`, is not.
    column : column
        The values, by the column's name or its position from 1.
    start, end : column
        Or else two columns of times, between which the values are the seconds.
    params : mapping, or a text such as "s=1,scale=180"
        SciPy's parameters. By default they are fitted, and the p-values allow for that.
    resolution : number, length of time, or "none"
        What the values were rounded to.
    rounding : "nearest", "down" or "up"
        How they were rounded. By default, in the way under which they are likeliest.
    keep_zeros : bool
        By default zeros are kept if rounding explains them.
    date_order, where, sheet, encoding, delimiter, decimal, skip_bad_rows
        As for `read_log`.
    alpha, seed, rng, report
        As for `check_arrivals`.

    Returns
    -------
    FitResult

    References
    ----------
    Kim and Whitt (2015), ACM Transactions on Modeling and Computer Simulation 25(4), article 24.

    Examples
    --------
    >>> import numpy as np
    >>> service = np.random.default_rng(1).lognormal(5, 0.5, size=300)
    >>> check_fit(service, "exponential").verdict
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
    options = ValueOptions(
        column=column,
        start=start,
        end=end,
        date_order=keywords.checked_date_order(date_order),
        resolution=keywords.length_of("resolution", resolution, has_clock=_has_unit(resolution)),
        keep_zeros=keep_zeros,
    )
    alpha, seed = keywords.checked_alpha(alpha), keywords.seed_of(seed, rng)
    keywords.one_of("rounding", rounding, list(ROUNDINGS))
    page = keywords.page_path(report, source.files)
    hypothesis = _hypothesis(dist, params)
    table = read_table(source)
    sample = read_values(table, options, hypothesis.support)
    doing("Fitting")
    fit = prepare_fit(sample, hypothesis, rounding, seed)
    name = dist if isinstance(dist, str) else hypothesis.name
    result = FitResult(source.origin, table.notes, fit, run_tests(fit), name, alpha)
    if page:
        result._write_page(page)
    return result


def _has_unit(length: Length | None) -> bool:
    return isinstance(length, datetime.timedelta | np.timedelta64) or str(length)[-1:].isalpha()


def _hypothesis(dist: Any, params: str | Mapping[str, float] | None) -> Hypothesis:
    if isinstance(dist, str):
        dist = dist.strip().replace("-", "")
    elif not hasattr(dist, "cdf"):
        raise InputError(f"dist must be a name or a distribution of scipy.stats; got {dist!r}")
    elif distributions.is_discrete(dist):
        raise InputError(
            f"dist is not a continuous distribution: for counts, use {command('counts')}"
        )
    if family := distributions.family_of(dist):
        return Hypothesis(known=_frozen(family, params)) if params else Hypothesis(family)
    if params:
        raise InputError(f"dist has its parameters already: leave out {option('params')}")
    if hasattr(dist, "kwds"):  # so that the result's parameters show the location too
        dist = dist.dist(**{"loc": 0} | distributions.parameters_of(dist))
    return Hypothesis(known=dist)


def _frozen(family: Family, params: str | Mapping[str, float]) -> Any:
    try:
        pairs = (
            [p.split("=") for p in params.split(",")] if isinstance(params, str) else params.items()
        )
        values = {str(name).strip(): float(value) for name, value in pairs}
        if not np.isfinite(list(values.values())).all():
            raise ValueError
        frozen = family.scipy(**values)
    except (TypeError, ValueError) as error:
        names = ", ".join(parameter_names(family.scipy))
        raise InputError(
            f"{option('params')} takes NAME=NUMBER,... where {family.name} has {names}"
        ) from error
    if np.isnan(frozen.support()).any():
        raise InputError(
            f"{option('params')}: {quoted(str(params))} is not valid for {family.name}"
        )
    return frozen
