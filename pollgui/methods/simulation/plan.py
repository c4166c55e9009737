"""A system at one load, as the plan that the compiled code reads."""

import math
from itertools import accumulate

import numpy as np

from pollgui.basics.dates import WEEK_SECONDS
from pollgui.basics.errors import InputError
from pollgui.basics.numbers import Floats
from pollgui.methods.shapes.quantiles import quantiles_of
from pollgui.methods.simulation.kernel.records import Indexes, Law, Plan, Rule, Table, table_of
from pollgui.model.disciplines import GATES, TAKES
from pollgui.model.distribution import Distribution
from pollgui.model.effective import longest_visit
from pollgui.model.queue import Queue
from pollgui.model.system import ROUTINGS, System

_NO_LIMIT = 2**62
_ARRIVALS_PER_SLIP = 150
_SPREADS_TO_SETTLE = 12
_SCV_OF_CLOCKWORK = 1e-4
_ONE_UNIT, _NO_TIME = Distribution(1, 0), Distribution(0, 0)


def _as_table(record: type, rows: list[dict[str, float]]) -> Table:
    table = table_of(record, len(rows))
    for name in table.dtype.names or ():
        table[name] = [row[name] for row in rows]
    return table


def with_repairs(system: System, mean: float, variance: float) -> tuple[float, float]:
    """The mean and the variance of a piece of work, with the repairs that interrupt it."""
    if (failures := system.breakdowns) is None:
        return mean, variance
    mean /= failures.availability
    return mean, variance / failures.availability**2 + failures.added_spread * mean


class _Laws:
    """Times of one shape share its table."""

    def __init__(self, system: System) -> None:
        self._system = system
        self.rows: list[dict[str, float]] = []
        self.data: list[Floats] = []
        self._starts: dict[object, int] = {}
        self._size = 0

    def add(self, time: Distribution, stretch: float = 1, slip: float = 0) -> int:
        mean = time.mean * stretch
        key: object
        if time.shape == "empirical":
            values = np.sort(time.values) / time.mean
            key, choices, variance = time.data, len(values), float(values.var())
        else:
            table = quantiles_of(time)
            key, choices, values, variance = table.key, 0, table.table.ravel(), table.variance
        if key not in self._starts:
            self._starts[key], self._size = self._size, self._size + len(values)
            self.data.append(values)
        variance += slip * (1 + variance) / 12
        self.rows.append(
            {
                "start": self._starts[key],
                "choices": choices,
                "scale": mean,
                "slip": slip,
                "mean": mean,
                "variance": variance * mean**2,
                "can_fail": False,
            }
        )
        return len(self.rows) - 1

    def add_work(self, time: Distribution) -> int:
        law = self.rows[self.add(time)]
        law["mean"], law["variance"] = with_repairs(self._system, law["mean"], law["variance"])
        law["can_fail"] = self._system.breakdowns is not None
        return len(self.rows) - 1


