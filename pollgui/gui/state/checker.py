"""Simulates the system on screen, by itself, after each edit."""

from collections import deque
from collections.abc import Iterable, Sequence
from functools import partial
from itertools import chain

from PySide6.QtCore import QObject, QSettings, QTimer, Signal

from pollgui.basics.numbers import Floats
from pollgui.basics.progress import Progress
from pollgui.gui.services.tasks import Task
from pollgui.methods.analysis import simulate
from pollgui.methods.results.outputs import LEAD_TIME, Measure
from pollgui.methods.results.result import Result
from pollgui.methods.simulation import compilation
from pollgui.methods.simulation.outcome import Settings
from pollgui.model.stability import Unstable, overload
from pollgui.model.system import System
from pollgui.studies.overview import simulated_points

_PAUSE_MILLISECONDS = 350
_CANCELLED = "The simulation was cancelled. Press F5 to run it again."


def prepared(result: Result, measures: Iterable[Measure]) -> Result:
    """Percentiles are slow and a result keeps them, so they are worked out off the GUI thread."""
    for measure in measures:
        _ = measure.read(result), measure.half_width(result)
    _ = result.use_of_targets
    return result


def prepared_for_table(result: Result, measures: Iterable[Measure] = ()) -> Result:
    _ = LEAD_TIME.read(result), lead_time_margins(result), result.warning
    return prepared(result, measures)


def lead_time_margins(result: Result) -> Floats | None:
    """They wait until the means are final, because they would hold up the first figures."""
    simulated = result.simulated
    return LEAD_TIME.half_width(result) if simulated and simulated.is_final else None


class Checker(QObject):
    """Every figure is cleared as soon as the input that it belongs to changes."""

    changed = Signal()

    def __init__(self, parent: QObject, system: System) -> None:
        super().__init__(parent)
        self.enabled = bool(QSettings().value("check", True, bool))
        self.settings = Settings()
        self.latest: Result | None = None
        """The figures so far, which may still be sharpening."""
        self.points: Sequence[Result] = ()
        self.has_all_points = False
        self.trouble = ""
        """Why there is no result, although one is wanted."""
        self.instability: str | None = None
        self.shown: dict[str, Sequence[Measure]] = {"plot": [], "distribution": []}
        """What these views will read. The jobs look here as they run."""
        self.task, self.curve_task = Task(self), Task(self)
        self._system, self._load, self._leading = system, system.load, False
        self._has_curve, self._shows_curve = False, True
        # Each run leaves its latest figures in a box of its own, so an old run's are never seen.
        self._figures, self._curve = deque[Result](), deque[list[Result]]()
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MILLISECONDS)
        self._pause.timeout.connect(self.simulate_now)
        for task in (self.task, self.curve_task):
            task.failed.connect(self._give_up)
        self.task.progressed.connect(self._collect_figures)
        self.curve_task.progressed.connect(self._collect_points)
        self.task.stopped.connect(partial(self._give_up, _CANCELLED))

    @property
    def result(self) -> Result | None:
        """The latest figures, once their mean waits are final."""
        simulated = self.latest and self.latest.simulated
        return self.latest if simulated and simulated.is_final else None

    @property
    def is_wanted(self) -> bool:
        return self.enabled or self._leading

    @property
    def is_busy(self) -> bool:
        return self._pause.isActive() or self.task.is_running

    def follow(self, system: System, load: float) -> None:
        if system is not self._system:
            self.forget_curve()
        if system is not self._system or load != self._load:
            self._forget()
        self._system, self._load = system, load

    def schedule(self, leading: bool, shows_curve: bool = True) -> None:
        """`leading` says that simulation is the method on show, and so runs at once in any case."""
        self._leading, self._shows_curve = leading, shows_curve
        if self.result or self.instability:
            if leading and shows_curve:
                self.need_curve()
        elif leading and not (self.task.is_running or self.trouble):
            self._start()
        elif self.enabled and not (self.is_busy or self.trouble):
            self._pause.start()

    def set_enabled(self, enabled: bool) -> None:
        self.enabled = enabled
        QSettings().setValue("check", enabled)
        if not self.is_wanted:
            self._forget()
        self.changed.emit()

    def set_settings(self, settings: Settings) -> None:
        self.settings = settings
        self._forget()
        self.forget_curve()
        self.changed.emit()

    def simulate_now(self) -> None:
        self._start()
        self.changed.emit()

    def need_curve(self) -> None:
        if not self._has_curve:
            self.simulate_curve()

    def simulate_curve(self) -> None:
        self._has_curve, self.has_all_points, self._curve = True, False, deque(maxlen=1)
        curve, shown = self._curve, self.shown

        def watch(points: list[Result]) -> None:
            curve.append([prepared(point, shown["plot"]) for point in points])

        work = partial(
            simulated_points, self._system, self.settings, around=self._load, watch=watch
        )
        self.curve_task.start("Simulating the curve", work, self._take_points)

    def forget_curve(self) -> None:
        self.points, self._has_curve, self._curve = (), False, deque()
        self.has_all_points = False
        self.curve_task.drop()

    def stop(self) -> None:
        self.enabled = self._leading = False
        self._forget()
        self.forget_curve()

    def _forget(self) -> None:
        self.latest, self.trouble, self.instability, self._figures = None, "", None, deque()
        self._pause.stop()
        self.task.drop()

    def _start(self) -> None:
        self._forget()
        system, load, shown = self._system, self._load, self.shown
        settings = self.settings.with_tails
        if problem := overload(system, load):
            self.instability = problem
            self.schedule(self._leading, self._shows_curve)
            return
        figures = self._figures = deque(maxlen=1)

        def ready(result: Result) -> Result:
            return prepared_for_table(result, chain(*shown.values()))

        def work(progress: Progress) -> Result | str:
            try:
                return ready(
                    simulate(system, load, settings, progress, lambda r: figures.append(ready(r)))
                )
            except Unstable as error:
                return str(error)

        is_compiling = compilation.is_pending(compilation.part_for(system))
        label = "Preparing the simulator" if is_compiling else "Simulating"
        self.task.start(label, work, self._take_result)

    def _collect_figures(self) -> None:
        if self._figures:
            self._take_result(self._figures.pop())

    def _collect_points(self) -> None:
        if self._curve:
            self._take_points(self._curve.pop(), are_all=False)

    def _take_result(self, result: Result | str) -> None:
        self.latest, self.instability = (
            (None, result) if isinstance(result, str) else (result, None)
        )
        self.changed.emit()

    def _take_points(self, points: Sequence[Result], are_all: bool = True) -> None:
        self.points, self.has_all_points = points, are_all
        self.changed.emit()

    def _give_up(self, reason: str) -> None:
        self.latest, self.trouble = self.result, reason
        self.changed.emit()
