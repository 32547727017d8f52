"""Reading YAML and checking it against a schema, with the faulty key named."""

import difflib
import math
import re
from collections.abc import Iterator, Sequence
from functools import cache
from pathlib import Path
from typing import Any

import jsonschema
import yaml

from poissonness.errors import InputError
from poissonness.files import PROJECT

_LARGEST_FILE = 1_000_000


class _Loader(yaml.SafeLoader):
    """Takes every key as text, refuses one that repeats, and reads 1e4 as a number."""

    def construct_mapping(self, node: yaml.MappingNode, deep: bool = False) -> Any:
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


_Loader.add_implicit_resolver(
    "tag:yaml.org,2002:float", re.compile(r"^\d+(\.\d*)?[eE][-+]?\d+$"), list("0123456789")
)
_Loader.add_constructor("tag:yaml.org,2002:float", _Loader.construct_number)


def read_yaml(path: Path) -> Any:
    try:
        if path.stat().st_size > _LARGEST_FILE:
            raise InputError(f"it is larger than {_LARGEST_FILE:,} bytes")
        content = path.read_bytes()
        if not content.startswith((b"\xff\xfe", b"\xfe\xff")):  # PyYAML reads UTF-16 itself
            try:
                return yaml.load(content.decode("utf-8-sig"), _Loader)
            except UnicodeDecodeError:
                return yaml.load(content.decode("cp1252", "replace"), _Loader)
        return yaml.load(content, _Loader)
    except OSError as error:
        raise InputError(f"cannot read it: {error.strerror}") from error
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        where = f"line {mark.line + 1}: " if mark else ""
        raise InputError(f"{where}not valid YAML: {getattr(error, 'problem', error)}") from error


@cache
def _schemas(name: str) -> Any:
    text = (PROJECT / "workflow" / "schemas" / f"{name}.schema.yaml").read_text(encoding="utf-8")
    return yaml.load(text, getattr(yaml, "CSafeLoader", yaml.SafeLoader))


def schema_part(name: str, part: str) -> Any:
    return _schemas(name)["$defs"][part]


def check(document: Any, schema: str, part: str | None = None, at: Sequence[str] = ()) -> None:
    """Raise for the first fault against the schema, or against one of its definitions."""
    whole = _schemas(schema)
    rules = {"$defs": whole["$defs"], **whole["$defs"][part]} if part else whole
    for path in _not_finite(document, list(at)):
        raise fault(path, "must be a finite number")
    errors = list(jsonschema.Draft202012Validator(rules).iter_errors(document))
    # A misspelt key also makes a required one missing: name the misspelling.
    errors.sort(key=lambda error: error.validator != "additionalProperties")
    for error in errors:
        where = [*at, *map(str, error.absolute_path)]
        if error.validator != "additionalProperties":
            raise fault(where, error.message)
        known = list(error.schema["properties"])
        key = next(key for key in error.instance if key not in known)
        close = ["hypothesis"] if key == "null" else difflib.get_close_matches(key, known, 1)
        advice = f"did you mean {close[0]}?" if close else f"the keys are {', '.join(known)}"
        raise fault([*where, key], f"unknown key; {advice}")


def fault(path: Sequence[str], message: str) -> InputError:
    return InputError(f"{'.'.join(path)}: {message}" if path else message)


def _not_finite(value: Any, path: list[str]) -> Iterator[list[str]]:
    if isinstance(value, dict | list):
        for key, item in value.items() if isinstance(value, dict) else enumerate(value):
            yield from _not_finite(item, [*path, str(key)])
    elif isinstance(value, float) and not math.isfinite(value):
        yield path
