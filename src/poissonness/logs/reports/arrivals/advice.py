"""What to do next. It claims only what the tests showed: what a plan achieves is for `staff`."""

import shlex
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from poissonness.common.options import Spelling, option, with_keywords
from poissonness.common.text import printable
from poissonness.logs.checks.answer import NOTABLE_EXCESS, Answer, Ground, Overall
from poissonness.logs.checks.arrivals import Outcome
from poissonness.logs.checks.slot_counts import SlotOutcome
from poissonness.logs.model.calendar import LogCalendar
from poissonness.logs.reading.source import STANDARD_INPUT
from poissonness.logs.reports.report import Command
from poissonness.logs.staffing.days import MOST_CALLS
from poissonness.logs.staffing.planner import MOST_LOAD
from poissonness.logs.units import DAY, HALF_HOUR, HOUR, MINUTE

_FEWEST_TO_A_SLOT = 2  # of those that have any; with fewer, nobody staffs by the half hour
_SHORTEST_LOG = 2 * HOUR  # of open time; a shorter one says nothing about a day's work
_NOTABLE_SWING = 0.15  # the sd of the rate within half hours; a smooth day's is under 0.1
_EXAMPLE_SERVICE = 5 * MINUTE


@dataclass(frozen=True)
class Call:
    """How the user gave the arrivals, so that another command can take the same ones."""

    files: Sequence[str]
    options: Mapping[str, object]
    spelled: Spelling
    service: str | None = None  # the log's column of handle times

    def staff(self) -> Command:
        options = {"service": self.service or "5min", "target": "80/20", **self.options}
        if self.spelled is with_keywords:
            return Command(self._in_python("plan_staff", options))
        return Command(self._in_a_terminal("staff", options))

    def simulate(self) -> Command:
        if self.spelled is with_keywords:
            return Command(self._in_python("fit_arrivals", self.options) + ".simulate()")
        options = {"output": "new_arrivals.csv", **self.options}
        return Command(self._in_a_terminal("simulate", options))

    def _in_python(self, function: str, options: Mapping[str, object]) -> str:
        files = self.files
        data = repr(files[0] if len(files) == 1 else list(files)) if files else "data"
        arguments = [data, *(f"{name}={value!r}" for name, value in options.items())]
        return printable(f"{function}({', '.join(arguments)})")

    def _in_a_terminal(self, command: str, options: Mapping[str, object]) -> str:
        # A name that begins with a dash would be read as an option.
        paths = ["./" * (f.startswith("-") and f != STANDARD_INPUT) + f for f in self.files]
        flags = [
            # A raw tab would not survive being copied from a terminal.
            option(name, value is True or ("tab" if value == "\t" else str(value)))
            for name, values in options.items()
            for value in (values if isinstance(values, list) else [values])
        ]
        names = shlex.join(map(printable, paths))
        return f"poissonness {command} {names} {self.spelled(' '.join(flags))}"


def advise(found: Overall, outcome: Outcome | SlotOutcome, alpha: float, call: Call) -> list[str]:
    calendar = outcome.calendar
    if found.ground is Ground.SHORT_SPELLS:
        return ["Find out what gathers them: the times may show when a job ran, and not arrivals."]
    if found.ground is Ground.MOSTLY_CLOSED:
        return [f"If those silences were open time, test again with {option('closed', 'none')}."]
    if found.ground is Ground.MAY_BE_WEEKLY:
        return ["Test two weeks or more, to tell a weekly pattern from chance busy days."]
    if found.ground is Ground.TOO_FEW:
        return ["Test a longer log."]
    advice = [_which_model(found, outcome, alpha)]
    if not _is_staffed(calendar):
        return advice
    own = "" if call.service else ", with your own mean handle time in place of 5min"
    staffing = f"To see whether Erlang C is safe here, replay the log's days{own}."
    if found.answer is not Answer.NO:
        staffing += " It also needs handle times that are short beside the changes of the rate."
    advice += [staffing, call.staff()]
    if found.answer is Answer.NO:
        advice += ["To feed a simulation model, generate arrivals like these.", call.simulate()]
    return advice


def _which_model(found: Overall, outcome: Outcome | SlotOutcome, alpha: float) -> str:
    calendar = outcome.calendar
    if found.answer is Answer.UNCLEAR:
        return "A Poisson model will do for now. Test again with a longer log."
    if found.answer is Answer.NO:
        if found.ground is Ground.COUNTS and _ordinary_days_are_poisson(outcome, alpha):
            return (
                "Plan apart for days like those that stand out. A Poisson model suits the others."
            )
        if found.variance_to_mean == 1:
            return "Do not rely on a Poisson model with this rate."
        if calendar.clocked and calendar.unusual_days and found.ground is Ground.COUNTS:
            return (
                "Plan apart for days like those that stand out. The others are not Poisson either."
            )
        peaks = "higher" if found.variance_to_mean > 1 else "lower"
        return f"Expect {peaks} peaks than a Poisson model gives."
    if not (calendar.clocked and calendar.all_days and calendar.all_days.between_days):
        return "A Poisson model suits these arrivals, if you can foresee their rate."
    if _swings(outcome):
        return "A Poisson model suits them, if it follows the rate's swings within each half hour."
    return "A Poisson model that follows the usual rate suits these arrivals."


def _ordinary_days_are_poisson(outcome: Outcome | SlotOutcome, alpha: float) -> bool:
    rest = outcome.calendar.ordinary_days
    if not (outcome.calendar.unusual_days and rest):
        return False
    if isinstance(outcome, Outcome):
        gaps = outcome.analysis
        if gaps.omnibus.pvalue <= alpha and not gaps.deviation.is_small:
            return False
    return rest.two_sided_pvalue > alpha or abs(rest.dispersion_index - 1) < NOTABLE_EXCESS


def _is_staffed(calendar: LogCalendar) -> bool:
    """Whether `staff` could make a plan from the log, and anyone would want one."""
    if not calendar.clocked or calendar.arrivals.tick >= DAY or calendar.arrivals.n > MOST_CALLS:
        return False
    if calendar.is_momentary:
        return False
    cells = calendar.open_time.half_hours
    busy = cells.counts > 0
    return bool(
        cells.exposure[busy].sum() >= _SHORTEST_LOG
        and cells.counts[busy].mean() >= _FEWEST_TO_A_SLOT
        and np.max(cells.counts[busy] / cells.exposure[busy]) * _EXAMPLE_SERVICE <= MOST_LOAD
    )


def _swings(outcome: Outcome | SlotOutcome) -> bool:
    if isinstance(outcome, SlotOutcome) or outcome.analysis.cycles.period != DAY:
        return False
    return outcome.analysis.cycles.blocks.swing_within(HALF_HOUR) >= _NOTABLE_SWING
