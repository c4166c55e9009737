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
    ALT,
    Key,
    User,
    activate,
    answering,
    click,
    click_button,
    dialog,
    fill_in,
    pick,
    press,
    wait_until,
)

DOCS = Path(__file__).parents[1] / "docs"


def follow_tutorial(user, show):
    with answering(DOCS / "data/synthetic-plant.xlsx"):
        user.menu("File", "Import")
    preview = dialog(ToolDialog)
    wait_until(lambda: preview.imported)
    show("import", preview)
    click_button(preview, "Open as project")

    activate(user.window)
    click(user.window.queues.server)
    server = dialog(ToolDialog)
    show("server", server)
    click_button(server, "Close")

    user.select(0, "run rate")
    user.menu("Edit", "Fit helper")
    helper = dialog(ToolDialog)
    press(Key.Key_F, ALT)
    with answering(DOCS / "data/synthetic-run-times.csv"):
        click_button(helper, "Open…")
    wait_until(lambda: helper.data.report)
    show("fit", helper)
    click_button(helper, "Apply")

    activate(user.window)
    user.menu("Decide", "Targets and costs")
    user.enter(0, "target lead time", "1.5 days")
    user.enter(0, "cost", "5")
    user.simulated()
    wait_until(user.tab("Stock").total.text)
    show("window", user.window)

    user.menu("Decide", "What if")
    what_if = dialog(ToolDialog)
    fill_in(what_if.first.stop, "50")
    pick(what_if.second.input, "extra shifts")
    wait_until(lambda: what_if.sweep and not what_if.task.is_running)
    show("what-if", what_if)
    click_button(what_if, "Close")

    activate(user.window)
    user.menu("Decide", "Optimise")
    optimiser = dialog(ToolDialog)
    click_button(optimiser, "Search")
    wait_until(lambda: optimiser.found)
    show("optimise", optimiser)
    click_button(optimiser, "Add as scenario")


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
        report(
            window.document.project, page := Path(folder, "report.pdf"), title="A better sequence"
        )
        crop = ["-r", "80", "-H", "720", "-png", "-singlefile"]
        subprocess.run(["pdftoppm", *crop, page, DOCS / "images" / "report"], check=True)
        window.document.undo_stack.setClean()
        window.close()
