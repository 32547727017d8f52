"""One log, written in random combinations of forms, among columns that could mislead."""

import gzip

import numpy as np
import pandas as pd
import pytest
from babel.dates import format_date

from poissonness.common.errors import InputError
from poissonness.logs.reading.load import read_table
from poissonness.logs.reading.shapes.arrivals import ArrivalOptions, read_arrivals
from poissonness.logs.reading.source import Source

DATES = ["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%d-%b-%Y", "de", "fr", "es", "pl"]
CLOCKS = ["%H:%M:%S", "%I:%M:%S %p", "%H.%M.%S", "%I.%M.%S.000000 %p"]
NAMES = ["arrival", "Call Time", "created_at", "Ankunft", "timestamp"]
LAYOUTS = ["one column", "two columns", "date once a day", "unix", "three rows to a case"]
CONTAINERS = [",", ";", "\t", "|", "gzip", "utf-16", "json", "json lines", "comments", "title"]
DISTRACTIONS = {
    "id": lambda t, rng: np.arange(1000, 1000 + len(t)),
    "duration": lambda t, rng: rng.integers(20, 900, len(t)),
    "talk time": lambda t, rng: [
        f"0:{s // 60:02}:{s % 60:02}" for s in rng.integers(20, 900, len(t))
    ],
    "wait": lambda t, rng: [f"{s // 60}m {s % 60}s" for s in rng.integers(200, size=len(t))],
    "account": lambda t, rng: rng.integers(4711, 4790, len(t)),
    "phone": lambda t, rng: rng.integers(2_000_000_000, 4_000_000_000, len(t)),
    "balance": lambda t, rng: rng.uniform(30_000, 60_000, len(t)).round(2),
    "odometer": lambda t, rng: np.cumsum(rng.integers(1, 30, len(t))),
    "queue": lambda t, rng: rng.choice(["sales", "März", "May"], len(t)),
    "weekday": lambda t, rng: t.dt.day_name(),
    "birth date": lambda t, rng: (
        (t - pd.to_timedelta(rng.integers(7000, 30_000, len(t)), "D")).dt.date
    ),
    "closed": lambda t, rng: t + pd.to_timedelta(rng.integers(60, 3000, len(t)), "s"),
}
# The labels of a real export. A call that is lost has no agent, and any label may be left blank.
LABELS = [
    "agent",
    "agent id",
    "status",
    "skill queue",
    "customer",
    "customer_id",
    "call_id",
    "uuid",
]
# Each of these may be refused, but must not be misread.
DOUBTS = [
    "",
    "",
    "",
    "an unreadable month",
    "a bad cell",
    "a 12-hour clock",
    "a column with no telling name",
]


def written_dates(times, form):
    if "%" in form:
        return times.dt.strftime(form)
    return times.dt.date.map({day: format_date(day, "long", form) for day in {*times.dt.date}})


def labels_of(rows, rng):
    lost = rng.random(rows) < rng.choice([0, 0.1, 0.4])
    agents = pd.Series(rng.integers(1, rng.choice([4, 12, 40]), rows), dtype="Int64").mask(lost)
    customers = pd.Series(rng.integers(rng.choice([30, 200, 5000]), size=rows), dtype="Int64")
    values = [
        agents.map("A{}".format, na_action="ignore"),
        agents,
        np.where(lost, "Abandoned", rng.choice(["Answered", "Transferred"], rows, p=[0.9, 0.1])),
        [f"Menu{number}" for number in rng.integers(12, size=rows)],
        customers.map("Customer {}".format),
        customers,
        pd.Series(7000 + np.arange(rows), dtype="Int64"),
        [rng.bytes(8).hex() for _ in range(rows)],
    ]
    return {
        name: pd.Series(own).astype("string").mask(rng.random(rows) < rng.choice([0, 0.05, 0.6]))
        for name, own in zip(LABELS, values, strict=True)
        if rng.random() < 0.6
    }


def table_of(times, layout, date, clock, name, distractions, doubt, rng):
    dates = written_dates(times, "%d Floréal %Y" if doubt == "an unreadable month" else date)
    clocks = times.dt.strftime("%I:%M:%S" if doubt == "a 12-hour clock" else clock)
    if doubt == "a bad cell":
        clocks[7] = "about ten"
    name = "x" if doubt == "a column with no telling name" else name
    own = {name: dates + " " + clocks}
    if layout == "unix":
        own = {name: times.astype("datetime64[s]").astype(int)}
    elif layout in ("two columns", "date once a day"):
        own = {"date": dates.mask(dates.duplicated() & (layout != "two columns")), name: clocks}
    columns = own | {other: DISTRACTIONS[other](times, rng) for other in distractions}
    columns |= {name: own.fillna("") for name, own in labels_of(len(times), rng).items()}
    frame = pd.DataFrame({key: columns[key] for key in rng.permutation(list(columns))})
    if layout == "three rows to a case":
        frame = frame.assign(case=frame.index).loc[np.repeat(frame.index, 3)]
        frame["activity"] = np.resize(["open", "assign", "close"], len(frame))
    return frame


def saved(frame, container):
    if container.startswith("json"):
        return frame.astype(str).to_json(orient="records", lines=container != "json").encode()
    text = frame.to_csv(index=False, sep=container if len(container) == 1 else ",")
    above = {"comments": "# calls\n# date: April\n", "title": "Calls in April\n\n"}.get(
        container, ""
    )
    data = (above + text).encode("utf-16" if container == "utf-16" else "utf-8")
    return gzip.compress(data) if container == "gzip" else data


@pytest.mark.slow
@pytest.mark.parametrize("seed", range(150))
def test_any_combination_gives_the_clean_times_or_a_refusal(seed, office, tmp_path):
    rng = np.random.default_rng(seed)
    forms = [str(rng.choice(among)) for among in (LAYOUTS, DATES, CLOCKS, NAMES)]
    distractions = rng.choice(list(DISTRACTIONS), rng.integers(7), replace=False).tolist()
    doubt, container = str(rng.choice(DOUBTS)), str(rng.choice(CONTAINERS))
    print(forms, distractions, repr(doubt), repr(container))  # pytest shows it after a failure
    frame = table_of(office, *forms, distractions, doubt, rng)
    path = tmp_path / "combination"
    path.write_bytes(saved(frame, container))
    try:
        log = read_arrivals(read_table(Source(path)), ArrivalOptions())
    except InputError:
        if not doubt:
            raise
    else:
        assert (log.first_day, log.resolution) == (np.datetime64("2024-04-15"), 1)
        assert list(log.times) == list((office - pd.Timestamp("2024-04-15")).dt.total_seconds())
