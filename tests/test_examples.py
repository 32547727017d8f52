import doctest
import inspect

import pytest

import poissonness


@pytest.mark.parametrize("name", [name for name in poissonness.__all__ if name.islower()])
def test_each_public_function_has_an_example_that_runs(name):
    function = getattr(poissonness, name)
    (example,) = doctest.DocTestFinder().find(function, globs=vars(inspect.getmodule(function)))
    failed, attempted = doctest.DocTestRunner().run(example)
    assert (failed, attempted > 0) == (0, True)
