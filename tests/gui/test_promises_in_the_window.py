"""Simulation as the leading method, lead times, stock, and tables for documents."""

import numpy as np
import pytest
from PySide6.QtCore import QPointF
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QMessageBox
from pytest import approx

from pollgui import Project
from pollgui.figures.figure import Line, Rule
from pollgui.files.project_json import from_bytes, to_bytes
from pollgui.gui.dialogs.export_dialogs import FigureOptionsDialog
from pollgui.gui.dialogs.what_if_dialog import WhatIfDialog
from pollgui.methods.formulas import trust
from pollgui.methods.simulation.outcome import Settings
from tests.gui.driver import (
    CTRL,
    LEFT,
    NONE,
    Key,
    click,
    click_button,
    column,
    dialog,
    fill_in,
    pick,
    press,
    wait_until,
)
from tests.methods.test_routing import ten_products
from tests.systems import E, G, queue, system, three_queues

MM1 = Project((system(queue("Q", 0.8, switchover=(0, 0))),), "min")


def test_a_check_that_disagrees_leads_and_targets_and_headroom_follow(user, monkeypatch):
    monkeypatch.setattr(trust, "is_in_doubt", lambda *arguments: False)
    regular = system(
        queue("Q", 0.8, arrival_scv=0, service=(1, 0), switchover=(0, 0), target_wait=0.01)
    )
    user.window.document.open(Project((regular,)), "Regular")
    assert user.result("Target") == ["✗ missed"]
    click(user.window.results.check)
    user.simulated()
    assert (user.window.controller.result.mean_wait[0], user.result("Target")) == (0, ["✓ met"])
    assert "simulated figures lead" in user.window.results.note.text()
    wait_until(lambda: "All targets are still met" in user.window.results.headroom.text())


def test_a_simulated_figure_sharpens_in_place(user):
    checker = user.window.controller.checker
    checker.set_settings(Settings(precision=0.0002))
    user.window.document.open(
        Project((three_queues((E, G, E)).replace(routing="skip-empty"),)), "Skips"
    )
    wait_until(lambda: "±" in user.result()[0])
    first = checker.latest
    wait_until(lambda: checker.latest.half_width[0] < first.half_width[0] / 1.5)
    assert checker.result is None
    assert "Switching 20." in user.window.results.summary.text()


@pytest.mark.thorough
def test_an_unstable_queue_is_named_and_the_rest_of_the_curve_is_drawn(user):
    user.window.document.open(Project((ten_products("priority"),)), "Priority")
    fill_in(user.window.results.load.number, "0.85")
    wait_until(lambda: "unstable" in user.banner)
    assert set(user.result()) == {"–"}
    wait_until(lambda: user.window.controller.checker.points)
    assert all(point.load < 0.85 for point in user.window.controller.checker.points)


def test_new_settings_and_f5_clear_what_was_simulated(user):
    checker = user.window.controller.checker
    click(user.window.results.check)
    for clear in (lambda: checker.set_settings(Settings(0.05, seed=5)), lambda: press(Key.Key_F5)):
        click(user.tab("Against load").simulate)
        wait_until(lambda: checker.points and checker.result)
        old = checker.result
        clear()
        assert checker.points == ()
        assert checker.result is not old  # A quick new run may have ended already.
        assert user.window.controller.overview.results.get("simulation") is not old


def test_lead_times_targets_and_stock(user):
    user.window.document.open(MM1, "M/M/1")
    assert user.result("95% lead time") == ["≈ 15.0"]
    press(Key.Key_T, CTRL)
    user.enter(0, "target lead time", "12 min")
    assert user.result("Target") == ["✗ missed"]
    user.enter(0, "target share", "90")
    assert user.result("Target") == ["✓ met"]
    pick(user.tab("Against load").measure, "99% lead time")
    (line,) = (mark for mark in user.window.figure().marks if isinstance(mark, Line))
    assert np.interp(0.5, line.x, line.y) == approx(2 * np.log(100), rel=0.002)
    tab = user.tab("Stock")
    fill_in(tab.fill_rate, "99")
    wait_until(lambda: "21 units" in tab.total.text())
    assert float(column(tab.grid, "Served")[0].strip("%")) == approx(100 * (1 - 0.8**21), abs=0.1)
    assert from_bytes(to_bytes(user.window.document.project)).fill_rate == 0.99
    user.menu("Edit", "Undo")
    wait_until(lambda: "14 units" in tab.total.text())


