"""One job of the workflow: python -m poissonness.studies.runner.job MODULE RECIPE [--NAME VALUE...]

It calls the function `run` of the module. That function's positional parameters are taken from the
recipe's settings, and its keyword-only ones from the options. The outputs are deleted if the code
was not the recipe's from start to end.
"""

import argparse
import inspect
import py_compile
import sys
import traceback
from collections.abc import Callable
from contextlib import redirect_stdout, suppress
from importlib import import_module
from importlib.util import cache_from_source
from pathlib import Path
from typing import Any

from poissonness.common.errors import InputError
from poissonness.common.garbage import collect_seldom
from poissonness.common.progress import note
from poissonness.studies.runner.recipe import Recipe


def main(module: str, recipe_file: str, *options: str) -> int:
    outputs = [Path(name) for name in options[options.index("--output") + 1 :]]
    try:
        recipe = Recipe.read(Path(recipe_file))
        before = _checked(recipe)
        _refresh_bytecode(recipe)
        with redirect_stdout(sys.stderr):  # what a user's code prints belongs in the log
            run = import_module(module).run
            run(**_arguments(run, recipe, options))
        for name, stamp in _checked(recipe).items():
            if stamp != before[name]:  # an edit that was undone
                raise _changed(name)
    except (Exception, SystemExit) as error:
        for path in outputs:
            path.unlink(missing_ok=True)
        cause = error if isinstance(error, InputError) else f"{type(error).__name__}: {error}"
        note(f"Error in {module.rpartition('.')[2]}: {cause}")
        traceback.print_exc()
        return 1
    return 0


def _arguments(
    run: Callable[..., None], recipe: Recipe, options: tuple[str, ...]
) -> dict[str, Any]:
    from pydantic import TypeAdapter

    parser, settings = argparse.ArgumentParser(fromfile_prefix_chars="@"), {}
    for name, parameter in inspect.signature(run).parameters.items():
        kind = parameter.annotation
        if parameter.kind != parameter.KEYWORD_ONLY:
            settings[name] = TypeAdapter(kind).validate_python(recipe.settings[name])
        elif kind == list[Path]:
            parser.add_argument(f"--{name}", type=Path, nargs="*", required=True)
        else:
            parser.add_argument(f"--{name}", type=kind, required=True)
    return settings | vars(parser.parse_args(options))


def _checked(recipe: Recipe) -> dict[str, int]:
    """Returns when each file last changed, by the one time stamp that no program can set back."""
    if changes := recipe.changes():
        raise _changed(changes[0])
    return {name: path.stat().st_ctime_ns for name, path in recipe.paths.items() if path.exists()}


def _changed(name: str) -> InputError:
    return InputError(f"{name} changed after this run was planned: run again")


def _refresh_bytecode(recipe: Recipe) -> None:
    """Have Python check bytecode by its source's hash (PEP 552), as time stamps miss edits."""
    mode = py_compile.PycInvalidationMode.CHECKED_HASH
    for source in (str(path) for path in recipe.paths.values() if path.suffix == ".py"):
        with suppress(OSError, py_compile.PyCompileError):  # no bytecode, or a read-only install
            flags = Path(cache_from_source(source)).read_bytes()[4:8]
            if not any(flags):
                py_compile.compile(source, doraise=True, invalidation_mode=mode)


if __name__ == "__main__":
    collect_seldom()
    sys.exit(main(*sys.argv[1:]))
