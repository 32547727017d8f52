"""The daily counts of Brown and Zhao's Figures 1 and 2, from the bank's raw monthly files.

A call counts if it left the voice-response unit from 16:30 up to 16:45 on Sunday to Thursday, and
then reached an agent or waited for one.
"""

import calendar
import csv
import datetime
import json
from collections import Counter
from collections.abc import Container, Iterator
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import NamedTuple

from poissonness.common.errors import InputError
from poissonness.common.files import PROJECT, damaged, write_text
from poissonness.common.progress import note
from poissonness.studies.exhibits.tidy import write_csv


class Selection(NamedTuple):
    call_type: str
    months: range
    shipped: str  # the file of counts that comes with the project


@dataclass(frozen=True)
class BankSample:
    counts: list[int]
    source: str
    missing_months: list[str]


SAMPLES = {
    "internet": Selection("IN", range(8, 13), "internet_counts_sep_oct.csv"),
    "standard": Selection("PS", range(11, 13), "standard_counts.csv"),
}
# Leaving these out gives the paper's 107 days. That is an inference: the paper does not list them.
_HOLIDAYS = {datetime.date(1999, 9, day) for day in (12, 19, 20)}
_QUARTER_HOUR = (datetime.time(16, 30), datetime.time(16, 45))
_COLUMNS = ("type", "date", "vru_exit", "q_time", "outcome")


def source_files(archive: str | None) -> list[Path]:
    """The shipped counts, then those months from August on that the archive has."""
    shipped = [PROJECT / "resources" / "bank" / selection.shipped for selection in SAMPLES.values()]
    if archive is None:
        return shipped
    if not Path(archive).is_dir():
        raise InputError(f"config: bank_archive: {archive} is not a folder")
    found = {month: path for path in sorted(Path(archive).iterdir()) if (month := _month_of(path))}
    if not found:
        raise InputError(
            f"config: bank_archive: {archive} has none of August, September, October, November and "
            "December, named like August1999.txt or august.txt"
        )
    return shipped + [found[month] for month in sorted(found)]


def run(archive: str | None, *, output: list[Path]) -> None:
    """`archive` is the folder of raw monthly files. The outputs: samples.json, and each CSV."""
    raw, (samples, *counts) = source_files(archive), output
    by_month = {month: daily_counts(path) for path in raw if (month := _month_of(path))}
    described = {}
    for (name, selection), shipped, file in zip(SAMPLES.items(), raw, counts, strict=False):
        present = [month for month in selection.months if month in by_month]
        days = {
            day: calls[selection.call_type] for m in present for day, calls in by_month[m].items()
        }
        if not present:
            rows = csv.DictReader(shipped.read_text().splitlines())
            days = {datetime.date.fromisoformat(row["date"]): int(row["count"]) for row in rows}
        source = "the raw monthly files" if present else "the shipped counts"
        missing = _months_besides({day.month for day in days}, selection)
        described[name] = asdict(BankSample([days[day] for day in sorted(days)], source, missing))
        write_csv(file, ("date", "count"), sorted(days.items()))
        if by_month and (absent := _months_besides(present, selection)):
            note(f"bank_archive lacks {', '.join(absent)}; the {name} sample is from {source}")
    write_text(samples, json.dumps({"version": 1, **described}))


def read_samples(path: Path) -> dict[str, BankSample]:
    try:
        stored = json.loads(path.read_bytes())
        return {name: BankSample(**stored[name]) for name in SAMPLES}
    except (ValueError, KeyError, TypeError) as error:
        raise damaged(path) from error


def _months_besides(months: Container[int], selection: Selection) -> list[str]:
    return [calendar.month_name[month] for month in selection.months if month not in months]


def daily_counts(path: Path) -> dict[datetime.date, Counter[str]]:
    """Calls by type, for each regular weekday on which the file has any record."""
    days: dict[datetime.date, Counter[str]] = {}
    for kind, day, left_unit, queued, outcome in _calls(path):
        if day.weekday() in (calendar.FRIDAY, calendar.SATURDAY) or day in _HOLIDAYS:
            continue
        sought_agent = outcome == "AGENT" or (outcome == "HANG" and queued > 0)
        in_time = _QUARTER_HOUR[0] <= left_unit < _QUARTER_HOUR[1]
        days.setdefault(day, Counter())[kind] += sought_agent and in_time
    if not days:
        raise InputError(f"{path} has no calls on a regular weekday")
    return days


def _month_of(path: Path) -> int | None:
    name = path.name.lower().replace("1999", "")
    return next((m for m in range(8, 13) if name == f"{calendar.month_name[m].lower()}.txt"), None)


def _calls(path: Path) -> Iterator[tuple[str, datetime.date, datetime.time, int, str]]:
    raw = path.read_bytes()
    text = raw.decode("utf-16" if raw[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig", "replace")
    lines = [(i, line) for i, line in enumerate(text.splitlines(), 1) if line.strip("\x1a \t")]
    header = [name.strip('"').lower() for name in lines[0][1].split()] if lines else []
    if missing := [column for column in _COLUMNS if column not in header]:
        raise InputError(f"{path} has no column {missing[0]} in its first line")
    places, month = [header.index(column) for column in _COLUMNS], _month_of(path)
    for number, line in lines[1:]:
        try:
            # Some rows of the archive have spaces for tabs.
            fields = line.split("\t") if line.count("\t") == len(header) - 1 else line.split()
            if len(fields) == len(header) + 1 and fields[0].strip('"').isdigit():
                fields = fields[1:]  # a copy written by R has a row number in front
            kind, date, time, queued, outcome = (fields[i].strip('" ').upper() for i in places)
            day = datetime.date.fromisoformat(f"19{date}")
            if (day.year, day.month) != (1999, month):
                raise ValueError(f"{day} is not in the file's month")
            yield kind, day, datetime.time.fromisoformat(time.zfill(8)), int(queued), outcome
        except (IndexError, ValueError) as error:
            raise InputError(f"{path}, line {number}: cannot read this call: {error}") from error
