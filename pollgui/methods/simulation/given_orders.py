"""Plays orders that are all known beforehand, on a machine on which nothing is random."""

import numpy as np

from pollgui.basics.errors import InputError
from pollgui.basics.numbers import Floats, grouped
from pollgui.basics.progress import Progress
from pollgui.methods.simulation.kernel.player import Machine, Stage, play
from pollgui.methods.simulation.kernel.random_orders import Source
from pollgui.methods.simulation.kernel.records import Integers, Plan, Spell, Table, table_of
from pollgui.methods.simulation.plan import make_plan
from pollgui.model.distribution import Distribution
from pollgui.model.system import Changeover, System

_SPELLS_AT_ONCE = 50_000
_MOST_SPELLS = 8_000_000


def without_chance(system: System) -> System:
    """Each time is its mean, divided by the availability."""

    def steady(time: float) -> float:
        # Whole seconds stay whole, so that a run ends exactly when an order comes or a shift ends.
        return float(f"{time / system.availability:.12g}")

    queues = (
        queue.replace(
            interarrival=Distribution(queue.interarrival.mean, 0),
            service=Distribution(steady(queue.service.mean), 0),
            switchover=Distribution(steady(queue.switchover.mean), 0),
            order_size=queue.order_size and Distribution(queue.units, 0),
            batch_handling=steady(queue.batch_handling),
        )
        for queue in system.queues
    )
    changeovers = (
        Changeover(steady(time.mean), 0, source=time.source, target=time.target, cost=time.cost)
        for time in system.changeovers
    )
    return system.replace(
        queues=tuple(queues), changeovers=tuple(changeovers), breakdowns=None, calendar=None
    )


def play_given_orders(
    system: System,
    orders: Table,
    counts: Integers,
    start: float,
    rounds_due: Floats,
    progress: Progress,
) -> Table:
    """Fills in each order's start and end, which stay inf if it is never run. Returns the spells.

    The orders stand queue by queue, `counts` of each, in order of arrival. The machine is set up
    for the last queue of its route at `start`, and begins with the last round that is due by then.
    """
    plan = make_plan(system, system.load, 1.0)._replace(rounds_due=rounds_due)
    orders["start"] = orders["end"] = np.inf
    machine, lines = table_of(Machine, 1)[0], table_of(Source, len(counts))
    machine["now"], machine["gate"] = start, -np.inf
    machine["queue"], machine["position"] = plan.route[-1], len(plan.route) - 1
    machine["rounds"] = max(rounds_due.searchsorted(start, "right") - 1, 0)
    lines["last"] = np.cumsum(counts)
    lines["first"] = lines["last"] - counts
    stage = Stage(machine, lines, orders, table_of(Spell, _SPELLS_AT_ONCE))
    last_arrival = max(float(orders["arrival"].max()), start)
    until = last_arrival + _stride(system, plan, orders)
    spells: list[Table] = []
    # A queue that is not ready once all orders are in never will be.
    while not spells or machine["served"] or np.isfinite(lines["ready"]).any():
        progress(1 - int((lines["last"] - lines["first"]).sum()) / len(orders))
        until += _stride(system, plan, orders) * (machine["now"] >= until)
        play(plan, stage, until)
        spells.append(stage.spells[: machine["spells"]].copy())
        machine["spells"] = 0
        if sum(map(len, spells)) > _MOST_SPELLS:
            raise InputError(
                f"The replay has over {grouped(_MOST_SPELLS)} runs, changeovers and rounds. "
                "Check the wheel's period and the changeover times, or take a shorter history"
            )
        soonest = lines["ready"].min()
        until = max(until, soonest) if np.isfinite(soonest) else until
    return np.concatenate(spells)


def _stride(system: System, plan: Plan, orders: Table) -> float:
    """How far to play at a time after the last order has come."""
    rounds = len(system.rounds) * max(plan.period, system.total_switchover)
    return max(rounds + float(orders["work"].sum()) / 100, 1.0)
