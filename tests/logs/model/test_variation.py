from dataclasses import replace

import numpy as np
import pytest
from centres import DAY, HOUR, MINUTE, MONDAY, as_counts, calendar_of, simulate
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from tolerance import assert_mean, assert_rate
from verdict_error_rates import RIGHT_SCALE, variation

from poissonness.common.errors import InputError
from poissonness.logs.checks.dispersion_index import about_the_calendar
from poissonness.logs.model.slot_means import SlotMeans
from poissonness.logs.reading.log import SlotCounts


def slots_of(counts, width=30 * MINUTE):
    days, starts = np.arange(len(counts)), width * np.arange(counts.shape[1], dtype=float)
    return SlotCounts(counts.astype(float), starts, width, days, MONDAY, days % 7, ["calls"])


def test_the_means_are_those_of_a_poisson_regression():
    glm = pytest.importorskip("statsmodels.genmod.generalized_linear_model")
    rng = np.random.default_rng(1)
    slots = slots_of(rng.poisson(rng.uniform(20, 60, (28, 3))))
    slots.counts[[0, 9, 27], [0, 1, 2]] = np.nan
    day, slot = np.nonzero(~np.isnan(slots.counts))
    design = np.column_stack([np.eye(21)[3 * (day % 7) + slot], day / 27, (day / 27) ** 2])
    fit = glm.GLM(slots.counts[day, slot], design, glm.families.Poisson()).fit()
    assert SlotMeans(slots).means[day, slot] == pytest.approx(fit.mu, rel=1e-6)


@pytest.mark.slow
def test_the_level_holds_for_a_weekly_pattern_growth_small_counts_and_few_days():
    rng, pvalues = np.random.default_rng(2), []
    for days, mean in [(28, 400), (28, 0.5), (10, 3), (4, 2)] * 150:
        level = np.resize([1.3, 1.1, 1, 0.95, 0.85, 0.5, 0], days) * np.linspace(1, 1.3, days)
        means = mean * np.outer(level, np.linspace(0.3, 1.7, 12))
        means[5::7, 5:] = 0  # a short Saturday
        pvalues.append(calendar_of(slots_of(rng.poisson(means))).all_days.pvalue)
    assert_rate(np.array(pvalues) <= 0.05, 0.05)  # 600 logs: from 1.4% to 8.6%


@pytest.mark.slow
@pytest.mark.parametrize("name", RIGHT_SCALE)
def test_the_time_scale_is_named(name):
    rng, logs = np.random.default_rng(3), 12
    scales = [variation(simulate(name, rng, days=28)).time_scale(0.05) for _ in range(logs)]
    assert None not in scales
    assert scales.count(RIGHT_SCALE[name]) >= stats.binom.ppf(0.001, logs, 0.9)


@pytest.mark.slow
def test_the_sizes_and_their_intervals():
    rng, weekly = np.random.default_rng(4), np.array([1.3, 1.1, 1, 1, 0.9, 0.9, 0.8])
    truth = {"weekly": weekly.std(), "trend": 0.3, "days": 0.1, "surges": 0.15}
    found = []
    for _ in range(120):
        level = np.resize(weekly, 42) * np.geomspace(1, 1.3, 42) * rng.gamma(100, 0.01, 42)
        hours = rng.normal(0, 0.15 / np.sqrt(2), (42, 17))  # each is shared by two half hours
        means = 100 * level[:, None] * (1 + hours[:, 1:] + hours[:, :-1])
        found.append(calendar_of(slots_of(rng.poisson(means))).all_days.sizes)
    for name, true in truth.items():
        sizes = [getattr(one, name) for one in found]
        assert_rate([size.low <= true <= size.high for size in sizes], 0.95)
        assert np.mean([size.value for size in sizes]) == pytest.approx(true, rel=0.1)


def test_the_index_of_poisson_counts_is_one_in_every_window():
    rng, indices = np.random.default_rng(5), []
    for _ in range(20):
        times = simulate("weekly", rng, days=21, volume=60)
        indices.append([p.index for p in about_the_calendar(calendar_of(times).open_time)])
    for at_one_width in np.transpose(indices):
        assert_mean(at_one_width, 1)


@pytest.mark.parametrize("name", ["weekly", "surges", "busy days"])
@pytest.mark.parametrize("width", [5 * MINUTE, 30 * MINUTE])
def test_stamps_and_counts_give_one_answer(name, width):
    times = simulate(name, np.random.default_rng(6), days=23, volume=40)
    times = times[(times > 11.3 * HOUR) & (np.abs(times - 9.5 * DAY) > HOUR)]
    stamped, counted = (
        calendar_of(times).all_days,
        calendar_of(as_counts(times, width)).all_days,
    )
    assert counted.pvalue == pytest.approx(stamped.pvalue, rel=1e-6)
    assert counted.variance_to_mean.high == pytest.approx(stamped.variance_to_mean.high)


def test_a_late_start_an_outage_and_a_closed_day_are_not_held_against_the_rate():
    times = simulate("poisson", np.random.default_rng(7), days=28)
    kept = (times > 13.2 * HOUR) & (times < 27 * DAY + 9.7 * HOUR) & (times // DAY != 15)
    found = calendar_of(times[kept & (np.abs(times - 9.52 * DAY) > 0.9 * HOUR)])
    assert found.all_days.pvalue > 0.001
    assert (found.found_closures.rows // DAY).tolist() == [[9, 9], [15, 15]]
    assert not found.unusual_days


def test_holidays_are_named_even_on_one_weekday_and_the_rest_is_judged_without_them():
    rng = np.random.default_rng(8)
    means = np.full((28, 16), 50.0)
    means[[3, 10, 22]] *= [[0.3], [0.35], [1.8]]
    found = calendar_of(slots_of(rng.poisson(means)))
    assert [day.day for day in found.unusual_days] == [3, 10, 22]
    assert [day.expected for day in found.unusual_days] == pytest.approx([800] * 3, rel=0.1)
    assert found.all_days.pvalue < 1e-9 and found.ordinary_days.pvalue > 0.001


def test_the_bank_s_holidays(outside_data, answer):
    result = answer("arrivals", outside_data / "bank" / "september.txt", "--time", "date,vru_entry")
    days = [day["day"][-2:] for day in result["predictability"]["unusual_days"]]
    assert days == ["11", "12", "19", "20"]  # Rosh Hashanah, and Yom Kippur with its eve


@pytest.mark.slow
@given(
    st.integers(1, 30),
    st.integers(1, 10),
    st.sampled_from([0.05, 1, 30, 1e5]),
    st.sampled_from([0.05, 1, 1000]),
    st.sampled_from([0, 0.4]),
    st.booleans(),
)
def test_any_counts_give_finite_numbers(days, width, mean, shape, missing, dated):
    rng = np.random.default_rng([days, width])
    slots = slots_of(rng.poisson(rng.gamma(shape, mean / shape, (days, width))))
    slots.counts[rng.random(slots.counts.shape) < missing] = np.nan
    try:
        found = calendar_of(slots if dated else replace(slots, first_day=None, weekdays=None))
    except InputError:
        assert np.nansum(slots.counts) < 5
        return
    for one in filter(None, [found.all_days, found.ordinary_days]):
        assert 0 <= one.pvalue <= 1 and (one.time_scale(0.05) is None) == (one.pvalue > 0.05)
        for size in filter(None, [one.variance_to_mean, *vars(one.sizes).values()]):
            assert -1 <= size.low <= size.value <= size.high < np.inf
