"""The player: orders in, a schedule out. It covers every feature, and so defines the model."""

import math
from typing import NamedTuple

from pollgui.methods.simulation.kernel import rules
from pollgui.methods.simulation.kernel.cache import keep_on_disk
from pollgui.methods.simulation.kernel.draws import draw, repairs_in, time_to_failure, uniform
from pollgui.methods.simulation.kernel.jit import compiled, inlined
from pollgui.methods.simulation.kernel.records import (
    Head,
    Index,
    Plan,
    Seed,
    Server,
    SpellKind,
    Table,
)

_SPARE_SPELLS = 4
_LEAST_STEP = 3e-16


class Line(Head):
    """One queue's orders, in order of arrival."""

    first: Index
    """The place of the first unserved one among all orders."""
    last: Index
    """The place after the last one that is known."""
    left: Index
    """How many customers the present visit leaves. The one after them counts as the first."""
    repair_seed: Seed
    switch_seed: Seed


class Machine(Server):
    source: Index
    must_count: bool
    """Whether a visit has begun whose rule needs the number present."""
    spells: int
    """How many have been written."""


class Stage(NamedTuple):
    """All that the player reads and writes."""

    machine: Machine
    lines: Table
    orders: Table
    spells: Table


@compiled
def play(plan: Plan, stage: Stage, until: float) -> None:
    """Play up to a moment before which all orders are known, or until the spells are used up.

    A later call goes on from there.
    """
    machine, lines = stage.machine, stage.lines
    for queue in range(len(lines)):
        _look_at_line(plan, stage, queue)
    while machine.now < until and machine.spells + _SPARE_SPELLS <= len(stage.spells):
        if machine.must_count:  # Only here are all orders known that have come by now.
            _count_those_present(plan, stage)
        if rules.visit_goes_on(plan.rules[machine.queue], machine, lines[machine.queue]):
            _serve_customer(plan, stage)
            continue
        _leave_queue(plan, stage)
        position = rules.next_position(plan, machine, lines)
        if position != rules.NOWHERE:
            _change_over(plan, stage, position, until)
            rules.begin_visit(plan, machine, position)
            machine.must_count = plan.rules[machine.queue].takes != rules.TAKES_ALL
        elif plan.period > 0:
            _await_round(plan, stage)
        else:
            _await_ready_queue(plan, stage, until)


@inlined
def _count_those_present(plan: Plan, stage: Stage) -> None:
    machine = stage.machine
    rule, line = plan.rules[machine.queue], stage.lines[machine.queue]
    present = 0
    for completing in range(line.first + rule.batch_size - 1, line.last, rule.batch_size):
        if stage.orders[completing].arrival > machine.now:
            break
        present += 1
    line.left, machine.must_count = rules.customers_left(rule, machine, present), False
    _find_first_customer(plan, stage, machine.queue)


@inlined
def _serve_customer(plan: Plan, stage: Stage) -> None:
    """A customer is one order, or a batch of them."""
    machine = stage.machine
    rule, line = plan.rules[machine.queue], stage.lines[machine.queue]
    if rule.handling > 0:
        line.repair_seed = _work(plan, stage, rule.handling, line.repair_seed)
    for _ in range(rule.batch_size):
        order = stage.orders[line.first]
        order.start = machine.now
        line.repair_seed = _work(plan, stage, order.work, line.repair_seed)
        order.end = machine.now
        line.first += 1
    machine.served += 1
    if rules.stops_after_service(rule, machine):
        rules.end_visit(machine)
    _find_first_customer(plan, stage, machine.queue)


@inlined
def _leave_queue(plan: Plan, stage: Stage) -> None:
    machine = stage.machine
    if machine.served > 0:
        _note(stage, SpellKind.RUN, machine.began, machine.now)
    if machine.served > 0 or stage.lines[machine.queue].left > 0:
        stage.lines[machine.queue].left = machine.served = 0
        _look_at_line(plan, stage, machine.queue)
    rules.end_visit(machine)


@inlined
def _change_over(plan: Plan, stage: Stage, position: int, until: float) -> None:
    machine, target = stage.machine, plan.route[position]
    if plan.never_rests and position == 0:
        _circle_while_empty(plan, stage, until)
    if rules.needs_changeover(plan, machine, target):
        law, line = plan.laws[rules.changeover_law(plan, machine, target)], stage.lines[target]
        time, _ = draw(law, plan.data, line.switch_seed)
        if time > 0:  # However short it is, it must move the clock.
            time = max(time, _LEAST_STEP * machine.now)
        started, machine.source, machine.queue = machine.now, machine.queue, target
        line.switch_seed = _work(plan, stage, time, line.switch_seed)
        _note(stage, SpellKind.CHANGEOVER, started, machine.now)


@inlined
def _await_round(plan: Plan, stage: Stage) -> None:
    machine, due = stage.machine, rules.round_is_due(plan, stage.machine)
    if machine.now < due:
        _note(stage, SpellKind.IDLE, machine.now, due)
        machine.now = due
    _note(stage, SpellKind.ROUND, due, machine.now)
    rules.begin_round(plan, machine)


@inlined
def _await_ready_queue(plan: Plan, stage: Stage, until: float) -> None:
    ready = min(rules.first_ready_time(stage.lines), until)
    _note(stage, SpellKind.IDLE, stage.machine.now, ready)
    rules.rest_until(plan, stage.machine, ready)


@inlined
def _circle_while_empty(plan: Plan, stage: Stage, until: float) -> None:
    machine = stage.machine
    gap = min(rules.first_ready_time(stage.lines), until) - machine.now
    if rules.is_worth_skipping(plan, gap):
        skipped, _, _ = rules.skip_empty_rounds(plan, machine, gap)
        _note(stage, SpellKind.CIRCLING, machine.now, machine.now + skipped)
        machine.now += skipped


@inlined
def _work(plan: Plan, stage: Stage, time: float, seed: Seed) -> Seed:
    """Spend this time and the repairs that interrupt it. Returns the next seed."""
    machine = stage.machine
    _, seed = uniform(seed)
    repairs = repairs_in(plan, time, seed)
    # Only a batch can fail more often than there are spare spells. Its times stay right.
    if repairs > 0 and machine.spells + 1 < len(stage.spells):
        failed = machine.now + time_to_failure(plan, seed)
        _note(stage, SpellKind.REPAIR, failed, failed + repairs)
    machine.now += time + repairs
    return seed


@inlined
def _find_first_customer(plan: Plan, stage: Stage, queue: int) -> None:
    """A batch arrives with its last item."""
    line = stage.lines[queue]
    completing = line.first + (line.left + 1) * plan.rules[queue].batch_size - 1
    if completing < line.last:
        order = stage.orders[completing]
        line.arrival, line.on_clock = order.arrival, order.on_clock
    else:
        line.arrival = line.on_clock = math.inf


@inlined
def _look_at_line(plan: Plan, stage: Stage, queue: int) -> None:
    _find_first_customer(plan, stage, queue)
    line = stage.lines[queue]
    unserved = stage.orders[line.first : line.last]
    line.ready = max(rules.ready_time(plan.rules[queue], unserved), line.arrival)


@inlined
def _note(stage: Stage, kind: SpellKind, start: float, end: float) -> None:
    spell = stage.spells[stage.machine.spells]
    spell.kind, spell.queue, spell.start, spell.end = kind.value, stage.machine.queue, start, end
    spell.source = stage.machine.source
    stage.machine.spells += 1


keep_on_disk(play)
