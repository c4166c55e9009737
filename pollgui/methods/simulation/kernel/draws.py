"""Random numbers, and the times that are drawn from them."""

import math
from typing import Any

import numpy as np

from pollgui.basics.numbers import Floats
from pollgui.methods.shapes import quantiles
from pollgui.methods.simulation.kernel.jit import compiled, inlined, is_seldom_called
from pollgui.methods.simulation.kernel.records import Integers, Law, Plan, Seed

_FIRST_CELL = (1023 - quantiles.OCTAVES) << quantiles.CELL_BITS
_BITS_OF_ONE = np.uint64(1023 << 52)
_MOST_REPAIRS_PLAYED_OUT = 200
# This turns a seed into an unrelated one. It is the digits of √3 after the point.
_FOR_FAILURES = np.uint64(0xBB67AE8584CAA73B)


@inlined
def _bits(seed: Seed) -> tuple[Seed, Seed]:
    """SplitMix64 (Steele, Lea and Flood, 2014)."""
    seed += np.uint64(0x9E3779B97F4A7C15)
    bits = (seed ^ (seed >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return bits ^ (bits >> np.uint64(31)), seed


@inlined
def _from_one_to_two(bits: Seed) -> float:
    """The number that has the upper 52 bits as its digits after the point."""
    return float(np.uint64(bits >> np.uint64(12) | _BITS_OF_ONE).view(np.float64))


@inlined
def _fraction(bits: Seed) -> float:
    """A number strictly between 0 and 1, from the upper 52 bits."""
    return _from_one_to_two(bits) - (1 - 2.0**-53)


@inlined
def uniform(seed: Seed) -> tuple[float, Seed]:
    bits, seed = _bits(seed)
    return _fraction(bits), seed


@compiled
def gamma(shape: float, seed: Seed) -> tuple[float, Seed]:
    """Marsaglia and Tsang (2000), with scale 1."""
    boost = 1.0
    if shape < 1:
        u, seed = uniform(seed)
        boost, shape = u ** (1 / shape), shape + 1
    d = shape - 1 / 3
    c = 1 / math.sqrt(9 * d)
    while True:
        radius, seed = uniform(seed)
        angle, seed = uniform(seed)
        u, seed = uniform(seed)
        z = math.sqrt(-2 * math.log(radius)) * math.cos(2 * math.pi * angle)
        v = (1 + c * z) ** 3
        if v > 0 and math.log(u) < z * z / 2 + d * (1 - v + math.log(v)):
            return boost * d * v, seed


@inlined
def _place(twice_the_chance: float, side: int) -> tuple[int, float]:
    """A cell of a table of quantiles, and how far into it.

    The chance is that of a lower value on side 0, and of a higher one on side 1.
    """
    bits: Any = np.float64(twice_the_chance).view(np.int64)
    cell = max((bits >> (52 - quantiles.CELL_BITS)) - _FIRST_CELL, 0)
    cell += quantiles.SIDE if side else 0
    return cell, _from_one_to_two(np.uint64(bits << (12 + quantiles.CELL_BITS))) - 1


@inlined
def _between(data: Floats, cell: int, part: float) -> float:
    low: float = data[np.uint64(cell)]
    return low + part * (float(data[np.uint64(cell + 1)]) - low)


@inlined
def quantile(law: Law, data: Floats, twice_the_chance: float, side: int) -> float:
    cell, part = _place(twice_the_chance, side)
    return law.scale * _between(data, law.start + cell, part)


@inlined
def draw(law: Law, data: Floats, seed: Seed) -> tuple[float, Seed]:
    """One random number gives one time, so two laws give the same rank from the same seed."""
    bits, seed = _bits(seed)
    twice_the_chance, side = _fraction(bits), int(np.int64(bits & np.uint64(1)))
    if law.choices > 0:
        from_end = int(twice_the_chance * law.choices / 2)
        index = law.choices - 1 - from_end if side else from_end
        return law.scale * data[np.uint64(law.start + index)], seed
    return quantile(law, data, twice_the_chance, side), seed


@inlined
def draw_gap(law: Law, data: Floats, seed: Seed) -> tuple[float, Seed]:
    gap, seed = draw(law, data, seed)
    if law.slip > 0:
        u, seed = uniform(seed)
        if u < law.slip:
            gap *= 0.5 + u / law.slip
    return gap, seed


@inlined
def time_to_failure(plan: Plan, seed: Seed) -> float:
    """Into the piece of work that has this seed."""
    bits, _ = _bits(seed ^ _FOR_FAILURES)
    return -math.log(_fraction(bits)) * plan.mean_uptime


@compiled
def _repairs(overdue: float, mean_uptime: float, repair: Law, data: Floats, seed: Seed) -> float:
    """The total time of the repairs in work that lasts `overdue` beyond its first failure."""
    is_seldom_called()
    total, expected = 0.0, overdue / mean_uptime
    if expected > _MOST_REPAIRS_PLAYED_OUT:
        scale = repair.mean + repair.variance / repair.mean
        total, seed = gamma(expected * repair.mean / scale, seed)
        total, overdue = total * scale, 0.0
    while overdue >= 0:
        time, seed = draw(repair, data, seed)
        u, seed = uniform(seed)
        total, overdue = total + time, overdue + math.log(u) * mean_uptime
    return total


@inlined
def repairs_in(plan: Plan, work: float, seed: Seed) -> float:
    """How much longer the work takes. No other piece of work may have the same seed.

    Failures have no memory, so each piece has its own, whatever went before it.
    """
    if plan.mean_uptime == math.inf:
        return 0.0
    bits, _ = _bits(seed ^ _FOR_FAILURES)
    # The chance of no failure is exp(-x), which is above 1 - x, so most work needs no logarithm.
    if (1 - _fraction(bits)) * plan.mean_uptime > work:
        return 0.0
    overdue = work - time_to_failure(plan, seed)
    return _repairs(overdue, plan.mean_uptime, plan.laws[plan.repair_law], plan.data, bits)


@compiled
def draw_many(plan: Plan, law: Law, times: Floats, cells: Integers, seed: Seed) -> Seed:
    """Fill `times`, and return the next seed. Work comes with its repairs; `cells` is scratch."""
    is_seldom_called()
    of_work, data = seed, plan.data
    if law.choices > 0 or law.slip > 0:
        for index in range(len(times)):
            times[index], seed = draw_gap(law, data, seed)
    else:
        # The processor takes the first loop several numbers at a time, if it stands alone.
        start, scale = law.start, law.scale
        for index in range(len(times)):
            bits, seed = _bits(seed)
            cell, times[index] = _place(_fraction(bits), int(np.int64(bits & np.uint64(1))))
            cells[index] = start + cell
        for index in range(len(times)):
            times[index] = scale * _between(data, cells[index], times[index])
    if law.can_fail:
        for index in range(len(times)):
            _, of_work = _bits(of_work)
            times[index] += repairs_in(plan, times[index], of_work)
    return seed
