"""Simulated annealing over a wheel's period, its sequence, and each product's rounds."""

import math

from pollgui.methods.simulation.kernel.cache import keep_on_disk
from pollgui.methods.simulation.kernel.draws import uniform
from pollgui.methods.simulation.kernel.jit import compiled, inlined
from pollgui.methods.simulation.kernel.records import Integers, Seed
from pollgui.studies.optimisation.sketching.appraisal import (
    Plant,
    Sheet,
    appraise,
    list_visits,
    shortest_period,
)

_LAST_HEAT = 1e-4
_LONGEST_STRETCH = 7
_FALLS_BEHIND = 1e200


class Walk:
    """Where a search is, so that it can go on after a pause."""

    period: float
    longest_period: float
    is_period_free: bool
    first_heat: float
    """The share by which a step may well be worse, at the start."""
    steps: int
    best_period: float
    best: float
    seed: Seed


@compiled
def anneal(
    plant: Plant,
    walk: Walk,
    sheets: tuple[Sheet, Sheet, Sheet],
    intervals: Integers,
    span: tuple[int, int],
) -> None:
    """Take a span of the walk's steps. The sheets are the present wheel, a trial and the best."""
    present, trial, best = sheets
    value, walk.period = _value(plant, walk, present, walk.period)
    if span[0] == 0:
        walk.best, walk.best_period = value, walk.period
        _copy(present, best)
    for step in range(span[0], span[1]):
        heat = walk.first_heat * (_LAST_HEAT / walk.first_heat) ** (step / walk.steps)
        _copy(present, trial)
        new, period = _value(plant, walk, trial, _move(walk, trial, intervals))
        if new <= value * (1 - heat * math.log(_chance(walk))):
            value, walk.period = new, period
            _copy(trial, present)
            if value < walk.best:
                walk.best, walk.best_period = value, period
                _copy(present, best)


@compiled
def _value(plant: Plant, walk: Walk, sheet: Sheet, period: float) -> tuple[float, float]:
    """With the period, which grows if it is free and the changeovers do not fit in it."""
    visits, switching, money = list_visits(plant, sheet, period)
    shortest = shortest_period(plant, switching)
    if period < shortest and not walk.is_period_free:
        return _FALLS_BEHIND * shortest / period, period
    period = max(period, shortest)
    return appraise(plant, sheet, period, visits, money), period


@inlined
def _copy(source: Sheet, target: Sheet) -> None:
    for row in range(len(source.sequence)):
        target.sequence[row], target.choices[row] = source.sequence[row], source.choices[row]


@inlined
def _chance(walk: Walk) -> float:
    chance, walk.seed = uniform(walk.seed)
    return chance


@inlined
def _below(walk: Walk, count: int) -> int:
    return int(_chance(walk) * count)


@compiled
def _move(walk: Walk, sheet: Sheet, intervals: Integers) -> float:
    """Change one product, or a stretch of neighbours such as a family. Returns the period."""
    count = len(sheet.sequence)
    length = 1 if _chance(walk) < 0.6 else 1 + _below(walk, min(count, _LONGEST_STRETCH))
    first, kind = _below(walk, count - length + 1), _chance(walk)
    stretch = sheet.sequence[first : first + length]
    if kind < 0.3:
        step, offset = 1 if _chance(walk) < 0.5 else -1, _below(walk, sheet.rounds)
        for product in stretch:
            _step_interval(sheet, product, intervals, step, offset)
    elif kind < 0.55:
        shift = 1 + _below(walk, sheet.rounds)
        for product in stretch:
            choice = sheet.choices[product]
            choice.offset = (choice.offset + shift) % choice.interval
    elif kind < 0.65:
        one, other = sheet.choices[stretch[0]], sheet.choices[_below(walk, count)]
        one.offset, other.offset = other.offset % one.interval, one.offset % other.interval
    elif kind < 0.92:
        _move_stretch(sheet.sequence, first, length, _below(walk, count - length + 1))
    if walk.is_period_free and (kind >= 0.92 or _chance(walk) < 0.1):
        return min(walk.period * math.exp(1.6 * (_chance(walk) - 0.5) ** 3), walk.longest_period)
    return walk.period


@inlined
def _step_interval(sheet: Sheet, product: int, intervals: Integers, step: int, offset: int) -> None:
    choice, place = sheet.choices[product], 0
    while intervals[place] != choice.interval:
        place += 1
    choice.interval = intervals[min(max(place + step, 0), len(intervals) - 1)]
    choice.offset = offset % choice.interval


@inlined
def _move_stretch(sequence: Integers, first: int, length: int, to: int) -> None:
    """Three reversals swap the stretch with what lies between it and its new place."""
    start, end = min(first, to), max(first, to) + length
    middle = first + length if to > first else first
    _reverse(sequence[start:middle])
    _reverse(sequence[middle:end])
    _reverse(sequence[start:end])


@inlined
def _reverse(values: Integers) -> None:
    for place in range(len(values) // 2):
        values[place], values[-1 - place] = values[-1 - place], values[place]


keep_on_disk(anneal)
