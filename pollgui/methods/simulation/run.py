"""Simulate until every mean wait is precise enough, or time is up."""

import math
import time
from collections.abc import Callable
from dataclasses import replace

import numpy as np

from pollgui.basics.errors import InputError
from pollgui.basics.numbers import brief, percent
from pollgui.basics.progress import Progress
from pollgui.methods.formulas.moments import Moments
from pollgui.methods.simulation.adequacy import Adequacy
from pollgui.methods.simulation.estimate import Estimate
from pollgui.methods.simulation.growth import Growth
from pollgui.methods.simulation.lanes import LANES, MOST_BATCHES, Lanes
from pollgui.methods.simulation.outcome import Settings, Simulated
from pollgui.methods.simulation.plan import make_plan
from pollgui.methods.simulation.tails import Histograms, SimulatedSpread
from pollgui.model.stability import has_known_bound
from pollgui.model.system import System

Watcher = Callable[[Simulated], object]

_FIRST_STEPS = 512
_STEPS_BETWEEN_POLLS = 2**16
_CUSTOMERS_PER_QUEUE = 1000
_RELAXATIONS_FOR_TAILS = 40
_CHEAP_CUSTOMERS = 800_000
_HIGHEST_CORRELATION = 0.3
_MOST_GROWTH_BETWEEN_ESTIMATES = 6
_SECONDS_BETWEEN_SHOWINGS = 0.1
_UNSEEN_SHARE_OF_MARGIN = 0.25


def simulate(
    system: System,
    load: float,
    settings: Settings,
    progress: Progress,
    watch: Watcher | None = None,
) -> Simulated:
    run = _Run(system, load, settings, progress)
    with run.lanes.pool:
        outcome = run.finish(watch)
        if settings.tail_precision is None:
            return outcome
        return run.sharpen_tails(outcome, settings.tail_precision, watch)


