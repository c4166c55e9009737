"""Simulate until every mean wait is precise enough, or time is up."""

import time
from collections.abc import Callable

import numpy as np

from pollgui.methods.moments import Moments
from pollgui.methods.simulation.estimate import Estimate
from pollgui.methods.simulation.lanes import MOST_BATCHES, Lanes
from pollgui.methods.simulation.outcome import Settings, Simulated, WaitDistribution
from pollgui.methods.simulation.plan import make_plan
from pollgui.model.errors import InputError
from pollgui.model.numbers import brief, percent
from pollgui.model.progress import Progress
from pollgui.model.stability import highest_load
from pollgui.model.system import System

_FIRST_STEPS = 512
_STEPS_BETWEEN_POLLS = 2**16
_BATCHES_BETWEEN_ESTIMATES = 4
# An interval is trusted only from a run that meets all of these.
_RELAXATIONS_PER_LANE = 6
_CYCLES_PER_LANE = 60
_CUSTOMERS_PER_QUEUE = 1000
_BREAKDOWNS_PER_LANE = 300
_HIGHEST_CORRELATION = 0.3


def simulate(system: System, load: float, settings: Settings, progress: Progress) -> Simulated:
    m = Moments.of(system)
    lanes = Lanes(make_plan(system, m, load), settings.seed, settings.threads)
    relaxation, needed_duration = _time_scales(m, load)
    needed_duration = max(needed_duration, _time_to_see_breakdowns(system, m, load))
    with lanes.pool:
        lanes.run(0, 0, 0)  # compiles, before the clock starts
        started, steps = time.perf_counter(), _FIRST_STEPS
        lanes.run(steps, 0, MOST_BATCHES // 2)
        lanes.batches = MOST_BATCHES // 2
        done = 0.0

        def in_time() -> bool:
            used = (time.perf_counter() - started) / settings.time_limit
            progress(min(max(done, used), 1))
            return used < 1

        while True:
            found = lanes.estimate() if lanes.kept_customers.all() else None
            length = min(
                lanes.duration / needed_duration, lanes.kept_customers.min() / _CUSTOMERS_PER_QUEUE
            )
            trusted = bool(found and length >= 1 and found.correlation.max() < _HIGHEST_CORRELATION)
            reached = _relative_half_width(found)
            if finished := trusted and reached <= settings.precision:
                break
            done = max(done, min(length, (settings.precision / max(reached, 1e-9)) ** 2, 0.99))
            if not in_time():
                break
            if lanes.batches == MOST_BATCHES:
                lanes.merge_pairs()
                steps *= 2
                if lanes.duration < relaxation:
                    lanes.forget_histogram()
            _add_batches(lanes, steps, in_time)
    if found is None:
        raise InputError(
            f"The time limit of {brief(settings.time_limit)} s came before any customer of "
            f"{m.system.names[lanes.kept_customers.argmin()]} was served; allow more time"
        )
    return Simulated(
        found.mean,
        found.half_width,
        WaitDistribution(lanes.histogram, found.mean),
        lanes.customers,
        time.perf_counter() - started,
        None if finished else _shortfall(settings, reached, trusted),
    )


def _add_batches(lanes: Lanes, steps: int, in_time: Callable[[], bool]) -> None:
    """Long batches are run in pieces, so that the clock and a cancellation are seen in between."""
    if steps * _BATCHES_BETWEEN_ESTIMATES <= _STEPS_BETWEEN_POLLS:
        lanes.run(steps, lanes.batches, _BATCHES_BETWEEN_ESTIMATES)
        lanes.batches += _BATCHES_BETWEEN_ESTIMATES
        return
    piece = min(steps, _STEPS_BETWEEN_POLLS)
    for _ in range(_BATCHES_BETWEEN_ESTIMATES):
        for _ in range(steps // piece):
            lanes.run(piece, lanes.batches, 1)
            if not in_time():
                return
        lanes.batches += 1


def _time_scales(m: Moments, load: float) -> tuple[float, float]:
    """How long the system takes to forget its state, and how long a lane must therefore be."""
    cycle = (m.total_switchover + m.work_variance) / (1 - load)
    relaxation = cycle * (1 - load) / (1 - load / highest_load(m.system)) ** 2
    return relaxation, max(_RELAXATIONS_PER_LANE * relaxation, _CYCLES_PER_LANE * cycle, 1e-300)


def _time_to_see_breakdowns(system: System, m: Moments, load: float) -> float:
    """Rare, long repairs can cause much of the waiting, and a short run would miss them."""
    failures = system.breakdowns
    if not failures or failures.added_spread < 1e-3 * (m.total_switchover + m.work_variance):
        return 0
    busy = 1 if m.total_switchover else load
    between = (failures.mean_uptime + failures.repair.mean) / busy
    return _BREAKDOWNS_PER_LANE * (1 + failures.repair.scv) * between


def _relative_half_width(found: Estimate | None) -> float:
    if found is None:
        return np.inf
    return float((found.half_width / np.maximum(found.mean, 1e-300)).max())


def _shortfall(settings: Settings, reached: float, trusted: bool) -> str:
    limit = f"The time limit of {brief(settings.time_limit)} s came first"
    if trusted:
        wanted = brief(100 * settings.precision)
        return f"{limit}: the simulation reached ±{percent(reached, 2)}, not ±{wanted}%."
    return (
        f"{limit}: the run was too short for this system to settle, so its error may well "
        f"exceed the ±{percent(reached, 2)} that it shows."
    )
