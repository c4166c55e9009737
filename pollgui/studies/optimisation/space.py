"""The set-ups that an optimisation chooses from."""

import math
from collections.abc import Collection, Iterator
from itertools import islice, permutations, product
from typing import NamedTuple

from pollgui.model import limits
from pollgui.model.errors import InputError, quoted, suggestion
from pollgui.model.queue import Discipline
from pollgui.model.route_edits import with_route
from pollgui.model.system import System

CHOICES = {
    "discipline": "Exhaustive or gated for each queue",
    "order": "The order of the queues",
    "table": "A polling table, which may visit a queue more often",
    "batch": "Batch sizes, for queues with a handling time",
}
LARGEST_BATCH = 20

Route = tuple[int, ...]

_FREE: tuple[Discipline, ...] = ("exhaustive", "gated")
_MOST_QUEUES_IN_LISTED_TABLES = 6


class Setup(NamedTuple):
    route: Route
    disciplines: tuple[Discipline, ...]
    batch_sizes: tuple[int, ...]


def canonical(route: Route) -> Route:
    """One spelling for all rotations and repeats of a round."""
    period = next(p for p in range(1, len(route) + 1) if route[p:] + route[:p] == route)
    route = route[:period]
    return min(route[at:] + route[:at] for at, row in enumerate(route) if row == 0)


def is_sensible(route: Route) -> bool:
    """Whether no queue follows itself."""
    return len(route) == 1 or all(row != route[at - 1] for at, row in enumerate(route))


class Space:
    def __init__(
        self,
        system: System,
        over: Collection[str],
        most_visits: int | None = None,
        largest_batch: int = LARGEST_BATCH,
    ) -> None:
        for choice in over:
            if choice not in CHOICES:
                raise InputError(f"cannot optimise {quoted(choice)}. {suggestion(choice, CHOICES)}")
        queues = system.queues
        self.system, self.over = system, frozenset(over)
        self.most_visits = (
            max(2 * len(queues), len(system.route)) if most_visits is None else most_visits
        )
        self.largest_batch = largest_batch
        self.switchable = [
            row for row, q in enumerate(queues) if "discipline" in over and q.discipline in _FREE
        ]
        self.batchable = [row for row, q in enumerate(queues) if "batch" in over and q.is_batched]
        self.present = Setup(
            canonical(system.route),
            tuple(queue.discipline for queue in queues),
            tuple(queue.batch_size for queue in queues),
        )
        self._check()

    def _check(self) -> None:
        if not self.over:
            raise InputError("Choose at least one thing to change")
        if self.over == {"batch"} and not self.batchable:
            raise InputError("No queue has a batch handling time, so batches would save nothing")
        if not len(self.system.queues) <= self.most_visits <= limits.VISITS:
            raise InputError("A round needs a visit for each queue, and may have at most 5,000")
        if not 1 <= self.largest_batch <= 1000:
            raise InputError("The largest batch must lie between 1 and 1,000")

    @property
    def reorders(self) -> bool:
        return bool({"order", "table"} & self.over)

    def system_of(self, setup: Setup) -> System:
        queues = tuple(
            queue
            if (queue.discipline, queue.batch_size) == (discipline, size)
            else queue.replace(discipline=discipline, batch_size=size)
            for queue, discipline, size in zip(
                self.system.queues, setup.disciplines, setup.batch_sizes, strict=True
            )
        )
        changed = self.system.replace(queues=queues)
        return changed if setup.route == self.present.route else with_route(changed, setup.route)

    def listed(self, most: int) -> list[Setup] | None:
        """Every set-up, or None if there are more than `most`."""
        others = 2 ** len(self.switchable) * self.largest_batch ** len(self.batchable)
        count = len(self.system.queues)
        if self.reorders and math.factorial(count - 1) * others > most:
            return None
        if "table" in self.over and (
            count > _MOST_QUEUES_IN_LISTED_TABLES or self.most_visits > 16
        ):
            return None
        routes = list(islice(self._routes(), most // others + 1))
        if len(routes) * others > most:
            return None
        sizes = range(1, self.largest_batch + 1)
        disciplines = product(
            *(
                _FREE if row in self.switchable else [now]
                for row, now in enumerate(self.present.disciplines)
            )
        )
        batches = product(
            *(
                sizes if row in self.batchable else [now]
                for row, now in enumerate(self.present.batch_sizes)
            )
        )
        return [Setup(*parts) for parts in product(routes, disciplines, batches)]

    def _routes(self) -> Iterator[Route]:
        count = len(self.system.queues)
        if "table" in self.over:
            yield from self._tables((0,))
        elif "order" in self.over:
            yield from ((0, *rest) for rest in permutations(range(1, count)))
        if not self.reorders or ("table" not in self.over and len(self.present.route) > count):
            yield self.present.route

    def _tables(self, start: Route) -> Iterator[Route]:
        count = len(self.system.queues)
        missing = count - len(set(start))
        if not missing and is_sensible(start) and canonical(start) == start:
            yield start
        if len(start) + max(missing, 1) <= self.most_visits:
            for row in range(count):
                if row != start[-1]:
                    yield from self._tables((*start, row))
