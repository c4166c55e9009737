"""Simulates the stock of the system on screen, once for all the views that show it."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject, QTimer, Signal

from pollgui.gui.services.tasks import Task
from pollgui.methods.results.result import Result
from pollgui.methods.simulation.outcome import Settings
from pollgui.methods.simulation.stock import Stock
from pollgui.model.fill_rate import FillRate

_PAUSE_MILLISECONDS = 150
_CANCELLED = "The simulation of the stock was cancelled. Press F5 to run it again."


class StockKeeper(QObject):
    """The stock is cleared as soon as the input that it belongs to changes."""

    changed = Signal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.stock: Stock | None = None
        self.result: Result | None = None
        """It keeps the simulated shelves, so another fill rate needs no new run."""
        self.trouble = ""
        """Why there is no stock, although it is wanted."""
        self.task = Task(self)
        self._fill_rate: FillRate | None = None
        """None while there is no result to find the stock of."""
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MILLISECONDS)
        self._pause.timeout.connect(self._start)
        self.task.failed.connect(self._give_up)
        self.task.stopped.connect(partial(self._give_up, _CANCELLED))

    @property
    def settled_result(self) -> Result | None:
        """The final result for the input on screen, once any stock that it has is known."""
        if self._fill_rate is None or self.result is None:
            return None
        has_stock = any(queue.has_stock for queue in self.result.system.queues)
        return self.result if self.stock or not has_stock else None

    def follow(self, result: Result | None, settings: Settings, fill_rate: FillRate) -> None:
        if result is None or (result.simulated and not result.simulated.is_final):
            self.forget()
            return
        old = self.result
        if not old or (old.system, old.load, old.settings) != (
            result.system,
            result.load,
            settings,
        ):
            self.forget()
            self.result = replace(result, settings=settings)
        if fill_rate != self._fill_rate:
            self.forget()
            self._fill_rate = fill_rate
            self.trouble = f"{why}." if (why := result.stock_obstacle) else ""

    def need(self) -> None:
        """Have the stock simulated, unless that is done or under way."""
        is_busy = self._pause.isActive() or self.task.is_running
        if self._fill_rate and not (self.stock or self.trouble or is_busy):
            self._pause.start()

    def forget(self) -> None:
        self.stock, self.trouble, self._fill_rate = None, "", None
        self._pause.stop()
        self.task.drop()

    def _start(self) -> None:
        if self.result and self._fill_rate:
            work = partial(self.result.stock_for, self._fill_rate)
            self.task.start("Stock", work, self._take)

    def _take(self, stock: Stock) -> None:
        self.stock = stock
        self.changed.emit()

    def _give_up(self, reason: str) -> None:
        self.trouble = reason
        self.changed.emit()
