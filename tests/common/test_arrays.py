import numpy as np

from poissonness.common.arrays import multinomial


def test_multinomial_draws_are_those_of_every_numpy():
    """The sum is that of `rng.multinomial` in NumPy 2.4. In 2.5 that method gives another."""
    draws = multinomial(np.random.default_rng(3), 100_000, np.tile([0.002, 0], 500), 2000)
    assert (draws**2).sum() == 40199799106
    assert not draws[:, 1::2].any()
