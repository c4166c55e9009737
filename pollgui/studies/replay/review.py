"""A replay beside what the model expects of the same scenario."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pollgui.basics.dates import WEEK_SECONDS
from pollgui.basics.numbers import Floats
from pollgui.basics.progress import Progress, part_of
from pollgui.methods.results.outputs import LEAD_TIME
from pollgui.methods.results.result import Result
from pollgui.methods.simulation.stock import Stock
from pollgui.model.fill_rate import FillRate
from pollgui.model.history import Period
from pollgui.model.pace import demand_at
from pollgui.studies.replay.chance import (
    Judgement,
    Promise,
    Record,
    judge,
    promised_shares,
    scatter_of,
)
from pollgui.studies.replay.ledger import Figures, Ledger, deadlines, quantile
from pollgui.studies.replay.patterns import Inflow
from pollgui.studies.replay.playing import Played

_SHORTEST_JUDGED = 2 * WEEK_SECONDS
_SLACKS = 20
_LEEWAY_OF_STOCK, _LEEWAY_OF_LEAD_TIMES = 0.01, 0.03


@dataclass(frozen=True, eq=False)
class Review:
    """Times are in seconds, whatever the unit of the result."""

    played: Played
    period: Period | None
    fill_rate: FillRate
    result: Result | None
    """None if the model has no figures, as under overload."""
    stock: Stock | None
    ledger: Ledger
    inflow: Inflow
    in_all: Figures
    by_queue: list[Figures]
    by_month: list[Figures]
    least_stock: Floats
    """The levels that would have reached the fill rate; NaN for what is made to order."""
    judgements: dict[Promise, Judgement]
    lost: dict[str, int]
    """For each product without a queue, its number of orders."""

    @property
    def unit_seconds(self) -> float:
        return _unit_seconds(self.played, self.result) if self.result else np.nan

    @cached_property
    def held_lead_times(self) -> Floats:
        """What each queue could have promised, for its target's share or else for 95%."""
        played, shares = self.played, promised_shares(self.played.system).tolist()
        times = played.end - played.arrival
        pairs = zip(played.of_queue, shares, strict=True)
        return np.array([quantile(times[own][np.isfinite(times[own])], p) for own, p in pairs])

    @cached_property
    def expected(self) -> list[Figures]:
        """The model's figures for each queue over as long a time; empty without a model."""
        if (result := self.result) is None:
            return []
        duration, unit = self.in_all.duration, self.unit_seconds
        length, unknown = duration / unit, np.full(len(result.queues), np.nan)
        served, on_hand = (self.stock.served, self.stock.on_hand) if self.stock else (unknown,) * 2
        holding = result.system.holding_costs
        columns = (
            result.arrival_rate * length,
            demand_at(result.system, result.load) * length,
            np.zeros(len(unknown)),
            np.full(len(unknown), duration),
            result.queue_load,
            result.mean_sojourn * unit,
            LEAD_TIME.of(result) * unit,
            self._expected_calendar_lead_times(result) * unit,
            self._expected_on_time(result),
            np.where(self.ledger.is_stocked, served, np.nan),
            on_hand,
            result.changeover_rate * length,
            result.changeover_costs * length,
            np.where(holding > 0, holding * on_hand * length, 0),
        )
        return list(map(Figures._make, np.array(columns).T.tolist()))

    def _expected_calendar_lead_times(self, result: Result) -> Floats:
        is_shown = not self.period and any(queue.has_lead_time for queue in result.system.queues)
        if not (is_shown and result.has_distribution):
            return np.full(len(result.queues), np.nan)
        return result.lead_times(LEAD_TIME.percent, on_the_clock=True)

    def _expected_on_time(self, result: Result) -> Floats:
        """The chance of a lead time within the working time that the orders were given."""
        played, due = self.played, deadlines(self.played)
        if np.isnan(due).all() or not result.has_distribution:
            return np.full(len(result.queues), np.nan)
        given = (played.clock.working_time(due) - played.arrival).clip(0) / self.unit_seconds
        each = [given[own][np.isfinite(given[own])] for own in played.of_queue]
        middles = (np.arange(_SLACKS) + 0.5) / _SLACKS
        slacks = np.array([np.quantile(own, middles) if len(own) else 0 * middles for own in each])
        late = [result.sojourn_distribution.chance_longer_than(slack) for slack in slacks.T]
        return np.where([len(own) > 0 for own in each], 1 - np.mean(late, axis=0), np.nan)

    @property
    def expected_in_all(self) -> Figures | None:
        if not self.expected:
            return None
        each = Figures(*np.array(self.expected).T)
        summed = Figures(*np.array(self.expected).sum(axis=0).tolist())
        is_waited_for = np.array([queue.has_lead_time for queue in self.played.system.queues])
        waiting = each.orders * (is_waited_for | (not is_waited_for.any()))
        stocked = each.units if self.fill_rate.of == "units" else each.orders
        stocked *= self.ledger.is_stocked
        return summed._replace(
            duration=self.in_all.duration,
            mean_lead_time=_average(each.mean_lead_time, waiting),
            lead_time=np.nan,
            calendar_lead_time=np.nan,
            on_time=_average(each.on_time, each.orders * np.isfinite(each.on_time)),
            fill_rate=_average(each.fill_rate, stocked),
        )


