"""Changes to a wheel's rounds, as a grid of products by rounds makes them."""

import math
from collections.abc import Mapping, Sequence
from itertools import pairwise

from pollgui.basics import limits
from pollgui.basics.errors import InputError
from pollgui.model.pace import usual_runs
from pollgui.model.system import System

Rounds = list[list[int]]
"""Each round's rows."""


def sequence_of(system: System) -> list[int]:
    """Every row once: in the visit order, except where the rounds have them in another."""
    waiting = list(dict.fromkeys(map(system.row_of, system.visit_order or system.names)))
    before: dict[int, set[int]] = {row: set() for row in waiting}
    for visits in system.rounds:
        for earlier, later in pairwise(dict.fromkeys(visits)):
            before[later].add(earlier)
    placed: dict[int, None] = {}
    while waiting:
        # Rounds that contradict each other leave nobody free, and the visit order decides.
        row = next((row for row in waiting if before[row] <= placed.keys()), waiting[0])
        waiting.remove(row)
        placed[row] = None
    return list(placed)


def interval_of(system: System, row: int) -> int | None:
    """The n of "every nth round", or None if the row's visits are not so regular."""
    turns = [turn for turn, visits in enumerate(system.rounds) for each in visits if each == row]
    interval, rest = divmod(len(system.rounds), len(turns))
    is_regular = not rest and turns == list(range(turns[0], len(system.rounds), interval))
    return interval if is_regular else None


def round_times(system: System) -> list[float]:
    """Each round's mean length, with its changeovers, if none is late and nothing is skipped."""
    period, times = system.wheel.period if system.wheel else 0.0, [0.0] * len(system.rounds)
    for run in usual_runs(system, system.load):
        times[run.turn] = run.end - run.turn * period
    return times


def with_interval(system: System, row: int, interval: int) -> System:
    """The row runs in every nth round: where it fits and adds least switching, or least peak."""
    sequence = sequence_of(system)
    others = _shortest([[each for each in visits if each != row] for visits in system.rounds])
    count = math.lcm(len(others), interval)
    limits.check_count(count, limits.ROUNDS, "rounds")
    options = []
    for first in range(interval):
        rounds = [list(others[turn % len(others)]) for turn in range(count)]
        for visits in rounds[first::interval]:
            _insert(visits, row, sequence)
        options.append(_with_rounds(system, rounds, sequence))
    return min(options, key=_crowding)


def _crowding(system: System) -> tuple[float, float, float]:
    longest = max(round_times(system))
    overrun = max(longest - system.wheel.period, 0) if system.wheel else 0
    return overrun, float(f"{system.total_switchover:.9g}"), longest


def with_visit(system: System, row: int, turn: int, is_visited: bool) -> System:
    rounds, sequence = list(map(list, system.rounds)), sequence_of(system)
    rounds[turn] = [each for each in rounds[turn] if each != row]
    if is_visited:
        _insert(rounds[turn], row, sequence)
    return _with_rounds(system, rounds, sequence)


def with_places(system: System, places: Mapping[tuple[int, int], Sequence[int]]) -> System:
    """By row and round: the places, counted from 1, that the row's visits are to have in it."""
    rounds = [
        [row for row in visits if (row, turn) not in places]
        for turn, visits in enumerate(system.rounds)
    ]
    for place, row, turn in sorted((p, *cell) for cell, wanted in places.items() for p in wanted):
        rounds[turn].insert(place - 1, row)
    return _with_rounds(system, rounds, sequence_of(system))


def with_moved(system: System, row: int, step: int) -> System:
    """The row goes one earlier (-1) or later (1) in the sequence, and so in every round."""
    sequence = sequence_of(system)
    place = sequence.index(row)
    if not 0 <= place + step < len(sequence):
        return system
    other = sequence[place + step]
    swapped = {row: other, other: row}
    rounds = list(map(list, system.rounds))
    for visits in rounds:
        if row in visits and other in visits:  # Any further visits stay where they are.
            one, two = visits.index(row), visits.index(other)
            visits[one], visits[two] = other, row
    return _with_rounds(system, rounds, [swapped.get(each, each) for each in sequence])


def _insert(visits: list[int], row: int, sequence: list[int]) -> None:
    later = set(sequence[sequence.index(row) :])
    visits.insert(next((at for at, each in enumerate(visits) if each in later), len(visits)), row)


def _shortest(rounds: Rounds) -> Rounds:
    """The fewest rounds that repeat to give these."""
    count = next(n for n in range(1, len(rounds) + 1) if rounds[n:] + rounds[:n] == rounds)
    return rounds[:count]


def _with_rounds(system: System, rounds: Rounds, sequence: list[int]) -> System:
    """The sequence is kept as the visit order, for products that share no round."""
    if system.wheel is None:
        raise InputError("give the wheel period before its rounds")
    named = tuple(tuple(system.names[row] for row in visits) for visits in rounds)
    if never := set(sequence).difference(*rounds):
        raise InputError(f"{system.names[min(never)]} must run in at least one round")
    order = named[0] if len(named) == 1 else tuple(system.names[row] for row in sequence)
    return system.replace(
        visit_order=None if order == system.names else order,
        wheel=system.wheel.replace(rounds=None if len(named) == 1 else named),
    )