def test_what_if_uses_the_settings_marks_misses_and_keeps_a_point(user):
    limited = system(queue("Q", 0.3, "limited", switchover=(2, 0), limit=9, target_wait=2))
    user.window.document.open(Project((limited,), "min"), "Limited")
    user.window.controller.checker.set_settings(Settings(precision=0.2))
    user.menu("Decide", "What if")
    what_if = dialog(WhatIfDialog)
    fill_in(what_if.first.stop, "70")
    pick(what_if.second.input, "switch-over time")
    wait_until(lambda: what_if.sweep)
    assert what_if._settings.precision == 0.2
    for point, caption in zip(
        what_if.sweep.points, what_if.canvas.figure.marks[0].captions, strict=True
    ):
        assert caption.startswith("✗") == (point.result.mean_wait[0] > 2)
    canvas = what_if.canvas
    spot = canvas.marks.mapToScene(QPointF(canvas.marks.frame.x(70), canvas.marks.frame.y(-100)))
    QTest.mouseClick(canvas.viewport(), LEFT, NONE, canvas.mapFromScene(spot))
    assert canvas.figure.legend[-1].text == "Chosen"
    click_button(what_if, "Keep as scenario")
    what_if.close()
    assert user.system.name == "Demand +70%, switch-over time -100%"
    assert (user.system.load, user.system.total_switchover) == approx((0.51, 0))


def test_results_copy_as_they_read_and_plot_options_apply(formula_user):
    user = formula_user
    user.menu("Export", "Copy results as shown", "Copy as Markdown")
    assert "| Q2 | 9.431 |" in QApplication.clipboard().text()
    user.menu("Export", "Copy results as shown", "Copy for Word")
    assert ">9.431</td>" in QApplication.clipboard().mimeData().html()
    QApplication.clipboard().clear()
    user.menu("Export", "Plot options")
    options = dialog(FigureOptionsDialog)
    fill_in(options.title, "Figure 1")
    click(options.marker)
    fill_in(options.sides[1], "30")
    click_button(options, "OK")
    assert "from 51 to" in options.banner.text()
    fill_in(options.sides[1], "66")
    options.queues.setFocus()
    options.queues.setCurrentRow(0)
    press(Key.Key_Space)
    click_button(options, "OK")
    figure = user.window.figure()
    assert (figure.title, [key.text for key in figure.legend][:2]) == ("Figure 1", ["Q2", "Q3"])
    assert not any(isinstance(mark, Rule) for mark in figure.marks)
    assert figure.size[1] == 249


def test_a_plot_for_a_paper_and_its_citation(formula_user):
    user = formula_user
    user.menu("Export", "Plot options")
    options = dialog(FigureOptionsDialog)
    fill_in(options.font_size, "3")
    click_button(options, "OK")
    assert "between 5 and 36 points" in options.banner.text()
    for box, text in ((options.font_size, "8 pt"), (options.x_label, "r"), (options.y_label, "W")):
        fill_in(box, text)
    click(options.black_and_white)
    click(options.log_y)
    click_button(options, "OK")
    figure = user.window.figure()
    assert (figure.x_label, figure.y_label, figure.font_size, figure.log_y) == ("r", "W", 8, True)
    assert [key.symbol for key in figure.legend][:3] == ["marker"] * 3
    user.menu("Help", "How to cite")
    box = dialog(QMessageBox)
    assert "Performance Evaluation 68(3)" in box.text()
    click_button(box, "Copy as BibTeX")
    assert "doi = {10.1016/j.peva.2010.12.004}" in QApplication.clipboard().text()


def test_the_papers_figures_open_by_number_and_their_errors_can_be_copied(planner):
    planner.menu("Tools", "The paper's Figure 2")
    assert {"Boon et al.", "Exact"} <= {key.text for key in planner.window.figure().legend}
    planner.tab("Accuracy")
    planner.menu("Export", "Copy curves")
    rows = [line.split("\t") for line in QApplication.clipboard().text().splitlines()]
    (error,) = (row[4] for row in rows if row[1:4] == ["Q1", "interpolation", "0.7"])
    assert float(error) == approx(0.463 / 0.5136 - 1, abs=0.001)
    planner.menu("Tools", "The paper's Figure 1")
    assert [m.label for m in planner.window.figure().marks if isinstance(m, Line)] == [
        "Q2, Paper's formula"
    ]
