"""Scenarios side by side."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QHBoxLayout,
    QListWidget,
    QListWidgetItem,
    QSplitter,
    QVBoxLayout,
    QWidget,
)

from pollgui.files.result_tables import results_table
from pollgui.files.table_export import Table
from pollgui.gui.actions import label_for
from pollgui.gui.dialogs.figure_dialog import FigureDialog
from pollgui.gui.document import Document
from pollgui.gui.models.grid_model import text_columns
from pollgui.gui.plots.comparison_figure import comparison_figure
from pollgui.gui.plots.figure import notice
from pollgui.gui.views.grid import Grid
from pollgui.methods.simulation.outcome import Settings
from pollgui.model.display import RESULTS
from pollgui.studies.comparison import Comparison, compare

_CHOSEN_AT_FIRST = 4


class CompareDialog(FigureDialog):
    def __init__(self, parent: QWidget, document: Document, settings: Settings) -> None:
        super().__init__(parent, "Compare scenarios")
        project, current = document.project, document.scenario
        self._project, self._settings, self._display = project, settings, document.display
        self.comparison: Comparison | None = None
        self.scenarios = QListWidget()
        self.scenarios.setFixedWidth(180)
        for at, name in enumerate(project.names):
            chosen = at < _CHOSEN_AT_FIRST or at == current
            item = QListWidgetItem(name, self.scenarios)
            item.setCheckState(Qt.CheckState.Checked if chosen else Qt.CheckState.Unchecked)
        self.grid = Grid("Comparison", widest_text=320)
        panes = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False, handleWidth=8)
        panes.addWidget(self.grid)
        panes.addWidget(self.canvas)
        panes.setSizes([330, 250])
        left, columns = QVBoxLayout(), QHBoxLayout()
        left.addWidget(label_for(self.scenarios, "&Scenarios"))
        left.addWidget(self.scenarios)
        columns.addLayout(left)
        columns.addWidget(panes, 1)
        self.body.addLayout(columns)
        self.scenarios.itemChanged.connect(self._compare)
        self._compare()

    def table(self) -> Table | None:
        results = [r for r in self.comparison.results if r] if self.comparison else []
        return (
            results_table(results, self._display.unit_of(RESULTS), details=True)
            if results
            else None
        )

    def _compare(self) -> None:
        self.comparison = None
        self.clear()
        self.grid.show_columns([])
        chosen = [
            system
            for at, system in enumerate(self._project.scenarios)
            if self.scenarios.item(at).checkState() == Qt.CheckState.Checked
        ]
        if chosen:
            self.task.start(
                "Calculating", partial(compare, chosen, self._settings, self._display), self._show
            )
        else:
            self.task.drop()
            self.canvas.show_figure(notice("Tick the scenarios to compare."))

    def _show(self, comparison: Comparison) -> None:
        self.comparison, unit = comparison, comparison.unit
        names = [system.name for system in comparison.systems]
        rows = comparison.result_rows()
        if differing := comparison.input_rows():
            rows += [["INPUTS THAT DIFFER", *[""] * len(names)], *differing]
        self.grid.show_columns(text_columns(["", *names], rows))
        self.canvas.show_figure(comparison_figure(comparison, unit))
        alone = len(self._project.scenarios) == 1
        self.status.setText(
            "There is only one scenario. Make another with Scenario > Duplicate, and change it."
            if alone
            else f"Changes in brackets are from “{names[0]}”."
        )
        self.banner.say(next((r.warning for r in comparison.results if r and r.warning), None))
