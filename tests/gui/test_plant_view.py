"""The planner's view: its figures, tabs, words and money."""

import re
import threading

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtGui import QImage
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QAbstractButton, QComboBox, QLabel
from pytest import approx

import pollgui
from pollgui import Changeover, InputError, Project, Wheel
from pollgui.figures.figure import Line, Rule
from pollgui.gui.dialogs.server_dialog import ServerDialog
from pollgui.gui.dialogs.tool_dialog import ToolDialog
from pollgui.methods.results.findings import Findings
from pollgui.model.units import TimeScale
from pollgui.presentation.colors import queue_colors
from tests.gui.driver import (
    CTRL,
    Key,
    activate,
    answering,
    choosing,
    click,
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
from tests.systems import many_queues, queue, system, with_every

YEAR = TimeScale("h").length("year")
JARGON = ("queue", "server", "exhaustive", "skip-empty", "switch-over", "customer")

# A round takes 2 h / (1 - 0.5) = 4 h, so each product runs 42 times in a week of 168 h.
TWO = system(
    queue("A", 0.2, switchover=(1, 0), changeover_cost=10, made_to="stock"),
    queue("B", 0.3, switchover=(1, 0), changeover_cost=30, made_to="order"),
    switchover_on="entering",
)
# In this M/M/1 queue a level of S serves 1 - 0.5^S at once, and leaves S - (1 - 0.5^S) on hand.
ONE = system(queue("A", 0.5, switchover=(0, 0), holding_cost=100 / YEAR, made_to="stock"))


def show(user, model):
    user.window.document.open(Project((model,), "h", currency="€"), "Plant")
    return user.window.results.figures


def euros(text):
    return float(text.strip("€").replace(",", ""))


def headings(user):
    return [c.title.split("\n")[0] for c in user.window.results.grid.grid.columns]


def test_it_leads_with_money_and_shows_each_product_what_applies_to_it(user):
    figures = show(user, TWO)
    assert euros(figures.cost.value.text()) == approx(40 / 4 * YEAR, rel=1e-3)
    assert "Stock has no cost" in figures.split.text()
    assert figures.changeovers.value.text() == "84"
    assert not figures.promises.isVisible() and not figures.late_rounds.isVisible()
    assert user.result("Runs a week") == ["42", "42"]
    assert list(map(euros, user.result("Cost"))) == approx([2.5 * YEAR, 7.5 * YEAR], rel=1e-3)
    wait_until(lambda: user.result("Make up to")[0] != "–")
    assert user.result("Make up to")[1] == user.result("95% lead time")[0] == ""
    assert user.result("95% lead time")[1].startswith("≈")
    assert not user.window.results.method.isVisible()


def test_the_check_is_one_line(user):
    show(user, TWO)
    results, before = user.window.results, headings(user)
    assert "not checked" in results.agreement.text()
    click(results.check)
    user.simulated()
    assert results.agreement.text().startswith("A simulation agrees")
    assert headings(user) == before


def test_one_stock_is_simulated_off_the_gui_thread_and_never_outlives_its_input(user, monkeypatch):
    threads, simulated = set(), Findings._simulated_shelves

    def watched(result, progress):
        if not result._shelves:
            threads.add(threading.current_thread())
        return simulated(result, progress)

    monkeypatch.setattr(Findings, "_simulated_shelves", watched)
    figures = show(user, ONE)
    assert "Changeovers have no cost" in figures.split.text()
    wait_until(lambda: user.result("Make up to") == ["5"])
    assert euros(figures.cost.value.text()) == approx(100 * (4 + 0.5**5), rel=0.02)
    tab = user.tab("Stock")
    assert tab.stock_to_export().level == [5]
    fill_in(tab.fill_rate, "99")
    assert user.result("Make up to") == user.result("Cost") == ["–"]
    wait_until(lambda: user.result("Make up to") == ["7"])
    user.enter(0, "demand", "42")
    assert figures.cost.value.text() == user.result("On hand")[0] == "–"
    wait_until(lambda: user.result("Make up to") == ["4"])
    assert threads and threading.main_thread() not in threads


def test_a_shelf_life_is_a_promise(user):
    figures = show(user, with_every(ONE, shelf_life=9))
    assert figures.promises.value.text() == "? of 1"
    wait_until(lambda: user.result("Target") == ["✗ missed"])
    assert figures.promises.value.text() == "0 of 1"
    user.enter(0, "shelf life", "11 h")
    wait_until(lambda: figures.promises.value.text() == "1 of 1")


def test_looking_at_another_load_says_so(user):
    show(user, TWO)
    fill_in(user.window.results.load.number, "0.75")
    assert "demand +50.0%" in user.window.results.note.text()
    assert user.result("Runs a week") == ["21", "21"]


def test_each_view_has_its_tabs_and_the_plant_the_best_method(formula_user):
    user, tabs = formula_user, formula_user.window.tabs
    user.tab("Formula")
    pick(user.window.queues.view, "Plant")
    assert user.window.controller.method == "best"
    assert tabs.titles == ["See it work", "Stock", "Lead times", "Against load"]
    user.menu("View", "Lead times")
    assert user.window.figure().y_label == "Taking longer (%)"
    pick(user.window.queues.view, "Times")
    assert (tabs.titles[0], tabs.tabText(tabs.currentIndex())) == ("Against load", "Formula")
    show(user, ONE)
    assert tabs.titles == ["Schedule", "Stock", "Cost"]
    show(user, with_every(TWO, made_to="order"))
    assert "Stock" not in tabs.titles and "Make up to" not in headings(user)


def test_the_cost_by_product_and_against_the_period(user, tmp_path):
    model = with_every(TWO, made_to="stock", holding_cost=0.1).replace(wheel=Wheel(7))
    show(user, model)
    tab = user.tab("Cost")
    wait_until(lambda: tab.figure().marks)
    changeovers, stock = tab.figure().marks
    assert [name for _, name in tab.figure().x_ticks] == ["B", "A"]
    assert changeovers.top == approx(np.array([30, 10]) / 7 * YEAR)
    assert stock.top == approx(list(map(euros, user.result("Cost")))[::-1], rel=1e-3)
    pick(tab.what, "Against")
    wait_until(lambda: tab.curve)
    lines = {mark.label: mark for mark in tab.figure().marks if isinstance(mark, Line)}
    periods = lines["Total"].x
    assert periods.min() > 4  # A shorter wheel cannot keep up.
    assert lines["Changeovers"].y == approx(40 / periods * YEAR)
    assert lines["Total"].y == approx(lines["Changeovers"].y + lines["Stock"].y)
    assert Rule(7, "now") in tab.figure().marks
    with answering(tmp_path / "window.png"):
        user.menu("Export", "Save plot")
    pollgui.plot(user.window.document.project, tmp_path / "python.png", kind="period", warn=print)
    assert QImage(str(tmp_path / "window.png")) == QImage(str(tmp_path / "python.png"))
    user.enter(0, "changeover cost", "20")
    assert not tab.figure().marks


def test_plot_draws_costs_and_says_what_they_need(tmp_path):
    path = tmp_path / "cost.svg"
    assert pollgui.plot(TWO, path, kind="cost").marks[0].top == approx([7.5, 2.5])
    with pytest.raises(InputError, match="no wheel"):
        pollgui.plot(TWO, path, kind="period")
    with pytest.raises(InputError, match="needs a changeover cost"):
        pollgui.plot(many_queues(2), path, kind="cost")


def test_the_words_are_a_planners_and_the_old_ones_can_still_be_typed(user):
    show(user, TWO.replace(routing="skip-empty"))
    assert column(user.table, "Runs") == ["until nothing is left"] * 2
    for text, discipline in (("gated", "gated"), ("runs until nothing is left", "exhaustive")):
        user.select(0, "name")
        press(Key.Key_Right)
        user.paste(text)
        assert user.system.queues[0].discipline == discipline
    press(Key.Key_Return, CTRL)
    assert user.system.names[-1] == "Product 3"
    user.menu("Edit", "Machine")
    machine, pane = dialog(ServerDialog), user.window.queues
    texts = [machine.windowTitle(), pane.server.line, *map(pane.model.help_on, pane.model.columns)]
    texts += [c.hint for c in user.window.results.grid.grid.columns]
    for kind in (QLabel, QAbstractButton, QComboBox):
        for widget in filter(kind.isVisible, user.window.findChildren(kind)):
            texts += [
                widget.toolTip(),
                widget.currentText() if kind is QComboBox else widget.text(),
            ]
    machine.close()
    texts = [text for text in texts if "queueing theory" not in text]
    assert not [text for text in texts if any(word in text.lower() for word in JARGON)]


def test_money_is_typed_and_undone(planner):
    start = planner.window.document.project
    with answering(choosing("£")):
        planner.menu("Decide", "Currency")
    activate(planner.window)
    planner.menu("Decide", "Money")
    planner.menu("Decide", "Made to stock")
    planner.enter(0, "unit value", "4")
    planner.enter(0, "holding cost", "25%")
    assert column(planner.table, "Holding (£ per year)")[0] == "1"
    planner.select(1, "made to")
    for key in (Key.Key_End, Key.Key_Return):
        QTest.keyClick(planner.table.editor.view(), key)
    assert planner.system.queues[1].made_to == "order"
    activate(planner.window)
    click(planner.window.queues.server)
    machine = dialog(ServerDialog)
    fill_in(machine.settings.fields["switching cost"], "120")
    click_button(machine, "Close")
    assert planner.system.switching_cost == 120
    assert "Cost" in planner.window.tabs.titles
    activate(planner.window)
    for _ in range(5):
        planner.menu("Edit", "Undo")
    assert planner.window.document.project == start


def test_a_cost_in_the_matrix_keeps_the_times_and_a_time_keeps_the_costs(user):
    products = [
        queue(name, 0.1, switchover=(hours, 0), group=group, made_to="order")
        for name, hours, group in (("A", 1, "Light"), ("B", 2, "Dark"), ("C", 3, "Dark"))
    ]
    own_entry = Changeover(4, 0, source="C", target="A", cost=70)
    show(user, system(*products, switchover_on="entering", changeovers=(own_entry,)))
    click(user.window.queues.server)
    machine = dialog(ServerDialog)

    def enter(row, at, text):
        click_cell(machine.matrix, row, at)
        type_text(text)
        press(Key.Key_Return)

    def times_from_a():
        times, chosen = user.system.switch_matrix
        return [times[place].mean for place in chosen[0, 1:]]

    pick(machine.figure, "cost")
    assert column(machine.matrix, "to Light")[1] == "0 to 70"
    enter(0, 1, "450")
    assert (user.system.changeover_costs[0, 1:].tolist(), times_from_a()) == ([450, 450], [2, 3])
    pick(machine.figure, "mean")
    enter(0, 1, "5 h")
    enter(1, 0, "6 h")
    assert (user.system.changeover_costs[0, 1:].tolist(), times_from_a()) == ([450, 450], [5, 5])
    assert user.system.changeover_costs[1:, 0].tolist() == [0, 70]
    click_cell(machine.matrix, 0, 1)
    press(Key.Key_Delete)
    assert (user.system.changeover_costs[0, 1:].tolist(), times_from_a()) == ([450, 450], [2, 3])
    machine.close()


def test_many_products_have_their_own_colours_and_whole_labels(user):
    assert len(set(queue_colors(many_queues(500)))) == 500
    show(user, with_every(many_queues(25), changeover_cost=5, made_to="order"))
    canvas = user.tab("Cost").canvas
    wait_until(lambda: canvas.figure.marks)
    assert canvas.marks.upright_room >= canvas.fontMetrics().horizontalAdvance("Q25")
    assert not user.window.results.grid.horizontalScrollBar().isVisible()
    assert user.window.size().toTuple() == (1280, 720)


def test_a_first_start_points_to_the_import_until_something_is_opened(launch, tmp_path):
    first = launch(example=None)
    with answering("Cancel"):
        click_button(first.window, "Import your spreadsheet…")
    assert first.window.queues.import_button.isVisible()
    pollgui.save(Project((TWO,)), tmp_path / "two.pollgui.json")
    activate(first.window)
    with answering(tmp_path / "two.pollgui.json"):
        first.menu("File", "Open")
    assert not first.window.queues.import_button.isVisible()
    assert not launch().window.queues.import_button.isVisible()


def test_the_names_stay_in_sight_while_money_is_typed(planner):
    table, side = planner.table, Qt.Orientation.Vertical
    for entry in ("Targets", "Made to stock", "Money"):
        planner.menu("Decide", entry)
    planner.enter(1, "holding cost", "2")
    assert table.model().headerData(1, side) == "Sparkling"
    assert table.viewport().rect().contains(table.visualRect(table.currentIndex()).center())
    planner.select(1, "name")
    assert table.model().headerData(1, side) == 2


QUEUEING_WORDS = re.compile("(?i)queue|server|customer|switch|skip-empty")


def test_a_planners_dialogs_and_messages_have_no_queueing_words_but_keep_names(planner):
    planner.enter(0, "name", "Queue server")
    planner.menu("Decide", "What if")
    what_if = dialog(ToolDialog)
    wait_until(lambda: what_if.sweep and not what_if.task.is_running)
    boxes = what_if.findChildren(QComboBox)
    texts = [box.itemText(at) for box in boxes for at in range(box.count())]
    texts += [what_if.canvas.figure.x_label, what_if.canvas.figure.y_label]
    click_button(what_if, "Close")
    activate(planner.window)
    planner.menu("Scenario", "Compare")
    compare = dialog(ToolDialog)
    wait_until(lambda: compare.comparison)
    texts += column(compare.grid, "")
    click_button(compare, "Close")
    assert any(text.startswith("Queue server: ") for text in texts)
    assert not [t for t in texts if QUEUEING_WORDS.search(t.replace("Queue server", ""))]
    planner.enter(0, "demand", "1e9")
    assert planner.banner.startswith("The machine is overloaded")