class _Run:
    def __init__(self, system: System, load: float, settings: Settings, progress: Progress) -> None:
        m = Moments.of(system)
        self._system, self._settings, self._progress = system, settings, progress
        wait_unit = (m.residual_switchover + load * m.overall_residual_service) / (1 - load)
        self._wait_unit = wait_unit
        self.lanes = Lanes(make_plan(system, load, wait_unit), settings.seed, settings.threads)
        self._adequacy = Adequacy(m, load)
        self._growth = (
            None if has_known_bound(system) else Growth(system.names, load, self._adequacy.endless)
        )
        self._steps, self._done = _FIRST_STEPS, 0.0
        self.lanes.run(0, 0, 0)  # This compiles, before the clock starts.
        self._started = time.perf_counter()

    def finish(self, watch: Watcher | None) -> Simulated:
        lanes, settings = self.lanes, self._settings
        lanes.run(self._steps, 0, MOST_BATCHES // 2)
        lanes.batches, shown = MOST_BATCHES // 2, -np.inf
        while True:
            found = lanes.estimate() if lanes.kept_customers.all() else None
            length = self._length(found)
            trusted = bool(found and length >= 1 and found.correlation.max() < _HIGHEST_CORRELATION)
            reached = _relative_half_width(found)
            unseen, _ = self._adequacy.unseen(LANES * lanes.duration)
            length = min(length, self._length_for_tails)
            if found and trusted and length >= 1 and reached <= settings.precision:
                if unseen <= _UNSEEN_SHARE_OF_MARGIN * settings.precision:
                    return self._outcome(found, None)
                if self._tail_is_out_of_reach():
                    return self._outcome(found, self._heavy_tail())
            is_due = self._seconds - shown > _SECONDS_BETWEEN_SHOWINGS
            if found and watch and is_due and (trusted or self._may_show_early()):
                watch(replace(self._outcome(found, None, trusted), is_final=False))
                shown = self._seconds
            self._done = max(
                self._done, min(length, (settings.precision / max(reached, 1e-9)) ** 2, 0.99)
            )
            needed = max(1 / max(length, 1e-9), (reached / settings.precision) ** 2)
            # A little short of the need, since that is itself an estimate.
            factor = min(
                max(0.85 * needed, 1.05 if trusted else 1.25),
                _MOST_GROWTH_BETWEEN_ESTIMATES if trusted else 3,
            )
            if not self._grow(min(factor, 2) if watch else factor):
                return self._cut_short()

    def sharpen_tails(self, outcome: Simulated, wanted: float, watch: Watcher | None) -> Simulated:
        """Go on until every queue's 95th percentile is precise too."""
        in_time, shown = self._seconds < self._settings.time_limit, -np.inf
        while (reached := _tail_precision(outcome)) > wanted and in_time:
            if watch and self._seconds - shown > 3 * _SECONDS_BETWEEN_SHOWINGS:
                watch(outcome)
                shown = self._seconds
            self._done = min((wanted / reached) ** 2, 0.99)
            in_time = self._grow(min(max((reached / wanted) ** 2, 1.3), 3))
            outcome = self._outcome(self.lanes.estimate(), outcome.shortfall)
        if reached <= wanted or outcome.shortfall:
            return outcome
        shortfall = (
            f"The time limit of {brief(self._settings.time_limit)} s came first: the 95th "
            f"percentiles reached ±{percent(reached)}, not ±{brief(100 * wanted)}%."
        )
        return replace(outcome, shortfall=shortfall)

    def _may_show_early(self) -> bool:
        """A run that has not settled gives a rough figure, unless a queue may be unstable."""
        return self._growth is None or not self._growth.is_suspected

    @property
    def _seconds(self) -> float:
        return time.perf_counter() - self._started

    def _in_time(self) -> bool:
        used = self._seconds / self._settings.time_limit
        self._progress(min(max(self._done, used), 1))
        lanes = self.lanes
        has_enough = lanes.customers >= self._settings.most_customers and lanes.kept_customers.all()
        return used < 1 and not has_enough

    def _length(self, found: Estimate | None) -> float:
        """The run's length, as a multiple of the least that can be trusted."""
        needed = self._adequacy.duration(found.mean if found else None)
        customers = float(self.lanes.kept_customers.min()) / _CUSTOMERS_PER_QUEUE
        return min(self.lanes.duration / needed, customers)

    @property
    def _length_for_tails(self) -> float:
        """In heavy traffic the means are precise before long waits have shown, if that is cheap."""
        relaxations = self.lanes.duration / (
            _RELAXATIONS_FOR_TAILS * self._adequacy.relaxation + 1e-300
        )
        return max(relaxations, self.lanes.customers / _CHEAP_CUSTOMERS)

    def _grow(self, factor: float) -> bool:
        """Make the run so many times as long; False if the time runs out first."""
        lanes = self.lanes
        wanted = factor * lanes.batches * self._steps
        while lanes.batches * self._steps < wanted:
            if not self._in_time():
                return False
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
        lanes, adequacy = self.lanes, self._adequacy
        lanes.merge_pairs()
        self._steps *= 2
        if lanes.duration < adequacy.relaxation:
            lanes.forget_histograms()
        if self._growth:
            self._growth.record(lanes.backlogs, lanes.duration > adequacy.settling)

    def _tail_is_out_of_reach(self) -> bool:
        """Whether even all the time that is left would not show enough of a heavy tail."""
        if self.lanes.customers < _CHEAP_CUSTOMERS:  # So short a run says little about its speed.
            return False
        longest = LANES * self.lanes.duration * self._settings.time_limit / self._seconds
        return (
            self._adequacy.unseen(longest / 4)[0]
            > _UNSEEN_SHARE_OF_MARGIN * self._settings.precision
        )

    def _heavy_tail(self) -> str | None:
        share, name = self._adequacy.unseen(LANES * self.lanes.duration)
        if share <= self._settings.precision:
            return None
        return (
            f"The tail of {name} is too heavy to simulate well: values too rare to turn up cause "
            f"about {percent(share, 0)} of the waiting. The margins were widened by that."
        )

    def _cut_short(self) -> Simulated:
        lanes, limit = self.lanes, brief(self._settings.time_limit)
        found = lanes.estimate() if lanes.kept_customers.all() else None
        trusted = bool(
            found and self._length(found) >= 1 and found.correlation.max() < _HIGHEST_CORRELATION
        )
        if self._growth and not trusted:
            self._growth.refuse_if_unsettled()
        if found is None:
            raise InputError(
                f"The time limit of {limit} s came before any customer of "
                f"{self._system.names[lanes.kept_customers.argmin()]} was served; allow more time"
            )
        reached, wanted = (
            percent(_relative_half_width(found), 2),
            brief(100 * self._settings.precision),
        )
        shortfall = f"The time limit of {limit} s came first: " + (
            f"the simulation reached ±{reached}, not ±{wanted}%."
            if trusted
            else f"the run was too short for this system to settle, so its error may well exceed "
            f"the ±{reached} that it shows."
        )
        return self._outcome(
            found, " ".join(filter(None, [shortfall, self._heavy_tail()])), trusted
        )

    def _outcome(self, found: Estimate, shortfall: str | None, trusted: bool = True) -> Simulated:
        unseen, _ = self._adequacy.unseen(LANES * self.lanes.duration)
        matters = unseen > _UNSEEN_SHARE_OF_MARGIN * self._settings.precision
        half_width = found.half_width + matters * unseen * found.mean
        return Simulated(
            found.mean,
            half_width,
            Histograms(self.lanes.histograms, self._wait_unit, found.mean, half_width),
            self.lanes.customers,
            self._seconds,
            shortfall,
            self.lanes.switching_share,
            trusted,
        )


def _tail_precision(outcome: Simulated) -> float:
    """A percentile of about 0 is measured against the mean wait."""
    waits = SimulatedSpread(outcome.histograms)
    sizes = np.maximum(waits.percentile(95), outcome.mean_wait).clip(1e-300)
    return float((waits.percentile_half_width(95) / sizes).max())


def _relative_half_width(found: Estimate | None) -> float:
    if found is None:
        return np.inf
    return float((found.half_width / np.maximum(found.mean, 1e-300)).max())