def _average(values: object, weights: object) -> float:
    weights, values = np.asarray(weights), np.asarray(values)
    return (
        float(np.average(values[weights > 0], weights=weights[weights > 0]))
        if weights.any()
        else np.nan
    )


def promises_stock(played: Played) -> bool:
    """Customers who are given dates wait for their orders, unless the scenario says otherwise."""
    system = played.system
    if system.has_holding_costs or any(queue.made_to == "stock" for queue in system.queues):
        return True
    has_dates = np.isfinite(played.orders.due).any()
    return any(queue.has_stock for queue in system.queues) and not has_dates


def _unit_seconds(played: Played, result: Result) -> float:
    return float(played.system.service_means[0] / result.system.service_means[0])


def review(
    played: Played,
    period: Period | None,
    result: Result | None,
    wanted: FillRate,
    progress: Progress,
    lost: dict[str, int],
    judges: bool,
) -> Review:
    """Demand by period has no orders of its own, so its fill rate is always of the units."""
    has_stock = result is not None and any(queue.has_stock for queue in played.system.queues)
    stock = result.stock_for(wanted, part_of(progress, 0, 0.5)) if result and has_stock else None
    wanted = FillRate(wanted.share, "units") if period else wanted
    ledger = Ledger(played, stock.level if stock else None, wanted.of)
    progress(0.6)
    least = np.array([shelf.least_level(wanted) for shelf in ledger.shelves])
    judgements: dict[Promise, Judgement] = {}
    if judges and result and np.ptp(played.orders.ordered) >= _SHORTEST_JUDGED:
        judgements = _judgements(played, period, result, stock, ledger, wanted, progress)
    reviewed = Review(
        played,
        period,
        wanted,
        result,
        stock,
        ledger,
        Inflow(played, ledger.work, period),
        ledger.in_all(),
        [ledger.of_queue(row) for row in range(len(least))],
        ledger.by_month(),
        np.where(ledger.is_stocked, least, np.nan),
        judgements,
        lost,
    )
    _ = reviewed.expected  # That takes a while, so it belongs on this thread.
    return reviewed


def _judgements(
    played: Played,
    period: Period | None,
    result: Result,
    stock: Stock | None,
    ledger: Ledger,
    wanted: FillRate,
    progress: Progress,
) -> dict[Promise, Judgement]:
    system, queue, unit = played.system, played.orders.queue, _unit_seconds(played, result)

    def record(weights: Floats, leeway: float, missed_at: Callable[[float], Floats]) -> Record:
        """`missed_at` takes a multiple of the promise, and gives NaN where none is known."""
        parts = [weights, *map(missed_at, (1, 1 + leeway, 1 - leeway))]
        known = (np.where(np.isfinite(parts[1]), part, 0) for part in parts)
        return Record(
            *(np.bincount(queue, part, len(system.queues)).astype(np.float64) for part in known)
        )

    promises: dict[Promise, tuple[Record, Floats]] = {}
    if stock and promises_stock(played):
        levels = stock.level
        short = record(
            ledger.weights,
            _LEEWAY_OF_STOCK,
            lambda times: ledger.weights - ledger.served_by(times * levels),
        )
        promises["stock"] = short, 1 - stock.served
    if not period and result.has_distribution:
        shares, lead_times = promised_shares(system), played.end - played.arrival
        promised = unit * result.lead_times(100 * shares)[queue]
        waiting = np.array([float(each.has_lead_time) for each in system.queues])[queue]
        late = record(
            waiting,
            _LEEWAY_OF_LEAD_TIMES,
            lambda times: waiting * (lead_times > times * promised) + 0 * promised,
        )
        promises["lead time"] = late, 1 - shares
    promises = {key: pair for key, pair in promises.items() if pair[0].weight.any()}
    if not promises:
        return {}
    scatter = scatter_of(result, wanted, part_of(progress, 0.7, 1))
    duration = (played.ended - played.began) / unit
    has_pattern = bool(Inflow(played, ledger.work, period).causes())
    return {
        key: judge(*pair, scatter[key], duration, has_pattern) for key, pair in promises.items()
    }
