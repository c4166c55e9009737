"""What each product costs, and what another period of the wheel would."""

from functools import partial

from PySide6.QtGui import QHideEvent

from pollgui.figures.cost_figures import cost_figure, period_figure
from pollgui.figures.figure import Figure, notice
from pollgui.gui.services.tasks import Task
from pollgui.gui.views.banner import Banner
from pollgui.gui.views.progress_strip import ProgressStrip
from pollgui.gui.views.tab import FigureTab
from pollgui.gui.widgets.builders import combo, row
from pollgui.studies.period_costs import PeriodCosts, period_costs

_CANCELLED = "The simulation was cancelled. Choose the curve again to run it."


class CostTab(FigureTab):
    def build(self) -> None:
        self.task = Task(self)
        self.task.failed.connect(self._give_up)
        self.task.stopped.connect(partial(self._give_up, _CANCELLED))
        self.curve: PeriodCosts | None = None
        self._asked: object = None
        """All that the curve depends on."""
        self._trouble = ""
        self.what = combo(
            "Cost shown", [("By product", "product"), ("Against the wheel's period", "period")]
        )
        self.what.activated.connect(self._choose)
        self.doubt = Banner()
        self.column.addLayout(row(self.what, None, ProgressStrip(self.task)))
        self.column.addWidget(self.canvas, 1)
        self.column.addWidget(self.doubt)

    @property
    def _shows_curve(self) -> bool:
        return self.controller.system.wheel is not None and self.what.currentData() == "period"

    def figure(self) -> Figure:
        controller, display = self.controller, self.controller.document.display
        if self._shows_curve:
            if self.curve is None:
                return notice(self._trouble or "Simulating a few periods…")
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

    def hideEvent(self, event: QHideEvent) -> None:
        if self._built and self.task.is_running and not event.spontaneous():
            self._forget_curve()

    def _choose(self) -> None:
        if self.curve is None:
            self._forget_curve()
        self.refresh()

    def _forget_curve(self) -> None:
        self.curve, self._asked, self._trouble = None, None, ""
        self.task.drop()

    def _need_curve(self) -> None:
        controller = self.controller
        display, settings = controller.document.display, controller.checker.settings
        wanted = controller.system, controller.load, display, settings
        if wanted != self._asked:
            self._forget_curve()
            self._asked = wanted
            self.task.start("Simulating", partial(period_costs, *wanted), self._take)

    def _take(self, curve: PeriodCosts) -> None:
        self.curve = curve
        self.refresh_if_shown()

    def _give_up(self, reason: str) -> None:
        self._trouble = reason
        self.refresh_if_shown()
