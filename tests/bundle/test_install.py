"""Installs from a wheel and from a git URL, and runs the result away from the checkout.

POLLGUI_PYTHONS lists the interpreters to try, as PATH does; by default this one.
"""

import os
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
PYTHONS = os.environ.get("POLLGUI_PYTHONS", sys.executable).split(os.pathsep)
CHECK = """
import pollgui
from pollgui.gui.widgets.builders import icon
from pollgui.gui.application import start
from pollgui.gui.dialogs.help_dialog import HelpDialog
application, window = start(None)
window.files.open_example("Paper: three queues")
application.processEvents()
assert "site-packages" in pollgui.__file__
assert not icon("pollgui").pixmap(32).isNull()
assert HelpDialog(window, 0).guide.toPlainText()
assert pollgui.analyze(window.document.system, "simulation").half_width.all()
print(window.controller.overview.results["interpolation"].mean_wait.round(3))
window.close()
"""


@pytest.mark.parametrize("python", PYTHONS)
def test_a_wheel_and_a_git_url(python, tmp_path):
    subprocess.run([python, "-m", "venv", tmp_path / "env"], check=True)
    own = tmp_path / "env" / "bin"
    pip = [own / "python", "-m", "pip", "--quiet"]
    subprocess.run([*pip, "wheel", "--no-deps", "--wheel-dir", tmp_path, ROOT], check=True)
    private = dict.fromkeys(("XDG_CONFIG_HOME", "XDG_DATA_HOME"), str(tmp_path))
    for source in (*tmp_path.glob("*.whl"), f"git+{ROOT.as_uri()}"):
        subprocess.run([*pip, "install", "--no-compile", source], check=True)
        away = {"cwd": tmp_path, "env": os.environ | private, "text": True}
        assert subprocess.check_output([own / "pollgui", "--version"], **away).startswith("Pollgui")
        waits = subprocess.check_output([own / "python", "-c", CHECK], **away)
        assert waits == "[11.364  9.431  6.753]\n"
        subprocess.run([*pip, "uninstall", "--yes", "pollgui"], check=True)
