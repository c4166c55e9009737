"""One queue of a polling system."""

import re
from functools import cached_property
from numbers import Integral
from typing import Annotated, Literal, cast, get_args

from msgspec.structs import force_setattr

from pollgui.basics import limits
from pollgui.basics.errors import InputError, quoted, suggestion
from pollgui.basics.names import check_name
from pollgui.basics.numbers import brief, grouped
from pollgui.model.declaration import Declared, Dimension, features_of, fields_of
from pollgui.model.disciplines import (
    DISCIPLINES,
    TRAITS,
    WITH_A_LIMIT,
    Discipline,
    Traits,
    parse_discipline,
)
from pollgui.model.distribution import (
    Distribution,
    NonNegative,
    Value,
    checked_amount,
    checked_time,
)
from pollgui.model.lead_time import LeadTime

MadeTo = Literal["stock", "order"]
TimeField = Literal["interarrival", "service", "switchover"]


_FIRST_CHANCE = 0.5
_LOWEST_CHANCE = 0.001


def _with_discipline(queue: "Queue", discipline: Discipline) -> "Queue":
    if discipline == queue.discipline:
        return queue
    limit = (queue.limit or 1) if discipline == "limited" else None
    chance = (queue.chance or _FIRST_CHANCE) if TRAITS[discipline].if_certain else None
    return queue.replace(discipline=discipline, limit=limit, chance=chance)


def _with_limit(queue: "Queue", limit: int | None) -> "Queue":
    if queue.discipline == "gated":
        return queue.replace(limit=limit)
    if limit is None:
        return _with_discipline(queue, "exhaustive") if queue.limit else queue
    return queue.replace(discipline="limited", limit=limit, chance=None)


