import doctest

import pytest

import poissonness

# That of `read_study` needs a run of the workflow, which it gets in the manual's test.
FUNCTIONS = [name for name in poissonness.__all__ if name.islower() and name != "read_study"]


@pytest.mark.slow
@pytest.mark.parametrize("name", FUNCTIONS)
def test_each_public_function_has_an_example_that_runs(name):
    function = getattr(poissonness, name)
    (example,) = doctest.DocTestFinder().find(function, globs={name: function})
    failed, attempted = doctest.DocTestRunner().run(example)
    assert (failed, attempted > 0) == (0, True)


def test_the_banks_example_has_the_daily_counts_of_the_paper():
    calls = poissonness.load_example("bank")
    counts = calls.groupby(calls.arrival.dt.date).size()
    assert (len(counts), round(counts.mean(), 2), round(counts.var(), 2)) == (44, 18.66, 25.95)


@pytest.mark.parametrize("name", ["Bank", "../bank", None, ["bank"]])
def test_an_unknown_example_is_refused_with_the_choices(name):
    with pytest.raises(ValueError, match="'bank' or 'simulated_calls'"):
        poissonness.load_example(name)
