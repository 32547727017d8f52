"""Reading what the aggregate stage wrote."""

import json
from pathlib import Path
from typing import Any

import numpy as np

from poissonness.arrays import Floats
from poissonness.errors import InputError
from poissonness.study.records import damaged

Row = dict[str, Any]


class Summary:
    """A study's estimates and curves, looked up by experiment, setting, case and test."""

    def __init__(self, path: str | Path) -> None:
        try:
            stored = json.loads(Path(path).read_text())
        except ValueError as error:
            raise damaged(Path(path)) from error
        if stored["version"] != 1:
            raise InputError(f"{path} has version {stored['version']}: upgrade poissonness")
        self.replications: int = stored["replications"]
        self.ecdf_grid: Floats = np.array(stored["ecdf_grid"])
        self._estimates: list[Row] = stored["estimates"]
        self._curves: list[Row] = stored["curves"]

    def estimates(self, **where: str) -> list[Row]:
        return _matching(self._estimates, where)

    def estimate(self, **where: str) -> Row:
        (only,) = self.estimates(**where)
        return only

    def curves(self, **where: str) -> list[Row]:
        return _matching(self._curves, where)

    def curve(self, **where: str) -> Floats:
        (only,) = self.curves(**where)
        return np.array(only["values"])


def distinct(rows: list[Row], key: str) -> list[str]:
    return list(dict.fromkeys(row[key] for row in rows))


def _matching(rows: list[Row], where: dict[str, str]) -> list[Row]:
    return [row for row in rows if where.items() <= row.items()]
