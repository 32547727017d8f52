"""The approximations to size and power in Brown and Zhao (2002), Sections 3.1 to 3.4 and 5."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cache, partial

import numpy as np
from scipy.special import chdtri, chndtr, ndtr, ndtri

from poissonness.common.arrays import Floats
from poissonness.common.files import PROJECT
from poissonness.replication.claims.claim import (
    THRESHOLD,
    Claim,
    explained,
    furthest,
    rate_error,
    verdict,
)
from poissonness.stats.anscombe import anscombe_power, likely_counts, noncentrality, nu, rho, xi
from poissonness.stats.count_methods import LikelihoodRatio
from poissonness.studies.cases import case_label
from poissonness.studies.sampling.counts import PoissonCounts
from poissonness.studies.spec import Study, load_study
from poissonness.studies.summary import Summary

Formula = Callable[[Floats], float]  # from the counts' means to a power at level 0.05

_claim = partial(Claim, "brown_zhao_2002")
_LEVEL = 0.05
_Z = float(ndtri(1 - _LEVEL))
_APPROXIMATELY = 0.05  # our reading of that word, for a power
_NULL = "n=1000;lambda=5"
_FEW, _MANY, _MANY_SMALL = "n=20;lambda=100±9%", "n=400;lambda=25±7%", "n=400;lambda=5±15%"


@dataclass(frozen=True)
class _Simulated:
    """One test's power in some cases."""

    summary: Summary
    test: str
    cases: list[str]

    @property
    def powers(self) -> Floats:
        rows = (self.summary.estimate(case=c, test=self.test, quantity="power") for c in self.cases)
        return np.array([row.value for row in rows])

    def predicted(self, formula: Formula) -> Floats:
        return np.array([formula(_means(case)) for case in self.cases])

    def follows(self, formula: Formula) -> bool:
        noise = THRESHOLD * rate_error(0.5, self.summary.replications)
        return bool((np.abs(self.powers - self.predicted(formula)) < _APPROXIMATELY + noise).all())

    def claim(self, name: str, where: str, text: str, formula: Formula) -> Claim:
        """Its printed value is what the paper's formula gives for our cases."""
        text += f" ({'; '.join(map(case_label, self.cases))})"
        found = _listed(self.predicted(formula)), _listed(self.powers)
        n = self.summary.replications
        pairs = zip(self.powers, self.predicted(formula), strict=True)
        z = furthest((ours - printed) / rate_error(printed, n) for ours, printed in pairs)
        return _claim(name, where, text, *found, verdict(self.follows(formula)), z=z)

    def amended(self, claim: Claim, better: Formula, finding: str) -> Claim:
        ours = f"{claim.ours}; the bias predicts {_listed(self.predicted(better))}"
        found = explained(claim.verdict == "agrees", self.follows(better), finding)
        return replace(claim, ours=ours, verdict=found[0], finding=found[1])


def approximations(summary: Summary) -> Iterator[Claim]:
    every, many = [_FEW, _MANY, _MANY_SMALL], [_MANY, _MANY_SMALL]
    noncentral = "is that of a noncentral χ², to within 5 points"
    yield _Simulated(summary, "anscombe", every).claim(
        "power-anscombe", "Equation (5)", f"Anscombe's power {noncentral}", anscombe_power
    )
    yield _Simulated(summary, "dispersion", every).claim(
        "power-dispersion", "Section 3.3", f"The dispersion test's power {noncentral}", _noncentral
    )
    text = "For large n, the Neyman-Scott power is that of a shifted normal, to within 5 points"
    yield _Simulated(summary, "neyman_scott", many).claim(
        "power-neyman-scott", "Section 3.4", text, _shifted_normal
    )
    text = f"For a large mean, the likelihood ratio's power {noncentral}"
    yield _Simulated(summary, "likelihood_ratio", [_FEW]).claim(
        "power-likelihood-ratio", "Section 3.2", text, _noncentral
    )
    for name, case, text in [
        ("limit", _NULL, "For fixed λ and large n, the likelihood ratio is χ², and has this size"),
        ("many", _MANY_SMALL, f"For fixed λ and large n, its power {noncentral}"),
    ]:
        simulated = _Simulated(summary, "likelihood_ratio", [case])
        claim = simulated.claim(f"likelihood-ratio-{name}", "Section 3.2", text, _noncentral)
        yield simulated.amended(claim, _likelihood_ratio_power, "likelihood-ratio-size")

    plug_in = _Simulated(summary, "anscombe_plug_in", many)
    text = "This formula gives the power of test (18), to within 5 points"
    yield plug_in.claim("formula-20", "Equation (20)", text, plug_in_power)
    text = "The bias of that test's centre may be left out when all means are above 4"
    claim = plug_in.claim("formula-21", "Equation (21)", text, _without_bias)
    yield plug_in.amended(claim, plug_in_power, "plug-in-size")
    yield _formula_22()


