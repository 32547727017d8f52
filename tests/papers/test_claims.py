"""Each claim holds on a small run, and fails when the evidence for it is falsified."""

from dataclasses import replace

import numpy as np
import pytest
from stages import do, summarise

from poissonness.papers import claims_brown_zhao, claims_kim_whitt
from poissonness.papers.bank import read_samples
from poissonness.papers.claim import read_claims
from poissonness.papers.claims import judge_claims
from poissonness.papers.plan import Replication
from poissonness.processes.models import model_named

KW14, KW15, BZ = "kim_whitt_2014", "kim_whitt_2015", "brown_zhao_2002"
QUEUES, LIMITS = f"{KW14}_queues", f"{KW14}_limits"


@pytest.fixture(scope="module")
def evidence(tmp_path_factory):
    folder = tmp_path_factory.mktemp("claims")
    plan = Replication({"replications": 200})
    summaries = {study: summarise(plan, study, folder) for study in (KW14, KW15, QUEUES, LIMITS)}
    summaries[BZ] = summarise(Replication({}), BZ, folder)
    counts, samples = [folder / "a", folder / "b"], folder / "samples.json"
    do(plan.bank_counts(), samples=samples, counts=counts)
    return summaries, read_samples(samples)


def differing(summaries, bank):
    claims = judge_claims(summaries, bank)
    return {f"{claim.paper[-4:]} {claim.id}" for claim in claims if claim.verdict == "differs"}


def changed(summary, change, **where):
    """With `change` applied to those curves, or estimates, that match."""
    if "name" in where:
        chosen = set(map(id, summary.curves(**where)))
        curves = [
            replace(curve, values=change(np.array(curve.values))) if id(curve) in chosen else curve
            for curve in summary.all_curves
        ]
        return replace(summary, all_curves=curves)
    chosen = set(map(id, summary.estimates(**where)))
    rows = [
        replace(r, value=change(r.value)) if id(r) in chosen else r for r in summary.all_estimates
    ]
    return replace(summary, all_estimates=rows)


# The claims that must fail, the study, the change, and what it is applied to.
FALSIFIED = [
    ("2014 extra-servers-h2_4", QUEUES, lambda v: 80, {"case": "h2_4", "quantity": "pct_abandon"}),
    ("2014 extra-servers-earma_5.25", QUEUES, lambda v: v / 10, {"case": "earma_5.25"}),
    ("2014 level-estimated-mean", KW14, np.sqrt, {"name": "pvalue_ecdf"}),
    (
        "2014 conjecture-5.1-erlang,2014 conjecture-5.1-h2",
        KW14,
        lambda v: np.full_like(v, 0.5),
        {"name": "ecdf"},
    ),
    ("2014 rank-lewis,2014 rank-cu", KW14, lambda v: 1.0, {"test": "log", "quantity": "power"}),
    ("2014 kolmogorov-limit", LIMITS, lambda v: 3 * v, {"name": "mean_scaled_d"}),
    ("2015 rank-lewis,2015 rank-lewis-always", KW15, lambda v: v / 2, {"test": "lewis"}),
    ("2015 rank-cu", KW15, lambda v: 0.0, {"test": "cu", "quantity": "power"}),
    ("2015 rank-durbin", KW15, lambda v: 0.0, {"test": "durbin", "quantity": "power"}),
    ("2015 rri-zeros", KW15, lambda v: v * 0.9, {"name": "ecdf"}),
    (
        ",".join(f"2015 power-n200-{test}" for test in ("standard", "durbin", "cu", "lewis")),
        KW15,
        lambda v: v + 0.3,
        {"experiment": "normal_200", "quantity": "power"},
    ),
    ("2015 level-fitted-standard,2015 level-fitted-lewis", KW15, np.sqrt, {"name": "pvalue_ecdf"}),
    ("2002 rank-neyman-scott,2002 rank-anscombe", BZ, lambda v: 0.05, {"test": "anscombe"}),
    ("2002 theorem-5.1", BZ, lambda v: v * 1.01, {"name": "statistic"}),
    ("2002 formula-13", BZ, lambda v: 0.1, {"test": "anscombe_normal"}),
    ("2002 plug-in-test", BZ, lambda v: 0.5, {"test": "anscombe_plug_in"}),
]
OF_COUNTS = {"2002 caption-1", "2002 caption-2", "2002 figure-order"}
OF_FORMULAS = {"2002 xi-maximum", "2002 rho-maximum", "2002 rho-formula"}
OF_EARMA = {f"2014 earma_{total}" for total in (0.25, 0.5, 1, 3, 5.25)}


def test_none_differs_on_a_small_run(evidence):
    assert differing(*evidence) == set()


def test_every_claim_is_falsified_below(root):
    claims = {f"{c.paper[-4:]} {c.id}" for c in read_claims(root / "tables/claims.csv")}
    simulated = {name for names, *_ in FALSIFIED for name in names.split(",")}
    assert claims == simulated | OF_COUNTS | OF_FORMULAS | OF_EARMA


@pytest.mark.parametrize(("names", "study", "change", "where"), FALSIFIED)
def test_false_estimates_fail(evidence, names, study, change, where):
    summaries, bank = evidence
    falsified = summaries | {study: changed(summaries[study], change, **where)}
    assert set(names.split(",")) <= differing(falsified, bank)


def test_false_counts_fail(evidence):
    summaries, bank = evidence
    other = {
        name: replace(days, counts=[n + 1 for n in days.counts], missing_months=[])
        for name, days in bank.items()
    }
    assert differing(summaries, other) == OF_COUNTS


def test_false_formulas_and_processes_fail(evidence, monkeypatch):
    for name, wrong in {
        "xi": np.ones_like,
        "rho": np.ones_like,
        "likely_counts": lambda mean: (np.array([0.0, 9.0]), np.array([0.5, 0.5])),
    }.items():
        monkeypatch.setattr(claims_brown_zhao, name, wrong)
    monkeypatch.setattr(claims_kim_whitt, "model_named", lambda name: model_named("exp"))
    assert differing(*evidence) >= OF_FORMULAS | OF_EARMA


def test_the_anscombe_ranking_does_not_rest_on_our_noise(evidence):
    summaries, bank = evidence
    exact = summaries | {BZ: replace(summaries[BZ], replications=10**12)}
    assert "2002 rank-anscombe" not in differing(exact, bank)
