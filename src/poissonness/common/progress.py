"""Saying what a long call is doing. A command shows it; in Python it is a log record."""

import logging

LOGGER = logging.getLogger("poissonness.progress")


def doing(step: str) -> None:
    LOGGER.debug(step)
