"""Random orders, played and kept one by one: for figures that depend on when an order came."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pollgui.basics.dates import FIRST_MONDAY
from pollgui.basics.errors import InputError, listed
from pollgui.basics.numbers import Floats
from pollgui.basics.progress import Progress
from pollgui.methods.percentiles.spread import PerQueue
from pollgui.methods.simulation.compilation import wait_until_compiled
from pollgui.methods.simulation.kernel.records import Table
from pollgui.methods.simulation.outcome import Settings
from pollgui.methods.simulation.plan import make_plan
from pollgui.model.clock import Clock
from pollgui.model.parcels import in_parcels, parcel_sizes
from pollgui.model.system import System

_MOST_ORDERS_IN_A_RUN = 150_000
_KEPT = (0.15, 0.9)
"""The part of a run whose orders count: the queues have filled, and there is time to serve them."""
_RUNS = 8
_STUDENT_95 = 2.365  # for 8 runs
_FEWEST_ORDERS_OF_A_QUEUE = 100
_ROUGH = 0.1


class Sample(NamedTuple):
    orders: list[Table]
    """For each queue, from the start of the run."""
    counted: list[slice]
    began: float
    duration: float
    """Of the part that counts."""


def samples(
    system: System, load: float, waits: Floats, settings: Settings, runs: int, progress: Progress
) -> Iterator[Sample]:
    """Independent runs, which share `settings.most_customers`. Orders may come in parcels."""
    wait_until_compiled("player", progress)
    from pollgui.methods.simulation.stages import random_schedule  # This loads Numba.

    played = in_parcels(system, parcel_sizes(system, load, waits, settings.precision))
    plan, rates = make_plan(played, load, 1.0), played.arrival_rates * load / played.load
    count = max(
        settings.most_customers / runs, _FEWEST_ORDERS_OF_A_QUEUE * rates.sum() / rates.min()
    )
    duration = min(count, _MOST_ORDERS_IN_A_RUN) / float(rates.sum())
    first, last = (share * duration for share in _KEPT)
    for run in range(runs):
        progress(run / runs)
        orders, _ = random_schedule(played, plan, runs * settings.seed + run, duration)
        counted = [slice(*own["arrival"].searchsorted([first, last])) for own in orders]
        yield Sample(orders, counted, first, last - first)


@dataclass(frozen=True, eq=False)
class ClockLeadTimes:
    """Times in system that count closed hours too, in the scenario's unit."""

    system: System
    times: list[list[Floats]]
    """By queue and run."""

    def percentile(self, percent: PerQueue) -> Floats:
        shares = np.broadcast_to(np.divide(percent, 100), len(self.times))
        return np.array(list(map(_quantile, self.times, shares)))

    def half_width(self, percent: PerQueue) -> Floats:
        """From how far the runs disagree on the share that stays within the percentile."""
        shares, widths = np.broadcast_to(np.divide(percent, 100), len(self.times)), []
        for runs, share, time in zip(self.times, shares, self.percentile(percent), strict=True):
            within = [np.mean(run <= time) if len(run) else 0 for run in runs]
            margin = _STUDENT_95 * np.std(within, ddof=1) / np.sqrt(len(runs))
            low, high = (_quantile(runs, np.clip(share + way * margin, 0, 1)) for way in (-1, 1))
            widths.append((high - low) / 2 if np.isfinite(low) else np.inf)
        return np.array(widths)

    def warning(self, percent: PerQueue) -> str | None:
        is_known = self.half_width(percent) < _ROUGH * self.percentile(percent)
        rough = [q.name for q, ok in zip(self.system.queues, is_known, strict=True) if not ok]
        text = f"The lead time on the calendar of {listed(rough, 3)} may be off by over 10%."
        return text if rough else None


def _quantile(runs: list[Floats], share: float) -> float:
    times = np.concatenate(runs)
    return float(np.quantile(times, share, method="inverted_cdf")) if len(times) else np.nan


def clock_lead_times(
    system: System, load: float, waits: Floats, settings: Settings, progress: Progress
) -> ClockLeadTimes:
    """A weekend adds to a lead time or not by when the order came, and when its product runs."""
    calendar = system.calendar
    if calendar is None or (unit := calendar.known_unit_seconds) is None:
        raise InputError(
            "A lead time on the calendar needs shifts and a time unit; take the system from a "
            "Project with one"
        )
    clock = Clock(calendar, FIRST_MONDAY, holidays=False)
    most = min(settings.most_customers, _RUNS * _MOST_ORDERS_IN_A_RUN)
    each = Settings(max(settings.precision, 0.02), settings.seed, most_customers=most)
    times: list[list[Floats]] = [[] for _ in system.queues]
    for sample in samples(system, load, waits, each, _RUNS, progress):
        for own, orders, counted in zip(times, sample.orders, sample.counted, strict=True):
            came = clock.origin + unit * orders["on_clock"][counted]
            if not calendar.has_closed_arrivals:
                came = clock.starts(unit * orders["arrival"][counted])
            own.append((clock.ends(unit * orders["end"][counted]) - came) / unit)
    return ClockLeadTimes(system, times)
