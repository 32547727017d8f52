"""Whether what was read can be arrival times at all. It is asked once, before any verdict."""

import numpy as np

from poissonness.common.arrays import Floats
from poissonness.common.errors import InputError
from poissonness.common.options import command, option
from poissonness.common.text import counted, in_words, quoted
from poissonness.logs.reading.log import ArrivalTimes
from poissonness.logs.reading.tables.names import Meaning, says
from poissonness.logs.reading.tables.numbers import delimiter_hint
from poissonness.logs.reading.tables.table import Table

# Thousands of rows on a dozen instants are more likely dates of export, months or codes.
_MANY_ROWS, _FEW_TIMES = 1000, 12
# Counts with a mean up to about 20 take no more values than this, and each of them several times.
_MOST_VALUES, _FEWEST_TO_A_VALUE = 30, 3


def look_like_counts(values: Floats) -> bool:
    """Whether these are small whole numbers, of which a few come again and again."""
    if values.min() < 0 or np.ptp(values) > _MOST_VALUES or (values % 1).any():
        return False
    return len(values) >= _FEWEST_TO_A_VALUE * len(np.unique(values))


def check_plausible(log: ArrivalTimes, table: Table, *, named_by_user: bool) -> None:
    """Stop at times that are probably something else. If the user named them, only warn."""
    times, names = log.times, in_words([quoted(name) for name in log.columns])
    rows = counted(len(times), "row")
    instants = int(np.count_nonzero(times[1:] != times[:-1])) + 1
    if len(times) >= _MANY_ROWS and instants <= _FEW_TIMES:
        doubt = f"the {rows} hold only {counted(instants, 'different time')} in {names}"
    elif not log.has_clock and not _names_a_time(log.columns[0]) and look_like_counts(times):
        doubt = f"the numbers in {names} look like counts, with {instants} values in {rows}"
    else:
        return
    if named_by_user:
        table.notes.add(f"{doubt[0].upper()}{doubt[1:]}. They were taken as times.", caveat=True)
        return
    counts = "" if log.has_clock else f"if they are counts, run {command('counts')}; "
    raise InputError(
        f"{doubt}: {counts}if they really are the arrival times, give "
        f"{option('time', ','.join(log.columns))}{delimiter_hint(table)}"
    )


def _names_a_time(name: str) -> bool:
    return says(name, Meaning.TIME, Meaning.DATE, Meaning.UNIT, Meaning.PERIOD)
