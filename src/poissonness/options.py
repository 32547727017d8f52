"""Naming an option in a message, which a command spells as a flag and Python as a keyword."""

import re
import shlex

# Control characters mark the place. A user's text has none: `text.printable` spells them out.
_MARKED = re.compile("\x02([^\x03\x1f]*)(?:\x1f([^\x03]*))?\x03")


def option(name: str, value: str | bool | None = None) -> str:
    """As in f"give {option('date_order', 'dmy')}". True stands for a switch that is turned on."""
    if value is None:
        return f"\x02{name}\x03"
    return f"\x02{name}\x1f{'' if value is True else value}\x03"


def with_flags(message: str) -> str:
    def flag(found: re.Match[str]) -> str:
        value = f" {shlex.quote(found[2])}" if found[2] else ""
        return f"--{found[1].replace('_', '-')}{value}"

    return _MARKED.sub(flag, message)


def with_keywords(message: str) -> str:
    def keyword(found: re.Match[str]) -> str:
        return f"{found[1]}=" + ("" if found[2] is None else repr(found[2] or True))

    return _MARKED.sub(keyword, message)
