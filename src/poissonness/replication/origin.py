"""Where the tables in a folder came from, for `poissonness audit`."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path

from poissonness.common.errors import InputError
from poissonness.common.files import same_content
from poissonness.common.text import listed
from poissonness.replication.plan import Replication
from poissonness.replication.provenance import git
from poissonness.studies.runner.recipe import FILE, Recipe

_CLAIMS = "results/replication/claims/*"
_ADVICE = "Run `poissonness replicate` to audit what this code computes."


def origins(tables: Path, names: list[str]) -> list[str]:
    """A sentence for each origin that these files in the folder `tables` have."""
    folder = tables.parent
    plans, committed = list(_plans_of_runs(folder)), _committed(folder)
    by_origin = defaultdict(list)
    for name in names:
        output = f"tables/{name}"
        by_origin[_origin(folder, output, plans, output in committed)].append(name)
    return [f"{_subject(some, names)} {origin}" for origin, some in by_origin.items()]


def plan_behind(folder: Path, output: str) -> Replication:
    """That of the run here which made this output, or else that of the default settings."""
    return _maker(folder, output, _plans_of_runs(folder)) or Replication({})


def _maker(folder: Path, output: str, plans: Iterable[Replication]) -> Replication | None:
    return next(
        (p for p in plans if same_content(folder / output, folder / p.source(output))), None
    )


def _plans_of_runs(folder: Path) -> Iterator[Replication]:
    """With today's code and studies, and each configuration that has been run in the folder."""
    configs = []
    for path in [*folder.glob(f"results/*/*/{FILE}"), *folder.glob(f"{_CLAIMS}/{FILE}")]:
        with suppress(InputError):  # the recipe may be damaged, or its bank archive gone
            config = Recipe.read(path).settings.get("config")
            if config and config not in configs:
                configs.append(config)
                yield Replication(config)


def _origin(folder: Path, output: str, plans: list[Replication], is_committed: bool) -> str:
    if plan := _maker(folder, output, plans):
        return (
            f"computed here by this code, with {plan.settings.replications:,} replications "
            f"and the master seed {plan.settings.seed}."
        )
    if is_committed:
        return f"taken from the committed tables, not computed here. {_ADVICE}"
    keyed = [*folder.glob(f"results/*/*/exhibits/*/{output}"), *folder.glob(f"{_CLAIMS}/{output}")]
    if not keyed:
        return f"not computed here, as far as the folder results shows. {_ADVICE}"
    return f"not computed by this code as it is now: {_change(folder / output, keyed)}. {_ADVICE}"


def _change(table: Path, keyed: list[Path]) -> str:
    for source in keyed:
        if same_content(table, source):
            recipes = [Recipe.read(p / FILE) for p in source.parents[:5] if (p / FILE).exists()]
            changes = dict.fromkeys(name for recipe in recipes for name in recipe.changes())
            return f"{listed(list(changes), 3) or 'a study file'} changed"
    return "it differs from the result that was computed"


def _subject(some: list[str], names: list[str]) -> str:
    if len(some) == 1:
        return f"The table {some[0]} was"
    return "These tables were" if some == names else f"{some[0]} and {len(some) - 1} more were"


def _committed(folder: Path) -> set[str]:
    """The files under tables/ that are as git has them in the current commit."""
    tracked = git(folder, "ls-tree", "-r", "--name-only", "HEAD", "tables") or ""
    changed = git(folder, "diff", "--name-only", "HEAD", "--", "tables") or ""
    return set(tracked.splitlines()) - set(changed.splitlines())
