"""The .records file, in which one stage hands arrays to the next: a stream of named arrays.

A first line gives the format's version. Each array has a JSON line, with its names, type and shape,
and then its bytes. A last line marks the end, so a file that was cut short is noticed.
"""

import json
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from poissonness.common.errors import InputError
from poissonness.common.files import writing

Numbers = NDArray[Any]  # doubles, or 64-bit counts
NamedArray = tuple[tuple[str, ...], Numbers]
_HEADER, _END = b"poissonness records 1\n", b"end\n"


def write_arrays(path: Path, arrays: Iterable[NamedArray]) -> None:
    with writing(path) as stream:
        stream.write(_HEADER)
        for names, array in arrays:
            stream.write(json.dumps([names, array.dtype.str, array.shape]).encode() + b"\n")
            stream.write(np.ascontiguousarray(array).data)
        stream.write(_END)


def read_arrays(path: Path) -> Iterator[NamedArray]:
    try:
        with path.open("rb") as stream:
            if stream.readline(100) != _HEADER:
                raise ValueError("its first line is wrong")
            while (line := stream.readline(10_000)) != _END:
                names, dtype, shape = json.loads(line)
                array = np.empty(shape, dtype)
                if stream.readinto(array.data) != array.nbytes:
                    raise ValueError("it ends early")
                yield tuple(names), array
    except (OSError, ValueError, TypeError) as error:
        raise damaged(path) from error


def damaged(path: Path) -> InputError:
    return InputError(f"{path} is truncated or damaged: delete it, and run again to remake it")
