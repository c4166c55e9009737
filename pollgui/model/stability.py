"""Whether the server can keep up, and what to say when it cannot."""

import math

import numpy as np

from pollgui.model.numbers import Floats, brief, percent
from pollgui.model.system import System

# Loads that add up to 1 on paper can fall short of it by rounding.
_MARGIN = 1e-12


def _limit_pressure(system: System) -> Floats:
    """λ_i E[S] / (k_i × visits a round) at load 1; 0 for a queue without a limit."""
    if all(queue.limit is None for queue in system.queues):
        return np.zeros(1)
    places = system.visits_per_round * [(q.limit or math.inf) * q.batch_size for q in system.queues]
    pressure: Floats = system.arrival_rates / system.load * system.total_switchover / places
    return pressure


def highest_load(system: System) -> float:
    """The load, with all arrivals scaled alike, at which some queue starts to grow without end."""
    return 1 / (1 + float(_limit_pressure(system).max()))


def overload(system: System, load: float) -> str | None:
    """Why the queues grow without end at this load, or None if they do not."""
    highest = highest_load(system)
    if load < highest * (1 - _MARGIN):
        return None
    fall = 1 - highest / load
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
