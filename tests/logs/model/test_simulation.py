import io
import pickle

import numpy as np
import pandas as pd
import pytest
from centres import CENTRES, DAY, MONDAY, Centre, busy_days, simulate, surges
from scipy import stats
from tolerance import assert_mean

from poissonness import check_arrivals, fit_arrivals


def model_of(centre, seed=1, **size):
    times = simulate(centre, np.random.default_rng(seed), **{"days": 28} | size)
    return fit_arrivals(MONDAY + (1000 * times).astype("timedelta64[ms]"))


def days_and_surges(day, hour, rng):
    return busy_days(day, hour, rng) * surges(day, hour, rng)


@pytest.fixture(scope="module")
def weekly():
    return model_of("weekly", volume=100)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("centre", "kinds"),
    [
        ("busy days", ["days"]),
        (Centre(days_and_surges), ["days", "surges"]),
        ("follow-ups", ["bursts"]),
        ("e2", ["gaps"]),
        ("h2", ["gaps"]),
    ],
)
def test_fitting_a_simulation_recovers_the_model(centre, kinds):
    model, logs = model_of(centre, volume=150), 16
    refits = [fit_arrivals(model.simulate(rng=seed)) for seed in range(logs)]
    for kind in kinds:
        true = getattr(model.variability, kind).value
        sizes = [getattr(refit.variability, kind) for refit in refits]
        covered = sum(bool(size and size.low <= true <= size.high) for size in sizes)
        # 95% intervals pass 999 times in 1,000, and those that cover half the time 4 in 100.
        assert covered >= stats.binom.ppf(0.001, logs, 0.95), kind
    totals = [each.rates.arrivals_per_hour.mean() for each in refits]
    assert_mean(totals, model.rates.arrivals_per_hour.mean())


@pytest.mark.parametrize(("centre", "scv"), [("e2", 0.5), ("h2", 2)])
def test_the_gaps_have_their_true_scv_even_among_busy_days_and_surges(centre, scv):
    gaps = model_of(Centre(days_and_surges, CENTRES[centre].gaps)).variability.gaps
    assert gaps.value == pytest.approx(scv, abs=gaps.high - gaps.low)  # four standard errors


@pytest.mark.slow
def test_a_poisson_log_mostly_gets_a_poisson_process():
    logs = 40
    others = sum(not model_of("poisson", s, volume=30).variability.is_poisson for s in range(logs))
    assert others <= stats.binom.isf(0.001, logs, 0.055)  # the level, and the gaps' own chance


@pytest.mark.slow
def test_its_poisson_twin_passes_against_the_model_s_rates():
    model, logs = model_of("surges", volume=30), 30
    draws = (model.simulate(14, poisson=True, rng=seed) for seed in range(logs))
    rejected = sum(check_arrivals(times, against=model.rates).rejected for times in draws)
    assert rejected <= stats.binom.isf(0.001, logs, 0.05)
    assert check_arrivals(model.simulate(rng=1), against=model.rates).rejected


def test_the_days_keep_to_the_calendar(weekly):
    times = pd.DatetimeIndex(weekly.simulate(70, start="2025-01-08", rng=1))
    assert times.is_monotonic_increasing
    assert (str(times[0].date()), str(times[-1].date())) == ("2025-01-08", "2025-03-18")
    last_hour = pd.Series(times.hour).groupby(times.day_of_week).max()
    assert (
        last_hour.to_dict() == {0: 19, 1: 19, 2: 19, 3: 19, 4: 19, 5: 12} and times.hour.min() == 8
    )


def test_the_volume_scales_the_count_and_a_seed_repeats_it(weekly):
    usual, more = (len(weekly.simulate(volume=v, poisson=True, rng=1)) for v in (1, 1.5))
    assert more == pytest.approx(1.5 * usual, abs=4 * np.sqrt(1.5 * usual + 2.25 * usual))
    copy = pickle.loads(pickle.dumps(weekly))
    np.testing.assert_array_equal(weekly.simulate(rng=2), copy.simulate(rng=2))


def test_a_seed_shares_no_numbers_with_the_user_s_own_generator(weekly):
    own, users = weekly.simulate(rng=2), weekly.simulate(rng=np.random.default_rng(2))
    assert len(np.intersect1d(own, users)) < 10
    assert weekly.simulate(rng=2)[0] != weekly.simulate(rng=3)[0]
    assert len(weekly.simulate(1, start="2025-01-12")) == 0  # a Sunday


def test_a_night_that_began_the_day_before_is_drawn_too():
    stamps = MONDAY + np.random.default_rng(1).integers(28 * DAY, size=30_000).astype("m8[s]")
    model = fit_arrivals(stamps, hours="22:00-06:00", weekdays="sun")
    times = pd.DatetimeIndex(model.simulate(7, start="2025-01-06", rng=1))
    assert set(zip(times.day, times.hour, strict=True)) == {
        *((6, hour) for hour in range(6)),
        *((12, hour) for hour in (22, 23)),
    }


def test_less_than_a_week_stands_for_every_day_and_says_so():
    model = model_of("poisson", days=3)
    assert pd.DatetimeIndex(model.simulate(7, rng=1)).day_of_week.nunique() == 7
    assert "does not show Thu-Sun" in model.caveats[0]


def test_the_command_writes_what_the_model_draws(save_log, run, answer, tmp_path):
    log = save_log(simulate("surges", np.random.default_rng(1), days=14, volume=30))
    flags = "--days", 3, "--start", "2025-01-06", "--volume", 1.1, "--seed", 4
    drawn = fit_arrivals(log).simulate(3, "2025-01-06", 1.1, rng=4)
    piped = run("simulate", log, *flags)
    assert f"Drew {len(drawn):,} arrivals for 3 days" in piped.stderr
    assert answer("simulate", log, *flags, "--output", tmp_path / "new.csv")["n"] == len(drawn)
    assert (tmp_path / "new.csv").read_text() == piped.stdout
    written = pd.read_csv(io.StringIO(piped.stdout), parse_dates=["arrival"])
    np.testing.assert_array_equal(written.arrival, drawn)
    assert answer("simulate", log, *flags)["arrivals"] == drawn.astype(str).tolist()


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        ("--days 0", "--days takes a whole number"),
        ("--days 99999", "--days takes a whole number"),
        ("--volume -1", "--volume takes a positive factor"),
        ("--volume nan", "--volume takes a positive factor"),
        ("--volume 1e9", "the limit is 50,000,000"),
        ("--volume 1e308", "the limit is 50,000,000"),
        ("--start soon", "--start takes a date"),
        ("--start 2025-01-06T10:00", "--start takes a date"),
        ("--output new.xlsx", "ends in .csv"),
    ],
)
def test_bad_input_gets_its_cause(flags, cause, save_log, refusal):
    log = save_log(simulate("poisson", np.random.default_rng(1), days=2, volume=30))
    assert cause in refusal("simulate", log, *flags.split())


def test_it_needs_a_clock_and_never_replaces_the_log(save, refusal):
    numbers = save("1.5\n4.2\n5.1\n9.9\n12.4\n20.3")
    assert "plain numbers" in refusal("simulate", numbers)
    assert "is the input file" in refusal("simulate", numbers, "--output", numbers)
