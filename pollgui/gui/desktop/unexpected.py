"""An error that nobody foresaw: log it, say so briefly, and carry on."""

import datetime
import sys
import traceback
from pathlib import Path
from types import TracebackType

from PySide6.QtCore import Qt, QTimer
from PySide6.QtWidgets import QApplication, QMessageBox, QWidget

from pollgui import __version__
from pollgui.gui.desktop.recovery import data_folder

_LARGEST_LOG = 1_000_000


def log_path() -> Path:
    return data_folder() / "pollgui.log"


class ErrorHandler:
    """To be set as `sys.excepthook`."""

    def __init__(self, window: QWidget) -> None:
        self._window = window
        self._seen: set[str] = set()

    def __call__(
        self, kind: type[BaseException], error: BaseException, trace: TracebackType | None
    ) -> None:
        details = "".join(traceback.format_exception(kind, error, trace))
        if details in self._seen:  # an error in painting would come back with every repaint
            return
        self._seen.add(details)
        where = f"The details are in {log_path()}." if _append(details) else details[-600:]
        message = (
            f"Something went wrong in Pollgui ({kind.__name__}). Your project is still open "
            f"and can be saved.\n\n{where}"
        )
        QTimer.singleShot(0, self._window, lambda: self._show(message))

    def _show(self, message: str) -> None:
        parent = QApplication.activeModalWidget() or self._window
        box = QMessageBox(QMessageBox.Icon.Warning, "Pollgui", message, parent=parent)
        box.setTextFormat(Qt.TextFormat.PlainText)
        box.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        box.open()


def _append(details: str) -> bool:
    path, now = log_path(), datetime.datetime.now().isoformat(timespec="seconds")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        if path.exists() and path.stat().st_size > _LARGEST_LOG:
            path.replace(path.with_suffix(".old.log"))
        with path.open("a", encoding="utf-8", errors="replace") as log:
            log.write(f"{now} Pollgui {__version__} on {sys.platform}\n{details}\n")
    except OSError:
        return False
    return True
