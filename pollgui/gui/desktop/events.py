"""Requests from the desktop: to open a file, and to save before the user logs off."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import QEvent, Signal
from PySide6.QtGui import QFileOpenEvent, QSessionManager
from PySide6.QtWidgets import QApplication


class Application(QApplication):
    file_opened = Signal(Path)
    """macOS sends a double-clicked file as an event, and not as an argument."""

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QFileOpenEvent) and event.file():
            self.file_opened.emit(Path(event.file()))
            return True
        return super().event(event)


def before_logging_off(manager: QSessionManager, close: Callable[[], bool]) -> None:
    """Where nobody may be asked, the autosaved copy is offered at the next start."""
    if manager.allowsInteraction():
        if close():
            manager.release()
        else:
            manager.cancel()
