"""`staff --roster`."""

import datetime
import heapq
import json

import numpy as np
import pandas as pd
import pytest
from centres import DAY, HOUR

from poissonness import plan_staff, read_log
from poissonness.logs.library.selection import selection_of
from poissonness.logs.model.calendar import find_calendar
from poissonness.logs.reading.load import read_table
from poissonness.logs.reading.notes import Notes
from poissonness.logs.reading.shapes.roster import read_roster
from poissonness.logs.reading.source import Source
from poissonness.logs.staffing.days import days_to_plan
from poissonness.logs.staffing.roster import lay_out
from poissonness.logs.staffing.service import Service
from poissonness.logs.staffing.terms import Terms

START = np.datetime64("2024-04-01", "s")
WORKING_DAYS = [day for day in range(28) if day % 7 < 5]


@pytest.fixture(scope="module")
def seconds():
    """Four weeks of 100 calls an hour, from 9 to 13 on Monday to Friday."""
    rng = np.random.default_rng(1)
    days = np.repeat(WORKING_DAYS, rng.poisson(400, 20))
    return np.sort(days * DAY + rng.uniform(9, 13, len(days)) * HOUR).astype(int)


@pytest.fixture(scope="module")
def log(seconds):
    return read_log(START + seconds)


def hourly(*agents):
    return pd.DataFrame({"start": [f"{9 + at}:00" for at in range(len(agents))], "agents": agents})


@pytest.mark.parametrize(
    "keywords",
    [{}, {"shrinkage": "30%"}, {"volume": 1.2, "slot": "1h"}, {"hours": "11:00-10:00"}],
    ids=str,
)
def test_a_plan_comes_back_as_it_is(keywords, log, tmp_path):
    first = plan_staff(log, service="5min", output=tmp_path / "plan.csv", **keywords)
    back = plan_staff(log, service="5min", roster=tmp_path / "plan.csv", **keywords)
    assert (back.plan, back.slots, first.roster) == (first.plan, first.slots, None)
    assert back.roster.agent_hours == pytest.approx(first.plan.agent_hours)
    assert back.roster.service_level == pytest.approx(first.plan.service_level, abs=0.03)
    assert {*back.tables["roster_slots"].state} == {"right"}
    assert back.to_dict()["roster"].keys() == back.to_dict()["plan"].keys()
    assert any("flatter" in caveat for caveat in back.caveats) == ("volume" not in keywords)


