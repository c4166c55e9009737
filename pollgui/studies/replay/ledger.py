"""A replay's figures: in all, by product and by month."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from pollgui.basics.dates import month_after, months_of
from pollgui.basics.numbers import Floats
from pollgui.methods.simulation.kernel.records import SpellKind
from pollgui.model.fill_rate import Counted
from pollgui.model.lead_time import USUAL_SHARE
from pollgui.model.rounds import legs_of
from pollgui.studies.replay.playing import Played
from pollgui.studies.replay.stock import Shelf

_A_MOMENT = 1e-3


class Figures(NamedTuple):
    """Of some orders and some stretch of time. Times are in seconds, and NaN is unknown."""

    orders: int
    units: float
    never_run: int
    duration: float
    """In working time."""
    load: float
    mean_lead_time: float
    lead_time: float
    """That 95% of the orders stay within, in working time."""
    calendar_lead_time: float
    on_time: float
    fill_rate: float
    mean_stock: float
    changeovers: float
    cost_of_changeovers: float
    cost_of_stock: float

    @property
    def total_cost(self) -> float:
        return self.cost_of_changeovers + self.cost_of_stock


@dataclass(frozen=True, eq=False)
class _ByQueueAndMonth:
    changeovers: Floats
    spent: Floats
    unit_seconds: Floats


def deadlines(played: Played) -> Floats:
    """Each order's promised moment, or else the end of its product's target lead time."""
    due = played.orders.due.copy()
    for queue, own in zip(played.system.queues, played.of_queue, strict=True):
        if target := queue.target_lead_time:
            by_target = played.orders.ordered[own] + target.within
            if not target.on_the_clock:
                by_target = played.clock.ends(played.arrival[own] + target.within)
            due[own] = np.where(np.isnan(due[own]), by_target, due[own])
    return due


def lateness(played: Played, due: Floats) -> Floats:
    """1 for an order that is late or never run, 0 for one on time, NaN if nothing was promised."""
    return np.where(np.isnan(due), np.nan, played.ready > due + _A_MOMENT)


def shelves_of(played: Played) -> list[Shelf]:
    return [
        Shelf(played.arrival[own], played.end[own], played.orders.units[own])
        for own in played.of_queue
    ]


def quantile(times: Floats, share: float) -> float:
    """The least time that this share stays within."""
    return float(np.quantile(times, share, method="inverted_cdf")) if len(times) else np.nan


class Ledger:
    """`levels` are the stocks to make up to, or None if they are not known."""

    def __init__(self, played: Played, levels: Floats | None, of: Counted) -> None:
        self._played, orders, queues = played, played.orders, played.system.queues
        self.shelves = shelves_of(played)
        self.late = lateness(played, deadlines(played))
        self.is_stocked = np.array([queue.has_stock for queue in queues])
        self._is_waited_for = np.array([queue.has_lead_time for queue in queues])[orders.queue]
        levels = np.full(len(queues), np.nan) if levels is None else levels
        pairs = list(zip(self.shelves, levels.tolist(), strict=True))
        self._of = of
        self.weights: Floats = np.concatenate([shelf.weights(of) for shelf in self.shelves])
        self.weights *= self.is_stocked[orders.queue]
        self._served = self.served_by(levels)
        unit_times = played.system.service_means / [queue.units for queue in queues]
        self.work: Floats = orders.units * unit_times[orders.queue]

        came = np.maximum(orders.ordered, played.clock.starts(np.array([played.began]))[0])
        months = [*months_of(came.min(keepdims=True))]
        while (following := month_after(np.array(months[-1:]))[0]) <= came.max():
            months.append(following)
        self.months = np.array(months)
        """When each begins. The last one lasts until the last order is made."""
        self._month = self.months.searchsorted(came, "right") - 1
        inner = played.clock.working_time(self.months[1:])
        self._edges = np.array([played.began, *inner, played.ended])
        on_hand = np.array([shelf.unit_seconds(level, self._edges) for shelf, level in pairs])
        self._table = _ByQueueAndMonth(
            *_changeovers(played, self._edges), np.where(self.is_stocked[:, None], on_hand, 0)
        )

    def served_by(self, levels: Floats) -> Floats:
        """The part of each order's weight; NaN where its level is unknown."""
        pairs, queue = zip(self.shelves, levels.tolist(), strict=True), self._played.orders.queue
        served = np.concatenate([shelf.served(level, self._of) for shelf, level in pairs])
        return np.where(self.is_stocked[queue], served + 0 * levels[queue], 0)

    def in_all(self) -> Figures:
        return self._figures(slice(None), slice(None), slice(None))

    def of_queue(self, row: int) -> Figures:
        return self._figures(self._played.of_queue[row], slice(row, row + 1), slice(None))

    def by_month(self) -> list[Figures]:
        order = np.argsort(self._month.astype(np.uint16), kind="stable")
        groups = np.split(order, np.cumsum(np.bincount(self._month))[:-1])
        return [self._figures(own, slice(None), slice(at, at + 1)) for at, own in enumerate(groups)]

    def _figures(self, own: slice | NDArray[Any], queues: slice, months: slice) -> Figures:
        played, table = self._played, self._table
        duration = float(np.diff(self._edges)[months].sum())
        lead_times = played.end[own] - played.arrival[own]
        on_clock = played.ready[own] - played.orders.ordered[own]
        is_run, late = np.isfinite(lead_times), self.late[own]
        # Where some products are made to order, only their lead times are a promise.
        counts = self._is_waited_for[own] | (not self._is_waited_for[own].any())
        unit_seconds = table.unit_seconds[queues, months].sum(axis=1)
        holding = played.system.holding_costs[queues]
        return Figures(
            orders=len(lead_times),
            units=float(played.orders.units[own].sum()),
            never_run=int((~is_run).sum()),
            duration=duration,
            load=_ratio(self.work[own].sum(), duration),
            mean_lead_time=_ratio(lead_times[counts & is_run].sum(), (counts & is_run).sum()),
            lead_time=quantile(lead_times[counts & is_run], USUAL_SHARE),
            calendar_lead_time=quantile(on_clock[counts & is_run], USUAL_SHARE),
            on_time=_ratio((late == 0).sum(), np.isfinite(late).sum()),
            fill_rate=_ratio(self._served[own].sum(), self.weights[own].sum()),
            mean_stock=_ratio(unit_seconds.sum(), duration),
            changeovers=float(table.changeovers[queues, months].sum()),
            cost_of_changeovers=float(table.spent[queues, months].sum()),
            cost_of_stock=float((holding * unit_seconds)[holding > 0].sum()),
        )


