"""Long-run figures, read off the player's schedule piece by piece."""

from typing import Any, NamedTuple

import numpy as np

from pollgui.basics.numbers import Floats
from pollgui.methods.simulation.kernel.cache import keep_on_disk
from pollgui.methods.simulation.kernel.counting import count_changeover, count_wait, level_bin
from pollgui.methods.simulation.kernel.jit import compiled, inlined
from pollgui.methods.simulation.kernel.player import Stage
from pollgui.methods.simulation.kernel.random_orders import Source, play_random_orders
from pollgui.methods.simulation.kernel.records import Integers, Plan, SpellKind, Sums, Table, Totals

_GOLDEN_RATIO = 0.6180339887498949
_LATE_BY_ROUNDING = 1e-9


class PlayedTotals(Totals):
    """With a control, whose mean is 0."""

    excess_work: float
    """What the orders brought, less what their gaps lead one to expect."""


class PlayedSums(Sums):
    """With controls, whose mean is 0."""

    lulls: float
    """The gaps, less their mean."""
    phases: float
    """On a wheel, how far through the time between two usual visits the orders came, less half."""


class Level:
    """How often the units ordered and not yet made were in one bin."""

    orders: float
    """The orders that took them there."""
    units: float
    """The units that did, as if an order's units came one after another."""
    time: float


class PlayedState(NamedTuple):
    """Each array has a row for each lane."""

    machines: Table
    lines: Table
    orders: Table
    spells: Table
    totals: Table
    sums: Table
    histograms: Integers
    levels: Table
    """By lane, bin and queue. It has no bins if stock is not wanted."""


@compiled
def advance(
    plan: Plan,
    state: PlayedState,
    per_bin: Floats,
    lanes: tuple[int, int],
    first_batch: int,
    ends: Floats,
) -> None:
    """Play some lanes up to each of `ends`, for the batches from `first_batch` on.

    A lane stops early if a line is cramped. After that is mended, the same call goes on.
    """
    for lane in range(lanes[0], lanes[1]):
        stage = Stage(
            state.machines[lane], state.lines[lane], state.orders[lane], state.spells[lane]
        )
        for batch in range(first_batch, first_batch + len(ends)):
            totals, sums = state.totals[lane, batch], state.sums[lane, batch]
            until = ends[batch - first_batch]
            while stage.machine.now < until and play_random_orders(plan, stage, until):
                _tally_spells(plan, stage, totals, sums)
                for queue in range(len(stage.lines)):
                    source = stage.lines[queue]
                    _tally_waits(plan, stage, queue, totals, sums[queue], state.histograms[lane])
                    if state.levels.shape[1] > 0:
                        _tally_stock(
                            source, stage.orders, state.levels[lane, :, queue], per_bin[queue]
                        )
                    else:
                        source.kept = source.first
                    source.counted = source.first
            if stage.machine.now < until:
                break


@inlined
def _tally_spells(plan: Plan, stage: Stage, totals: PlayedTotals, sums: Table) -> None:
    for spell in stage.spells[: stage.machine.spells]:
        if spell.kind == SpellKind.CHANGEOVER:
            totals.switching += spell.end - spell.start
            count_changeover(plan, sums, spell.source, spell.queue, 1)
        elif spell.kind == SpellKind.CIRCLING:
            totals.switching += spell.end - spell.start
        elif spell.kind == SpellKind.ROUND:
            totals.rounds += 1
            totals.late_rounds += spell.end - spell.start > _LATE_BY_ROUNDING * plan.period
    stage.machine.spells = 0


@inlined
def _tally_waits(
    plan: Plan,
    stage: Stage,
    queue: int,
    totals: PlayedTotals,
    sums: PlayedSums,
    histogram: Integers,
) -> None:
    source, rule = stage.lines[queue], plan.rules[queue]
    served = stage.orders[source.counted : source.first]
    if len(served) == 0:
        return
    waits = work = phases = 0.0
    for order in served:
        waits += order.start - order.arrival
        work += order.work
        intervals = (order.arrival - source.usual_gate) * source.per_interval
        phases += intervals - np.floor(intervals) - 0.5
        count_wait(histogram, queue, (order.start - order.arrival) * plan.per_wait_unit)
    following = (
        stage.orders[source.first].on_clock if source.first < source.last else source.next_on_clock
    )
    gaps = plan.laws[rule.gap_law].mean
    lulls = (following - served[0].on_clock) / gaps - len(served)
    sums.waits += waits
    sums.customers += len(served)
    sums.lulls += lulls
    sums.phases += phases if source.per_interval > 0 else 0.0
    totals.excess_work += work - (len(served) + lulls) * plan.laws[rule.service_law].scale


@inlined
def _tally_stock(source: Source, orders: Table, levels: Any, per_bin: float) -> None:
    """Follow the units ordered and not yet made, up to the arrival of the last finished order."""
    oldest, units, since = np.int64(source.kept), source.outstanding, source.since
    level = levels[level_bin(units * per_bin)]
    for place in range(source.counted, source.first):
        order = orders[place]
        while oldest < place and orders[oldest].end <= order.arrival:
            level.time += orders[oldest].end - since
            since, oldest = orders[oldest].end, oldest + 1
            units = units - orders[oldest - 1].units if oldest < place else 0.0
            level = levels[level_bin(units * per_bin)]
        level.time += order.arrival - since
        # One of the order's units stands for them all. The golden ratio spreads that choice evenly.
        source.unit_share += _GOLDEN_RATIO - (source.unit_share + _GOLDEN_RATIO >= 1)
        levels[level_bin((units + source.unit_share * order.units) * per_bin)].units += order.units
        since, units = order.arrival, units + order.units
        level = levels[level_bin(units * per_bin)]
        level.orders += 1
    source.kept, source.outstanding, source.since = int(oldest), units, since


keep_on_disk(advance)
