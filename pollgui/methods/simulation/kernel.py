"""The compiled simulator. It follows the server, and keeps neither events nor customers.

All that it knows of a queue is the arrival time of its next unserved customer. Everything compiled
is in this one file, whose content decides whether the copy on disk is still good.
"""

import math
from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
import numpy as np
from numpy.typing import NDArray

from pollgui.basics.numbers import Floats
from pollgui.methods import quantiles
from pollgui.methods.simulation import layout as at
from pollgui.methods.simulation.cache import keep_on_disk

Integers = NDArray[np.int64]
Seeds = NDArray[np.uint64]
Seed = np.uint64
Function = TypeVar("Function", bound=Callable[..., Any])

_FIRST_BIN = (1023 + at.LOWEST_OCTAVE) << at.BIN_BITS
_FIRST_CELL = (1023 - quantiles.OCTAVES) << quantiles.CELL_BITS
_CELL_SHIFT = 52 - quantiles.CELL_BITS
_WITHIN_CELL = (1 << _CELL_SHIFT) - 1
_SIDE = quantiles.SIDE
_MOST_REPAIRS_PLAYED_OUT = 200
_MOST_WAITS_FROM_ORIGIN = 1e6
_LEAST_CHANCE = 1e-15


def _compiled(function: Function) -> Function:
    """A function whose name starts with an underscore is inlined."""
    # Without Numba's runtime, arrays are passed on with no reference counting.
    options: dict[str, Any] = {"nogil": True, "error_model": "numpy", "_nrt": False}
    options["fastmath"] = {"contract"}
    inlined = function.__name__.startswith("_")
    return cast(Function, numba.njit(forceinline=inlined, **options)(function))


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
    return float(np.int64(bits >> np.uint64(11)) | 1) * 2.0**-53


@_compiled
def _uniform(seed: Seed) -> tuple[float, Seed]:
    bits, seed = _bits(seed)
    return _fraction(bits), seed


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
        radius, seed = _uniform(seed)
        angle, seed = _uniform(seed)
        u, seed = _uniform(seed)
        z = math.sqrt(-2 * math.log(radius)) * math.cos(2 * math.pi * angle)
        v = (1 + c * z) ** 3
        if v > 0 and math.log(u) < z * z / 2 + d * (1 - v + math.log(v)):
            return boost * d * v, seed


@_compiled
def _quantile(laws: Floats, row: Seed, data: Floats, twice_the_chance: float, side: int) -> float:
    """The time that has this chance of a lower value on side 0, and of a higher one on side 1."""
    place: Any = np.float64(twice_the_chance).view(np.int64)
    first = int(laws[row, at.START]) + _SIDE * side
    cell = np.uint64(first + max((place >> _CELL_SHIFT) - _FIRST_CELL, 0))
    part = float(place & _WITHIN_CELL) / (_WITHIN_CELL + 1)
    time: float = data[cell] + part * (data[cell + np.uint64(1)] - data[cell])
    return float(laws[row, at.SCALE] * time)


@_compiled
def _draw(laws: Floats, row: Seed, data: Floats, seed: Seed) -> tuple[float, Seed]:
    """One random number gives one time, so a small change of a law changes the draws little."""
    bits, seed = _bits(seed)
    if laws[row, at.COUNT] > 0:
        index = int(laws[row, at.START]) + int(_fraction(bits) * laws[row, at.COUNT])
        return laws[row, at.SCALE] * data[np.uint64(index)], seed
    return _quantile(laws, row, data, _fraction(bits), int(np.int64(bits & np.uint64(1)))), seed


@_compiled
def _gap(laws: Floats, row: Seed, data: Floats, seed: Seed) -> tuple[float, Seed]:
    gap, seed = _draw(laws, row, data, seed)
    if laws[row, at.SLIP] > 0:
        u, seed = _uniform(seed)
        if u < laws[row, at.SLIP]:
            gap *= 0.5 + u / laws[row, at.SLIP]
    return gap, seed


