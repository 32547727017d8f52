"""Both Kim and Whitt papers check each case's mean and scv, before and after transformation."""

from collections.abc import Callable, Iterator
from functools import partial

from poissonness.replication.claims.claim import Claim, all_agree, furthest, verdict
from poissonness.replication.compare import standardised
from poissonness.studies.processes.model import IndependentGaps
from poissonness.studies.processes.models import model_named
from poissonness.studies.summary import Estimate, Summary

# The squares of these gaps have so heavy a tail that a standard error cannot judge their mean.
_HEAVY_TAILED = ("ln_4", "ln_10")
_GAPS = 200


def moments(
    claim: Callable[..., Claim], where: str, summary: Summary, experiment: str
) -> Iterator[Claim]:
    def rows(quantity: str) -> list[Estimate]:
        return summary.estimates(experiment=experiment, quantity=quantity)

    before = [(row, 1.0) for row in rows("mean_before")]
    before += [(row, scv) for row in rows("scv_before") if (scv := _stated_scv(row.case))]
    text = "Each case has the mean 1 and the scv that the paper gives it"
    yield _compared(partial(claim, "moments-before", where, text), before)

    # A sample's scv divides by its own squared mean, which raises it by the factor 1 + 1 / n.
    uniform = {"mean_after": 1 / 2, "scv_after": (1 + 1 / _GAPS) / 3}
    after = [
        (row, expected)
        for quantity, expected in uniform.items()
        for row in rows(quantity)
        if row.case == "exp" and row.test not in ("estimated_mean", "lilliefors")
    ]
    text = "Under the null, each transformation gives the uniform's mean of 1/2 and scv of 1/3"
    yield _compared(partial(claim, "moments-after", where, text), after)


def _stated_scv(case: str) -> float | None:
    """The papers state none for the gaps of a superposition."""
    if case in _HEAVY_TAILED or case.startswith("mh2"):
        return None
    model = model_named(case)
    if isinstance(model, IndependentGaps):
        return model.long_run_dispersion()
    return 4 if case.startswith("rrih2") else 1


def _compared(claim: Callable[..., Claim], pairs: list[tuple[Estimate, float]]) -> Claim:
    scores = [standardised(row.value - expected, row.se, row) for row, expected in pairs]
    return claim("", f"{len(scores)} estimates", verdict(all_agree(scores)), z=furthest(scores))
