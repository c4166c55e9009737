"""Simulates the system on screen, by itself, shortly after each edit."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import QObject, QSettings, QTimer, Signal

from pollgui.gui.tasks import Task
from pollgui.methods.analysis import simulate
from pollgui.methods.result import Result
from pollgui.methods.simulation import compilation
from pollgui.methods.simulation.outcome import Settings
from pollgui.model.stability import overload
from pollgui.model.system import System
from pollgui.studies.overview import simulated_points

_PAUSE_MILLISECONDS = 350
_CANCELLED = "The simulation was cancelled. Press F5 to run it again."


class Checker(QObject):
    """`result` and `points` are cleared as soon as the input that they belong to changes."""

    changed = Signal()

    def __init__(self, parent: QObject, system: System) -> None:
        super().__init__(parent)
        self.enabled = bool(QSettings().value("check", True, bool))
        self.settings = Settings()
        self.result: Result | None = None
        self.points: Sequence[Result] = ()
        self.trouble = ""
        """Why there is no result, although one is wanted."""
        self.task, self.curve_task = Task(self), Task(self)
        self._system, self._load, self._leading = system, system.load, False
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MILLISECONDS)
        self._pause.timeout.connect(self.simulate_now)
        for task in (self.task, self.curve_task):
            task.failed.connect(self._give_up)
        self.task.stopped.connect(partial(self._give_up, _CANCELLED))

    @property
    def is_wanted(self) -> bool:
        return self.enabled or self._leading

    @property
    def is_busy(self) -> bool:
        return self._pause.isActive() or self.task.is_running

    def follow(self, system: System, load: float, leading: bool) -> None:
        """`leading` says that simulation is the method on show, and so runs in any case."""
        if system is not self._system:
            self.points = ()
            self.curve_task.drop()
        if system is not self._system or load != self._load:
            self._forget()
        self._system, self._load, self._leading = system, load, leading
        self._schedule()

    def set_enabled(self, enabled: bool) -> None:
        self.enabled = enabled
        QSettings().setValue("check", enabled)
        if not self.is_wanted:
            self._forget()
        self._schedule()
        self.changed.emit()

    def set_settings(self, settings: Settings) -> None:
        self.settings = settings
        self._forget()
        self._schedule()
        self.changed.emit()

    def simulate_now(self) -> None:
        self._forget()
        if not overload(self._system, self._load):
            label = "Preparing the simulator" if compilation.is_pending() else "Simulating"
            work = partial(simulate, self._system, self._load, self.settings)
            self.task.start(label, work, self._take_result)
        elif self._leading:
            self._need_curve()
        self.changed.emit()

    def simulate_curve(self) -> None:
        work = partial(simulated_points, self._system, self.settings)
        self.curve_task.start("Simulating the curve", work, self._take_points)

    def stop(self) -> None:
        self._forget()
        self.curve_task.drop()

    def _forget(self) -> None:
        self.result, self.trouble = None, ""
        self._pause.stop()
        self.task.drop()

    def _schedule(self) -> None:
        if self.result:
            self._need_curve()
        elif self.is_wanted and not (self.is_busy or self.trouble):
            self._pause.start()

    def _need_curve(self) -> None:
        if self._leading and not (self.points or self.curve_task.is_running):
            self.simulate_curve()

    def _take_result(self, result: Result) -> None:
        self.result = result
        self._need_curve()
        self.changed.emit()

    def _take_points(self, points: Sequence[Result]) -> None:
        self.points = points
        self.changed.emit()

    def _give_up(self, reason: str) -> None:
        self.trouble = reason
        self.changed.emit()
