"""A polling system: queues, and the route that one server takes past them."""

import math
from collections import Counter
from functools import cached_property
from typing import Annotated, Literal

import msgspec
import numpy as np
from msgspec.structs import force_setattr

from pollgui.basics import limits
from pollgui.basics.errors import InputError, quoted, suggestion
from pollgui.basics.names import check_distinct, check_name
from pollgui.basics.numbers import Floats
from pollgui.model.arguments import expect_all
from pollgui.model.breakdowns import Breakdowns
from pollgui.model.calendar import Calendar
from pollgui.model.calendar_text import parse_calendar
from pollgui.model.declaration import Declared, Dimension, features_of, fields_of
from pollgui.model.distribution import Distribution, Value
from pollgui.model.queue import Queue
from pollgui.model.rounds import legs_of

Side = Literal["leaving", "entering"]
Routing = Literal["fixed", "skip-empty", "oldest-first", "priority"]


class Changeover(Distribution, frozen=True, kw_only=True):
    """The switch-over time from one queue to another, in place of either queue's own.

    Args:
        mean, scv, family, peak, data: As for a Distribution.
        source, target: The names of the two queues.

    >>> line.replace(changeovers=[Changeover(5, 0, source="Blue", target="Red")]).total_switchover
    6.0
    """

    source: str = msgspec.field(name="from")
    target: str = msgspec.field(name="to")

    @staticmethod
    def of(time: Distribution, source: str, target: str) -> "Changeover":
        shape = time.mean, time.scv, time.family, time.peak, time.data
        return Changeover(*shape, source=source, target=target)


