import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest
from centres import as_log
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from verdict_error_rates import rejects, sparse_log

from poissonness.common.errors import InputError
from poissonness.logs.checks.arrivals import analyse
from poissonness.logs.checks.choices import Choices
from poissonness.logs.reading.log import ArrivalTimes

DAY = 86400


@pytest.fixture(scope="module")
def bank(root):
    return root / "resources" / "bank" / "standard_arrivals.csv"


def assert_reference(result, n, reference):
    assert result["n"] == n
    for method, (distance, pvalue) in reference.items():
        # The references have six decimals and four digits.
        assert result["tests"][method]["statistic"] == pytest.approx(distance, abs=5e-7)
        assert result["tests"][method]["pvalue"] == pytest.approx(pvalue, rel=5e-4)


def test_the_bank_s_reference_values(bank, answer):
    options = ["--hours", "16:30-16:45", "--subinterval", "15min", "--resolution", "none"]
    result = answer("arrivals", bank, *options)
    reference = {"cu": (0.058785, 0.006584), "log": (0.024625, 0.6923), "lewis": (0.020276, 0.8814)}
    assert_reference(result, 821, reference)
    assert result["pvalue"] == result["tests"]["omnibus"]["pvalue"]
    assert result["overdispersion"]["pvalue"] == pytest.approx(0.0457, abs=5e-5)


def test_the_raw_month_s_reference_values(outside_data, answer):
    options = "--time date,vru_exit --where type=PS --weekdays sun-thu --hours 10:00-16:00"
    options += " --subinterval 1h --resolution none"
    result = answer("arrivals", outside_data / "bank" / "september.txt", *options.split())
    reference = {
        "cu": (0.019298, 0.002307),
        "log": (0.013438, 0.07503),
        "lewis": (0.017602, 0.007184),
    }
    assert_reference(result, 9065, reference)


@pytest.mark.slow
def test_the_classic_logs(outside_data, answer):
    classic = outside_data / "classic"
    coal = answer("arrivals", classic / "coal_disasters.csv")
    assert coal["verdict"] == "consistent" and coal["constant_rate_pvalue"] < 1e-6
    steady = answer("arrivals", classic / "coal_disasters.csv", "--subinterval", "none")
    assert steady["tests"]["cu"]["pvalue"] < 1e-6
    for name, options in [("italy_quakes.csv", []), ("bartlett_traffic_gaps.txt", ["--gaps"])]:
        assert "too bursty" in str(answer("arrivals", classic / name, *options)["diagnosis"])


def test_the_defaults_find_the_hours_and_keep_every_arrival(bank, run, answer):
    result = answer("arrivals", bank)
    assert (result["n"], result["verdict"]) == (821, "consistent")
    assert result["settings"]["hours"] == "16:30-16:45"
    assert result["settings"]["weekdays"] == "mon,tue,wed,thu,sun"
    assert "(p = 0.760)" in run("arrivals", bank, "--details").stdout


HARD_SETTINGS = [
    "emergency department",
    "calls, lunch closure and stray night calls",
    "calls, short Saturday and closed Sunday",
    "calls, log starts and ends mid-day",
    "calls, one day with steps",
    "calls, one day with a spike",
]


@pytest.mark.slow
def test_the_default_verdict_holds_its_level(simulation):
    rng, logs = np.random.default_rng(1), 50
    shares = [
        simulation.rejections(simulation.SETTINGS[name], "Poisson", logs, rng)[0]
        for name in HARD_SETTINGS
    ]
    # Fifty logs cannot tell 5% from 15%, but 300 can: the first passes 999 times in 1,000, and the
    # second under 5 times. The docs' figures come from longer runs.
    most = stats.binom.isf(0.001, logs * len(shares), 0.05)
    assert stats.binom.cdf(most, logs * len(shares), 0.15) < 0.005
    assert round(logs * sum(shares)) <= most
    assert logs * max(shares) <= stats.binom.isf(0.001 / len(shares), logs, 0.05)


@pytest.mark.slow
@pytest.mark.parametrize("name", HARD_SETTINGS)
def test_the_default_verdict_has_power(name, simulation):
    rng, setting = np.random.default_rng(1), simulation.SETTINGS[name]
    assert [simulation.rejections(setting, gaps, 2, rng)[0] for gaps in ("H2", "E2")] == [1, 1]


@pytest.mark.slow
def test_a_sparse_log_with_a_daily_cycle_holds_the_level():
    rng, logs = np.random.default_rng(11), 200
    rejected = [rejects(sparse_log(rng, 3, 50, 0.7, rng.uniform(0, 24))) for _ in range(logs)]
    # With the cycle missed, about 15% are rejected, which passes this 4 times in 100.
    assert sum(rejected) <= stats.binom.isf(0.001, logs, 0.05)


