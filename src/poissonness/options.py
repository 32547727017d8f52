"""Naming an option in a message, which a command spells as a flag and Python as a keyword."""

import re
import shlex

from poissonness.text import printable

# Control characters mark the place. A user's text has none: `text.printable` spells them out.
_MARKED = re.compile("\x02([^\x03\x1f]*)(?:\x1f([^\x03]*))?\x03")
_SWITCH = {True: "\x04", False: "\x05"}
# The switches that have a flag of their own for False.
_OPPOSITES = {"keep_zeros": "drop_zeros"}


def option(name: str, value: str | bool | None = None) -> str:
    """As in f"give {option('date_order', 'dmy')}". A switch takes True or False."""
    if value is None:
        return f"\x02{name}\x03"
    return f"\x02{name}\x1f{_SWITCH[value] if isinstance(value, bool) else printable(value)}\x03"


def with_flags(message: str) -> str:
    def flag(found: re.Match[str]) -> str:
        name = _OPPOSITES[found[1]] if found[2] == _SWITCH[False] else found[1]
        value = "" if found[2] in (None, *_SWITCH.values()) else f" {shlex.quote(found[2])}"
        return f"--{name.replace('_', '-')}{value}"

    return _MARKED.sub(flag, message)


def with_keywords(message: str) -> str:
    def keyword(found: re.Match[str]) -> str:
        switch = {mark: state for state, mark in _SWITCH.items()}
        return f"{found[1]}=" + ("" if found[2] is None else repr(switch.get(found[2], found[2])))

    return _MARKED.sub(keyword, message)
