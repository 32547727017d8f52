"""The .npz files in which one stage hands arrays to the next. `numpy.load` opens them.

An array's name is a path, such as "h2_2/0/gaps". They are written and read one at a time, so that
a file may be larger than the memory.
"""

import zipfile
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any
from urllib.parse import quote, unquote

import numpy as np
from numpy.typing import NDArray

from poissonness.common.files import damaged, writing

Numbers = NDArray[Any]  # doubles, or 64-bit counts
NamedArray = tuple[tuple[str, ...], Numbers]


def array_name(names: tuple[str, ...]) -> str:
    return "/".join(quote(part, safe="=;, +:") for part in names)


def write_arrays(path: Path, arrays: Iterable[NamedArray]) -> None:
    with writing(path) as stream, zipfile.ZipFile(stream, "w") as archive:
        for names, array in arrays:
            entry = zipfile.ZipInfo(f"{array_name(names)}.npy")
            with archive.open(entry, "w", force_zip64=True) as member:
                np.lib.format.write_array(member, array, allow_pickle=False)


def read_arrays(path: Path, leave_out: str = "") -> Iterator[NamedArray]:
    """In the order of writing, but for those whose name begins with `leave_out`/."""
    try:
        with zipfile.ZipFile(path) as archive:
            for entry in archive.infolist():
                names = tuple(map(unquote, entry.filename.removesuffix(".npy").split("/")))
                if names[0] != leave_out:
                    with archive.open(entry) as member:
                        yield names, np.lib.format.read_array(member)
    except Exception as error:  # zipfile and NumPy raise half a dozen kinds for damage
        raise damaged(path) from error
