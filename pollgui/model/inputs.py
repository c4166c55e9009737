"""Every single value that a user can enter, derived from the declared fields.

A random time gives two inputs, its mean and its SCV. A planner's demand and run rate are inputs
too, although they are stored as times per customer.
"""

import re
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, Generic, NamedTuple, TypeVar

from pollgui.basics.errors import InputError, located, parse_choice
from pollgui.basics.numbers import brief, parse_number, parse_whole_number
from pollgui.model import variability
from pollgui.model.breakdowns import Breakdowns
from pollgui.model.calendar_text import holidays_as_text, parse_holidays
from pollgui.model.declaration import Dimension, Field, fields_of
from pollgui.model.distribution import Distribution, Value
from pollgui.model.lead_time import USUAL_SHARE, LeadTime
from pollgui.model.queue import Queue
from pollgui.model.system import System
from pollgui.model.units import PERIODS, TimeScale, spelled_rate
from pollgui.model.wheel import Wheel, parse_rounds, rounds_as_text

Owner = TypeVar("Owner", Queue, System)

_TIMES_FOR_ONE = ("interarrival mean", "service mean")
"""These can be typed as a rate too."""


_CURRENCY = re.compile("[€$£¥₹]")


class ShareOfValue(NamedTuple):
    """A holding cost that was typed as a percentage: a share of the value per unit of time."""

    rate: float


@dataclass(frozen=True, eq=False)
class Input(Generic[Owner]):
    key: str
    label: str
    help: str
    dimension: Dimension
    field: Field
    """Where it is stored."""
    read: Callable[[Owner], Any]
    write: Callable[[Owner, Any], Owner]
    title: str = ""
    is_derived: bool = False
    """Whether it only restates other inputs."""

    def parse(self, text: str, scale: TimeScale, unit: str | None = None) -> Any:
        """The value to write for typed text, in which a plain number is in `unit`."""
        if not text.strip() and not self.field.is_required:
            return self.field.default
        if self.dimension is Dimension.TEXT:
            if self.field.choices and not self.field.declared.parse:
                return parse_choice(text, self.field.choices, self.label)
            return (self.field.declared.parse or str.strip)(text)
        if not text.strip():
            raise InputError(f"{self.label} needs a number")
        scale, is_money = self._own(scale), self.field.declared.is_money
        text = _CURRENCY.sub("", text) if is_money else text
        with located(self.label):
            if self.key == "holding cost" and "%" in text:
                return ShareOfValue(scale.parse_rate(text.replace("%", ""), "year") / 100)
            is_rate = self.key in _TIMES_FOR_ONE and spelled_rate(text)
            value = _parse_amount(text, Dimension.RATE if is_rate else self.dimension, scale, unit)
            if is_rate and value <= 0:
                raise InputError("a rate must be above 0")
            value = 1 / value if is_rate else value
        needs_more = self.dimension is Dimension.RATE and not is_money
        if value < 0 or (value == 0 and needs_more):
            raise InputError(f"{self.label} must be {'above 0' if needs_more else '0 or more'}")
        return value

    def _own(self, scale: TimeScale) -> TimeScale:
        if self.key == CALENDAR_LEAD_TIME:
            return TimeScale(scale.unit)
        return scale.on_the_clock if self.field.declared.is_on_the_clock else scale

    def shown(self, owner: Owner, scale: TimeScale, unit: str | None = None) -> Any:
        """Its value in the unit: a number, text, or None if it is not set."""
        value, scale = self.read(owner), self._own(scale)
        if value is None or self.dimension is Dimension.TEXT:
            return value and str(value)
        if self.dimension is Dimension.TIME:
            return value if (length := scale.length(unit)) == 1 else _tidied(value / length)
        if self.dimension is Dimension.RATE:
            return _tidied(value * scale.length(unit))
        return _tidied(100 * value) if self.dimension is Dimension.SHARE else value

    def in_words(self, owner: Owner, scale: TimeScale, unit: str | None = None) -> str:
        """Such as "30 min", "1200 per week" or "92%"; empty if it is not set."""
        value = self.shown(owner, scale, unit)
        if value is None or isinstance(value, str):
            return value or ""
        if self.dimension is Dimension.SCV:
            return variability.scv_in_words(value)
        if self.dimension is Dimension.SHARE:
            return f"{brief(value)}%"
        name = self.unit_name(unit or scale.unit)
        name = name.removesuffix("s") if value == 1 and unit in PERIODS else name
        return f"{brief(value, 5)} {name}".strip()

    def unit_name(self, unit: str | None) -> str:
        if not (unit and self.dimension.has_unit):
            return ""
        return f"per {unit}" if self.dimension is Dimension.RATE else TimeScale(unit).name()


