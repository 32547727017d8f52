"""Where the tables in a folder came from, for `poissonness audit`."""

import json
from collections import defaultdict
from functools import cache
from pathlib import Path

from poissonness.common.errors import InputError
from poissonness.replication.plan import Replication
from poissonness.replication.provenance import git
from poissonness.studies.runner.ledger import Ledger, Receipt, receipt_in


def origins(tables: Path, names: list[str]) -> list[str]:
    """A sentence for each origin that these files in the folder `tables` have."""
    folder = tables.parent
    committed = _committed(folder)

    @cache
    def planned_with(config: str) -> tuple[Replication, Ledger]:
        plan = Replication(json.loads(config))
        return plan, Ledger(folder, plan.jobs)

    def objection_to(name: str, receipt: Receipt) -> str:
        """By today's code and studies, with the configuration of the run that made the file."""
        try:
            plan, ledger = planned_with(json.dumps(receipt.job.config))
        except InputError as error:  # its bank archive may be gone
            return str(error)
        is_claims = name == "claims.csv"
        job = plan.claims() if is_claims else plan.tabulate(*name.removesuffix(".csv").split("/"))
        return ledger.objection(job)

    by_origin = defaultdict(list)
    for name in names:
        stem = name.removesuffix(".csv")
        receipt = receipt_in(folder, stem if stem == "claims" else f"tabulate/{stem}")
        objection = objection_to(name, receipt) if receipt else ""
        by_origin[_origin(receipt, objection, f"tables/{name}" in committed)].append(name)
    return [f"{_subject(some, names)} {origin}" for origin, some in by_origin.items()]


def _origin(receipt: Receipt | None, objection: str, is_committed: bool) -> str:
    advice = "Run `poissonness replicate` to audit what this code computes."
    if receipt and not objection:
        if receipt.rests_on_touch:
            return "only touched with --touch, or made from touched results, and so not computed."
        replications, seed = receipt.job.config["replications"], receipt.job.config["seed"]
        return (
            f"computed here by this code, with {replications:,} replications "
            f"and the master seed {seed}."
        )
    if is_committed:
        return f"taken from the committed tables, not computed here. {advice}"
    if receipt:
        return f"not computed by this code as it is now: {objection}. {advice}"
    return (
        "not computed here, as far as the receipts show. The committed tables have none, and those "
        f"of an earlier version do not count. {advice}"
    )


def _subject(some: list[str], names: list[str]) -> str:
    if len(some) == 1:
        return f"The table {some[0]} was"
    return "These tables were" if some == names else f"{some[0]} and {len(some) - 1} more were"


def _committed(folder: Path) -> set[str]:
    """The files under tables/ that are as git has them in the current commit."""
    tracked = git(folder, "ls-tree", "-r", "--name-only", "HEAD", "tables") or ""
    changed = git(folder, "diff", "--name-only", "HEAD", "--", "tables") or ""
    return set(tracked.splitlines()) - set(changed.splitlines())
