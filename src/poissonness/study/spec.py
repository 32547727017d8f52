"""A study file, checked and with every default filled in."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from poissonness.errors import InputError
from poissonness.processes import catalogue
from poissonness.study import exhibits
from poissonness.study.cases import blamed_on, case_model, null_hypothesis, takes_negative_values
from poissonness.study.documents import check, fault, read_yaml, schema_part
from poissonness.study.procedures import procedure

_DEFAULTS: dict[str, dict[str, Any]] = {
    "interval": {"sizes": [200], "tests": ["cu", "log", "lewis", "omnibus"]},
    "fixed_n": {
        "sizes": [200],
        "tests": ["standard", "durbin", "cu", "lewis"],
        "hypothesis": "exp",
    },
    "departures": {"sizes": [1], "tests": ["cu", "lewis"]},
    "counts": {"tests": ["anscombe", "likelihood_ratio", "dispersion", "neyman_scott"]},
    "queue": {"tests": [], "customers": 100_000, "warm_up": 1000, "mean_patience": 1},
}
_OF_TESTS = {"tests", "alpha", "other_levels", "nominal_levels", "record"}
_OF_GAPS = _OF_TESTS | {"sizes", "subintervals", "lilliefors_clamp", "deviation_at"}
_KEYS = {
    "interval": _OF_GAPS | {"rate", "rounding", "unround"},
    "fixed_n": _OF_GAPS | {"hypothesis", "centre", "literal_cdf"},
    "departures": _OF_TESTS | {"sizes", "superpose"},
    "counts": _OF_TESTS,
    "queue": {"servers", "arrival_rate", "customers", "warm_up", "mean_patience"},
}
_SETTING_SYMBOLS = {"interval": "t", "fixed_n": "n", "departures": "L", "queue": "s"}


@dataclass(frozen=True)
class Study:
    name: str
    folder: str
    replications: int
    cases: dict[str, dict[str, Any]]
    experiments: dict[str, dict[str, Any]]
    tables: dict[str, dict[str, Any]]
    figures: dict[str, dict[str, Any]]


def load_study(path: Path) -> Study:
    try:
        return _study(read_yaml(path), path)
    except InputError as error:
        raise InputError(f"{path}: {error}") from error


def _study(document: Any, path: Path) -> Study:
    if not isinstance(document, dict):
        raise InputError("a study is a mapping with at least the key cases")
    short = "experiments" not in document
    check(document, "study", "short" if short else "long")
    name = re.sub(r"[^\w.-]+", "_", path.stem).lstrip(".-") or "study"
    given = document["cases"]
    cases = {
        case: case_model(
            given[case] if isinstance(given, dict) else case, ["cases", case], path.parent
        )
        for case in given
    }
    if short:
        keys = schema_part("study", "experiment")["properties"]
        only = {key: value for key, value in document.items() if key in keys and key != "cases"}
        experiments = {"main": _experiment(only, [], cases, path.parent)}
        if experiments["main"]["tests"]:
            experiments["main"]["record"] = [*only.get("record", []), "ecdf", "pvalues"]
    else:
        experiments = {
            key: _experiment(value, ["experiments", key], cases, path.parent)
            for key, value in document["experiments"].items()
        }
    title = document.get("title", name)
    return Study(
        name,
        document.get("folder", name),
        document.get("replications", 10_000),
        cases,
        experiments,
        exhibits.tables(document.get("tables"), experiments, title),
        exhibits.figures(document.get("figures", None if short else {}), experiments, title),
    )


def _experiment(
    given: dict[str, Any], at: list[str], cases: dict[str, dict[str, Any]], folder: Path
) -> dict[str, Any]:
    check(given, "study", "experiment", at)
    chosen = given.get("cases", list(cases))
    for case in chosen:
        if case not in cases:
            raise fault([*at, "cases"], f"{case!r} is not among the study's cases")
    sampling = given.get("sampling") or _implied_sampling(given, cases[chosen[0]])
    for key in given.keys() - _KEYS[sampling] - {"sampling", "cases"}:
        raise fault([*at, key], f"has no meaning when sampling is {sampling}")
    experiment = {"alpha": 0.05, **_DEFAULTS[sampling], **given}
    experiment |= {"sampling": sampling, "cases": chosen}
    if sampling == "queue":
        check(experiment, "study", "queue", at)
        if experiment["warm_up"] >= experiment["customers"]:
            raise fault([*at, "warm_up"], "must be less than customers")
    if sampling == "fixed_n":
        hypothesis = null_hypothesis(experiment["hypothesis"], [*at, "hypothesis"], folder)
        experiment["hypothesis"] = hypothesis
        check(experiment, "study", "fixed_n", at)
    sizes = experiment.pop("servers", None) or experiment.pop("sizes", None)
    symbol = _SETTING_SYMBOLS.get(sampling)
    experiment["settings"] = {f"{symbol}={size}": size for size in sizes} if sizes else {"": None}
    _check_tests(experiment, at)
    for case in chosen:
        _check_case(case, cases[case], experiment)
    return experiment


def _implied_sampling(given: dict[str, Any], model: dict[str, Any]) -> str:
    if model.get("model") in ("counts", "departures"):
        return str(model["model"])
    return "queue" if "servers" in given else "fixed_n" if "hypothesis" in given else "interval"


def _check_tests(experiment: dict[str, Any], at: list[str]) -> None:
    fitted = "fit" in experiment.get("hypothesis", {})
    cut = experiment["sampling"] == "fixed_n" and "subintervals" in experiment
    with blamed_on(*at, "tests"):
        for test in experiment["tests"]:
            found = procedure(test, "interval" if cut else experiment["sampling"])
            names = set(found.parts or [test])
            if fitted and names & {"omnibus", "lilliefors"}:
                raise InputError(f"{test} is not calibrated for a fitted hypothesis")
            if cut and names & {"standard", "estimated_mean", "lilliefors"}:
                raise InputError(f"{test} needs sampling interval to go with subintervals")
    if fitted and cut:
        raise fault([*at, "subintervals"], "cannot go with a fitted hypothesis")
    if "unround" in experiment and "rounding" not in experiment:
        raise fault([*at, "unround"], "needs the key rounding")
    for test in experiment.get("nominal_levels", {}).keys() - set(experiment["tests"]):
        raise fault([*at, "nominal_levels", test], "is not among the tests")


def _check_case(case: str, model: dict[str, Any], experiment: dict[str, Any]) -> None:
    sampling = experiment["sampling"]
    special = {"counts", "departures"} & {sampling, model.get("model")}
    if special and model.get("model") != sampling:
        raise fault(["cases", case], f"does not suit sampling {sampling}")
    if sampling == "departures" and model["window"][0] >= model["window"][1]:
        raise fault(["cases", case, "window"], "must end after it starts")
    negative = experiment.get("centre") or not catalogue.support_is_positive(model)
    if negative and not (sampling == "fixed_n" and takes_negative_values(experiment["hypothesis"])):
        raise fault(["cases", case], "takes negative values, which the null hypothesis rules out")
