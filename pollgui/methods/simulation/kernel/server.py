"""The simulator follows the server, and keeps no events.

All that it knows of a queue is the arrival time of its next unserved customer.
"""

import math
from typing import Any

import numpy as np

from pollgui.basics.numbers import Floats
from pollgui.methods.simulation import layout as at
from pollgui.methods.simulation.kernel.cache import keep_on_disk
from pollgui.methods.simulation.kernel.controls import (
    look_at,
    mark_ends,
    settle_backlog,
    start_phantoms,
)
from pollgui.methods.simulation.kernel.draws import (
    FOR_SWITCH,
    draw,
    draw_ahead,
    draw_gap,
    gamma,
    seed_of_customer,
    uniform,
    with_repairs,
)
from pollgui.methods.simulation.kernel.jit import (
    Integers,
    Seed,
    Seeds,
    compiled,
    inlined,
    is_seldom_called,
)

_FIRST_BIN = (1023 + at.LOWEST_OCTAVE) << at.BIN_BITS
_MOST_WAITS_FROM_ORIGIN = 1e6


@compiled
def working_time(on_clock: float, server: Floats, open_spans: Floats) -> float:
    """The open time that has passed by a moment on the clock."""
    weeks = np.floor(on_clock / server[at.WEEK])
    rest, passed = on_clock - weeks * server[at.WEEK], weeks * server[at.OPEN_WEEK]
    for span in range(len(open_spans)):
        passed += max(min(rest, open_spans[span, 1]) - open_spans[span, 0], 0.0)
    return float(passed)


@inlined
def _count(histogram: Any, queue: Seed, wait_in_units: float) -> None:
    index: Any = (np.float64(wait_in_units).view(np.int64) >> (52 - at.BIN_BITS)) - _FIRST_BIN
    histogram[queue, np.uint64(min(max(index, 0), at.BINS - 1))] += 1


@compiled
def serve_batch(
    queue: Seed,
    now: float,
    origin: float,
    rules: Floats,
    laws: Floats,
    data: Floats,
    server: Floats,
    open_spans: Floats,
    streams: Floats,
    seeds: Seeds,
    histogram: Integers,
) -> tuple[float, float, float]:
    """Serve a batch item by item, and let the next one fill.

    The items' gaps were drawn when the batch filled, and are drawn again here from the same seed.
    Returns the time taken, the time to the next batch and the items' total wait.
    """
    is_seldom_called()
    size, service_row = int(rules[queue, at.BATCH_SIZE]), queue + np.uint64(len(rules))
    taken = with_repairs(rules[queue, at.HANDLING], seeds[queue, at.GAP_SEED], server, laws, data)
    arrival, waited, filling = streams[queue, at.PREVIOUS], 0.0, 0.0
    replay, seeds[queue, at.FILLING_SEED] = seeds[queue, at.FILLING_SEED], seeds[queue, at.GAP_SEED]
    is_first = math.isnan(arrival)
    for _ in range(size):
        gap, replay = draw_gap(laws, queue, data, replay)
        arrival = streams[queue, at.ON_CLOCK] if is_first else arrival + gap
        came = working_time(arrival, server, open_spans) - origin if server[at.WEEK] else arrival
        wait = max(now + taken - came, 0.0)
        waited += wait
        _count(histogram, queue, wait / server[at.WAIT_UNIT])
        work, seeds[queue, at.SERVICE_SEED] = draw(
            laws, service_row, data, seeds[queue, at.SERVICE_SEED]
        )
        work = with_repairs(work, seeds[queue, at.SERVICE_SEED], server, laws, data)
        gap, seeds[queue, at.GAP_SEED] = draw_gap(laws, queue, data, seeds[queue, at.GAP_SEED])
        taken, filling = taken + work, filling + gap
    streams[queue, at.PREVIOUS] = streams[queue, at.ON_CLOCK]
    return taken, filling, waited


