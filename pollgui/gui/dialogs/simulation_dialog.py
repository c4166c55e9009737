"""How precise a simulation must be, and how long it may take."""

from PySide6.QtWidgets import QFormLayout, QLineEdit, QWidget

from pollgui.basics.errors import InputError, located
from pollgui.basics.numbers import brief, parse_number, parse_whole_number
from pollgui.gui.dialogs.tool_dialog import ToolDialog
from pollgui.gui.state.checker import Checker
from pollgui.gui.widgets.builders import button, label_for
from pollgui.gui.widgets.tooltips import explained, tip
from pollgui.methods.simulation.outcome import Settings
from pollgui.model.units import parse_time


class SimulationDialog(ToolDialog):
    def __init__(self, parent: QWidget, checker: Checker) -> None:
        super().__init__(parent, "Simulation settings", 380, 150)
        self._checker, settings = checker, checker.settings
        self.precision = QLineEdit(brief(100 * settings.precision))
        self.precision.setToolTip(explained("Precision"))
        self.time_limit = QLineEdit(brief(settings.time_limit))
        self.time_limit.setToolTip(tip("After this, a simulation reports what it has reached."))
        self.seed = QLineEdit(str(settings.seed))
        self.seed.setToolTip(tip("Picks the random numbers: the same seed gives the same result."))
        form = QFormLayout()
        form.addRow(label_for(self.precision, "&Precision (± %)"), self.precision)
        form.addRow(label_for(self.time_limit, "&Time limit (seconds)"), self.time_limit)
        form.addRow(label_for(self.seed, "&Seed"), self.seed)
        self.body.addLayout(form)
        self.close_button.setText("Cancel")
        self.add_button(button("OK", self._apply), main=True)

    def _apply(self) -> None:
        try:
            with located("Precision"):
                percentage = parse_number(self.precision.text().strip(" ±%"))
                if not 0 < percentage < 100:
                    raise InputError("it must lie between 0 and 100%")
            with located("Seed"):
                seed = parse_whole_number(self.seed.text())
            with located("Time limit"):
                seconds = parse_time(self.time_limit.text(), "s")
            self._checker.set_settings(Settings(percentage / 100, seed, seconds))
        except InputError as error:
            self.banner.say(str(error))
        else:
            self.accept()
