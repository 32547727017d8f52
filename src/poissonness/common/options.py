"""Naming an option or a command in a message: as a flag in a terminal, and a keyword in Python."""

import re
import shlex
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from poissonness.common.text import printable

Spelling = Callable[[str], str]

# Control characters mark the place. A user's text has none: `text.printable` spells them out.
_OPTION = re.compile("\x02([^\x03\x1f]*)(?:\x1f([^\x03]*))?\x03")
_COMMAND = re.compile("\x06([a-z]+)\x03")
_SWITCH = {True: "\x04", False: "\x05"}
_NUMBER = "\x07"  # which Python takes without quotes
# The switches that have a flag of their own for False.
_OPPOSITES = {"keep_zeros": "drop_zeros"}
_FUNCTIONS = {
    "arrivals": "check_arrivals",
    "counts": "check_counts",
    "fit": "check_fit",
    "staff": "plan_staff",
    "simulate": "fit_arrivals",
}


def option(name: str, value: str | bool | float | None = None) -> str:
    """As in f"give {option('date_order', 'dmy')}". A switch takes True or False."""
    if value is None:
        return f"\x02{name}\x03"
    if not isinstance(value, str | bool):
        return f"\x02{name}\x1f{_NUMBER}{value:.3g}\x03"
    return f"\x02{name}\x1f{_SWITCH[value] if isinstance(value, bool) else printable(value)}\x03"


def command(name: str) -> str:
    """As in f"run {command('counts')}"."""
    return f"\x06{name}\x03"


def with_flags(message: str) -> str:
    def flag(found: re.Match[str]) -> str:
        name = _OPPOSITES[found[1]] if found[2] == _SWITCH[False] else found[1]
        is_switch = found[2] in (None, *_SWITCH.values())
        value = "" if is_switch else f" {shlex.quote(found[2].removeprefix(_NUMBER))}"
        return f"--{name.replace('_', '-')}{value}"

    return _COMMAND.sub(r"`poissonness \1`", _OPTION.sub(flag, message))


def with_keywords(message: str) -> str:
    def keyword(found: re.Match[str]) -> str:
        switch = {mark: state for state, mark in _SWITCH.items()}
        if found[2] and found[2].startswith(_NUMBER):
            return f"{found[1]}={found[2].removeprefix(_NUMBER)}"
        return f"{found[1]}=" + ("" if found[2] is None else repr(switch.get(found[2], found[2])))

    return _COMMAND.sub(lambda found: f"`{_FUNCTIONS[found[1]]}`", _OPTION.sub(keyword, message))


_spelling: ContextVar[Spelling] = ContextVar("spelling", default=with_keywords)


def spelling() -> Spelling:
    """The one that suits whoever is calling now."""
    return _spelling.get()


@contextmanager
def called_by_a_command() -> Iterator[None]:
    token = _spelling.set(with_flags)
    try:
        yield
    finally:
        _spelling.reset(token)
