"""Which of a history's orders a scenario has to make."""

from collections.abc import Mapping
from dataclasses import dataclass, fields, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pollgui.basics import limits
from pollgui.basics.dates import DAY_SECONDS
from pollgui.basics.errors import InputError, quoted
from pollgui.basics.numbers import Floats
from pollgui.model.clock import Clock
from pollgui.model.history import History
from pollgui.model.system import System

Rows = NDArray[np.intp]

_MOST_SPREAD_ORDERS = 5 * limits.HISTORY_ORDERS


@dataclass(frozen=True, eq=False)
class Orders:
    """Each array has one element an order. Moments are in seconds since 1970."""

    queue: Rows
    ordered: Floats
    units: Floats
    due: Floats
    """NaN where nothing was promised."""
    entry: Rows
    """Its place in the history, or -1."""

    def __len__(self) -> int:
        return len(self.queue)

    def only(self, kept: NDArray[Any]) -> "Orders":
        """By a mask or by places."""
        return Orders(*(getattr(self, field.name)[kept] for field in fields(self)))

    def with_one_more(self, queue: int, ordered: float, units: float) -> "Orders":
        values = queue, ordered, units, np.nan, -1
        pairs = zip(fields(self), values, strict=True)
        return Orders(*(np.append(getattr(self, field.name), value) for field, value in pairs))


def orders_for(
    history: History, system: System, plant: Mapping[str, System]
) -> tuple[Orders, dict[str, int]]:
    """Also how many entries each product has for which no machine has a queue.

    `plant` has a scenario for each machine. An order stays on its own machine if that has the
    product, and else goes to the first that does.
    """
    rows = history.rows_among(system.names)[history.product]
    is_ours, is_lost = rows >= 0, rows < 0
    if system.machine:
        plant = {**plant, system.machine: system}
        ours = list(plant).index(system.machine)
        makes = np.array([history.rows_among(each.names) >= 0 for each in plant.values()])
        listed_for = _listed_machines(history, list(plant))
        stays = (listed_for >= 0) & makes[listed_for, history.product]
        is_ours &= np.where(stays, listed_for, makes.argmax(axis=0)[history.product]) == ours
        is_lost = makes.sum(axis=0)[history.product] == 0
        if history.machine is not None and system.machine in history.machines:
            is_other = (history.machine >= 0) & (listed_for != ours)
            is_lost &= ~is_other
            is_ours &= ~(is_other & (listed_for < 0))  # That machine is not in the project.
    counts = np.bincount(history.product[is_lost], minlength=len(history.names)).tolist()
    lost = {name: count for name, count in zip(history.names, counts, strict=True) if count}
    entries = np.flatnonzero(is_ours)
    units = np.array([queue.units for queue in system.queues])[rows[entries]]
    if history.quantity is not None:
        units = np.where(np.isnan(history.quantity[entries]), units, history.quantity[entries])
    due = np.full(len(entries), np.nan) if history.due is None else history.due[entries]
    orders = Orders(rows[entries], history.ordered[entries], units, due, entries).only(units > 0)
    if not len(orders):
        raise InputError(
            f"The history has no orders for {quoted(system.name)}. Its first product is "
            f"{quoted(history.names[0])}, and the scenario's is {quoted(system.names[0])}"
        )
    return _spread(orders, history, system) if history.period else orders, lost


def _listed_machines(history: History, machines: list[str]) -> Rows:
    """For each order, the place among these of the machine that the history names, or -1."""
    if history.machine is None:
        return np.full(len(history), -1)
    places = [machines.index(name) if name in machines else -1 for name in history.machines]
    return np.array([*places, -1])[history.machine]


def _spread(periods: Orders, history: History, system: System) -> Orders:
    """A period's demand becomes an equal order at the start of each of its working days."""
    starts, ends = periods.ordered, history.period_ends(periods.ordered)
    first = float(starts.min()) // DAY_SECONDS * DAY_SECONDS
    days = Clock(system.calendar, first).working_days(first, float(ends.max()))
    firsts = days.searchsorted(starts)
    counts = days.searchsorted(ends) - firsts
    owner, within = _repeated(np.maximum(counts, 1))
    # Without a working day it keeps its date, and so waits for the next opening.
    on_days = np.append(days, np.nan)[firsts[owner] + within]
    daily = replace(
        periods.only(owner),
        ordered=np.where(counts[owner] > 0, on_days, starts[owner]),
        units=(periods.units / np.maximum(counts, 1))[owner],
    )
    # A limit and a batch count orders, so those must be of the size that the scenario means.
    sizes = [
        queue.units if queue.counts_customers or queue.is_batched else np.inf
        for queue in system.queues
    ]
    pieces = np.maximum((daily.units / np.array(sizes)[daily.queue]).round(), 1)
    if pieces.max() == 1:
        return daily
    owner, _ = _repeated(pieces)
    return replace(daily.only(owner), units=(daily.units / pieces)[owner])


def _repeated(counts: NDArray[Any]) -> tuple[Rows, Rows]:
    """Each place so many times, and the number of each repeat."""
    limits.check_count(int(counts.sum()), _MOST_SPREAD_ORDERS, "orders in the demand by day")
    counts = counts.astype(np.intp)
    owner = np.repeat(np.arange(len(counts)), counts)
    return owner, np.arange(len(owner)) - (np.cumsum(counts) - counts)[owner]
