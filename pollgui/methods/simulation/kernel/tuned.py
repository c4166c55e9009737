"""The tuned kernel gives long-run waits quickly. It follows the rules, and keeps no orders.

All that it knows of a queue is the arrival of its first customer. Tests hold it to the player.
"""

import math

import numpy as np

from pollgui.methods.simulation.kernel import controls, rules
from pollgui.methods.simulation.kernel.cache import keep_on_disk
from pollgui.methods.simulation.kernel.counting import count_changeover, count_wait
from pollgui.methods.simulation.kernel.draws import draw, draw_gap, draw_many, repairs_in
from pollgui.methods.simulation.kernel.jit import (
    compiled,
    has_disjoint_arguments,
    inlined,
    is_seldom_called,
)
from pollgui.methods.simulation.kernel.records import Plan
from pollgui.methods.simulation.kernel.streams import (
    AHEAD,
    FOR_SWITCH,
    Lane,
    TunedState,
    move_origin,
    seed_of_customer,
)

_MOST_WAITS_FROM_ORIGIN = 1e6


@compiled
def advance(
    plan: Plan, state: TunedState, lanes: tuple[int, int], batches: tuple[int, int], steps: int
) -> None:
    """Add about `steps` services and switches to each batch in a range, in a range of lanes."""
    for row in range(lanes[0], lanes[1]):
        for batch in range(batches[0], batches[1]):
            lane = Lane(
                state.servers[row],
                state.streams[row],
                state.ahead[row],
                state.switches_used[row],
                state.cells[row],
                state.histograms[row],
                state.totals[row, batch],
                state.sums[row, batch],
            )
            _run_batch(plan, lane, steps)


@compiled
def _run_batch(plan: Plan, lane: Lane, steps: int) -> None:
    has_disjoint_arguments()
    server = lane.server
    controls.open_batch(plan, lane)
    while steps > 0:
        if rules.visit_goes_on(plan.rules[server.queue], server, lane.streams[server.queue]):
            steps -= _serve_visit(plan, lane, steps)
        elif plan.never_rests:
            _switch_along_round(plan, lane)
            steps -= 1
        else:
            _switch_to(plan, lane, _choose_next(plan, lane))
            steps -= 1
    controls.close_batch(plan, lane)
    move_origin(plan, lane, server.now)


@inlined
def _serve_visit(plan: Plan, lane: Lane, most: int) -> int:
    """Serve a customer, and go on as far as the visit and the drawn times do. Returns the items."""
    server, queue = lane.server, lane.server.queue
    rule, stream = plan.rules[queue], lane.streams[queue]
    controls.before_serving(lane, queue)
    if rule.batch_size > 1 or rule.handling > 0:
        gap, items = _serve_batch(plan, lane, queue), rule.batch_size
    else:
        if stream.used == AHEAD:
            _draw_ahead(plan, lane, queue)
        gaps, services = lane.ahead[rule.gap_law], lane.ahead[rule.service_law]
        place = first = np.uint64(stream.used)
        last = np.uint64(min(stream.used + most, AHEAD))
        while True:  # With no call in this loop, its sums stay in registers.
            gap = gaps[place]
            _count_wait(plan, lane, queue, server.now - stream.arrival)
            _finish_customer(plan, lane, queue, services[place], gap)
            place += np.uint64(1)
            if place == last or not rules.visit_goes_on(rule, server, stream):
                break
        stream.used, items = int(place), int(np.int64(place - first))
    stream.ready = stream.arrival
    lane.sums[queue].customers += items
    controls.after_serving(plan, lane, queue, gap)
    return int(items)


@inlined
def _count_wait(plan: Plan, lane: Lane, queue: int, wait: float) -> None:
    lane.sums[queue].waits += wait
    count_wait(lane.histogram, queue, wait * plan.per_wait_unit)


@inlined
def _finish_customer(plan: Plan, lane: Lane, queue: int, service: float, gap: float) -> None:
    """The one who comes `gap` later is then the first."""
    server, stream = lane.server, lane.streams[queue]
    stream.on_clock += gap
    following = _in_working_time(plan, lane, stream.on_clock)
    wait, working_gap = server.now - stream.arrival, following - stream.arrival
    controls.note_service(plan, lane, queue, wait, service, gap, working_gap)
    stream.arrival = following
    server.now += service
    server.served += 1


@inlined
def _in_working_time(plan: Plan, lane: Lane, on_clock: float) -> float:
    return rules.working_time(plan, on_clock) - lane.server.origin if plan.week > 0 else on_clock


@compiled
def _draw_ahead(plan: Plan, lane: Lane, queue: int) -> None:
    is_seldom_called()
    rule, stream = plan.rules[queue], lane.streams[queue]
    gaps, services = rule.gap_law, rule.service_law
    stream.gap_seed = draw_many(
        plan, plan.laws[gaps], lane.ahead[gaps], lane.cells, stream.gap_seed
    )
    stream.service_seed = draw_many(
        plan, plan.laws[services], lane.ahead[services], lane.cells, stream.service_seed
    )
    stream.used = 0


