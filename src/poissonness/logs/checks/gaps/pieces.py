"""Cutting a log into the pieces within which the rate is taken to be constant."""

from dataclasses import dataclass

import numpy as np

from poissonness.common.arrays import Floats
from poissonness.common.errors import InputError
from poissonness.common.options import option
from poissonness.logs.checks.gaps.cycles import Cycles
from poissonness.logs.model.calendar import LogCalendar
from poissonness.logs.model.silences import mean_gap
from poissonness.logs.units import DAY

_LONG_BLANK = 5  # mean gaps: a Poisson gap is longer once in 150, which is exp(-5)
_MOST_PIECES = 20_000_000  # their edges alone take 160 MB


@dataclass(frozen=True)
class Cutter:
    """Cuts a regular grid in each cycle, and again wherever arrivals start, stop or jump.

    With `steps`, every edge of the rate's blocks is a cut; with `closures`, only the edges of quiet
    hours and the calendar's pauses. The log's ends and the user's own closures always are.
    """

    calendar: LogCalendar
    cycles: Cycles
    steps: bool
    closures: bool

    def pieces(self, length: float) -> Floats:
        """Rows of (start, end), for the pieces that may hold an arrival."""
        cycles, tick = self.cycles, self.cycles.log.resolution or 0.0
        edges = np.add.outer(cycles.starts, self._phase_cuts(length)).ravel()
        stated = self.calendar.arrivals.closed.edges
        edges = np.append(edges, np.clip(stated, edges.min(), edges.max()))
        if window := cycles.log.window:
            edges = np.clip(edges, *window)
        edges = np.unique(np.concatenate([edges, self._edge_cuts(np.unique(edges))]))
        # A stamp stands for its whole tick, which may reach into the next piece.
        before_end = np.searchsorted(cycles.times, edges[1:])
        begun = (before_end > 0) & (cycles.times[before_end - 1] >= edges[:-1] - tick)
        pieces = np.column_stack([edges[:-1], edges[1:]])
        if cycles.hours is not None:
            phases = (pieces.mean(axis=1) - cycles.origin) % (cycles.period or np.inf)
            begun &= np.searchsorted(cycles.hours.ravel(), phases) % 2 == 1
        return np.asarray(pieces[begun])

    def _phase_cuts(self, length: float) -> Floats:
        cycles, blocks = self.cycles, self.cycles.blocks
        low, high = blocks.edges[[0, -1]]
        high = max(high, np.nextafter(cycles.phases.max() + (cycles.log.resolution or 0), np.inf))
        # A window is part of the log, though its ends be silent.
        whole_window = cycles.period is None and cycles.log.window
        if whole_window:
            low, high = np.subtract(whole_window, cycles.origin)
        ranges = (
            cycles.hours if cycles.hours is not None else np.array([[0, cycles.period or high]])
        )
        cuts = [ranges.ravel()]
        if len(cycles.starts) * (high - low) / length > _MOST_PIECES:
            raise InputError(f"{option('subinterval')} is far too short for a log of this length")
        for start, end in ranges if np.isfinite(length) else []:
            first, last = (
                np.floor((max(low, start) - start) / length),
                np.ceil((min(high, end) - start) / length),
            )
            cuts.append(np.minimum(start + length * np.arange(first, last + 1), end))
        traces_bursts = len(self.lulls) > 0  # its edges would then cut the silences out
        if self.steps and not traces_bursts:
            cuts.append(blocks.edges[1:-1] if whole_window else blocks.edges)
            cuts.append(cycles.rushes)
        elif self.closures and not traces_bursts:
            cuts.append(blocks.busy_ranges().ravel())
        return np.unique(np.clip(np.concatenate(cuts), 0, ranges[-1, 1]))

    @property
    def lulls(self) -> Floats:
        """The silences at random times, which the pieces must be long enough to take in."""
        return self.calendar.silences.lulls if self.closures else np.empty((0, 2))

    def _edge_cuts(self, edges: Floats) -> Floats:
        """Where arrivals start or stop well inside a piece, cut it one mean gap beyond them."""
        log, times = self.cycles.log, self.cycles.times
        silences = self.calendar.silences.pauses if self.closures else np.empty((0, 2))
        # Arrivals outside the chosen hours show that the log had begun, or went on.
        trimmed = (times[[0, -1]] == log.times[[0, -1]]) & (log.window is None)
        firsts = np.append(silences[:, 1], times[:1][trimmed[:1]])
        lasts = np.append(silences[:, 0], times[-1:][trimmed[1:]])
        arrivals, daily = self.calendar.arrivals, self.cycles.period == DAY
        before, after = mean_gap(arrivals, firsts, 1, daily), mean_gap(arrivals, lasts, -1, daily)
        lasts = lasts + (log.resolution or 0)
        opened = edges[np.maximum(np.searchsorted(edges, firsts, side="right") - 1, 0)]
        closed = edges[np.minimum(np.searchsorted(edges, lasts), len(edges) - 1)]
        late, early = firsts - opened > _LONG_BLANK * before, closed - lasts > _LONG_BLANK * after
        if self.cycles.hours is None:  # nothing says that the log began or ended on the grid
            late |= (firsts == log.times[0]) & (firsts - opened > before)
            early |= (lasts >= log.times[-1]) & (closed - lasts > after)
        return np.concatenate([(firsts - before)[late], (lasts + after)[early]])
