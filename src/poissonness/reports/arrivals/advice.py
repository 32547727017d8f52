"""What to do next, given both answers."""

import shlex
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from poissonness.checks.arrivals import Outcome
from poissonness.checks.slot_counts import SlotOutcome
from poissonness.options import Spelling, option, with_keywords
from poissonness.reading.source import STANDARD_INPUT
from poissonness.reports.arrivals.gaps import GapsSection
from poissonness.reports.arrivals.predictability import NoDaysSection, PredictabilitySection
from poissonness.reports.arrivals.slot_counts import CountsSection
from poissonness.reports.report import Command
from poissonness.text import printable
from poissonness.units import DAY, HALF_HOUR

_FEWEST_TO_A_SLOT = 2  # of those that have any; with fewer, nobody staffs by the half hour
_NOTABLE_SWING = 0.15  # the sd of the rate within half hours; a smooth day's is under 0.1


@dataclass(frozen=True)
class _Risk:
    to_staffing: str
    to_a_model: str  # for arrivals that nobody staffs for


_MORE_VARIABLE = _Risk(
    "Erlang C is likely to understaff", "allow for higher peaks than a Poisson model gives"
)
_MORE_REGULAR = _Risk(
    "Erlang C is likely to overstaff", "expect lower peaks than a Poisson model gives"
)
_OTHERWISE = _Risk("Erlang C may be off", "do not rely on a Poisson model with this rate")
_SWINGS = _Risk(
    "the rate swings within half hours, so Erlang C by the half hour may understaff",
    "follow the rate within the half hour",
)


def advise(
    poisson: GapsSection | CountsSection,
    rate: PredictabilitySection | NoDaysSection,
    files: Sequence[str],
    options: Mapping[str, object],
    spelled: Spelling,
) -> list[str]:
    """`options` are those of the user's that `staff` needs to take the same arrivals."""
    if isinstance(poisson, CountsSection) and poisson.may_be_weekly and not rate.matters:
        return ["Next: test two weeks or more, to tell a weekly pattern from chance busy days."]
    gaps_matter = isinstance(poisson, GapsSection) and poisson.matters
    if (
        isinstance(rate, PredictabilitySection)
        and rate.only_unusual_days_matter
        and not gaps_matter
    ):
        return ["Next: plan apart for days like those that stand out. Poisson suits the others."]
    if not (risk := _risk(poisson, rate)):
        return [f"Next: {_reassurance(rate)}"]
    if not _is_staffed(poisson.outcome):
        return [f"Next: {risk.to_a_model}."]
    return [
        f"Next: {risk.to_staffing}. For the cost, and a plan that meets your target, run this with "
        "your own service time:",
        _staff_command(files, options, spelled),
    ]


def _risk(
    poisson: GapsSection | CountsSection, rate: PredictabilitySection | NoDaysSection
) -> _Risk | None:
    if rate.matters:
        return _MORE_VARIABLE
    if poisson.matters:
        ratio = _variability(poisson.outcome)
        return _MORE_VARIABLE if ratio > 1 else _MORE_REGULAR if ratio < 1 else _OTHERWISE
    return _SWINGS if _is_staffed(poisson.outcome) and _swings(poisson.outcome) else None


def _reassurance(rate: PredictabilitySection | NoDaysSection) -> str:
    if isinstance(rate, NoDaysSection) or not rate.all_days.between_days:
        return "a Poisson model suits these arrivals, if you can foresee their rate."
    if rate.is_in_doubt:
        return "a Poisson model will do for now. Test again with more days."
    return "plan with a Poisson model, such as Erlang C, that follows the usual rate."


def _variability(outcome: Outcome | SlotOutcome) -> float:
    """The long-run variance of a count over its mean, as far as the first answer shows it."""
    if isinstance(outcome, SlotOutcome):
        return outcome.variance_to_mean
    size = outcome.analysis.deviation
    ratio = size.gap_scv * (1 + 2 * size.gap_correlation)  # scv (1 + 2 * the sum of correlations)
    return 1.0 if abs(ratio - 1) < 2 * size.scv_error else ratio


def _is_staffed(outcome: Outcome | SlotOutcome) -> bool:
    """Whether `staff` could make a plan from the log."""
    calendar = outcome.calendar
    if not calendar.clocked or calendar.arrivals.tick >= DAY:
        return False
    counts = calendar.open_time.half_hours.counts
    return bool(counts.sum() >= _FEWEST_TO_A_SLOT * np.count_nonzero(counts) > 0)


def _swings(outcome: Outcome | SlotOutcome) -> bool:
    if isinstance(outcome, SlotOutcome) or outcome.analysis.cycles.period != DAY:
        return False
    return outcome.analysis.cycles.blocks.swing_within(HALF_HOUR) >= _NOTABLE_SWING


def _staff_command(
    files: Sequence[str], options: Mapping[str, object], spelled: Spelling
) -> Command:
    options = {"service": "5min", "target": "80/20", **options}
    if spelled is with_keywords:
        data = repr(files[0] if len(files) == 1 else list(files)) if files else "data"
        arguments = [data, *(f"{name}={value!r}" for name, value in options.items())]
        return Command(printable(f"plan_staff({', '.join(arguments)})"))
    # A name that begins with a dash would be read as an option.
    paths = ["./" * (file.startswith("-") and file != STANDARD_INPUT) + file for file in files]
    flags = [
        # A raw tab would not survive being copied from a terminal.
        option(name, value is True or ("tab" if value == "\t" else str(value)))
        for name, values in options.items()
        for value in (values if isinstance(values, list) else [values])
    ]
    return Command(
        f"poissonness staff {shlex.join(map(printable, paths))} {spelled(' '.join(flags))}"
    )
