"""Which results are current, as recorded beside the results themselves.

A result is current if and only if its receipt matches today's code, its settings, its inputs and
its own bytes. Neither time stamps nor Snakemake's own records have a say.
"""

import hashlib
import json
from collections.abc import Iterator, Mapping
from functools import cache, cached_property, partial
from pathlib import Path
from typing import Any, Literal, Self

from poissonness.common.files import write_text
from poissonness.studies.processes.declared import Declared
from poissonness.studies.runner.digest import checksum

# temporary     Deleted once it has been used, so it has no say in whether a later job is current.
# intermediate  It may be deleted to save space, and is remade only when a later job needs it.
# final         What the run is for.
# audit         As final, but --touch cannot vouch for it, since it reports what was touched.
Kind = Literal["temporary", "intermediate", "final", "audit"]
_MOST_CHANGES_NAMED = 3


def fingerprint(value: object) -> str:
    return hashlib.sha256(json.dumps(value).encode()).hexdigest()[:16]


class _Stored(Declared):
    version: Literal[2] = 2

    @classmethod
    def read(cls, path: Path) -> Self | None:
        """None if the file is missing, damaged or of another version."""
        try:
            return cls.model_validate(json.loads(path.read_bytes()))
        except (OSError, ValueError):
            return None

    def write(self, path: Path) -> None:
        """A file that already says the same is left alone."""
        text = json.dumps(self.model_dump())
        if checksum(path) != hashlib.sha256(text.encode()).hexdigest():
            write_text(path, text)


class Input(Declared):
    """A file that one job makes and another reads."""

    path: str
    maker: str  # that job's name
    fingerprint: str  # and its fingerprint
    kind: Kind


class Job(_Stored):
    """All that some outputs depend on. Written to a file, it is the job's request."""

    name: str  # its rule and wildcards, as a relative path
    kind: Kind
    module: str  # whose function `run` does it
    settings: Any  # that function's argument `job`, as JSON
    code: dict[str, str | None]  # the checksum of each source or data file that it uses
    packages: dict[str, str]  # the versions of the libraries that compute it
    inputs: dict[str, list[Input]]  # by the names of that function's arguments
    outputs: dict[str, list[str]]
    config: dict[str, Any]  # the workflow's configuration, from which it was planned
    made_from: str  # the replications and the seed, for a reader

    @cached_property
    def fingerprint(self) -> str:
        earlier = [each.fingerprint for each in self.all_inputs]
        return fingerprint([self.module, self.settings, self.code, self.packages, earlier])

    @property
    def all_inputs(self) -> list[Input]:
        return [each for several in self.inputs.values() for each in several]

    @property
    def all_outputs(self) -> list[str]:
        return [path for paths in self.outputs.values() for path in paths]

    def made(self, *names: str) -> list[Input]:
        """These outputs, or else all, as the inputs of a later job."""
        return [
            Input(path=path, maker=self.name, fingerprint=self.fingerprint, kind=self.kind)
            for name in names or self.outputs
            for path in self.outputs[name]
        ]


class Receipt(_Stored):
    job: Job
    sha256: dict[str, str | None]  # of its outputs, and of its inputs but the temporary ones
    touched: bool  # signed by --touch, without running the job
    touched_inputs: list[str]  # those that were touched, or made from touched results

    @property
    def rests_on_touch(self) -> bool:
        return self.touched or bool(self.touched_inputs)


def request_of(name: str) -> str:
    return f"results/jobs/{name}/request.json"


def receipt_in(folder: Path, name: str) -> Receipt | None:
    return Receipt.read(_receipt_file(folder, name))


def sign(folder: Path, job: Job, touched_inputs: list[str], *, touched: bool = False) -> None:
    """Write the receipt for the files as they are now."""
    lasting = [each.path for each in job.all_inputs if each.kind != "temporary"]
    sha256 = {path: checksum(folder / path) for path in [*job.all_outputs, *lasting]}
    receipt = Receipt(job=job, sha256=sha256, touched=touched, touched_inputs=touched_inputs)
    receipt.write(_receipt_file(folder, job.name))


def _receipt_file(folder: Path, name: str) -> Path:
    return (folder / request_of(name)).with_name("receipt.json")


class Ledger:
    """Holds the receipts in a working folder against today's plan. It remembers its answers."""

    def __init__(self, folder: Path, planned: Mapping[str, Job]) -> None:
        self._folder, self._planned = folder, planned
        self.receipt = cache(partial(receipt_in, folder))
        self._objections: dict[str, str] = {}

    def objection(self, job: Job) -> str:
        """Why the job's result is not current. Empty if it is."""
        if job.name not in self._objections:
            self._objections[job.name] = next(self._find_objections(job), "")
        return self._objections[job.name]

    def needs(self, file: Input) -> bool:
        """Whether a job that has already used this file still depends on it."""
        if file.kind == "intermediate":
            return (self._folder / file.path).exists()
        return file.kind != "temporary"

    def _find_objections(self, job: Job) -> Iterator[str]:
        if not (receipt := self.receipt(job.name)):
            yield "a receipt is missing, or is from an earlier version"
            return
        if receipt.job.fingerprint != job.fingerprint:
            yield self._change(receipt.job, job)
        for path in job.all_outputs:
            if not (found := checksum(self._folder / path)):
                yield f"{path} is missing"
            if found != receipt.sha256.get(path):
                yield f"{path} has changed since it was made"
        for each in filter(self.needs, job.all_inputs):
            if objection := self.objection(self._planned[each.maker]):
                yield objection
            made = self.receipt(each.maker)
            assert made
            if made.sha256[each.path] != receipt.sha256.get(each.path):
                yield f"{each.path} has been made anew"
            was_touched = each.path in receipt.touched_inputs
            if not receipt.touched and made.rests_on_touch != was_touched:
                yield f"{each.path} has since been {'computed' if was_touched else 'touched'}"

    def _change(self, old: Job, new: Job) -> str:
        """What makes their fingerprints differ, traced back to the job where it first shows."""
        changes = [
            *(f"the setting {key} has changed" for key in _differing(old.settings, new.settings)),
            *(f"{file} has changed" for file in _differing(old.code, new.code)),
            *(f"{name} has another version" for name in _differing(old.packages, new.packages)),
        ]
        if len(changes) > _MOST_CHANGES_NAMED:
            changes[_MOST_CHANGES_NAMED:] = [f"and {len(changes) - _MOST_CHANGES_NAMED} more"]
        known = {each.fingerprint for each in old.all_inputs}
        other = next((each for each in new.all_inputs if each.fingerprint not in known), None)
        if changes or not other:
            return ", ".join(changes) or "its settings or inputs are arranged differently"
        maker = self._planned[other.maker]
        made = self.receipt(maker.name)
        if made and made.job.fingerprint != maker.fingerprint:
            return self._change(made.job, maker)
        return f"it was made from another {other.path}"


def _differing(old: object, new: object, *keys: str) -> Iterator[str]:
    """The keys, joined by dots, under which two nested mappings differ."""
    if isinstance(old, dict) and isinstance(new, dict):
        for key in old | new:
            yield from _differing(old.get(key), new.get(key), *keys, key)
    elif old != new:
        yield ".".join(keys)
