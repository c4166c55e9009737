"""Starting and ending the application."""

import gc
import os
import signal
import sys

from PySide6.QtCore import (
    QLocale,
    QMessageLogContext,
    Qt,
    QTimer,
    QtMsgType,
    qInstallMessageHandler,
)
from PySide6.QtWidgets import QApplication

from pollgui import __version__
from pollgui.basics.numbers import use_decimal_mark
from pollgui.gui.desktop.events import Application, before_logging_off
from pollgui.gui.desktop.unexpected import ErrorHandler
from pollgui.gui.main_window import MainWindow
from pollgui.gui.services import tasks
from pollgui.gui.widgets import theme
from pollgui.gui.widgets.builders import icon
from pollgui.methods.simulation.compilation import compile_elsewhere


def run(path: str | None) -> int:
    application, _window = start(path)
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    return application.exec()


def start(path: str | None) -> tuple[QApplication, MainWindow]:
    qInstallMessageHandler(_exit_without_abort)
    application = Application(sys.argv[:1])
    qInstallMessageHandler(None)
    application.setOrganizationName("Pollgui")
    application.setApplicationName("Pollgui")
    application.setApplicationVersion(__version__)
    application.setDesktopFileName("pollgui")
    application.setWindowIcon(icon("pollgui"))
    use_decimal_mark("," if QLocale().decimalPoint() == "," else ".")
    theme.restore()
    _collect_garbage_on_gui_thread(application)
    compile_elsewhere()
    window = MainWindow()
    sys.excepthook = ErrorHandler(window)
    window.files.open_at_start(path)
    application.aboutToQuit.connect(tasks.wait_for_all)
    application.file_opened.connect(window.files.open, Qt.ConnectionType.QueuedConnection)
    application.commitDataRequest.connect(
        lambda manager: before_logging_off(manager, window.close),
        Qt.ConnectionType.DirectConnection,
    )
    window.show()
    QTimer.singleShot(0, window, window.files.offer_recovery)
    return application, window


def _exit_without_abort(kind: QtMsgType, context: QMessageLogContext, message: str) -> None:
    if kind == QtMsgType.QtFatalMsg:
        print("pollgui: the window could not be opened on this display.", file=sys.stderr)
        os._exit(2)
    print(message, file=sys.stderr)


def _collect_garbage_on_gui_thread(application: QApplication) -> None:
    """Python collects on whichever thread allocates; a widget freed on a worker crashes Qt."""

    def collect() -> None:
        due = [n > limit for n, limit in zip(gc.get_count(), (2000, 10, 10), strict=True)]
        if due[0]:
            gc.collect(2 if due[2] else 1 if due[1] else 0)

    gc.disable()
    timer = QTimer(application, interval=1000)
    timer.timeout.connect(collect)
    timer.start()
