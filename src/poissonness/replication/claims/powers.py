"""The ways in which the papers' words compare the powers of tests."""

import itertools
import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from poissonness.replication.claims.claim import THRESHOLD, rate_error, verdict
from poissonness.studies.cases import case_label
from poissonness.studies.summary import Summary

ERLANG = ["e2", "e4", "e6"]
H2 = ["h2_1.25", "h2_1.5", "h2_2", "h2_4", "h2_10"]
RENEWAL = [*ERLANG, *H2, "mixture", "ln_1"]  # the non-exponential ones of 2014
INDEPENDENT = [*ERLANG, *H2, "mixture", "ln_0.25", "ln_1", "ln_4", "ln_10"]  # and those of 2015
EARMA = ["earma_0.25", "earma_0.5", "earma_1", "earma_3", "earma_5.25"]
RRI = ["rri_0.1", "rri_0.5", "rri_0.9"]
# Our reading of "almost equal" powers: twice the margin that we give to an approximation.
ALIKE = 0.1

Found = tuple[str, str, str]  # the printed value, ours, and the verdict


class Rated(NamedTuple):
    power: float
    test: str


class Powers:
    """Those of some experiments that have no test in common."""

    def __init__(self, summary: Summary, *experiments: str) -> None:
        self._n = summary.replications
        self.by_case: dict[str, dict[str, float]] = {}
        for experiment in experiments:
            for row in summary.estimates(experiment=experiment, quantity="power"):
                self.by_case.setdefault(row.case, {})[row.test] = row.value

    def noise(self, a: float, b: float, cases: int = 1) -> float:
        """How far chance may part two such powers, or two means over so many cases."""
        return THRESHOLD * rate_error((a + b) / 2, *[self._n * cases] * 2)

    def is_best(self, test: str, cases: Sequence[str], rivals: Sequence[str] = ()) -> Found:
        """The rivals are all the other tests, unless they are named."""
        first, beaten = 0, []
        for case in cases:
            power = self.by_case[case][test]
            best, rival = self._best(case, rivals or list(self.by_case[case]))
            first += power >= best
            if best - power > self.noise(best, power):
                beaten.append(
                    f"; for {case_label(case)}, {rival} has {best:.3f} to its {power:.3f}"
                )
        return (
            "",
            f"first or tied in {first} of {len(cases)} cases{''.join(beaten)}",
            verdict(not beaten),
        )

    def in_order(self, cases: Sequence[str], *orders: str) -> Found:
        """Each order is written as "a > b > c", in which "a|b" is the better of two tests."""
        reversals = [
            (lower.power - upper.power, case, upper, lower)
            for case in cases
            for upper, lower in self._neighbours(case, orders)
            if lower.power - upper.power > self.noise(lower.power, upper.power)
        ]
        ours = f"reversed in {len({case for _, case, *_ in reversals})} of {len(cases)} cases"
        if reversals:
            _, case, upper, lower = max(reversals)
            ours += (
                f"; for {case_label(case)}, {lower.test} has {lower.power:.3f} and "
                f"{upper.test} {upper.power:.3f}"
            )
        return "", ours, verdict(not reversals)

    def in_order_on_average(self, cases: Sequence[str], *orders: str) -> Found:
        means = {
            test: float(np.mean([self.by_case[case][test] for case in cases]))
            for test in self.by_case[cases[0]]
        }
        holds = all(
            means[lower] - means[upper] <= self.noise(means[lower], means[upper], len(cases))
            for order in orders
            for upper, lower in itertools.pairwise(order.split(" > "))
        )
        ours = "mean power: " + ", ".join(f"{test} {mean:.3f}" for test, mean in means.items())
        return "", ours, verdict(holds)

    def are_alike(self, cases: Sequence[str], *pairs: tuple[str, str]) -> Found:
        gaps = [
            (abs(self.by_case[case][a] - self.by_case[case][b]), case, a, b)
            for case in cases
            for a, b in pairs
        ]
        margin = ALIKE + self.noise(0.5, 0.5)
        apart = {case for gap, case, *_ in gaps if gap > margin}
        _, case, a, b = max(gaps)
        ours = (
            f"further apart in {len(apart)} of {len(cases)} cases; for {case_label(case)}, {a} has "
            f"{self.by_case[case][a]:.3f} and {b} {self.by_case[case][b]:.3f}"
        )
        return "", ours, verdict(not apart)

    def level_scores(self, null: str) -> list[float]:
        """Rejections are few in a small run, so their root is more normal than their number."""
        sizes = self.by_case[null].values()
        return [2 * (math.sqrt(self._n * size) - math.sqrt(self._n * 0.05)) for size in sizes]

    def _best(self, case: str, tests: Sequence[str]) -> Rated:
        return max(Rated(self.by_case[case][test], test) for test in tests)

    def _neighbours(self, case: str, orders: Sequence[str]) -> Iterator[tuple[Rated, Rated]]:
        for order in orders:
            yield from itertools.pairwise(
                self._best(case, t.split("|")) for t in order.split(" > ")
            )
