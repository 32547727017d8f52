"""A column of pandas, Polars or Arrow, as the public tests take it."""

import datetime
from typing import Any

import numpy as np


def only_column(values: Any) -> Any:
    """The column of a frame that has just one. Anything else is returned as it is."""
    if not hasattr(values, "columns") or len(values.columns) != 1:
        return values
    if hasattr(values, "iloc"):  # pandas
        return values.iloc[:, 0]
    return values.column(0) if hasattr(values, "column") else values.to_series()


def are_durations(values: Any) -> bool:
    kind = getattr(getattr(values, "dtype", None), "kind", "O")
    if kind != "O":
        return bool(kind == "m")
    if hasattr(values, "to_pandas"):  # Polars and Arrow
        return are_durations(values[:1].to_pandas())
    first = next(iter(np.asarray(values, dtype=object).flat), None)
    return isinstance(first, datetime.timedelta | np.timedelta64)


def in_seconds(values: Any) -> Any:
    """Durations as seconds, and NaN where one is missing. Anything else is returned as it is."""
    if not are_durations(values):
        return values
    import pandas as pd

    array = np.asarray(values)
    return pd.to_timedelta(array.ravel()).to_numpy().reshape(array.shape) / np.timedelta64(1, "s")
