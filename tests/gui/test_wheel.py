"""Wheels, groups and minimum runs in the window."""

from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication
from pytest import approx

from pollgui import Calendar, Project, Wheel
from pollgui.gui.dialogs.server_dialog import ServerDialog
from tests.gui.driver import (
    CTRL,
    LEFT,
    NONE,
    Key,
    click_button,
    click_cell,
    column,
    dialog,
    fill_in,
    pick,
    press,
    type_text,
    wait_until,
)
from tests.model.test_wheel import entry, families
from tests.systems import E, G, three_queues

LINE = Project([three_queues((E, G, E)).replace(calendar=Calendar.of_hours(40))], "h")


def open_wheel(user, project=LINE):
    user.window.document.open(project, "Line")
    user.menu("Decide", "Product wheel")
    return dialog(ServerDialog)


def tick(grid, row, at):
    box = grid.visualRect(grid.model().index(row, at))
    QTest.mouseClick(grid.viewport(), LEFT, NONE, QPoint(box.left() + 9, box.center().y()))


def test_a_weekly_wheel_with_one_product_in_every_second_round(user):
    server = open_wheel(user)
    type_text("1 week")
    press(Key.Key_Return)
    assert (user.system.wheel, server.order.isVisible()) == (Wheel(40), False)
    assert server.settings.fields["wheel period"].text() == "1 week"
    assert "shortest period is 0.251" in server.status.text()
    click_cell(server.wheel.grid, 0, 0)
    press(Key.Key_Down)
    press(Key.Key_Return)
    assert user.system.wheel.rounds == (("Q1", "Q2", "Q3"), ("Q2", "Q3"))
    assert column(server.wheel.grid, "Round 2 68%") == ["", "1", "2"]
    click_button(server, "Close")
    assert user.simulated().mean_wait == approx([38.84, 26.58, 16.37], rel=0.015)
    assert (user.result("Runs a week"), user.result("Mean run")) == (
        ["0.5", "1", "1"],
        ["5.6", "8.4", "16.8"],
    )
    figures = user.window.results.figures
    assert (figures.changeovers.value.text(), figures.spare_time.value.text()) == ("2.5", "24%")
    assert figures.late_rounds.value.text().startswith("4")
    assert user.window.queues.server.line.startswith("Wheel every week, 2 rounds")
    user.menu("Edit", "Undo")
    assert user.system.wheel == Wheel(40)


def test_ticks_places_and_moves(user):
    rounds = [["Q1", "Q2", "Q3"], ["Q2"]]
    server = open_wheel(
        user, LINE.with_scenario(0, LINE.scenarios[0].replace(wheel=Wheel(40, rounds)))
    )
    grid = server.wheel.grid
    tick(grid, 0, 2)
    assert user.system.wheel.rounds[1] == ("Q1", "Q2")
    tick(grid, 2, 1)
    assert server.banner.text() == "Q3 must run in at least one round"
    click_cell(grid, 0, 1)
    type_text("1, 3")
    press(Key.Key_Return)
    assert user.system.wheel.rounds[0] == ("Q1", "Q2", "Q1", "Q3")
    assert column(grid, "Runs in") == ["the ticked rounds", "every round", "every second round"]
    click_button(server, "Up")
    assert user.system.wheel.rounds == (("Q2", "Q1", "Q1", "Q3"), ("Q2", "Q1"))
    fill_in(server.settings.fields["wheel period"], "2")
    assert user.system.wheel.period == 80
    pick(server.settings.choices["routing"], "in turn, passing")
    QTest.keyClick(server.settings.choices["routing"], Key.Key_Down)
    assert server.banner.text().startswith("a wheel needs the routing")
    assert server.settings.choices["routing"].currentData() == "skip-empty"


def test_a_wheel_that_cannot_keep_up_says_so(user):
    server = open_wheel(user)
    fill_in(server.settings.fields["wheel period"], "1 day")
    assert "shortest period that can is 10.01, and the present one is 8" in user.banner


def test_the_matrix_is_edited_by_group(user):
    server = open_wheel(user, Project([families(entry(5, "b", "d"))], "min"))
    matrix = server.matrix
    assert column(matrix, "to Red") == ["5 to 99", "(99)", "(99)"]
    click_cell(matrix, 0, 0)
    QApplication.clipboard().setText("\tRed\tWhite\nwhite\t45\t15\nRed\t20\t1 h")
    press(Key.Key_V, CTRL)
    wanted = [
        (45, "White", "Red"),
        (15, "White", "White"),
        (20, "Red", "Red"),
        (60, "Red", "White"),
    ]
    assert set(user.system.changeovers) == {entry(*each) for each in wanted}
    pick(server.level, "by product")
    assert column(matrix, "to a") == [None, "(15)", "(60)", "(60)", "(99)"]
    assert matrix.model().headerData(1, Qt.Orientation.Vertical, 0) == "From b"


def test_groups_and_minimum_runs_are_typed_in_the_table(user):
    user.window.document.open(LINE, "Line")
    user.menu("Decide", "Groups")
    user.enter(0, "group", "1,5 l")
    user.menu("Decide", "Minimum runs")
    user.enter(0, "minimum run", "3")
    assert 'choose "skip-empty"' in user.banner
    press(Key.Key_Escape)
    user.window.document.edit("Skip", lambda system: system.replace(routing="skip-empty"))
    user.enter(0, "minimum run", "3")
    user.enter(0, "longest hold", "2 days")
    first = user.system.queues[0]
    assert (first.group, first.minimum_run, first.longest_hold) == ("1,5 l", 3, 16)


def test_stock_is_a_level_beside_the_mean_on_hand_and_its_cover(user):
    weekly = LINE.with_scenario(0, LINE.scenarios[0].replace(wheel=Wheel(40)))
    user.window.document.open(weekly, "Line")
    tab = user.tab("Stock")
    wait_until(lambda: "37 units" in tab.total.text())
    assert user.result("Make up to") == ["5", "14", "18"]
    assert list(map(float, user.result("On hand"))) == approx([3.54, 8.31, 11.29], rel=0.01)
    assert float(user.result("Cover (work days)")[0]) == approx(3.54 / 0.07 / 8, rel=0.01)
    pick(tab.counted, "of the units")
    assert user.window.document.project.fill_rate_of == "units"
    wait_until(lambda: tab.figure().y_label.startswith("Units served"))
