"""`check_fit` and `compare_fits`."""

import datetime
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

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

if TYPE_CHECKING:
    import pandas as pd

Parameters = str | Mapping[str, float]


def check_fit(
    data: Any,
    dist: Any,
    *,
    column: Column | None = None,
    start: Column | None = None,
    end: Column | None = None,
    params: Parameters | None = None,
    hold: Parameters | None = None,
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
        Of several, in a list or as "gamma,weibull", the result is about the one with the least AIC.
    column : column
        The values, by the column's name or its position from 1.
    start, end : column
        Or else two columns of times, between which the values are the seconds.
    params : mapping, or a text such as "s=1,scale=180"
        SciPy's parameters, none of which is then fitted: `loc` is 0 and `scale` is 1 unless given.
    hold : mapping, a text such as "loc=2", or "none"
        The parameters to hold, while all the others are fitted. The p-values allow for the fitting.
        By default `loc` is held at 0 for a family on the positive numbers; `{}` fits that too.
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
    dists = _each_of(dist)
    hypotheses = [_hypothesis(each, params, hold) for each in dists]
    lows, highs = zip(*(hypothesis.support for hypothesis in hypotheses), strict=True)
    table = read_table(source)
    sample = read_values(table, options, (max(lows), min(highs)))
    doing("Fitting")
    fits = [
        run_tests(
            prepare_fit(sample, hypothesis, rounding, seed),
            each if isinstance(each, str) else hypothesis.name,
        )
        for each, hypothesis in zip(dists, hypotheses, strict=True)
    ]
    best, *others = sorted(fits, key=lambda each: each.fit.aic)
    result = FitResult(
        source.origin, table.notes, best.fit, best.tests, best.name, alpha, best.pvalue, others
    )
    if page:
        result._write_page(page)
    return result


def compare_fits(data: Any, dists: Sequence[Any], **options: Any) -> "pd.DataFrame":
    """Fit several distributions to the same values, and give one row for each, the best first.

    Parameters
    ----------
    data, **options
        As for `check_fit`.
    dists : list of names, families or distributions of scipy.stats

    Returns
    -------
    pandas.DataFrame
        The columns are `distribution`, `aic`, `distance`, `mean` and `pvalue`, and the rows are in
        the order of the AIC. `distance` is the largest gap between the sample's cdf and the fit's.
        `mean` is the fit's, and is missing if it is infinite. `pvalue` is that of `check_fit`.

    Examples
    --------
    >>> import numpy as np
    >>> service = np.random.default_rng(1).lognormal(5, 0.5, size=300)
    >>> list(compare_fits(service, ["exponential", "lognormal"])["distribution"])
    ['lognormal', 'exponential']
    """
    return check_fit(data, dists, **options).tables["fits"]


def _has_unit(length: Length | None) -> bool:
    return isinstance(length, datetime.timedelta | np.timedelta64) or str(length)[-1:].isalpha()


def _each_of(dist: Any) -> list[Any]:
    dists: list[Any] = []
    for each in dist if isinstance(dist, list | tuple) else [dist]:
        dists += filter(None, map(str.strip, each.split(","))) if isinstance(each, str) else [each]
    if not dists:
        raise InputError(f"{option('dist')} names no distribution")
    return dists


def _hypothesis(dist: Any, params: Parameters | None, hold: Parameters | None) -> Hypothesis:
    if params and hold is not None:
        raise InputError(
            f"give {option('params')} to fit nothing, or {option('hold')} to fit the other "
            "parameters, but not both"
        )
    if isinstance(dist, str):
        dist = dist.replace("-", "")
    elif not hasattr(dist, "cdf"):
        raise InputError(f"dist must be a name or a distribution of scipy.stats; got {dist!r}")
    elif distributions.is_discrete(dist):
        raise InputError(
            f"dist is not a continuous distribution: for counts, use {command('counts')}"
        )
    if family := distributions.family_of(dist):
        if params:
            return _fully_stated(family, _numbers("params", params, family), "params")
        if hold is None:
            return Hypothesis(family, assumed=tuple(family.held))
        held = {} if str(hold).lower() == "none" else _numbers("hold", hold, family)
        if len(held) == len(parameter_names(family.scipy)):
            return _fully_stated(family, held, "hold")
        return Hypothesis(family.holding(held))
    if params or hold:
        given = option("params" if params else "hold")
        raise InputError(f"dist has its parameters already: leave out {given}")
    if hasattr(dist, "kwds"):  # so that the result's parameters show the location too
        dist = dist.dist(**{"loc": 0} | distributions.parameters_of(dist))
    return Hypothesis(known=dist)


def _numbers(keyword: str, given: Parameters, family: Family) -> dict[str, float]:
    names = parameter_names(family.scipy)
    try:
        pairs = (
            [p.split("=") for p in given.split(",")] if isinstance(given, str) else given.items()
        )
        values = {str(name).strip(): float(value) for name, value in pairs}
        if not np.isfinite(list(values.values())).all() or not values.keys() <= set(names):
            raise ValueError
    except (AttributeError, TypeError, ValueError) as error:
        raise InputError(
            f"{option(keyword)} takes NAME=NUMBER,... where {family.name} has {', '.join(names)}"
        ) from error
    if values.get("scale", 1) <= 0:
        raise InputError(f"{option(keyword)}: a scale of 0 or less is not valid")
    return values


def _fully_stated(family: Family, values: dict[str, float], keyword: str) -> Hypothesis:
    unstated = [name for name in parameter_names(family.scipy) if name not in values]
    if shapes := [name for name in unstated if name not in ("loc", "scale")]:
        raise InputError(
            f"{option(keyword)} lacks {' and '.join(shapes)}, which {family.name} needs. "
            f"To fit what you do not know, give the rest as {option('hold')}"
        )
    frozen = family.scipy(**values)
    if np.isnan(frozen.support()).any():
        shown = ",".join(f"{name}={value:g}" for name, value in values.items())
        raise InputError(f"{option(keyword)}: {quoted(shown)} is not valid for {family.name}")
    return Hypothesis(known=frozen, assumed=tuple(unstated))
