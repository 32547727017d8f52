"""In words, how a log deviates from Poisson."""

import numpy as np

from poissonness.analysis.deviation import Deviation, Ties
from poissonness.options import option
from poissonness.stats.gap_tests.omnibus import Part, PartResult


def diagnose(
    parts: dict[Part, PartResult], size: Deviation, n: int, alpha: float, *, tied: bool
) -> list[str]:
    """A sentence for each part of the omnibus test that rejects, the strongest first."""
    noise = 2 / np.sqrt(n)  # the standard error of the scv of exponentials
    if tied:
        shape = "The gaps are not exponential; the ties, which were left in, may be the cause."
    elif size.gap_scv > 1 + noise:
        shape = "The gaps are too bursty: more very short and very long ones than Poisson gives."
    elif size.gap_scv < 1 - noise:
        shape = "The gaps are too regular: fewer very short and very long ones than Poisson gives."
    else:
        shape = "The gaps are not exponential, though they vary about as much."
    if parts[Part.SERIAL].statistic > 0:
        serial = (
            "The gaps are dependent: short ones follow short ones. "
            "A rate that changes within the subintervals looks the same."
        )
    else:
        serial = "The gaps are dependent: short and long ones alternate."
    trend = (
        "The rate changes within the subintervals: arrivals favour one part of them. "
        "If shorter ones pass, the cause is the rate."
    )
    sentences = {Part.SHAPE: shape, Part.SERIAL: serial, Part.TREND: trend}
    strongest = sorted(sentences, key=lambda part: parts[part].adjusted_pvalue)
    found = [sentences[part] for part in strongest if parts[part].adjusted_pvalue <= alpha]
    if found and size.is_small:
        found.append("The departure is small: a large log shows even slight ones.")
    return found


def tie_note(ties: Ties) -> str:
    if ties.explained is None:
        return (
            f"{ties.repeats:,} arrivals repeat an earlier time, and the times were not un-rounded. "
            f"Ties push Lewis, Log and the omnibus test to reject: see {option('resolution')}."
        )
    return (
        f"{ties.repeats:,} arrivals repeat an earlier time, where rounding explains about "
        f"{ties.explained:,.0f}. Look for duplicate rows, batch arrivals, or a coarser "
        f"{option('resolution')}."
    )
