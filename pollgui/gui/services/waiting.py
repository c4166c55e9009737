"""Waiting for work that is usually instant, without freezing when it is not."""

import threading
import time
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import TypeVar

from PySide6.QtCore import QCoreApplication, QEventLoop, QTimer
from PySide6.QtWidgets import QProgressDialog, QWidget

from pollgui.basics.errors import InputError

Outcome = TypeVar("Outcome")

PATIENCE_SECONDS = 0.4
_FRAME_SECONDS = 0.03


def wait_for(
    parent: QWidget, doing: str, work: Callable[[], Outcome], can_cancel: bool = True
) -> Outcome:
    """Work that can be cancelled must change nothing, because it then runs on unseen."""
    future: Future[Outcome] = Future()

    def run() -> None:
        try:
            future.set_result(work())
        except Exception as error:
            future.set_exception(error)

    threading.Thread(target=run, daemon=True).start()
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not wait([future], _FRAME_SECONDS).done and time.monotonic() < deadline:
        QCoreApplication.processEvents(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)
    if not future.done():
        dialog = QProgressDialog(f"{doing}…", "Cancel", 0, 0, parent)
        if not can_cancel:
            dialog.setCancelButton(None)
        timer = QTimer(dialog, interval=30)
        timer.timeout.connect(lambda: dialog.accept() if future.done() else None)
        timer.start()
        finished = dialog.exec()
        timer.stop()
        dialog.deleteLater()
        if can_cancel and not finished:
            raise InputError(f"{doing} was cancelled")
    return future.result()
