"""Waiting for work that is usually instant, without freezing when it is not."""

import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import TypeVar

from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QProgressDialog, QWidget

from pollgui.basics.errors import InputError

Outcome = TypeVar("Outcome")

PATIENCE_SECONDS = 0.4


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
    if not wait([future], PATIENCE_SECONDS).done:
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