def test_a_few_clusters_are_no_daily_cycle():
    rng = np.random.default_rng(12)
    times = np.sort([*rng.uniform(0, 200 * DAY, 100), *rng.uniform(0, 3600, 80) + 70 * DAY])
    assert analyse(as_log(times), Choices()).cycles.period is None


@pytest.mark.parametrize("has_clock", [False, True])
def test_a_window_s_silent_ends_are_tested(has_clock):
    times = np.sort(np.random.default_rng(13).uniform(4000, 6000, 40))
    log = ArrivalTimes(times, ["t"], None, has_clock, window=(100.0, 10_000.0))
    whole = analyse(log, Choices(subinterval=np.inf))
    assert whole.pieces.tolist() == [[100, 10_000]] and whole.omnibus.pvalue < 1e-6
    unbounded = analyse(replace(log, window=None), Choices(subinterval=np.inf))
    assert unbounded.omnibus.pvalue > 0.001


@given(st.integers(5, 200), st.sampled_from([None, 900.0, np.inf]), st.booleans())
def test_the_pieces_keep_to_the_window_and_hold_every_arrival(n, length, has_clock):
    rng = np.random.default_rng(n)
    window = tuple(np.sort(rng.uniform(0, 3 * DAY, 2)))
    times = np.sort(rng.uniform(*window, n))
    log = ArrivalTimes(times, ["t"], None, has_clock, window=window)
    analysis = analyse(log, Choices(subinterval=length))
    assert analysis.omnibus.n == n
    assert window[0] <= analysis.pieces.min() and analysis.pieces.max() <= window[1]


def test_a_large_log_gets_short_subintervals_and_needs_its_noise(simulation):
    times = simulation.simulate(
        simulation.SETTINGS["call centre"], "Poisson", np.random.default_rng(2)
    )
    log = ArrivalTimes(times, ["time"], 1, has_clock=True, first_day=np.datetime64("2024-04-01"))
    analysis = analyse(log, Choices())
    assert analysis.length <= 300 and analysis.omnibus.pvalue > 0.01
    assert analyse(log, Choices(resolution=np.inf)).omnibus.pvalue < 1e-9


def test_a_huge_log_gets_lewis_alone_at_other_lengths(bank, answer, monkeypatch):
    full = {row["subinterval"]: row["pvalues"] for row in answer("arrivals", bank)["subintervals"]}
    monkeypatch.setattr("poissonness.logs.checks.arrivals._LARGE_LOG", 500)
    shorter, used, longer = answer("arrivals", bank)["subintervals"]
    assert used["pvalues"] == full[used["subinterval"]]
    for row in (shorter, longer):
        assert row["pvalues"] == {"lewis": full[row["subinterval"]]["lewis"]}


def dependent_exponentials(rng):
    normals = np.convolve(rng.normal(size=2001), [0.96, 0.28], "valid")
    return -100 * stats.norm.logsf(normals)


@pytest.mark.parametrize(
    ("gaps", "words", "scv"),
    [
        (lambda rng: rng.gamma(2, 50, 2000), "too regular", 0.5),
        (lambda rng: rng.gamma(0.6, 160, 2000), "too bursty", 1 / 0.6),
        (dependent_exponentials, "dependent", 1),
    ],
)
def test_the_diagnosis(gaps, words, scv, save, answer):
    result = answer("arrivals", save("\n".join(map(str, gaps(np.random.default_rng(3))))), "--gaps")
    assert result["verdict"] == "rejected" and words in result["diagnosis"][0]
    # Three standard errors at n = 2,000.
    assert result["departure"]["gap_scv"] == pytest.approx(scv, rel=0.15)


def test_a_rate_that_rises_within_the_subintervals_is_named(save_log, answer):
    rng = np.random.default_rng(4)
    seconds = 3600 * (rng.integers(240, size=2000) + rng.random(2000) ** 0.8)
    result = answer("arrivals", save_log(seconds), "--subinterval", "1h")
    assert result["diagnosis"][0].startswith("The rate changes within")
    assert result["departure"]["late_share"] > 0.55


@pytest.mark.parametrize("busy_days_vary", [False, True])
def test_day_to_day_dispersion_is_seen_beside_the_verdict(busy_days_vary, save_log, answer):
    rng = np.random.default_rng(5)
    means = 150 * (rng.gamma(8, 1 / 8, 20) if busy_days_vary else np.ones(20))
    days = np.repeat(np.arange(20), rng.poisson(means))
    result = answer("arrivals", save_log(DAY * days + rng.uniform(9, 12, len(days)) * 3600))
    assert result["verdict"] == "consistent"
    assert [slot["hours"][:5] for slot in result["overdispersion"]["slots"]] == [
        "09:00",
        "10:00",
        "11:00",
    ]
    assert (result["overdispersion"]["pvalue"] < 0.01) == busy_days_vary


