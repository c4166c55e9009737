"""Random numbers, and the times that are drawn from them."""

import math
from typing import Any

import numpy as np

from pollgui.basics.numbers import Floats
from pollgui.methods.shapes import quantiles
from pollgui.methods.simulation import layout as at
from pollgui.methods.simulation.kernel.jit import (
    Integers,
    Seed,
    Seeds,
    compiled,
    inlined,
    is_seldom_called,
)

_FIRST_CELL = (1023 - quantiles.OCTAVES) << quantiles.CELL_BITS
_BITS_OF_ONE = np.uint64(1023 << 52)
_MOST_REPAIRS_PLAYED_OUT = 200
# These turn a seed into an unrelated one. They are the digits of √3, √7 and √11 after the point.
_FOR_FAILURES = np.uint64(0xBB67AE8584CAA73B)
FOR_SWITCH = np.uint64(0xA54FF53A5F1D36F1)
FOR_PHANTOMS = np.uint64(0x510E527FADE682D1)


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
def quantile(laws: Floats, row: Seed, data: Floats, twice_the_chance: float, side: int) -> float:
    cell, part = _place(twice_the_chance, side)
    return float(laws[row, at.SCALE]) * _between(data, int(laws[row, at.START]) + cell, part)


@inlined
def draw(laws: Floats, row: Seed, data: Floats, seed: Seed) -> tuple[float, Seed]:
    """One random number gives one time, so a small change of a law changes the draws little."""
    bits, seed = _bits(seed)
    if laws[row, at.COUNT] > 0:
        index = int(laws[row, at.START]) + int(_fraction(bits) * laws[row, at.COUNT])
        return laws[row, at.SCALE] * data[np.uint64(index)], seed
    return quantile(laws, row, data, _fraction(bits), int(np.int64(bits & np.uint64(1)))), seed


@inlined
def draw_gap(laws: Floats, row: Seed, data: Floats, seed: Seed) -> tuple[float, Seed]:
    gap, seed = draw(laws, row, data, seed)
    if laws[row, at.SLIP] > 0:
        u, seed = uniform(seed)
        if u < laws[row, at.SLIP]:
            gap *= 0.5 + u / laws[row, at.SLIP]
    return gap, seed


@compiled
def _repairs(work: float, bits: Seed, server: Floats, laws: Floats, data: Floats) -> float:
    """The total time of the repairs in a piece of work. `bits` decide when it first fails."""
    is_seldom_called()
    row, total, seed = np.uint64(len(laws) - 1), 0.0, bits
    overdue = work + math.log(_fraction(bits)) * server[at.MEAN_UPTIME]
    expected = overdue / server[at.MEAN_UPTIME]
    if expected > _MOST_REPAIRS_PLAYED_OUT:
        mean = laws[row, at.MEAN]
        scale = mean + laws[row, at.VARIANCE] / mean
        total, seed = gamma(expected * mean / scale, seed)
        total, overdue = total * scale, 0.0
    while overdue >= 0:
        repair, seed = draw(laws, row, data, seed)
        u, seed = uniform(seed)
        total, overdue = total + repair, overdue + math.log(u) * server[at.MEAN_UPTIME]
    return total


@inlined
def with_repairs(work: float, seed: Seed, server: Floats, laws: Floats, data: Floats) -> float:
    """How long the work takes. No other piece of work may have the same seed.

    Failures have no memory, so each piece has its own, whatever went before it.
    """
    if server[at.MEAN_UPTIME] == math.inf:
        return work
    bits, _ = _bits(seed ^ _FOR_FAILURES)
    # The chance of no failure is exp(-x), which is above 1 - x, so most work needs no logarithm.
    if (1 - _fraction(bits)) * server[at.MEAN_UPTIME] > work:
        return work
    return work + _repairs(work, bits, server, laws, data)


@compiled
def draw_ahead(
    row: Seed,
    seed: Seed,
    laws: Floats,
    data: Floats,
    server: Floats,
    ahead: Floats,
    cells: Integers,
) -> Seed:
    """Fill a law's row of `ahead`, and return the next seed. Work comes with its repairs."""
    is_seldom_called()
    times, of_work = ahead[row], seed
    if laws[row, at.COUNT] > 0 or laws[row, at.SLIP] > 0:
        for index in range(len(times)):
            times[index], seed = draw_gap(laws, row, data, seed)
    else:
        # The processor takes the first loop several numbers at a time, if it stands alone.
        start, scale = int(laws[row, at.START]), laws[row, at.SCALE]
        for index in range(len(times)):
            bits, seed = _bits(seed)
            cell, times[index] = _place(_fraction(bits), int(np.int64(bits & np.uint64(1))))
            cells[index] = start + cell
        for index in range(len(times)):
            times[index] = scale * _between(data, cells[index], times[index])
    if laws[row, at.CAN_FAIL]:
        for index in range(len(times)):
            _, of_work = _bits(of_work)
            times[index] = with_repairs(times[index], of_work, server, laws, data)
    return seed


@inlined
def seed_of_customer(queue: Seed, purpose: Seed, seeds: Seeds, used: Seeds) -> Seed:
    """A seed that belongs to a queue's next customer.

    What is drawn from it is the same in two similar runs, however they came to that customer.
    """
    seed: Seed = seeds[queue, at.GAP_SEED] + (used[queue] + np.uint64(1)) * purpose
    return seed
