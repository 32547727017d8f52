"""The numbers behind a figure. Each class in this folder is one kind, named as its notebook."""

from functools import cache
from typing import Annotated

from pydantic import BeforeValidator, SerializeAsAny

from poissonness.common.registry import discover
from poissonness.studies.exhibits.figures.base import FigureNumbers


@cache
def kinds_of_numbers() -> dict[str, type[FigureNumbers]]:
    return {kind.model_fields["kind"].default: kind for kind in discover(__name__, FigureNumbers)}


def _numbers_from(given: object) -> object:
    return kinds_of_numbers()[given["kind"]].parse(given) if isinstance(given, dict) else given


AnyNumbers = Annotated[SerializeAsAny[FigureNumbers], BeforeValidator(_numbers_from)]
