"""Makes a run longer step by step, and keeps an eye on the clock and on growing queues."""

import math
import time
from collections.abc import Callable

from pollgui.basics.numbers import Floats
from pollgui.basics.progress import Progress
from pollgui.methods.simulation.adequacy import Adequacy
from pollgui.methods.simulation.growth import Growth
from pollgui.methods.simulation.lanes import MOST_BATCHES, Lanes
from pollgui.methods.simulation.outcome import Settings

_FIRST_STEPS = 512
_STEPS_BETWEEN_POLLS = 2**16
_CUSTOMERS_PER_QUEUE = 1000
_START_SHARE = 0.25


class Lengthening:
    def __init__(
        self,
        lanes: Lanes,
        adequacy: Adequacy,
        growth: Growth | None,
        settings: Settings,
        progress: Progress,
    ) -> None:
        self._lanes, self._adequacy, self._growth = lanes, adequacy, growth
        self._settings, self._progress = settings, progress
        self._steps = _FIRST_STEPS
        self.done = 0.0
        """The fraction of the work, as far as the caller can tell."""
        lanes.run(0, 0, 0)  # This compiles, before the clock starts.
        self._started = time.perf_counter()

    def begin(self) -> None:
        self._lanes.run(self._steps, 0, MOST_BATCHES // 2)
        self._lanes.batches = MOST_BATCHES // 2

    def leave_the_start_behind(self) -> bool:
        """The first rounds are unlike the rest, and would decide a stock for a high fill rate.

        Returns False if the time runs out. A run that has no time to spare keeps them.
        """
        lanes, settings = self._lanes, self._settings
        while (missing := _START_SHARE * self._adequacy.settling / lanes.duration) > 1:
            if not self.grow(min(missing, 6)):
                return False
        used = max(self.seconds / settings.time_limit, lanes.customers / settings.most_customers)
        if used < _START_SHARE:
            lanes.forget_histograms()
        return self.grow(2)

    @property
    def seconds(self) -> float:
        return time.perf_counter() - self._started

    def length(self, waits: Floats | None) -> float:
        """The run's length, as a multiple of the least that can be trusted."""
        customers = float(self._lanes.kept_customers.min()) / _CUSTOMERS_PER_QUEUE
        return min(self._lanes.duration / self._adequacy.duration(waits), customers)

    def _in_time(self) -> bool:
        used = self.seconds / self._settings.time_limit
        self._progress(min(max(self.done, used), 1))
        lanes = self._lanes
        has_enough = lanes.customers >= self._settings.most_customers and lanes.kept_customers.all()
        return used < 1 and not has_enough

    def grow(self, factor: float, between_batches: Callable[[], object] = lambda: None) -> bool:
        """Make the run so many times as long; False if the time runs out first."""
        lanes = self._lanes
        wanted = factor * lanes.batches * self._steps
        while lanes.batches * self._steps < wanted:
            if not self._in_time():
                return False
            between_batches()
            if lanes.batches == MOST_BATCHES:
                self._double()
                continue
            if self._steps < _STEPS_BETWEEN_POLLS:
                count = min(math.ceil(wanted / self._steps), MOST_BATCHES) - lanes.batches
                count = min(count, _STEPS_BETWEEN_POLLS // self._steps)
                lanes.run(self._steps, lanes.batches, count)
                lanes.batches += count
                continue
            # A long batch is run in pieces, so that the clock and a cancellation are seen.
            for _ in range(self._steps // _STEPS_BETWEEN_POLLS):
                lanes.run(_STEPS_BETWEEN_POLLS, lanes.batches, 1)
                if not self._in_time():
                    return False
            lanes.batches += 1
        return True

    def _double(self) -> None:
        lanes, adequacy = self._lanes, self._adequacy
        lanes.merge_pairs()
        self._steps *= 2
        if lanes.duration < adequacy.relaxation:
            lanes.forget_histograms()
        if self._growth:
            self._growth.record(lanes.backlogs, lanes.duration > adequacy.settling)
