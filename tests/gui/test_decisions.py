import openpyxl
import pytest
from PySide6.QtWidgets import QApplication, QLineEdit

from pollgui import Project
from pollgui.gui.dialogs.compare_dialog import CompareDialog
from pollgui.gui.dialogs.export_dialogs import ReportDialog
from pollgui.gui.dialogs.optimise_dialog import OptimiseDialog
from pollgui.gui.dialogs.sensitivity_dialog import SensitivityDialog
from pollgui.gui.dialogs.what_if_dialog import WhatIfDialog
from tests.gui.driver import (
    CTRL,
    SHIFT,
    Key,
    answering,
    click,
    click_button,
    column,
    dialog,
    fill_in,
    pick,
    press,
    type_text,
    wait_until,
)
from tests.systems import queue, random_plant, system

VACATIONS = Project((system(queue("Q", 0.5, switchover=(2, 0))),), "min")


def naming(name):
    def answer(box):
        fill_in(box.findChild(QLineEdit), name)
        click_button(box, "OK")

    return answer


def test_scenarios_are_duplicated_renamed_compared_and_deleted(user):
    user.window.document.open(VACATIONS, "Test")
    user.menu("Scenario", "Duplicate")
    with answering(naming("Test"), naming("Quick")):
        user.menu("Scenario", "Rename")
        assert 'two scenarios have the name "Test"' in user.banner
        user.menu("Scenario", "Rename")
    user.enter(0, "switchover mean", "1")
    press(Key.Key_M, CTRL)
    comparison = dialog(CompareDialog)
    wait_until(lambda: comparison.comparison)
    assert {"1.500 (-25.0%)", "1 min"} <= set(column(comparison.grid, "Quick"))
    click_button(comparison, "Close")
    pick(user.window.queues.scenario, "Test")
    assert user.result() == ["2.000"]
    user.menu("Scenario", "Delete")
    assert user.result() == ["1.500"]
    user.menu("Edit", "Undo")
    assert (user.window.document.project.names, user.result()) == (("Test", "Quick"), ["2.000"])


def test_targets_and_headroom(user):
    user.window.document.open(VACATIONS, "Test")
    press(Key.Key_T, CTRL)
    type_text("5")
    press(Key.Key_Return)
    assert user.result("Target") == ["✓ met"]
    assert user.window.results.headroom.text().startswith("Demand can grow by 60.0%")
    fill_in(user.window.results.load.number, "0.9")
    assert user.result("Target") == ["✗ missed"]


def test_what_if_gives_curves_and_then_a_heat_map(user):
    user.window.document.open(VACATIONS, "Test")
    user.menu("Decide", "What if")
    what_if = dialog(WhatIfDialog)
    fill_in(what_if.first.stop, "150")
    wait_until(lambda: what_if.sweep)
    assert "Overloaded" in [key.text for key in what_if.canvas.figure.legend]
    fill_in(what_if.first.start, "-100")
    wait_until(what_if.banner.text)
    assert "some demand must remain" in what_if.banner.text()
    fill_in(what_if.first.start, "0")
    pick(what_if.second.input, "switch-over time")
    wait_until(lambda: what_if.sweep)
    cells, now = what_if.canvas.figure.marks
    assert now.labels[0].endswith("2.000")
    assert (cells.captions[0], cells.captions[10], cells.captions[-1]) == ("1.00", "2.00", "×")
    press(Key.Key_C, CTRL | SHIFT)
    assert not QApplication.clipboard().image().isNull()
    what_if.close()


def test_sensitivity(user):
    user.menu("Decide", "What matters")
    chart = dialog(SensitivityDialog)
    wait_until(lambda: chart.effects)
    assert chart.canvas.figure.y_ticks[0][1] == "All queues: service time"
    chart.close()


def test_a_recommendation_becomes_a_new_scenario(user):
    mine = random_plant(3, 0)
    user.window.document.open(Project((mine,)), "Plant")
    user.menu("Decide", "Optimise")
    optimiser = dialog(OptimiseDialog)
    click(optimiser.choices["table"])
    click_button(optimiser, "Search")
    wait_until(lambda: optimiser.found)
    assert column(optimiser.grid, "Change")[0].startswith("-")
    click_button(optimiser, "Add as scenario")
    assert user.window.document.project.scenarios[0] == mine
    assert user.system.name == "Recommended"


def test_handing_over(user, tmp_path):
    with answering(tmp_path / "sheet", tmp_path / "report"):
        user.menu("Export", "Live spreadsheet")
        user.menu("Export", "Report")
        click_button(dialog(ReportDialog), "Save…")
    assert openpyxl.load_workbook(tmp_path / "sheet.xlsx")["Model"]["J9"].data_type == "f"
    wait_until((tmp_path / "report.pdf").exists)
    assert (tmp_path / "report.pdf").read_bytes().startswith(b"%PDF")


@pytest.mark.thorough
def test_the_optimiser_asks_for_an_hours_cost_and_then_designs_a_wheel(user):
    """Each changeover then costs 450, for which the economic cycle is 100."""
    queues = (queue(name, 1, "exhaustive", 0, (0.1, 0), (1, 0), holding_cost=0.1) for name in "AB")
    user.window.document.open(Project((system(*queues),), "h"), "Plant")
    user.menu("Decide", "Optimise")
    optimiser = dialog(OptimiseDialog)
    assert optimiser.goal.currentData() == "cost"
    fill_in(optimiser.hour, "450")
    assert (user.system.switching_cost, optimiser.goal.currentData()) == (450, "money")
    fill_in(optimiser.period, "soon")
    click_button(optimiser, "Search")
    assert "Wheel period" in optimiser.banner.text()
    fill_in(optimiser.period, "100 h")
    click_button(optimiser, "Search")
    wait_until(lambda: optimiser.found)
    assert column(optimiser.grid, "Simulated")[0].startswith("Total cost")
    click_button(optimiser, "Add as scenario")
    assert user.system.wheel.period == 100
