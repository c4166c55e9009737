"""The inputs that a what-if can vary, for one queue or for all, derived from the model's."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

from pollgui.basics.errors import InputError, located
from pollgui.basics.numbers import brief, localized
from pollgui.model import inputs as declared
from pollgui.model.calendar import Calendar
from pollgui.model.declaration import Dimension, fields_in_use
from pollgui.model.edits import scaled_to, with_calendar
from pollgui.model.queue import Queue
from pollgui.model.route_edits import with_own_entries
from pollgui.model.system import Changeover, System
from pollgui.model.units import seconds_in
from pollgui.presentation.display import View
from pollgui.presentation.plant_words import in_plant_words

Change = Callable[[float], float]


@dataclass(frozen=True)
class Input:
    key: str
    label: str
    span: tuple[float, float]
    """A sensible range to start from."""
    apply: Callable[[System, str | None, Change], System]
    """Changes the value of the named queue, or of all."""
    relative: bool = False
    """Whether its values are changes in per cent."""
    whole: bool = False
    per_queue: bool = True
    is_ranked: bool = True
    """Whether a change of 10% makes sense for it."""
    needs: str | None = None
    """The optional field without which there is nothing to vary."""

    is_money: bool = False

    def __reduce__(self) -> tuple[Any, ...]:
        """Its function cannot be pickled, so it goes by its key."""
        return _input_named, (self.key,)

    def applies_to(self, system: System) -> bool:
        if self.needs == "changeover_cost" and any(entry.cost for entry in system.changeovers):
            return True
        return self.needs is None or any(f.key == self.needs for f, _ in fields_in_use(system))


def _change_queues(
    source: declared.Input[Queue],
    write: Callable[[Queue, Any], Queue],
    system: System,
    name: str | None,
    change: Change,
) -> System:
    def changed(queue: Queue) -> Queue:
        value = source.read(queue)
        if value is None and source.dimension is not Dimension.COUNT:
            return queue
        new = change(value or 0)
        if new <= 0 and source.dimension is Dimension.RATE and not source.field.declared.is_money:
            raise InputError(f"some {source.label} must remain")
        return write(queue, round(new) if source.dimension is Dimension.COUNT else new)

    row = None if name is None else system.row_of(name)
    queues = tuple(changed(q) if row in (None, at) else q for at, q in enumerate(system.queues))
    if source.field.key not in ("switchover", "changeover_cost"):
        return system.replace(queues=queues)

    def changed_too(time: Changeover) -> Changeover:
        owner = system.owner_of(*(system.rows_named(n)[0] for n in (time.source, time.target)))
        if name not in (None, time.target if system.switchover_on == "entering" else time.source):
            return time
        if source.field.key == "changeover_cost":
            return time.replace(cost=time.cost and change(time.cost))
        as_own = changed(system.queues[owner].replace(switchover=time)).switchover
        return Changeover.of(as_own, time.source, time.target)

    entries = system.changeovers if row is None else with_own_entries(system, row).changeovers
    return system.replace(queues=queues, changeovers=tuple(map(changed_too, entries)))


def _change_setting(key: str, system: System, name: None, change: Change) -> System:
    setting = declared.SCENARIO_INPUTS[key]
    value = setting.read(system)
    if value is None and setting.dimension is not Dimension.SHARE:
        return system
    per = 100 if setting.dimension is Dimension.SHARE else 1
    return setting.write(system, change(per * (value or 1)) / per)


def _change_load(system: System, name: str | None, change: Change) -> System:
    if (load := change(system.load)) <= 0:
        raise InputError("the load must be above 0")
    return scaled_to(system, load)


def _change_hours(system: System, name: str | None, change: Change) -> System:
    """The working days stay as they are, for as long as the hours fit in them."""
    if (calendar := system.calendar) is None:
        return system
    hours = change(calendar.hours)
    if hours == calendar.hours:
        return system
    longer = Calendar.of_hours(hours, calendar.days if hours <= 24 * calendar.days else None)
    return with_calendar(system, calendar.replace(shifts=longer.shifts))


def _add_shifts(system: System, name: str | None, change: Change) -> System:
    """Where whole shifts do not fit, or are taken away, their hours are spread over the week."""
    calendar, count = system.calendar, round(change(0))
    for _ in range(count):
        calendar = calendar and calendar.with_extra_shift()
    if calendar and count > 0:
        return with_calendar(system, calendar)
    extra = count * seconds_in("shift", system.calendar) / 3600
    return _change_hours(system, name, lambda hours: hours + extra)


# The names and ranges that differ from those that an input would get by itself.
_KEYS = {
    "service mean": "service",
    "switchover mean": "switchover",
    "interarrival scv": "arrival-scv",
    "batch handling": "handling",
    "repair mean": "repair",
}
_SPANS = {
    "switchover": (-100, 0),
    "handling": (-100, 0),
    "arrival-scv": (0, 4),
    "order-size": (-50, 100),
    "repair": (-75, 50),
    "wheel-period": (-50, 100),
    "minimum-run": (-50, 100),
    "chance": (0.2, 1),
}
_USUAL_SPANS = {Dimension.COUNT: (1, 12), Dimension.SCV: (0, 2), Dimension.SHARE: (85, 100)}
_RESTATED = ("interarrival mean", "arrival rate", "run rate")
_PLANT_WRITES = {
    "order size": declared.with_order_size,
    "order size scv": declared.with_order_size_scv,
}


def _variable(source: declared.Input[Any], apply: Callable[..., System], per_queue: bool) -> Input:
    key, dimension = _KEYS.get(source.key, source.key.replace(" ", "-")), source.dimension
    return Input(
        key,
        source.label + " (%)" * (dimension is Dimension.SHARE),
        _SPANS.get(key, _USUAL_SPANS.get(dimension, (-30, 30))),
        apply,
        relative=dimension not in _USUAL_SPANS and key != "chance",
        whole=dimension is Dimension.COUNT,
        per_queue=per_queue,
        is_ranked=dimension not in (Dimension.COUNT, Dimension.SHARE) and key != "chance",
        needs=None
        if source.field.is_required or dimension is Dimension.COUNT
        else source.field.key,
        is_money=source.field.declared.is_money,
    )


def _all_inputs() -> Iterator[Input]:
    for key in dict.fromkeys(["demand", *declared.QUEUE_INPUTS]):
        each = declared.QUEUE_INPUTS[key]
        is_a_cost = each.field.declared.is_money and key != "unit value"
        matters = each.field.declared.affects_waits or is_a_cost or key in _PLANT_WRITES
        if matters and each.dimension is not Dimension.TEXT and key not in _RESTATED:
            write = _PLANT_WRITES.get(key, each.write)
            yield _variable(each, partial(_change_queues, each, write), per_queue=True)
    for key, setting in declared.SCENARIO_INPUTS.items():
        matters = setting.field.declared.affects_waits or setting.field.declared.is_money
        if matters and setting.dimension is not Dimension.TEXT:
            yield _variable(setting, partial(_change_setting, key), per_queue=False)
    for the_server in (
        partial(Input, "hours", "open hours a week", (40, 120), _change_hours),
        partial(Input, "shifts", "extra shifts a week", (0, 5), _add_shifts, whole=True),
    ):
        yield the_server(per_queue=False, is_ranked=False, needs="calendar")
    yield Input("load", "load", (0.1, 0.95), _change_load, per_queue=False, is_ranked=False)


INPUTS = {each.key: each for each in _all_inputs()}


def _input_named(key: str) -> Input:
    return INPUTS[key]


def inputs_in_view(view: View) -> dict[str, Input]:
    """For the Plant view in a planner's words, and with a saving that a plant can hope for."""
    if view != "plant":
        return INPUTS
    inputs = {key: replace(each, label=in_plant_words(each.label)) for key, each in INPUTS.items()}
    return inputs | {"switchover": replace(inputs["switchover"], span=(-50, 0))}


