"""Scenarios side by side."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QHBoxLayout,
    QSplitter,
    QVBoxLayout,
    QWidget,
)

from pollgui.basics.names import wrapped
from pollgui.figures.comparison_figure import comparison_figure
from pollgui.figures.figure import notice, reworded
from pollgui.files.result_tables import results_table
from pollgui.files.summary_sheet import with_summary
from pollgui.files.table_export import Table
from pollgui.gui.dialogs.figure_dialog import FigureDialog
from pollgui.gui.item_models.grid_model import text_columns
from pollgui.gui.state.document import Document
from pollgui.gui.views.grid import Grid
from pollgui.gui.widgets.builders import label_for
from pollgui.gui.widgets.tick_list import TickList
from pollgui.methods.simulation.outcome import Settings
from pollgui.presentation.display import RESULTS
from pollgui.studies.comparison import Comparison, compare

_CHOSEN_AT_FIRST = 4
_ABOUT_MACHINES = "A change in brackets is from the same machine's first scenario."


class CompareDialog(FigureDialog):
    def __init__(self, parent: QWidget, document: Document, settings: Settings) -> None:
        super().__init__(parent, document, "Compare scenarios", 1200)
        project, current = document.project, document.scenario
        self._project, self._settings, self._display = project, settings, document.display
        self.comparison: Comparison | None = None
        machines = [system.name for system in project.machines.values()]
        first = machines if len(machines) > 1 else project.names[:_CHOSEN_AT_FIRST]
        self.scenarios = TickList(project.names, [*first, project.names[current]])
        self.scenarios.setFixedWidth(180)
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
        if not (self.comparison and any(self.comparison.results)):
            return None
        pairs = zip(self.comparison.results, self.comparison.stocks, strict=True)
        results = list(filter(None, self.comparison.results))
        stocks = [stock for result, stock in pairs if result]
        unit = self._display.unit_of(RESULTS)
        table = results_table(results, unit, True, None, list(filter(None, stocks)))
        return with_summary(table, results, self.comparison.display, stocks)

    def shown_table(self) -> Table:
        return self.grid.as_shown() if self.comparison else super().shown_table()

    def _compare(self) -> None:
        self.comparison = None
        self.clear()
        self.grid.show_columns([])
        chosen = list(map(self._project.scenario, self.scenarios.ticked()))
        if chosen:
            projects = [self._project] * len(chosen)
            work = partial(compare, chosen, self._settings, self._display, projects=projects)
            self.task.start("Calculating", work, self._show)
        else:
            self.task.drop()
            self.canvas.show_figure(notice("Tick the scenarios to compare."))

    def _show(self, comparison: Comparison) -> None:
        self.comparison, unit = comparison, comparison.unit
        names = comparison.headings
        rows = list(comparison.result_rows)
        if differing := comparison.input_rows():
            rows += [["INPUTS THAT DIFFER", *[""] * len(names)], *differing]
        rows = [[self.words(label), *texts] for label, *texts in rows]
        self.grid.show_columns(text_columns(["", *map(wrapped, names)], rows))
        self.canvas.show_figure(reworded(comparison_figure(comparison, unit), self.words))
        alone = len(self._project.scenarios) == 1
        self.status.setText(
            "There is only one scenario. Make another with Scenario > Duplicate, and change it."
            if alone
            else " ".join(
                filter(
                    None,
                    [
                        _ABOUT_MACHINES
                        if comparison.totals
                        else f"Changes in brackets are from “{names[0]}”.",
                        comparison.unit_remark,
                        *(comparison.money_in_words or comparison.stock_in_words)[:3],
                    ],
                )
            )
        )
        self.banner.say(comparison.warning)
