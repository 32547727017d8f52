"""`fit_arrivals` and `load_model`, and what `poissonness simulate` does with a model."""

import os
from collections.abc import Sequence
from typing import Any

from poissonness.common.errors import InputError
from poissonness.common.files import writing
from poissonness.common.options import option
from poissonness.common.progress import doing
from poissonness.logs.library import keywords
from poissonness.logs.library.keywords import Column, FilePath, Length, Where, Window
from poissonness.logs.library.log import as_log, files_of, reading_among
from poissonness.logs.library.selection import Closed, Hours, Weekdays, has_clock, selection_of
from poissonness.logs.model.calendar import find_calendar
from poissonness.logs.model.fitted import FittedModel
from poissonness.logs.reading.formats.json_records import IsAModel
from poissonness.logs.reading.source import Origin, read_bytes
from poissonness.logs.reports.arrival_model import ArrivalModel, LoadedModel
from poissonness.logs.reports.simulation import Draw, Simulation


def fit_arrivals(
    data: Any,
    *,
    hours: Hours | None = None,
    weekdays: Weekdays | None = None,
    closed: Closed | None = None,
    time: Column | Sequence[Column] | None = None,
    gaps: bool = False,
    case: Column | None = None,
    count: Column | None = None,
    window: Window | None = None,
    resolution: Length | None = None,
    date_order: str | None = None,
    timezone: str | None = None,
    where: Where | None = None,
    sheet: str | None = None,
    encoding: str | None = None,
    delimiter: str | None = None,
    decimal: str | None = None,
    skip_bad_rows: bool = False,
) -> ArrivalModel:
    """Fit a model that can draw new arrivals: a calendar, rates, and the variability around them.

    Parameters
    ----------
    data : ArrivalLog, or anything that `read_log` takes
        Its times need a clock: plain numbers have no days to fit rates to.
    hours : str, (time, time), or a list of these
        Take only these hours, as in "10:00-16:00" or (datetime.time(22), datetime.time(6)).
    weekdays : str, or a list of names or numbers
        Take only these days, as in "sun-thu" or [0, 1, 2], where Monday is 0.
    closed : date, (start, end), "none", or a list of these
        Leave out these days or stretches, besides the closures that are found. A date stands for
        its whole day, also as an end. With "none", no closures are looked for.
    time, gaps, case, count, window, resolution, date_order, timezone
        How to find the times, as for `read_log`.
    where, sheet, encoding, delimiter, decimal, skip_bad_rows
        How to read the file, and which rows to keep, as for `read_log`.

    Returns
    -------
    ArrivalModel

    References
    ----------
    Kim and Whitt (2014), Naval Research Logistics 61(1), Section 4.2, on a process of rate 1 that
    is run through the cumulative rate.

    Examples
    --------
    Four weeks with about 30 calls an hour, round the clock:

    >>> import numpy as np
    >>> seconds = np.random.default_rng(1).integers(28 * 86400, size=28 * 24 * 30)
    >>> model = fit_arrivals(np.datetime64("2024-04-01", "s") + seconds)
    >>> model.variability.is_poisson, round(float(model.rates.arrivals_per_hour.mean()))
    (True, 30)
    >>> str(model.simulate(days=7, rng=1)[0])[:10]
    '2024-04-29'
    """
    log = as_log(data, reading_among(locals()))
    if not has_clock(log):
        raise InputError(
            "a model's rates are by time of day, and these times are plain numbers: "
            "give dates and times such as 2024-04-01 09:15:02"
        )
    doing("Finding the calendar")
    calendar = find_calendar(log._arrivals, selection_of(log, hours, weekdays, closed))
    return ArrivalModel(log._origin, log._notes, FittedModel(calendar))


def load_model(path: FilePath) -> ArrivalModel:
    """Read a model that `ArrivalModel.save` or `poissonness simulate --save` wrote.

    It draws the same arrivals for the same seed as the model that was saved. It holds no log, so
    its only plot is that of the rates.

    Parameters
    ----------
    path : path

    Returns
    -------
    ArrivalModel

    Examples
    --------
    >>> import tempfile
    >>> from poissonness import fit_arrivals, load_example
    >>> model = fit_arrivals(load_example("simulated_calls"))
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     model.save(f"{folder}/model.json")
    ...     again = load_model(f"{folder}/model.json")
    >>> bool((again.simulate(days=7, rng=1) == model.simulate(days=7, rng=1)).all())
    True
    """
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"load_model takes the path of a file, and no {type(path).__name__}")
    return _saved_in(os.fspath(path), read_bytes(os.fspath(path)))


def _saved_in(file: str, content: bytes) -> ArrivalModel:
    from poissonness.logs.reports.model_file import from_json  # pydantic is slow to load

    return LoadedModel(Origin((file,)), from_json(content))


def simulate_from(
    data: Any,
    *,
    days: int,
    start: str | None,
    volume: float,
    poisson: bool,
    seed: int,
    output: FilePath | None,
    save: FilePath | None,
    report: FilePath | None,
    **fitting: Any,
) -> Simulation:
    files = files_of(data)
    page, path = keywords.page_path(report, files), keywords.csv_path("output", output, files)
    model_path = keywords.json_path("save", save, files)
    try:
        model = fit_arrivals(data, **fitting)
    except IsAModel as found:
        if given := list(keywords.given(fitting)):
            message = f"{option(given[0])} is for a log, and this is a saved model"
            raise InputError(message) from found
        model = _saved_in(files[0], found.content)
    doing("Drawing the arrivals")
    result = Simulation(model, Draw(days, start, volume, poisson, seed))
    if path:
        with writing(path) as stream:
            result.write_csv(stream)
    if model_path:
        model.save(model_path)
    if page:
        result._write_page(page)
    return result
