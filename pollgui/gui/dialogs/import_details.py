"""What an import lets the user set by hand: each column's meaning, and values for all products."""

from collections.abc import Callable
from dataclasses import replace

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QGridLayout, QVBoxLayout, QWidget

from pollgui.gui.dialogs.column_roles import ColumnRoles
from pollgui.gui.widgets.builders import combo, label_for
from pollgui.gui.widgets.field import Field
from pollgui.gui.widgets.tooltips import explained, tip
from pollgui.importing.asking.choices import Choices
from pollgui.model.calendar_text import EXAMPLE
from pollgui.model.units import SECONDS

_FOR_ALL = {
    "run rate": ("Run rate", "300/h"),
    "demand": ("Demand", "1200/week"),
    "order size": ("Order size", "50"),
    "switchover mean": ("Changeover", "30 min"),
    "availability": ("Availability", "92%"),
    "repair mean": ("Repair time", "45 min"),
    "changeover cost": ("Changeover cost", "450"),
    "holding percentage": ("Holding a year", "25%"),
    "fill rate": ("Fill rate", "98%"),
}
_IN_A_ROW = 4


class ImportDetails(QWidget):
    typing = Signal()

    def __init__(self, changed: Callable[[], None]) -> None:
        super().__init__()
        self.roles = ColumnRoles()
        self.shifts = Field(changed, f"such as {EXAMPLE}")
        self.shifts.setToolTip(explained("Calendar"))
        self.for_all = {
            role: Field(changed, f"such as {hint}") for role, (_, hint) in _FOR_ALL.items()
        }
        for field in self.for_all.values():
            field.setToolTip(tip("One value for all products. It comes before any column."))
        for field in (self.shifts, *self.for_all.values()):
            field.textEdited.connect(self.typing)
        self.unit = combo("Time unit", [("automatic", None), *((unit, unit) for unit in SECONDS)])
        self.unit.activated.connect(lambda: changed())
        controls: dict[str, QWidget] = {"&Shifts": self.shifts}
        controls |= {_FOR_ALL[role][0]: field for role, field in self.for_all.items()}
        controls["Time &unit"] = self.unit
        layout, grid = QVBoxLayout(self), QGridLayout()
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.roles)
        layout.addLayout(grid)
        for at, (text, control) in enumerate(controls.items()):
            line, column = divmod(at, _IN_A_ROW)
            grid.addWidget(label_for(control, text), line, 2 * column)
            grid.addWidget(control, line, 2 * column + 1)

    @property
    def is_pending(self) -> bool:
        return any(field.is_pending for field in (self.shifts, *self.for_all.values()))

    def with_values(self, choices: Choices) -> Choices:
        answered = {role: text for role, text in choices.values.items() if role not in _FOR_ALL}
        typed = {
            role: text for role, field in self.for_all.items() if (text := field.text().strip())
        }
        return replace(choices, values=answered | typed, time_unit=self.unit.currentData())

    def show_choices(self, choices: Choices) -> None:
        self.shifts.setText(str(choices.calendar or ""))
        for role, field in self.for_all.items():
            field.setText(choices.values.get(role))
        self.unit.setCurrentIndex(max(self.unit.findData(choices.time_unit), 0))
