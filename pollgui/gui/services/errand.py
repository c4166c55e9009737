"""One slow figure that a view needs, worked out again whenever what it depends on changes."""

from collections.abc import Callable
from functools import partial
from typing import Generic, TypeVar

from PySide6.QtCore import QObject, Signal

from pollgui.basics.progress import Progress
from pollgui.gui.services.tasks import Task

Outcome = TypeVar("Outcome")


class Errand(QObject, Generic[Outcome]):
    """The outcome is cleared at once when the request changes, so an old one is never shown."""

    ended = Signal()

    def __init__(
        self, parent: QObject, label: str, if_cancelled: str = "It was cancelled."
    ) -> None:
        super().__init__(parent)
        self.outcome: Outcome | None = None
        self.trouble = ""
        self.task = Task(self)
        self._label, self._request = label, object()
        self.task.failed.connect(self._give_up)
        self.task.stopped.connect(partial(self._give_up, if_cancelled))

    def need(self, request: object, work: Callable[[Progress], Outcome]) -> None:
        """`request` holds all that the work depends on."""
        if request != self._request:
            self.forget()
            self._request = request
            self.task.start(self._label, work, self._take)

    def forget(self) -> None:
        self.outcome, self.trouble, self._request = None, "", object()
        self.task.drop()

    def _take(self, outcome: Outcome) -> None:
        self.outcome = outcome
        self.ended.emit()

    def _give_up(self, reason: str) -> None:
        self.trouble = reason
        self.ended.emit()
