"""Saying what a long call is doing. A command shows it; in Python it is a log record."""

import logging
import sys

LOGGER = logging.getLogger("poissonness.progress")


def doing(step: str) -> None:
    LOGGER.debug(step)


def note(text: str) -> None:
    """From a job of the workflow to its user. All else that the job prints goes to its log."""
    print(text, file=sys.__stdout__, flush=True)
