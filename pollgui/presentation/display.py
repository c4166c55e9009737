"""Which inputs a scenario shows, in which of two views, and in which units."""

import math
import statistics
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field, replace
from operator import attrgetter
from typing import Literal, NamedTuple

from pollgui.basics.numbers import as_money
from pollgui.model.declaration import Dimension
from pollgui.model.edits import in_other_unit
from pollgui.model.fill_rate import FillRate
from pollgui.model.inputs import (
    CALENDAR_LEAD_TIME,
    QUEUE_INPUTS,
    SCENARIO_INPUTS,
    Input,
    with_order_size,
    with_order_size_scv,
)
from pollgui.model.project import Project
from pollgui.model.queue import Queue
from pollgui.model.system import System
from pollgui.model.units import SECONDS, TimeScale, known_unit

View = Literal["plant", "times"]
MATRIX = "matrix"
RESULTS = "results"
ORDER_SPREAD = "Order size"
WHEEL_PERIOD = "wheel period"
WHEEL_ROUNDS = "wheel rounds"

_READABLE = (0.05, 100_000)
_TIME_UNITS = ("ms", "s", "min", "h", "day")
_RATE_UNITS = ("ms", "s", "min", "h", "day", "week", "year")
_USUAL_RATE_UNITS = {"demand": "week", "run rate": "h"}
_FIXED_UNITS = {"holding cost": "year", "switching cost": "h", "shelf life": "day"}
_FIXED_UNITS[CALENDAR_LEAD_TIME] = "day"

# In a planner's terms, an order's size is independent of the demand and the run rate.
_ORDER_SIZE = replace(QUEUE_INPUTS["order size"], write=with_order_size)
_ORDER_SIZE_SCV = replace(QUEUE_INPUTS["order size scv"], write=with_order_size_scv)
_FIRST = ("name", "discipline")
_MAIN: dict[View, dict[str, tuple[Input[Queue], ...]]] = {
    "plant": {
        "Demand": (QUEUE_INPUTS["demand"], QUEUE_INPUTS["interarrival scv"]),
        "Order size": (_ORDER_SIZE, _ORDER_SIZE_SCV),
        "Run rate": (QUEUE_INPUTS["run rate"], QUEUE_INPUTS["service scv"]),
        "Changeover": (QUEUE_INPUTS["switchover mean"], QUEUE_INPUTS["switchover scv"]),
    },
    "times": {
        "Arrivals": (QUEUE_INPUTS["interarrival mean"], QUEUE_INPUTS["interarrival scv"]),
        "Service": (QUEUE_INPUTS["service mean"], QUEUE_INPUTS["service scv"]),
        "Switch-over": (QUEUE_INPUTS["switchover mean"], QUEUE_INPUTS["switchover scv"]),
    },
}
_PLACED = {
    "color",
    "limit",
    *_FIRST,
    *(each.field.key for own in _MAIN["plant"].values() for each in own),
}
_OPTIONAL = sorted(
    (each for each in QUEUE_INPUTS.values() if each.field.key not in _PLACED),
    key=lambda each: (each.field.declared.affects_waits, each.key == "cost"),
)


def group_of(each: Input[Queue]) -> str:
    return each.field.declared.group or each.label.capitalize()


OPTIONAL_GROUPS = tuple(dict.fromkeys(map(group_of, _OPTIONAL)))
# A group's columns stand together, since they share a heading.
_OPTIONAL.sort(key=lambda each: OPTIONAL_GROUPS.index(group_of(each)))


def usual_view(project: Project) -> View:
    """The planner's view for a project that was described in a planner's terms."""
    sized = project.scenarios[0].has_costs or any(
        queue.order_size or queue.made_to for queue in project.scenarios[0].queues
    )
    chosen = dict(project.units).keys() & _USUAL_RATE_UNITS.keys()
    by_calendar = project.scenarios[0].calendar and not project.units
    return "plant" if sized or chosen or by_calendar else "times"


def is_set(each: Input[Queue], system: System) -> bool:
    """Whether some queue has another value than the default."""
    default, stored = each.field.default, attrgetter(each.field.key)
    others = (queue for queue in system.queues if stored(queue) != default)
    return any(each.read(queue) not in (default, None) for queue in others)


def groups_in_use(system: System) -> set[str]:
    used = {group_of(each) for each in _OPTIONAL if is_set(each, system)}
    return used | {ORDER_SPREAD} if any(map(_ORDER_SIZE_SCV.read, system.queues)) else used


def shown_inputs(
    system: System, display: "Display", wanted: Collection[str] = ()
) -> list[tuple[str, Input[Queue]]]:
    """The table's inputs, each with its group's heading.

    An optional group is left out unless the scenario uses it, or it is among the `wanted`.
    """
    shown = [("", QUEUE_INPUTS[key]) for key in _FIRST]
    used = groups_in_use(system).union(wanted)
    sizes_vary = ORDER_SPREAD in used
    for group, own in _MAIN[display.view].items():
        shown += [(group, each) for each in own if sizes_vary or each is not _ORDER_SIZE_SCV]
    if display.as_rates:
        gap, rate = QUEUE_INPUTS["interarrival mean"], QUEUE_INPUTS["arrival rate"]
        shown = [(group, rate if each is gap else each) for group, each in shown]
    # Columns that come and go stand last, so that a pasted row always finds the others in place.
    if is_set(QUEUE_INPUTS["limit"], system):
        shown.append(("", QUEUE_INPUTS["limit"]))
    shown += [(group_of(each), each) for each in _OPTIONAL if group_of(each) in used]
    if system.has_closed_hours or is_set(QUEUE_INPUTS[CALENDAR_LEAD_TIME], system):
        return shown
    return [(group, each) for group, each in shown if each.key != CALENDAR_LEAD_TIME]


