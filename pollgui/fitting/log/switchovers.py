"""Switch-over times, from the pauses between visits."""

from itertools import accumulate

import numpy as np
from numpy.typing import NDArray

from pollgui.basics.numbers import Floats
from pollgui.fitting.log.jobs import Indices, Jobs, rows_by_key
from pollgui.fitting.log.route import Route
from pollgui.model.rounds import legs_of

Leg = tuple[int, int]

_LONGEST_LIKELY_SWITCH = 2.5


def switchover_samples(jobs: Jobs, route: Route) -> dict[Leg, Floats]:
    """Pauses for each leg of the route.

    A pause counts only if the next job was already waiting when it began. Otherwise it may hide
    empty rounds, and long switch-overs would be seen more often than short ones.
    """
    before, count = jobs.lasts[:-1], len(jobs.names)
    direct = jobs.oldest_waiting[before + 1] < jobs.end[before]
    direct |= not jobs.has_arrivals
    if len(route) > count:
        direct &= _took_one_step(jobs, route)
        # Which of a queue's places in the table it was is sure only after a direct move there.
        direct &= np.append(False, direct[:-1]) | (np.bincount(route) == 1)[jobs.queue[before]]
    before = before[direct]
    legs = list(dict.fromkeys(legs_of(route)))
    leg_number = np.full((count, count), len(legs))
    leg_number[tuple(np.array(legs).T)] = np.arange(len(legs))
    pauses = rows_by_key(leg_number[jobs.queue[before], jobs.queue[before + 1]], len(legs) + 1)
    return {
        leg: _lengths(jobs, jobs.pause, before[own]) for leg, own in zip(legs, pauses, strict=False)
    }


def switches_by_pair(jobs: Jobs) -> dict[Leg, Floats]:
    """For a server that stays put: a switch begins once it is free and the next job is there."""
    before, count = np.flatnonzero(np.diff(jobs.queue)), len(jobs.names)
    free = (
        np.maximum(jobs.end[:-1], jobs.oldest_waiting[1:]) if jobs.has_arrivals else jobs.end[:-1]
    )
    pairs, which = np.unique(
        jobs.queue[before] * count + jobs.queue[before + 1], return_inverse=True
    )
    pauses = jobs.start[1:] - free
    return {
        divmod(pair, count): _lengths(jobs, pauses, before[own])
        for pair, own in zip(pairs.tolist(), rows_by_key(which, len(pairs)), strict=False)
    }


def _lengths(jobs: Jobs, pauses: Floats, which: Indices) -> Floats:
    """Without arrivals a long pause may be idle time, unless the log says that it is a set-up."""
    lengths: Floats = pauses[which].clip(0)
    if jobs.has_arrivals or not len(lengths):
        return lengths
    recorded = jobs.recorded_setup[which]
    if np.isfinite(recorded).any():
        return np.asarray(recorded[np.isfinite(recorded)].clip(0))
    return np.asarray(lengths[lengths <= _LONGEST_LIKELY_SWITCH * jobs.usual_switch])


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