@_compiled
def repairs(
    overdue: float, server: Floats, laws: Floats, data: Floats, seeds: Seeds
) -> tuple[float, float]:
    """The repairs in a piece of work that goes on for `overdue` after a failure.

    Returns their total time, and the uptime that is left after the work.
    """
    row, total, seed = np.uint64(len(laws) - 1), 0.0, seeds[-1, 1]
    expected = overdue / server[at.MEAN_UPTIME]
    if expected > _MOST_REPAIRS_PLAYED_OUT:
        mean = laws[row, at.MEAN]
        scale = mean + laws[row, at.VARIANCE] / mean
        total, seed = gamma(expected * mean / scale, seed)
        total, overdue = total * scale, 0.0
    while overdue >= 0:
        repair, seed = _draw(laws, row, data, seed)
        u, seed = _uniform(seed)
        total, overdue = total + repair, overdue + math.log(u) * server[at.MEAN_UPTIME]
    seeds[-1, 1] = seed
    return total, -overdue


@_compiled
def _with_repairs(
    work: float, uptime: float, server: Floats, laws: Floats, data: Floats, seeds: Seeds
) -> tuple[float, float]:
    """How long the work takes, and the uptime that is left after it."""
    if work <= uptime:
        return work, uptime - work
    down, uptime = repairs(work - uptime, server, laws, data, seeds)
    return work + down, uptime


@_compiled
def working_time(on_clock: float, server: Floats, open_spans: Floats) -> float:
    """The open time that has passed by a moment on the clock."""
    weeks = np.floor(on_clock / server[at.WEEK])
    rest, passed = on_clock - weeks * server[at.WEEK], weeks * server[at.OPEN_WEEK]
    for span in range(len(open_spans)):
        passed += max(min(rest, open_spans[span, 1]) - open_spans[span, 0], 0.0)
    return float(passed)


@_compiled
def _count(histogram: Any, queue: Seed, wait_in_units: float) -> None:
    index: Any = (np.float64(wait_in_units).view(np.int64) >> (52 - at.BIN_BITS)) - _FIRST_BIN
    histogram[queue, np.uint64(min(max(index, 0), at.BINS - 1))] += 1


@_compiled
def serve_batch(
    queue: Seed,
    now: float,
    origin: float,
    uptime: float,
    rules: Floats,
    laws: Floats,
    data: Floats,
    server: Floats,
    open_spans: Floats,
    streams: Floats,
    seeds: Seeds,
    histogram: Integers,
) -> tuple[float, float, float, float]:
    """Serve a batch item by item, and let the next one fill.

    The items' gaps were drawn when the batch filled, and are drawn again here from the same seed.
    Returns the time taken, the time to the next batch, the items' total wait and the uptime left.
    """
    size, service_row = int(rules[queue, at.BATCH_SIZE]), queue + np.uint64(len(rules))
    taken, uptime = _with_repairs(rules[queue, at.HANDLING], uptime, server, laws, data, seeds)
    arrival, waited, filling = streams[queue, at.PREVIOUS], 0.0, 0.0
    replay, seeds[queue, at.FILLING_SEED] = seeds[queue, at.FILLING_SEED], seeds[queue, at.GAP_SEED]
    is_first = math.isnan(arrival)
    for _ in range(size):
        gap, replay = _gap(laws, queue, data, replay)
        arrival = streams[queue, at.ON_CLOCK] if is_first else arrival + gap
        came = working_time(arrival, server, open_spans) - origin if server[at.WEEK] else arrival
        wait = max(now + taken - came, 0.0)
        waited += wait
        _count(histogram, queue, wait / server[at.WAIT_UNIT])
        work, seeds[queue, at.SERVICE_SEED] = _draw(
            laws, service_row, data, seeds[queue, at.SERVICE_SEED]
        )
        work, uptime = _with_repairs(work, uptime, server, laws, data, seeds)
        gap, seeds[queue, at.GAP_SEED] = _gap(laws, queue, data, seeds[queue, at.GAP_SEED])
        taken, filling = taken + work, filling + gap
    streams[queue, at.PREVIOUS] = streams[queue, at.ON_CLOCK]
    return taken, filling, waited, uptime


