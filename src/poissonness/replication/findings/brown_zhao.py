"""The findings in Brown and Zhao (2002)."""

from poissonness.common.display.table import Table
from poissonness.replication.blocks import Block
from poissonness.replication.findings.finding import Evidence, Finding
from poissonness.replication.run import Run

BZ = "brown_zhao_2002"
_PLUG_IN, _RATIO = "findings/plug-in-size.csv", "findings/likelihood-ratio-size.csv"


def _sizes(run: Run, file: str, mean: float, ns: tuple[int, int], tests: dict[str, str]) -> Table:
    rows = [
        [label, *(f"{run.value(file, f'n={n};lambda={mean}', test, 'size_0.05'):.1%}" for n in ns)]
        for test, label in tests.items()
    ]
    title = f"Poisson samples with λ = {mean} that are rejected at a nominal 5%"
    return Table(["Test", *(f"n = {n:,}" for n in ns)], rows, title=title)


def _plug_in_size(run: Run) -> list[Block]:
    tests = {"anscombe_plug_in": "Test (18)", "anscombe_normal": "Test (13)"}
    low, high = (
        run.value("claims/count_power.csv", "n=400;lambda=5±15%", test, "power")
        for test in ("anscombe", "anscombe_plug_in")
    )
    return [
        "Equation (13) corrects the paper's main test for small means. The paper brings in test "
        "(18) for another purpose: to get more accurate values of the power when n is large. It "
        "calls the two tests very similar, but for small means they are not. So use (13) on data, "
        "and not (18). Both rest on ξ(λ), the "
        "mean of Anscombe's statistic over n − 1 when the counts are Poisson with the mean λ. Test "
        "(18) centres the statistic at the average of ξ(X) over the counts X. That average tends "
        "to E ξ(X), which for a small λ is below the right centre, ξ(λ). The bias stays as n grows "
        "while the noise shrinks, so the test comes to reject every Poisson sample. The paper's "
        "own example has λ = 2.18 and n = 107.",
        _sizes(run, _PLUG_IN, 2.18, (107, 1000), tests),
        "Equation (21) leaves this bias out of the power when all means are above 4. For 400 "
        f"counts with the means 4.25 and 5.75, test (18) rejects {high:.0%} of our samples, and "
        f"the main test {low:.0%}. The paper's main test and its Table 1 are not affected.",
    ]


def _likelihood_ratio_size(run: Run) -> list[Block]:
    tests = {
        "likelihood_ratio": "Likelihood ratio",
        "anscombe": "Anscombe",
        "dispersion": "Dispersion",
    }
    return [
        "The text says that the likelihood ratio statistic is χ² with n − 1 degrees of freedom as "
        "n grows, for a fixed λ. But each count adds a term whose mean is about 1 + 1/(6λ), and "
        "not 1. The excess grows as n, and the spread only as √n, so the test's size tends to 1. "
        "The χ² limit needs a growing λ. The paper does advise against this test for a small λ, "
        "and more counts make it worse.",
        _sizes(run, _RATIO, 5, (20, 1000), tests),
    ]


def _rho_scale(run: Run) -> list[Block]:
    claim = run.claim(BZ, "rho-formula")
    return [
        "The equation defines ρ, the spread of Anscombe's statistic relative to that of χ². The "
        f"text says that ρ has the maximum {claim.published}. We find that the maximum is "
        f"{claim.ours}. So the authors seem to have computed ρ with that factor."
    ]


def _inverse_phi(run: Run) -> list[Block]:
    return [
        "The p-value is printed with the inverse of the normal cdf Φ, where Φ itself is meant. For "
        f"n = 1,000 and λ = 2.18, {run.claim(BZ, 'formula-13').ours}."
    ]


def _power_scale(run: Run) -> list[Block]:
    claim = run.claim(BZ, "formula-22")
    return [
        "The noncentrality is divided by 2 √(n − 1), where equation (21) has √(2 (n − 1)). In a "
        f"case where the printed formula gives a power of {claim.published}, the true power is "
        f"{claim.ours}. The fault may be in our text copy of the paper."
    ]


def _swapped_figures(run: Run) -> list[Block]:
    claim = run.claim(BZ, "caption-2")
    return [
        "The text says that Figure 1 shows the standard calls and Figure 2 the internet calls. The "
        "captions say the opposite. The caption of Figure 2 gives the n, mean and variance as "
        f"{claim.published}. For the standard calls we get {claim.ours}."
    ]


FINDINGS = (
    Finding(
        "plug-in-size",
        BZ,
        "Equation (18)",
        "The test rejects far too often when the mean is small",
        Evidence.EXPERIMENT,
        (_PLUG_IN, "claims/count_power.csv"),
        _plug_in_size,
    ),
    Finding(
        "likelihood-ratio-size",
        BZ,
        "Section 3.2",
        "The likelihood ratio does not tend to χ² for a fixed mean",
        Evidence.EXPERIMENT,
        (_RATIO,),
        _likelihood_ratio_size,
    ),
    Finding(
        "rho-scale",
        BZ,
        "Equation (11)",
        "A factor 16 is missing",
        Evidence.CALCULATION,
        ("claims.csv",),
        _rho_scale,
    ),
    Finding(
        "inverse-phi",
        BZ,
        "Equation (13)",
        "The inverse of Φ stands for Φ",
        Evidence.EXPERIMENT,
        (_PLUG_IN,),
        _inverse_phi,
    ),
    Finding(
        "power-scale",
        BZ,
        "Equation (22)",
        "A factor 2 belongs under the root",
        Evidence.CALCULATION,
        ("claims.csv",),
        _power_scale,
    ),
    Finding(
        "swapped-figures",
        BZ,
        "Section 2",
        "The text exchanges Figures 1 and 2",
        Evidence.CONTRADICTION,
        ("claims.csv",),
        _swapped_figures,
    ),
)
