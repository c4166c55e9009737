"""Whether the server can keep up, and what to say when it cannot."""

import math

import numpy as np

from pollgui.basics.errors import InputError
from pollgui.basics.numbers import Floats, brief, percent
from pollgui.model.system import System

# Loads that add up to 1 on paper can fall short of it by rounding.
_MARGIN = 1e-12


class Unstable(InputError):
    """Some queue grows without end, so it has no mean wait."""


def _limit_pressure(system: System) -> Floats:
    """λ_i E[S] / (k_i × visits a round) at load 1; 0 for a queue without a limit."""
    if not system.has_fixed_round or all(queue.limit is None for queue in system.queues):
        return np.zeros(1)
    places = system.visits_per_round * [(q.limit or math.inf) * q.batch_size for q in system.queues]
    pressure: Floats = system.arrival_rates / system.load * system.total_switchover / places
    return pressure


def highest_load(system: System) -> float:
    """The load, with all arrivals scaled alike, at which some queue starts to grow without end.

    Where `has_known_bound` is false, a queue may start to grow at a lower load too.
    """
    return 1 / (1 + float(_limit_pressure(system).max()))


def has_known_bound(system: System) -> bool:
    """Whether every load below `highest_load` is stable. If not, only a simulation can tell."""
    if any(queue.visit_time_limit for queue in system.queues):
        return False
    is_limited = any(queue.limit for queue in system.queues)
    return system.has_fixed_round or (system.routing == "skip-empty" and not is_limited)


def overload(system: System, load: float) -> str | None:
    """Why the queues grow without end at this load, or None if they do not."""
    highest = highest_load(system)
    if load < highest * (1 - _MARGIN):
        return None
    fall = min(1 - highest / load, 0.999)
    remedy = "arrivals must fall" + (f" by more than {percent(fall)}" if fall >= 0.0005 else "")
    if load >= 1 - _MARGIN:
        return f"The server is overloaded (load {brief(load, 3)}); {remedy}"
    pressure = _limit_pressure(system)
    row = int(pressure.argmax())
    queue = system.queues[row]
    per_visit = pressure[row] * (queue.limit or 0) * load / (1 - load)
    needed = max(math.floor(per_visit * (1 + _MARGIN)), queue.limit or 0) + 1
    return (
        f"{queue.name} needs a limit of at least {needed}: at load {brief(load, 3)} it gets "
        f"{brief(per_visit, 3)} new {'batches' if queue.batch_size > 1 else 'customers'} "
        f"for each visit. Or else {remedy}"
    )
