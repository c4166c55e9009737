"""What a simulation is asked for, and what it gives beyond the means."""

import math
import os
from dataclasses import dataclass, replace
from functools import cached_property
from numbers import Integral

import numpy as np
from numpy.typing import NDArray

from pollgui.methods.simulation import layout
from pollgui.model.errors import InputError
from pollgui.model.numbers import Floats


@dataclass(frozen=True)
class Settings:
    precision: float = 0.01
    """The wanted 95% half-width of every queue's mean wait, as a fraction of it."""
    seed: int = 0
    time_limit: float = 30.0
    """In seconds, not counting compilation."""
    threads: int | None = None
    """None for one on each core."""

    def __post_init__(self) -> None:
        if not 0 < self.precision < 1:
            raise InputError("the precision must lie between 0 and 1; 0.01 means ±1%")
        if not isinstance(self.seed, Integral) or self.seed < 0:
            raise InputError("the seed must be a whole number, 0 or more")
        if not self.time_limit > 0:
            raise InputError("the time limit must be above 0 seconds")
        if self.threads is not None and self.threads < 1:
            raise InputError("the number of threads must be 1 or more")

    def shared_by(self, runs: int) -> "Settings":
        """For one of many runs, which share the time limit but get half a second each."""
        return replace(self, time_limit=max(self.time_limit / runs, min(self.time_limit, 0.5)))


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


_bins = np.arange(layout.BINS + 1)
_per_octave = 1 << layout.BIN_BITS
_EDGES = np.ldexp(
    1 + _bins % _per_octave / _per_octave, _bins // _per_octave + layout.LOWEST_OCTAVE
)
_EDGES[:2] = 0  # the first bin holds the customers who did not wait


class WaitDistribution:
    """Each queue's waits, from a histogram with bins 1.6 to 3.1% wide.

    Control variates make the mean far more precise than the histogram, whose error is mostly one
    of scale. So each histogram is stretched to have that mean.
    """

    def __init__(self, histogram: NDArray[np.int64], mean_wait: Floats) -> None:
        self._histogram, self._mean_wait = histogram, mean_wait

    @cached_property
    def _tails(self) -> list[tuple[Floats, Floats]]:
        return [self._tail(row) for row in range(len(self._mean_wait))]

    def _tail(self, row: int) -> tuple[Floats, Floats]:
        counts = self._histogram[row]
        if not counts.any():
            return np.zeros(1), np.array([math.nan])
        used = np.flatnonzero(counts)
        kept = np.unique(np.concatenate(([1], used.clip(1), used + 1)))
        longer = 1 - np.append(0, np.cumsum(counts)) / counts.sum()
        raw_mean = counts @ (_EDGES[:-1] + _EDGES[1:]) / (2 * counts.sum())
        return _EDGES[kept] * (self._mean_wait[row] / raw_mean if raw_mean else 0), longer[kept]

    def tail(self, row: int) -> tuple[Floats, Floats]:
        """Times from 0 upwards, and the chance that this queue's wait is longer than each."""
        return self._tails[row]

    def percentile(self, percent: float) -> Floats:
        if not 0 <= percent <= 100:
            raise InputError("a percentile must lie between 0 and 100")
        wanted = 1 - percent / 100
        return np.array(
            [
                math.nan if np.isnan(longer[0]) else np.interp(-wanted, -longer, times)
                for times, longer in self._tails
            ]
        )

    def chance_longer_than(self, time: float) -> Floats:
        return np.array([np.interp(time, times, longer, left=1) for times, longer in self._tails])


@dataclass(frozen=True, eq=False)
class Simulated:
    mean_wait: Floats
    half_width: Floats
    distribution: WaitDistribution
    customers: int
    seconds: float
    shortfall: str | None
    """What was reached, if that is less than the precision."""
    switching_share: float
    has_settled: bool
    """Whether the run was long enough for its margins to hold."""
    is_final: bool = True
    """False while the mean waits are still being sharpened."""
