"""From the configuration to the workflow's jobs.

A job's description holds all that its result depends on, the code and the earlier stages' jobs
included. Snakemake reruns a job when its description changes, and at no other time.
"""

import hashlib
import json
import math
import re
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from poissonness.errors import InputError
from poissonness.files import PROJECT
from poissonness.processes import rates
from poissonness.processes.paths import BURN_IN
from poissonness.runner.digest import code_digest, files_digest, imported_modules
from poissonness.study.documents import check
from poissonness.study.spec import Study, load_study

PAPERS = ("kim_whitt_2014", "kim_whitt_2015", "brown_zhao_2002")
_FULL_SIZE, _FEWEST_REPLICATIONS = 10_000, 10
# Replications to a random stream: many for short paths, to keep arrays wide enough to be fast.
_SHORT_PATH, _SHORT_BLOCK, _LONG_BLOCK = 20_000, 100, 5
_VALUES_IN_SHARD = 32_000_000
_LEVEL_KEYS = ("alpha", "other_levels")
_PVALUE_KEYS = ("nominal_levels", "lilliefors_clamp")

Job = dict[str, Any]


@dataclass(frozen=True)
class Exhibit:
    study: Study
    spec: dict[str, Any]


class Plan:
    def __init__(self, config: dict[str, Any]) -> None:
        try:
            check(config, "config")
        except InputError as error:
            raise InputError(f"config: {error}") from error
        self.config, self.seed = config, int(config["seed"])
        shipped, own = PROJECT / "config" / "studies", config["studies"]
        groups = {
            "papers": sorted(shipped.glob("*.yaml")),
            "extended": sorted(shipped.glob("extended/*.yaml")),
            "studies": [Path(path) for path in ([own] if isinstance(own, str) else own)],
        }
        self.groups = {group: list(map(load_study, paths)) for group, paths in groups.items()}
        self.studies: dict[str, Study] = {}
        self.exhibits: dict[tuple[str, str, str], Exhibit] = {}
        self.sources: dict[str, Job] = {}
        self._source_of: dict[tuple[str, str], str] = {}
        self._summaries: dict[str, str] = {}
        for study in (study for group in self.groups.values() for study in group):
            self._add(study)

    def _add(self, study: Study) -> None:
        if self.studies.setdefault(study.name, study) is not study:
            raise InputError(f"config: studies: two studies are named {study.name}: rename a file")
        for kind, specs in {"tables": study.tables, "figures": study.figures}.items():
            for name, spec in specs.items():
                key = (kind, spec.get("folder", study.folder), name)
                if self.exhibits.setdefault(key, Exhibit(study, spec)).study is not study:
                    raise InputError(f"{study.name}: folder: another study writes {'/'.join(key)}")
        lengths = {case: _path_length(study, case) for case in study.cases}
        longest = max(lengths.values())
        block = _SHORT_BLOCK if longest <= _SHORT_PATH else _LONG_BLOCK
        fitting = max(1, _VALUES_IN_SHARD // (longest + BURN_IN) // block)
        shard = block * min(math.ceil(self.config["shard_size"] / block), fitting)
        for case, length in lengths.items():
            model = study.cases[case]
            uses = [e for e in study.experiments.values() if case in e["cases"]]
            if not uses:
                continue
            # A path of the papers' models serves both samplings, so that two studies can share it.
            timed = any(e["sampling"] == "interval" for e in uses) or (
                "model" in model and "normal" not in model["model"].split("_")
            )
            source = {"seed": self.seed, "case": case, "model": model, "block": block}
            source |= {"count": length, "horizon": length if timed else 0}
            source |= {"replications": self.replications(study), "shard": shard}
            name = f"{_slug(case)}-{_fingerprint(source)[:8]}"
            self.sources[name], self._source_of[study.name, _slug(case)] = source, name

    def replications(self, study: Study) -> int:
        scaled = round(study.replications * self.config["replications"] / _FULL_SIZE)
        return int(max(scaled, min(_FEWEST_REPLICATIONS, self.config["replications"])))

    def case_names(self, study: str) -> list[str]:
        """The cases, as they are spelt in file names."""
        return [case for name, case in self._source_of if name == study]

    def shards(self, study: str) -> range:
        source = self.sources[self.source(study, self.case_names(study)[0])]
        return range(math.ceil(source["replications"] / source["shard"]))

    def source(self, study: str, case: str) -> str:
        return self._source_of[study, case]

    def simulate(self, source: str, shard: int | str) -> Job:
        job = dict(self.sources[source])
        size, replications = job.pop("shard"), job.pop("replications")
        start = int(shard) * size
        job |= {"start": start, "stop": min(start + size, replications)}
        return job | {"code": code_digest("poissonness.study.simulate")}

    def transform(self, study: str, case: str, shard: int | str) -> Job:
        paths = self.simulate(self.source(study, case), shard)
        experiments = {
            name: _without(experiment, "cases", *_LEVEL_KEYS, *_PVALUE_KEYS)
            for name, experiment in self.studies[study].experiments.items()
            if paths["case"] in experiment["cases"]
        }
        code = code_digest("poissonness.study.transform")
        return paths | {"experiments": experiments, "code": [paths["code"], code]}

    def test(self, study: str, shard: int | str) -> Job:
        given = self.studies[study].experiments.items()
        return {
            "seed": self.seed,
            "experiments": {name: _without(e, *_LEVEL_KEYS) for name, e in given},
            "after": _fingerprint(
                [self.transform(study, c, shard) for c in self.case_names(study)]
            ),
            "code": code_digest("poissonness.study.testing"),
        }

    def aggregate(self, study: str) -> Job:
        return {
            "seed": self.seed,
            "replications": self.replications(self.studies[study]),
            "experiments": self.studies[study].experiments,
            "after": _fingerprint([self.test(study, shard) for shard in self.shards(study)]),
            "code": code_digest("poissonness.study.aggregate"),
        }

    def _summary(self, study: str) -> str:
        """Remembered, since it covers every job of the study and each exhibit asks for it."""
        if study not in self._summaries:
            self._summaries[study] = _fingerprint(self.aggregate(study))
        return self._summaries[study]

    def table(self, folder: str, name: str) -> Job:
        exhibit = self.exhibits["tables", folder, name]
        return exhibit.spec | {
            "name": name,
            "after": self._summary(exhibit.study.name),
            "code": code_digest("poissonness.study.tabulate"),
        }

    def figure(self, folder: str, name: str) -> Job:
        exhibit = self.exhibits["figures", folder, name]
        notebook = PROJECT / "notebooks" / f"{exhibit.spec['notebook']}.ipynb"
        cells = json.loads(notebook.read_text(encoding="utf-8"))["cells"]
        code = "\n".join("".join(cell["source"]) for cell in cells if cell["cell_type"] == "code")
        simulated = "experiment" in exhibit.spec["options"]
        return exhibit.spec | {
            "after": self._summary(exhibit.study.name) if simulated else None,
            "code": [
                files_digest(notebook),
                code_digest("poissonness.runner.notebook", *imported_modules(code)),
            ],
        }

    def outputs(self, group: str, folder: str | None = None) -> list[str]:
        formats = {"tables": ("csv", "md", "tex"), "figures": ("png", "pdf")}
        names = [study.name for study in self.groups[group]]
        return [
            f"{'/'.join(key)}.{suffix}"
            for key, exhibit in self.exhibits.items()
            if exhibit.study.name in names and folder in (None, key[1])
            for suffix in formats[key[0]]
        ]


def _path_length(study: Study, case: str) -> int:
    """How many values one replication of the case needs."""
    model = study.cases[case]
    if model.get("model") == "departures":  # slow to draw, so always in small blocks
        return max(_SHORT_PATH + 1, int(model["rate"] * model["window"][1] * model["runs"]))
    needs = [model["n"] if model.get("model") == "counts" else 1]
    for experiment in study.experiments.values():
        if case in experiment["cases"] and experiment["sampling"] != "counts":
            size = experiment.get("customers") or max(experiment["settings"].values())
            needs.append(size * rates.stretch(experiment["rate"]) if "rate" in experiment else size)
    return math.ceil(max(needs))


def _without(mapping: dict[str, Any], *keys: str) -> dict[str, Any]:
    return {key: value for key, value in mapping.items() if key not in keys}


def _fingerprint(value: object) -> str:
    return hashlib.sha256(json.dumps(value).encode()).hexdigest()[:16]


def _slug(case: str) -> str:
    """A safe file name. The fingerprint keeps apart names that differ in case or punctuation."""
    plain = re.sub(r"[^a-z0-9_.]+", "_", case.lower())[:40]
    return (
        case
        if plain == case and case[0] != "."
        else f"{plain.lstrip('.')}_{_fingerprint(case)[:6]}"
    )
