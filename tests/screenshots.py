"""Follows the tutorial in a real window, and saves its pictures: python -m tests.screenshots"""

import os
import subprocess
import tempfile
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QApplication

from pollgui import report
from pollgui.gui.application import start
from pollgui.gui.dialogs.tool_dialog import ToolDialog
from tests.gui.driver import (
    User,
    activate,
    answering,
    click,
    click_button,
    dialog,
    fill_in,
    pick,
    wait_until,
)

DOCS = Path(__file__).parents[1] / "docs"


def follow_tutorial(user, show):
    window, history = user.window, user.window.controller.history
    with answering(DOCS / "data/synthetic-plant.xlsx"):
        user.menu("File", "Import")
    preview = dialog(ToolDialog)
    wait_until(lambda: preview.imported)
    show("import", preview)
    click_button(preview, "Open as project")

    activate(window)
    click(window.queues.server)
    server = dialog(ToolDialog)
    pick(server.settings.choices["routing"], "in turn, passing")
    fill_in(server.shifts.fields["holidays"], "2025-12-25 to 2025-12-26, 2026-01-01")
    show("server", server)
    click_button(server, "Close")

    activate(window)
    user.menu("Decide", "Optimise")
    optimiser = dialog(ToolDialog)
    fill_in(optimiser.period, "1 week")
    click_button(optimiser, "Search")
    wait_until(lambda: optimiser.found, 300)
    show("optimise", optimiser)
    click_button(optimiser, "Add as scenario")

    activate(window)
    schedule = user.tab("Schedule")
    wait_until(lambda: schedule.drawing.outcome and history.judging.outcome)
    wait_until(lambda: window.controller.calendar_days.outcome)
    wait_until(lambda: not window.controller.checker.curve_task.is_running, 120)
    show("window", window)

    user.menu("Decide", "Ready dates")
    dates = dialog(ToolDialog)
    fill_in(dates.moment, "2026-11-30 06:00")
    pick(dates.product, "Own-label")
    fill_in(dates.quantity, "600")
    wait_until(lambda: dates.dates)
    show("dates", dates)
    click_button(dates, "Close")

    activate(window)
    tab = user.tab("History")
    show("history", tab)
    click(tab.use)


def save_picture(name, widget):
    for _ in range(5):
        QApplication.processEvents()
    widget.grab().save(str(DOCS / "images" / f"{name}.png"))


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        os.environ["XDG_CONFIG_HOME"] = os.environ["XDG_DATA_HOME"] = folder
        QApplication.setAttribute(Qt.ApplicationAttribute.AA_DontUseNativeDialogs)
        application, window = start(None)
        activate(window)
        follow_tutorial(User(window), save_picture)
        project, page = window.document.project, Path(folder, "report.pdf")
        report(project, page, scenarios=project.names[:2], title="A weekly wheel")
        crop = ["-r", "80", "-H", "720", "-png", "-singlefile"]
        subprocess.run(["pdftoppm", *crop, page, DOCS / "images" / "report"], check=True)
        window.document.undo_stack.setClean()
        window.close()
