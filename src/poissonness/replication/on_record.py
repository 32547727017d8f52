"""The cells that we do not reproduce, for no known cause.

Each is held against the value that we recorded for it, and not against the print. So the known
difference does not fail the audit, and a change in our own result does.
"""

from dataclasses import replace
from functools import cache

from poissonness.common.files import PROJECT
from poissonness.replication.printed import Printed, key_of, read_csv, stated_replications

RECORD = PROJECT / "resources" / "on_record.csv"


def recorded(printed: Printed) -> Printed | None:
    """Our earlier estimate, in the form of a printed value. An edit to the print voids it."""
    return _record().get(printed)


@cache
def open_tables() -> set[tuple[str, int]]:
    return {(printed.paper, printed.table) for printed in _record()}


@cache
def _record() -> dict[Printed, Printed]:
    record = {}
    for row in read_csv(RECORD):
        where = row["paper"], int(row["table"])
        printed = Printed(*where, key_of(row), row["published"], "", stated_replications(*where))
        record[printed] = replace(printed, value=row["ours"], replications=int(row["replications"]))
    return record
