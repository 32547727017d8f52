"""Each claim holds on evidence that bears it out, and fails when that evidence is falsified."""

from dataclasses import replace
from functools import cache

import numpy as np
import pytest
from stages import summarise

from poissonness.replication.bank import read_samples
from poissonness.replication.bank import run as count_calls
from poissonness.replication.claims import brown_zhao, count_power, departures, kim_whitt
from poissonness.replication.claims.claim import read_claims
from poissonness.replication.claims.job import judge_claims
from poissonness.replication.plan import Replication
from poissonness.studies.processes.models import model_named

pytestmark = pytest.mark.slow

KW14, KW15, BZ = "kim_whitt_2014", "kim_whitt_2015", "brown_zhao_2002"
QUEUES, LIMITS = f"{KW14}_queues", f"{KW14}_limits"
SUMMED_AUTOCORRELATION, MAXIMA = cache(kim_whitt._summed_autocorrelation), [*brown_zhao._maxima()]


@pytest.fixture(scope="module")
def small_run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("claims")
    plan = Replication({"replications": 200})
    summaries = {
        study: summarise(plan.study(study).design, folder) for study in (KW14, KW15, QUEUES, LIMITS)
    }
    summaries[BZ] = summarise(Replication({}).study(BZ).design, folder)
    counts, samples = [folder / "a", folder / "b"], folder / "samples.json"
    count_calls(None, output=[samples, *counts])
    return summaries, read_samples(samples)


@pytest.fixture(scope="module")
def evidence(small_run):
    """As the papers describe it, so that a claim which is false can be made to fail too."""
    summaries, bank = small_run
    of_2014 = alike(summaries[KW14], "t200_variants", "log_ad", "t200_variants", "lewis_ad")
    return summaries | {KW14: of_2014, KW15: as_said_in_2015(summaries[KW15])}, bank


def as_said_in_2015(summary):
    for test in ("sort_log", "log", "log_logf", "lewis_logf"):
        summary = alike(summary, "variants_200", test, "exp_200", "lewis")
    summary = alike(summary, "fitted_normal_50", "lewis", "normal_50", "lewis")
    return alike(summary, "variants_200", "cu_logf", "exp_200", "cu")


def alike(summary, experiment, test, other_experiment, other):
    """With the estimates of the other test in place of those of the test."""
    kept = [r for r in summary.all_estimates if (r.experiment, r.test) != (experiment, test)]
    others = summary.estimates(experiment=other_experiment, test=other)
    copies = [replace(row, experiment=experiment, test=test) for row in others]
    return replace(summary, all_estimates=kept + copies)


@pytest.fixture
def remembered(monkeypatch):
    """The slow claims that no summary enters, computed once."""
    monkeypatch.setattr(kim_whitt, "_summed_autocorrelation", SUMMED_AUTOCORRELATION)
    monkeypatch.setattr(brown_zhao, "_maxima", lambda: MAXIMA)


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
    ("2014 cu-dominated", KW14, lambda v: 1.0, {"experiment": "t200_pieces", "test": "cu"}),
    ("2014 subsamples-level", KW14, lambda v: 0.2, {"experiment": "n200_subsamples"}),
    (
        "2014 subsamples-lewis",
        KW14,
        lambda v: 1.0,
        {"experiment": "n200_subsamples", "test": "log"},
    ),
    ("2014 moments-before", KW14, lambda v: v * 1.05, {"case": "e2", "quantity": "mean_before"}),
    ("2015 moments-before", KW15, lambda v: v * 1.2, {"case": "h2_2", "quantity": "scv_before"}),
    ("2014 moments-after", KW14, lambda v: v * 1.05, {"test": "log", "quantity": "mean_after"}),
    ("2015 moments-after", KW15, lambda v: v * 1.1, {"test": "durbin", "quantity": "scv_after"}),
    ("2014 cu-limit-distance", LIMITS, lambda v: 2 * v, {"test": "cu"}),
    ("2015 cu-limit-power", KW15, lambda v: 1.0, {"experiment": "exp_2000", "case": "earma_1"}),
    ("2015 cu-limit-power", KW15, lambda v: v / 2, {"experiment": "exp_2000", "test": "cu"}),
    (
        "2015 fitted-normal-lewis,2015 fitted-normal-gain",
        KW15,
        lambda v: 0.0,
        {"experiment": "fitted_normal_200", "test": "lewis"},
    ),
    ("2002 power-anscombe", BZ, lambda v: v - 0.1, {"test": "anscombe"}),
    ("2002 power-dispersion", BZ, lambda v: v + 0.1, {"test": "dispersion"}),
    ("2002 power-neyman-scott", BZ, lambda v: v + 0.1, {"test": "neyman_scott"}),
    (
        "2002 power-likelihood-ratio,2002 likelihood-ratio-limit,2002 likelihood-ratio-many",
        BZ,
        lambda v: v + 0.1,
        {"test": "likelihood_ratio"},
    ),
    ("2014 level", KW14, lambda v: 0.2, {"experiment": "t200", "case": "exp", "test": "log"}),
    ("2015 level", KW15, lambda v: 0.2, {"experiment": "e2_200", "case": "e2", "test": "cu"}),
    (
        "2014 order-h2,2014 order-earma,2014 order-rri,2014 rank-cu-merged",
        KW14,
        lambda v: 1.0,
        {"experiment": "t200", "test": "log"},
    ),
    ("2014 ad-stronger", KW14, lambda v: v / 2, {"test": "standard_ad"}),
    ("2014 ad-cu-weaker", KW14, lambda v: 1.0, {"test": "cu_ad"}),
    ("2014 one-sided", KW14, lambda v: v / 2, {"test": "lewis_greater"}),
    ("2014 one-sided", KW14, lambda v: 0.3, {"test": "lewis_less", "case": "h2_2"}),
    ("2014 rank-lewis-any-level", KW14, lambda v: v / 2, {"name": "pvalue_ecdf", "test": "lewis"}),
    ("2014 estimated-mean-passes", KW14, lambda v: 0.05, {"test": "estimated_mean"}),
    ("2014 rank-lilliefors", KW14, lambda v: 1.0, {"test": "lilliefors"}),
    ("2014 subintervals-earma", KW14, lambda v: 0.1, {"experiment": "t200_pieces"}),
    ("2014 rank-distances", LIMITS, lambda v: 2 * v, {"test": "log"}),
    (
        "2015 rank-lewis-e2,2015 rank-lewis-h2_2,2015 rank-lewis-ln_4,2015 rank-lewis-2000,"
        "2015 order-normal,2015 order-fitted",
        KW15,
        lambda v: v / 2,
        {"test": "lewis"},
    ),
    ("2015 rank-durbin-2000", KW15, lambda v: 0.0, {"experiment": "exp_2000", "test": "durbin"}),
    ("2015 rank-cu-2000", KW15, lambda v: 0.0, {"experiment": "exp_2000", "test": "cu"}),
    (
        "2015 fitted-normal-lewis-50,2015 fitted-normal-loss",
        KW15,
        lambda v: 0.0,
        {"experiment": "fitted_normal_50", "test": "lewis"},
    ),
    ("2015 fitted-normal-gain-50", KW15, lambda v: 1.0, {"experiment": "normal_50"}),
    ("2002 root-offset", BZ, lambda v: 0.05, {"test": "anscombe_quarter"}),
    ("2002 nominal-distances", BZ, lambda v: 0.04, {"test": "dispersion"}),
    ("2002 nominal-distances", BZ, lambda v: 0.0, {"test": "neyman_scott"}),
    ("2015 log-dominated", KW15, lambda v: 1.0, {"test": "sort_log"}),
    ("2015 log-f-alike", KW15, lambda v: 0.0, {"test": "cu_logf"}),
    ("2014 ad-log-alike", KW14, lambda v: 0.0, {"test": "log_ad"}),
    ("2002 formula-20,2002 formula-21", BZ, lambda v: v + 0.1, {"test": "anscombe_plug_in"}),
]
OF_COUNTS = {"2002 caption-1", "2002 caption-2", "2002 figure-order"}
OF_FORMULAS = {"2002 xi-maximum", "2002 rho-maximum", "2002 rho-formula", "2002 formula-22"}
OF_DEPARTURES = {"2014 departure-rate", "2014 departure-dispersion"}
OF_EARMA = {f"2014 earma_{total}" for total in (0.25, 0.5, 1, 3, 5.25)}


