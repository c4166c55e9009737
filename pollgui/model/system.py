"""A polling system: queues, and the route that one server takes past them."""

import math
from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property
from itertools import chain
from typing import Annotated, Literal, get_args

import msgspec
import numpy as np
from msgspec.structs import force_setattr
from numpy.typing import NDArray

from pollgui.basics import limits
from pollgui.basics.dates import WEEK_SECONDS
from pollgui.basics.errors import InputError, quoted, suggestion
from pollgui.basics.names import check_distinct, check_name
from pollgui.basics.numbers import Floats
from pollgui.model.arguments import EMPTY, NONE, Kept, expect_all
from pollgui.model.breakdowns import Breakdowns
from pollgui.model.calendar import Calendar
from pollgui.model.calendar_text import parse_calendar
from pollgui.model.declaration import Declared, Dimension, features_of, fields_of
from pollgui.model.distribution import Distribution, NonNegative, Value, checked_amount
from pollgui.model.queue import Queue
from pollgui.model.rounds import legs_of
from pollgui.model.wheel import Wheel

Side = Literal["leaving", "entering"]
Routing = Literal["fixed", "skip-empty", "oldest-first", "priority"]
ROUTINGS: tuple[Routing, ...] = get_args(Routing)

_NO_TIME = Distribution(0, 0)


