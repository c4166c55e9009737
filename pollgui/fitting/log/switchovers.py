"""Switch-over times, from the pauses between visits."""

from itertools import accumulate

import numpy as np
from numpy.typing import NDArray

from pollgui.fitting.log.jobs import Jobs, grouped
from pollgui.fitting.log.route import Route
from pollgui.model.numbers import Floats
from pollgui.model.rounds import legs_of

Leg = tuple[int, int]


def switchover_samples(jobs: Jobs, route: Route, usable: NDArray[np.bool_]) -> dict[Leg, Floats]:
    """Pauses for each leg of the route. `usable` says of each pause whether it may count.

    A pause counts only if the next job was already waiting when it began. Otherwise it may hide
    empty rounds, and long switch-overs would be seen more often than short ones.
    """
    before, count = jobs.lasts[:-1], len(jobs.names)
    direct = jobs.oldest_waiting[before + 1] < jobs.end[before]
    if len(route) > count:
        direct &= _took_one_step(jobs, route)
        # Which of a queue's places in the table it was is sure only after a direct move there.
        direct &= np.append(False, direct[:-1]) | (np.bincount(route) == 1)[jobs.queue[before]]
    before = before[direct & usable[before]]
    legs = list(dict.fromkeys(legs_of(route)))
    leg_number = np.full((count, count), len(legs))
    leg_number[tuple(np.array(legs).T)] = np.arange(len(legs))
    pauses = grouped(leg_number[jobs.queue[before], jobs.queue[before + 1]], len(legs) + 1)
    return {leg: jobs.pause[before[own]].clip(0) for leg, own in zip(legs, pauses, strict=False)}


def _took_one_step(jobs: Jobs, route: Route) -> NDArray[np.bool_]:
    """In a polling table, a move from A to B may be a leg, or a detour past empty queues."""
    following = [
        {
            route[(at + step) % len(route)]: (at + step) % len(route)
            for step in range(len(route), 0, -1)
        }
        for at in range(len(route))
    ]
    visited = jobs.queue[jobs.firsts].tolist()
    places = list(accumulate(visited, lambda at, queue: following[at][queue], initial=-1))[1:]
    single: NDArray[np.bool_] = np.diff(places) % len(route) == 1
    return single
