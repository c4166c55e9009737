"""The Schedule and History tabs, ready dates and moving a product, in the window."""

import pytest
from PySide6.QtCore import QPoint, QPointF, Qt
from PySide6.QtGui import QWheelEvent
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication
from pytest import approx

import pollgui
from pollgui import LeadTime, Project, Wheel
from pollgui.basics.dates import DAY_SECONDS, seconds_of
from pollgui.gui.dialogs.tool_dialog import ToolDialog
from tests.documents import pdf_text
from tests.gui.driver import (
    CTRL,
    LEFT,
    NONE,
    Key,
    activate,
    answering,
    choosing,
    click,
    click_button,
    column,
    dialog,
    fill_in,
    pick,
    press,
    wait_until,
)
from tests.orders import plant, product, random_history, shop
from tests.studies.test_history_and_model import line, summer
from tests.studies.test_machines import two_machines


@pytest.fixture
def opened(launch, tmp_path):
    def open_project(project):
        pollgui.save(project, tmp_path / "plant.pollgui.json")
        return launch(str(tmp_path / "plant.pollgui.json"))

    return open_project


def drawn(tab):
    wait_until(lambda: tab.drawing.outcome)
    QTest.qWait(30)  # The plot is laid out.
    return tab.canvas.figure


def test_the_schedule_comes_first_pans_zooms_reads_out_and_goes_on_the_wall(opened, tmp_path):
    queues = product("<b>Red</b>", 2), product("Blue")
    user = opened(
        Project(
            [shop(*queues, routing="fixed", wheel=Wheel(40, [["<b>Red</b>", "Blue"], ["Blue"]]))],
            "h",
        )
    )
    tab = user.window.tabs.currentWidget()
    figure, canvas = drawn(tab), tab.canvas
    assert user.window.tabs.titles[0] == "Schedule"
    assert [name for _, name in figure.y_ticks] == ["Changeovers", "<b>Red</b>", "Blue"]
    closed, bars = figure.marks
    monday = figure.x_range[0]
    assert ((closed.left[1] - monday) / 3600, (closed.right[1] - monday) / 3600) == (16, 32)
    assert not ((bars.left[:, None] < closed.right) & (bars.right[:, None] > closed.left)).any()

    frame, viewport = canvas.marks.frame, canvas.viewport()
    at = QPointF(frame.x((bars.left[1] + bars.right[1]) / 2), frame.y(bars.bottom[1] + 0.4))
    spot = canvas.mapFromScene(canvas.marks.mapToScene(at))
    QTest.mouseMove(viewport, spot)
    assert canvas.marks.readout.text.startswith("<b>Red</b>: 160 units\nMon ")
    turn = QWheelEvent(
        spot,
        viewport.mapToGlobal(spot),
        QPoint(),
        QPoint(0, 240),
        Qt.MouseButton.NoButton,
        NONE,
        Qt.ScrollPhase.NoScrollPhase,
        False,
    )
    QApplication.sendEvent(viewport, turn)
    zoomed = canvas.marks.frame
    assert (
        zoomed.x_range[1] - zoomed.x_range[0] < 4 * DAY_SECONDS and zoomed.y_range == frame.y_range
    )
    QTest.mouseDClick(viewport, LEFT, NONE, spot)
    assert canvas.marks.frame.x_range == figure.x_range

    with answering(tmp_path / "wall.pdf"):
        click(tab.export)
    first, second, _ = pdf_text(tmp_path / "wall.pdf").split("\f")
    assert "typical week 1 of 2" in first and "09:00 · 160" in first and "<b>Red</b>" in first
    assert "<b>Red</b>" not in second


def test_the_history_follows_edits_warns_beside_the_promise_and_gives_a_peak(opened):
    system = line()
    user = opened(Project([system], "h", history=random_history(system, 2, busier=summer)))
    note, keeper = user.window.results.note, user.window.controller.history
    wait_until(lambda: "a season" in note.text())
    tab = user.tab("History")
    pick(tab.what, "In all")

    def load():
        wait_until(lambda: keeper.review)
        return float(column(tab.grid, "History")[column(tab.grid, "").index("Load")][:-1])

    before = load()
    user.enter(0, "run rate", "20/h")
    assert keeper.replayed is None or keeper.replayed.system == user.system
    assert load() == approx(0.75 * before, rel=0.03)
    press(Key.Key_Z, CTRL)
    assert load() == before
    click(tab.use)
    assert user.system.load == approx(0.8, rel=0.06) and "Jun" in user.system.name


