"""`arrivals --by`, and `to_row`."""

import numpy as np
import pandas as pd
import pytest
from centres import simulate

import poissonness
from poissonness import check_arrivals


@pytest.fixture(scope="module")
def queues():
    rng = np.random.default_rng(1)
    seconds = {
        "queue 10": simulate("poisson", rng, days=14, volume=30),
        "queue 2": simulate("surges", rng, days=14, volume=200),
        "<b>tiny": np.array([4e4, 5e4]),
        "": simulate("e2", rng, days=14, volume=30),
    }
    parts = [
        pd.DataFrame({"arrival": np.datetime64("2024-04-01", "s") + own.astype(int), "queue": name})
        for name, own in seconds.items()
    ]
    return pd.concat(parts).sort_values("arrival", ignore_index=True)


def test_each_row_is_that_of_the_group_alone(queues, answer, save):
    rows = answer("arrivals", save(queues.to_csv(index=False)), "--by", "queue")["groups"]
    assert [row["group"] for row in rows] == ["", "<b>tiny", "queue 2", "queue 10"]
    blank, tiny, surges, _ = rows
    assert (blank["answer"], surges["answer"]) == ("no", "no")
    assert tiny["answer"] is None and "too few arrivals" in tiny["reason"]
    for row in (row for row in rows if row is not tiny):
        alone = check_arrivals(queues[queues.queue == row["group"]])
        assert row == {"group": row["group"], **alone.to_row()} and row.keys() == tiny.keys()


def test_the_answer_is_a_table(queues):
    result = check_arrivals(queues, by="queue")
    assert list(result.summary.group) == [row["group"] for row in result.groups]
    text = str(result)
    assert "(blank)" in text and "Not tested, '<b>tiny': too few" in text
    assert len(text.splitlines()) <= 12 + len(result.groups)
    assert "<b>tiny" not in result.to_html()
    assert check_arrivals(poissonness.read_log(queues), by="queue").groups == result.groups


def test_a_bad_row_stops_only_its_own_group(queues):
    cells = queues.astype(str)
    cells.loc[cells.index[cells.queue == "queue 2"][500], "arrival"] = "2024-04-31 10:00:00"
    rows = {row["group"]: row for row in check_arrivals(cells, by="queue").groups}
    assert "2024-04-31" in rows["queue 2"]["reason"] and rows["queue 10"]["answer"]


def test_groups_of_an_interval_report_are_not_added_up(queues):
    slots = queues.groupby(["queue", queues.arrival.dt.floor("h")]).size().rename("calls")
    result = check_arrivals(slots.reset_index(), by="queue")
    assert result.summary.set_index("group").answer["queue 2"] == "no"
    assert not any("Added up" in caveat for caveat in result.caveats)


@pytest.mark.parametrize(
    ("keywords", "cause"),
    [
        ({"by": "team"}, "no column is named 'team'"),
        ({"by": "arrival"}, "past the limit of 2,000"),
        ({"by": "queue", "hours": "late"}, "no group can be tested.* takes ranges"),
        ({"by": "queue", "against": len}, "is for one group"),
    ],
)
def test_what_no_group_can_meet_is_refused(keywords, cause, queues):
    with pytest.raises(ValueError, match=cause):
        check_arrivals(queues, **keywords)


def test_every_result_gives_a_flat_row(queues):
    calls = queues[queues.queue == "queue 10"]
    results = {
        "answer_pvalue": check_arrivals(calls),
        "variance": poissonness.check_counts([3, 5, 2, 8]),
        "sd": poissonness.check_fit([0.3, 1.2, 0.7, 2.9, 0.1, 0.8], "exponential"),
        "surges": poissonness.fit_arrivals(calls),
        "plan_agent_hours": poissonness.plan_staff(calls, service="5min"),
    }
    for key, result in results.items():
        row = result.to_row()
        assert key in row and all(isinstance(v, str | int | float | None) for v in row.values())
