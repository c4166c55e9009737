"""A few rounds of the server, customer by customer: for showing, not for measuring."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pollgui.methods.requirements import STANDARD, uncovered
from pollgui.model.batches import of_batches
from pollgui.model.breakdowns import Breakdowns
from pollgui.model.distribution import Distribution
from pollgui.model.errors import InputError
from pollgui.model.numbers import Floats
from pollgui.model.progress import Progress
from pollgui.model.system import System

_ROUNDS = 5
_FEWEST_CUSTOMERS = 25
_MOST_CUSTOMERS = 4000
_MOST_EMPTY_ROUNDS = 150
_MOST_REPAIRS = 2000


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
    """Those with customers. In between, the server switches."""
    customers: list[Floats]
    """For each queue, rows of arrival, start of the serving visit and departure (inf if later)."""
    repairs: Floats
    """Rows of start and end."""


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


def trace(system: System, load: float, seed: int, progress: Progress) -> Trace:
    """It works under overload too, where it shows the queues growing."""
    if obstacle := uncovered(system, STANDARD):
        raise InputError(f"This picture {obstacle}")
    system = of_batches(system)
    random, stretch = np.random.default_rng(seed), system.load / load
    gap = stretch / float(system.arrival_rates.sum())
    cycle = system.total_switchover / (1 - (load if load < 1 else 0.8))
    duration = min(max(_ROUNDS * cycle, _FEWEST_CUSTOMERS * gap), _MOST_CUSTOMERS * gap)
    gaps = [_draws(q.interarrival, random, stretch) for q in system.queues]
    services = [_draws(q.service, random) for q in system.queues]
    switchovers = [_draws(time, random) for time in system.switchovers]
    server = _Server(system.breakdowns, random)
    now = -duration
    due = [now + random.random() * next(stream) for stream in gaps]
    customers: list[list[tuple[float, float, float]]] = [[] for _ in due]
    visits = []
    while now < duration:
        progress((now + duration) / (2 * duration))
        if system.total_switchover * _MOST_EMPTY_ROUNDS < duration:
            now = max(now, min(due))  # empty rounds too short to see
        for row, switchover in zip(system.route, switchovers, strict=True):
            queue, start, served = system.queues[row], now, 0
            while (
                due[row] <= (start if queue.discipline == "gated" else now) and now < 2 * duration
            ):
                now = server.finish(now, next(services[row]))
                customers[row].append((due[row], start, now))
                due[row] += next(gaps[row])
                if (served := served + 1) == queue.limit:
                    break
            if served and now > 0 and start < duration:
                visits.append(Visit(row, start, now))
            now = server.finish(now, next(switchover))
    for row, stream in enumerate(gaps):
        while due[row] < duration:
            customers[row].append((due[row], np.inf, np.inf))
            due[row] += next(stream)
    arrays = [np.array(own).reshape(-1, 3) for own in customers]
    return Trace(system, duration, visits, arrays, np.array(server.repairs).reshape(-1, 2))


def _draws(time: Distribution, random: np.random.Generator, stretch: float = 1) -> Iterator[float]:
    while True:
        yield from (stretch * _sample(time, random, 64)).tolist()


def _sample(time: Distribution, random: np.random.Generator, size: int) -> Floats:
    p = time.parameters
    match time.shape:
        case "constant":
            return np.full(size, time.mean)
        case "exponential" | "gamma":
            return random.gamma(1 / time.scv, time.mean * time.scv, size)
        case "erlang":
            return random.gamma(p["k"] - (random.random(size) < p["p"]), 1 / p["rate"], size)
        case "hyperexponential":
            rates = np.where(random.random(size) < p["p"], p["rate1"], p["rate2"])
            return random.exponential(1 / rates, size)
        case "lognormal":
            return random.lognormal(p["mu"], p["sigma"], size)
        case "weibull":
            return p["scale"] * random.weibull(p["shape"], size)
        case "uniform":
            return random.uniform(p["min"], p["max"], size)
        case "triangular":
            return random.triangular(p["min"], p["mode"], p["max"], size)
        case "empirical":
            return random.choice(time.values, size)
