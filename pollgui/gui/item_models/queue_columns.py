"""The columns of the queue table, derived from the model's inputs."""

from collections.abc import Collection
from dataclasses import dataclass

from pollgui.basics.numbers import Cell
from pollgui.model.declaration import Dimension
from pollgui.model.inputs import QUEUE_INPUTS, Input
from pollgui.model.queue import Queue
from pollgui.model.system import System
from pollgui.model.units import TimeScale
from pollgui.presentation.display import Display, shown_inputs
from pollgui.presentation.plant_words import DISCIPLINES, as_discipline


@dataclass(frozen=True)
class Column:
    key: str
    group: str
    title: str
    input: Input[Queue] | None = None
    unit: str | None = None
    choices: tuple[tuple[str, str], ...] = ()
    """For a drop-down list: each value with its words."""

    @property
    def name(self) -> str:
        return f"{self.group} {self.title}".strip()

    @property
    def dimension(self) -> Dimension | None:
        return self.input.dimension if self.input else None

    @property
    def random_field(self) -> str | None:
        """The field with a Distribution that it shows a part of."""
        return self.input.field.key if self.input and self.input.field.is_random else None

    @property
    def is_optional(self) -> bool:
        return self.input is not None and not self.input.field.is_required

    def read(self, queue: Queue, system: System, scale: TimeScale) -> Cell:
        if self.input:
            cell: Cell = self.input.shown(queue, scale, self.unit)
            return cell
        return queue.load / system.availability if self.key == "load" else None

    def write(self, queue: Queue, text: str, scale: TimeScale) -> Queue:
        if self.input is None:
            return queue
        text = as_discipline(text) if self.key == "discipline" else text
        return self.input.write(queue, self.input.parse(text, scale, self.unit))


def hidden_column(key: str, display: Display) -> Column:
    each = QUEUE_INPUTS.get(key)
    return Column(
        key, "", "", each, display.unit_of(key) if each and each.dimension.has_unit else None
    )


def columns(system: System, display: Display, groups: Collection[str]) -> list[Column]:
    """Optional groups have columns only while they are in use, or if `groups` asks for them."""
    found = [Column("color", "", "")]
    for group, each in shown_inputs(system, display, groups):
        unit = display.unit_of(each.key) if each.dimension.has_unit else None
        title, unit_name = each.title, each.unit_name(unit)
        if display.view == "times" and each.dimension is Dimension.SCV:
            title += " (SCV)"
        if display.view == "plant" and each.key == "discipline":
            title = "Runs"
        if each.field.declared.is_money and display.currency:
            unit_name = f"{display.currency} {unit_name}".strip()
        if title == group and unit_name:
            title = unit_name
        elif unit_name:
            title = f"{title} ({unit_name})"
        if group == "Switch-over":
            group += f" on {system.switchover_on}"
        elif group == "Changeover" and system.switchover_on == "leaving":
            group += " after it"
        group = "" if group == title else group
        found.append(Column(each.key, group, title, each, unit, _choices(each, display)))
    last = max(at for at, column in enumerate(found) if column.random_field == "switchover")
    found.insert(last + 1, Column("load", "", "Load"))
    return found


def _choices(each: Input[Queue], display: Display) -> tuple[tuple[str, str], ...]:
    if display.view == "plant" and each.key == "discipline":
        return tuple(DISCIPLINES.items())
    empty = ("",) if each.field.choices and each.field.default is None else ()
    return tuple((choice, choice) for choice in (*empty, *each.field.choices))
