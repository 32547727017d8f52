"""The file in which one stage hands arrays to the next: a stream of keyed arrays.

A first line gives the format's version. Each record is a JSON line, with its key, type and shape,
and then the array's bytes. A last line marks the end, so a file that was cut short is noticed.
"""

import json
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from poissonness.errors import InputError
from poissonness.files import writing

Record = tuple[tuple[str, ...], NDArray[Any]]
_HEADER, _END = b"poissonness records 1\n", b"end\n"


def write_records(path: Path, records: Iterable[Record]) -> None:
    with writing(path) as stream:
        stream.write(_HEADER)
        for key, array in records:
            stream.write(json.dumps([key, array.dtype.str, array.shape]).encode() + b"\n")
            stream.write(np.ascontiguousarray(array).data)
        stream.write(_END)


def read_records(path: Path) -> Iterator[Record]:
    try:
        with path.open("rb") as stream:
            if stream.readline(100) != _HEADER:
                raise ValueError("its first line is wrong")
            while (line := stream.readline(10_000)) != _END:
                key, dtype, shape = json.loads(line)
                array = np.empty(shape, dtype)
                if stream.readinto(array.data) != array.nbytes:
                    raise ValueError("it ends early")
                yield tuple(key), array
    except (OSError, ValueError, TypeError) as error:
        raise damaged(path) from error


def damaged(path: Path) -> InputError:
    return InputError(f"{path} is truncated or damaged: delete it, and run again to remake it")