def test_an_outage_is_named_and_not_held_against_the_log(save_log, answer):
    seconds = np.random.default_rng(6).uniform(0, 4 * DAY, 12_000)
    result = answer("arrivals", save_log(seconds[np.abs(seconds - 1.52 * DAY) > 4000]))
    assert result["verdict"] == "consistent" and result["overdispersion"]["pvalue"] > 0.01
    assert any("closures: 1 silence" in note and "04-02 11:2" in note for note in result["notes"])


def test_duplicate_rows_are_named(save_log, answer):
    seconds = np.random.default_rng(7).uniform(0, DAY, 2000)
    assert answer("arrivals", save_log(seconds))["notes"] == []
    doubled = answer("arrivals", save_log([*seconds, *seconds[:100]]))
    assert "duplicate rows" in doubled["notes"][0]


def test_a_verdict_that_hangs_on_the_noise_says_so(bank, answer):
    result = answer("arrivals", bank)
    at_the_edge = answer("arrivals", bank, "--alpha", result["pvalue"])
    (usual,) = result["notes"]
    assert usual.startswith("Nearly all the times of day lie in 16:30-16:45.")
    (added,) = set(at_the_edge["notes"]) - {usual}
    assert "depends on the un-rounding noise" in added
    assert answer("arrivals", bank, "--seed", 1)["pvalue"] != result["pvalue"]


def test_a_night_belongs_to_the_day_on_which_it_opens(save_log, answer):
    seconds = np.random.default_rng(8).integers(7 * DAY, size=3000)
    result = answer("arrivals", save_log(seconds), "--hours", "22:00-06:00", "--weekdays", "tue")
    assert result["n"] == np.sum((seconds >= DAY + 22 * 3600) & (seconds < 2 * DAY + 6 * 3600))


def test_a_sparse_log_of_office_hours_is_not_rejected_for_its_nights(save_log, answer):
    rng = np.random.default_rng(9)
    seconds = DAY * rng.integers(700, size=1200) + 3600 * rng.uniform(9, 17, 1200)
    result = answer("arrivals", save_log(seconds))
    assert result["settings"]["hours"] == "09:00-17:00" and result["pvalue"] > 0.001
    assert answer("arrivals", save_log(seconds), "--subinterval", "28d")["pvalue"] < 1e-6


@given(
    st.integers(5, 300),
    st.sampled_from([100, 5000, DAY, 9 * DAY, 900 * DAY]),
    st.sampled_from([None, 1, 60, DAY]),
    st.booleans(),
)
def test_every_arrival_lies_in_one_piece(n, span, resolution, has_clock):
    times = np.sort(40_000 + span * np.random.default_rng(n).random(n) ** 2)
    times = times // resolution * resolution if resolution else times
    log = ArrivalTimes(
        times, ["t"], resolution, has_clock, np.datetime64(0, "D") if has_clock else None
    )
    try:
        analysis = analyse(log, Choices())
    except InputError:
        assert np.ptp(times) < 3 * resolution
    else:
        assert analysis.omnibus.n == n and 0 <= analysis.omnibus.pvalue <= 1


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--hours 25:00-26:00", "--hours takes"),
        ("--hours 9-12,11-13", "overlap"),
        ("--hours 01:00-02:00", "too few arrivals: 0"),
        ("--weekdays someday", "--weekdays takes"),
        ("--subinterval 15", "needs a unit"),
        ("--subinterval 1s", "longer than the resolution"),
        ("--subinterval 1us --resolution none", "far too short"),
        ("--time nowhere", "there are 'date', 'time', 'outcome'"),
        ("--where outcome=LOST", "it holds 'AGENT', 'HANG'"),
        ("--timezone Mars/Base", "--timezone"),
        ("--encoding runes", "not a known encoding"),
        ("--alpha nan", "--alpha"),
    ],
)
def test_a_bad_option_gets_its_cause(options, cause, bank, refusal):
    assert cause in refusal("arrivals", bank, *options.split())


def in_a_fresh_process(*arguments):
    """The output of a command, and the modules that it loaded."""
    code = "import sys; from poissonness.cli.main import main\n"
    code += "main(standalone_mode=False); print(*sys.modules, file=sys.stderr)"
    done = subprocess.run(
        [sys.executable, "-c", code, *arguments], capture_output=True, text=True, check=True
    )
    return done.stdout, set(done.stderr.split())


@pytest.mark.parametrize("command", ["arrivals", "counts", "fit"])
def test_help_loads_nothing_heavy(command):
    text, modules = in_a_fresh_process(command, "--help")
    assert "--report" in text and not modules & {"scipy", "numpy", "pyarrow"}


@pytest.mark.slow
def test_a_fresh_process_answers_alike(bank, run):
    text, modules = in_a_fresh_process("arrivals", bank)
    assert text.split() == run("arrivals", bank).stdout.split() and "matplotlib" not in modules
