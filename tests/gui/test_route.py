from PySide6.QtWidgets import QApplication

from pollgui import Project
from pollgui.figures.figure import Line
from pollgui.gui.dialogs.server_dialog import ServerDialog
from tests.gui.driver import (
    CTRL,
    Key,
    click,
    click_button,
    click_cell,
    column,
    dialog,
    pick,
    press,
    type_text,
    wait_until,
)
from tests.systems import E, G, three_queues


def route_editor(user):
    user.window.document.open(Project((three_queues((E, G, E)),)), "Poisson")
    user.select(0, "name")
    press(Key.Key_R, CTRL)
    return dialog(ServerDialog)


def test_a_polling_table(user):
    editor = route_editor(user)
    assert not editor.order.remove.isEnabled()
    pick(editor.order.queue, "Q3")
    click_button(editor, "Add visit")
    assert user.result() == ["10.04", "12.56", "3.884"]
    click_button(editor, "Close")
    assert "does not cover polling tables" in user.tab("Formula").note.text()
    user.enter(2, "name", "Main")
    assert user.window.queues.server.line == "Q1 → Main → Q2 → Main"
    assert user.result() == ["10.04", "12.56", "3.884"]


def test_the_matrix_takes_typing_and_a_paste_by_name(user):
    editor = route_editor(user)
    click_cell(editor.matrix, 0, 1)
    type_text("-1")
    press(Key.Key_Return)
    assert editor.banner.text() == "From Q1 to Q2: mean must not be negative"
    press(Key.Key_Escape)
    QApplication.clipboard().setText("\tq3\tQ1\tQ2\nQ2\t4,5\t6\t-\nQ1\t7\t0\t2\nQ3\t\t\t9\n")
    press(Key.Key_V, CTRL)
    assert [time.mean for time in user.system.switchovers] == [2, 4.5, 1]
    assert column(editor.matrix, "to Q1") == [None, "6", "(1)"]
    press(Key.Key_Delete)
    assert user.system.total_switchover == 6.5
    press(Key.Key_Z, CTRL)
    assert user.system.total_switchover == 7.5
    editor.close()


def test_limited_service_is_explained_and_simulated(user):
    user.select(1, "discipline")
    press(Key.Key_Home)
    press(Key.Key_Down)
    press(Key.Key_Down)
    press(Key.Key_Return)
    assert user.banner.startswith("Q2 needs a limit of at least 3")
    user.enter(1, "limit", "4")
    assert (user.banner, user.window.results.method.currentText()) == ("", "Best: Simulation")
    user.simulated()
    assert all("±" in text for text in user.result())
    highest = 0.7 / (0.7 + 0.21 * 3 / 4)
    assert user.window.results.load.slider.maximum() == int(100 * highest)
    wait_until(lambda: not user.window.controller.checker.curve_task.is_running)
    lines = [mark for mark in user.window.figure().marks if isinstance(mark, Line)]
    assert 0.9 * highest < max(line.x.max() for line in lines) < highest


def test_see_it_work(user):
    tab = user.tab("See it work")
    wait_until(lambda: tab.trace)
    first = tab.trace
    ticks = [text for _, text in tab.canvas.figure.y_ticks]
    assert ticks == ["Server", "Q3 (exhaustive)", "Q2 (exhaustive)", "Q1 (exhaustive)"]
    click(tab.again)
    wait_until(lambda: tab.trace)
    assert tab.trace.visits != first.visits
