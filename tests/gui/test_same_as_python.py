"""What the window exports is what the public functions give for the same project."""

import shutil
import subprocess

import pytest
from PySide6.QtGui import QImage

import pollgui
from pollgui import Project
from pollgui.gui.dialogs.export_dialogs import ReportDialog
from pollgui.methods.simulation.outcome import Settings
from tests.gui.driver import answering, click_button, dialog, wait_until
from tests.systems import E, G, three_queues

PROJECT = Project((three_queues((E, G, E)),), "min", units=(("results", "h"),))
TABS = {
    "load": "Against load",
    "queues": "By queue",
    "error": "Accuracy",
    "distribution": "Distribution",
    "stock": "Stock",
}


@pytest.mark.parametrize("kind", TABS)
def test_each_plot(user, tmp_path, kind):
    user.window.document.open(PROJECT, "Poisson")
    tab = user.tab(TABS[kind])
    wait_until(lambda: tab.canvas.figure.marks)
    with answering(tmp_path / "window.png"):
        user.menu("Export", "Save plot")
    pollgui.plot(PROJECT, tmp_path / "python.png", kind=kind)
    window, python = (QImage(str(tmp_path / name)) for name in ("window.png", "python.png"))
    assert not window.isNull()
    assert window == python


@pytest.mark.skipif(not shutil.which("pdftotext"), reason="needs pdftotext")
def test_the_report(user, tmp_path):
    user.window.document.open(PROJECT, "Untitled")
    with answering(tmp_path / "window.pdf"):
        user.menu("Export", "Report")
        click_button(dialog(ReportDialog), "Save…")
    wait_until((tmp_path / "window.pdf").exists)
    pollgui.report(PROJECT, tmp_path / "python.pdf")
    window, python = (
        subprocess.check_output(["pdftotext", tmp_path / name, "-"], text=True)
        for name in ("window.pdf", "python.pdf")
    )
    assert "Q3" in window
    assert window == python


@pytest.mark.parametrize("routing", ["skip-empty", "oldest-first"])
def test_a_seed_gives_the_same_digits(user, routing):
    model = three_queues((E, G, E), arrival_scv=3).replace(routing=routing)
    user.window.document.open(Project((model,)), "Bursty")
    checker = user.window.controller.checker
    checker.set_settings(Settings(0.004, seed=11))
    checker.simulate_now()
    wait_until(lambda: checker.result and not checker.is_busy)
    script = pollgui.analyze(model, precision=0.004, seed=11)
    assert checker.result.rows() == script.rows()
