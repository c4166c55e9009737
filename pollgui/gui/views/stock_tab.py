"""The stock that each product needs for a fill rate."""

import numpy as np

from pollgui.basics.errors import InputError
from pollgui.basics.numbers import brief, grouped, parse_number, percent
from pollgui.figures.figure import Figure, notice
from pollgui.figures.spread_figures import stock_figure
from pollgui.gui.item_models.grid_model import GridColumn
from pollgui.gui.views.banner import Banner
from pollgui.gui.views.grid import Grid
from pollgui.gui.views.plant_columns import stock_columns
from pollgui.gui.views.result_columns import name_column
from pollgui.gui.views.tab import FigureTab
from pollgui.gui.widgets.builders import combo, label_for, plain_label, row
from pollgui.gui.widgets.field import Field
from pollgui.gui.widgets.tooltips import tip
from pollgui.methods.simulation.stock import MEANING, Stock
from pollgui.model.fill_rate import COUNTED
from pollgui.model.lead_time import HIGHEST_SHARE, LOWEST_SHARE

_MOST_VISIBLE_ROWS = 4
_ABOUT_COUNTING = (
    "An order counts only if it is served in full. In units, a part of one counts too."
)


class StockTab(FigureTab):
    def build(self) -> None:
        self.fill_rate = Field(self._take_fill_rate)
        self.fill_rate.setToolTip(tip("The share of the demand that is to be served at once."))
        self.fill_rate.setMaximumWidth(60)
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
        self.controller.highlight_changed.connect(self.refresh_if_shown)

    def figure(self) -> Figure:
        keeper = self.controller.stock_keeper
        if not (keeper.result and keeper.stock):
            return notice(self.controller.why_no_stock)
        return stock_figure(keeper.result, keeper.stock.fill_rate, self.controller.figure_options)

    def stock_to_export(self) -> Stock:
        if (stock := self.controller.stock_keeper.stock) is None:
            raise InputError("The stock is still being simulated; export it in a moment")
        return stock

    def refresh(self) -> None:
        keeper, display = self.controller.stock_keeper, self.controller.document.display
        self.fill_rate.follow(brief(100 * display.fill_rate.share))
        self.counted.setCurrentIndex(self.counted.findData(display.fill_rate.of))
        keeper.need()
        super().refresh()
        stock = keeper.stock
        self.total.setText(f"needs {grouped(np.nansum(stock.level))} units in all" if stock else "")
        # The Plant view has the figures and their doubts in its main table.
        listed = stock if display.view == "times" else None
        self.grid.show_columns(self._columns(listed) if listed else [])
        self.grid.fit_height(_MOST_VISIBLE_ROWS)
        self.grid.setVisible(listed is not None)
        self.doubt.say(listed.warning if listed else None)

    def _columns(self, stock: Stock) -> list[GridColumn]:
        served = stock.served.tolist()
        return [
            name_column(self.controller.system),
            *stock_columns(self.controller),
            GridColumn(
                "Served\nat once",
                served,
                f"The share of the {stock.fill_rate.of} that this level serves at once.",
                ["–" if np.isnan(share) else percent(share) for share in served],
            ),
        ]

    def _take_counted(self) -> None:
        counted = self.counted.currentData()
        self.controller.document.edit_project(
            "Set fill rate", lambda project: project.replace(fill_rate_of=counted)
        )

    def _take_fill_rate(self) -> bool:
        document = self.controller.document
        try:
            share = parse_number(self.fill_rate.text().strip(" %"))
            share = share if share < 1 and "%" not in self.fill_rate.text() else share / 100
            if not LOWEST_SHARE <= share <= HIGHEST_SHARE:
                raise InputError("it must lie between 1 and 99.99%")
        except InputError as error:
            self.fill_rate.setText(brief(100 * document.display.fill_rate.share))
            return document.refuse(f"Fill rate: {error}")
        document.set_fill_rate(share)
        return True