def test_none_differs_on_a_small_run_that_is_as_the_papers_say(evidence):
    assert differing(*evidence) == set()


def test_only_claims_with_a_finding_differ_on_a_true_small_run(small_run):
    findings = {c.id: c.finding for c in judge_claims(*small_run) if c.verdict == "differs"}
    assert findings["log-f-alike"] == "log-f-matters"
    assert all(findings.values())


def test_the_z_of_a_power_counts_both_studies_and_the_rounding(small_run):
    summaries, bank = small_run
    where = {"experiment": "normal_200", "case": "e2_normal", "test": "durbin"}
    moved = replace(changed(summaries[KW15], lambda v: 0.065, **where), replications=10_000)
    claims = {claim.id: claim for claim in judge_claims(summaries | {KW15: moved}, bank)}
    z = 0.01 / np.sqrt(2 * 0.055 * 0.945 / 10_000 + 0.001**2 / 12)
    assert claims["power-n200-durbin"].z == round(z, 1)


def test_every_claim_is_falsified_below(root):
    claims = {f"{c.paper[-4:]} {c.id}" for c in read_claims(root / "tables/claims.csv")}
    simulated = {name for names, *_ in FALSIFIED for name in names.split(",")}
    assert claims == simulated | OF_COUNTS | OF_FORMULAS | OF_EARMA | OF_DEPARTURES


@pytest.mark.parametrize(("names", "study", "change", "where"), FALSIFIED)
def test_false_estimates_fail(evidence, remembered, names, study, change, where):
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
        monkeypatch.setattr(brown_zhao, name, wrong)
    monkeypatch.setattr(kim_whitt, "model_named", lambda name: model_named("exp"))
    monkeypatch.setattr(count_power, "chndtr", lambda *arguments: 0.01)
    assert differing(*evidence) >= OF_FORMULAS | OF_EARMA


def test_too_many_departures_fail(evidence, monkeypatch):
    true = departures.departure_counts
    monkeypatch.setattr(departures, "departure_counts", lambda *given: 1.3 * true(*given))
    assert differing(*evidence) == OF_DEPARTURES


@pytest.mark.parametrize("case", ["e4", "mixture", "ln_1", "earma_1", "rrih2_0.5", "mh2_5"])
def test_a_models_long_run_dispersion_is_that_of_its_sums(case):
    """The variance of 1,000 sums has a standard error of 4.5%, and 4 of those are allowed."""
    model = model_named(case)
    sums = model.paths(np.random.default_rng(1), 1000, 2000, 0).fixed_n(2000).sum(axis=1)
    assert sums.var() / 2000 == pytest.approx(model.long_run_dispersion(), rel=0.18)


def test_the_anscombe_ranking_does_not_rest_on_our_noise(evidence):
    summaries, bank = evidence
    exact = summaries | {BZ: replace(summaries[BZ], replications=10**12)}
    assert "2002 rank-anscombe" not in differing(exact, bank)