def test_orders_are_loaded_shown_by_week_exported_and_removed(opened, tmp_path):
    user = opened(Project([shop()], "h"))
    (tmp_path / "orders.csv").write_text(
        "Product,Date,Quantity\nA,02/03/2026,30\nB,10/03/2026,20\n"
    )
    with answering(tmp_path / "orders.csv", choosing("day first, 2026-03-02")):
        user.menu("File", "Load orders")
    activate(user.window)
    assert user.window.tabs.tabText(user.window.tabs.currentIndex()) == "History"
    tab = user.tab("Schedule")
    pick(tab.source, "Your history")
    drawn(tab)
    pick(tab.week, "from 9 Mar")
    assert drawn(tab).x_range[0] == seconds_of("2026-03-09")
    with answering(tmp_path / "week.csv"):
        user.menu("Export", "Schedule")
    lines = (tmp_path / "week.csv").read_text().splitlines()
    assert lines[2] == "Shop,Tue,2026-03-10T09:00:00,2026-03-10T11:00:00,run,B,20.0,,2.0"
    activate(user.window)
    user.menu("File", "Remove the history")
    assert "History" not in user.window.tabs.titles
    user.menu("Edit", "Undo")
    assert len(user.window.document.project.history) == 2


def test_a_new_order_gets_its_date_behind_the_backlog_and_after_a_typed_holiday(opened):
    user = opened(plant(shop(), ("A", "2026-03-02 08:00", 100, "2026-03-03 12:00")))
    click(user.window.queues.server)
    settings = dialog(ToolDialog)
    fill_in(settings.shifts.fields["holidays"], "2026-03-03")
    click_button(settings, "Close")
    activate(user.window)
    user.menu("Decide", "Ready dates")
    dates = dialog(ToolDialog)
    fill_in(dates.moment, "2026-03-02 09:00")
    pick(dates.product, "B")
    fill_in(dates.quantity, "5")
    wait_until(lambda: dates.dates)
    assert dates.answer.text().startswith("The new order is ready on Wed 4 Mar 2026 13:30.")
    assert column(dates.grid, "On time") == ["✗ late", ""]
    fill_in(dates.quantity, "some")
    wait_until(dates.banner.text)
    assert dates.banner.text() == 'Quantity: "some" is not a number' and not dates.answer.text()


def test_a_lead_time_is_shown_and_promised_in_calendar_days(opened):
    user = opened(Project([line("order", routing="fixed")], "h"))
    wait_until(lambda: user.result("95% lead time (calendar")[0] != "–")
    days = float(user.result("95% lead time (calendar")[0])
    assert 2 < days < 5
    user.menu("Decide", "Targets")
    user.enter(0, "calendar lead time", "2")
    user.enter(1, "calendar lead time", "1 week")
    assert user.system.queues[1].target_lead_time == LeadTime(168, on_the_clock=True)
    wait_until(lambda: user.result("Target")[:2] == ["✗ missed", "✓ met"])


@pytest.mark.thorough
def test_moving_a_product_shows_both_machines_and_is_one_step(opened):
    user = opened(project := two_machines())
    user.select(1, "name")
    user.menu("Scenario", "Move")
    move = dialog(ToolDialog)
    wait_until(lambda: move.effect)
    loads = [
        column(move.grid, title)[1]
        for title in ("Left now", "Left after", "Right now", "Right after")
    ]
    assert loads == ["0.3", "0.2", "0.15", "0.2"]
    click_button(move, "Move")
    assert [s.names for s in user.window.document.project.scenarios] == [
        ("A", "C"),
        ("C", "D", "B"),
    ]
    activate(user.window)
    press(Key.Key_Z, CTRL)
    assert user.window.document.project == project
