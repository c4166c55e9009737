"""Whether the server can keep up, and what to say when it cannot."""

import math

import numpy as np

from pollgui.basics.errors import InputError
from pollgui.basics.numbers import Floats, brief, percent, rounded_up
from pollgui.model.queue import Queue
from pollgui.model.system import System

# Loads that add up to 1 on paper can fall short of it by rounding.
_MARGIN = 1e-12


class Unstable(InputError):
    """Some queue grows without end, or a wheel falls ever further behind.

    >>> analyze(line, load=1)  # doctest: +IGNORE_EXCEPTION_DETAIL
    Traceback (most recent call last):
    Unstable: The server is overloaded
    """


def _most_served(queue: Queue) -> float:
    """In a visit to a very long queue, on average. A decrementing one also serves new arrivals."""
    if queue.traits.stops_by_chance:
        return 1 / (1 - (queue.chance or 0))
    return 1 if queue.traits.takes == "one" else queue.limit or math.inf


def _places(system: System) -> Floats:
    """How many customers of each queue the limits let through in a round."""
    limits = [_most_served(queue) * queue.batch_size for queue in system.queues]
    places: Floats = system.visits_per_round * limits
    return places


def _is_limited(system: System) -> bool:
    return any(_most_served(queue) < math.inf for queue in system.queues)


def _highest_loads(system: System) -> Floats:
    """For each queue, the least load ρ with rounds needed × ρ (1 - own share × ρ) × cycle = 1."""
    needed = system.arrival_rates / system.load / _places(system)
    own = system.load_shares * [queue.traits.takes == "one" for queue in system.queues]
    needed = needed * (system.wheel.period if system.wheel else system.total_switchover)
    slope = needed if system.wheel else 1 + needed
    with np.errstate(divide="ignore", invalid="ignore"):
        loads: Floats = 2 / (slope + np.sqrt(slope**2 - 4 * needed * own))
    return np.fmin(loads, np.inf)


def highest_load_for_limits(system: System) -> float:
    """The load at which a round brings some queue more customers than its limit lets through."""
    if not (_is_limited(system) and (system.wheel or system.has_fixed_round)):
        return 1.0
    return min(float(_highest_loads(system).min()), 1)


def highest_load_for_period(system: System) -> float:
    """What the changeovers of a wheel that skips nothing leave of its period."""
    if system.wheel and system.routing == "fixed":
        return max(1 - system.total_switchover / system.wheel.period, 0)
    return 1.0


def highest_load(system: System) -> float:
    """The load, with all arrivals scaled alike, at which the server starts to fall behind.

    Where `has_known_bound` is false, a queue may start to grow at a lower load too.
    """
    return min(highest_load_for_limits(system), highest_load_for_period(system))


def has_known_bound(system: System) -> bool:
    """Whether all queues are stable below `highest_load`. If not, only a simulation can tell."""
    if any(queue.visit_time_limit for queue in system.queues):
        return False
    return system.routing == "fixed" or (system.routing == "skip-empty" and not _is_limited(system))


def shortest_period(system: System, load: float) -> float:
    """How long a round takes if the server skips nothing and never rests."""
    return system.total_switchover / (1 - load)


def wheel_falls_behind(period: float, shortest: float, load: float) -> str:
    """The scenario's unit is not known here, so the share says what the bare times cannot."""
    return (
        f"The wheel cannot keep up: at load {brief(load, 3)} its rounds start later and later. "
        f"The shortest period that can is {brief(rounded_up(shortest))}, "
        f"and the present one is {brief(period)}: it must grow by "
        f"{percent(rounded_up(max(shortest / period - 1, 0.001), 2))}"
    )


def overload(system: System, load: float) -> str | None:
    """Why the server falls further and further behind at this load, or None if it does not."""
    highest = highest_load(system)
    if load < highest * (1 - _MARGIN):
        return None
    fall = min(1 - highest / load, 0.999) if load else 0
    remedy = "arrivals must fall" + (f" by more than {percent(fall)}" if fall >= 0.0005 else "")
    if load >= 1 - _MARGIN:
        return f"The server is overloaded (load {brief(load, 3)}); {remedy}"
    cycle = shortest_period(system, load)
    if system.wheel and load >= highest_load_for_period(system) * (1 - _MARGIN):
        return wheel_falls_behind(system.wheel.period, cycle, load)
    arrivals = system.arrival_rates * load / system.load
    use = arrivals * (system.wheel.period if system.wheel else cycle) / _places(system)
    row = int(_highest_loads(system).argmin())
    queue = system.queues[row]
    if queue.limit is None:
        return f"At load {brief(load, 3)}, {queue.name} gets more than its visits serve; {remedy}"
    per_visit = float(use[row]) * queue.limit
    needed = max(math.floor(per_visit * (1 + _MARGIN)), queue.limit or 0) + 1
    return (
        f"{queue.name} needs a limit of at least {needed}: at load {brief(load, 3)} it gets "
        f"{brief(per_visit, 3)} new {'batches' if queue.batch_size > 1 else 'customers'} "
        f"for each visit. Or else {remedy}"
    )
