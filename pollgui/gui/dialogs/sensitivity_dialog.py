"""Which inputs matter most."""

from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QWidget

from pollgui.basics.names import shortened
from pollgui.basics.numbers import brief
from pollgui.figures.sensitivity_figure import sensitivity_figure
from pollgui.files.study_tables import sensitivity_table
from pollgui.files.table_export import Table
from pollgui.gui.dialogs.figure_dialog import FigureDialog
from pollgui.gui.state.document import Document
from pollgui.gui.widgets.builders import combo, label_for, narrow, row
from pollgui.methods.registry import METHODS, SIMULATION, best_method
from pollgui.methods.simulation.outcome import Settings
from pollgui.studies.what_if import Effect, Ranking, sensitivity

_USUAL_RUNS = 30


class SensitivityDialog(FigureDialog):
    def __init__(self, parent: QWidget, document: Document, settings: Settings) -> None:
        system, self._view = document.system, document.display.view
        super().__init__(parent, document, f"What matters most: {system.name}")
        self._system = system
        self._settings = replace(
            settings.shared_by(_USUAL_RUNS), fill_rate=document.display.fill_rate
        )
        self.effects: list[Effect] = []
        measures = [("cost", True)] if system.has_costs else []
        self.measure = combo("Measure", [*measures, ("mean wait", False)])
        everyone = "all products" if self._view == "plant" else "all customers"
        queues = ((name, name) for name in system.names)
        self.whose = narrow(combo("Whose figure", [(everyone, None), *queues]), 16)
        for box in (self.measure, self.whose):
            box.activated.connect(self._calculate)
        label = label_for(self.measure, "&What a 10% change in each input does to the")
        self.body.addLayout(
            row(label, self.measure, label_for(self.whose, "&of"), self.whose, None)
        )
        self.body.addWidget(self.canvas, 1)
        self._calculate()

    def table(self) -> Table | None:
        return sensitivity_table(self.effects) if self.effects else None

    def _calculate(self) -> None:
        self.effects = []
        self.clear()
        whose, of_money = self.whose.currentData(), self.measure.currentData()
        work = partial(sensitivity, self._system, whose, self._settings, of_money=of_money)
        self.task.start("Calculating", work, self._show)

    def _show(self, ranking: Ranking) -> None:
        self.effects, method = ranking.effects, best_method(self._system)
        self.banner.say(ranking.warning)
        what = f"{self.measure.currentText()} of {shortened(self.whose.currentText())}"
        self.canvas.show_figure(
            sensitivity_figure(self.effects, self._system.names, what, self._view)
        )
        margin = brief(200 * self._settings.precision)
        is_noisy = method is METHODS[SIMULATION] or self.measure.currentData()
        noise = f" Effects below {margin}% may be noise." if is_noisy else ""
        self.status.setText(f"Method: {method.label}.{noise} Export the table for every input.")
