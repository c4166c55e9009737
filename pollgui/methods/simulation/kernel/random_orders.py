"""Random orders for the player. Each queue has a stretch of the orders, which is used again."""

import math

from pollgui.methods.simulation.kernel.cache import keep_on_disk
from pollgui.methods.simulation.kernel.draws import draw, draw_gap, uniform
from pollgui.methods.simulation.kernel.jit import compiled, inlined
from pollgui.methods.simulation.kernel.player import Line, Stage, play
from pollgui.methods.simulation.kernel.records import Index, Plan, Rule, Seed, Table
from pollgui.methods.simulation.kernel.rules import working_time


class Source(Line):
    """A line that draws its own orders."""

    bottom: Index
    top: Index
    """Its stretch of the orders."""
    kept: Index
    """The orders before this place are no longer needed."""
    counted: Index
    """The orders before this place are in the tally."""
    next_on_clock: float
    gap_seed: Seed
    service_seed: Seed
    size_seed: Seed
    is_cramped: bool
    """Whether it needs a longer stretch."""
    outstanding: float
    since: float
    """For the tally: the units ordered and not yet made, and when that last changed."""
    per_interval: float
    usual_gate: float
    """For the tally: one over the time between its visits on a wheel, and when one is usual."""
    unit_share: float
    """For the tally: how far into its order the latest unit that it looked at was."""


@compiled
def play_random_orders(plan: Plan, stage: Stage, until: float) -> bool:
    """Draw orders, and play them as far towards `until` as they reach.

    Returns False, without playing, if some line needs a longer stretch first.
    """
    known, has_room = math.inf, True
    for queue in range(len(stage.lines)):
        source = stage.lines[queue]
        if working_time(plan, source.next_on_clock) < until:
            _drop_old_orders(source, stage.orders)
            _draw_orders(plan, plan.rules[queue], source, stage.orders)
        reach = working_time(plan, source.next_on_clock)
        source.is_cramped = reach < until and _is_half_waiting(source, stage)
        known, has_room = min(known, reach), has_room and not source.is_cramped
    if has_room:
        play(plan, stage, min(known, until))
    return has_room


@inlined
def _is_half_waiting(source: Source, stage: Stage) -> bool:
    """Then the orders that are still to come would not get the player far."""
    return bool(stage.orders[(source.bottom + source.top) // 2].arrival <= stage.machine.now)


@inlined
def _drop_old_orders(source: Source, orders: Table) -> None:
    dropped = source.kept - source.bottom
    if dropped > 0:
        for place in range(source.kept, source.last):
            orders[place - dropped] = orders[place]
        source.kept -= dropped
        source.counted -= dropped
        source.first -= dropped
        source.last -= dropped


@inlined
def _draw_orders(plan: Plan, rule: Rule, source: Source, orders: Table) -> None:
    gaps, services = plan.laws[rule.gap_law], plan.laws[rule.service_law]
    for place in range(source.last, source.top):
        order = orders[place]
        order.on_clock = source.next_on_clock
        order.arrival = working_time(plan, order.on_clock)
        order.units = _draw_size(plan, rule, source)
        order.work, source.service_seed = draw(services, plan.data, source.service_seed)
        gap, source.gap_seed = draw_gap(gaps, plan.data, source.gap_seed)
        source.next_on_clock += gap
    source.last = source.top


@inlined
def _draw_size(plan: Plan, rule: Rule, source: Source) -> float:
    """A large order takes long, so its size mostly comes from its service time's random number."""
    sizes = plan.laws[rule.size_law]
    if sizes.variance == 0:
        return float(sizes.mean)
    u, source.size_seed = uniform(source.size_seed)
    size, source.size_seed = draw(sizes, plan.data, source.size_seed)
    if u < rule.size_follows_service:
        size, _ = draw(sizes, plan.data, source.service_seed)
    return size


keep_on_disk(play_random_orders)
