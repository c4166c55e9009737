"""A polling system: queues, and the route that one server takes past them."""

import math
from functools import cached_property

import numpy as np
from msgspec import field
from msgspec.structs import force_setattr

from pollgui.model import limits
from pollgui.model.distribution import Distribution, Value
from pollgui.model.errors import InputError, quoted, suggestion
from pollgui.model.names import check_distinct, check_name
from pollgui.model.numbers import Floats
from pollgui.model.queue import Queue
from pollgui.model.rounds import legs_of


class Changeover(Distribution, frozen=True, kw_only=True):
    """The switch-over time from one queue to another, in place of the leaving queue's own."""

    source: str = field(name="from")
    target: str = field(name="to")

    @staticmethod
    def of(time: Distribution, source: str, target: str) -> "Changeover":
        shape = time.mean, time.scv, time.family, time.peak, time.data
        return Changeover(*shape, source=source, target=target)


class System(Value, frozen=True):
    """One scenario. Without a `visit_order` the server visits the queues in turn."""

    name: str
    queues: tuple[Queue, ...]
    visit_order: tuple[str, ...] | None = None
    changeovers: tuple[Changeover, ...] = ()

    def __post_init__(self) -> None:
        check_name(self.name)
        force_setattr(self, "queues", tuple(self.queues))
        force_setattr(self, "changeovers", tuple(self.changeovers))
        if not self.queues:
            raise InputError("there must be at least one queue")
        limits.check_count(len(self.queues), limits.QUEUES, "queues")
        check_distinct(self.names, "queues")
        if self.visit_order is not None:
            force_setattr(self, "visit_order", tuple(self.visit_order))
            self._check_visit_order(self.visit_order)
        self._check_changeovers()

    def _check_visit_order(self, order: tuple[str, ...]) -> None:
        limits.check_count(len(order), limits.VISITS, "visits in visit_order")
        for name in order:
            self.row_of(name, "visit_order")
        if missing := set(self.names).difference(order):
            first = min(missing, key=self.row_of)
            raise InputError(f"visit_order never visits {quoted(first)}; every queue needs a visit")

    def _check_changeovers(self) -> None:
        pairs: set[tuple[int, int]] = set()
        for c in self.changeovers:
            pair = self.row_of(c.source, "changeovers"), self.row_of(c.target, "changeovers")
            if pair in pairs:
                raise InputError(
                    f"changeovers gives {quoted(c.source)} to {quoted(c.target)} twice"
                )
            pairs.add(pair)

    @cached_property
    def names(self) -> tuple[str, ...]:
        return tuple(queue.name for queue in self.queues)

    @cached_property
    def _rows(self) -> dict[str, int]:
        return {name: row for row, name in enumerate(self.names)}

    def row_of(self, name: str, place: str = "") -> int:
        if name not in self._rows:
            raise InputError(
                f"{place}{': ' if place else ''}there is no queue {quoted(name)}. "
                + suggestion(name, self.names)
            )
        return self._rows[name]

    @cached_property
    def route(self) -> tuple[int, ...]:
        """The row of the queue at each visit of a round."""
        return tuple(self._rows[name] for name in self.visit_order or self.names)

    @property
    def is_cyclic(self) -> bool:
        """Whether each queue has just one visit a round."""
        return len(self.route) == len(self.queues)

    @cached_property
    def _changeovers(self) -> dict[tuple[int, int], Changeover]:
        return {(self._rows[c.source], self._rows[c.target]): c for c in self.changeovers}

    def switchover(self, source: int, target: int) -> Distribution:
        """The time to go from one row's queue to another's."""
        return self._changeovers.get((source, target), self.queues[source].switchover)

    @cached_property
    def switchovers(self) -> tuple[Distribution, ...]:
        """The switch-over after each visit of a round."""
        return tuple(self.switchover(*leg) for leg in legs_of(self.route))

    @cached_property
    def overridden(self) -> frozenset[int]:
        """The rows whose own switch-over is never used, because changeovers replace it."""
        legs = zip(self.route, self.switchovers, strict=True)
        return frozenset(self.route) - {
            row for row, time in legs if not isinstance(time, Changeover)
        }

    @cached_property
    def total_switchover(self) -> float:
        return math.fsum(time.mean for time in self.switchovers)

    @cached_property
    def load(self) -> float:
        return math.fsum(queue.load for queue in self.queues)

    @cached_property
    def has_batches(self) -> bool:
        return any(queue.is_batched for queue in self.queues)

    @property
    def has_targets(self) -> bool:
        return any(queue.target_wait for queue in self.queues)

    @property
    def arrival_rates(self) -> Floats:
        return np.array([queue.arrival_rate for queue in self.queues])

    @property
    def visits_per_round(self) -> Floats:
        return np.bincount(self.route).astype(float)
