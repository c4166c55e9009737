import pytest
from PySide6.QtCore import QEvent, QSettings, Qt
from PySide6.QtWidgets import QApplication

from pollgui.files.examples import FIRST_EXAMPLE
from pollgui.gui.desktop import recovery, unexpected
from pollgui.gui.main_window import MainWindow
from pollgui.gui.services import tasks, waiting
from pollgui.gui.widgets import theme
from tests.gui.driver import User, activate, pick


@pytest.fixture(autouse=True)
def private_settings(qapp, tmp_path, monkeypatch):
    for module in (recovery, unexpected):
        monkeypatch.setattr(module, "data_folder", lambda: tmp_path / "data")
    monkeypatch.setattr(waiting, "PATIENCE_SECONDS", 60)  # or a busy machine adds dialogs
    qapp.setOrganizationName("Pollgui tests")
    qapp.setAttribute(Qt.ApplicationAttribute.AA_DontUseNativeDialogs)
    QSettings.setDefaultFormat(QSettings.Format.IniFormat)
    QSettings.setPath(QSettings.Format.IniFormat, QSettings.Scope.UserScope, str(tmp_path / "ini"))
    QSettings().setValue("check", False)
    QSettings().setValue("folder", str(tmp_path))
    yield
    if theme.current() != "System":
        theme.apply("System")


@pytest.fixture
def launch(qtbot):
    """Opens a window as the application does, and gives its user."""
    windows = []

    def open_window(path=None, example="Paper: three queues"):
        window = MainWindow()
        windows.append(window)
        window.files.open_at_start(path)
        if example and window.document.title == FIRST_EXAMPLE and not path:
            window.files.open_example(example)
        window.resize(1280, 720)
        window.show()
        activate(window)
        return User(window)

    yield open_window
    for window in windows:
        if window.queues.table.editor:
            window.queues.table.reset()
        window.document.undo_stack.setClean()
        window.exports.task.cancel()
        window.close()
        window.deleteLater()
    tasks.wait_for_all()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)


@pytest.fixture
def user(launch):
    return launch()


@pytest.fixture
def planner(launch):
    """A user at the first start, which shows the bottling line."""
    return launch(example=None)


@pytest.fixture
def formula_user(user):
    """A user who has chosen the paper's formula as the method."""
    pick(user.window.results.method, "Paper's formula")
    return user