def by_events(seconds, agents_at, rng):
    """The share answered in 20 s, by a queue that tries again at each quarter of an hour."""
    busy, now, in_time = [], 0.0, 0
    for arrival in seconds + rng.random(len(seconds)):
        now = max(now, arrival)
        while True:
            while busy and busy[0] <= now:
                heapq.heappop(busy)
            if len(busy) < agents_at(now):
                break
            now = min([*busy[:1], (now // 900 + 1) * 900])
        heapq.heappush(busy, now + rng.exponential(300))
        in_time += now - arrival <= 20
    return in_time / len(seconds)


@pytest.mark.parametrize("hole", [False, True])
def test_an_independent_queue_agrees(hole, log, seconds):
    """Twenty runs of it have a standard error of about 0.3 points."""
    rng = np.random.default_rng(2)
    agents = rng.integers(9, 14, 16) * ~(hole & (np.arange(16) == 6))
    starts = [f"{9 + at // 4}:{at % 4 * 15:02}" for at in range(16)]
    result = plan_staff(
        log, service="5min", roster=pd.DataFrame({"start": starts, "agents": agents})
    )

    def agents_at(now):
        return agents[min(int((now % DAY - 9 * HOUR) // 900), 15)]

    level = np.mean([by_events(seconds, agents_at, rng) for _ in range(20)])
    assert result.roster.service_level == pytest.approx(level, abs=0.02)


def test_short_and_spare_slots_are_named_in_a_short_answer(log):
    result = plan_staff(log, service="5min", roster=hourly(20, 12, 12, 7))
    text = " ".join(str(result).split())
    assert text.startswith("The roster misses your target")
    assert "short on Mon-Fri 12:00-13:00" in text and "to spare on Mon-Fri 09:00-" in text
    assert result.roster.agent_hours == 51 and len(str(result).splitlines()) <= 15


@pytest.mark.parametrize(
    ("roster", "when"),
    [
        (hourly(12, 12, 12), "Mon-Fri 12:00-13:00"),
        (hourly(0, 12, 12, 12), "Mon-Fri 09:00-10:00"),
        (hourly(12, 12, 12, 12).assign(days="mon-thu"), "Fri 09:00-13:00"),
    ],
)
def test_calls_with_no_agent_are_said_to_have_none(roster, when, log):
    result = plan_staff(log, service="5min", roster=roster)
    assert f"of the calls with no agent, on {when}" in result.diagnosis[1]
    assert result.roster.service_level < 0.8 and json.dumps(result.to_dict(), allow_nan=False)


def test_a_roster_by_date_is_held_against_each_date(log):
    dates = START.astype("M8[D]") + WORKING_DAYS
    roster = pd.DataFrame({"date": dates, "start": "09:00", "end": "13:00", "agents": 12})
    roster.loc[7, "agents"] = 6
    assert (
        "short on Wed 2024-04-10 09:00-13:00"
        in plan_staff(log, service="5min", roster=roster).diagnosis[1]
    )
    with pytest.raises(ValueError, match="do not take in all the days"):
        plan_staff(log, service="5min", roster=roster[:10])


def test_a_plan_for_a_dated_forecast_comes_back(log):
    forecast = pd.DataFrame({"date": ["2024-05-06", "2024-05-07"], "calls": [300, 600]})
    first = plan_staff(log, service="5min", forecast=forecast)
    back = plan_staff(log, service="5min", forecast=forecast, roster=first.summary)
    assert back.roster.service_level == pytest.approx(first.plan.service_level, abs=0.03)
    assert {*back.tables["roster_slots"].date} == {*forecast.date}


@pytest.fixture(scope="module")
def laid_out(log):
    days = days_to_plan(find_calendar(log._arrivals, selection_of(log, None, None, None)), HOUR)

    def on_the_first_day(data, shrinkage=0.0):
        terms = Terms(Service(300), (), 20, shrinkage=shrinkage)
        found = lay_out(read_roster(read_table(Source(data)), None), days, terms, Notes())
        return found.agents[0, np.searchsorted(found.days.edges, HOUR * np.arange(8, 14))].tolist()

    return on_the_first_day


@pytest.mark.parametrize(
    "text",
    [
        "start,agents\n09:00,5\n10:00,8\n11:00,8\n12:00,6",
        "start,agents\n09:00,5\n10:00,8\n12:00,6",
        "start,agents\n12:00,6\n13:00,0\n00:00,0\n10:00,8\n09:00,5",
        "Interval;Calls;Staff\n09:00-10:00;90;5\n10:00-12:00;200;8\n12:00-13:00;80;6",
        "From,To,Headcount\n9:00 AM,1:00 PM,5\n10:00 AM,12:00 PM,3\n12:00 PM,1:00 PM,1",
        "start,end,agents\n09:00,09:59,5\n10:00,11:59,8\n12:00,12:59,6",
        "hour,fte\n9,5\n10,8\n11,8\n12,6",
        "Time,Mon,Tue,Sat\n09:00,5,1,2\n10:00,8,1,2\n11:00,8,1,\n12:00,6,1,",
        "Day,09:00,10:00,11:00,12:00\nMonday,5,8,8,6\nTuesday,1,1,1,1",
        "days,start,agents\nMon to Fri,09:00,5\n,10:00,8\n,12:00,6\nweekend,10:00,2",
        "Wochentag;Uhrzeit;Agents\nMontag;09:00;5\nMontag;10:00;8\nMontag;12:00;6\nDienstag;9:00;1",
        "Día,Inicio,Fin,Agentes\nlunes a viernes,9:00,13:00,5\nlunes,10:00,12:00,3\n"
        "lunes,12:00,13:00,1\nmartes,9:00,13:00,7",
        "start,Required agents,Scheduled agents\n09:00,1,5\n10:00,1,8\n12:00,1,6",
        "Time,Mon,Sun\n09:00,5,closed\n10:00,8,closed\n11:00,8,-\n12:00,6,closed",
        "start,agents\n2024-06-03 09:00,5\n2024-06-03 10:00,8\n2024-06-03 12:00,6",
        "start,agents\n1899-12-30 09:00,5\n1899-12-30 10:00,8\n1899-12-30 12:00,6",
    ],
)
def test_the_ways_of_writing_one_roster(text, laid_out, save):
    assert laid_out(save(text)) == [0, 5, 8, 8, 6, 0]


def test_a_workbook_a_night_shift_and_shrinkage(laid_out, tmp_path):
    starts, ends = [datetime.time(22), datetime.time(9)], [datetime.time(9), datetime.time(0)]
    frame = pd.DataFrame({"Day": ["Sun", "Mon"], "Start": starts, "End": ends, "Agents": [1, 10]})
    frame.to_excel(tmp_path / "roster.xlsx", index=False)
    assert laid_out(tmp_path / "roster.xlsx") == laid_out(frame) == [1, 10, 10, 10, 10, 10]
    assert laid_out(frame, shrinkage=0.31) == [1, 7, 7, 7, 7, 7]


def test_a_sheet_for_each_day_and_a_sheet_by_name(laid_out, log, tmp_path):
    with pd.ExcelWriter(tmp_path / "days.xlsx") as book:
        for day, agents in {"Mon": 6, "Tue": 2, "Wed": 3}.items():
            hourly(*[agents] * 4).to_excel(book, sheet_name=day, index=False)
    assert laid_out(tmp_path / "days.xlsx") == [0, 6, 6, 6, 6, 0]
    with pd.ExcelWriter(tmp_path / "cover.xlsx") as book:
        pd.DataFrame({"Notes": list("abcdefgh")}).to_excel(book, index=False)
        hourly(9, 9, 9, 9).to_excel(book, sheet_name="Roster", index=False)
    result = plan_staff(log, service="5min", roster=tmp_path / "cover.xlsx", sheet="Roster")
    assert result.roster.agent_hours == 36


def test_slots_that_run_past_midnight_belong_to_the_next_day(laid_out):
    hours = [*range(11, 24), *range(11)]
    grid = pd.DataFrame({"Time": [f"{hour}:00" for hour in hours], "Sun": 2, "Mon": 7})
    assert laid_out(grid) == [2, 2, 2, 7, 7, 7]


@pytest.mark.parametrize("seed", range(10))
def test_any_shifts_add_up(seed, laid_out):
    rng = np.random.default_rng(seed)
    days, starts = rng.choice([0, 1, 6], 12), rng.integers(24, size=12)
    lengths, agents = rng.integers(1, 24, 12), 2 ** np.arange(12)
    frame = pd.DataFrame({"day": np.array(["mon", "tue", *"....", "sun"])[days], "agents": agents})
    frame["start"], frame["end"] = (
        [f"{h % 24}:00" for h in at] for at in (starts, starts + lengths)
    )
    on_duty = (np.arange(8, 14)[:, None] - 24 * days - starts) % 168 < lengths
    assert laid_out(frame) == list(on_duty @ agents)


@pytest.mark.parametrize(
    ("text", "caveat"),
    [
        ("start,end,agents\n9:00,1:00,12", "12-hour clock"),
        ("start,end,lunch,agents\n9:00,13:00,12:00,12", "no account of 'lunch'"),
        ("Time,Mon,Tue,Weds\n9:00,9,9,9\n10:00,9,9,9\n11:00,9,9,9", "no account of 'Weds'"),
        ("Time,Mon,Tue,Wed\n9:00,9,,\n10:00,9,9,9\n11:00,9,9,9", "2 blank cells"),
        ("start,agents\n9:00,12\n11:00,10", "until closing time"),
    ],
)
def test_a_doubtful_roster_gets_a_caution(text, caveat, log, save):
    assert caveat in " ".join(plan_staff(log, service="5min", roster=save(text)).caveats)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("start,arrivals_per_hour\n09:00,5\n10:00,8", "name the column with the number of agents"),
        ("name,start,end\nA,09:00,13:00\nB,10:00,13:00", "each row is one person's shift"),
        ("agent,start,end\n101,09:00,13:00\n102,10:00,13:00", "each row is one person's shift"),
        ("name,start,end,ext\nA,09:00,13:00,41\nB,10:00,13:00,42", "one person's shift"),
        ("week,start,end,agents\n1,09:00,13:00,5\n2,09:00,13:00,7", "differ in 'week'"),
        ("start,end,agents,Mon,Tue\n09:00,13:00,5,1,0\n9:00,11:00,2,1,1", "a column 'days'"),
        ("slot,agents\nearly,5\nlate,8", "one column of times of day"),
        ("start,hours,agents\n09:00,4,5\n10:00,2,3", "give its 'end' too"),
        ("start,agents\n09:00,5\n09:00,8", "line 3.* comes twice"),
        ("start,end,agents\n09:00,13:00,5\n09:00,13:00,5", "line 3.* copy of another row"),
        ("start,agents\n09:00,5\n10:00,\n11:00,4", "line 3"),
        ("start,agents\n09:00,5\n10:00,7.5\n11:00,4", "line 3"),
        ("start,agents\n09:00,5\n10:00,-7\n11:00,4", "line 3"),
        ("start,agents\n09:00,5\n31:00,7\n11:00,4", "line 3"),
        ("start,agents\n09:00,5000000", "past the limit"),
        ("start,end,agents\n18:00,20:00,5", "no agent on the days and hours"),
    ],
)
def test_a_bad_roster_gets_its_cause(text, cause, log, save):
    with pytest.raises(ValueError, match=f"roster=: .*{cause}"):
        plan_staff(log, service="5min", roster=save(text))


def test_the_plan_never_replaces_the_roster(save, save_log, seconds, refusal):
    roster = save("start,agents\n09:00,5", "roster.csv")
    flags = "--service", "5min", "--roster", roster, "--output", roster
    assert "is the input file" in refusal("staff", save_log(seconds), *flags)