def make_plan(system: System, load: float, wait_unit: float) -> Plan:
    """`wait_unit` is a typical wait. The laws of the gaps, services and switches come first."""
    queues, laws, failures = system.queues, _Laws(system), system.breakdowns
    week, open_week, open_spans = _week(system)
    stretch = system.load / load * (week / open_week if week else 1)
    slip = max(1 - load, 0) / _ARRIVALS_PER_SLIP if _can_lock(system) else 0
    gaps = [laws.add(q.interarrival, stretch, slip * is_on_lattice(q.interarrival)) for q in queues]
    services = [laws.add_work(queue.service) for queue in queues]
    never_rests = system.has_fixed_round and system.total_switchover > 0
    switch_laws = _add_round(system, laws) if never_rests else _add_matrix(system, laws)
    on_round = laws.rows[2 * len(queues) :] if never_rests else []
    round_mean = math.fsum(law["mean"] for law in on_round)
    round_variance = math.fsum(law["variance"] for law in on_round)
    repair = failures.repair if failures else _NO_TIME
    spread = max(round_variance / (round_mean or 1), repair.mean * (1 + repair.scv))
    rules = [
        _rule(queue)
        | {
            "gap_law": gaps[row],
            "service_law": services[row],
            "size_law": laws.add(queue.order_size or _ONE_UNIT),
            "load": load * system.load_shares[row],
        }
        for row, queue in enumerate(queues)
    ]
    repair_law = laws.add(repair)
    by_rows = system.routing in ("oldest-first", "priority")
    rounds = (tuple(range(len(queues))),) if by_rows else system.rounds
    return Plan(
        rules=_as_table(Rule, rules),
        routing=ROUTINGS.index(system.routing),
        route=np.array([row for visits in rounds for row in visits], dtype=np.uint32),
        round_starts=np.array([0, *accumulate(map(len, rounds))], dtype=np.uint32),
        period=system.wheel.period if system.wheel else 0.0,
        rounds_due=np.zeros(0),
        never_rests=never_rests,
        switch_laws=switch_laws,
        switch_costs=system.changeover_costs if system.has_changeover_costs else np.zeros((0, 0)),
        switch_is_on_entering=system.switchover_on == "entering",
        round_mean=round_mean,
        round_variance=round_variance,
        settling_time=_SPREADS_TO_SETTLE * spread,
        laws=_as_table(Law, laws.rows),
        data=np.concatenate(laws.data),
        mean_uptime=failures.mean_uptime if failures else math.inf,
        repair_law=repair_law,
        week=week,
        open_week=open_week,
        open_spans=open_spans,
        per_wait_unit=1 / wait_unit,
    )


def _rule(queue: Queue) -> dict[str, float]:
    """What the rules need to know of a queue."""
    size_scv = queue.order_size.scv if queue.order_size else 0
    return {
        "gate": GATES.index(queue.traits.gate),
        "takes": TAKES.index(queue.traits.takes),
        "stops_by_chance": queue.traits.stops_by_chance,
        "chance": queue.chance or 0,
        "limit": queue.limit or _NO_LIMIT,
        "longest_visit": longest_visit(queue),
        "batch_size": queue.batch_size,
        "handling": queue.batch_handling,
        "minimum_run": queue.minimum_run or 0,
        "longest_hold": queue.longest_hold or math.inf,
        # This gives size and service the covariance that they have if one is a factor of the other.
        "size_follows_service": math.sqrt(size_scv / max(queue.service.scv, size_scv, 1e-300)),
    }


def _add_round(system: System, laws: _Laws) -> Indexes:
    return np.array([[laws.add_work(time) for time in system.switchovers]], dtype=np.uint32)


def _add_matrix(system: System, laws: _Laws) -> Indexes:
    count = len(system.queues)
    if system.has_fixed_round:  # Its switch-overs are all 0, whatever lies off the round.
        return np.full((count, count), laws.add(_NO_TIME), dtype=np.uint32)
    times, chosen = system.switch_matrix
    return np.array([laws.add_work(time) for time in times], dtype=np.uint32)[chosen]


def _week(system: System) -> tuple[float, float, Floats]:
    """The week on the clock, its open time and its open spans; 0 if closing makes no difference."""
    calendar = system.calendar
    if not (calendar and calendar.has_closed_arrivals):
        return 0.0, 0.0, np.zeros((0, 2))
    if calendar.unit_seconds is None:
        raise InputError(
            'Arrivals "always" need a time unit; take the system from a Project with one'
        )
    second = 1 / calendar.unit_seconds
    return WEEK_SECONDS * second, calendar.week_seconds * second, calendar.open_spans * second


def is_on_lattice(time: Distribution) -> bool:
    """Data may be whole numbers, and a nearly constant time leaves its phase only very slowly."""
    return time.shape in ("constant", "empirical") or time.scv < _SCV_OF_CLOCKWORK


def _can_lock(system: System) -> bool:
    """Whether streams could keep their starting phase for ever.

    The mean wait is then an average over phases, so a rare gap slips to let a run see them all.
    """
    streams = sum(is_on_lattice(queue.interarrival) for queue in system.queues)
    server = [*system.switchovers, *(queue.service for queue in system.queues)]
    never_idles = system.has_fixed_round and system.total_switchover > 0
    clockwork = system.wheel is not None or (never_idles and all(map(is_on_lattice, server)))
    weekly = bool(system.calendar and system.calendar.has_closed_arrivals)
    return streams + clockwork + weekly >= 2
