"""The tuned kernel's control variates: sums with mean 0 that explain most of the waits' noise.

`work` is Σ ρ_j (now - arrival_j), and a `surprise` is a step's change in it less the mean change.
A `delay` is a step's length, and a `lull` a gap, less its mean. Weighted by anything that is known
before the step, their sums have mean 0. Nothing here changes what the server does.
"""

import math

import numpy as np

from pollgui.methods.simulation.kernel import rules
from pollgui.methods.simulation.kernel.draws import quantile, uniform
from pollgui.methods.simulation.kernel.jit import compiled, inlined
from pollgui.methods.simulation.kernel.records import Plan
from pollgui.methods.simulation.kernel.streams import FOR_PHANTOMS, Lane, Stream, seed_of_customer

_LEAST_CHANCE = 1e-15


@compiled
def open_batch(plan: Plan, lane: Lane) -> None:
    _mark_ends(plan, lane, -1.0)
    for stream in lane.streams:
        stream.surprises_seen = lane.totals.surprises


@compiled
def close_batch(plan: Plan, lane: Lane) -> None:
    for queue in range(len(lane.streams)):
        before_serving(lane, queue)
    _mark_ends(plan, lane, 1.0)


@inlined
def _mark_ends(plan: Plan, lane: Lane, sign: float) -> None:
    """Add what the state is worth at a batch's end, or take it off at its start."""
    now, work = lane.server.now, 0.0
    for queue in range(len(lane.streams)):
        work += plan.rules[queue].load * (now - lane.streams[queue].arrival)
    lane.server.work = work
    lane.totals.work_change += sign * work
    lane.totals.work_square_change += sign * work**2
    for queue in range(len(lane.streams)):
        backlog, sums = max(now - lane.streams[queue].arrival, 0.0), lane.sums[queue]
        sums.backlog_change += sign * backlog
        sums.square_change += sign * backlog**2
        sums.product_change += sign * backlog * work


@inlined
def before_serving(lane: Lane, queue: int) -> None:
    """Weigh all surprises since the queue's last service by the backlog that this left."""
    stream = lane.streams[queue]
    lane.sums[queue].by_surprise += stream.backlog * (lane.totals.surprises - stream.surprises_seen)


@inlined
def note_service(
    plan: Plan, lane: Lane, queue: int, wait: float, service: float, gap: float, working_gap: float
) -> None:
    stream, sums, totals = lane.streams[queue], lane.sums[queue], lane.totals
    load, share, work = lane.server.load, plan.rules[queue].load, lane.server.work
    lull, delay = gap * lane.server.open_share - stream.mean_gap, service - stream.mean_service
    surprise = load * delay - share * lull
    totals.delays += delay
    totals.delay_squares += service**2 - stream.mean_service_square
    totals.delays_by_wait += wait * delay
    totals.surprises += surprise
    totals.by_work += work * surprise
    totals.excess += surprise**2 - stream.surprise_variance
    sums.by_surprise += wait * surprise
    sums.by_lull += wait * lull
    sums.lulls += lull
    sums.work_by_lull += work * lull
    lane.server.work = work + load * service - share * working_gap


@inlined
def after_serving(plan: Plan, lane: Lane, queue: int, last_gap: float) -> None:
    stream, now = lane.streams[queue], lane.server.now
    stream.backlog, stream.surprises_seen = max(now - stream.arrival, 0.0), lane.totals.surprises
    if stream.phantom_step > 0 and stream.arrival > now:
        _start_phantoms(plan, lane, queue, last_gap)


@inlined
def note_switch(lane: Lane, time: float, mean: float, variance: float) -> None:
    totals, load = lane.totals, lane.server.load
    surprise = load * (time - mean)
    totals.delays += time - mean
    totals.delay_squares += (time - mean) ** 2 - variance
    totals.surprises += surprise
    totals.by_work += lane.server.work * surprise
    totals.excess += surprise**2 - load**2 * variance
    lane.server.work += load * time


@inlined
def note_rest(plan: Plan, lane: Lane, until: float) -> None:
    """The server has just looked at every queue, and while it is idle nobody goes unseen."""
    for queue in range(len(lane.streams)):
        look_at(plan, lane, queue, until, lane.server.now)
    lane.server.work += lane.server.load * (until - lane.server.now)


@inlined
def note_choice(plan: Plan, lane: Lane, chosen: int) -> None:
    """The server has looked at each queue that it would have preferred to the chosen position."""
    now = lane.server.now
    if not lane.server.has_phantoms:
        return
    if plan.routing == rules.OLDEST_FIRST:
        oldest = lane.streams[np.uint64(chosen)].arrival
        for queue in range(len(lane.streams)):
            look_at(plan, lane, queue, oldest, now)
        return
    position = rules.search_starts_after(plan, lane.server)
    for _ in range(len(plan.route)):
        position = rules.following(plan, position)
        look_at(plan, lane, plan.route[np.uint64(position)], now, now)
        if position == chosen:
            break


@inlined
def look_at(plan: Plan, lane: Lane, queue: int, until: float, now: float) -> None:
    """The server looks at a queue, and sees the phantoms that have come by `until`.

    Phantoms are moments at which an empty queue's next customer might have come, spaced by the
    hazard of its gap. On average they go unseen for as long as the real one does, so the difference
    is a control. With it a rare queue is measured as if it had several times the customers.
    """
    stream, sums = lane.streams[queue], lane.sums[queue]
    while stream.phantom <= until:
        is_real = stream.phantom >= stream.arrival
        weight = -1.0 if is_real else stream.phantom_weight
        sums.unseen_time += weight * max(now - stream.phantom, 0.0)
        sums.unseen_count += weight
        stream.phantom = math.inf if is_real else _next_phantom(plan, queue, stream)


@inlined
def _start_phantoms(plan: Plan, lane: Lane, queue: int, last_gap: float) -> None:
    """For a queue that the server leaves empty."""
    stream, now = lane.streams[queue], lane.server.now
    u, _ = uniform(seed_of_customer(stream, FOR_PHANTOMS))
    stream.phantom_chance = math.exp(-u * stream.phantom_weight)
    stream.previous, phantom = stream.arrival - last_gap, now
    while phantom <= now:
        phantom = _next_phantom(plan, queue, stream)
    stream.phantom = phantom


@inlined
def _next_phantom(plan: Plan, queue: int, stream: Stream) -> float:
    """When the next phantom comes. The last of them is the real customer."""
    chance = stream.phantom_chance
    stream.phantom_chance = chance * stream.phantom_step
    twice = min(2 * min(chance, 1 - chance), 1 - 1e-16)
    gap = quantile(plan.laws[plan.rules[queue].gap_law], plan.data, twice, int(chance < 0.5))
    return min(stream.previous + gap, stream.arrival) if chance > _LEAST_CHANCE else stream.arrival
