"""What `simulate` hands to `transform`: blocks of replications, each from one random stream."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from poissonness.common.arrays import Floats
from poissonness.studies.array_file import NamedArray, read_arrays, write_arrays
from poissonness.studies.processes.model import Sample
from poissonness.studies.processes.paths import Paths


@dataclass(frozen=True)
class Block:
    sample: Sample
    # What came of feeding the sample to a system, such as a queue, by experiment and setting.
    outcomes: dict[tuple[str, ...], Floats]


def write_blocks(path: Path, blocks: Iterable[Block]) -> None:
    write_arrays(path, (array for block in blocks for array in _arrays(block)))


def _arrays(block: Block) -> Iterator[NamedArray]:
    """The array named "data" ends a block."""
    yield from block.outcomes.items()
    if isinstance(block.sample, Paths):
        yield ("first",), np.array([block.sample.first])
        yield ("origin",), block.sample.origin
        yield ("data",), block.sample.gaps
    else:
        yield ("data",), block.sample


def read_blocks(path: Path) -> Iterator[Block]:
    found: dict[tuple[str, ...], Floats] = {}
    for names, array in read_arrays(path):
        values = np.asarray(array, float)
        if names != ("data",):
            found[names] = values
            continue
        sample: Sample = values
        if ("origin",) in found:
            sample = Paths(values, found.pop(("origin",)), int(found.pop(("first",))[0]))
        yield Block(sample, found)
        found = {}
