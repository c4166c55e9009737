"""The columns of the queue table: what each shows of a queue, and how typed text changes it."""

from collections.abc import Callable, Collection
from dataclasses import dataclass, field
from functools import partial
from operator import attrgetter

from pollgui.files.table_export import Cell
from pollgui.model.errors import InputError, located
from pollgui.model.numbers import parse_number, parse_whole_number
from pollgui.model.queue import TIME_LABELS, Queue, TimeField, parse_discipline
from pollgui.model.system import System
from pollgui.model.units import parse_rate, parse_time


@dataclass(frozen=True)
class Column:
    key: str
    group: str
    title: str
    term: str
    read: Callable[[Queue], Cell] = field(compare=False)
    write: Callable[[Queue, str], Queue] | None = field(default=None, compare=False)
    time: TimeField | None = None

    @property
    def name(self) -> str:
        return f"{self.group} {self.title}".strip()


GOALS = "Goals"
BATCHES = "Batches"


def in_use(system: System, group: str) -> bool:
    if group == BATCHES:
        return system.has_batches
    return system.has_targets or any(queue.cost != 1 for queue in system.queues)


def columns(
    system: System, unit: str | None, as_rates: bool, groups: Collection[str]
) -> list[Column]:
    """Limits, goals and batches have columns only while in use, or if `groups` asks for them."""
    limit = Column("limit", "", "Limit", "Limit", lambda queue: queue.limit, _write_limit)
    in_unit = _in(unit)
    arrivals = (
        Column(
            "rate",
            "Arrivals",
            f"Rate (per {unit})" if unit else "Rate",
            "Arrival rate",
            lambda queue: queue.arrival_rate,
            partial(_write_rate, unit),
            "interarrival",
        )
        if as_rates
        else _mean("interarrival", unit, "Arrivals", f"Mean gap{in_unit}", "Mean gap")
    )
    return [
        Column("color", "", "", "Colour", lambda queue: None),
        Column("name", "", "Name", "Queue", lambda queue: queue.name, _write_name),
        Column(
            "discipline", "", "Discipline", "Discipline", lambda q: q.discipline, _write_discipline
        ),
        *([limit] if any(queue.limit for queue in system.queues) else []),
        arrivals,
        _scv("interarrival", "Arrivals"),
        _mean("service", unit, "Service", f"Mean{in_unit}", "Service time"),
        _scv("service", "Service"),
        _mean("switchover", unit, "Switch-over on leaving", f"Mean{in_unit}", "Switch-over"),
        _scv("switchover", "Switch-over on leaving"),
        Column("load", "", "Load", "Load", lambda queue: queue.load),
        *(c for c in _optional(unit) if c.group in groups or in_use(system, c.group)),
    ]


def _in(unit: str | None) -> str:
    return f" ({unit})" if unit else ""


def _optional(unit: str | None) -> list[Column]:
    as_time = partial(parse_time, unit=unit)

    def column(
        key: str, group: str, title: str, term: str, parse: Callable[[str], float], blank: Cell
    ) -> Column:
        def write(queue: Queue, text: str) -> Queue:
            with located(term.lower()):
                return queue.replace(**{key: parse(text) if text.strip() else blank})

        return Column(key, group, title, term, attrgetter(key), write)

    return [
        column("target_wait", GOALS, f"Target wait{_in(unit)}", "Target wait", as_time, None),
        column("cost", GOALS, "Cost", "Cost", parse_number, 1.0),
        column("batch_size", BATCHES, "Size", "Batch size", parse_whole_number, 1),
        column("batch_handling", BATCHES, f"Handling{_in(unit)}", "Handling time", as_time, 0.0),
    ]


def _mean(time: TimeField, unit: str | None, group: str, title: str, term: str) -> Column:
    write = partial(_write_mean, time, unit)
    return Column(f"{time} mean", group, title, term, lambda q: q.time(time).mean, write, time)


def _scv(time: TimeField, group: str) -> Column:
    write = partial(_write_scv, time)
    title = "Variability (SCV)"
    return Column(f"{time} scv", group, title, "SCV", lambda q: q.time(time).scv, write, time)


def _write_name(queue: Queue, text: str) -> Queue:
    return queue.replace(name=text.strip())


def _write_discipline(queue: Queue, text: str) -> Queue:
    discipline = parse_discipline(text)
    limit = (queue.limit or 1) if discipline == "limited" else None
    return queue.replace(discipline=discipline, limit=limit)


def _write_limit(queue: Queue, text: str) -> Queue:
    if not text.strip() and queue.limit is None:
        return queue
    with located("limit"):
        limit = parse_whole_number(text)
    return queue.replace(discipline="limited", limit=limit)


def _amount(
    text: str, label: str, zero_allowed: bool = False, parse: Callable[[str], float] = parse_number
) -> float:
    if not text.strip():
        raise InputError(f"{label} needs a number")
    with located(label):
        value = parse(text)
    if value < 0 or (value == 0 and not zero_allowed):
        raise InputError(f"{label} must be {'0 or more' if zero_allowed else 'above 0'}")
    return value


def _write_mean(time: TimeField, unit: str | None, queue: Queue, text: str) -> Queue:
    mean = _amount(text, TIME_LABELS[time], time == "switchover", partial(parse_time, unit=unit))
    with located(TIME_LABELS[time]):
        return queue.replace(**{time: queue.time(time).replace(mean=mean)})


def _write_rate(unit: str | None, queue: Queue, text: str) -> Queue:
    rate = _amount(text, "arrival rate", parse=partial(parse_rate, unit=unit))
    with located(TIME_LABELS["interarrival"]):
        return queue.replace(interarrival=queue.interarrival.replace(mean=1 / rate))


def _write_scv(time: TimeField, queue: Queue, text: str) -> Queue:
    scv = _amount(text, f"the SCV of the {TIME_LABELS[time]}", zero_allowed=True)
    with located(TIME_LABELS[time]):
        return queue.replace(**{time: queue.time(time).with_scv(scv)})
