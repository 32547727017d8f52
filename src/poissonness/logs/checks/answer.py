"""One answer to "are my arrivals Poisson?", from the tests of the gaps and of the counts.

The gaps are tested given the counts, so the two tests are independent, and Sidak's rule gives the
answer as a whole its level.
"""

from dataclasses import dataclass
from enum import Enum, StrEnum, auto

from poissonness.logs.checks.arrivals import Outcome
from poissonness.logs.checks.slot_counts import SlotOutcome
from poissonness.logs.model.calendar import LogCalendar
from poissonness.logs.model.variation import Variation
from poissonness.stats.fitted_counts import joint_pvalue

# A queue needs a margin that grows as the root of the variance, so this moves the margin by 5%.
NOTABLE_EXCESS = 0.1
_DOUBTFUL_RATIO = 1.25  # of variance to mean: too far from 1 to be called "about as much"
# With fewer arrivals, or degrees of freedom, twice the Poisson variance passes half of the time.
_FEWEST_ARRIVALS, _LEAST_FREEDOM = 50, 10
_MOST_OF_THE_TIME = 0.75  # that may be left out before the rest no longer speaks for the log
_NOTABLE_SHAPE = 0.1  # the share of the counts that would have to change
_MANY_SPELLS = 4  # of opening hours in a day; no place opens and closes so often


class Answer(StrEnum):
    YES = "yes"
    NEARLY = "nearly"  # a test rejects, but the deviation is too small to change a plan
    NO = "no"
    UNCLEAR = "unclear"


class Ground(Enum):
    """What an answer rests on."""

    COUNTS = auto()
    GAPS = auto()
    SHORT_SPELLS = auto()  # the arrivals keep to a few minutes at a time
    MOSTLY_CLOSED = auto()
    MAY_BE_WEEKLY = auto()  # the counts fail in a log too short to allow for the weekday
    BORDERLINE = auto()
    TOO_FEW = auto()
    NO_EVIDENCE = auto()  # against a Poisson process
    SHAPE = auto()  # of counts by slot, whose spread passes


@dataclass(frozen=True)
class Overall:
    answer: Answer
    ground: Ground
    pvalue: float
    # For a rejection, a count's variance over its mean, as the test that rejects shows it.
    variance_to_mean: float = 1.0


def overall(outcome: Outcome | SlotOutcome, alpha: float) -> Overall:
    pvalues, ratios, notable = {}, {}, {}
    if isinstance(outcome, SlotOutcome):
        pvalues[Ground.COUNTS], ratios[Ground.COUNTS] = outcome.pvalue, outcome.variance_to_mean
    else:
        if variation := _all_days(outcome.calendar):
            pvalues[Ground.COUNTS] = variation.two_sided_pvalue
            ratios[Ground.COUNTS] = variation.dispersion_index
        deviation = outcome.analysis.deviation
        pvalues[Ground.GAPS] = outcome.analysis.omnibus.pvalue
        ratios[Ground.GAPS], notable[Ground.GAPS] = deviation.count_ratio, not deviation.is_small
    if Ground.COUNTS in ratios:
        notable[Ground.COUNTS] = abs(ratios[Ground.COUNTS] - 1) >= NOTABLE_EXCESS
    pvalue = joint_pvalue(list(pvalues.values()))
    rejecting = [test for test, p in pvalues.items() if joint_pvalue([p] * len(pvalues)) <= alpha]
    if isinstance(outcome, Outcome) and outcome.hangs_on_noise and rejecting == [Ground.GAPS]:
        return Overall(Answer.UNCLEAR, Ground.BORDERLINE, pvalue)
    if isinstance(outcome, SlotOutcome) and may_be_weekly(outcome, alpha):
        return Overall(Answer.UNCLEAR, Ground.MAY_BE_WEEKLY, pvalue)
    if (
        rejecting
        and isinstance(outcome, SlotOutcome)
        and outcome.shape
        and outcome.spread_pvalue > alpha
    ):
        answer = Answer.NO if outcome.shape.distance >= _NOTABLE_SHAPE else Answer.NEARLY
        return Overall(answer, Ground.SHAPE, pvalue)
    if rejecting:
        # The larger deviation, by its factor in either direction.
        ground = max(rejecting, key=lambda g: (notable[g], max(ratios[g], 1 / (ratios[g] or 1e-9))))
        answer = Answer.NO if notable[ground] else Answer.NEARLY
        return Overall(answer, ground, pvalue, ratios[ground])
    if doubt := _doubt(outcome, min(pvalues.values()) <= alpha):
        return Overall(Answer.UNCLEAR, doubt, pvalue)
    return Overall(Answer.YES, Ground.NO_EVIDENCE, pvalue)


def _doubt(outcome: Outcome | SlotOutcome, one_test_rejects: bool) -> Ground | None:
    """Why a log that is not rejected should not be reassured."""
    calendar, variation = outcome.calendar, _all_days(outcome.calendar)
    if keeps_to_short_spells(calendar):
        return Ground.SHORT_SPELLS
    if calendar.closed_share > _MOST_OF_THE_TIME:
        return Ground.MOSTLY_CLOSED
    if isinstance(outcome, SlotOutcome):
        if sum(test.freedom for test in outcome.tests) < _LEAST_FREEDOM:
            return Ground.TOO_FEW
    elif calendar.arrivals.n < _FEWEST_ARRIVALS:
        return Ground.TOO_FEW
    elif outcome.hangs_on_noise:
        return Ground.BORDERLINE
    if one_test_rejects or (variation and looks_too_variable(variation)):
        return Ground.BORDERLINE
    return None


def _all_days(calendar: LogCalendar) -> Variation | None:
    return calendar.all_days if calendar.clocked else None


def looks_too_variable(variation: Variation) -> bool:
    """Whatever the test says."""
    size = variation.variance_to_mean
    return size.value >= _DOUBTFUL_RATIO or (size.low > 1 and size.value >= 1 + NOTABLE_EXCESS)


def keeps_to_short_spells(calendar: LogCalendar) -> bool:
    if not calendar.clocked or len(hours := calendar.ever_open) < _MANY_SPELLS:
        return False
    return bool(hours.length < (1 - _MOST_OF_THE_TIME) * (hours.edges[-1] - hours.edges[0]))


def may_be_weekly(outcome: SlotOutcome, alpha: float) -> bool:
    """Whether dated counts fail only with one mean for all their weekdays."""
    dated = outcome.calendar.arrivals.log.first_day is not None
    if not dated or outcome.model.slots.weekdays is not None or outcome.constant_rate:
        return False
    like_days = outcome.calendar.all_days
    return outcome.excess_pvalue <= alpha and not (like_days and like_days.pvalue <= alpha)
