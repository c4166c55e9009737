"""The menu from which a column, the matrix or the results get their unit."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QHeaderView, QInputDialog, QMenu, QWidget

from pollgui.gui.state.document import Document
from pollgui.gui.widgets import prompts
from pollgui.gui.widgets.builders import action
from pollgui.gui.widgets.prompts import Button
from pollgui.model.declaration import Dimension
from pollgui.model.inputs import QUEUE_INPUTS
from pollgui.model.project import Project
from pollgui.model.units import SECONDS, TimeScale, known_unit

_ARRIVALS = {"interarrival mean": "Mean gap", "arrival rate": "Rate"}


def fill_unit_menu(menu: QMenu, document: Document, key: str, window: QWidget) -> None:
    """Arrivals can be a gap or a rate, so their menu offers both."""
    menu.clear()
    display = document.display
    for each in _ARRIVALS if key in _ARRIVALS else [key]:
        is_rate = each in QUEUE_INPUTS and QUEUE_INPUTS[each].dimension is Dimension.RATE
        for unit in display.choices or [None] * (each in _ARRIVALS):
            name = (
                "" if unit is None else f"per {unit}" if is_rate else f"in {TimeScale(unit).name()}"
            )
            text = f"{_ARRIVALS.get(each, '')} {name}".strip()
            entry = action(menu, text[0].upper() + text[1:], partial(_choose, document, each, unit))
            entry.setCheckable(True)
            entry.setChecked(each == key and unit in (None, known_unit(display.unit_of(key))))
            menu.addAction(entry)
        menu.addSeparator()
    menu.addAction(action(menu, "Project's time unit…", partial(ask_time_unit, window, document)))


def show_unit_menu(header: QHeaderView, section: int, document: Document, key: str) -> None:
    menu = QMenu(header)
    menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    fill_unit_menu(menu, document, key, header.window())
    corner = QPoint(max(header.sectionViewportPosition(section), 0), header.height())
    menu.popup(header.mapToGlobal(corner))


def _choose(document: Document, key: str, unit: str | None) -> None:
    if key in _ARRIVALS:
        document.look(document.display.view, as_rates=key == "arrival rate")
    if unit:
        document.choose_unit(key, unit)


def ask_time_unit(window: QWidget, document: Document) -> None:
    """The unit in which the project is stored. It can be any word, such as "slots"."""
    before = document.project.time_unit
    units = list(dict.fromkeys([before or "", *SECONDS]))
    question = "The unit of every time in the project &file:"
    text, accepted = QInputDialog.getItem(window, "Project's time unit", question, units)
    unit = text.strip() or None
    if accepted and unit != before and (change := _change(window, before, unit)):
        document.edit_project("Set time unit", change)


def _change(
    window: QWidget, old: str | None, new: str | None
) -> Callable[[Project], Project] | None:
    """None if the user cancels."""
    answer = Button.No
    if known_unit(old) and known_unit(new) and known_unit(old) != known_unit(new):
        answer = prompts.ask(
            window,
            f"Convert all times from {old} to {new}, or keep the numbers as they are?",
            {Button.Yes: "&Convert", Button.No: "&Keep the numbers", Button.Cancel: "Cancel"},
        )
    if answer == Button.Yes and new:
        return lambda project: project.in_unit(new)
    return (
        (lambda project: project.replace(time_unit=new, units=())) if answer == Button.No else None
    )
