"""An IPython kernel that starts quickly: nobody types into it or debugs it."""

import atexit
import gc
import os
import sys


def start() -> None:
    gc.set_threshold(200_000)
    atexit.register(os._exit, 0)  # registered first, so it runs last, before the slow tear-down
    for optional in ("debugpy", "jedi"):
        sys.modules[optional] = None  # type: ignore[assignment]
    from ipykernel.kernelapp import launch_new_instance

    # The kernel would log the interrupt that shuts it down. A cell's errors reach papermill.
    quiet = ["--HistoryManager.enabled=False", "--log-level=CRITICAL"]
    launch_new_instance(argv=[*sys.argv[1:], *quiet])
