"""Reading a study's YAML, within limits that keep a strange file from hanging the reader."""

import codecs
import re
from collections.abc import Hashable
from pathlib import Path
from typing import Any, NamedTuple

import yaml

from poissonness.common.encodings import to_utf8
from poissonness.common.errors import InputError

LARGEST_FILE = 1_000_000  # bytes
DEEPEST = 50  # levels of lists and mappings
MOST_VALUES = 200_000  # with each alias written out
_CONTROL = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff]")


class Text(NamedTuple):
    content: str
    guessed_encoding: bool


def read_text(path: Path) -> Text:
    try:
        with path.open("rb") as stream:
            data = stream.read(LARGEST_FILE + 1)
    except OSError as error:
        raise InputError(f"cannot read it: {error.strerror}") from error
    if len(data) > LARGEST_FILE:
        raise InputError(f"it is larger than {LARGEST_FILE:,} bytes")
    if b"\0" not in data:
        try:
            return Text(data.decode("utf-8-sig"), guessed_encoding=False)
        except UnicodeDecodeError:
            pass
    marked = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE, codecs.BOM_UTF32_BE))
    return Text(to_utf8(data, None, lambda note: None).decode(), guessed_encoding=not marked)


def parse_yaml(text: str) -> object:
    try:
        return yaml.load(text, _Loader)
    except InputError:
        raise
    except (yaml.YAMLError, ValueError, OverflowError) as error:  # as for the date 2024-13-01
        mark = getattr(error, "problem_mark", None)
        where = f"line {mark.line + 1}: " if mark else ""
        raise InputError(f"{where}not valid YAML: {getattr(error, 'problem', error)}") from error


def odd_spaces(text: str) -> str:
    """A hint for an error: text from a web page or a word processor often has these."""
    found = re.search("[\u00a0\u2007\u202f\u3000]", text)
    if not found:
        return ""
    line = text.count("\n", 0, found.start()) + 1
    return f" (line {line} has a no-break or wide space, which YAML does not take for a space)"


class _Loader(yaml.SafeLoader):
    """Takes every key as text, refuses one that repeats, and reads 1e4 as a number."""

    def __init__(self, text: str) -> None:
        super().__init__(text)
        self._depth = self._values = 0
        # For each finished node, its number of values and of levels, with aliases written out.
        self._extent: dict[int, tuple[int, int]] = {}

    def compose_node(self, parent: yaml.Node | None, index: int) -> yaml.Node | None:
        event = self.peek_event()  # type: ignore[no-untyped-call]
        line, before = f"line {event.start_mark.line + 1}", self._values
        self._check(line, levels=1)
        self._depth += 1
        node = super().compose_node(parent, index)
        self._depth -= 1
        if not isinstance(event, yaml.AliasEvent):
            below = max((self._extent[id(child)][1] for child in _children(node)), default=0)
            self._extent[id(node)] = (self._values - before + 1, below + 1)
        elif id(node) not in self._extent:
            raise InputError(f"{line}: the alias *{event.anchor} is inside itself")
        values, levels = self._extent[id(node)]
        self._values = before + values
        self._check(line, levels)
        return node

    def _check(self, line: str, levels: int) -> None:
        if self._depth + levels > DEEPEST:
            raise InputError(f"{line}: it is nested more than {DEEPEST} levels deep")
        if self._values > MOST_VALUES:
            cause = f"with its aliases written out it has over {MOST_VALUES:,} values"
            raise InputError(f"{line}: the file is too large: {cause}")

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> dict[Hashable, Any]:
        seen = set()
        for key, _ in node.value:
            if isinstance(key, yaml.ScalarNode) and key.value != "<<":
                if key.value in seen:
                    raise InputError(f"line {key.start_mark.line + 1}: key {key.value!r} repeats")
                seen.add(key.value)
                key.tag = "tag:yaml.org,2002:str"
        return super().construct_mapping(node, deep)

    def construct_number(self, node: yaml.ScalarNode) -> float:
        number: float = self.construct_yaml_float(node)
        return int(number) if number.is_integer() else number

    def construct_text(self, node: yaml.ScalarNode) -> str:
        """A control character is spelt out, so that no name can steer a terminal."""
        return _CONTROL.sub(lambda found: ascii(found[0])[1:-1], self.construct_yaml_str(node))


def _children(node: yaml.Node | None) -> list[yaml.Node]:
    if isinstance(node, yaml.MappingNode):
        return [child for pair in node.value for child in pair]
    return node.value if isinstance(node, yaml.SequenceNode) else []


_Loader.add_implicit_resolver(
    "tag:yaml.org,2002:float", re.compile(r"^\d+(\.\d*)?[eE][-+]?\d+$"), list("0123456789")
)
_Loader.add_constructor("tag:yaml.org,2002:float", _Loader.construct_number)
_Loader.add_constructor("tag:yaml.org,2002:str", _Loader.construct_text)
