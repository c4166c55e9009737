"""Jobs in the order of their service, and the server's visits that they reveal."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from pollgui.basics.numbers import Floats

Indices = NDArray[np.intp]
FEWEST_JOBS = 3


@dataclass(frozen=True, eq=False)
class Jobs:
    """Times are in seconds."""

    names: list[str]
    queue: Indices
    arrival: Floats
    start: Floats
    end: Floats
    has_arrivals: bool = True
    """Without them, each job's `arrival` is its start."""
    is_dated: bool = False
    """Whether the times count from 1970, so that they have weekdays."""
    worked_out: str | None = None
    """The one of "start" and "end" that comes from a duration."""
    quantity: Floats | None = None
    setups: Floats = field(default_factory=lambda: np.zeros((2, 0)))
    """The starts and the ends of the set-ups that the log records."""
    window: Floats = field(default_factory=lambda: np.zeros(0))
    """The start and the end of the time covered by a log that has other machines too."""

    def retimed(self, new_time: Callable[[Floats], Floats]) -> "Jobs":
        keys = "arrival", "start", "end", "setups", "window"
        times = {key: new_time(getattr(self, key)) for key in keys}
        return replace(self, **times)  # type: ignore[arg-type]

    def only(self, kept: NDArray[np.bool_] | slice) -> "Jobs":
        keys = "queue", "arrival", "start", "end", *(["quantity"] * (self.quantity is not None))
        return replace(self, **{key: getattr(self, key)[kept] for key in keys})

    @cached_property
    def recorded_setup(self) -> Floats:
        """For each pause, the length of the one set-up that the log records in it; else NaN."""
        before = self.start[1:].searchsorted(self.setups.mean(axis=0))
        count = np.bincount(before, minlength=len(self.start))[:-1]
        total = np.bincount(before, self.setups[1] - self.setups[0], len(self.start))[:-1]
        return np.where(count == 1, total, np.nan)

    def waiting_since(self, after: Indices) -> Floats:
        """For each of these jobs and each queue, the first arrival among the jobs still to come."""
        since = np.empty((len(after), len(self.names)))
        for queue, own in enumerate(self.of_queue):
            following = np.searchsorted(own, after + 1)
            later = own[following.clip(max=len(own) - 1)]
            since[:, queue] = np.where(following < len(own), self.oldest_waiting[later], np.inf)
        return since

    @cached_property
    def of_queue(self) -> list[Indices]:
        return rows_by_key(self.queue, len(self.names))

    @cached_property
    def oldest_waiting(self) -> Floats:
        """For each job, the earliest arrival among it and the later jobs of its queue."""
        oldest = np.empty(len(self.queue))
        for jobs in self.of_queue:
            oldest[jobs] = np.minimum.accumulate(self.arrival[jobs][::-1])[::-1]
        return oldest

    @cached_property
    def oldest_left(self) -> Floats:
        """The same without the job itself."""
        left = np.full(len(self.queue), np.inf)
        for jobs in self.of_queue:
            left[jobs[:-1]] = self.oldest_waiting[jobs[1:]]
        return left

    @cached_property
    def pause(self) -> Floats:
        """From each job's end to the next one's start."""
        return self.start[1:] - self.end[:-1]

    @cached_property
    def usual_switch(self) -> float:
        """The median pause between the jobs of two queues."""
        between_queues = self.pause[np.diff(self.queue) != 0]
        return max(float(np.median(between_queues)), 0) if len(between_queues) else math.inf

    @cached_property
    def usual_pause(self) -> float:
        """Between two jobs of one visit. The lower quartile, as some such pairs span a round."""
        ready = (np.diff(self.queue) == 0) & (
            (self.arrival[1:] < self.end[:-1]) | (not self.has_arrivals)
        )
        pause = max(float(np.quantile(self.pause[ready], 0.25)), 0) if ready.any() else 0.0
        if not self.has_arrivals and 4 * pause > np.mean(self.end - self.start):
            return 0.0  # Nothing shows that work was waiting, so a long pause is idle time.
        # As long as a switch-over, it is a round between visits of one job each.
        return 0.0 if pause and 3 * pause > self.usual_switch else pause

    @cached_property
    def firsts(self) -> Indices:
        """The first job of each visit."""
        tolerance = max(3 * self.usual_pause, 0.02 * float(np.mean(self.end - self.start)))
        breaks = (np.diff(self.queue) != 0) | (self.pause > tolerance)
        return np.flatnonzero(np.append(True, breaks))

    @cached_property
    def lasts(self) -> Indices:
        return np.append(self.firsts[1:] - 1, len(self.queue) - 1)


def rows_by_key(keys: Indices, count: int) -> list[Indices]:
    """The positions of each key from 0 to count - 1."""
    # NumPy sorts 16-bit keys by radix, in linear time.
    order = np.argsort(keys.astype(np.uint16) if count < 2**16 else keys, kind="stable")
    return np.split(order, np.cumsum(np.bincount(keys, minlength=count))[:-1])