@compiled
def skip_empty_rounds(gap: float, server: Floats, seed: Seed) -> tuple[float, float, float, Seed]:
    """Time to skip before an arrival that is `gap` away, with its mean and variance.

    The last rounds before the arrival are left to be played out in full.
    """
    is_seldom_called()
    mean, variance = server[at.ROUND_MEAN], server[at.ROUND_VARIANCE]
    spread = variance / mean
    room = gap * (1 - 1e-9) - server[at.SETTLING_TIME] - mean
    if room * spread > 4 * mean**2 and room > 2 * mean:
        # By then the server has forgotten where it was, so any moment in a round is as good.
        u, seed = uniform(seed)
        return room - u * mean, room - mean / 2, mean**2 / 12, seed
    rounds = np.floor((room - 5 * math.sqrt(gap * spread)) / mean)
    if rounds < 1:
        return 0.0, 0.0, 0.0, seed
    if spread == 0:
        return rounds * mean, rounds * mean, 0.0, seed
    time, seed = gamma(rounds * mean / spread, seed)
    return time * spread, rounds * mean, rounds * variance, seed


@inlined
def _oldest(streams: Floats) -> int:
    """The queue whose next customer comes first. Those at an opening keep the clock's order."""
    oldest, soonest = 0, streams[0, at.ON_CLOCK]
    for queue in range(1, len(streams)):
        on_clock = streams[queue, at.ON_CLOCK]
        oldest, soonest = queue if on_clock < soonest else oldest, min(on_clock, soonest)
    return oldest


@compiled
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


@inlined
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
            look_at(np.uint64(row), min(due, now), now, rules, laws, data, streams, sums)
        return oldest if due <= now else -1
    position = -1 if routing == at.PRIORITY else position
    for _ in range(len(route)):
        position = position + 1 if position + 1 < len(route) else 0
        queue = route[np.uint64(position)]
        look_at(queue, now, now, rules, laws, data, streams, sums)
        if streams[queue, at.DUE] <= now:
            return position
    return -1


