"""The stock that each product needs for a fill rate."""

from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np
from PySide6.QtWidgets import QLineEdit

from pollgui.basics.errors import InputError
from pollgui.basics.numbers import amount, brief, parse_number, percent
from pollgui.basics.progress import Progress
from pollgui.figures.figure import Figure, notice
from pollgui.figures.options import FigureOptions
from pollgui.figures.spread_figures import stock_figure
from pollgui.gui.item_models.grid_model import GridColumn
from pollgui.gui.services.tasks import Task
from pollgui.gui.views.banner import Banner
from pollgui.gui.views.grid import Grid
from pollgui.gui.views.result_columns import name_column
from pollgui.gui.views.tab import FigureTab
from pollgui.gui.widgets.builders import combo, label_for, plain_label, row
from pollgui.gui.widgets.tooltips import tip
from pollgui.methods.results.outputs import stock_outputs
from pollgui.methods.results.result import Result
from pollgui.methods.simulation.stock import MEANING, Stock
from pollgui.model.fill_rate import COUNTED, FillRate
from pollgui.model.lead_time import HIGHEST_SHARE, LOWEST_SHARE
from pollgui.model.units import known_unit

_MOST_VISIBLE_ROWS = 4
_ABOUT_COUNTING = (
    "An order counts only if it is served in full. In units, a part of one counts too."
)


class _Shown(NamedTuple):
    figure: Figure
    stock: Stock | None = None


class StockTab(FigureTab):
    def build(self) -> None:
        self.task = Task(self)
        self.task.failed.connect(lambda why: self._show(_Shown(notice(why))))
        self._result: Result | None = None
        """It keeps its simulated stock, so it stays until the input changes."""
        self._asked: tuple[Result, FillRate, FigureOptions] | None = None
        self._shown = _Shown(notice(""))
        self.fill_rate = QLineEdit()
        self.fill_rate.setToolTip(tip("The share of the demand that is to be served at once."))
        self.fill_rate.setMaximumWidth(60)
        self.fill_rate.editingFinished.connect(self._take_fill_rate)
        self.counted = combo("What the fill rate counts", ((f"of the {c}", c) for c in COUNTED))
        self.counted.setToolTip(tip(_ABOUT_COUNTING))
        self.counted.activated.connect(self._take_counted)
        self.total, self.doubt = plain_label(wrap=False), Banner()
        self.grid = Grid("Stock", widest_text=160)
        label = label_for(self.fill_rate, "Fill rate (%)")
        self.column.addLayout(row(label, self.fill_rate, self.counted, self.total, None))
        self.column.addWidget(self.canvas, 1)
        for widget in (self.grid, self.doubt, plain_label(MEANING)):
            self.column.addWidget(widget)

    def figure(self) -> Figure:
        return self._shown.figure

    def stock_to_export(self) -> Stock:
        if self._shown.stock is None:
            raise InputError("The stock is still being simulated; export it in a moment")
        return self._shown.stock

    def refresh(self) -> None:
        controller, fill_rate = self.controller, self.controller.document.display.fill_rate
        if not self.fill_rate.isModified():
            self.fill_rate.setText(brief(100 * fill_rate.share))
        self.counted.setCurrentIndex(self.counted.findData(fill_rate.of))
        result = self._result = self._result_for_stock()
        options = replace(controller.figure_options, selected=())
        if result and (result, fill_rate, options) == self._asked:
            return
        self._asked = (result, fill_rate, options) if result else None
        self.task.drop()
        found = controller.overview
        problem = result.stock_obstacle if result else found and found.problem
        self._show(_Shown(notice(f"{problem}." if problem else "Simulating…")))
        if result and not problem:
            self.task.start("Stock", partial(_stock_of, result, fill_rate, options), self._show)

    def _result_for_stock(self) -> Result | None:
        controller, old = self.controller, self._result
        result, settings = controller.result, controller.checker.settings
        if result is None or (result.simulated and not result.simulated.is_final):
            return None
        if old and (old.system, old.load, old.settings) == (result.system, result.load, settings):
            return old
        return replace(result, settings=settings)

    def _show(self, shown: _Shown) -> None:
        self._shown, stock = shown, shown.stock
        self.canvas.show_figure(shown.figure)
        self.grid.show_columns(self._columns(stock) if stock else [])
        self.grid.fit_height(_MOST_VISIBLE_ROWS)
        self.grid.setVisible(stock is not None)
        self.doubt.say(stock.warning if stock else None)
        self.total.setText(f"needs {np.nansum(stock.level):,.0f} units in all" if stock else "")

    def _columns(self, stock: Stock) -> list[GridColumn]:
        document, outputs = self.controller.document, stock_outputs(stock.fill_rate)
        cover, unit = stock.cover, self.controller.unit
        if known_unit(document.project.time_unit):
            cover = cover * document.display.result_length(document.system)
            cover, unit = cover / document.scale.length("day"), document.scale.name("day")
        levels, on_hand, served = (x.tolist() for x in (stock.level, stock.on_hand, stock.served))
        return [
            name_column(self.controller.system),
            GridColumn(
                "Make up to\n(units)", levels, outputs.level.help, [brief(x, 7) for x in levels]
            ),
            GridColumn(
                "Mean on hand\n(units)", on_hand, outputs.on_hand.help, [*map(amount, on_hand)]
            ),
            GridColumn(
                f"Its cover\n({unit})",
                cover.tolist(),
                "How long the mean stock on hand lasts at the mean demand.",
                [brief(time, 3) for time in cover],
            ),
            GridColumn(
                "Served\nat once",
                served,
                f"The share of the {stock.fill_rate.of} that this level serves at once.",
                [percent(share) if share == share else "–" for share in served],
            ),
        ]

    def _take_counted(self) -> None:
        counted = self.counted.currentData()
        self.controller.document.edit_project(
            "Set fill rate", lambda project: project.replace(fill_rate_of=counted)
        )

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
    result: Result, fill_rate: FillRate, options: FigureOptions, progress: Progress
) -> _Shown:
    stock = result.stock_for(fill_rate, progress)
    return _Shown(stock_figure(result, fill_rate, options), stock)
