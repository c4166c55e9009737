"""A few rounds of the server, customer by customer: for showing, not for measuring."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pollgui.basics.errors import InputError
from pollgui.basics.numbers import Floats
from pollgui.basics.progress import Progress
from pollgui.methods.requirements import SIMULATED, uncovered
from pollgui.methods.shapes.quantiles import nodes_of
from pollgui.model.batches import of_batches
from pollgui.model.breakdowns import Breakdowns
from pollgui.model.calendar import WEEK_SECONDS
from pollgui.model.distribution import Distribution
from pollgui.model.effective import longest_visit
from pollgui.model.queue import Queue
from pollgui.model.system import System

_ROUNDS = 5
_FEWEST_CUSTOMERS = 25
_MOST_CUSTOMERS = 4000
_MOST_EMPTY_ROUNDS = 150
_MOST_REPAIRS = 2000
_WEEKS_SHOWN = 1.2


class Visit(NamedTuple):
    row: int
    start: float
    end: float


@dataclass(frozen=True, eq=False)
class Trace:
    """Time runs from 0 to `duration`. What went before has negative times."""

    system: System
    duration: float
    visits: list[Visit]
    """Those with customers."""
    customers: list[Floats]
    """For each queue, rows of arrival, start of the serving visit and departure (inf if later)."""
    repairs: Floats
    """Rows of start and end."""
    idle: Floats
    """Rows of start and end of the times in which the server neither serves nor switches."""


def trace(system: System, load: float, seed: int, progress: Progress) -> Trace:
    """It works under overload too, where it shows the queues growing."""
    if obstacle := uncovered(system, SIMULATED):
        raise InputError(f"This picture {obstacle}")
    return _Tracer(of_batches(system), load, np.random.default_rng(seed)).run(progress)


class _Tracer:
    def __init__(self, system: System, load: float, random: np.random.Generator) -> None:
        self._system, self._random, stretch = system, random, system.load / load
        gap = stretch / float(system.arrival_rates.sum())
        cycle = system.total_switchover / (1 - (load if load < 1 else 0.8))
        calendar, week = system.calendar, 0.0
        if calendar and calendar.has_closed_arrivals and calendar.unit_seconds:
            week = _WEEKS_SHOWN * calendar.week_seconds / calendar.unit_seconds
        self._duration = min(
            max(_ROUNDS * cycle, _FEWEST_CUSTOMERS * gap, week), _MOST_CUSTOMERS * gap
        )
        self._now = -self._duration
        self._arrivals = [self._stream(queue, stretch) for queue in system.queues]
        self._next = [next(stream) for stream in self._arrivals]
        self._draws: dict[int, Iterator[float]] = {}
        self._server = _Server(system.breakdowns, random)
        self._customers: list[list[tuple[float, float, float]]] = [[] for _ in system.queues]
        self._visits: list[Visit] = []
        self._idle: list[tuple[float, float]] = []

    def run(self, progress: Progress) -> Trace:
        system, duration, position = self._system, self._duration, 0
        by_rows = system.routing in ("oldest-first", "priority")
        route = range(len(system.queues)) if by_rows else system.route
        while self._now < duration:
            progress((self._now + duration) / (2 * duration))
            self._visit(row := route[position])
            position = self._choose(route, position)
            if system.has_fixed_round or route[position] != row:
                self._work(system.switchover(row, route[position]))
        for row, stream in enumerate(self._arrivals):
            while self._next[row][0] < duration:
                self._customers[row].append((self._next[row][0], np.inf, np.inf))
                self._next[row] = next(stream)
        customers = [np.array(own).reshape(-1, 3) for own in self._customers]
        spans = (np.array(own).reshape(-1, 2) for own in (self._server.repairs, self._idle))
        return Trace(system, duration, self._visits, customers, *spans)

    def _visit(self, row: int) -> None:
        queue, start, served = self._system.queues[row], self._now, 0
        ends = min(start + longest_visit(queue), 2 * self._duration)
        while served != queue.limit and self._now < ends:
            if self._next[row][0] > (start if queue.discipline == "gated" else self._now):
                break
            self._work(queue.service)
            self._customers[row].append((self._next[row][0], start, self._now))
            self._next[row], served = next(self._arrivals[row]), served + 1
        if served and self._now > 0:
            self._visits.append(Visit(row, start, self._now))

    def _choose(self, route: Sequence[int], position: int) -> int:
        system = self._system
        are_rounds_seen = system.total_switchover * _MOST_EMPTY_ROUNDS >= self._duration
        if system.has_fixed_round and (are_rounds_seen or position + 1 < len(route)):
            return (position + 1) % len(route)
        if (soonest := min(self._next)[0]) > self._now:
            if not (system.has_fixed_round and system.total_switchover):
                self._idle.append((self._now, soonest))
            self._now = soonest
        if system.has_fixed_round:
            return 0
        if system.routing == "oldest-first":
            return self._next.index(min(self._next))
        first = 0 if system.routing == "priority" else position + 1
        places = (at % len(route) for at in range(first, first + len(route)))
        return next(at for at in places if self._next[route[at]][0] <= self._now)

    def _work(self, time: Distribution) -> None:
        draws = self._draws.setdefault(id(time), _draws(time, self._random))
        self._now = self._server.finish(self._now, next(draws))

    def _stream(self, queue: Queue, stretch: float) -> Iterator[tuple[float, float]]:
        """Each arrival in working time, and on the clock, which orders those at an opening."""
        calendar, gaps, start = (
            self._system.calendar,
            _draws(queue.interarrival, self._random),
            self._now,
        )
        passed = self._random.random() * next(gaps) * stretch
        while True:
            if calendar and calendar.has_closed_arrivals and (unit := calendar.unit_seconds):
                seconds = np.array([0, passed * unit * WEEK_SECONDS / calendar.week_seconds])
                yield start + float(np.ptp(calendar.working_time(seconds))) / unit, passed
            else:
                yield start + passed, passed
            passed += next(gaps) * stretch


class _Server:
    """Does pieces of work, and breaks down in them."""

    def __init__(self, breakdowns: Breakdowns | None, random: np.random.Generator) -> None:
        self.repairs: list[tuple[float, float]] = []
        self._uptime = np.inf
        if breakdowns:
            self._uptimes = _draws(Distribution(breakdowns.mean_uptime, 1), random)
            self._repair_times = _draws(breakdowns.repair, random)
            self._uptime, self._availability = next(self._uptimes), breakdowns.availability

    def finish(self, now: float, work: float) -> float:
        """When work that starts now is done."""
        while self._uptime < work:
            if len(self.repairs) >= _MOST_REPAIRS:  # So many are too short to see.
                return now + work / self._availability
            failed, work = now + self._uptime, work - self._uptime
            now, self._uptime = failed + next(self._repair_times), next(self._uptimes)
            self.repairs.append((failed, now))
        self._uptime -= work
        return now + work


def _draws(time: Distribution, random: np.random.Generator) -> Iterator[float]:
    values, chances = nodes_of(time)
    while True:
        yield from random.choice(values, 64, p=chances).tolist()