@compiled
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
    ahead: Floats,
    used: Seeds,
    cells: Integers,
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
    position, served, seed = counters[at.POSITION], counters[at.SERVED], seeds[-1, at.IDLE_SEED]
    origin = move_origin(streams, clocks[at.NOW], clocks[at.ORIGIN], server)
    now, gate = 0.0, clocks[at.GATE] - clocks[at.NOW]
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
            if used[queue] == at.AHEAD:
                seeds[queue, at.GAP_SEED] = draw_ahead(
                    queue, seeds[queue, at.GAP_SEED], laws, data, server, ahead, cells
                )
                seeds[queue, at.SERVICE_SEED] = draw_ahead(
                    queues + queue, seeds[queue, at.SERVICE_SEED], laws, data, server, ahead, cells
                )
                used[queue] = 0
            settle_backlog(queue, surprises, streams, sums)
            share, on_clock = rules[queue, at.LOAD], streams[queue, at.ON_CLOCK]
            closes = gate if rules[queue, at.GATED] else math.inf
            ends, size = gate + rules[queue, at.LONGEST_VISIT], int(rules[queue, at.BATCH_SIZE])
            is_batched = size > 1 or rules[queue, at.HANDLING] > 0
            allowed, first = int(rules[queue, at.LIMIT]) - served, used[queue]
            most = 1 if is_batched else min(at.AHEAD - int(np.int64(first)), steps)
            place, last = first, first + np.uint64(min(most, allowed))
            waited = by_surprise = by_lull = lulls = work_by_lull = gap = 0.0
            while place < last and due <= min(now, closes) and now < ends:
                wait = now - due
                if is_batched:
                    streams[queue, at.ON_CLOCK] = on_clock
                    service, gap, items_waited = serve_batch(
                        queue, now, origin, rules, laws, data, server, open_spans,
                        streams, seeds, histogram,
                    )  # fmt: skip
                    waited += items_waited
                else:
                    waited += wait
                    _count(histogram, queue, wait * per_wait_unit)
                    service, gap = ahead[queues + queue, place], ahead[queue, place]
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
                now, due, place = now + service, later, place + np.uint64(1)
            used[queue], count = first if is_batched else place, int(np.int64(place - first))
            streams[queue, at.DUE], streams[queue, at.ON_CLOCK] = due, on_clock
            streams[queue, at.BACKLOG] = max(now - due, 0.0)
            streams[queue, at.SURPRISES_SEEN] = surprises
            sums[queue, at.WAITS] += waited
            sums[queue, at.CUSTOMERS] += count * size
            sums[queue, at.BY_SURPRISE] += by_surprise
            sums[queue, at.BY_LULL] += by_lull
            sums[queue, at.LULLS] += lulls
            sums[queue, at.WORK_BY_LULL] += work_by_lull
            served, steps = served + count, steps - count * size
            if rules[queue, at.PHANTOM_STEP] and due > now:
                start_phantoms(queue, now, gap, rules, laws, data, streams, seeds, used)
            if count == most:  # The visit may go on.
                continue

        time = mean = variance = 0.0
        if routing == at.FIXED and server[at.ROUND_MEAN] > 0:
            for _ in range(visits):
                law = queues + queues + np.uint64(position)
                if used[law] == at.AHEAD:
                    seeds[-1, at.ROUND_SEED] = draw_ahead(
                        law, seeds[-1, at.ROUND_SEED], laws, data, server, ahead, cells
                    )
                    used[law] = 0
                switch = ahead[law, used[law]]
                used[law] += np.uint64(1)
                time, mean = time + switch, mean + laws[law, at.MEAN]
                variance += laws[law, at.VARIANCE]
                position = position + 1 if position + 1 < visits else 0
                queue = route[np.uint64(position)]
                look_at(queue, now + time, now + time, rules, laws, data, streams, sums)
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
                    look_at(np.uint64(row), soonest, -math.inf, rules, laws, data, streams, sums)
                work += load * (soonest - now)
                now = soonest
                if now * per_wait_unit > _MOST_WAITS_FROM_ORIGIN:
                    origin = move_origin(streams, now, origin, server)
                    now, elapsed = 0.0, elapsed + now
                if visits > len(rules) and routing == at.FIXED:
                    # The server circles infinitely fast, so the arrival finds it anywhere.
                    u, seed = uniform(seed)
                    position = int(u * visits)
                if visits > len(rules) or has_closures or route[np.uint64(chosen)] != chosen:
                    chosen = _choose(
                        routing, route, position, now, rules, laws, data, streams, sums
                    )
            position, target = chosen, route[np.uint64(chosen)]
            if routing != at.FIXED and target != queue:
                law = switch_rows[queue, target]
                time, its_seed = draw(
                    laws, law, data, seed_of_customer(target, FOR_SWITCH, seeds, used)
                )
                time = with_repairs(time, its_seed, server, laws, data)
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
        settle_backlog(np.uint64(row), surprises, streams, sums)
    mark_ends(1.0, now, rules, streams, totals, sums)
    totals[at.DURATION] += elapsed + now
    totals[at.SWITCHING] += switching
    totals[at.SURPRISES] += surprises
    totals[at.BY_WORK] += weighted
    totals[at.EXCESS] += excess
    totals[at.DELAYS] += delays
    totals[at.DELAY_SQUARES] += squares
    totals[at.DELAYS_BY_WAIT] += by_wait
    seeds[-1, at.IDLE_SEED], counters[at.POSITION], counters[at.SERVED] = seed, position, served
    clocks[at.NOW], clocks[at.GATE], clocks[at.ORIGIN] = now, gate, origin


@compiled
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
    ahead: Floats,
    used: Seeds,
    cells: Integers,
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
                seeds[lane], clocks[lane], counters[lane], streams[lane], ahead[lane], used[lane],
                cells[lane], histograms[lane], totals[lane, batch], sums[lane, batch],
            )  # fmt: skip


keep_on_disk(advance)