def _tidied(value: float) -> float:
    """Without the rounding that a conversion leaves, so that 1200 does not read 1199.9999999."""
    return float(f"{value:.14g}")


def _parse_amount(text: str, dimension: Dimension, scale: TimeScale, unit: str | None) -> float:
    match dimension:
        case Dimension.TIME:
            return scale.parse_time(text, unit)
        case Dimension.RATE:
            return scale.parse_rate(text, unit)
        case Dimension.COUNT:
            return parse_whole_number(text)
        case Dimension.SCV:
            return variability.parse_scv(text)
        case Dimension.SHARE:
            share = parse_number(text.strip().removesuffix("%"))
            return share if share <= 1 and "%" not in text else share / 100
        case _:
            return parse_number(text)


def _inputs_of(kind: type[Value], path: tuple[Field, ...] = ()) -> Iterator[Input[Any]]:
    """`path` leads from the queue or the scenario to the part that has these fields."""
    for field in fields_of(kind):
        declared, here = field.declared, (*path, field)
        key, title = field.key.replace("_", " "), declared.title or declared.label.capitalize()
        make = partial(Input, field=here[0])
        if declared.dimension is Dimension.PARTS:
            yield from _inputs_of(field.part, here) if field.part else ()
        elif field.is_random:
            yield make(
                f"{key} mean" if declared.dimension is Dimension.TIME else key,
                declared.label,
                declared.help,
                declared.dimension,
                read=partial(_read, here, "mean"),
                write=partial(_write, here, _with_mean),
                title=title,
            )
            yield make(
                f"{key} scv",
                f"variability of the {declared.label}",
                variability.HELP,
                Dimension.SCV,
                read=partial(_read, here, "scv"),
                write=partial(_write, here, _with_scv),
                title="Variability",
            )
        elif not field.is_list:
            write = declared.write or partial(_write, here, lambda old, new: new)
            read = partial(_read, here, None)
            yield make(
                key,
                declared.label,
                declared.help,
                declared.dimension,
                read=read,
                write=write,
                title=title,
            )


def _read(path: tuple[Field, ...], moment: str | None, owner: Value) -> Any:
    value: Any = owner
    for field in path:
        if (value := getattr(value, field.key)) is None:
            return None
    return getattr(value, moment) if moment else value


def _write(path: tuple[Field, ...], change: Callable[[Any, Any], Any], owner: Any, new: Any) -> Any:
    field, *rest = path
    old = getattr(owner, field.key)
    if rest and old is None:
        raise InputError(f"there is no {path[-1].declared.label} without {field.declared.label}")
    if rest:
        return owner.replace(**{field.key: _write(tuple(rest), change, old, new)})
    with located(field.declared.label):
        changed = change(old, new)
    return owner.replace(**{field.key: changed})


def _with_mean(time: Distribution | None, mean: float | None) -> Distribution | None:
    if mean is None:
        return None
    return time.replace(mean=mean) if time else Distribution(mean, 0)


def _with_scv(time: Distribution | None, scv: float | None) -> Distribution | None:
    if time is None and scv:
        raise InputError("give its mean before its variability")
    return time and time.with_scv(scv or 0)


