from dataclasses import replace

import numpy as np
import pytest
from centres import DAY, HOUR, MINUTE, MONDAY, Centre, as_counts, as_log, calendar_of, simulate

from poissonness import plan_staff
from poissonness.common.errors import InputError
from poissonness.logs.reading.log import ArrivalTimes
from poissonness.logs.reading.times.schedule import in_one_day, parse_hours, parse_weekdays
from poissonness.logs.staffing.days import days_to_plan


def calls(centre="poisson", **size):
    return simulate(centre, np.random.default_rng(1), **size)


def days_of(data, slot=30 * MINUTE, hours=None, weekdays=None):
    hours, weekdays = (
        hours and in_one_day(parse_hours(hours)),
        weekdays and parse_weekdays(weekdays),
    )
    return days_to_plan(calendar_of(data, hours=hours, weekdays=weekdays), slot)


def open_hours(days, weekday):
    slots = np.flatnonzero(days.is_open[weekday])
    assert (np.diff(slots) == 1).all()
    return tuple((days.origin + days.edges[[slots[0], slots[-1] + 1]]) / HOUR)


def test_a_weekly_pattern_is_found_with_its_short_saturday():
    days = days_of(calls("weekly", days=28))
    assert (open_hours(days, 0), open_hours(days, 5)) == ((8, 20), (8, 13))
    assert not days.is_open[6].any()
    demand = days.demand
    assert {(0,), (1,), (5,)} <= set(demand.groups)
    np.testing.assert_allclose((demand.rates @ days.widths)[days.kinds].sum(), len(days.stamps))


@pytest.mark.slow
@pytest.mark.parametrize("centre", ["poisson", "busy days", "surges"])
def test_weekdays_that_differ_only_by_luck_are_seldom_split(centre):
    """The design is 1 log in 25, at which more than 6 of 40 has a chance of 1 in 1,000."""
    logs = (simulate(centre, np.random.default_rng(seed), volume=100) for seed in range(40))
    assert sum(len(days_of(times).demand.groups) > 1 for times in logs) <= 6


def test_one_week_is_enough_to_see_a_quiet_weekend():
    weekend = Centre(lambda day, hour, rng: np.where(day % 7 < 5, 1, 0.4))
    assert days_of(calls(weekend, days=7)).demand.groups == [(0, 1, 2, 3, 4), (5, 6)]


def test_holidays_and_stray_calls_are_left_out_and_counted():
    times = calls()
    holiday = (times // DAY == 9) & (np.arange(len(times)) % 10 > 0)
    days = days_of(np.append(times[~holiday & (times // DAY != 3)], 4 * DAY + 3 * HOUR))
    assert (days.calendar.unusual_numbers.tolist(), days.calendar.strays) == ([9], 1)
    assert set(range(20)) - set(days.numbers) == {3, 9}
    assert open_hours(days, 4) == (8, 20)


def test_an_export_that_begins_at_noon_does_not_lower_the_mornings():
    times = calls(days=15)
    whole, cut = days_of(times), days_of(times[times > 12.2 * HOUR])
    # Counting the first morning as zeros would lose a fifteenth; its luck moves them by 0.2%.
    mornings = [days.demand.rates[0, 16:24].sum() for days in (whole, cut)]
    assert mornings[1] == pytest.approx(mornings[0], rel=0.01)
    assert cut.counts[0, 16:24].sum() == pytest.approx(mornings[1] * 30 * MINUTE)


def test_a_sparse_log_keeps_its_empty_days_and_slots():
    days = days_of(calls(Centre(shape=np.ones_like, hours=(0, 24)), days=70, volume=0.1))
    assert days.is_open.all()
    assert (days.counts.sum(axis=1) == 0).any()
    assert (np.diff(days.numbers) == 1).all()


def test_a_slot_is_cut_where_the_place_opens():
    times = calls()
    assert open_hours(days_of(times[times % DAY >= 8.25 * HOUR]), 0) == (8.25, 20)


def test_one_slot_for_the_whole_day_covers_only_the_opening_hours():
    assert open_hours(days_of(calls(), slot=DAY), 0) == (8, 20)


def test_a_short_saturday_does_not_split_the_long_slots_of_other_days():
    plan = plan_staff(MONDAY + calls("weekly").astype("timedelta64[s]"), service="5min", slot="24h")
    hours = {(day, slot.start, slot.end) for slot in plan.slots for day in slot.days}
    assert {("mon", "08:00", "20:00"), ("sat", "08:00", "13:00")} < hours and len(hours) == 6


def test_the_lulls_between_batches_are_no_closures():
    days = days_of(np.repeat(calls(volume=100)[::40], 40))
    assert {open_hours(days, weekday) for weekday in range(7)} == {(8, 20)}
    assert not days.calendar.unusual_days and not len(days.calendar.found_closures)


def test_a_short_saturday_that_ends_the_log_is_not_taken_for_a_cut_day():
    assert open_hours(days_of(calls("weekly", days=7)), 5) == (8, 13)


def test_chosen_hours_may_cross_midnight():
    times = calls("emergency department", volume=100)
    days = days_of(times, hours="22:00-06:15", weekdays="fri")
    assert set(days.kinds) == {4}
    assert open_hours(days, 4) == (22, 30.25)


def test_counts_give_the_same_slots_as_their_calls():
    times = calls("weekly")
    stamped, counted = days_of(times), days_of(as_counts(times, 15 * MINUTE))
    np.testing.assert_array_equal(counted.counts, stamped.counts)
    np.testing.assert_array_equal(counted.is_open, stamped.is_open)
    assert days_of(as_counts(times, HOUR)).slot == HOUR


def test_a_blank_count_is_unknown_unless_it_is_always_blank():
    report = as_counts(calls(days=21))
    report.counts[2, 5] = np.nan
    report.counts[5::7, 10:] = np.nan
    days = days_of(report)
    assert days.counts[2, 21] == pytest.approx(days.demand.rates[2, 21] * 30 * MINUTE)
    assert (days.calendar.found_closures.edges / HOUR).tolist() == [58.5, 59]
    assert open_hours(days, 5) == (8, 13)


def test_counts_without_dates_keep_their_weekdays():
    report = as_counts(calls("weekly", days=14))
    days = days_of(replace(report, first_day=None), weekdays="sat")
    assert days.kinds.tolist() == [5, 5]
    assert open_hours(days, 5) == (8, 13)


def test_data_that_cannot_be_planned_from_are_refused():
    times = calls()
    with pytest.raises(InputError, match="plain numbers"):
        days_of(ArrivalTimes(times, ["t"], None))
    with pytest.raises(InputError, match="only dates"):
        days_of(as_log(times, DAY))
    report = as_counts(times)
    with pytest.raises(InputError, match="too many to replay"):
        days_of(replace(report, counts=1e6 * report.counts))
