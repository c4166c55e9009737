"""The stock that each product needs for a fill rate."""

from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QLineEdit

from pollgui.basics.errors import InputError
from pollgui.basics.numbers import brief, parse_number, percent
from pollgui.basics.progress import Progress
from pollgui.figures.figure import Figure, notice
from pollgui.figures.options import FigureOptions
from pollgui.figures.spread_figures import stock_figure
from pollgui.gui.item_models.grid_model import GridColumn
from pollgui.gui.services.tasks import Task
from pollgui.gui.views.grid import Grid
from pollgui.gui.views.result_columns import name_column
from pollgui.gui.views.tab import FigureTab
from pollgui.gui.widgets.builders import label_for, plain_label, row
from pollgui.gui.widgets.tooltips import tip
from pollgui.methods.results.result import Result
from pollgui.methods.results.stock import ASSUMPTION
from pollgui.model.lead_time import HIGHEST_SHARE, LOWEST_SHARE

_MOST_VISIBLE_ROWS = 4


class StockTab(FigureTab):
    def build(self) -> None:
        self.task = Task(self)
        self._shown: tuple[Result | None, float, FigureOptions] | None = None
        self._figure = notice("")
        self.fill_rate = QLineEdit()
        self.fill_rate.setToolTip(tip("The share of the orders that are to be served at once."))
        self.fill_rate.setMaximumWidth(60)
        self.fill_rate.editingFinished.connect(self._take_fill_rate)
        self.total = plain_label(wrap=False)
        self.grid = Grid("Stock", widest_text=160)
        self.column.addLayout(
            row(label_for(self.fill_rate, "Fill rate (%)"), self.fill_rate, self.total, None)
        )
        self.column.addWidget(self.canvas, 1)
        self.column.addWidget(self.grid)
        self.column.addWidget(plain_label(ASSUMPTION))

    def figure(self) -> Figure:
        return self._figure

    def refresh(self) -> None:
        result, fill_rate = self.controller.result, self.controller.document.display.fill_rate
        if result and result.simulated and not result.simulated.is_final:
            result = None
        options = replace(self.controller.figure_options, selected=())
        if result and (result, fill_rate, options) == self._shown:
            return
        is_sharper = bool(
            result
            and self._shown
            and (old := self._shown[0])
            and (old.system, old.load, self._shown[1]) == (result.system, result.load, fill_rate)
        )
        self._shown = result, fill_rate, options
        self.fill_rate.setText(brief(100 * fill_rate))
        self.task.drop()
        problem = (
            result.stock_obstacle
            if result
            else self.controller.overview and self.controller.overview.problem
        )
        if problem or not is_sharper:
            self._show((notice(f"{problem}." if problem else "Calculating…"), []))
        if result and not problem:
            self.task.start("Stock", partial(_stock_of, result, fill_rate, options), self._show)

    def _show(self, found: tuple[Figure, list[GridColumn]]) -> None:
        self._figure, columns = found
        self.canvas.show_figure(self._figure)
        self.grid.show_columns(columns)
        self.grid.fit_height(_MOST_VISIBLE_ROWS)
        self.grid.setVisible(bool(columns))
        total = (
            sum(value for value in columns[1].values if isinstance(value, float)) if columns else 0
        )
        self.total.setText(f"needs {total:,.0f} units in all" if columns else "")

    def _take_fill_rate(self) -> None:
        if not self.fill_rate.isModified():
            return
        self.fill_rate.setModified(False)
        try:
            share = parse_number(self.fill_rate.text().strip(" %"))
            share = share if share < 1 and "%" not in self.fill_rate.text() else share / 100
            if not LOWEST_SHARE <= share <= HIGHEST_SHARE:
                raise InputError("it must lie between 1 and 99.99%")
        except InputError as error:
            self.controller.document.rejected.emit(f"Fill rate: {error}")
        else:
            self.controller.document.set_fill_rate(share)


def _stock_of(
    result: Result, fill_rate: float, options: FigureOptions, progress: Progress
) -> tuple[Figure, list[GridColumn]]:
    stocks = result.stock(fill_rate, progress).tolist()
    reached = [shelf.fill_rate(stock) for shelf, stock in zip(result.shelves, stocks, strict=True)]
    return stock_figure(result, fill_rate, options), [
        name_column(result.system),
        GridColumn("Least stock (units)", stocks, texts=[brief(stock, 7) for stock in stocks]),
        GridColumn("Served at once", reached, texts=list(map(percent, reached))),
    ]
