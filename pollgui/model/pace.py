"""Roughly how often each queue is served, as far as that is known before a simulation."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from pollgui.basics.numbers import Floats
from pollgui.model.system import System


class UsualRun(NamedTuple):
    row: int
    turn: int
    """The number of its round, from 0."""
    start: float
    end: float


def usual_runs(system: System, load: float) -> Iterator[UsualRun]:
    """The visits of a wheel on which each round starts on time, and nothing is skipped.

    A visit is taken to make the demand of the periods since the one before.
    """
    period, count = system.wheel.period if system.wheel else 0.0, len(system.rounds)
    switches = iter((system.switchovers[-1], *system.switchovers))
    last = {row: turn - count for turn, visits in enumerate(system.rounds) for row in visits}
    for turn, visits in enumerate(system.rounds):
        now = turn * period
        for row in visits:
            start = now + next(switches).mean / system.availability
            now = start + load * float(system.load_shares[row]) * (turn - last[row]) * period
            last[row] = turn
            yield UsualRun(row, turn, start, now)


def demand_at(system: System, load: float) -> Floats:
    """Each queue's units for a unit of time."""
    demand: Floats = system.arrival_rates * [queue.units for queue in system.queues]
    return demand * (load / system.load)


def _times_to_get_ready(system: System, load: float) -> Floats:
    minimum_runs = np.array([queue.minimum_run or 0.0 for queue in system.queues])
    holds = [queue.longest_hold or math.inf for queue in system.queues]
    times: Floats = np.minimum(minimum_runs / demand_at(system, load), holds)
    return times


def times_between_runs(system: System, load: float) -> Floats:
    """For a load above 0 and below 1. A server that skips queues may come sooner."""
    cycle = system.wheel.period if system.wheel else system.total_switchover / (1 - load)
    return np.maximum(cycle / system.visits_per_round, _times_to_get_ready(system, load))


def longest_planned_wait(system: System, load: float) -> float:
    """A whole turn of the wheel, or the time to the slowest minimum run; 0 with neither."""
    turn = system.wheel.period * len(system.rounds) if system.wheel else 0.0
    return max(turn, float(_times_to_get_ready(system, load).max()))
