import csv
import threading

from PySide6.QtCore import QMimeData, QPointF, Qt, QTimer, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication
from pytest import approx

from pollgui import load
from pollgui.files import project_json
from pollgui.files.examples import EXAMPLES
from pollgui.gui.services import waiting
from pollgui.gui.state.document import Origin
from tests.gui.driver import CTRL, LEFT, NONE, Key, answering, column, pick, press, type_text


def test_open_edit_save_reopen_and_export(formula_user, launch, tmp_path):
    user = formula_user
    assert user.result() == ["11.36", "9.431", "6.753"]
    assert column(user.tab("Formula").grid, "K2") == ["2.233", "1.526", "0.1481"]
    user.select(0, "interarrival scv")
    press(Key.Key_Down, Qt.KeyboardModifier.ShiftModifier)
    press(Key.Key_Down, Qt.KeyboardModifier.ShiftModifier)
    user.paste("1")
    assert user.window.isWindowModified()
    user.select(1, "name")
    press(Key.Key_Right)
    type_text("g")
    assert user.result() == ["7.927", "10.14", "5.031"]

    user.select(0, "name")
    type_text("a<b")  # and no Enter
    with answering(tmp_path / "line"):
        press(Key.Key_S, CTRL)
    assert not user.window.isWindowModified()
    assert load(tmp_path / "line.pollgui.json").scenarios[0].names == ("a<b", "Q2", "Q3")

    again = launch()
    assert again.window.windowTitle().startswith("line.pollgui.json")
    pick(again.window.results.method, "Paper's formula")
    with answering(tmp_path / "results.csv"):
        again.menu("Export", "Save results")
    rows = list(csv.DictReader((tmp_path / "results.csv").read_text().splitlines()))
    assert [float(row["mean_wait"]) for row in rows] == approx([7.926667, 10.140741, 5.030741])
    with answering(tmp_path / "load 0.7"):
        again.menu("Export", "Save plot")
    assert (tmp_path / "load 0.7.png").read_bytes().startswith(b"\x89PNG")


def test_copying_curves_and_the_plot(formula_user):
    formula_user.menu("Export", "Copy curves")
    lines = [line.split("\t") for line in QApplication.clipboard().text().splitlines()]
    at_07 = [float(line[4]) for line in lines if line[3] == "0.7"]
    assert at_07 == approx([11.364444, 9.431235, 6.753086])
    formula_user.menu("Export", "Copy plot")
    assert QApplication.clipboard().image().width() > 2000


def test_a_prompt_comes_before_losing_work(user):
    user.enter(0, "name", "Mine")
    with answering("Cancel", "Cancel"):
        user.menu("File", "New")
        assert not user.window.close()
    assert user.system.names[0] == "Mine"
    with answering("Don't save"):
        user.menu("File", "Examples", "Paint line")
    assert user.system.names[0] == "White"


def test_a_failed_save_leaves_the_work_open(user, tmp_path):
    user.window.document.origin = Origin(tmp_path / "gone" / "a.json", "")
    user.enter(0, "name", "Mine")
    with answering("Save"):
        assert not user.window.close()
    assert "was not written" in user.banner
    assert user.window.isWindowModified()


def test_a_broken_file_is_explained_and_the_project_stays(user, tmp_path):
    (tmp_path / "bad.json").write_text("{\n,")
    with answering(tmp_path / "bad.json"):
        user.menu("File", "Open…")
    assert "bad.json: line 2" in user.banner
    assert user.system.names == ("Q1", "Q2", "Q3")


def drop(window, path):
    data = QMimeData()
    data.setUrls([QUrl.fromLocalFile(path)])
    for kind in (QDragEnterEvent, QDropEvent):
        event = kind(QPointF(900, 500), Qt.DropAction.CopyAction, data, LEFT, NONE)
        QApplication.sendEvent(window.windowHandle(), event)
    QApplication.processEvents()


def test_drag_and_drop_and_the_recent_list(user):
    path = EXAMPLES["Signalled junction (synthetic)"]
    drop(user.window, path)
    assert user.system.names[0] == "North"
    user.menu("File", "New")
    user.menu("File", "Open recent", str(path))
    assert user.system.names[0] == "North"


def test_a_slow_opening_leaves_the_window_alive_and_can_be_cancelled(user, monkeypatch):
    release, parse = threading.Event(), project_json.from_bytes
    monkeypatch.setattr(waiting, "PATIENCE_SECONDS", 0)
    monkeypatch.setattr(project_json, "from_bytes", lambda text: release.wait(60) and parse(text))
    path = EXAMPLES["Signalled junction (synthetic)"]
    with answering("Cancel"):
        user.window.files.open(path)
    assert user.banner.endswith("Opening was cancelled")
    QTimer.singleShot(50, release.set)
    user.window.files.open(path)
    assert user.system.names[0] == "North"
