import numpy as np
import pytest
from centres import DAY, HOUR, MINUTE, as_log
from verdict_error_rates import burst_log

from poissonness.logs.checks.arrivals import analyse
from poissonness.logs.checks.choices import Choices
from poissonness.logs.reading.log import ArrivalTimes


def sessions(rng, spans, per_hour=300):
    """Poisson arrivals in each (start, end), given in hours."""
    parts = [rng.uniform(a, b, rng.poisson(per_hour * (b - a))) for a, b in spans]
    return np.sort(np.concatenate(parts)) * HOUR


def daily(spans, days):
    return [(24 * day + a, 24 * day + b) for day in range(days) for a, b in spans]


@pytest.mark.slow
@pytest.mark.parametrize("has_clock", [True, False])
@pytest.mark.parametrize("setting", [(15, MINUTE, 2 * HOUR), (30, 30 * MINUTE, 2 * HOUR)])
def test_bursts_at_random_times_are_rejected(setting, has_clock):
    rng = np.random.default_rng(1)
    logs = [as_log(burst_log(rng, *setting)) for _ in range(10)]
    if not has_clock:
        logs = [ArrivalTimes(log.times, ["t"], 1) for log in logs]
    # They are rejected 99 times in 100, so two misses in ten come once in 200.
    assert sum(analyse(log, Choices()).omnibus.pvalue <= 0.05 for log in logs) >= 9


@pytest.mark.parametrize(
    "spans",
    [
        pytest.param(daily([(8.2, 10.1), (10.7, 12.4), (13.6, 17.3)], 2), id="breaks"),
        pytest.param(daily([(0, 2.3), (4.1, 5.7), (21.4, 24)], 6), id="night shift"),
        pytest.param([(7.3, 8.6), (12.2, 13.1), (17.6, 18.9)], id="three visits"),
        pytest.param(
            [(9.3, 11), (38.2, 40.1), (83, 84.4), (112.7, 114), (129, 131.6)], id="visits"
        ),
        pytest.param([(0, 30.3), (33, 100.6), (102, 170.4), (175, 240)], id="outages"),
        pytest.param(
            [*daily([(8.2, 17.3)], 5), *[(h, h + 0.005) for h in np.arange(0.5, 120, 3.7)]],
            id="strays at night",
        ),
    ],
)
def test_regular_and_rare_silences_are_closures(spans):
    analysis = analyse(as_log(sessions(np.random.default_rng(2), spans)), Choices())
    silences = analysis.cutter.calendar.silences
    assert len(silences.pauses) >= 2 and not len(silences.lulls)
    assert analysis.omnibus.pvalue > 0.001


def test_plain_numbers_have_nights_and_weekends():
    spans = [span for span in daily([(8.2, 17.3)], 19) if span[0] // 24 % 7 < 5]
    minutes = sessions(np.random.default_rng(3), spans, 60) / MINUTE
    analysis = analyse(ArrivalTimes(minutes, ["t"], None), Choices())
    silences = analysis.cutter.calendar.silences
    assert len(silences.pauses) == 14 and not len(silences.lulls)


def test_the_share_that_was_cut_out_is_told(save_log, answer):
    seconds = sessions(np.random.default_rng(4), [(0, 30), (36, 96)], 100)
    assert seconds[-1] > 3 * DAY
    (note,) = [
        note for note in answer("arrivals", save_log(seconds))["notes"] if "closures" in note
    ]
    assert "6.3% of the time" in note  # 6 hours of 96, and a gap at either end
