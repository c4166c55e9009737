"""No edit is lost, or lands in the wrong place."""

import os
import subprocess
import sys
import threading
from unittest.mock import Mock

import pytest
from PySide6.QtWidgets import QApplication

from pollgui import InputError, Project, load, save
from pollgui.api import documents
from pollgui.gui.desktop import recovery
from pollgui.gui.desktop.events import before_logging_off
from pollgui.gui.dialogs.export_dialogs import ReportDialog
from pollgui.gui.dialogs.server_dialog import ServerDialog
from pollgui.gui.services.tasks import Task
from tests.gui.driver import (
    CTRL,
    SHIFT,
    Key,
    answering,
    click,
    click_button,
    dialog,
    fill_in,
    press,
    type_text,
    wait_until,
)
from tests.systems import many_queues, three_queues, with_every


def test_a_blank_line_in_a_paste_keeps_its_place(user):
    user.select(0, "interarrival mean")
    before = user.system.queues[1].interarrival.mean
    user.paste("50\n\n70\n")
    assert [q.interarrival.mean for q in user.system.queues] == [50, before, 70]


def test_a_pasted_row_finds_its_fields_whichever_columns_show(user):
    user.select(0, "name")
    user.select(0, "switchover scv", SHIFT)
    press(Key.Key_C, CTRL)
    first, copied = user.system.queues[0], QApplication.clipboard().text()
    user.select(2, "name")
    user.menu("Edit", "Discipline", "Limited")
    user.select(1, "name")
    user.paste(copied.replace("Q1", "New"))
    assert user.system.queues[1].service == first.service
    assert user.system.queues[1].interarrival.mean == pytest.approx(first.interarrival.mean)
    user.select(2, "name")
    user.select(2, "limit", SHIFT)
    press(Key.Key_C, CTRL)
    user.window.document.open(Project((many_queues(2),)), "Other")
    user.select(0, "name")
    press(Key.Key_V, CTRL)
    assert (user.system.queues[0].name, user.system.queues[0].rule) == ("Q3", "limited to 1")


def test_undo_with_an_open_editor_writes_into_no_other_scenario(user):
    user.menu("Scenario", "Duplicate")
    before = user.window.document.project
    user.select(0, "service mean")
    type_text("0.5")
    user.menu("Edit", "Undo")
    press(Key.Key_Return)
    assert user.window.document.project == before
    user.select(0, "service mean")
    type_text("0.5")
    user.window.document.undo_stack.undo()
    press(Key.Key_Return)
    assert user.system == before.scenarios[0]


def test_saving_with_a_refused_cell_saves_the_rest_and_says_so(launch, tmp_path):
    save(Project((three_queues(),)), path := tmp_path / "p.json")
    user = launch(path)
    user.enter(0, "name", "Mine")
    user.enter(1, "service mean", "abc")
    press(Key.Key_S, CTRL)
    assert load(path).scenarios[0].names[0] == "Mine"
    assert user.banner.startswith("Saved without what you were typing")
    press(Key.Key_Escape)
    assert user.banner == ""


def test_a_failed_autosave_is_reported_and_the_next_edit_is_written(user, monkeypatch):
    written = Mock(side_effect=[InputError("the disk is full"), None])
    monkeypatch.setattr(recovery, "write_bytes", written)
    user.enter(0, "name", "One")
    wait_until(lambda: "Autosave cannot" in user.banner, 5)
    user.enter(0, "name", "Two")
    wait_until(lambda: written.call_count == 2, 5)
    assert b"Two" in written.call_args.args[1]


def test_reports_wait_their_turn_show_the_sliders_load_and_hold_up_quitting(
    user, tmp_path, monkeypatch
):
    go, make, made = threading.Event(), documents.make_report, []
    monkeypatch.setattr(
        documents,
        "make_report",
        lambda p, *a, **k: made.append(p) or (go.wait(20) and make(p, *a, **k)),
    )
    fill_in(user.window.results.load.number, "0.5")
    for name in ("one.pdf", "two.pdf"):
        with answering(tmp_path / name):
            user.menu("Export", "Report")
            click_button(dialog(ReportDialog), "Save…")
    with answering("Finish it first"):
        assert not user.window.close()
    go.set()
    wait_until(lambda: not user.window.isVisible())
    assert (tmp_path / "one.pdf").exists()
    assert (tmp_path / "two.pdf").exists()
    assert (made[0].names, made[0].scenarios[0].load) == (
        ("Three queues at load 0.5",),
        pytest.approx(0.5),
    )


def test_backspace_clears_and_new_puts_the_focus_in_the_table(user):
    user.window.document.open(Project((with_every(three_queues(), target_wait=9),)), "Targets")
    user.select(0, "target wait")
    press(Key.Key_Backspace)
    assert user.system.queues[0].target_wait is None
    click(user.window.results.load.number)
    with answering("Don't save"):
        press(Key.Key_N, CTRL)
    assert user.window.focusWidget() is user.table


def test_no_number_is_cut_off_and_the_matrix_shows_six_columns(user):
    user.window.document.open(
        Project((with_every(many_queues(6), target_wait=9, batch_size=2),)), "Wide"
    )
    user.enter(3, "cost", "123456789012")
    model, advance = user.table.model(), user.table.fontMetrics().horizontalAdvance
    assert all(
        advance(model.index(3, at).data() or "") < user.table.columnWidth(at) - 6
        for at in range(model.columnCount())
    )
    press(Key.Key_R, CTRL)
    server = dialog(ServerDialog)
    assert server.matrix.horizontalHeader().length() <= server.matrix.viewport().width()
    server.close()


def test_a_task_runs_one_job_at_a_time_and_only_the_latest(user):
    task, go, started, done = Task(user.window), threading.Event(), [], []
    for number in range(14):
        task.start(
            "Solving",
            lambda progress, n=number: (started.append(n), go.wait(20), n)[2],
            done.append,
        )
        wait_until(lambda: started)
    assert started == [0]
    go.set()
    wait_until(lambda: done)
    assert (started, done) == ([0, 13], [13])


def test_logging_off_offers_to_save(user):
    user.enter(0, "name", "Mine")
    with answering("Cancel"):
        before_logging_off(manager := Mock(), user.window.close)
    assert manager.cancel.called


OPEN_EDIT_AND_QUIT = """
import sys
from PySide6.QtCore import QTimer
from PySide6.QtGui import QFileOpenEvent
from pollgui.gui.application import start
from tests.gui.driver import CTRL, Key, User, answering, press, wait_until

def use():
    application.sendEvent(application, QFileOpenEvent(sys.argv[1]))
    wait_until(lambda: window.document.title == "p.json", 10)
    User(window).enter(0, "name", "Mine")
    with answering("Don't save"):
        press(Key.Key_Q, CTRL)

def main():
    global application, window
    application, window = start(None)
    window.controller.checker.stop()
    QTimer.singleShot(0, use)
    return application.exec()

status = main()
del window
sys.exit(status)
"""


def test_a_file_from_the_desktop_opens_and_quitting_leaves_no_traceback(tmp_path):
    save(Project((three_queues(),)), tmp_path / "p.json")
    private = dict.fromkeys(("XDG_CONFIG_HOME", "XDG_DATA_HOME"), str(tmp_path))
    command = [sys.executable, "-c", OPEN_EDIT_AND_QUIT, tmp_path / "p.json"]
    done = subprocess.run(
        command, env=os.environ | private, capture_output=True, text=True, timeout=60
    )
    assert (done.returncode, "Traceback" in done.stderr, list(tmp_path.rglob("*.log"))) == (
        0,
        False,
        [],
    )
