"""What each product costs, and what another period of the wheel would."""

from functools import partial

from PySide6.QtGui import QHideEvent

from pollgui.figures.cost_figures import cost_figure, period_figure
from pollgui.figures.figure import Figure, notice
from pollgui.gui.services.errand import Errand
from pollgui.gui.views.banner import Banner
from pollgui.gui.views.progress_strip import ProgressStrip
from pollgui.gui.views.tab import FigureTab
from pollgui.gui.widgets.builders import combo, row
from pollgui.studies.period_costs import PeriodCosts, period_costs

_CANCELLED = "The simulation was cancelled. Choose the curve again to run it."


class CostTab(FigureTab):
    def build(self) -> None:
        self._costing = Errand[PeriodCosts](self, "Simulating", _CANCELLED)
        self._costing.ended.connect(self.refresh_if_shown)
        self.what = combo(
            "Cost shown", [("By product", "product"), ("Against the wheel's period", "period")]
        )
        self.what.activated.connect(self._choose)
        self.doubt = Banner()
        self.column.addLayout(row(self.what, None, ProgressStrip(self._costing.task)))
        self.column.addWidget(self.canvas, 1)
        self.column.addWidget(self.doubt)

    @property
    def _shows_curve(self) -> bool:
        return self.controller.system.wheel is not None and self.what.currentData() == "period"

    def figure(self) -> Figure:
        controller, display = self.controller, self.controller.document.display
        if self._shows_curve:
            if self.curve is None:
                return notice(self._costing.trouble or "Simulating a few periods…")
            return period_figure(self.curve, display)
        if (costs := controller.costs) is None:
            return notice(controller.why_no_stock)
        return cost_figure(controller.system, costs, display, controller.figure_options)

    def refresh(self) -> None:
        keeper = self.controller.stock_keeper
        self.what.setVisible(self.controller.system.wheel is not None)
        if self._shows_curve:
            self._need_curve()
            self.doubt.say(self.curve.warning if self.curve else None)
        elif self.controller.system.has_holding_costs:
            keeper.need()
            is_said_already = self.controller.document.display.view == "plant"
            self.doubt.say(keeper.stock.warning if keeper.stock and not is_said_already else None)
        else:
            self.doubt.say(None)
        super().refresh()

    @property
    def curve(self) -> PeriodCosts | None:
        return self._costing.outcome

    def hideEvent(self, event: QHideEvent) -> None:
        if self._built and self._costing.task.is_running and not event.spontaneous():
            self._costing.forget()

    def _choose(self) -> None:
        if self.curve is None:
            self._costing.forget()
        self.refresh()

    def _need_curve(self) -> None:
        controller = self.controller
        display, settings = controller.document.display, controller.checker.settings
        wanted = controller.system, controller.load, display, settings
        self._costing.need(wanted, partial(period_costs, *wanted))
