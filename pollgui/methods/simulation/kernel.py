"""The compiled simulator. It follows the server, and keeps neither events nor customers.

All that it knows of a queue is the arrival time of its next unserved customer. Everything compiled
is in this one file, because Numba's cache notices changes to no other.
"""

import math
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

from pollgui.methods.simulation import layout as at
from pollgui.model.numbers import Floats

Integers = NDArray[np.int64]
Seed = np.uint64
Function = TypeVar("Function", bound=Callable[..., Any])

_FIRST_BIN = (1023 + at.LOWEST_OCTAVE) << at.BIN_BITS
_MOST_PHASES_MULTIPLIED = 10
_MOST_REPAIRS_PLAYED_OUT = 200
_LAYERS = 256
_TAIL_START = 7.69711747013104972


def _ziggurat() -> tuple[Floats, Floats]:
    """Widths and bottom heights of layers of equal area that cover exp(-x)."""
    area = (_TAIL_START + 1) * math.exp(-_TAIL_START)
    widths = [_TAIL_START + 1, _TAIL_START]
    while len(widths) < _LAYERS:
        widths.append(-math.log(math.exp(-widths[-1]) + area / widths[-1]))
    return np.array([*widths, 0]), np.exp(-np.array([*widths, 0]))


_WIDTHS, _HEIGHTS = _ziggurat()


def _compiled(function: Function) -> Function:
    # Without Numba's runtime, arrays are passed on with no reference counting.
    options: dict[str, Any] = {"nogil": True, "error_model": "numpy", "_nrt": False}
    if function.__name__.startswith("_"):
        return cast(Function, numba.njit(forceinline=True, **options)(function))
    try:
        return cast(Function, numba.njit(cache=True, **options)(function))
    except RuntimeError:  # no folder for the cache can be written
        return cast(Function, numba.njit(**options)(function))


@_compiled
def _bits(seed: Seed) -> tuple[Seed, Seed]:
    """SplitMix64 (Steele, Lea and Flood, 2014)."""
    seed += np.uint64(0x9E3779B97F4A7C15)
    bits = (seed ^ (seed >> np.uint64(30))) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ (bits >> np.uint64(27))) * np.uint64(0x94D049BB133111EB)
    return bits ^ (bits >> np.uint64(31)), seed


@_compiled
def _fraction(bits: Seed) -> float:
    """A number strictly between 0 and 1, from the upper 52 bits."""
    return (float(np.int64(bits >> np.uint64(12))) + 0.5) * 2.0**-52


@_compiled
def _uniform(seed: Seed) -> tuple[float, Seed]:
    bits, seed = _bits(seed)
    return _fraction(bits), seed


@_compiled
def _exponential(seed: Seed) -> tuple[float, Seed]:
    """The ziggurat of Marsaglia and Tsang (2000), which seldom needs a logarithm."""
    passed = 0.0
    while True:
        bits, seed = _bits(seed)
        layer = bits & np.uint64(_LAYERS - 1)
        x = _fraction(bits) * _WIDTHS[layer]
        if x < _WIDTHS[layer + np.uint64(1)]:
            return passed + x, seed
        if layer == 0:
            passed += _TAIL_START  # the tail is exponential again
        else:
            u, seed = _uniform(seed)
            low, high = _HEIGHTS[layer], _HEIGHTS[layer + np.uint64(1)]
            if low + u * (high - low) < math.exp(-x):
                return passed + x, seed


@_compiled
def _normal(seed: Seed) -> tuple[float, Seed]:
    while True:  # Marsaglia's polar method
        u, seed = _uniform(seed)
        v, seed = _uniform(seed)
        radius = (2 * u - 1) ** 2 + (2 * v - 1) ** 2
        if radius < 1:
            return (2 * u - 1) * math.sqrt(-2 * math.log(radius) / radius), seed


@_compiled
def gamma(shape: float, seed: Seed) -> tuple[float, Seed]:
    """Marsaglia and Tsang (2000), with scale 1."""
    boost = 1.0
    if shape < 1:
        u, seed = _uniform(seed)
        boost, shape = u ** (1 / shape), shape + 1
    d = shape - 1 / 3
    c = 1 / math.sqrt(9 * d)
    while True:
        z, seed = _normal(seed)
        u, seed = _uniform(seed)
        v = (1 + c * z) ** 3
        if v > 0 and (u < 1 - 0.0331 * z**4 or math.log(u) < z * z / 2 + d * (1 - v + math.log(v))):
            return boost * d * v, seed


