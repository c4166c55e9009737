"""How the waits or the lead times are spread: at once by formula, with the simulation over it."""

from dataclasses import replace

from PySide6.QtGui import QHideEvent
from PySide6.QtWidgets import QLineEdit

from pollgui.basics.errors import InputError
from pollgui.basics.numbers import brief, significant, with_margin
from pollgui.figures.figure import Figure, notice
from pollgui.figures.spread_figures import distribution_figure
from pollgui.gui.item_models.grid_model import GridColumn
from pollgui.gui.views.grid import Grid
from pollgui.gui.views.result_columns import name_column
from pollgui.gui.views.tab import FigureTab
from pollgui.gui.widgets.builders import combo, label_for, plain_label, row
from pollgui.gui.widgets.tooltips import tip
from pollgui.methods.results.outputs import LEAD_TIMES, PERCENTILES, WAIT_PERCENTILES
from pollgui.methods.results.result import Result
from pollgui.presentation.display import RESULTS, View
from pollgui.presentation.plant_words import in_view
from pollgui.reports.terms import TERMS

_MOST_VISIBLE_ROWS = 4


class DistributionTab(FigureTab):
    def build(self) -> None:
        self.what = combo("Time shown", [("waiting", False), ("a lead time", True)])
        self._view: View = "times"
        self.what.activated.connect(self.refresh)
        self.threshold = QLineEdit(placeholderText="a time")
        self.threshold.setToolTip(tip("Type a time, to see the share that takes longer."))
        self.threshold.setMaximumWidth(90)
        self.threshold.textChanged.connect(self.refresh)
        self.unit = plain_label(wrap=False)
        self.grid = Grid("Percentiles", widest_text=110)
        labels = label_for(self.what, "Chance of"), label_for(self.threshold, "longer than")
        self.column.addLayout(row(labels[0], self.what, labels[1], self.threshold, self.unit, None))
        self.column.addWidget(self.canvas, 1)
        self.column.addWidget(self.grid)
        self.controller.highlight_changed.connect(self.refresh_if_shown)

    def _results(self) -> list[Result]:
        """The leading method's, and the simulation's."""
        found = dict.fromkeys([self.controller.result, self.controller.checker.latest])
        return [result for result in found if result and result.has_distribution]

    def figure(self) -> Figure:
        controller, checker = self.controller, self.controller.checker
        if results := self._results():
            options = controller.figure_options
            if self._view == "plant" and not options.queues:
                promised = (queue.name for queue in controller.system.queues if queue.has_lead_time)
                options = replace(options, queues=tuple(promised))
            shown = self.what.currentData(), self._time(), options
            return distribution_figure(results, controller.unit, *shown)
        if controller.result and not checker.is_wanted:
            return notice('This method has no percentiles. Switch on "Check by simulation".')
        problem = controller.overview and controller.overview.problem
        return notice(problem or checker.trouble or "Simulating…")

    def hideEvent(self, event: QHideEvent) -> None:
        self.controller.checker.shown["distribution"] = []

    def refresh(self) -> None:
        if (view := self.controller.document.display.view) != self._view:
            self._view = view
            self.what.setCurrentIndex(self.what.findData(view == "plant"))
        measures = LEAD_TIMES if self.what.currentData() else WAIT_PERCENTILES
        self.controller.checker.shown["distribution"] = measures
        super().refresh()
        mistyped = self.threshold.text().strip() and self._time() is None
        self.unit.setText("needs a time" if mistyped else self.controller.unit)
        results = self._results()
        self.grid.setVisible(bool(results))
        if results:
            self.grid.show_columns(self._columns(results[-1]))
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
        spread = result.sojourn_distribution if self.what.currentData() else result.distribution
        columns = [replace(name_column(result.system), title=in_view("Queue", self._view))]
        for share in PERCENTILES:
            times, margins = spread.percentile(share), spread.percentile_half_width(share)
            texts = [f"≈ {significant(time, 3)}" for time in times]
            texts = texts if margins is None else list(map(with_margin, times, margins))
            columns.append(
                GridColumn(f"{share}% within", times.tolist(), TERMS["Percentile"], texts)
            )
        if (time := self._time()) is not None:
            chances, texts = spread.chance_longer_than(time).tolist(), spread.chances_in_words(time)
            return [*columns, GridColumn(f"Over {brief(time)}", chances, texts=texts)]
        return [*columns, GridColumn("SD", spread.sd.tolist(), "The standard deviation.")]
