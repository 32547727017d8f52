import itertools

import literal
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats
from tolerance import assert_rate, assert_uniform

from poissonness import arrival_test
from poissonness.stats.gap_tests import gap_test, gap_tests
from poissonness.stats.gap_tests.base import UniformityTest, Use
from poissonness.stats.gap_tests.omnibus import Omnibus
from poissonness.stats.samples import ArrivalSamples
from poissonness.stats.serial import serial_scores
from poissonness.stats.transforms import Spacings
from poissonness.stats.windows import cut

ARRIVAL_METHODS = [
    name for name, test in gap_tests(Use.ARRIVALS).items() if isinstance(test, UniformityTest)
]
ticks = st.lists(st.integers(0, 1023), min_size=2, max_size=40).map(np.array)


def test_lewis_on_a_worked_example():
    spacings = cut(np.array([[1.0, 2, 4, 7]]), np.array([0]), np.array([10]))
    lewis = gap_test("lewis").uniforms(ArrivalSamples(spacings))
    np.testing.assert_allclose(lewis.values[0, :4], [0.5, 0.5, 0.8, 1])


@pytest.mark.parametrize("method", ARRIVAL_METHODS)
@pytest.mark.parametrize("length", [100, 30, 1])
def test_transforms_within_each_subinterval_and_then_pools(method, length):
    times = np.random.default_rng(1).uniform(5, 105, 250)
    edges = [*range(5, 105, length), 105]
    expected = stats.kstest(literal.of_pieces(times, edges, method), "uniform")
    result = arrival_test(times, window=(5, 105), subinterval=length, method=method)
    assert tuple(result) == pytest.approx(tuple(expected), abs=1e-5)


def test_the_standard_test_leaves_out_each_censored_gap():
    samples = ArrivalSamples(cut(np.array([[1.0, 4, 5.5]]), np.array([0, 5]), np.array([5, 10])))
    standard = gap_test("standard").uniforms(samples)
    np.testing.assert_allclose(standard.values[0, : standard.n[0]], stats.expon.cdf([0.5, 1, 3]))


@pytest.mark.parametrize(
    ("method", "expected"),
    [("cu", (0.058785, 0.006584)), ("log", (0.024625, 0.6923)), ("lewis", (0.020276, 0.8814))],
)
def test_reference_values_on_the_bank_arrivals(root, method, expected):
    calls = pd.read_csv(root / "resources" / "bank" / "standard_arrivals.csv")
    windows = [(f"{day} 16:30", f"{day} 16:45") for day in calls.date.unique()]
    result = arrival_test(
        pd.to_datetime(calls.date + " " + calls.time), window=windows, method=method
    )
    assert tuple(result) == pytest.approx(expected, rel=1e-4)


def test_date_times_equal_seconds_also_across_a_clock_change():
    seconds = np.random.default_rng(2).integers(0, 5 * 3600, 300)
    start = pd.Timestamp("2024-03-31", tz="Europe/Berlin")
    stamps = start + pd.to_timedelta(seconds, "s")
    expected = arrival_test(seconds, window=(0, 5 * 3600), subinterval=1800, resolution=1, rng=3)
    window = (start, start + pd.Timedelta("5h"))
    for times in (stamps, pd.Series(stamps), list(stamps), [t.isoformat() for t in stamps]):
        result = arrival_test(times, window=window, subinterval="30min", resolution="1s", rng=3)
        assert tuple(result) == pytest.approx(tuple(expected))


def test_unrounding_restores_the_level():
    rng = np.random.default_rng(4)
    logs = np.floor(rng.uniform(0, 3600, (400, 1000)))
    assert arrival_test(logs[0], window=(0, 3600)).pvalue < 1e-6
    assert_uniform([arrival_test(t, window=(0, 3600), resolution=1, rng=rng).pvalue for t in logs])


def test_times_outside_the_window_are_counted():
    result = arrival_test([-1, 1, 2, 4, 7, 10], window=(0, 10))
    assert (result.n, result.details["outside"], result.statistic) == (4, 2, 0.5)