@_compiled
def skip_empty_rounds(gap: float, server: Floats, seed: Seed) -> tuple[float, float, float, Seed]:
    """Time to skip before an arrival that is `gap` away, with its mean and variance.

    The last rounds before the arrival are left to be played out in full.
    """
    mean, variance = server[at.ROUND_MEAN], server[at.ROUND_VARIANCE]
    spread = variance / mean
    room = gap * (1 - 1e-9) - server[at.SETTLING_TIME] - mean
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
def _oldest(streams: Floats) -> int:
    """The queue whose next customer comes first. Those at an opening keep the clock's order."""
    oldest, soonest = 0, streams[0, at.ON_CLOCK]
    for queue in range(1, len(streams)):
        on_clock = streams[queue, at.ON_CLOCK]
        oldest, soonest = queue if on_clock < soonest else oldest, min(on_clock, soonest)
    return oldest


@_compiled
def _next_phantom(queue: Seed, rules: Floats, laws: Floats, data: Floats, streams: Floats) -> float:
    """When the next phantom comes. The last of them is the real customer."""
    chance = streams[queue, at.PHANTOM_CHANCE]
    streams[queue, at.PHANTOM_CHANCE] = chance * rules[queue, at.PHANTOM_STEP]
    twice = min(2 * min(chance, 1 - chance), 1 - 1e-16)
    gap = _quantile(laws, queue, data, twice, int(chance < 0.5))
    comes: float = min(streams[queue, at.PREVIOUS] + gap, streams[queue, at.DUE])
    return comes if chance > _LEAST_CHANCE else float(streams[queue, at.DUE])


@_compiled
def _look_at(
    queue: Seed,
    until: float,
    now: float,
    rules: Floats,
    laws: Floats,
    data: Floats,
    streams: Floats,
    sums: Floats,
) -> None:
    """The server looks at a queue, and sees the phantoms that have come by `until`.

    Phantoms are moments at which an empty queue's next customer might have come, spaced by the
    hazard of its gap. On average they go unseen for as long as the real one does, so the difference
    is a control. With it a rare queue is measured as if it had several times the customers.
    `now` is -inf while the server is idle, when nobody goes unseen.
    """
    phantom = streams[queue, at.PHANTOM]
    while phantom <= until:
        is_real = phantom >= streams[queue, at.DUE]
        weight = -1.0 if is_real else rules[queue, at.PHANTOM_WEIGHT]
        sums[queue, at.UNSEEN_TIME] += weight * max(now - phantom, 0.0)
        sums[queue, at.UNSEEN_COUNT] += weight
        phantom = math.inf if is_real else _next_phantom(queue, rules, laws, data, streams)
        streams[queue, at.PHANTOM] = phantom


@_compiled
def move_origin(streams: Floats, by: float, origin: float, server: Floats) -> float:
    """Times near 0 keep their precision. Returns the new origin's place in the week."""
    on_clock = by
    if server[at.WEEK]:
        weeks = np.floor((origin + by) / server[at.OPEN_WEEK])
        origin, on_clock = origin + by - weeks * server[at.OPEN_WEEK], weeks * server[at.WEEK]
    for queue in range(len(streams)):
        streams[queue, at.DUE] -= by
        streams[queue, at.PHANTOM] -= by
        streams[queue, at.ON_CLOCK] -= on_clock
        streams[queue, at.PREVIOUS] -= on_clock
    return origin


