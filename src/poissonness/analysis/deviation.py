"""How far arrivals are from Poisson, in sizes that do not grow with the log, and in words."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy.special import pdtrc

from poissonness.arrays import Floats
from poissonness.stats.transforms import Spacings


@dataclass(frozen=True)
class Departure:
    gap_scv: float  # variance over squared mean, within pieces: 1 for Poisson
    gap_correlation: float  # of successive gaps: 0 for Poisson
    late_share: float  # of arrivals in the second half of their piece: 0.5 for Poisson

    @property
    def is_small(self) -> bool:
        deviations = abs(self.gap_scv - 1) / 0.1, abs(self.gap_correlation) / 0.05
        return max(*deviations, abs(self.late_share - 0.5) / 0.02) < 1


def measure_departure(spacings: Spacings) -> Departure:
    sizes = spacings.lengths
    values = spacings.values[0, : sizes.sum()]
    starts = np.cumsum(sizes) - sizes
    # Each gap over its piece's mean gap, less 1.
    excess = values * np.repeat(sizes / np.add.reduceat(values, starts), sizes) - 1
    squares = np.add.reduceat(excess**2, starts)
    products = excess[:-1] * excess[1:]
    products[starts[1:] - 1] = 0
    # Gaps that fill a fixed piece vary less, and are negatively correlated, even when Poisson.
    scv = squares.sum() / np.sum(sizes * (sizes - 1) / (sizes + 1))
    room = np.sum(squares * (sizes - 2) / sizes)
    correlation = (products.sum() + np.sum(squares / sizes)) / room if room > 1e-9 else 0.0
    elapsed = np.cumsum(values)
    middles = np.repeat(elapsed[starts + sizes - 1] - np.add.reduceat(values, starts) / 2, sizes)
    late = (np.count_nonzero(elapsed > middles) - len(sizes)) / (len(values) - len(sizes))
    return Departure(float(scv), float(correlation), float(late))


def diagnose(
    parts: dict[str, Any], size: Departure, n: int, alpha: float, *, tied: bool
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
    if parts["serial"]["statistic"] > 0:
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
    sentences = {"shape": shape, "serial": serial, "trend": trend}
    strongest = sorted(sentences, key=lambda name: parts[name]["adjusted_pvalue"])
    found = [sentences[name] for name in strongest if parts[name]["adjusted_pvalue"] <= alpha]
    if found and size.is_small:
        found.append("The departure is small: a large log shows even slight ones.")
    return found


def tie_note(times: Floats, pieces: Floats, resolution: float | None) -> str | None:
    """Say so if more arrivals share a stamp than rounding explains."""
    repeats = int(np.count_nonzero(np.diff(times) == 0))
    if not repeats:
        return None
    if resolution is None:
        return (
            f"{repeats:,} arrivals repeat an earlier time, and the times were not un-rounded. "
            "Ties push Lewis, Log and the omnibus test to reject: see --resolution."
        )
    counts = np.diff(np.searchsorted(times, pieces - resolution / 2), axis=1).ravel()
    ticks = np.maximum(np.diff(pieces, axis=1).ravel() / resolution, 1)
    expected = max(0.0, float(np.sum(counts - ticks * (1 - (1 - 1 / ticks) ** counts))))
    if pdtrc(repeats - 1, expected) > 1e-3 or repeats < 1.05 * expected:
        return None
    return (
        f"{repeats:,} arrivals repeat an earlier time, where rounding explains about "
        f"{expected:,.0f}. Look for duplicate rows, batch arrivals, or a coarser --resolution."
    )
