"""Orders in, and out comes when each was made and what the machine did meanwhile."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pollgui.basics.dates import DAY_SECONDS, seconds_of
from pollgui.basics.errors import InputError
from pollgui.basics.numbers import Floats
from pollgui.basics.progress import Progress
from pollgui.methods.requirements import SIMULATED, uncovered
from pollgui.methods.simulation.compilation import wait_until_compiled
from pollgui.methods.simulation.kernel.records import Order, SpellKind, Table, table_of
from pollgui.model.clock import Clock
from pollgui.model.edits import in_other_unit
from pollgui.model.project import Project
from pollgui.model.system import System
from pollgui.model.units import known_unit, seconds_in
from pollgui.studies.replay.orders import Orders

_MOST_ROUNDS = 5_000_000
_LAST_MOMENT = seconds_of("9000-01-01")


@dataclass(frozen=True, eq=False)
class Played:
    """Times are working seconds of the clock. An order that is never run starts and ends at inf."""

    system: System
    """In seconds."""
    clock: Clock
    orders: Orders
    """Queue by queue, in order of arrival."""
    arrival: Floats
    start: Floats
    end: Floats
    spells: Table
    began: float
    ended: float

    @cached_property
    def ready(self) -> Floats:
        """Each order's end on the clock."""
        return self.clock.ends(self.end)

    @cached_property
    def of_queue(self) -> list[slice]:
        edges = self.orders.queue.searchsorted(np.arange(len(self.system.queues) + 1)).tolist()
        return list(map(slice, edges, edges[1:]))

    def spells_of(self, kind: SpellKind) -> Table:
        spells: Table = self.spells[self.spells["kind"] == kind]
        return spells


def in_seconds(project: Project, system: System) -> System:
    if not known_unit(project.time_unit):
        raise InputError("Dates need a time unit; set the project's, such as h or min")
    if by_chance := [queue for queue in system.queues if queue.traits.if_certain]:
        rule, name = by_chance[0].discipline, by_chance[0].name
        raise InputError(
            f'Nothing is random in a replay, so it cannot play "{rule}", which {name} has'
        )
    return in_other_unit(system, seconds_in(project.time_unit or ""))


def play(
    system: System, orders: Orders, clock: Clock, start: float | None, progress: Progress
) -> Played:
    """The system is in seconds. Orders from before `start`, a working time, wait for it."""
    if obstacle := uncovered(system, SIMULATED):
        raise InputError(f"A replay {obstacle}")
    wait_until_compiled("player", progress)
    from pollgui.methods.simulation import given_orders  # This loads Numba.

    orders = orders.only(_by_queue_and_arrival(orders))
    steady, table = given_orders.without_chance(system), table_of(Order, len(orders))
    unit_times = np.array([queue.service.mean / queue.units for queue in steady.queues])
    table["arrival"], table["units"] = clock.working_time(orders.ordered), orders.units
    table["work"] = (orders.units * unit_times[orders.queue]).round(6)
    # Of orders with the same moment, the one that is listed first is the older.
    table["on_clock"] = orders.ordered - clock.origin + 1e-7 * (orders.entry % 1e7)
    if start is None:
        start = 0.0 if system.wheel else float(table["arrival"].min())
    counts = np.bincount(orders.queue, minlength=len(system.queues))
    due = _rounds_due(system, clock, start)
    spells = given_orders.play_given_orders(steady, table, counts, start, due, progress)
    ends = table["end"][np.isfinite(table["end"])]
    ended = max(float(ends.max(initial=start)), float(table["arrival"].max()))
    if clock.ends(np.array([ended]))[0] > _LAST_MOMENT:
        raise InputError("These orders would take thousands of years; check the run rates' units")
    spells = spells[spells["start"] < ended]
    spells["end"] = spells["end"].clip(max=ended)
    arrival, starts, ends = (
        np.ascontiguousarray(table[key]) for key in ("arrival", "start", "end")
    )
    return Played(system, clock, orders, arrival, starts, ends, spells, start, ended)


def _by_queue_and_arrival(orders: Orders) -> np.ndarray:
    by_arrival = np.argsort(orders.ordered, kind="stable")
    return by_arrival[np.argsort(orders.queue[by_arrival].astype(np.uint16), kind="stable")]


def _rounds_due(system: System, clock: Clock, start: float) -> Floats:
    """Up to the start and past the last holiday. A holiday does not move a round's weekday."""
    if system.wheel is None:
        return np.zeros(0)
    period, turn = system.wheel.period, len(system.rounds)
    moments = [*map(seconds_of, clock.calendar.closed[-1:]), clock.starts(np.array([start]))[0]]
    regular = Clock(clock.calendar, clock.origin, holidays=False)
    count = math.ceil(regular.working_time_at(max(moments) + DAY_SECONDS) / period) + 2
    if count > _MOST_ROUNDS:
        raise InputError("The wheel's period is too short for a replay that reaches so far")
    due = clock.without_holidays(period * np.arange(count, dtype=np.float64))
    # Whole turns of the wheel that fall within a closure are dropped, and not caught up on.
    _, firsts, together = np.unique(due, return_index=True, return_counts=True)
    dropped = np.repeat(firsts + (together - 1) // turn * turn, together)
    return due[np.arange(count) >= dropped]
