"""Which inputs matter most."""

from functools import partial

from PySide6.QtWidgets import QWidget

from pollgui.basics.names import shortened
from pollgui.basics.numbers import brief
from pollgui.figures.sensitivity_figure import sensitivity_figure
from pollgui.files.study_tables import sensitivity_table
from pollgui.files.table_export import Table
from pollgui.gui.dialogs.figure_dialog import FigureDialog
from pollgui.gui.widgets.builders import combo, label_for, narrow, row
from pollgui.methods.registry import METHODS, SIMULATION, best_method
from pollgui.methods.simulation.outcome import Settings
from pollgui.model.system import System
from pollgui.studies.what_if import Effect, Ranking, sensitivity

_USUAL_RUNS = 30


class SensitivityDialog(FigureDialog):
    def __init__(self, parent: QWidget, system: System, settings: Settings) -> None:
        super().__init__(parent, f"What matters most: {system.name}")
        self._system, self._settings = system, settings.shared_by(_USUAL_RUNS)
        self.effects: list[Effect] = []
        queues = ((name, name) for name in system.names)
        self.whose = narrow(combo("Whose wait", [("all customers", None), *queues]), 16)
        self.whose.activated.connect(self._calculate)
        label = label_for(self.whose, "What a 10% change in each input does to the mean &wait of")
        self.body.addLayout(row(label, self.whose, None))
        self.body.addWidget(self.canvas, 1)
        self._calculate()

    def table(self) -> Table | None:
        return sensitivity_table(self.effects) if self.effects else None

    def _calculate(self) -> None:
        self.effects = []
        self.clear()
        work = partial(sensitivity, self._system, self.whose.currentData(), self._settings)
        self.task.start("Calculating", work, self._show)

    def _show(self, ranking: Ranking) -> None:
        self.effects, method = ranking.effects, best_method(self._system)
        self.banner.say(ranking.warning)
        self.canvas.show_figure(
            sensitivity_figure(
                self.effects, self._system.names, shortened(self.whose.currentText())
            )
        )
        margin = brief(200 * self._settings.precision)
        noise = f" Effects below {margin}% may be noise." if method is METHODS[SIMULATION] else ""
        self.status.setText(f"Method: {method.label}.{noise} Export the table for every input.")
