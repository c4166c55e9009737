"""The boxes in which the shifts, the breakdowns and the server's other settings are typed."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QCheckBox, QComboBox, QFormLayout, QGroupBox

from pollgui.basics.errors import InputError
from pollgui.basics.numbers import brief
from pollgui.gui.state.document import Document
from pollgui.gui.widgets.builders import combo, label_for, plain_label, without_mnemonic
from pollgui.gui.widgets.field import Field
from pollgui.gui.widgets.tooltips import explained, tip
from pollgui.model.breakdowns import Breakdowns
from pollgui.model.calendar_text import EXAMPLE
from pollgui.model.distribution import Distribution
from pollgui.model.edits import with_calendar
from pollgui.model.inputs import SCENARIO_INPUTS
from pollgui.model.project import Project
from pollgui.model.system import System
from pollgui.model.units import known_unit
from pollgui.presentation.description import setting_in_words
from pollgui.presentation.display import WHEEL_PERIOD
from pollgui.presentation.plant_words import ROUTINGS, in_view
from pollgui.reports.terms import help_on

_FIRST_REPAIR = "30 min"
_ROUTINGS = {
    "fixed": "It switches to every queue in turn, even if nothing waits there.",
    "skip-empty": "It keeps to the order, but skips what nobody ordered.",
    "oldest-first": "It goes to the queue whose first customer has waited longest.",
    "priority": "It goes to the first row of the table that has a customer.",
}
_ON_A_WHEEL = {
    "fixed": "It switches to every queue of a round, and rests until the next is due.",
    "skip-empty": "It skips what is not ready, and rests until the next round is due.",
}
_SWITCHING_COST = "switching cost"
_ELSEWHERE = ("calendar", "breakdowns", "wheel", "switching_cost", "machine")
_PLANT_LABELS = {"routing": "It runs", "switchover on": "A changeover is for"}
_PLANT_CHOICES: dict[str, str] = {
    **{str(routing): words for routing, words in ROUTINGS.items()},
    "entering": "the next product",
    "leaving": "the product before",
    "when-open": "during the shifts",
}


class _Settings(QGroupBox):
    """A form of scenario inputs that follows the document."""

    def __init__(self, document: Document, title: str) -> None:
        super().__init__(title)
        self._document, self._view = document, document.display.view
        self.fields: dict[str, Field] = {}
        self.choices: dict[str, QComboBox] = {}
        self.form = QFormLayout(self)
        document.changed.connect(self._refresh)

    def _add(self, key: str, label: str, hint: str = "") -> None:
        setting = SCENARIO_INPUTS[key]
        widget: QComboBox | Field
        if choices := setting.field.choices:
            words = _PLANT_CHOICES if self._view == "plant" else {}
            entries = ((words.get(choice, choice), choice) for choice in choices)
            widget = box = self.choices[key] = combo(in_view(setting.label, self._view), entries)
            box.activated.connect(lambda: self._choose(key, box.currentData()))
        else:
            widget = self.fields[key] = Field(partial(self._take, key), hint)
        widget.setToolTip(tip(help_on(setting, self._view)))
        self.form.addRow(label_for(widget, label), widget)

    def _choose(self, key: str, choice: str) -> None:
        """A choice that is refused must not stay on show."""
        if not self._write(key, choice):
            self._refresh()

    def _take(self, key: str) -> bool:
        """Text that is refused stays in its box, to be corrected."""
        if is_taken := self._write(key, self.fields[key].text()):
            self._refresh()
        return is_taken

    def _write(self, key: str, text: str) -> bool:
        return self._edit(key, lambda system: self._written(system, key, text))

    def _edit(self, key: str, change: Callable[[System], System]) -> bool:
        return self._document.edit(f"Set {SCENARIO_INPUTS[key].label}", change)

    def _written(self, system: System, key: str, text: str) -> System:
        setting, unit = SCENARIO_INPUTS[key], self._document.display.unit_of_setting(key, system)
        return setting.write(system, setting.parse(text, self._document.scale, unit))

    def _refresh(self) -> None:
        system, display = self._document.system, self._document.display
        for key, field in self.fields.items():
            field.setText(setting_in_words(key, system, display))
            field.setCursorPosition(0)
        for key, box in self.choices.items():
            box.setCurrentIndex(box.findData(SCENARIO_INPUTS[key].read(system)))


class ShiftsBox(_Settings):
    def __init__(self, document: Document) -> None:
        super().__init__(document, "Machine and shifts")
        self.hours = plain_label()
        self.hours.setToolTip(explained("Working time", self._view))
        self.keeps_demand = QCheckBox("&Keep the demand per week")
        self.keeps_demand.setChecked(document.display.view == "plant")
        self.keeps_demand.setToolTip(
            tip("On: longer hours lower the load. Off: the demand per working hour stays the same.")
        )
        self._add("machine", "Machine", "its name, if the plant has several")
        self._add("calendar", "&Open", f"always; or type {EXAMPLE}")
        self.form.addRow(self.hours)
        self.form.addRow(self.keeps_demand)
        self._add("holidays", "Holidays", "none; or type 2026-12-24 to 2027-01-01")
        self._add("arrivals come", "Orders come" if self._view == "plant" else "Arrivals come")
        self._refresh()

    def _write(self, key: str, text: str) -> bool:
        if key != "calendar":
            return super()._write(key, text)

        def change(project: Project) -> Project:
            calendar = SCENARIO_INPUTS[key].parse(text, self._document.scale)
            project, at = (
                project.ready_for_calendar() if calendar else project,
                self._document.scenario,
            )
            system = project.scenarios[at]
            if calendar and system.calendar:
                calendar = system.calendar.replace(shifts=calendar.shifts)
            if self.keeps_demand.isChecked():
                return project.with_scenario(at, with_calendar(system, calendar))
            return project.with_scenario(at, system.replace(calendar=calendar))

        return self._document.edit_project("Set shifts", change)

    def _refresh(self) -> None:
        super()._refresh()
        calendar = self._document.system.calendar
        self.choices["arrivals come"].setEnabled(calendar is not None)
        text = "Round the clock: 168 h a week."
        if calendar:
            day = brief(calendar.hours / calendar.days)
            text = f"{brief(calendar.hours)} h a week. A working day has {day} h."
        self.hours.setText(text)


class BreakdownsBox(_Settings):
    def __init__(self, document: Document) -> None:
        super().__init__(document, "Breakdowns")
        self._add("availability", "Avai&lability", "100%")
        self._add("repair mean", "Repair t&ime")
        self._add("repair scv", "Its variabilit&y")
        self._add("mean uptime", "Mean u&ptime")
        # Tab picks the next box before the availability is taken in, so that must be enabled first.
        self.fields["availability"].textEdited.connect(
            lambda: self.fields["repair mean"].setEnabled(True)
        )
        self._refresh()

    def _written(self, system: System, key: str, text: str) -> System:
        """A first availability comes with a repair time to start from, and a new repair time keeps
        the availability."""
        if not text.strip() and key == "availability":
            return system.replace(breakdowns=None)
        if not text.strip():
            label = SCENARIO_INPUTS[key].label
            raise InputError(f"Give the {label}, or clear the availability to have no breakdowns")
        if system.breakdowns is None and key != "availability":
            raise InputError("Give the availability first")
        if system.breakdowns is None:
            scale = self._document.scale
            repair = scale.parse_time(_FIRST_REPAIR) if known_unit(scale.unit) else 1.0
            system = system.replace(breakdowns=Breakdowns(repair, Distribution(repair, 1)))
        changed = super()._written(system, key, text)
        if key == "repair mean":
            return SCENARIO_INPUTS["availability"].write(changed, system.availability)
        return changed

    def _refresh(self) -> None:
        super()._refresh()
        for key, field in self.fields.items():
            field.setEnabled(key == "availability" or self._document.system.breakdowns is not None)


class OtherSettings(_Settings):
    """Every other input that the model declares for a scenario."""

    def __init__(self, document: Document) -> None:
        super().__init__(
            document, "Changeovers" if document.display.view == "plant" else "Switching"
        )
        labels = _PLANT_LABELS if self._view == "plant" else {}
        for key, setting in SCENARIO_INPUTS.items():
            if setting.field.key not in _ELSEWHERE:
                self._add(key, labels.get(key, setting.label.capitalize()))
        self._add(_SWITCHING_COST, self._cost_label(), "costs nothing")
        self._add(WHEEL_PERIOD, "&Wheel period", "none; or type 1 week")
        self.meaning = plain_label()
        self.form.addRow(self.meaning)
        self._refresh()

    def _cost_label(self) -> str:
        display = self._document.display
        is_hourly = display.unit_of(_SWITCHING_COST) == "h"
        label = "An hour of changeovers" if is_hourly else "Cost of changeover time"
        return f"{label} ({without_mnemonic(display.currency)})" if display.currency else label

    def _refresh(self) -> None:
        super()._refresh()
        system = self._document.system
        meaning = (_ON_A_WHEEL if system.wheel else _ROUTINGS)[system.routing]
        self.meaning.setText(in_view(meaning, self._view))