QUEUE_INPUTS: dict[str, Input[Queue]] = {each.key: each for each in _inputs_of(Queue)}
SCENARIO_INPUTS: dict[str, Input[System]] = {
    each.key: each for each in _inputs_of(System) if each.key != "name"
}


def _lead_time(on_the_clock: bool, queue: Queue) -> float | None:
    target = queue.target_lead_time
    return target.within if target and target.on_the_clock == on_the_clock else None


def _with_lead_time(on_the_clock: bool, queue: Queue, within: float | None) -> Queue:
    """A promise is in working time or on the clock, so typing one replaces the other."""
    if within is None:
        is_set = _lead_time(on_the_clock, queue) is not None
        return queue.replace(target_lead_time=None) if is_set else queue
    share = queue.target_lead_time.share if queue.target_lead_time else USUAL_SHARE
    return queue.replace(target_lead_time=LeadTime(within, share, on_the_clock))


def _with_target_share(queue: Queue, share: float | None) -> Queue:
    if queue.target_lead_time is None:
        if share is None:
            return queue
        raise InputError("give the target lead time before its share")
    share = USUAL_SHARE if share is None else share
    return queue.replace(target_lead_time=queue.target_lead_time.replace(share=share))


CALENDAR_LEAD_TIME = "calendar lead time"

for _part, _key in (("within", "target lead time"), ("on the clock", CALENDAR_LEAD_TIME)):
    _is_on_the_clock = _key == CALENDAR_LEAD_TIME
    QUEUE_INPUTS[_key] = replace(
        QUEUE_INPUTS.pop(_part),
        key=_key,
        label=_key,
        dimension=Dimension.TIME,
        read=partial(_lead_time, _is_on_the_clock),
        write=partial(_with_lead_time, _is_on_the_clock),
    )
QUEUE_INPUTS["target share"] = replace(
    QUEUE_INPUTS.pop("share"), key="target share", write=_with_target_share
)


def _with_holding_cost(queue: Queue, cost: float | ShareOfValue | None) -> Queue:
    if not isinstance(cost, ShareOfValue):
        return queue.replace(holding_cost=cost)
    if queue.unit_value is None:
        raise InputError("a holding cost in per cent needs the unit value first")
    if cost.rate < 0:
        raise InputError("holding cost must be 0 or more")
    return queue.replace(holding_cost=cost.rate * queue.unit_value)


QUEUE_INPUTS["holding cost"] = replace(QUEUE_INPUTS["holding cost"], write=_with_holding_cost)


def _add_rate(key: str, help_text: str, time_key: str, per_unit: bool) -> None:
    """Add an input for the rate that a mean time stands for, of customers or of units."""
    time = QUEUE_INPUTS[time_key]

    def count(queue: Queue) -> float:
        return queue.units if per_unit else 1.0

    QUEUE_INPUTS[key] = Input(
        key,
        key,
        help_text,
        Dimension.RATE,
        time.field,
        lambda queue: count(queue) / time.read(queue),
        lambda queue, rate: time.write(queue, count(queue) / rate),
        key.capitalize() if per_unit else "Rate",
        is_derived=True,
    )


_add_rate("arrival rate", "How many customers arrive, on average.", "interarrival mean", False)
_add_rate("demand", "How many units are ordered, on average.", "interarrival mean", True)
_add_rate(
    "run rate",
    "How many units the server makes while it runs this product, without changeovers and repairs. "
    "You can also type the time for one unit, such as 90 s.",
    "service mean",
    True,
)


def with_order_size(queue: Queue, units: float | None) -> Queue:
    """Keep the demand and the run rate, so that larger orders come less often and take longer."""
    sized = QUEUE_INPUTS["order size"].write(queue, units)
    factor = sized.units / queue.units
    return sized.replace(
        interarrival=queue.interarrival.scaled(factor), service=queue.service.scaled(factor)
    )