@given(ticks, st.sampled_from([*ARRIVAL_METHODS, "omnibus"]))
def test_unit_origin_and_order_do_not_matter(times, method):
    plain = arrival_test(times, window=(0, 1024), subinterval=256, method=method)
    moved = arrival_test(8 * times[::-1] - 64, window=(-64, 8128), subinterval=2048, method=method)
    assert 0 <= plain.pvalue <= 1
    assert moved.pvalue == pytest.approx(plain.pvalue)


@pytest.mark.parametrize("savage", [False, True])
@pytest.mark.parametrize("gaps", [(1, 2, 3), (1, 2, 3, 4, 5, 6), (1, 1, 2, 2, 2, 3)])
def test_the_serial_score_is_standard_over_all_permutations(gaps, savage):
    every = np.array(list(itertools.permutations(gaps)), float)
    z, _ = serial_scores(Spacings.whole(every), 3, savage=savage)
    assert (z.mean(), z.std()) == pytest.approx((0, 1), abs=1e-9)


@pytest.mark.parametrize(("pieces", "arrivals"), [(1, 20), (1, 200), (50, 2), (10, 20)])
def test_the_omnibus_test_holds_its_level(pieces, arrivals):
    rows = 5000
    gaps = np.random.default_rng(5).exponential(size=(rows, pieces * (arrivals + 1)))
    spacings = Spacings(gaps, np.full(rows * pieces, arrivals + 1), pieces * np.arange(rows + 1))
    assert_rate(Omnibus().pvalues(Omnibus().statistics(ArrivalSamples(spacings))) <= 0.05, 0.05)


def test_the_omnibus_test_says_which_part_fired():
    rng = np.random.default_rng(6)
    gaps = np.sort(rng.exponential(size=1000))
    short, long = rng.permutation(gaps[:500]), rng.permutation(gaps[500:])
    alternating = arrival_test(np.cumsum(np.column_stack([short, long])), method="omnibus")
    assert alternating.details["fired"] == "serial"
    assert alternating.details["parts"]["serial"]["statistic"] < 0
    regular = arrival_test(np.cumsum(rng.gamma(2, size=1000)), method="omnibus")
    rising = arrival_test(rng.random(3000) ** 0.85, window=(0, 1), method="omnibus")
    assert (regular.details["fired"], rising.details["fired"]) == ("shape", "trend")
    assert max(alternating.pvalue, regular.pvalue, rising.pvalue) < 1e-4


@pytest.mark.parametrize(
    ("times", "options", "cause"),
    [
        ([1, np.nan, 3], {}, "NaN"),
        ([1], {}, "too small"),
        ([], {}, "too small"),
        ([11, 12], {}, "too small"),
        ([[1, 2], [3, 4]], {}, "one-dimensional"),
        ([1, 2], {"window": (5, 0)}, "end after"),
        ([1, 2], {"window": [(0, 5), (4, 9)]}, "overlap"),
        ([1, 2], {"window": (0, 1, 2)}, "pair"),
        ([1, 2], {"subinterval": 0}, "subinterval"),
        ([1, 2], {"subinterval": "30min"}, "number"),
        ([1, 2], {"method": "durbin"}, "method"),
        ([1, 2], {"statistic": "ad", "alternative": "less"}, "one-sided"),
        (["2024-01-01", "2024-01-02"], {}, "date-times"),
        (["03/04/2024", "04/04/2024"], {}, "ISO 8601"),
    ],
)
def test_bad_input_is_named(times, options, cause):
    with pytest.raises(ValueError, match=cause):
        arrival_test(times, **{"window": (0, 10), **options})


@pytest.mark.parametrize("given_as", [np.array, np.uint64, pd.Series, np.ndarray.tolist])
def test_nanoseconds_since_1970_keep_their_last_digits(given_as):
    start = 1_711_958_400_000_000_123
    elapsed = np.cumsum(np.random.default_rng(1).exponential(1000, 2000)).astype(np.int64)
    times = given_as(start + elapsed)
    assert arrival_test(times).pvalue == arrival_test(elapsed).pvalue > 0.05
    late = arrival_test(times, window=(start, start + 10**6), subinterval=10**5)
    assert late.pvalue == arrival_test(elapsed, window=(0, 10**6), subinterval=10**5).pvalue
