"""A system at one load, as the arrays that the kernel reads."""

import math
from typing import NamedTuple, get_args

import numpy as np
from numpy.typing import NDArray

from pollgui.basics.errors import InputError
from pollgui.basics.numbers import Floats
from pollgui.methods.shapes.quantiles import quantiles_of
from pollgui.methods.simulation import layout as at
from pollgui.model.calendar import WEEK_SECONDS
from pollgui.model.distribution import Distribution
from pollgui.model.effective import longest_visit
from pollgui.model.system import Routing, System

_NO_LIMIT = 2.0**62
_ARRIVALS_PER_SLIP = 150
_SPREADS_TO_SETTLE = 12
_SCV_OF_CLOCKWORK = 1e-4
_SHARE_WITH_PHANTOMS = 0.25
_MOST_PHANTOMS = 1.5
_MOST_PHANTOMS_EACH = 30


class Plan(NamedTuple):
    """In the order of the kernel's arguments; layout.py describes the columns."""

    routing: int
    route: NDArray[np.uint64]
    switch_rows: NDArray[np.uint64]
    """For a server that chooses, the row of `laws` for each pair of queues."""
    rules: Floats
    laws: Floats
    """A row for each queue's arrivals, each queue's service, the switch-overs, and the repairs."""
    moments: Floats
    """For a customer of each queue: E[service], E[gap], the surprise's variance, E[service²]."""
    data: Floats
    server: Floats
    open_spans: Floats


class _Laws:
    """Times of one shape share its table."""

    def __init__(self, system: System) -> None:
        self._breakdowns = system.breakdowns
        self.rows: list[list[float]] = []
        self.data: list[Floats] = []
        self._starts: dict[object, int] = {}
        self._size = 0

    def add(self, time: Distribution, stretch: float = 1, slip: float = 0) -> int:
        mean = time.mean * stretch
        key: object
        if time.shape == "empirical":
            values = time.values / time.mean
            key, count, variance = time.data, len(values), float(values.var())
        else:
            found = quantiles_of(time)
            key, count, values, variance = found.key, 0, found.table.ravel(), found.variance
        if key not in self._starts:
            self._starts[key], self._size = self._size, self._size + len(values)
            self.data.append(values)
        variance += slip * (1 + variance) / 12
        self.rows.append([self._starts[key], mean, count, slip, mean, variance * mean**2, False])
        return len(self.rows) - 1

    def add_work(self, time: Distribution) -> int:
        row = self.rows[self.add(time)]
        row[at.MEAN], row[at.VARIANCE] = self.with_repairs(row[at.MEAN], row[at.VARIANCE])
        row[at.CAN_FAIL] = self._breakdowns is not None
        return len(self.rows) - 1

    def with_repairs(self, mean: float, variance: float) -> tuple[float, float]:
        if (failures := self._breakdowns) is None:
            return mean, variance
        mean /= failures.availability
        return mean, variance / failures.availability**2 + failures.added_spread * mean


def make_plan(system: System, load: float, wait_unit: float) -> Plan:
    """`wait_unit` is a typical wait, around which the histogram is laid."""
    queues, laws, failures = system.queues, _Laws(system), system.breakdowns
    week, open_week, open_spans = _week(system)
    open_share = open_week / week if week else 1
    slip = (1 - load) / _ARRIVALS_PER_SLIP if _can_lock(system) else 0
    for queue in queues:
        gaps = queue.interarrival
        laws.add(gaps, system.load / load / open_share, slip * _is_on_lattice(gaps))
    for queue in queues:
        laws.add_work(queue.service)
    switch_rows = _add_switchovers(system, laws)
    on_round = np.array(laws.rows[2 * len(queues) :]).sum(axis=0)
    round_mean, round_variance = on_round[at.MEAN], on_round[at.VARIANCE]
    repair = failures.repair if failures else Distribution(0, 0)
    laws.add(repair)
    spread = max(round_variance / (round_mean or 1), repair.mean * (1 + repair.scv))
    uptime = failures.mean_uptime if failures else math.inf

    phantoms = [0.0] * len(queues) if week else _phantoms(system)
    rules, moments = [], []
    for row, (queue, share) in enumerate(zip(queues, load * system.load_shares, strict=True)):
        limits = queue.limit or _NO_LIMIT, longest_visit(queue)
        size, gap, item = queue.batch_size, laws.rows[row], laws.rows[len(queues) + row]
        rules.append([queue.discipline == "gated", *limits, share, size, queue.batch_handling])
        rules[-1] += [math.exp(-1 / phantoms[row]), 1 / phantoms[row]] if phantoms[row] else [0, 0]
        handling, its_variance = laws.with_repairs(queue.batch_handling, 0)
        work, scatter = size * item[at.MEAN] + handling, size * item[at.VARIANCE] + its_variance
        variance = load**2 * scatter + (share * open_share) ** 2 * size * gap[at.VARIANCE]
        moments.append([work, size * gap[at.MEAN] * open_share, variance, work**2 + scatter])
    by_rows = system.routing in ("oldest-first", "priority")
    return Plan(
        routing=get_args(Routing).index(system.routing),
        route=np.array(range(len(queues)) if by_rows else system.route, dtype=np.uint64),
        switch_rows=switch_rows,
        rules=np.array(rules, dtype=float),
        laws=np.array(laws.rows, dtype=float),
        moments=np.array(moments),
        data=np.concatenate(laws.data),
        server=np.array(
            [
                round_mean,
                round_variance,
                _SPREADS_TO_SETTLE * spread,
                uptime,
                wait_unit,
                week,
                open_week,
            ]
        ),
        open_spans=open_spans,
    )


def _phantoms(system: System) -> list[float]:
    """How many phantoms each queue gets for one customer: the rarer it is, the more."""
    shares = system.arrival_rates / system.arrival_rates.sum()
    wanted = (min(_SHARE_WITH_PHANTOMS, _MOST_PHANTOMS / len(shares)) / shares).clip(
        max=_MOST_PHANTOMS_EACH
    )
    return [
        count
        if count >= 2
        and not (q.is_batched or q.interarrival.zeros or _is_on_lattice(q.interarrival))
        else 0
        for q, count in zip(system.queues, wanted.tolist(), strict=True)
    ]


def _add_switchovers(system: System, laws: _Laws) -> NDArray[np.uint64]:
    if system.has_fixed_round:
        for time in system.switchovers:
            laws.add_work(time)
        return np.zeros((1, 1), dtype=np.uint64)
    own = np.array([laws.add_work(queue.switchover) for queue in system.queues], dtype=np.uint64)
    rows = np.tile(own, (len(own), 1))
    rows = rows if system.switchover_on == "entering" else rows.T.copy()
    for time in system.changeovers:
        rows[system.row_of(time.source), system.row_of(time.target)] = laws.add_work(time)
    return rows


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


def _is_on_lattice(time: Distribution) -> bool:
    """Data may be whole numbers, and a nearly constant time leaves its phase only very slowly."""
    return time.shape in ("constant", "empirical") or time.scv < _SCV_OF_CLOCKWORK


def _can_lock(system: System) -> bool:
    """Whether streams could keep their starting phase for ever.

    The mean wait is then an average over phases, so a rare gap slips to let a run see them all.
    """
    streams = sum(_is_on_lattice(queue.interarrival) for queue in system.queues)
    server = [*system.switchovers, *(queue.service for queue in system.queues)]
    never_idles = system.has_fixed_round and system.total_switchover > 0
    clockwork = never_idles and all(map(_is_on_lattice, server))
    weekly = bool(system.calendar and system.calendar.has_closed_arrivals)
    return streams + clockwork + weekly >= 2