def with_order_size_scv(queue: Queue, scv: float | None) -> Queue:
    """An order's run time varies with its size, on top of whatever else makes it vary."""
    sized = QUEUE_INPUTS["order size scv"].write(queue, scv)
    otherwise = max(queue.service.scv - (queue.order_size.scv if queue.order_size else 0), 0)
    return sized.replace(service=queue.service.with_scv(round(otherwise + (scv or 0), 14)))


def _with_availability(system: System, availability: float | None) -> System:
    """Keep the repair time, so that breakdowns come more or less often."""
    if availability in (None, 1):
        return system.replace(breakdowns=None)
    if system.breakdowns is None:
        raise InputError("an availability needs a repair time; give the scenario breakdowns first")
    return system.replace(breakdowns=Breakdowns.of(availability or 0, system.breakdowns.repair))


SCENARIO_INPUTS["availability"] = Input(
    "availability",
    "availability",
    "The share of its busy time in which the server is not broken down. Changeovers and closed "
    "hours do not count as downtime.",
    Dimension.SHARE,
    SCENARIO_INPUTS["mean uptime"].field,
    lambda system: system.breakdowns and system.availability,
    _with_availability,
    is_derived=True,
)


def _with_arrivals(system: System, arrivals: str) -> System:
    if system.calendar is None:
        if arrivals == "always":
            raise InputError("arrivals can come while the server is closed only if it has shifts")
        return system
    return system.replace(calendar=system.calendar.replace(arrivals=arrivals))


_CALENDAR = SCENARIO_INPUTS["calendar"].field
_PART_OF_CALENDAR = replace(_CALENDAR, declared=replace(_CALENDAR.declared, parse=None))
SCENARIO_INPUTS["arrivals come"] = Input(
    "arrivals come",
    "arrivals come",
    "When-open: only during the shifts. Always: round the clock, the same number a week; those "
    "that come while the server is closed join their queues at the opening.",
    Dimension.TEXT,
    replace(_PART_OF_CALENDAR, choices=("when-open", "always"), default="when-open"),
    lambda system: system.calendar.arrivals if system.calendar else "when-open",
    _with_arrivals,
)


def _with_holidays(system: System, text: str | None) -> System:
    if system.calendar is None:
        if text:
            raise InputError('holidays need shifts; for a machine that never stops, type "24/7"')
        return system
    return system.replace(calendar=system.calendar.replace(closed=parse_holidays(text or "")))


SCENARIO_INPUTS["holidays"] = Input(
    "holidays",
    "holidays",
    "Dates without work, such as 2026-12-24 to 2027-01-01. A replay and the ready dates keep to "
    "them; the long-run figures are for ordinary weeks.",
    Dimension.TEXT,
    _PART_OF_CALENDAR,
    lambda system: (system.calendar and holidays_as_text(system.calendar.closed)) or None,
    _with_holidays,
)


def _with_period(system: System, period: float | None) -> System:
    if period is None:
        return system.replace(wheel=None)
    return system.replace(wheel=Wheel(period, system.wheel.rounds if system.wheel else None))


def _with_rounds(system: System, text: str | None) -> System:
    if system.wheel is None:
        if text:
            raise InputError("give the wheel period before its rounds")
        return system
    return system.replace(wheel=system.wheel.replace(rounds=parse_rounds(text) if text else None))


_PERIOD = replace(SCENARIO_INPUTS.pop("period"), key="wheel period", write=_with_period)
_ROUNDS = fields_of(Wheel)[1].declared
SCENARIO_INPUTS[_PERIOD.key] = _PERIOD
SCENARIO_INPUTS[_ROUNDS.label] = Input(
    _ROUNDS.label,
    _ROUNDS.label,
    _ROUNDS.help,
    Dimension.TEXT,
    _PERIOD.field,
    lambda system: system.wheel and system.wheel.rounds and rounds_as_text(system.wheel.rounds),
    _with_rounds,
)