@_compiled
def mark_ends(
    sign: float, now: float, rules: Floats, streams: Floats, totals: Floats, sums: Floats
) -> float:
    """Add what the state is worth at a batch's end, or take it off at its start. Returns `work`."""
    work = 0.0
    for queue in range(len(rules)):
        work += rules[queue, at.LOAD] * (now - streams[queue, at.DUE])
    totals[at.WORK_CHANGE] += sign * work
    totals[at.WORK_SQUARE_CHANGE] += sign * work**2
    for queue in range(len(rules)):
        backlog = max(now - streams[queue, at.DUE], 0.0)
        sums[queue, at.BACKLOG_CHANGE] += sign * backlog
        sums[queue, at.SQUARE_CHANGE] += sign * backlog**2
        sums[queue, at.PRODUCT_CHANGE] += sign * backlog * work
    return work


@_compiled
def _settle_backlog(queue: Seed, surprises: float, streams: Floats, sums: Floats) -> None:
    """Weigh all surprises since the queue's last visit by the backlog that this visit left."""
    since = surprises - streams[queue, at.SURPRISES_SEEN]
    sums[queue, at.BY_SURPRISE] += streams[queue, at.BACKLOG] * since


@_compiled
def _choose(
    routing: int,
    route: Seeds,
    position: int,
    now: float,
    rules: Floats,
    laws: Floats,
    data: Floats,
    streams: Floats,
    sums: Floats,
) -> int:
    """The place on the route to which the server goes next, or -1 if all queues are empty."""
    if routing == at.OLDEST_FIRST:
        oldest = _oldest(streams)
        due = streams[oldest, at.DUE]
        for row in range(len(rules)):
            _look_at(np.uint64(row), min(due, now), now, rules, laws, data, streams, sums)
        return oldest if due <= now else -1
    position = -1 if routing == at.PRIORITY else position
    for _ in range(len(route)):
        position = position + 1 if position + 1 < len(route) else 0
        queue = route[np.uint64(position)]
        _look_at(queue, now, now, rules, laws, data, streams, sums)
        if streams[queue, at.DUE] <= now:
            return position
    return -1


