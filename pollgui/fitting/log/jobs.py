"""Jobs in the order of their service, and the server's visits that they reveal."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from pollgui.model.numbers import Floats

Indices = NDArray[np.intp]


@dataclass(frozen=True, eq=False)
class Jobs:
    """Times are in seconds."""

    names: list[str]
    queue: Indices
    arrival: Floats
    start: Floats
    end: Floats

    @cached_property
    def of_queue(self) -> list[Indices]:
        return grouped(self.queue, len(self.names))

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
    def usual_pause(self) -> float:
        """Between two jobs of one visit. The lower quartile, as some such pairs span a round."""
        ready = (np.diff(self.queue) == 0) & (self.arrival[1:] < self.end[:-1])
        pause = max(float(np.quantile(self.pause[ready], 0.25)), 0) if ready.any() else 0.0
        between_queues = self.pause[np.diff(self.queue) != 0]
        # As long as a switch-over, it is a round between visits of one job each.
        return 0.0 if len(between_queues) and 3 * pause > np.median(between_queues) else pause

    @cached_property
    def firsts(self) -> Indices:
        """The first job of each visit."""
        tolerance = max(3 * self.usual_pause, 0.02 * float(np.mean(self.end - self.start)))
        breaks = (np.diff(self.queue) != 0) | (self.pause > tolerance)
        return np.flatnonzero(np.append(True, breaks))

    @cached_property
    def lasts(self) -> Indices:
        return np.append(self.firsts[1:] - 1, len(self.queue) - 1)


def grouped(keys: Indices, count: int) -> list[Indices]:
    """The positions of each key from 0 to count - 1."""
    # NumPy sorts 16-bit keys by radix, in linear time.
    order = np.argsort(keys.astype(np.uint16) if count < 2**16 else keys, kind="stable")
    return np.split(order, np.cumsum(np.bincount(keys, minlength=count))[:-1])