def readable_units(project: Project) -> dict[str, str]:
    """For each input, a unit in which its numbers are neither tiny nor huge."""
    own = known_unit(project.time_unit)
    if own is None:
        return {}
    system = project.scenarios[0]
    scale, units = project.scale(system), {}

    def choose(key: str, values: Iterable[float | None], is_rate: bool, usual: str) -> None:
        typical = statistics.median([value for value in values if value] or [0])
        sizes = {
            unit: typical * scale.length(unit) ** (1 if is_rate else -1)
            for unit in (usual, *(_RATE_UNITS if is_rate else reversed(_TIME_UNITS)))
        }
        fits = not typical or _READABLE[0] <= sizes[usual] < _READABLE[1]
        others = (unit for unit, size in sizes.items() if 1 <= size < _READABLE[1])
        units[key] = usual if fits else next(others, usual)

    for key, each in QUEUE_INPUTS.items():
        if each.dimension.has_unit:
            is_rate, usual = each.dimension is Dimension.RATE, _USUAL_RATE_UNITS.get(key, own)
            choose(key, map(each.read, system.queues), is_rate, usual)
    for key, setting in SCENARIO_INPUTS.items():
        if setting.dimension is Dimension.TIME:
            choose(
                key,
                [setting.read(system)],
                False,
                "min" if (key, own) == ("repair mean", "h") else own,
            )
    return units | _FIXED_UNITS


class Period(NamedTuple):
    """A stretch of time in which things are counted."""

    unit: str | None
    per: str
    """Such as "a week"."""


@dataclass(frozen=True)
class Display:
    """How a project's figures are shown."""

    time_unit: str | None
    units: dict[str, str]
    view: View
    as_rates: bool = False
    """Whether the Times view gives arrivals as a rate, and not as a mean gap."""
    fill_rate: FillRate = field(default_factory=FillRate)
    currency: str | None = None

    @staticmethod
    def of(project: Project) -> "Display":
        as_rates = "arrival rate" in dict(project.units)
        usual = Display(project.time_unit, readable_units(project), usual_view(project), as_rates)
        return usual.following(project)

    def following(self, project: Project) -> "Display":
        """With the project's fill rate and currency, and the units that it chooses."""
        chosen = dict(project.units) if known_unit(project.time_unit) else {}
        own = replace(self, fill_rate=project.wanted_fill_rate, currency=project.currency)
        return replace(own, units=self.units | chosen)

    def scale(self, system: System) -> TimeScale:
        return TimeScale(self.time_unit, system.calendar)

    def unit_of(self, key: str) -> str | None:
        """The matrix follows the table's changeovers until it is given a unit of its own."""
        usual = self.units.get("switchover mean") if key == MATRIX else None
        return self.units.get(key) or usual or self.time_unit

    def unit_of_setting(self, key: str, system: System) -> str | None:
        """A wheel's period is in weeks or days if it is a whole number of those."""
        if key == WHEEL_PERIOD and system.wheel and known_unit(self.time_unit):
            for unit in ("week", "day"):
                count = system.wheel.period / self.scale(system).length(unit)
                if math.isclose(count, round(count)):
                    return unit
        return self.unit_of(key)

    def counting_period(self, system: System) -> Period:
        """A plant counts by the week, and anything else by the results' unit."""
        if known_unit(self.time_unit) and (self.view == "plant" or system.calendar):
            return Period("week", "a week")
        unit = self.unit_of(RESULTS)
        return Period(unit, f"per {unit or 'unit of time'}")

    @property
    def costing_period(self) -> Period:
        if known_unit(self.time_unit):
            return Period("year", "a year")
        return Period(self.time_unit, f"per {self.time_unit or 'unit of time'}")

    def money(self, value: float) -> str:
        return as_money(value, self.currency)

    def length_in_results(self, period: Period, system: System) -> float:
        return self.scale(system).length(period.unit) / self.result_length(system)

    @property
    def with_stored_results(self) -> "Display":
        """For results that are in the project's own unit."""
        return replace(self, units={k: unit for k, unit in self.units.items() if k != RESULTS})

    @property
    def choices(self) -> tuple[str, ...]:
        return tuple(SECONDS) if known_unit(self.time_unit) else ()

    def result_length(self, system: System) -> float:
        """The results' unit, as a stored time."""
        return self.scale(system).length(self.unit_of(RESULTS))

    def for_results(self, system: System) -> System:
        """The system in the results' unit, so that whatever is calculated from it is too."""
        return in_other_unit(system, 1 / self.result_length(system))

    def result_unit(self, *systems: System) -> str:
        """The name of the results' unit, which is working time if a system has a calendar."""
        with_calendar = next((system for system in systems if system.calendar), systems[0])
        return self.scale(with_calendar).name(self.unit_of(RESULTS))
