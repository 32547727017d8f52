"""Which results are current, as recorded beside the results themselves.

Each job has a request, which says all that its outputs depend on, and leaves a receipt at the end.
The request is one of its inputs. It is written afresh unless the receipt matches it, and Snakemake
then reruns the job as for any newer input. So nothing rests on Snakemake's own .snakemake folder.
"""

import hashlib
import json
import time
from dataclasses import asdict, dataclass
from functools import cached_property
from pathlib import Path, PurePosixPath
from typing import Self

from poissonness.files import write_text


def fingerprint(value: object) -> str:
    return hashlib.sha256(json.dumps(value).encode()).hexdigest()[:16]


@dataclass(frozen=True)
class Job:
    name: str  # its rule and wildcards, as a relative path
    module: str  # whose function `run` does it
    settings: object  # that function's argument `job`, as JSON
    code: str  # a digest of the source that it runs
    packages: dict[str, str]  # the versions of the libraries that compute it
    after: str  # a fingerprint of what its inputs were made from
    made_from: str = ""  # the same for a reader: the replications and the seed

    @cached_property
    def fingerprint(self) -> str:
        return fingerprint([self.module, self.settings, self.code, self.packages, self.after])

    @property
    def request(self) -> str:
        return request_of(self.name)

    @classmethod
    def read(cls, path: Path) -> Self | None:
        """From a request or a receipt. One that is missing or damaged gives None."""
        try:
            return cls(**json.loads(path.read_bytes())["job"])
        except (OSError, ValueError, KeyError, TypeError):
            return None

    def write(self, path: Path) -> None:
        # The time makes each request differ from the last: Snakemake ignores one that is the same.
        write_text(path, json.dumps({"version": 1, "time": time.time(), "job": asdict(self)}))

    def is_done(self, request: Path) -> bool:
        stored = (Job.read(request), Job.read(receipt_of(request)))
        return all(job and job.fingerprint == self.fingerprint for job in stored)

    def results_folder(self, request: Path) -> Path:
        return request.parents[len(PurePosixPath(self.name).parts) + 1]


def request_of(name: str) -> str:
    return f"results/jobs/{name}/request.json"


def receipt_of(request: Path) -> Path:
    return request.with_name("receipt.json")
