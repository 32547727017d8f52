"""The base of everything that a study file declares, and the limits that its keys share."""

import difflib
import re
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from typing import Annotated, Self

from pydantic import BaseModel, ConfigDict, Field, ValidationError

from poissonness.common.errors import InputError

Positive = Annotated[float, Field(gt=0)]
Level = Annotated[float, Field(gt=0, lt=1)]
BelowOne = Annotated[float, Field(ge=0, lt=1)]
Count = Annotated[int, Field(ge=1, le=100_000)]


class Declared(BaseModel):
    """Its fields are the keys of a mapping in a file. Any other key is an error."""

    # A job uses few of these classes, so each builds its validator when it is first used.
    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)

    @classmethod
    def parse(cls, given: object) -> Self:
        """As `model_validate`, but the error is one sentence, which names the faulty key."""
        if not isinstance(given, dict):
            raise InputError("must be a mapping")
        # A misspelt key also makes a required one missing: name the misspelling.
        if cls.model_config["extra"] == "forbid":
            refuse_unknown(given, cls.key_names())
        try:
            return cls.model_validate(given)
        except ValidationError as error:
            first = error.errors()[0]
            keys, cause = [str(key) for key in first["loc"]], first.get("ctx", {}).get("error")
            if isinstance(cause, Fault):
                raise Fault([*keys, *cause.keys], cause.cause) from error
            raise Fault(keys, str(cause or _in_plain_words(first["msg"]))) from error

    @classmethod
    def key_names(cls) -> list[str]:
        return [field.alias or name for name, field in cls.model_fields.items()]


class Fault(InputError):
    """A mistake in a file, with the keys that lead to it."""

    def __init__(self, keys: Sequence[str], cause: str) -> None:
        super().__init__(f"{'.'.join(keys)}: {cause}" if keys else cause)
        self.keys, self.cause = tuple(keys), cause


@contextmanager
def under(*keys: str) -> Iterator[None]:
    """Put these keys in front of those that an error in the block names."""
    try:
        yield
    except Fault as fault:
        raise Fault([*keys, *fault.keys], fault.cause) from fault
    except InputError as error:
        raise Fault(keys, str(error)) from error


@contextmanager
def with_example(example: str) -> Iterator[None]:
    """End an error in the block with an example of the right form."""
    try:
        yield
    except InputError as error:
        keys, cause = (error.keys, error.cause) if isinstance(error, Fault) else ((), str(error))
        raise Fault(keys, f"{cause}. For example, {example}") from error


def refuse_unknown(given: Iterable[str], known: Sequence[str]) -> None:
    for key in (str(key) for key in given if key not in known):
        close = ["hypothesis"] if key == "null" else difflib.get_close_matches(key, known, 1)
        advice = f"did you mean {close[0]}?" if close else f"the keys are {', '.join(known)}"
        raise Fault([key], f"unknown key; {advice}")


def _in_plain_words(message: str) -> str:
    """Pydantic's message, in the words of a YAML file."""
    message = re.sub(r"^(Input|Tuple|Dictionary|String) should", "must", message)
    for theirs, ours in {
        "Field required": "is missing",
        "valid tuple": "list",
        "valid list": "list",
        "valid dictionary": "mapping",
        " after validation": "",
    }.items():
        message = message.replace(theirs, ours)
    return message