@_compiled
def _draw(laws: Floats, row: int, data: Floats, seed: Seed) -> tuple[float, Seed]:
    kind = laws[row, at.KIND]
    first, second, third = laws[row, at.FIRST], laws[row, at.SECOND], laws[row, at.THIRD]
    if kind == at.CONSTANT:
        return first, seed
    if kind == at.EXPONENTIAL:
        time, seed = _exponential(seed)
        return first * time, seed
    u, seed = _uniform(seed)
    if kind == at.HYPEREXPONENTIAL:
        time, seed = _exponential(seed)
        return (second if u < first else third) * time, seed
    if kind == at.ERLANG:
        phases = first - 1 if u < second else first
        if phases > _MOST_PHASES_MULTIPLIED:
            time, seed = gamma(phases, seed)
            return third * time, seed
        product = 1.0
        for _ in range(int(phases)):
            v, seed = _uniform(seed)
            product *= v
        return -third * math.log(product), seed
    if kind == at.GAMMA:
        time, seed = gamma(first, seed)
        return second * time, seed
    if kind == at.LOGNORMAL:
        z, seed = _normal(seed)
        return math.exp(first + second * z), seed
    if kind == at.WEIBULL:
        return second * math.pow(-math.log(u), 1 / first), seed
    if kind == at.UNIFORM:
        return first + u * (second - first), seed
    if kind == at.TRIANGULAR:
        if u * (third - first) < second - first:
            return first + math.sqrt(u * (third - first) * (second - first)), seed
        return third - math.sqrt((1 - u) * (third - first) * (third - second)), seed
    if kind == at.EMPIRICAL:
        return data[int(first) + int(u * second)], seed
    return (first * (0.5 + u / second) if u < second else first), seed  # SLIPPING


@_compiled
def repairs(
    overdue: float, mean_uptime: float, laws: Floats, data: Floats, seed: Seed
) -> tuple[float, float, Seed]:
    """The repairs in a piece of work that goes on for `overdue` after a failure.

    Returns their total time, and the uptime that is left after the work.
    """
    row, total = len(laws) - 1, 0.0
    expected = overdue / mean_uptime
    if expected > _MOST_REPAIRS_PLAYED_OUT:
        mean = laws[row, at.MEAN]
        scale = mean + laws[row, at.VARIANCE] / mean
        total, seed = gamma(expected * mean / scale, seed)
        total, overdue = total * scale, 0.0
    while overdue >= 0:
        repair, seed = _draw(laws, row, data, seed)
        uptime, seed = _exponential(seed)
        total, overdue = total + repair, overdue - uptime * mean_uptime
    return total, -overdue, seed


@_compiled
def _skip_empty_rounds(
    gap: float, mean: float, variance: float, settling_time: float, seed: Seed
) -> tuple[float, float, float, Seed]:
    """Time to skip before an arrival that is `gap` away, with its mean and variance.

    The last rounds before the arrival are left to be played out in full.
    """
    spread = variance / mean
    room = gap * (1 - 1e-9) - settling_time - mean
    if room * spread > 4 * mean**2 and room > 2 * mean:
        # By then the server has forgotten where it was, so any moment in a round is as good.
        u, seed = _uniform(seed)
        return room - u * mean, room - mean / 2, mean**2 / 12, seed
    rounds = np.floor((room - 5 * math.sqrt(gap * spread)) / mean)
    if rounds < 1:
        return 0.0, 0.0, 0.0, seed
    if spread == 0:
        return rounds * mean, rounds * mean, 0.0, seed
    time, seed = gamma(rounds * mean / spread, seed)
    return time * spread, rounds * mean, rounds * variance, seed


@_compiled
def _move_origin(arrival: Floats, by: float) -> None:
    for queue in range(len(arrival)):
        arrival[queue] -= by