@_compiled
def run_batch(
    steps: int,
    routing: int,
    route: Seeds,
    switch_rows: Seeds,
    rules: Floats,
    laws: Floats,
    moments: Floats,
    data: Floats,
    server: Floats,
    open_spans: Floats,
    seeds: Seeds,
    clocks: Floats,
    counters: Integers,
    streams: Floats,
    histogram: Integers,
    totals: Floats,
    sums: Floats,
) -> None:
    """Take about `steps` services and switches in one lane.

    `work` is Σ ρ_j (now - arrival_j), and a `surprise` is a step's change in it less the mean
    change. A `delay` is a step's length, and a `lull` a gap, less its mean. Weighted by anything
    that is known before the step, their sums have mean 0, and explain most of the waits' noise.
    """
    queues, visits, per_wait_unit = np.uint64(len(rules)), len(route), 1 / server[at.WAIT_UNIT]
    position, served, seed = counters[at.POSITION], counters[at.SERVED], seeds[-1, 0]
    origin = move_origin(streams, clocks[at.NOW], clocks[at.ORIGIN], server)
    now, gate, uptime = 0.0, clocks[at.GATE] - clocks[at.NOW], clocks[at.UPTIME]
    has_closures = server[at.WEEK] > 0
    open_share = server[at.OPEN_WEEK] / server[at.WEEK] if has_closures else 1.0
    load = 0.0
    for row in range(len(rules)):
        load += rules[row, at.LOAD]
        streams[row, at.SURPRISES_SEEN] = 0
    work = mark_ends(-1.0, now, rules, streams, totals, sums)
    elapsed = switching = surprises = weighted = excess = delays = squares = by_wait = 0.0
    while steps > 0:
        queue = route[np.uint64(position)]
        due = streams[queue, at.DUE]
        if due <= now:
            _settle_backlog(queue, surprises, streams, sums)
            share, on_clock = rules[queue, at.LOAD], streams[queue, at.ON_CLOCK]
            closes = gate if rules[queue, at.GATED] else math.inf
            ends, size = gate + rules[queue, at.LONGEST_VISIT], int(rules[queue, at.BATCH_SIZE])
            is_batched = size > 1 or rules[queue, at.HANDLING] > 0
            gap_seed, service_seed = seeds[queue, at.GAP_SEED], seeds[queue, at.SERVICE_SEED]
            most, count = int(rules[queue, at.LIMIT]) - served, 0
            waited = by_surprise = by_lull = lulls = work_by_lull = gap = 0.0
            while count < most and due <= min(now, closes) and now < ends and steps > 0:
                wait = now - due
                if is_batched:
                    streams[queue, at.ON_CLOCK] = on_clock
                    service, gap, items_waited, uptime = serve_batch(
                        queue, now, origin, uptime, rules, laws, data, server, open_spans,
                        streams, seeds, histogram,
                    )  # fmt: skip
                    gap_seed, service_seed = (
                        seeds[queue, at.GAP_SEED],
                        seeds[queue, at.SERVICE_SEED],
                    )
                    waited += items_waited
                else:
                    waited += wait
                    _count(histogram, queue, wait * per_wait_unit)
                    service, service_seed = _draw(laws, queues + queue, data, service_seed)
                    service, uptime = _with_repairs(service, uptime, server, laws, data, seeds)
                    gap, gap_seed = _gap(laws, queue, data, gap_seed)
                on_clock += gap
                later = (
                    working_time(on_clock, server, open_spans) - origin
                    if has_closures
                    else on_clock
                )
                lull = gap * open_share - moments[queue, 1]
                delay = service - moments[queue, 0]
                delays += delay
                squares += service**2 - moments[queue, 3]
                by_wait += wait * delay
                surprise = load * delay - share * lull
                surprises += surprise
                weighted += work * surprise
                excess += surprise**2 - moments[queue, 2]
                by_surprise += wait * surprise
                by_lull += wait * lull
                lulls += lull
                work_by_lull += work * lull
                work += load * service - share * (later - due)
                now, due, count, steps = now + service, later, count + 1, steps - size
            seeds[queue, at.GAP_SEED], seeds[queue, at.SERVICE_SEED] = gap_seed, service_seed
            streams[queue, at.DUE], streams[queue, at.ON_CLOCK] = due, on_clock
            streams[queue, at.BACKLOG] = max(now - due, 0.0)
            streams[queue, at.SURPRISES_SEEN] = surprises
            sums[queue, at.WAITS] += waited
            sums[queue, at.CUSTOMERS] += count * size
            sums[queue, at.BY_SURPRISE] += by_surprise
            sums[queue, at.BY_LULL] += by_lull
            sums[queue, at.LULLS] += lulls
            sums[queue, at.WORK_BY_LULL] += work_by_lull
            served += count
            if rules[queue, at.PHANTOM_STEP] and due > now:
                u, seeds[queue, at.FILLING_SEED] = _uniform(seeds[queue, at.FILLING_SEED])
                streams[queue, at.PHANTOM_CHANCE] = math.exp(-u * rules[queue, at.PHANTOM_WEIGHT])
                streams[queue, at.PREVIOUS], phantom = due - gap, now
                while phantom <= now:
                    phantom = _next_phantom(queue, rules, laws, data, streams)
                streams[queue, at.PHANTOM] = phantom
            if steps <= 0:
                break

        time = mean = variance = 0.0
        if routing == at.FIXED and server[at.ROUND_MEAN] > 0:
            for _ in range(visits):
                law = queues + queues + np.uint64(position)
                switch, seed = _draw(laws, law, data, seed)
                switch, uptime = _with_repairs(switch, uptime, server, laws, data, seeds)
                time, mean = time + switch, mean + laws[law, at.MEAN]
                variance += laws[law, at.VARIANCE]
                position = position + 1 if position + 1 < visits else 0
                queue = route[np.uint64(position)]
                _look_at(queue, now + time, now + time, rules, laws, data, streams, sums)
                if streams[queue, at.DUE] <= now + time:
                    break
            else:
                soonest = math.inf
                for row in range(len(rules)):
                    soonest = min(soonest, min(streams[row, at.DUE], streams[row, at.PHANTOM]))
                if soonest - now - time > server[at.SETTLING_TIME] + 2 * server[at.ROUND_MEAN]:
                    origin = move_origin(streams, soonest, origin, server)
                    now, elapsed = now - soonest, elapsed + soonest
                    skipped, its_mean, its_variance, seed = skip_empty_rounds(
                        -now - time, server, seed
                    )
                    time, mean, variance = time + skipped, mean + its_mean, variance + its_variance
        else:
            chosen = _choose(routing, route, position, now, rules, laws, data, streams, sums)
            if chosen < 0:
                chosen = _oldest(streams)
                soonest = streams[chosen, at.DUE]
                for row in range(len(rules)):
                    _look_at(np.uint64(row), soonest, -math.inf, rules, laws, data, streams, sums)
                work += load * (soonest - now)
                now = soonest
                if now * per_wait_unit > _MOST_WAITS_FROM_ORIGIN:
                    origin = move_origin(streams, now, origin, server)
                    now, elapsed = 0.0, elapsed + now
                if visits > len(rules) and routing == at.FIXED:
                    # The server circles infinitely fast, so the arrival finds it anywhere.
                    u, seed = _uniform(seed)
                    position = int(u * visits)
                if visits > len(rules) or has_closures or route[np.uint64(chosen)] != chosen:
                    chosen = _choose(
                        routing, route, position, now, rules, laws, data, streams, sums
                    )
            position, target = chosen, route[np.uint64(chosen)]
            if routing != at.FIXED and target != queue:
                law = switch_rows[queue, target]
                time, seed = _draw(laws, law, data, seed)
                time, uptime = _with_repairs(time, uptime, server, laws, data, seeds)
                mean, variance = laws[law, at.MEAN], laws[law, at.VARIANCE]
        delays += time - mean
        squares += (time - mean) ** 2 - variance
        surprise = load * (time - mean)
        surprises += surprise
        weighted += work * surprise
        excess += surprise**2 - load**2 * variance
        work += load * time
        switching += time
        now += time
        gate, served, steps = now, 0, steps - 1

    for row in range(len(rules)):
        _settle_backlog(np.uint64(row), surprises, streams, sums)
    mark_ends(1.0, now, rules, streams, totals, sums)
    totals[at.DURATION] += elapsed + now
    totals[at.SWITCHING] += switching
    totals[at.SURPRISES] += surprises
    totals[at.BY_WORK] += weighted
    totals[at.EXCESS] += excess
    totals[at.DELAYS] += delays
    totals[at.DELAY_SQUARES] += squares
    totals[at.DELAYS_BY_WAIT] += by_wait
    seeds[-1, 0], counters[at.POSITION], counters[at.SERVED] = seed, position, served
    clocks[at.NOW], clocks[at.GATE], clocks[at.ORIGIN], clocks[at.UPTIME] = (
        now,
        gate,
        origin,
        uptime,
    )


@_compiled
def advance(
    steps: int,
    routing: int,
    route: Seeds,
    switch_rows: Seeds,
    rules: Floats,
    laws: Floats,
    moments: Floats,
    data: Floats,
    server: Floats,
    open_spans: Floats,
    seeds: Seeds,
    clocks: Floats,
    counters: Integers,
    streams: Floats,
    histograms: Integers,
    totals: Floats,
    sums: Floats,
    first_lane: int,
    last_lane: int,
    first_batch: int,
    batches: int,
) -> None:
    """Add `steps` to each of some batches of some lanes."""
    for lane in range(first_lane, last_lane):
        for batch in range(first_batch, first_batch + batches):
            run_batch(
                steps, routing, route, switch_rows, rules, laws, moments, data, server, open_spans,
                seeds[lane], clocks[lane], counters[lane], streams[lane], histograms[lane],
                totals[lane, batch], sums[lane, batch],
            )  # fmt: skip


keep_on_disk(advance)
