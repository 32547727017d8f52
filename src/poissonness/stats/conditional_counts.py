"""P-values for counts given their total, which frees the null distribution of the unknown mean.

Given the total, each of the four statistics rises with the sum of a convex function of the counts.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from poissonness.common.arrays import Floats, multinomial
from poissonness.stats.anscombe import likely_counts
from poissonness.stats.count_methods import ConditionalMethod
from poissonness.stats.pearson import pearson_sf

REPLICATES = 9999
_DRAWS_AT_ONCE = 2_000_000  # holds the memory to some tens of megabytes
# Below these the statistic takes so few values that no smooth curve fits it.
_FEWEST_FOR_MOMENTS, _FEWEST_SHARING_PAIRS = 10, 1.5


def _moments_suffice(total: float, n: int) -> bool:
    """Whether enough events share a count for the statistic to be nearly continuous."""
    sharing_pairs = total * total / (2 * n)
    return min(n, total) >= _FEWEST_FOR_MOMENTS and sharing_pairs >= _FEWEST_SHARING_PAIRS


def conditional_pvalues(
    rows: Floats, methods: Sequence[ConditionalMethod], rng: np.random.Generator, *, quick: bool
) -> list[Floats]:
    """Each method's, for rows with one total. If `quick`, by moments where those suffice."""
    if quick and _moments_suffice(rows[0].sum(), rows.shape[1]):
        return [_three_moment_pvalue(rows, method) for method in methods]
    mean = max(rows[0].sum(), 1) / rows.shape[1]
    references = np.concatenate(list(_dealt_sums(rows, mean, methods, rng)), axis=1)
    pvalues = []
    for method, reference in zip(methods, references, strict=True):
        observed = method.terms(rows, mean).sum(axis=1)
        smaller = np.searchsorted(
            np.sort(reference), observed * (1 - 1e-9)
        )  # ties count as extreme
        pvalues.append((1 + REPLICATES - smaller) / (1 + REPLICATES))
    return pvalues


def _dealt_sums(
    rows: Floats, mean: float, methods: Sequence[ConditionalMethod], rng: np.random.Generator
) -> Iterator[list[Floats]]:
    """Deal the total out to the counts at random, many times. The methods share the deals."""
    n, total = rows.shape[1], int(rows[0].sum())
    at_once = max(1, _DRAWS_AT_ONCE // max(1, min(n, total)))
    for done in range(0, REPLICATES, at_once):
        size = min(at_once, REPLICATES - done)
        if total >= n:
            dealt = multinomial(rng, total, np.full(n, 1 / n), size)
            if (low := dealt.min()) + dealt.size < dealt.max():
                yield [method.terms(dealt.astype(float), mean).sum(axis=1) for method in methods]
                continue
            # The deals have few different counts, whose terms are looked up.
            counts, places = np.arange(low, dealt.max() + 1.0), dealt - low
            yield [method.terms(counts, mean)[places] @ np.ones(n) for method in methods]
        else:  # place the events, and add what each one contributes to its count's term
            cells = np.sort(rng.integers(n, size=(size, total)))
            order = np.arange(total)
            opens = np.diff(cells, prepend=-1) > 0
            earlier = order - np.maximum.accumulate(np.where(opens, order, 0), axis=1)
            tables = (method.terms(np.arange(total + 1.0), mean) for method in methods)
            yield [n * terms[0] + np.diff(terms)[earlier].sum(axis=1) for terms in tables]


def _three_moment_pvalue(rows: Floats, method: ConditionalMethod) -> Floats:
    """For rows with one total: a gamma curve with the sum's conditional moments."""
    from scipy.stats import binom

    n, total = rows.shape[1], float(rows[0].sum())
    mean = total / n
    k, poisson = likely_counts(mean)
    terms = method.terms(k, mean)
    expected = n * np.average(terms, weights=binom.pmf(k, total, 1 / n))
    # Fixing the total removes the part of each term that is linear in the count.
    residual = terms - poisson @ terms
    residual -= (k - mean) * (poisson @ (residual * (k - mean))) / mean
    variance, third = poisson @ residual**2, poisson @ residual**3
    observed = method.terms(rows, mean).sum(axis=1)
    z = (observed - expected) / np.sqrt((n - 1) * (1 - 1 / total) * variance)
    return pearson_sf(z, np.full(len(rows), third / variance**1.5 / np.sqrt(n - 1)))