@_compiled
def advance(
    steps: int,
    route: Integers,
    gated: NDArray[np.bool_],
    limit: Integers,
    queue_load: Floats,
    laws: Floats,
    data: Floats,
    round_mean: float,
    round_variance: float,
    settling_time: float,
    mean_uptime: float,
    per_wait_unit: float,
    histogram: Integers,
    seeds: NDArray[np.uint64],
    clocks: Floats,
    counters: Integers,
    arrivals: Floats,
    totals: Floats,
    wait_sums: Floats,
    served_counts: Floats,
    first_lane: int,
    lane_stride: int,
    first_batch: int,
    batches: int,
) -> None:
    """Add `steps` services and switch-overs to each of some batches of some lanes.

    `work` is Σ ρ_j (now - arrival_j), and `surprise` a step's change in it less the mean change.
    Their sums in `totals` have mean 0 and explain most of the noise in heavy traffic.
    """
    queues, visits = len(gated), len(route)
    load = 0.0
    for queue in range(queues):
        load += queue_load[queue]
    for lane in range(first_lane, len(seeds), lane_stride):
        seed, arrival = seeds[lane], arrivals[lane, :queues]
        now, gate = clocks[lane, at.NOW], clocks[lane, at.GATE]
        position, served = counters[lane, at.POSITION], counters[lane, at.SERVED]
        empty_visits = counters[lane, at.EMPTY_VISITS]
        for batch in range(first_batch, first_batch + batches):
            _move_origin(arrival, now)  # times near 0 keep their precision
            now, gate, elapsed, work = 0.0, gate - now, 0.0, 0.0
            for queue in range(queues):
                work -= queue_load[queue] * arrival[queue]
            first_work, surprises, weighted, excess = work, 0.0, 0.0, 0.0
            left, uptime = steps, mean_uptime
            if uptime < math.inf:  # Failures have no memory, so each batch can draw afresh.
                uptime, seed = _exponential(seed)
                uptime *= mean_uptime
            while left > 0:
                queue = route[position]
                due = arrival[queue]
                if due <= now:
                    share, service_row = queue_load[queue], queues + queue
                    expected = load * laws[service_row, at.MEAN] - share * laws[queue, at.MEAN]
                    variance = (
                        load**2 * laws[service_row, at.VARIANCE]
                        + share**2 * laws[queue, at.VARIANCE]
                    )
                    closes = gate if gated[queue] else math.inf
                    most, count, waited = min(limit[queue] - served, left), 0, 0.0
                    while count < most and due <= min(now, closes):
                        wait = now - due
                        waited += wait
                        bits = np.float64(wait * per_wait_unit).view(np.int64)
                        index = int(bits >> (52 - at.BIN_BITS)) - _FIRST_BIN
                        histogram[queue, min(max(index, 0), at.BINS - 1)] += 1
                        service, seed = _draw(laws, service_row, data, seed)
                        uptime -= service
                        if uptime < 0:
                            down, uptime, seed = repairs(-uptime, mean_uptime, laws, data, seed)
                            service += down
                        gap, seed = _draw(laws, queue, data, seed)
                        now += service
                        due += gap
                        change = load * service - share * gap
                        surprise = change - expected
                        surprises += surprise
                        weighted += work * surprise
                        excess += surprise**2 - variance
                        work += change
                        count += 1
                    arrival[queue] = due
                    wait_sums[lane, batch, queue] += waited
                    served_counts[lane, batch, queue] += count
                    served += count
                    left -= count
                    if left == 0:
                        break
                empty_visits = 0 if served else empty_visits + 1
                row = 2 * queues + position
                time, seed = _draw(laws, row, data, seed)
                uptime -= time
                if uptime < 0:
                    down, uptime, seed = repairs(-uptime, mean_uptime, laws, data, seed)
                    time += down
                mean, variance = laws[row, at.MEAN], laws[row, at.VARIANCE]
                position = position + 1 if position + 1 < visits else 0
                if empty_visits >= visits:
                    empty_visits, soonest = 0, math.inf
                    for queue in range(queues):
                        soonest = min(soonest, arrival[queue])
                    _move_origin(arrival, soonest)
                    now, elapsed = now - soonest, elapsed + soonest
                    if round_mean == 0:
                        # The server circles infinitely fast, so the arrival finds it anywhere.
                        u, seed = _uniform(seed)
                        time = mean = max(-now, 0.0)
                        position = int(u * visits)
                    elif now + time < 0:
                        skipped, skipped_mean, skipped_variance, seed = _skip_empty_rounds(
                            -now - time, round_mean, round_variance, settling_time, seed
                        )
                        time += skipped
                        mean += skipped_mean
                        variance += skipped_variance
                surprise = load * (time - mean)
                surprises += surprise
                weighted += work * surprise
                excess += surprise**2 - load**2 * variance
                work += load * time
                now += time
                gate, served, left = now, 0, left - 1
            totals[lane, batch, at.DURATION] += elapsed + now
            totals[lane, batch, 1] += surprises
            totals[lane, batch, 2] += weighted
            totals[lane, batch, 3] += excess
            totals[lane, batch, 4] += work - first_work
            totals[lane, batch, 5] += work**2 - first_work**2
        seeds[lane] = seed
        clocks[lane, at.NOW], clocks[lane, at.GATE] = now, gate
        counters[lane, at.POSITION], counters[lane, at.SERVED] = position, served
        counters[lane, at.EMPTY_VISITS] = empty_visits
