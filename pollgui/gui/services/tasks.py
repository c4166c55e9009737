"""Slow work, off the GUI thread."""

import threading
from collections.abc import Callable
from concurrent.futures import Future
from functools import cache
from typing import Any, TypeVar

from PySide6.QtCore import QObject, QThreadPool, QTimer, Signal

from pollgui.basics.errors import Ambiguous, InputError
from pollgui.basics.progress import Cancelled, Progress

Outcome = TypeVar("Outcome")

_POLL_MILLISECONDS = 15


class _Job:
    """Holds nothing of Qt, so that it can outlive the widget that started it."""

    def __init__(self, work: Callable[[Progress], Any], turn: threading.Lock) -> None:
        self._work, self._turn = work, turn
        self.future: Future[Any] = Future()
        self.fraction = 0.0
        self.cancelled = False

    def run(self) -> None:
        try:
            while not self._turn.acquire(timeout=0.02):
                self._report(0)
            try:
                self._report(0)
                self.future.set_result(self._work(self._report))
            finally:
                self._turn.release()
        except Cancelled:
            self.future.set_exception(Cancelled())  # A traceback would keep the job's arrays alive.
        except Exception as error:
            self.future.set_exception(error)
        finally:
            _running.discard(self)

    def _report(self, fraction: float) -> None:
        if self.cancelled:
            raise Cancelled
        self.fraction = fraction


_running: set[_Job] = set()


@cache
def _pool() -> QThreadPool:
    # Not the global pool, which Qt's painting waits on. Roomy, so that no task waits for another.
    return QThreadPool(maxThreadCount=32)


def cancel_all() -> None:
    for job in list(_running):
        job.cancelled = True


def wait_for_all() -> None:
    """Before the process ends, and once the window is gone: a large step can take seconds."""
    cancel_all()
    _pool().waitForDone()


class Task(QObject):
    """Runs one job at a time, and keeps only the latest request.

    Starting a job drops the old one, whose outcome is never seen, and waits for it to stop.
    """

    state_changed = Signal()
    """A job was started or dropped. This comes in the middle of a caller's own changes."""
    progressed = Signal()
    """The job is still running. This comes from the event loop only, so a slot may start jobs."""
    failed = Signal(str)
    asked = Signal(object)
    """The job failed on an Ambiguous input; `failed` follows."""
    stopped = Signal()
    """The user cancelled the job."""

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.label = ""
        self._turn = threading.Lock()
        self._job: _Job | None = None
        self._done: Callable[[Any], object] = lambda outcome: None
        self._timer = QTimer(self, interval=_POLL_MILLISECONDS)
        self._timer.timeout.connect(self._poll)

    @property
    def is_running(self) -> bool:
        return self._job is not None

    @property
    def fraction(self) -> float:
        return self._job.fraction if self._job else 0.0

    def start(
        self, label: str, work: Callable[[Progress], Outcome], done: Callable[[Outcome], object]
    ) -> None:
        """`work` runs on another thread and must touch no widget; `done` runs on this one."""
        if self._job:
            self._job.cancelled = True
        self.label, self._job, self._done = label, _Job(work, self._turn), done
        _running.add(self._job)
        _pool().start(self._job.run)
        self._timer.start()
        self.state_changed.emit()

    def drop(self) -> None:
        if self._job:
            self._job.cancelled = True
            self._job = None
            self._timer.stop()
            self.state_changed.emit()

    def cancel(self) -> None:
        if self._job:
            self.drop()
            self.stopped.emit()

    def _poll(self) -> None:
        if not (self._job and self._job.future.done()):
            self.progressed.emit()
            return
        future = self._job.future
        self.drop()
        try:
            outcome = future.result()
        except Cancelled:
            self.stopped.emit()
        except InputError as error:
            if isinstance(error, Ambiguous):
                self.asked.emit(error)
            self.failed.emit(str(error))
        except Exception:
            self.failed.emit("The calculation ended in an unexpected error.")
            raise
        else:
            self._done(outcome)