@compiled
def _serve_batch(plan: Plan, lane: Lane, queue: int) -> float:
    """Serve a batch item by item, and let the next one fill. Returns how long that one takes.

    The items' gaps were drawn when the batch filled, and are drawn again here from the same seed.
    """
    is_seldom_called()
    rule, stream = plan.rules[queue], lane.streams[queue]
    gaps, services = plan.laws[rule.gap_law], plan.laws[rule.service_law]
    taken, filling = rule.handling + repairs_in(plan, rule.handling, stream.gap_seed), 0.0
    replay, stream.filling_seed = stream.filling_seed, stream.gap_seed
    came, is_first_batch = stream.previous, math.isnan(stream.previous)
    for _ in range(rule.batch_size):
        gap, replay = draw_gap(gaps, plan.data, replay)
        came = stream.on_clock if is_first_batch else came + gap
        wait = max(lane.server.now + taken - _in_working_time(plan, lane, came), 0.0)
        _count_wait(plan, lane, queue, wait)
        work, stream.service_seed = draw(services, plan.data, stream.service_seed)
        gap, stream.gap_seed = draw_gap(gaps, plan.data, stream.gap_seed)
        taken, filling = taken + work + repairs_in(plan, work, stream.service_seed), filling + gap
    stream.previous = stream.on_clock
    _finish_customer(plan, lane, queue, taken, filling)
    return filling


@inlined
def _switch_along_round(plan: Plan, lane: Lane) -> None:
    """Go on until a queue has a customer, for one round at the most."""
    server = lane.server
    time = mean = variance = 0.0
    position = server.position
    for _ in range(len(plan.route)):
        law = plan.laws[plan.switch_laws[0, np.uint64(position)]]
        time += _take_switch(plan, lane, np.uint64(position))
        mean, variance = mean + law.mean, variance + law.variance
        position = rules.following(plan, position)
        queue, there = plan.route[np.uint64(position)], server.now + time
        controls.look_at(plan, lane, queue, there, there)
        if rules.is_ready(lane.streams[queue], there):
            break
    else:
        skipped, its_mean, its_variance = _skip_empty_rounds(plan, lane, time)
        time, mean, variance = time + skipped, mean + its_mean, variance + its_variance
    _spend_on_switch(lane, time, mean, variance)
    rules.begin_visit(plan, server, position)


@inlined
def _take_switch(plan: Plan, lane: Lane, position: np.uint64) -> float:
    law, used = plan.switch_laws[0, position], lane.switches_used
    if used[position] == AHEAD:
        lane.server.round_seed = draw_many(
            plan, plan.laws[law], lane.ahead[law], lane.cells, lane.server.round_seed
        )
        used[position] = 0
    used[position] += 1
    return float(lane.ahead[law, np.uint64(used[position] - 1)])


@inlined
def _skip_empty_rounds(plan: Plan, lane: Lane, time_taken: float) -> tuple[float, float, float]:
    soonest = math.inf
    for stream in lane.streams:
        soonest = min(soonest, min(stream.arrival, stream.phantom))
    if not rules.is_worth_skipping(plan, soonest - lane.server.now - time_taken):
        return 0.0, 0.0, 0.0
    move_origin(plan, lane, soonest)
    return rules.skip_empty_rounds(plan, lane.server, -lane.server.now - time_taken)


@inlined
def _choose_next(plan: Plan, lane: Lane) -> int:
    """The next position. While no queue is ready, the server rests."""
    server = lane.server
    position = rules.next_position(plan, server, lane.streams)
    if position != rules.NOWHERE:
        controls.note_choice(plan, lane, position)
        return position
    ready = rules.first_ready_time(lane.streams)
    controls.note_rest(plan, lane, ready)
    rules.rest_until(plan, server, ready)
    position = rules.next_position(plan, server, lane.streams)
    if server.now * plan.per_wait_unit > _MOST_WAITS_FROM_ORIGIN:
        move_origin(plan, lane, server.now)
    return position


@inlined
def _switch_to(plan: Plan, lane: Lane, position: int) -> None:
    server, target = lane.server, plan.route[np.uint64(position)]
    is_needed = rules.needs_changeover(plan, server, target)
    law = plan.laws[np.uint64(rules.changeover_law(plan, server, target))]
    count_changeover(plan, lane.sums, server.queue, target, is_needed)
    if law.mean * is_needed > 0:  # Without switch-overs, this one test is never hard to foresee.
        time, seed = draw(law, plan.data, seed_of_customer(lane.streams[target], FOR_SWITCH))
        _spend_on_switch(lane, time + repairs_in(plan, time, seed), law.mean, law.variance)
    rules.begin_visit(plan, server, position)


@inlined
def _spend_on_switch(lane: Lane, time: float, mean: float, variance: float) -> None:
    controls.note_switch(lane, time, mean, variance)
    lane.totals.switching += time
    lane.server.now += time


keep_on_disk(advance)
