"""The kinds of name and list that a study file has."""

import re
from typing import Annotated, TypeVar

from pydantic import AfterValidator, Field

from poissonness.common.errors import InputError

_Item = TypeVar("_Item")


def no_repeats(items: tuple[_Item, ...]) -> tuple[_Item, ...]:
    seen = set()
    for item in items:
        if item in seen:
            raise InputError(f"{item!r} repeats")
        seen.add(item)
    return items


def _file_name(name: str) -> str:
    if not re.fullmatch(r"\w[\w.-]*", name):
        raise InputError(f"{name!r} names a file, so it may have only letters, digits, _, . and -")
    return name


Distinct = AfterValidator(no_repeats)
Name = Annotated[str, Field(min_length=1)]
Names = Annotated[tuple[Name, ...], Distinct, Field(min_length=1)]
FileName = Annotated[str, AfterValidator(_file_name)]