class System(Value, frozen=True):
    """One scenario. Without a `visit_order` the server visits the queues in turn.

    Args:
        name: The scenario's name.
        queues: Its Queues, each with a name of its own.
        visit_order: The names of one round's visits; a queue may have several.
        changeovers: Changeovers, which replace the queues' own switch-overs for some pairs.
        switchover_on: Whether a switch takes the switch-over of "leaving" or of "entering".
        breakdowns, calendar: Breakdowns and a Calendar, or None.
        routing: "fixed", "skip-empty", "oldest-first" or "priority".

    >>> line.replace(routing="skip-empty").load
    0.5
    """

    name: Annotated[
        str,
        Declared("name", "The scenario's name.", Dimension.TEXT, affects_waits=False, version=1),
    ]
    queues: Annotated[
        tuple[Queue, ...], Declared("queues", "The table's rows.", Dimension.PARTS, version=1)
    ]
    visit_order: Annotated[
        tuple[str, ...] | None,
        Declared(
            "visit order",
            "The server's round, also called a product wheel or a polling table. A queue may be in "
            "it more than once, which shortens its wait at the others' expense.",
            Dimension.TEXT,
            version=1,
        ),
    ] = None
    changeovers: Annotated[
        tuple[Changeover, ...],
        Declared(
            "changeover matrix",
            "Switch-over times that depend on both queues, as from dark to white paint.",
            Dimension.TIME,
            version=1,
        ),
    ] = ()
    switchover_on: Annotated[
        Side,
        Declared(
            "switch-over on",
            "Whose switch-over a switch takes. A set-up belongs to the product that comes next "
            "(entering); cleaning and an all-red phase belong to the one before (leaving).",
            Dimension.TEXT,
        ),
    ] = "leaving"
    breakdowns: Annotated[
        Breakdowns | None,
        Declared(
            "breakdowns",
            "The server fails at random while it serves or switches, and resumes after a repair.",
            Dimension.PARTS,
        ),
    ] = None
    calendar: Annotated[
        Calendar | None,
        Declared(
            "calendar",
            "The shifts in which the server works. With them every time is working time: a week is "
            "its open hours, and a day is one working day.",
            Dimension.TEXT,
            parse=parse_calendar,
        ),
    ] = None
    routing: Annotated[
        Routing,
        Declared(
            "routing",
            "Where the server goes after a visit. Fixed: to the next queue on its round, even an "
            "empty one. Skip-empty: to the next one with a customer. Oldest-first: to the customer "
            "who has waited longest. Priority: to the first row with a customer. The last three "
            "stay put while nobody waits.",
            Dimension.TEXT,
        ),
    ] = "fixed"

    def __post_init__(self) -> None:
        check_name(self.name)
        force_setattr(self, "queues", expect_all(self.queues, Queue, "queues"))
        force_setattr(self, "changeovers", expect_all(self.changeovers, Changeover, "changeovers"))
        if not self.queues:
            raise InputError("there must be at least one queue")
        limits.check_count(len(self.queues), limits.QUEUES, "queues")
        check_distinct(self.names, "queues")
        if self.visit_order is not None:
            force_setattr(self, "visit_order", tuple(self.visit_order))
            self._check_visit_order(self.visit_order)
        self._check_changeovers()
        for field in fields_of(System):
            if field.choices and (choice := getattr(self, field.key)) not in field.choices:
                hint = suggestion(str(choice), field.choices)
                raise InputError(f"unknown {field.key} {quoted(choice)}. {hint}")
        for key, kind in (("breakdowns", Breakdowns), ("calendar", Calendar)):
            if not isinstance(getattr(self, key), kind | None):
                raise InputError(f"{key} must be a {kind.__name__}")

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

    def owner_of(self, source: int, target: int) -> int:
        """The row whose own switch-over a switch takes, unless a changeover replaces it."""
        return target if self.switchover_on == "entering" else source

    def switchover(self, source: int, target: int) -> Distribution:
        """The time to go from one row's queue to another's."""
        own = self.queues[self.owner_of(source, target)].switchover
        return self._changeovers.get((source, target), own)

    @cached_property
    def switchovers(self) -> tuple[Distribution, ...]:
        """The switch-over after each visit of a round."""
        return tuple(self.switchover(*leg) for leg in legs_of(self.route))

    @cached_property
    def overridden(self) -> frozenset[int]:
        """The rows whose own switch-over is never used, because changeovers replace it."""
        if not self.has_fixed_round:
            owners = Counter(
                self.owner_of(*pair) for pair in self._changeovers if len(set(pair)) > 1
            )
            return frozenset(row for row, count in owners.items() if count == len(self.queues) - 1)
        legs = zip(legs_of(self.route), self.switchovers, strict=True)
        return frozenset(self.route) - {
            self.owner_of(*leg) for leg, time in legs if not isinstance(time, Changeover)
        }

    @property
    def has_fixed_round(self) -> bool:
        return self.routing == "fixed"

    @property
    def availability(self) -> float:
        return self.breakdowns.availability if self.breakdowns else 1.0

    @cached_property
    def total_switchover(self) -> float:
        """The mean switch-over time in a round, with the repairs that interrupt it."""
        return math.fsum(time.mean for time in self.switchovers) / self.availability

    @cached_property
    def load(self) -> float:
        """The fraction of time spent serving, with the repairs that interrupt it."""
        return math.fsum(queue.load for queue in self.queues) / self.availability

    @cached_property
    def load_shares(self) -> Floats:
        loads: Floats = np.array([queue.load for queue in self.queues])
        return loads / math.fsum(loads)

    @property
    def service_means(self) -> Floats:
        """With the repairs that interrupt a service."""
        return np.array([queue.service.mean / self.availability for queue in self.queues])

    @cached_property
    def features(self) -> dict[str, str]:
        """What a method must cover to be right about this system; see `features_of`."""
        found: dict[str, str] = {}
        for queue in self.queues:
            for key, words in queue.features.items():
                found.setdefault(key, words)
        found |= features_of(self, "this scenario", without="queues")
        if self.calendar and self.calendar.has_closed_arrivals:
            found["arrivals=always"] = (
                'arrivals "always", which also come while the server is closed'
            )
        return found

    @cached_property
    def has_batches(self) -> bool:
        return any(queue.is_batched for queue in self.queues)

    @property
    def has_targets(self) -> bool:
        return any(queue.has_target for queue in self.queues)

    @property
    def has_lead_time_targets(self) -> bool:
        return any(queue.target_lead_time for queue in self.queues)

    @property
    def arrival_rates(self) -> Floats:
        return np.array([queue.arrival_rate for queue in self.queues])

    @property
    def visits_per_round(self) -> Floats:
        return np.bincount(self.route).astype(float)