def plug_in_power(means: Floats) -> float:
    """Equation (20), with the plug-in estimates (17) at their expected values."""
    freedom = len(means) - 1
    bias = _expected(xi, means).mean() - xi(means).mean()
    estimated_rho = math.sqrt(_expected(lambda k: rho(k) ** 2, means).mean())
    shift = noncentrality(nu(means)) / math.sqrt(2 * freedom) - math.sqrt(freedom / 2) * bias
    return float(ndtr((shift - estimated_rho * _Z) / math.sqrt(np.mean(rho(means) ** 2))))


def _without_bias(means: Floats) -> float:
    """Equation (21), with its small term taken as 0."""
    return float(ndtr(noncentrality(nu(means)) / math.sqrt(2 * (len(means) - 1)) - _Z))


def _noncentral(means: Floats) -> float:
    freedom = len(means) - 1
    return float(1 - chndtr(chdtri(freedom, _LEVEL), freedom, _dispersion_noncentrality(means)))


def _shifted_normal(means: Floats) -> float:
    return float(ndtr(_dispersion_noncentrality(means) / math.sqrt(2 * len(means)) - _Z))


def _likelihood_ratio_power(means: Floats) -> float:
    """By the central limit theorem for the statistic's terms, whose true mean is above 1."""

    def term(counts: Floats) -> Floats:
        return 2 * LikelihoodRatio().terms(counts, float(means.mean()))

    centres = _expected(term, means)
    variance = np.sum(_expected(lambda k: term(k) ** 2, means) - centres**2)
    # Estimating the mean takes 1 from the sum.
    return float(ndtr((centres.sum() - 1 - chdtri(len(means) - 1, _LEVEL)) / math.sqrt(variance)))


def _formula_22() -> Claim:
    """It is a limit for a noncentral χ², so it needs no simulation."""
    freedom = 100_000
    spread = math.sqrt(2 * freedom)
    delta = _Z * spread  # the noncentrality that puts the power near a half
    exact = 1 - chndtr(freedom + _Z * spread, freedom, delta)
    printed = ndtr(delta / (2 * math.sqrt(freedom)) - _Z)
    amended = ndtr(delta / spread - _Z)
    return _claim(
        "formula-22",
        "Equation (22)",
        "The printed formula is the limit of a noncentral χ²'s power",
        f"{printed:.3f}",
        f"{exact:.3f} for n = {freedom + 1:,}; with the 2 under the root, the formula gives "
        f"{amended:.3f}",
        *explained(
            abs(exact - printed) < _APPROXIMATELY,
            abs(exact - amended) < _APPROXIMATELY,
            "power-scale",
        ),
    )


def _dispersion_noncentrality(means: Floats) -> float:
    return float(len(means) * means.var() / means.mean())


def _expected(function: Callable[[Floats], Floats], means: Floats) -> Floats:
    """E function(X), for a Poisson X with each of the means."""
    distinct, where = np.unique(means, return_inverse=True)
    return np.array([weights @ function(k) for k, weights in map(likely_counts, distinct)])[where]


@cache
def _study() -> Study:
    return load_study(PROJECT / "config/studies/brown_zhao_2002.yaml")


def _means(case: str) -> Floats:
    model = _study().cases[case]
    assert isinstance(model, PoissonCounts)
    return model.means


def _listed(powers: Floats) -> str:
    return ", ".join(f"{power:.3f}" for power in powers)
