"""What a simulation is asked for, and what it gives beyond the means."""

import math
import os
from dataclasses import dataclass, field, replace
from numbers import Integral, Real
from typing import TypedDict

from pollgui.basics.errors import InputError
from pollgui.basics.numbers import Floats
from pollgui.methods.simulation.tails import Histograms
from pollgui.model.fill_rate import FillRate

_USUAL_TAIL_PRECISION = 0.03


class Keywords(TypedDict):
    """The settings that each public function takes, if it may simulate."""

    precision: float
    seed: int
    time_limit: float


@dataclass(frozen=True)
class Settings:
    precision: float = 0.01
    """The wanted 95% half-width of every queue's mean wait, as a fraction of it."""
    seed: int = 0
    time_limit: float = 30.0
    """In seconds, not counting compilation. A script's None stands for no limit."""
    threads: int | None = None
    """None for one on each core."""
    tail_precision: float | None = None
    """If set, the same for every queue's 95th percentile of the wait."""
    most_customers: float = math.inf
    """For a search: like a time limit, but the same on every machine."""
    fill_rate: FillRate = field(default_factory=FillRate)
    """The one at which shelf lives are judged."""

    def __post_init__(self) -> None:
        if self.time_limit is None:
            object.__setattr__(self, "time_limit", math.inf)
        for name in ("precision", "time_limit", "tail_precision", "threads"):
            is_optional = name in ("tail_precision", "threads")
            if not isinstance(getattr(self, name), Real | None if is_optional else Real):
                raise InputError(f"{name} must be a number")
        if not 0 < self.precision < 1:
            raise InputError("the precision must lie between 0 and 1; 0.01 means ±1%")
        if self.tail_precision is not None and not 0 < self.tail_precision < 1:
            raise InputError("the tail precision must lie between 0 and 1; 0.03 means ±3%")
        if not isinstance(self.seed, Integral) or self.seed < 0:
            raise InputError("the seed must be a whole number, 0 or more")
        if not self.time_limit > 0:
            raise InputError("the time limit must be above 0 seconds")
        if self.threads is not None and self.threads < 1:
            raise InputError("the number of threads must be 1 or more")

    @property
    def keywords(self) -> "Keywords":
        return Keywords(precision=self.precision, seed=self.seed, time_limit=self.time_limit)

    @property
    def with_tails(self) -> "Settings":
        """For a run whose lead times and stock are shown."""
        usual = min(max(_USUAL_TAIL_PRECISION, 3 * self.precision), 0.5)
        return replace(self, tail_precision=self.tail_precision or usual)

    def shared_by(self, runs: int) -> "Settings":
        """For one of many runs, which share the time limit but get half a second each."""
        return replace(self, time_limit=max(self.time_limit / runs, min(self.time_limit, 0.5)))


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@dataclass(frozen=True, eq=False)
class Activity:
    """What the server does besides serving, in the long run."""

    changeover_rates: Floats
    """Into each queue."""
    switching_share: float
    late_share: float
    """Of a wheel's rounds; NaN without one."""
    changeover_costs: Floats
    """Of the changeovers that belong to each queue, for a unit of time."""


@dataclass(frozen=True, eq=False)
class Simulated:
    mean_wait: Floats
    half_width: Floats
    histograms: Histograms
    customers: int
    seconds: float
    shortfall: str | None
    """What was reached, if that is less than the precision."""
    activity: Activity
    has_settled: bool
    """Whether the run was long enough for its margins to hold."""
    is_final: bool = True
    """False while the mean waits are still being sharpened."""