class Changeover(Distribution, frozen=True, kw_only=True):
    """The switch-over time from one queue to another, in place of either queue's own.

    Args:
        mean, scv, family, peak, data: As for a Distribution.
        source, target: The names of two queues or groups.
        cost: Money for each such changeover, in place of the queue's `changeover_cost`.

    >>> line.replace(changeovers=[Changeover(5, 0, source="Blue", target="Red")]).total_switchover
    6.0
    """

    source: str = msgspec.field(name="from")
    target: str = msgspec.field(name="to")
    cost: NonNegative | None = None

    def __post_init__(self) -> None:
        Distribution.__post_init__(self)
        if self.cost is not None:
            force_setattr(self, "cost", checked_amount(self.cost, "cost", limits.MOST_MONEY))

    @staticmethod
    def of(time: Distribution, source: str, target: str) -> "Changeover":
        """A time that is a Changeover itself brings its cost along."""
        shape = time.mean, time.scv, time.family, time.peak, time.data
        cost = time.cost if isinstance(time, Changeover) else None
        return Changeover(*shape, source=source, target=target, cost=cost)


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
        wheel: A Wheel, under the first two routings, or None.
        switching_cost: Money for each unit of time spent switching.
        machine: Its machine's name. Scenarios of different machines are parts of one plant.

    >>> line.replace(routing="skip-empty").load
    0.5
    """

    name: Annotated[
        str,
        Declared("name", "The scenario's name.", Dimension.TEXT, affects_waits=False, version=1),
    ]
    queues: Annotated[
        Kept[tuple[Queue, ...], Iterable[Queue]],
        Declared("queues", "The table's rows.", Dimension.PARTS, version=1),
    ]
    visit_order: Annotated[
        Kept[tuple[str, ...] | None, Iterable[str] | None],
        Declared(
            "visit order",
            "The server's round, also called a polling table. A queue may be in it more than once, "
            "which shortens its wait at the others' expense.",
            Dimension.TEXT,
            version=1,
        ),
    ] = NONE
    changeovers: Annotated[
        Kept[tuple[Changeover, ...], Iterable[Changeover]],
        Declared(
            "changeover matrix",
            "Switch-over times that depend on both queues, as from dark to white paint.",
            Dimension.TIME,
            version=1,
        ),
    ] = EMPTY
    switchover_on: Annotated[
        Side,
        Declared(
            "switch-over on",
            "Whose switch-over a switch takes. A set-up belongs to the product that comes next "
            "(entering); cleaning and an all-red phase belong to the one before (leaving).",
            Dimension.TEXT,
            version=2,
        ),
    ] = "leaving"
    breakdowns: Annotated[
        Breakdowns | None,
        Declared(
            "breakdowns",
            "The server fails at random while it serves or switches, and resumes after a repair.",
            Dimension.PARTS,
            version=2,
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
            version=2,
        ),
    ] = None
    routing: Annotated[
        Routing,
        Declared(
            "routing",
            "Where the server goes after a visit. Fixed: to the next queue on its round, even an "
            "empty one. Skip-empty: to the next one with a customer. Oldest-first: to the customer "
            "who has waited longest. Priority: to the first row with a customer. The last three "
            "stay put while nobody waits, and pass a queue that lacks its minimum run.",
            Dimension.TEXT,
            version=2,
        ),
    ] = "fixed"
    wheel: Annotated[
        Wheel | None,
        Declared(
            "product wheel",
            "Rounds that are due at regular times, such as every Monday. In between, the server "
            "rests.",
            Dimension.PARTS,
        ),
    ] = None
    switching_cost: Annotated[
        NonNegative | None,
        Declared(
            "switching cost",
            "Money for the time spent on changeovers, such as the crew's wages. It comes on top of "
            "any cost for each changeover.",
            Dimension.RATE,
            affects_waits=False,
            is_money=True,
        ),
    ] = None
    machine: Annotated[
        str | None,
        Declared(
            "machine",
            "The machine's name, in a plant with several. Scenarios of different machines are "
            "shown side by side with a total, and each replays only its own orders.",
            Dimension.TEXT,
            affects_waits=False,
        ),
    ] = None

    def __post_init__(self) -> None:
        check_name(self.name)
        if self.machine is not None:
            check_name(self.machine, "machine")
        if (money := self.switching_cost) is not None:
            money = checked_amount(money, "switching_cost", limits.MOST_MONEY)
            force_setattr(self, "switching_cost", money)
        force_setattr(self, "queues", expect_all(self.queues, Queue, "queues"))
        force_setattr(self, "changeovers", expect_all(self.changeovers, Changeover, "changeovers"))
        if not self.queues:
            raise InputError("there must be at least one queue")
        limits.check_count(len(self.queues), limits.QUEUES, "queues")
        check_distinct(self.names, "queues")
        if self.visit_order is not None:
            order = (
                tuple(self.visit_order) if isinstance(self.visit_order, str) else self.visit_order
            )
            force_setattr(self, "visit_order", expect_all(order, str, "names in visit_order"))
            self._check_visits(self.visit_order, "visit_order")
        self._check_groups()
        self._check_changeovers()
        for field in fields_of(System):
            if field.choices and (choice := getattr(self, field.key)) not in field.choices:
                hint = suggestion(str(choice), field.choices)
                raise InputError(f"unknown {field.key} {quoted(choice)}. {hint}")
        for key, kind in (("breakdowns", Breakdowns), ("calendar", Calendar), ("wheel", Wheel)):
            if not isinstance(getattr(self, key), kind | None):
                raise InputError(f"{key} must be a {kind.__name__}")
        if self.wheel and self.wheel.rounds is not None:
            self._check_visits(tuple(chain(*self.wheel.rounds)), "the wheel")
        self._check_routing()

    def _check_visits(self, order: tuple[str, ...], place: str) -> None:
        limits.check_count(len(order), limits.VISITS, f"visits in {place}")
        for name in order:
            self.row_of(name, place)
        if missing := set(self.names).difference(order):
            first = min(missing, key=self.row_of)
            raise InputError(f"{place} never visits {quoted(first)}; every queue needs a visit")

    def _check_groups(self) -> None:
        for group in self.groups:
            if group in self._rows:
                raise InputError(
                    f"{quoted(group)} is the name of a queue and of a group; each needs its own"
                )

    def _check_changeovers(self) -> None:
        pairs: set[tuple[str, str]] = set()
        for c in self.changeovers:
            for name in (c.source, c.target):
                self.rows_named(name, "changeovers")
            if (c.source, c.target) in pairs:
                raise InputError(
                    f"changeovers gives {quoted(c.source)} to {quoted(c.target)} twice"
                )
            pairs.add((c.source, c.target))

    def _check_routing(self) -> None:
        has_rounds = self.routing in ("fixed", "skip-empty")
        no_rounds = f'needs the routing "fixed" or "skip-empty"; "{self.routing}" has no rounds'
        if self.wheel and not has_rounds:
            raise InputError(f"a wheel {no_rounds}")
        for queue in self.queues:
            if queue.discipline == "globally-gated" and not has_rounds:
                raise InputError(f'{queue.name}: the discipline "globally-gated" {no_rounds}')
            if self.routing == "fixed" and (queue.minimum_run or queue.longest_hold):
                what = "minimum run" if queue.minimum_run else "longest hold"
                raise InputError(
                    f'{queue.name}: a {what} needs a routing that can pass a queue by, and "fixed" '
                    'never does; choose "skip-empty" for the server'
                )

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
    def groups(self) -> dict[str, tuple[int, ...]]:
        """Each group's rows."""
        members = defaultdict(list)
        for row, queue in enumerate(self.queues):
            if queue.group is not None:
                members[queue.group].append(row)
        return {group: tuple(rows) for group, rows in members.items()}

    def rows_named(self, name: str, place: str = "") -> tuple[int, ...]:
        """The rows of a group, or the one row of a queue."""
        if self.groups and name not in self._rows and name not in self.groups:
            raise InputError(
                f"{place}{': ' if place else ''}there is no queue or group {quoted(name)}. "
                + suggestion(name, [*self.groups, *self.names])
            )
        return self.groups.get(name) or (self.row_of(name, place),)

    @cached_property
    def rounds(self) -> tuple[tuple[int, ...], ...]:
        """The rows that each round visits. Only a wheel can have more than one."""
        rounds = (self.wheel and self.wheel.rounds) or (self.visit_order or self.names,)
        return tuple(tuple(self._rows[name] for name in names) for names in rounds)

    @cached_property
    def route(self) -> tuple[int, ...]:
        """The row of the queue at each visit, until the rounds repeat."""
        return tuple(chain(*self.rounds))

    @property
    def is_cyclic(self) -> bool:
        """Whether each queue has just one visit on the route."""
        return len(self.route) == len(self.queues)

    def owner_of(self, source: int, target: int) -> int:
        """The row whose own switch-over a switch takes, unless a changeover replaces it."""
        return target if self.switchover_on == "entering" else source

    @cached_property
    def switch_matrix(self) -> tuple[tuple[Distribution, ...], NDArray[np.intp]]:
        """The queues' own switch-overs and the changeovers, and which one each pair of rows takes.

        A queue's name comes before its group's, and the owner's name before the other queue's.
        """
        rows = np.arange(len(self.queues))
        is_entering = self.switchover_on == "entering"
        chosen = np.tile(rows, (len(rows), 1))
        chosen = chosen if is_entering else chosen.T.copy()

        def precedence(place: int) -> tuple[bool, bool]:
            source, target = self.changeovers[place].source, self.changeovers[place].target
            owner, other = (target, source) if is_entering else (source, target)
            return owner in self._rows, other in self._rows

        for place in sorted(range(len(self.changeovers)), key=precedence):
            entry = self.changeovers[place]
            targets = list(self.rows_named(entry.target))
            for source in self.rows_named(entry.source):
                chosen[source, targets if targets[1:] else targets[0]] = len(rows) + place
        return (*(queue.switchover for queue in self.queues), *self.changeovers), chosen

    def switchover(self, source: int, target: int) -> Distribution:
        """The time to go from one row's queue to another's."""
        if not self.changeovers:
            return self.queues[self.owner_of(source, target)].switchover
        times, chosen = self.switch_matrix
        return times[int(chosen[source, target])]

    @cached_property
    def changeover_costs(self) -> Floats:
        """By source and target row: the mean money for one changeover, its time included."""
        times, chosen = self.switch_matrix
        own = np.array([queue.changeover_cost or 0.0 for queue in self.queues])
        given = np.array([*[None] * len(own), *(c.cost for c in self.changeovers)], dtype=float)
        of_owner = own if self.switchover_on == "entering" else own[:, None]
        lengths = np.array([time.mean for time in times]) / self.availability
        each: Floats = np.where(np.isnan(given[chosen]), of_owner, given[chosen])
        return np.ascontiguousarray(each + (self.switching_cost or 0) * lengths[chosen])

    @property
    def has_changeover_costs(self) -> bool:
        each = [q.changeover_cost for q in self.queues] + [c.cost for c in self.changeovers]
        return bool(self.switching_cost) or any(each)

    @property
    def holding_costs(self) -> Floats:
        """0 for a product that is made to order."""
        return np.array([(q.holding_cost or 0.0) if q.has_stock else 0.0 for q in self.queues])

    @property
    def has_holding_costs(self) -> bool:
        return bool(self.holding_costs.any())

    @property
    def has_costs(self) -> bool:
        return self.has_changeover_costs or self.has_holding_costs

    def is_a_changeover(self, source: int, target: int) -> bool:
        """Only a server that never rests switches from a queue to that same queue."""
        return source != target or self.has_fixed_round

    @cached_property
    def switchovers(self) -> tuple[Distribution, ...]:
        """The switch-over after each visit of the route."""
        return tuple(
            self.switchover(*leg) if self.is_a_changeover(*leg) else _NO_TIME
            for leg in legs_of(self.route)
        )

    @cached_property
    def overridden(self) -> frozenset[int]:
        """The rows whose own switch-over is never used, because changeovers replace it."""
        if not self.changeovers:
            return frozenset()
        chosen = self.switch_matrix[1]
        if self.routing == "fixed":
            used = [int(chosen[leg]) for leg in legs_of(self.route) if self.is_a_changeover(*leg)]
        else:
            used = np.unique(chosen[~np.eye(len(chosen), dtype=bool)]).tolist()
        return frozenset(range(len(self.queues))).difference(used)

    @property
    def has_fixed_round(self) -> bool:
        """Whether the server goes round and round, and neither skips a queue nor rests."""
        return self.routing == "fixed" and self.wheel is None

    @property
    def availability(self) -> float:
        return self.breakdowns.availability if self.breakdowns else 1.0

    @cached_property
    def total_switchover(self) -> float:
        """The mean switch-over time in a round, with the repairs that interrupt it."""
        on_route = math.fsum(time.mean for time in self.switchovers)
        return on_route / len(self.rounds) / self.availability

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
        """On waits or lead times, which more demand puts at risk."""
        return any(queue.has_target for queue in self.queues)

    @property
    def has_shelf_lives(self) -> bool:
        return any(queue.has_shelf_life for queue in self.queues)

    @property
    def has_lead_time_targets(self) -> bool:
        return any(queue.target_lead_time for queue in self.queues)

    @property
    def has_closed_hours(self) -> bool:
        return self.calendar is not None and self.calendar.week_seconds < WEEK_SECONDS

    @property
    def arrival_rates(self) -> Floats:
        return np.array([queue.arrival_rate for queue in self.queues])

    @property
    def visits_per_round(self) -> Floats:
        return np.bincount(self.route) / len(self.rounds)