@dataclass(frozen=True)
class Parameter:
    input: Input
    queue: str | None = None
    """None for all queues, and for an input of the server."""

    def __post_init__(self) -> None:
        if self.queue is not None and not self.input.per_queue:
            raise InputError(f'"{self.input.key}" belongs to the server, not to one queue')

    @property
    def key(self) -> str:
        return self.input.key + (f"@{self.queue}" if self.queue else "")

    @property
    def name(self) -> str:
        whose = self.queue or ("All queues" if self.input.per_queue else "Server")
        return f"{whose}: {self.input.label}"

    def name_in(self, view: View) -> str:
        if view != "plant":
            return self.name
        whose = self.queue or ("All products" if self.input.per_queue else "Machine")
        return f"{whose}: {in_plant_words(self.input.label)}"

    @property
    def label(self) -> str:
        return self.name + (" (% change)" if self.input.relative else "")

    def changes_nothing(self, value: float) -> bool:
        return value == 0 and (self.input.relative or self.input.key == "shifts")

    def with_value(self, value: float) -> str:
        whose = f" of {self.queue}" if self.queue else ""
        if self.input.key == "shifts":
            return f"{brief(value, 6)} extra shift{'s' * (value != 1)} a week"
        number = localized(f"{value:+g}%" if self.input.relative else f"{value:g}")
        return f"{self.input.label}{whose} {number}"

    def set(self, system: System, value: float) -> System:
        """With the input changed by this percentage, or set to this value."""
        with located(f"{self.name} at {brief(value, 6)}{'%' if self.input.relative else ''}"):
            if self.input.relative:
                return self.scale(system, 1 + value / 100)
            return self.input.apply(system, self.queue, lambda now: value)

    def scale(self, system: System, factor: float) -> System:
        """With the input multiplied by the factor."""
        if factor == 1:
            return system
        return self.input.apply(system, self.queue, lambda now: now * factor)