def _ratio(part: float, whole: float) -> float:
    return float(part / whole) if whole else np.nan


def _changeovers(played: Played, edges: Floats) -> tuple[Floats, Floats]:
    """By queue and month: the changeovers into it, and the money for those that belong to it."""
    system, spells = played.system, played.spells_of(SpellKind.CHANGEOVER)
    shape = len(system.queues), len(edges) - 1
    month = edges[1:-1].searchsorted(spells["start"], "right")
    source, target = spells["source"].astype(np.intp), spells["queue"].astype(np.intp)
    times = np.ones(len(spells))
    if len(circling := played.spells_of(SpellKind.CIRCLING)):
        # Empty rounds of a machine that never rests stand in one spell.
        passed = np.append(0, np.cumsum(circling["end"] - circling["start"])).repeat(2)[1:-1]
        spans = np.column_stack((circling["start"], circling["end"])).ravel()
        rounds = np.diff(np.interp(edges, spans, passed)) / system.total_switchover
        legs = np.array(list(legs_of(system.route))).repeat(shape[1], axis=0)
        source, target = np.append(source, legs[:, 0]), np.append(target, legs[:, 1])
        month = np.append(month, np.tile(np.arange(shape[1]), len(system.route)))
        times = np.append(times, np.tile(rounds, len(system.route)))
    counts, spent = np.zeros(shape), np.zeros(shape)
    np.add.at(counts, (target, month), times)
    if system.has_changeover_costs:
        owner = target if system.switchover_on == "entering" else source
        np.add.at(spent, (owner, month), times * system.changeover_costs[source, target])
    return counts, spent
