"""In words, how a log's gaps deviate from Poisson. Each sentence follows the sizes beside it."""

import numpy as np

from poissonness.logs.checks.arrivals import Analysis
from poissonness.stats.gap_tests.omnibus import Part, parts_of

_SHOWN = 0.005  # the least deviation that two decimals show


def diagnose(analysis: Analysis, *, shorter_listed: bool) -> list[str]:
    """A sentence for each part of the omnibus test that rejects, the strongest first."""
    parts = parts_of(analysis.omnibus)
    trend = "The rate changes within the subintervals: arrivals favour one part of them."
    if shorter_listed:
        trend += " If shorter ones pass, the cause is the rate."
    sentences = {
        Part.SHAPE: _shape(analysis),
        Part.SERIAL: _serial(parts[Part.SERIAL].statistic, analysis.deviation.gap_correlation),
        Part.TREND: trend,
    }
    strongest = sorted(sentences, key=lambda part: parts[part].adjusted_pvalue)
    alpha = analysis.choices.alpha
    return [sentences[part] for part in strongest if parts[part].adjusted_pvalue <= alpha]


def _shape(analysis: Analysis) -> str:
    if analysis.ties and analysis.ties.explained is None:
        return "The gaps are not exponential; the ties, which were left in, may be the cause."
    size = analysis.deviation
    noise = max(2 / np.sqrt(analysis.omnibus.n), _SHOWN)  # the standard error of exponentials' scv
    how = "a little too" if size.is_small else "too"
    if size.gap_scv > 1 + noise:
        return f"The gaps are {how} bursty: more very short and very long ones than Poisson gives."
    if size.gap_scv < 1 - noise:
        return (
            f"The gaps are {how} regular: fewer very short and very long ones than Poisson gives."
        )
    return "The gaps are not exponential, though they vary about as much."


def _serial(rank_statistic: float, correlation: float) -> str:
    """The test uses ranks and several lags, so its sign can differ from the correlation's."""
    if rank_statistic > 0 and correlation >= _SHOWN:
        return (
            "The gaps are dependent: short ones follow short ones. "
            "A rate that changes within the subintervals looks the same."
        )
    if rank_statistic < 0 and correlation <= -_SHOWN:
        return "The gaps are dependent: short and long ones alternate."
    return "The gaps are dependent, in a way that the correlation of successive ones does not show."
