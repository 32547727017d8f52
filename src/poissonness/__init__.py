"""Tests of whether arrivals, gaps and counts are consistent with a Poisson process.

The names in ``__all__`` are the public library. Subpackages are internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from poissonness.common.moved import keep_earlier_names

if TYPE_CHECKING:
    from poissonness.logs.library.arrivals import check_arrivals
    from poissonness.logs.library.counts import check_counts
    from poissonness.logs.library.examples import load_example
    from poissonness.logs.library.fit import check_fit, compare_fits
    from poissonness.logs.library.log import ArrivalLog, read_log
    from poissonness.logs.library.model import fit_arrivals, load_model
    from poissonness.logs.library.staff import plan_staff
    from poissonness.logs.reports.arrival_model import ArrivalModel
    from poissonness.logs.reports.arrivals.result import ArrivalsResult
    from poissonness.logs.reports.calendar import Calendar
    from poissonness.logs.reports.counts import CountsResult
    from poissonness.logs.reports.fit import FitResult
    from poissonness.logs.reports.staffing.result import StaffingResult
    from poissonness.queueing.erlang import erlang
    from poissonness.stats.anscombe import anscombe_power, anscombe_pvalue, nu, rho, xi
    from poissonness.stats.arrival_test import arrival_test
    from poissonness.stats.composite import combine_pvalues
    from poissonness.stats.count_test import count_test
    from poissonness.stats.iid_test import iid_test
    from poissonness.stats.kolmogorov import ks_pvalue
    from poissonness.stats.result import TestResult
    from poissonness.stats.to_uniforms import to_uniforms
    from poissonness.studies.library.draw_gaps import draw_gaps
    from poissonness.studies.library.power_study import power_study
    from poissonness.studies.library.read_study import read_study
    from poissonness.studies.library.result import StudyResult

__all__ = [
    "ArrivalLog",
    "ArrivalModel",
    "ArrivalsResult",
    "Calendar",
    "CountsResult",
    "FitResult",
    "StaffingResult",
    "StudyResult",
    "TestResult",
    "anscombe_power",
    "anscombe_pvalue",
    "arrival_test",
    "check_arrivals",
    "check_counts",
    "check_fit",
    "combine_pvalues",
    "compare_fits",
    "count_test",
    "draw_gaps",
    "erlang",
    "fit_arrivals",
    "iid_test",
    "ks_pvalue",
    "load_example",
    "load_model",
    "nu",
    "plan_staff",
    "power_study",
    "read_log",
    "read_study",
    "rho",
    "to_uniforms",
    "xi",
]

# Loaded on first use, so that `--help` and small workflow jobs skip SciPy and Numba.
_MODULES = {
    "ArrivalLog": "logs.library.log",
    "ArrivalModel": "logs.reports.arrival_model",
    "ArrivalsResult": "logs.reports.arrivals.result",
    "Calendar": "logs.reports.calendar",
    "CountsResult": "logs.reports.counts",
    "FitResult": "logs.reports.fit",
    "StaffingResult": "logs.reports.staffing.result",
    "StudyResult": "studies.library.result",
    "TestResult": "stats.result",
    "arrival_test": "stats.arrival_test",
    "check_arrivals": "logs.library.arrivals",
    "check_counts": "logs.library.counts",
    "check_fit": "logs.library.fit",
    "combine_pvalues": "stats.composite",
    "compare_fits": "logs.library.fit",
    "count_test": "stats.count_test",
    "draw_gaps": "studies.library.draw_gaps",
    "erlang": "queueing.erlang",
    "fit_arrivals": "logs.library.model",
    "iid_test": "stats.iid_test",
    "ks_pvalue": "stats.kolmogorov",
    "load_example": "logs.library.examples",
    "load_model": "logs.library.model",
    "plan_staff": "logs.library.staff",
    "power_study": "studies.library.power_study",
    "read_log": "logs.library.log",
    "read_study": "studies.library.read_study",
    "to_uniforms": "stats.to_uniforms",
    **dict.fromkeys(["anscombe_power", "anscombe_pvalue", "nu", "rho", "xi"], "stats.anscombe"),
}

keep_earlier_names(__path__)


def __getattr__(name: str) -> Any:
    if name == "__version__":
        return import_module("importlib.metadata").version("poissonness")
    if name not in _MODULES:
        raise AttributeError(f"module 'poissonness' has no attribute {name!r}")
    return getattr(import_module(f"poissonness.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
