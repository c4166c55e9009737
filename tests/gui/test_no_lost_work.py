import os
import subprocess
import sys

import pytest
from PySide6.QtWidgets import QMessageBox

from pollgui import Project, load, save
from pollgui.gui.desktop import recovery
from pollgui.gui.desktop.unexpected import ErrorHandler, log_path
from pollgui.gui.state import controller
from tests.gui.driver import CTRL, Key, answering, click_button, dialog, press, wait_until
from tests.systems import three_queues

# A second copy of the application: it renames a queue, waits for its autosave, and says so.
OTHER_COPY = """
import os, sys, time
from pathlib import Path
from PySide6.QtCore import QSettings
from pollgui.gui.desktop import recovery
from pollgui.gui.application import start
from tests.gui.driver import User, wait_until

path, folder, ending = sys.argv[1:]
recovery.data_folder = lambda: Path(folder)
application, window = start(path)
window.controller.checker.set_enabled(False)
User(window).enter(0, "name", "Precious")
wait_until(lambda: list(Path(folder).glob("recovery/*.unsaved")))

def hang(descriptor=None):
    print("ready", flush=True)
    time.sleep(100)

if ending == "in a save":
    os.fsync = hang
    window.files.save()
hang()
"""


@pytest.fixture
def path(tmp_path):
    save(Project((three_queues(),)), tmp_path / "plant.pollgui.json")
    return tmp_path / "plant.pollgui.json"


@pytest.fixture
def other_copy(path, tmp_path):
    started = []

    def start(ending):
        command = [sys.executable, "-c", OTHER_COPY, path, recovery.data_folder(), ending]
        private = os.environ | {"XDG_CONFIG_HOME": str(tmp_path / "other")}
        started.append(process := subprocess.Popen(command, stdout=subprocess.PIPE, env=private))
        assert process.stdout.readline().strip() == b"ready"
        return process

    yield start
    for process in started:
        process.kill()
        process.communicate()


def autosaves():
    return list(recovery.data_folder().glob("recovery/*.unsaved"))


@pytest.mark.parametrize("ending", ["while idle", "in a save"])
@pytest.mark.thorough
def test_work_is_offered_after_the_process_is_killed(user, other_copy, path, ending):
    crashed = other_copy(ending)
    crashed.kill()
    crashed.wait()
    assert load(path).scenarios[0] == three_queues()
    with answering("Ask next time", "Recover"):
        user.window.files.offer_recovery()
        user.window.files.offer_recovery()
    assert (user.system.names[0], user.window.isWindowModified()) == ("Precious", True)
    assert len(autosaves()) == 1
    user.menu("File", "Save")
    assert load(path).scenarios[0].names[0] == "Precious"
    wait_until(lambda: not autosaves())


@pytest.mark.thorough
def test_two_running_copies_leave_each_others_recovery_alone(user, other_copy):
    other_copy("while idle")
    theirs = autosaves()
    with answering():
        user.window.files.offer_recovery()
    user.enter(0, "name", "Mine")
    wait_until(lambda: len(autosaves()) == 2)
    with answering("Don't save"):
        user.window.close()
    assert autosaves() == theirs


def test_a_file_that_changed_on_disk_is_not_overwritten_without_asking(launch, path):
    user = launch(path)
    user.enter(0, "name", "Mine")
    theirs = Project((three_queues(),), "h")
    save(theirs, path)
    with answering("Cancel"):
        user.menu("File", "Save")
    assert load(path) == theirs
    with answering("Overwrite"):
        user.menu("File", "Save")
        user.menu("File", "Save")
    assert load(path).scenarios[0].names[0] == "Mine"


@pytest.mark.qt_no_exception_capture
def test_an_unexpected_error_is_logged_and_leaves_the_project_savable(launch, path, monkeypatch):
    user = launch(path)
    monkeypatch.setattr(sys, "excepthook", ErrorHandler(user.window))
    monkeypatch.setattr(controller, "overview", lambda *arguments: 1 / 0)
    user.enter(0, "name", "Mine")
    box = dialog(QMessageBox)
    assert "can be saved" in box.text()
    assert "ZeroDivisionError" in log_path().read_text()
    assert user.result() == ["–"] * 3
    click_button(box, "OK")
    user.select(0, "name")
    press(Key.Key_S, CTRL)
    assert load(path).scenarios[0].names[0] == "Mine"
