"""Cutting a log into the pieces within which the rate is taken to be constant."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from poissonness.analysis.closures import are_closures
from poissonness.analysis.cycles import Cycles
from poissonness.arrays import Floats
from poissonness.errors import InputError
from poissonness.options import option
from poissonness.units import MINUTE

_NEIGHBOURS = 20  # the gaps from which a local rate is taken
_SHORTEST_SILENCE = 15 * MINUTE  # nobody closes for less
_FALSE_SILENCES = 0.01  # expected in a Poisson log
_LONG_BLANK = 5  # mean gaps: a Poisson gap is longer once in 150, which is exp(-5)
_SILENCE_WITHOUT_PATTERN = 60  # mean gaps
_SHORTEST_SHARE = 1 / 200  # of the span, for a silence in a log that has no clock to go by
_FEWEST_NEIGHBOURS = 3
_MOST_PIECES = 20_000_000  # their edges alone take 160 MB


@dataclass(frozen=True)
class Cutter:
    """Cuts a regular grid in each cycle, and again wherever arrivals start, stop or jump.

    With `steps`, every edge of the rate profile is a cut; with `closures`, only opening and
    closing times and closures. The log's own start and end always are, or else its window's.
    """

    cycles: Cycles
    steps: bool
    closures: bool

    def pieces(self, length: float) -> Floats:
        """Rows of (start, end), for the pieces that may hold an arrival."""
        cycles, tick = self.cycles, self.cycles.log.resolution or 0.0
        edges = np.add.outer(cycles.starts, self._phase_cuts(length)).ravel()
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
        cycles, profile = self.cycles, self.cycles.profile
        low, high = profile.edges[[0, -1]]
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
        traces_bursts = len(self.open_silences) > 0  # its edges would then cut the silences out
        if self.steps and not traces_bursts:
            cuts.append(profile.edges[1:-1] if whole_window else profile.edges)
        elif self.closures and not traces_bursts:
            cuts.append(profile.open_ranges().ravel())
        return np.unique(np.clip(np.concatenate(cuts), 0, ranges[-1, 1]))

    @cached_property
    def silences(self) -> Floats:
        """Rows of (last arrival, next arrival) round gaps far too long for the rate beside them."""
        times, period = self.cycles.times, self.cycles.period
        shortest = _SHORTEST_SILENCE if period else (times[-1] - times[0]) * _SHORTEST_SHARE
        at = np.flatnonzero(np.diff(times) > max(shortest, 2 * (self.cycles.log.resolution or 0)))
        # An exponential exceeds x times the mean of k others with probability (1 + x / k)^-k, as
        # their sum is gamma. Set n times that to the false silences allowed, and solve for x.
        factor = _NEIGHBOURS * ((len(times) / _FALSE_SILENCES) ** (1 / _NEIGHBOURS) - 1)
        if period is None:  # with no pattern to go by, a long gap is more likely a burst's end
            factor = max(factor, _SILENCE_WITHOUT_PATTERN)
        usual = np.minimum(self._mean_gap(times[at], -1), self._mean_gap(times[at + 1], 1))
        at = at[times[at + 1] - times[at] > factor * usual]
        return np.column_stack([times[at], times[at + 1]])

    @cached_property
    def closed(self) -> NDArray[np.bool_]:
        """Which of the silences are closures."""
        return are_closures(self.silences, self.cycles)

    @property
    def open_silences(self) -> Floats:
        """The silences at random times, which were considered as closures and are none."""
        return self.silences[~self.closed] if self.closures else np.empty((0, 2))

    @cached_property
    def unusual(self) -> NDArray[np.bool_]:
        """Which lie within a cycle, at times when the other cycles have arrivals."""
        cycles, profile = self.cycles, self.cycles.profile
        if cycles.period is None:
            return np.ones(len(self.silences), bool)
        turns, phases = np.divmod(self.silences - cycles.origin, cycles.period)
        usual = np.concatenate([[0], np.cumsum(profile.counts)]) / len(cycles.starts)
        missed = np.diff(np.interp(phases, profile.edges, usual), axis=1).ravel()
        return np.asarray((turns[:, 0] == turns[:, 1]) & (missed > 2 * _LONG_BLANK))

    def share_of_time(self, named: NDArray[np.bool_]) -> float:
        """What these silences take of the log's time, less its other closures, such as nights."""
        lengths = np.diff(self.silences).ravel()
        open_time = np.ptp(self.cycles.times) - lengths[self.closed & ~named].sum()
        return float(lengths[named].sum() / open_time) if named.any() else 0.0

    def _mean_gap(self, arrivals: Floats, direction: int) -> Floats:
        """The mean gap among the neighbours that precede (-1) or follow (1) each arrival."""
        times = self.cycles.times
        at = (
            np.searchsorted(times, arrivals)
            if direction > 0
            else np.searchsorted(times, arrivals, "right") - 1
        )
        steps = np.clip(at[:, None] + direction * np.arange(_NEIGHBOURS + 1), 0, len(times) - 1)
        gaps = np.abs(np.diff(times[steps], axis=1))
        real = np.diff(steps, axis=1) != 0
        if self.cycles.period:  # a night between two short days is no gap
            cycle = (times[steps] - self.cycles.origin) // self.cycles.period
            real &= np.diff(cycle, axis=1) == 0
        total = (gaps * real).sum(axis=1) + (self.cycles.log.resolution or 0)
        return np.where(
            real.sum(axis=1) >= _FEWEST_NEIGHBOURS, total / np.maximum(real.sum(axis=1), 1), np.inf
        )

    def _edge_cuts(self, edges: Floats) -> Floats:
        """Where arrivals start or stop well inside a piece, cut it one mean gap beyond them."""
        log, times = self.cycles.log, self.cycles.times
        silences = self.silences[self.closed] if self.closures else np.empty((0, 2))
        # Arrivals outside the chosen hours show that the log had begun, or went on.
        trimmed = (times[[0, -1]] == log.times[[0, -1]]) & (log.window is None)
        firsts = np.append(silences[:, 1], times[:1][trimmed[:1]])
        lasts = np.append(silences[:, 0], times[-1:][trimmed[1:]])
        before, after = self._mean_gap(firsts, 1), self._mean_gap(lasts, -1)
        lasts = lasts + (log.resolution or 0)
        opened = edges[np.maximum(np.searchsorted(edges, firsts, side="right") - 1, 0)]
        closed = edges[np.minimum(np.searchsorted(edges, lasts), len(edges) - 1)]
        late, early = firsts - opened > _LONG_BLANK * before, closed - lasts > _LONG_BLANK * after
        if self.cycles.hours is None:  # nothing says that the log began or ended on the grid
            late |= (firsts == log.times[0]) & (firsts - opened > before)
            early |= (lasts >= log.times[-1]) & (closed - lasts > after)
        return np.concatenate([(firsts - before)[late], (lasts + after)[early]])
