import os
import subprocess
import sys
import threading

import pytest
from PySide6.QtWidgets import QApplication
from pytest import approx

from pollgui import Project, analyze
from pollgui.figures.figure import Points
from pollgui.gui.dialogs.simulation_dialog import SimulationDialog
from pollgui.gui.dialogs.study_dialog import StudyDialog
from pollgui.gui.state import checker as checker_module
from pollgui.methods.simulation import tails
from pollgui.methods.simulation.outcome import Settings
from pollgui.model.edits import scaled_to
from tests.gui.driver import (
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
from tests.systems import E, G, many_queues, three_queues


def test_the_check_runs_by_itself_flags_what_matters_and_never_goes_stale(formula_user):
    user = formula_user
    click(user.window.results.check)
    user.simulated()
    assert [float(text.split(" ± ")[0]) for text in user.result("Simulated")] == approx(
        [11.310, 9.857, 6.827], rel=0.015
    )
    assert ["⚠" in text for text in user.result("Deviation")] == [False, True, False]
    user.enter(0, "service mean", "2")
    assert user.result("Simulated") == user.result("Deviation") == ["–"] * 3
    assert user.simulated().system is user.system


@pytest.mark.parametrize("change", ["load", "system"])
def test_a_change_while_figures_wait_to_be_shown_restarts_no_old_run(user, monkeypatch, change):
    controller, checker = user.window.controller, user.window.controller.checker
    reported, may_end = threading.Semaphore(0), threading.Event()

    def held(run):
        """The run reports its figures, and then stays busy until the test lets it end."""

        def work(*arguments, **options):
            found = run(*arguments, **options)
            reported.release()
            may_end.wait(60)
            return found

        return work

    for name in ("simulate", "simulated_points"):
        monkeypatch.setattr(checker_module, name, held(getattr(checker_module, name)))
    checker.set_settings(Settings(precision=0.1))
    controller.set_method("simulation")
    checker.need_curve()
    assert reported.acquire(timeout=60) and reported.acquire(timeout=60)
    if change == "load":
        controller.look_at(0.3)
    else:
        user.window.document.edit("Halve", lambda system: scaled_to(system, 0.3))
    may_end.set()
    wait_until(lambda: checker.result and checker.points)
    assert checker.result.load == approx(0.3)
    assert all(each.system is controller.system for each in (checker.result, *checker.points))


def test_exact_leads_and_the_formula_stays_in_sight(user):
    user.window.document.open(Project((three_queues((E, G, E)),)), "Poisson")
    assert user.window.results.method.currentText() == "Best: Exact"
    assert user.result() == ["7.960", "10.21", "4.992"]
    assert user.result("Paper's formula") == ["7.927", "10.14", "5.031"]
    assert {"Exact", "Boon et al."} <= {key.text for key in user.window.figure().legend}


def test_a_large_system_is_solved_in_the_background(user):
    user.window.document.open(Project((many_queues(40),)), "Large")
    user.enter(0, "service mean", "3")
    wait_until(lambda: user.window.controller.result)
    assert user.window.controller.result.mean_wait == approx(analyze(user.system).mean_wait)


def test_simulated_points_along_the_curve(user):
    tab = user.tab("Against load")
    click(tab.simulate)
    wait_until(lambda: not user.window.controller.checker.curve_task.is_running)
    rings = {m.x[0]: m for m in tab.canvas.figure.marks if isinstance(m, Points) and m.hollow}
    assert rings[0.7].y == approx([11.310, 9.857, 6.827], rel=0.015)
    assert (rings[0.95].errors > 0).all()
    user.enter(0, "service mean", "2")
    assert not any(isinstance(m, Points) and m.hollow for m in tab.canvas.figure.marks)


def test_the_distribution_tab(user):
    tab = user.tab("Distribution")
    assert "Refined (approximate)" in [key.text for key in tab.canvas.figure.legend]
    fill_in(tab.threshold, column(tab.grid, "90%")[0].removeprefix("≈ "))
    assert float(column(tab.grid, "Over")[0]) == approx(0.1, rel=0.02)
    click(user.window.results.check)
    user.simulated()
    wait_until(lambda: not user.window.controller.checker.is_busy)
    assert "Simulation" in [key.text for key in tab.canvas.figure.legend]
    for text in column(tab.grid, "95%"):
        value, margin = map(float, text.split(" ± "))
        assert margin < 0.035 * value
    fill_in(tab.threshold, "5000")
    assert column(tab.grid, "Over")[0].startswith("below ")


@pytest.mark.parametrize("title", ["Against load", "Distribution"])
def test_simulated_percentiles_are_never_worked_out_on_the_gui_thread(user, monkeypatch, title):
    checker, threads, solve = user.window.controller.checker, set(), tails._Queue.passed_by

    def watched(*arguments):
        threads.add(threading.current_thread())
        return solve(*arguments)

    monkeypatch.setattr(tails._Queue, "passed_by", watched)
    checker.set_settings(Settings(precision=0.05))
    tab = user.tab(title)
    user.window.document.edit("Skip", lambda system: system.replace(routing="skip-empty"))
    wait_until(lambda: checker.has_all_points and not checker.is_busy)
    if title == "Against load":
        pick(tab.measure, "90% wait at most")
        wait_until(lambda: user.window.controller.overview)
        user.enter(0, "service mean", "0.9")
        wait_until(lambda: checker.has_all_points and not checker.is_busy)
    assert all(" ± " in text for text in user.result("95% lead"))
    assert threads and threading.main_thread() not in threads


def test_settings_and_cancelling(user):
    user.menu("Tools", "Simulation settings")
    settings = dialog(SimulationDialog)
    fill_in(settings.precision, "0")
    press(Key.Key_Return)
    assert settings.banner.text().startswith("Precision:")
    fill_in(settings.precision, "0,0001")
    press(Key.Key_Return)
    user.select(0, "name")
    press(Key.Key_F5)
    click_button(user.window.statusBar(), "Cancel")
    assert "cancelled" in user.window.results.note.text()


@pytest.mark.thorough
def test_the_study_from_the_menu(user):
    user.menu("Tools", "The paper's study")
    study = dialog(StudyDialog)
    click_button(study, "Run")
    wait_until(lambda: study.study)
    assert "89.32 (89.32)" in study.report.toPlainText()
    study.close()
    QApplication.processEvents()


CLOSE_WHILE_COMPILING = """
import sys
from PySide6.QtCore import QTimer
from pollgui.gui.application import start
application, window = start(None)
def close_if_busy():
    if window.controller.checker.task.is_running:
        window.close()
        print("closed; compiler loaded:", "numba" in sys.modules)
timer = QTimer(interval=100, timeout=close_if_busy)
timer.start()
sys.exit(application.exec())
"""


def test_the_window_leaves_compiling_to_another_process_and_closes_cleanly(tmp_path):
    private = dict.fromkeys(("XDG_CONFIG_HOME", "XDG_DATA_HOME", "NUMBA_CACHE_DIR"), str(tmp_path))
    done = subprocess.run(
        [sys.executable, "-c", CLOSE_WHILE_COMPILING],
        env=os.environ | private,
        capture_output=True,
        text=True,
        timeout=120,
    )
    assert (done.returncode, done.stdout) == (0, "closed; compiler loaded: False\n")
    assert "Traceback" not in done.stderr


def test_a_message_outlives_the_check_that_ends_after_it(user):
    click(user.window.results.check)
    user.enter(0, "service mean", "0")
    user.simulated()
    assert user.banner == "Q1: service time must be above 0"
