"""How the waits are spread, from the simulation."""

from PySide6.QtWidgets import QLineEdit

from pollgui.gui.actions import label_for, plain_label, row
from pollgui.gui.models.grid_model import GridColumn
from pollgui.gui.plots.figure import Figure, notice
from pollgui.gui.plots.result_figures import distribution_figure
from pollgui.gui.terms import TERMS, tip
from pollgui.gui.views.grid import Grid
from pollgui.gui.views.result_columns import name_column
from pollgui.gui.views.tab import FigureTab
from pollgui.methods.outputs import PERCENTILES
from pollgui.methods.result import Result
from pollgui.model.display import RESULTS
from pollgui.model.errors import InputError
from pollgui.model.numbers import brief, percent

_MOST_VISIBLE_ROWS = 4


class DistributionTab(FigureTab):
    def build(self) -> None:
        self.threshold = QLineEdit(placeholderText="a time")
        self.threshold.setToolTip(
            tip("Type a time, to see the share of customers who wait longer.")
        )
        self.threshold.setMaximumWidth(90)
        self.threshold.textChanged.connect(self.refresh)
        self.unit = plain_label(wrap=False)
        self.grid = Grid("Percentiles of the wait", widest_text=110)
        label = label_for(self.threshold, "Chance of waiting longer than")
        self.column.addLayout(row(label, self.threshold, self.unit, None))
        self.column.addWidget(self.canvas, 1)
        self.column.addWidget(self.grid)
        self.controller.highlight_changed.connect(self.refresh_if_shown)

    def figure(self) -> Figure:
        controller, checker = self.controller, self.controller.checker
        if checker.result:
            return distribution_figure(
                checker.result, controller.unit, self._time(), controller.selected_rows
            )
        if not checker.is_wanted:
            return notice('Switch on "Check by simulation" to see how the waits are spread.')
        problem = controller.overview and controller.overview.problem
        return notice(problem or checker.trouble or "Simulating…")

    def refresh(self) -> None:
        super().refresh()
        mistyped = self.threshold.text().strip() and self._time() is None
        self.unit.setText("needs a time" if mistyped else self.controller.unit)
        result = self.controller.checker.result
        self.grid.setVisible(result is not None)
        if result:
            self.grid.show_columns(self._columns(result))
            self.grid.fit_height(_MOST_VISIBLE_ROWS)

    def _time(self) -> float | None:
        try:
            document = self.controller.document
            stored = document.scale.parse_time(
                self.threshold.text(), document.display.unit_of(RESULTS)
            )
            return stored / document.display.result_length(document.system)
        except InputError:
            return None

    def _columns(self, result: Result) -> list[GridColumn]:
        columns = [name_column(result.system)]
        for share in PERCENTILES:
            waits = result.wait_percentile(share).tolist()
            columns.append(GridColumn(f"{share}% within", waits, TERMS["Percentile"]))
        if (time := self._time()) is not None:
            chances = result.chance_of_waiting_longer(time).tolist()
            texts = [percent(chance) for chance in chances]
            columns.append(GridColumn(f"Over {brief(time)}", chances, texts=texts))
        return columns
