"""Garbage collection in a short-lived process of our own: a command, or a job of the workflow."""

import atexit
import gc


def collect_seldom() -> None:
    """The libraries' objects last until the exit.

    Searching them for garbage, during the imports and at the end, would take a fifth of a small
    run or more.
    """
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)
