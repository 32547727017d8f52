"""The tables and figures that a study file asks for, or gets by default."""

from typing import Any

from poissonness.files import PROJECT
from poissonness.study.documents import fault

Specs = dict[str, dict[str, Any]]
QUEUE_MEASURES = ["wait_all", "wait_served", "wait_abandoned", "pct_wait", "pct_abandon"]


def tables(given: Specs | None, experiments: Specs, title: str) -> Specs:
    if given is None:
        single = len(experiments) == 1
        given = {
            "power" if single else name: {
                "title": title if single else f"{title}: {name}",
                "from": name,
            }
            for name in experiments
        }
    return {name: _table(table, ["tables", name], experiments) for name, table in given.items()}


def _table(table: dict[str, Any], at: list[str], experiments: Specs) -> dict[str, Any]:
    sources = {table["from"]: None} if isinstance(table["from"], str) else table["from"]
    columns, quantities, cases = [], set(), []
    for name, tests in sources.items():
        experiment = _known(name, experiments, [*at, "from"])
        for test in tests or experiment["tests"] or [""]:
            if tests and test not in experiment["tests"]:
                raise fault([*at, "from", name], f"the experiment has no test {test!r}")
            columns.append((name, test))
        quantities |= _quantities(experiment)
        cases += experiment["cases"]
    default = ["power", "mean_p"] if experiment["tests"] else QUEUE_MEASURES
    filled = {"quantities": default, "cases": list(dict.fromkeys(cases)), **table, "from": columns}
    for key, known in {"quantities": quantities, "cases": set(cases)}.items():
        for unknown in set(filled[key]) - known:
            raise fault([*at, key], f"{unknown!r} is not among {', '.join(sorted(known))}")
    return {"out_of": 10_000, "rows": ["case", "setting"], **filled}


def _quantities(experiment: dict[str, Any]) -> set[str]:
    sampling, record = experiment["sampling"], experiment.get("record", ())
    if sampling == "queue":
        return set(QUEUE_MEASURES)
    levels = [experiment["alpha"], *experiment.get("other_levels", [])]
    optional = {
        "sample_size": sampling == "departures",
        "ks_distance": sampling == "counts" and "pvalues" in record,
        "mean_scaled_d": "scaled_distance" in record,
        "mean_scaled_deviation": "deviation_at" in experiment,
    }
    sizes = {f"size_{level:g}" for level in levels}
    return {"power", "passed", "mean_p"} | sizes | {name for name, has in optional.items() if has}


def figures(given: Specs | None, experiments: Specs, title: str) -> Specs:
    if given is None:
        experiment = experiments["main"]
        wanted = {
            "average_ecdf": experiment["sampling"] != "counts"
            and any(test != "omnibus" and ":" not in test for test in experiment["tests"]),
            "pvalue_ecdf": True,
            "power_curve": len(experiment["settings"]) > 1,
        }
        options = {"title": title, "options": {"experiment": "main"}}
        names = [name for name, suits in wanted.items() if suits and experiment["tests"]]
        given = {name: {"notebook": name, **options} for name in names}
    for name, figure in given.items():
        if not (PROJECT / "notebooks" / f"{figure['notebook']}.ipynb").is_file():
            raise fault(["figures", name, "notebook"], f"there is no {figure['notebook']!r}")
        if "experiment" in figure.get("options", {}):
            _known(figure["options"]["experiment"], experiments, ["figures", name, "options"])
    return {name: {"options": {}, "reading": "", **figure} for name, figure in given.items()}


def _known(name: str, experiments: Specs, at: list[str]) -> dict[str, Any]:
    if name not in experiments:
        raise fault(at, f"there is no experiment {name!r}")
    return experiments[name]
