"""Costs of a fresh process that together exceed the reading of a million rows.

Arrow imports pandas only to ask whether its arguments are pandas objects. The collector keeps
searching the modules being imported for garbage that is not there. And on a busy machine, BLAS
threads wait far longer for each other than the small matrix products here take.
"""

import gc
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.abc import MetaPathFinder


class _WithoutPandas(MetaPathFinder):
    def find_spec(self, fullname: str, path: object, target: object = None) -> None:
        if fullname == "pandas":
            raise ModuleNotFoundError("pandas is kept out by quick_start()", name=fullname)


@contextmanager
def quick_start() -> Iterator[None]:
    if "pandas" in sys.modules:  # called from a larger program, which is not ours to tune
        yield
        return
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    finder, thresholds = _WithoutPandas(), gc.get_threshold()
    sys.meta_path.insert(0, finder)
    gc.set_threshold(200_000)
    try:
        yield
    finally:
        sys.meta_path.remove(finder)
        gc.freeze()
        gc.set_threshold(*thresholds)
