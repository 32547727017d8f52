import datetime

import numpy as np
import pandas as pd
import pytest

from poissonness.logs.reading.load import read_table
from poissonness.logs.reading.shapes.rate_table import read_rate_table
from poissonness.logs.reading.source import Source


def parts_of(data):
    table = read_rate_table(read_table(Source(data)))
    return [(p.weekdays, (p.starts / 3600).tolist(), p.per_hour.tolist()) for p in table.parts]


@pytest.mark.parametrize(
    "text",
    [
        "start,arrivals_per_hour\n08:30,12.5\n17:00,0",
        "Arrivals per hour;Start\n0;5:00 PM\n12,5;8:30 AM",
        "\ufeffRates\n\nstart\tarrivals_per_hour\tnote\r\n8h30\t12.5\tx\r\n17h00\t0\ty\r\n",
        "start,arrivals_per_hour,days\n08:30:00,12.5,mon-sun\n17:00:00,0,",
    ],
)
def test_the_ways_of_writing_one_table(text, save):
    assert parts_of(save(text)) == [(tuple(range(7)), [8.5, 17], [12.5, 0])]


def test_a_workbook_and_a_frame(tmp_path):
    times = [datetime.time(8, 30), datetime.time(17)]
    frame = pd.DataFrame({"start": times, "arrivals_per_hour": [12.5, 0]})
    frame.to_excel(tmp_path / "rates.xlsx", index=False)
    expected = [(tuple(range(7)), [8.5, 17], [12.5, 0])]
    assert parts_of(tmp_path / "rates.xlsx") == parts_of(frame) == expected


def test_days_and_a_round_trip(save):
    text = 'days,start,arrivals_per_hour\nMon - Fri,8,1234.5\n"sat, sun",9,3\nall,17,0\n'
    expected = [((0, 1, 2, 3, 4), [8, 17], [1234.5, 0]), ((5, 6), [9, 17], [3, 0])]
    assert parts_of(save(text)) == expected
    assert parts_of(save(read_rate_table(read_table(Source(save(text)))).as_csv())) == expected


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("hour,rate\n8,3", "needs the columns 'start' and 'arrivals_per_hour'"),
        (
            "start,arrivals_per_hour\n08:00,3\n08:00,4",
            "line 3, column 'start': '08:00' has a second",
        ),
        ("start,arrivals_per_hour\n08:00,3\n25:00,4", "'25:00' is not a time of day"),
        ("start,arrivals_per_hour\n8.5,3", "'8.5' is not a time of day"),
        ("start,arrivals_per_hour\n08:00,-3", "is negative"),
        ("start,arrivals_per_hour\n08:00,3\n09:00,\n10:00,4", "line 3"),
        ("start,arrivals_per_hour\n08:00,0", "every rate in the table is 0"),
        ("days,start,arrivals_per_hour\nsometimes,08:00,3", "does not name days"),
    ],
)
def test_a_bad_table_gets_its_cause(text, cause, save, save_log, refusal):
    message = refusal("arrivals", save_log(np.arange(9) ** 4), "--against", save(text, "rates.csv"))
    assert "--against" in message and cause in message
