"""The control variates that come from a queue's state: its backlog and its phantoms."""

import math

from pollgui.basics.numbers import Floats
from pollgui.methods.simulation import layout as at
from pollgui.methods.simulation.kernel.draws import (
    FOR_PHANTOMS,
    quantile,
    seed_of_customer,
    uniform,
)
from pollgui.methods.simulation.kernel.jit import Seed, Seeds, compiled, inlined

_LEAST_CHANCE = 1e-15


@compiled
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


@inlined
def settle_backlog(queue: Seed, surprises: float, streams: Floats, sums: Floats) -> None:
    """Weigh all surprises since the queue's last visit by the backlog that this visit left."""
    since = surprises - streams[queue, at.SURPRISES_SEEN]
    sums[queue, at.BY_SURPRISE] += streams[queue, at.BACKLOG] * since


@inlined
def _next_phantom(queue: Seed, rules: Floats, laws: Floats, data: Floats, streams: Floats) -> float:
    """When the next phantom comes. The last of them is the real customer."""
    chance = streams[queue, at.PHANTOM_CHANCE]
    streams[queue, at.PHANTOM_CHANCE] = chance * rules[queue, at.PHANTOM_STEP]
    twice = min(2 * min(chance, 1 - chance), 1 - 1e-16)
    gap = quantile(laws, queue, data, twice, int(chance < 0.5))
    comes: float = min(streams[queue, at.PREVIOUS] + gap, streams[queue, at.DUE])
    return comes if chance > _LEAST_CHANCE else float(streams[queue, at.DUE])


@inlined
def start_phantoms(
    queue: Seed,
    now: float,
    last_gap: float,
    rules: Floats,
    laws: Floats,
    data: Floats,
    streams: Floats,
    seeds: Seeds,
    used: Seeds,
) -> None:
    """For a queue that the server leaves empty."""
    u, _ = uniform(seed_of_customer(queue, FOR_PHANTOMS, seeds, used))
    streams[queue, at.PHANTOM_CHANCE] = math.exp(-u * rules[queue, at.PHANTOM_WEIGHT])
    streams[queue, at.PREVIOUS], phantom = streams[queue, at.DUE] - last_gap, now
    while phantom <= now:
        phantom = _next_phantom(queue, rules, laws, data, streams)
    streams[queue, at.PHANTOM] = phantom


@inlined
def look_at(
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