class Queue(Value, frozen=True):
    """A queue. `switchover` is spent on leaving or on entering it, as the system says.

    Items may be served `batch_size` at a time, after a constant `batch_handling` for each batch.
    `order_size` is the number of units in one customer; all times are per customer.

    Args:
        name: The product or the stream of customers.
        discipline, limit: "exhaustive", "gated", "globally-gated", "binomial-gated",
            "binomial-exhaustive", "bernoulli", "decrementing", or "limited" to so many customers a
            visit. A gated queue may have a limit too.
        interarrival, service, switchover: Distributions of the three times.
        cost: Of one customer waiting for one unit of time.
        target_wait, target_lead_time: The longest acceptable mean wait, and a LeadTime.
        color: Such as "#0072b2".
        batch_size, batch_handling, order_size: As above.
        visit_time_limit: No service starts this long or longer after the visit began.
        minimum_run, longest_hold: The queue is ready once this many units wait, or its first
            customer has waited this long.
        group: Its family, which a Changeover can name.
        made_to: "stock" or "order". Without it, the product has both a stock and a lead time.
        changeover_cost: Money for each changeover that belongs to this queue.
        holding_cost, unit_value: Money for one unit on hand for a unit of time, and for one unit.
        shelf_life: A target: the stock level lasts no longer than this at the mean demand.
        chance: For the two binomial disciplines and for "bernoulli".

    >>> Queue("Red", "gated", Distribution(4, 1), Distribution(1, 0.5), Distribution(2, 0)).load
    0.25
    """

    name: Annotated[
        str,
        Declared(
            "name",
            "A product, or any stream of customers that wait for the server together.",
            Dimension.TEXT,
            affects_waits=False,
            version=1,
        ),
    ]
    discipline: Annotated[
        Discipline,
        Declared(
            "discipline",
            "When the server leaves a queue. Exhaustive: once it is empty. Gated: after those who "
            "were there when the server came; later arrivals wait a round. Limited: after a set "
            "number of customers, or sooner if it is empty. Globally-gated: after those who were "
            "there when the round began, so a week's quantities are fixed on Monday. "
            "Decrementing: once it has shrunk by one. For the others, see the chance.",
            Dimension.TEXT,
            version=1,
            write=_with_discipline,
            parse=parse_discipline,
        ),
    ]
    interarrival: Annotated[
        Distribution,
        Declared(
            "time between arrivals",
            "The average time from one arrival at this queue to the next.",
            Dimension.TIME,
            group="Arrivals",
            title="Mean gap",
            version=1,
        ),
    ]
    service: Annotated[
        Distribution,
        Declared(
            "service time",
            "The average time that the server works on one customer or order, without repairs.",
            Dimension.TIME,
            group="Service",
            title="Mean",
            version=1,
        ),
    ]
    switchover: Annotated[
        Distribution,
        Declared(
            "switch-over time",
            "The average time lost on a switch: a changeover, a set-up, an all-red phase. It may "
            "be 0. The server's settings say whether it is spent on entering or on leaving.",
            Dimension.TIME,
            group="Switch-over",
            title="Mean",
            version=1,
        ),
    ]
    limit: Annotated[
        int | None,
        Declared(
            "limit",
            "The most customers that the server takes in one visit to a limited or a gated queue.",
            Dimension.COUNT,
            version=1,
            write=_with_limit,
        ),
    ] = None
    cost: Annotated[
        NonNegative,
        Declared(
            "cost",
            "What it costs to keep one of this queue's customers waiting for one unit of time.",
            Dimension.NUMBER,
            group="Goals",
            affects_waits=False,
            version=1,
        ),
    ] = 1.0
    target_wait: Annotated[
        NonNegative | None,
        Declared(
            "target wait",
            "The longest acceptable mean wait. The results then show who meets it, and how far "
            "demand can grow. Leave it empty for none.",
            Dimension.TIME,
            group="Goals",
            affects_waits=False,
            version=1,
        ),
    ] = None
    color: Annotated[
        str | None,
        Declared(
            "colour",
            "The queue's colour in every plot. Double-click or press F2 to change it.",
            Dimension.TEXT,
            affects_waits=False,
            version=1,
        ),
    ] = None
    batch_size: Annotated[
        int,
        Declared(
            "batch size",
            "Items are collected until there are this many, and then queue as one. An item's wait "
            "includes the time that its batch takes to fill.",
            Dimension.COUNT,
            group="Batches",
            title="Size",
            version=1,
        ),
    ] = 1
    batch_handling: Annotated[
        NonNegative,
        Declared(
            "batch handling time",
            "A fixed time that the server spends on each batch, whatever its size.",
            Dimension.TIME,
            group="Batches",
            title="Handling",
            version=1,
        ),
    ] = 0.0
    order_size: Annotated[
        Distribution | None,
        Declared(
            "order size",
            "The average number of units in one order. An order arrives and is run as a whole. "
            "Changing it keeps the demand and the run rate. Leave it empty for single units.",
            Dimension.NUMBER,
            group="Order size",
            title="Units",
            affects_waits=False,
            version=2,
        ),
    ] = None
    visit_time_limit: Annotated[
        NonNegative | None,
        Declared(
            "visit time limit",
            "No service starts this long or longer after the visit began: a longest run, or a "
            "maximum green. The last service may run past it. Leave it empty for none.",
            Dimension.TIME,
            title="Longest run",
            version=2,
        ),
    ] = None
    target_lead_time: Annotated[
        LeadTime | None,
        Declared(
            "target lead time",
            "A promise about the time in system, such as 95% within three days.",
            Dimension.PARTS,
            group="Goals",
            affects_waits=False,
            version=2,
        ),
    ] = None
    minimum_run: Annotated[
        NonNegative | None,
        Declared(
            "minimum run",
            "The product is not started until this many units wait, such as a tankful. It needs a "
            "routing that can pass a product by, such as skip-empty. Leave it empty for none.",
            Dimension.NUMBER,
            group="Minimum run",
            title="Units",
        ),
    ] = None
    longest_hold: Annotated[
        NonNegative | None,
        Declared(
            "longest hold",
            "Once its first order has waited this long, the product is started even without its "
            "minimum run. Leave it empty to wait for as long as that takes.",
            Dimension.TIME,
            group="Minimum run",
            title="Longest hold",
        ),
    ] = None
    group: Annotated[
        str | None,
        Declared(
            "group",
            "The product's family. The changeover matrix then needs only a row and a column for "
            "each family.",
            Dimension.TEXT,
            affects_waits=False,
        ),
    ] = None
    made_to: Annotated[
        MadeTo | None,
        Declared(
            "made to",
            "Stock: orders take from the shelf, so the lead time is no promise. Order: there is no "
            "stock, and customers wait. Leave it empty to see both.",
            Dimension.TEXT,
            group="Stock",
            affects_waits=False,
        ),
    ] = None
    changeover_cost: Annotated[
        NonNegative | None,
        Declared(
            "changeover cost",
            "Money for each changeover that belongs to this product, such as lost product and "
            "cleaning agents. A cost in the changeover matrix comes before it.",
            Dimension.NUMBER,
            group="Money",
            title="Changeover",
            affects_waits=False,
            is_money=True,
        ),
    ] = None
    unit_value: Annotated[
        NonNegative | None,
        Declared(
            "unit value",
            "What one unit is worth.",
            Dimension.NUMBER,
            group="Money",
            affects_waits=False,
            is_money=True,
        ),
    ] = None
    holding_cost: Annotated[
        NonNegative | None,
        Declared(
            "holding cost",
            "Money for keeping one unit in stock. You can also type a percentage of its value a "
            "year, such as 25%.",
            Dimension.RATE,
            group="Money",
            title="Holding",
            affects_waits=False,
            is_money=True,
        ),
    ] = None
    shelf_life: Annotated[
        NonNegative | None,
        Declared(
            "shelf life",
            "A target: at the mean demand, the stock level lasts no longer than this. Closed days "
            "count too.",
            Dimension.TIME,
            group="Stock",
            affects_waits=False,
            is_on_the_clock=True,
        ),
    ] = None

    chance: Annotated[
        NonNegative | None,
        Declared(
            "chance",
            "Binomial-gated: each customer who is present is served with this chance. Binomial-"
            "exhaustive: service goes on until the queue has shrunk by such a number. Bernoulli: "
            "after each service the visit goes on with this chance.",
            Dimension.NUMBER,
        ),
    ] = None

    def __post_init__(self) -> None:
        check_name(self.name)
        if self.discipline not in DISCIPLINES:
            raise InputError(
                f"unknown discipline {quoted(self.discipline)}. "
                + suggestion(str(self.discipline), DISCIPLINES)
            )
        for field, label in TIME_LABELS.items():
            if not isinstance(self.time(field), Distribution):
                raise InputError(f"{field} must be a Distribution")
            if field != "switchover" and self.time(field).mean == 0:
                raise InputError(f"{label} must be above 0")
        self._check_discipline()
        force_setattr(self, "batch_size", _checked_count(self.batch_size, "batch_size"))
        force_setattr(self, "batch_handling", checked_time(self.batch_handling, "batch_handling"))
        force_setattr(self, "cost", checked_amount(self.cost, "cost", limits.LONGEST_TIME))
        for key in ("target_wait", "visit_time_limit", "longest_hold", "minimum_run", "shelf_life"):
            if (time := getattr(self, key)) is not None:
                force_setattr(self, key, checked_time(time, key))
                if time == 0:
                    raise InputError(f"{key} must be above 0")
        for key in ("changeover_cost", "unit_value", "holding_cost"):
            if (money := getattr(self, key)) is not None:
                force_setattr(self, key, checked_amount(money, key, limits.MOST_MONEY))
        if self.made_to not in (None, *get_args(MadeTo)):
            raise InputError(f'made_to must be "stock" or "order", not {quoted(self.made_to)}')
        if self.group is not None:
            check_name(self.group, "group")
        if self.color is not None and not re.fullmatch("#[0-9a-fA-F]{6}", self.color):
            raise InputError(f'color must look like "#0072b2", not {quoted(self.color)}')
        if not isinstance(self.target_lead_time, LeadTime | None):
            raise InputError("target_lead_time must be a LeadTime")
        if self.order_size is not None:
            if not isinstance(self.order_size, Distribution):
                raise InputError("order_size must be a Distribution")
            if self.order_size.mean == 0:
                raise InputError("order size must be above 0")

    def _check_discipline(self) -> None:
        if self.limit is not None and self.discipline not in WITH_A_LIMIT:
            raise InputError('limit belongs to the disciplines "limited" and "gated" only')
        if self.limit is not None or self.discipline == "limited":
            force_setattr(self, "limit", _checked_count(self.limit, "limit"))
        traits = TRAITS[self.discipline]
        if (self.chance is None) != (traits.if_certain is None):
            lacks = "needs a" if self.chance is None else "has no"
            raise InputError(f'the discipline "{self.discipline}" {lacks} chance')
        if self.chance is not None:
            force_setattr(self, "chance", checked_amount(self.chance, "chance", 1))
            if self.chance < _LOWEST_CHANCE and not traits.stops_by_chance:
                raise InputError(f"chance must be at least {_LOWEST_CHANCE}")

    @property
    def plain_discipline(self) -> Discipline:
        """With a chance of 1, the discipline that it then is."""
        if_certain = TRAITS[self.discipline].if_certain
        return if_certain if if_certain and self.chance == 1 else self.discipline

    @cached_property
    def traits(self) -> Traits:
        return TRAITS[self.plain_discipline]

    @property
    def counts_customers(self) -> bool:
        """Whether a visit depends on their number, so that several cannot stand for one."""
        return bool(self.limit) or self.traits.takes != "all" or self.traits.stops_by_chance

    def time(self, field: TimeField) -> Distribution:
        distribution: Distribution = getattr(self, field)
        return distribution

    @property
    def arrival_rate(self) -> float:
        return 1 / self.interarrival.mean

    @property
    def load(self) -> float:
        """The fraction of time that the server spends serving this queue, without repairs."""
        return (self.service.mean + self.batch_handling / self.batch_size) / self.interarrival.mean

    @property
    def units(self) -> float:
        """The mean number of units in one customer."""
        return self.order_size.mean if self.order_size else 1.0

    @property
    def has_target(self) -> bool:
        return bool(self.target_wait or self.target_lead_time)

    @property
    def has_stock(self) -> bool:
        return self.made_to != "order"

    @property
    def has_lead_time(self) -> bool:
        """Whether customers wait for it, so that its lead time is a promise."""
        return self.made_to != "stock"

    @property
    def has_shelf_life(self) -> bool:
        return self.has_stock and self.shelf_life is not None

    @property
    def is_batched(self) -> bool:
        return self.batch_size > 1 or self.batch_handling > 0

    @cached_property
    def features(self) -> dict[str, str]:
        """They are kept, because an edit of a system leaves most of its queues as they are."""
        is_plain = self.plain_discipline == self.discipline
        plain = self if is_plain else self.replace(discipline=self.plain_discipline, chance=None)
        return features_of(plain, self.name)

    @property
    def rule(self) -> str:
        """The discipline in words, with its limit or its chance."""
        if self.limit:
            return f"{'gated, ' if self.discipline == 'gated' else ''}limited to {self.limit}"
        return (
            self.discipline if self.chance is None else f"{self.discipline} at {brief(self.chance)}"
        )


TIME_LABELS: dict[TimeField, str] = {
    cast(TimeField, field.key): field.declared.label
    for field in fields_of(Queue)
    if field.key in get_args(TimeField)
}


def _checked_count(value: int | None, field: str) -> int:
    whole = isinstance(value, Integral) and not isinstance(value, bool)
    if value is None or not whole or not 1 <= value <= limits.LARGEST_COUNT:
        raise InputError(
            f"{field} must be a whole number from 1 to {grouped(limits.LARGEST_COUNT)}"
        )
    return int(value)
