"""What the pages of the fit helper share."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QFormLayout, QLineEdit, QWidget

from pollgui.basics.errors import located
from pollgui.basics.numbers import parse_number
from pollgui.gui.item_models.cells import editable_text
from pollgui.gui.widgets.builders import label_for, without_mnemonic
from pollgui.model.distribution import Distribution
from pollgui.model.units import TimeScale


class Page(QWidget):
    changed = Signal()

    def distribution(self) -> Distribution | None:
        """Raises InputError for a bad entry; None while there is nothing to go on."""
        raise NotImplementedError


class NumberField(QLineEdit):
    """Shows six digits of a number, and keeps the rest until it is typed in."""

    def __init__(self, name: str, value: float, scale: TimeScale | None = None) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self._parse = scale.parse_time if scale else parse_number
        self.set_value(value)

    def set_value(self, value: float) -> None:
        self._value, self._shown = value, editable_text(float(f"{value:.6g}"))
        self.setText(self._shown)

    def value(self) -> float:
        if self.text() == self._shown:
            return self._value
        with located(self.accessibleName()):
            return self._parse(self.text())


class FormPage(Page):
    def __init__(self, scale: TimeScale) -> None:
        super().__init__()
        self._scale, self._unit = scale, scale.unit
        self.form = QFormLayout(self)

    def add_time(self, name: str, value: float) -> NumberField:
        field = NumberField(name, value, self._scale)
        return self.add_field(f"{name} ({self._unit})" if self._unit else name, field)

    def add_field(self, label: str, field: NumberField) -> NumberField:
        self.form.addRow(label_for(field, without_mnemonic(label)), field)
        field.textEdited.connect(self.changed)
        return field
