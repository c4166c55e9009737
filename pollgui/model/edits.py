"""Changes to a system's queues, load, hours and unit that keep the rest of it whole."""

from collections.abc import Mapping, Sequence
from typing import Any, TypeVar

from pollgui.basics.names import check_distinct
from pollgui.model.calendar import Calendar
from pollgui.model.declaration import Dimension, fields_of
from pollgui.model.distribution import Distribution, Value
from pollgui.model.queue import Queue
from pollgui.model.system import System
from pollgui.model.units import seconds_in

Declaring = TypeVar("Declaring", bound=Value)


def starter_system() -> System:
    """What a new project holds."""
    first = Queue(
        "Queue 1", "exhaustive", Distribution(4, 1), Distribution(1, 1), Distribution(1, 0)
    )
    return System("Today", (first, first.replace(name="Queue 2", interarrival=Distribution(8, 1))))


def replace_queues(system: System, changed: Mapping[int, Queue]) -> System:
    """Put queues in the given rows; a new name of a queue or a group is followed everywhere."""
    queues = tuple(changed.get(row, queue) for row, queue in enumerate(system.queues))
    pairs = [(system.queues[row], queue) for row, queue in changed.items()]
    if all((old.name, old.group) == (new.name, new.group) for old, new in pairs):
        return system.replace(queues=queues)
    check_distinct((queue.name for queue in queues), "queues")
    renamed = {old: new.name for old, new in zip(system.names, queues, strict=True)}
    renamed |= _renamed_groups(system, queues)

    def followed(names: tuple[str, ...]) -> tuple[str, ...]:
        return tuple(renamed[name] for name in names)

    wheel = system.wheel
    if wheel and wheel.rounds:
        wheel = wheel.replace(rounds=tuple(map(followed, wheel.rounds)))
    return system.replace(
        queues=queues,
        visit_order=system.visit_order and followed(system.visit_order),
        wheel=wheel,
        changeovers=tuple(
            c.replace(source=renamed[c.source], target=renamed[c.target])
            for c in system.changeovers
            if c.source in renamed and c.target in renamed
        ),
    )


def _renamed_groups(system: System, queues: Sequence[Queue]) -> dict[str, str]:
    """A group lives on while it has a member, or under the new name to which all of them move."""
    remaining, renamed = {queue.group for queue in queues}, {}
    for group, rows in system.groups.items():
        new, *others = {queues[row].group for row in rows}
        if group in remaining:
            renamed[group] = group
        elif new and not others and new not in system.groups and new not in renamed.values():
            renamed[group] = new
    return renamed


def scaled_to(system: System, load: float) -> System:
    """With all arrival streams sped up or slowed down alike to give this load."""
    return _with_gaps_stretched(system, system.load / load)


def _with_gaps_stretched(system: System, stretch: float) -> System:
    return system.replace(
        queues=tuple(
            queue.replace(interarrival=queue.interarrival.scaled(stretch))
            for queue in system.queues
        )
    )


def with_calendar(system: System, calendar: Calendar | None) -> System:
    """With other working hours. What goes by the week stays as it is.

    That is the demand, the rounds of a wheel, the holding costs and the shelf lives.
    """
    stretch = seconds_in("week", calendar) / seconds_in("week", system.calendar)
    wheel = system.wheel and system.wheel.replace(period=system.wheel.period * stretch)
    queues = (
        queue.replace(
            holding_cost=queue.holding_cost and queue.holding_cost / stretch,
            shelf_life=queue.shelf_life and queue.shelf_life * stretch,
        )
        for queue in _with_gaps_stretched(system, stretch).queues
    )
    return system.replace(queues=tuple(queues), calendar=calendar, wheel=wheel)


def in_other_unit(value: Declaring, factor: float) -> Declaring:
    """With every time multiplied by the factor, and every rate divided by it."""
    if factor == 1:
        return value

    def converted(content: Any, dimension: Dimension) -> Any:
        if isinstance(content, tuple):
            return tuple(converted(part, dimension) for part in content)
        if dimension is Dimension.PARTS:
            return in_other_unit(content, factor)
        by = factor if dimension is Dimension.TIME else 1 / factor
        return content.scaled(by) if isinstance(content, Distribution) else content * by

    changes = {
        field.key: converted(content, dimension)
        for field in fields_of(type(value))
        if (content := getattr(value, field.key))
        and ((dimension := field.declared.dimension).has_unit or dimension is Dimension.PARTS)
    }
    if isinstance(value, System) and value.calendar and value.calendar.known_unit_seconds:
        changes["calendar"] = value.calendar.in_unit_of(value.calendar.known_unit_seconds / factor)
    return value.replace(**changes)


def with_demand_of(system: System, source: System) -> System:
    """The same orders in a week as the source has, at the system's own run rates."""
    hours = [each.calendar.hours if each.calendar else 168 for each in (system, source)]
    by_name, queues = dict(zip(source.names, source.queues, strict=True)), []
    for queue in system.queues:
        new = by_name[queue.name]
        spreads = [each.order_size.scv if each.order_size else 0 for each in (queue, new)]
        service = queue.service.scaled(new.units / queue.units)
        if spreads[0] != spreads[1]:
            service = service.with_scv(max(service.scv - spreads[0], 0) + spreads[1])
        gaps = new.interarrival.scaled(hours[0] / hours[1])
        queues.append(queue.replace(interarrival=gaps, service=service, order_size=new.order_size))
    return system.replace(queues=tuple(queues))
