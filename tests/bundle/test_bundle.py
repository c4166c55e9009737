"""Drives the archive in dist/ as an ordinary user: read-only, elsewhere, with no Python to find."""

import json
import os
import shutil
import subprocess
import tempfile
import time
from pathlib import Path

import pytest
from pytest import approx

from pollgui import __version__, load
from pollgui.files.examples import EXAMPLES
from tests.files.test_table_reader import write_xlsx
from tests.logs import jobs_of, log_text
from tests.systems import three_queues

DIST = Path(__file__).parents[2] / "dist"
NOBODY = 65534


class Installed:
    def __init__(self, root):
        (self.archive,) = DIST.glob(f"pollgui-{__version__}-*.tar.xz")
        subprocess.run(["tar", "-xf", self.archive, "-C", root], check=True)
        self.folder, self.home = root / "pollgui", root / "home"
        subprocess.run(["chmod", "-R", "a+rX,a-w", self.folder], check=True)
        root.chmod(0o755)
        self.home.mkdir()
        self.home.chmod(0o777)
        shutil.copy(EXAMPLES["Paper: three queues"], self.home / "paper.json")

    def start(self, *words, cwd=None, **environment):
        # Root would write to a read-only folder regardless.
        user = {"user": NOBODY, "group": NOBODY, "extra_groups": []} if os.geteuid() == 0 else {}
        return subprocess.Popen(
            [self.folder / "pollgui", *words],
            cwd=cwd or self.home,
            env={"HOME": str(self.home), "PATH": "/nowhere", "LANG": "C.UTF-8"} | environment,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            text=True,
            **user,
        )

    def run(self, *words, **more):
        process = self.start(*words, **more)
        out, err = process.communicate(timeout=200)
        assert process.returncode == 0, err
        return out


@pytest.fixture(scope="module")
def bundle():
    with tempfile.TemporaryDirectory() as root:
        yield Installed(Path(root))


def test_what_it_holds(bundle):
    assert bundle.archive.stat().st_size < 150e6
    assert bundle.run("--version") == f"Pollgui {__version__}\n"
    for name in ("pollgui.png", "pollgui.desktop", "third-party-licences/numba"):
        assert (bundle.folder / name).exists()
    qt = {file.name.split(".")[0] for file in bundle.folder.rglob("libQt6*")}
    assert "libQt6Widgets" in qt
    assert not qt & {"libQt6Network", "libQt6Qml", "libQt6Quick", "libQt6Sql", "libQt6Pdf"}


def test_the_simulator_compiles_once_whatever_the_directory(bundle):
    words = "analyze", bundle.home / "paper.json", "--method", "simulation", "--format", "json"
    rows = json.loads(bundle.run(*words))
    assert [row["mean_wait"] for row in rows] == approx([11.310, 9.857, 6.827], rel=0.02)
    again = bundle.run(*words, cwd="/", NUMBA_DEBUG_CACHE="1")
    assert "data loaded" in again
    assert "data saved" not in again


@pytest.mark.parametrize(
    ("command", "output", "start"),
    [
        ("plot", "a.png", b"\x89PNG"),
        ("plot", "a.svg", b"<?xml"),
        ("plot", "a.pdf", b"%PDF"),
        ("report", "b.pdf", b"%PDF"),
        ("report", "b.xlsx", b"PK"),
        ("analyze", "c.xlsx", b"PK"),
        ("analyze", "c.csv", b"scenario,"),
        ("optimize", "d.json", b"{"),
    ],
)
def test_every_export(bundle, command, output, start):
    bundle.run(command, "paper.json", "-o", output)
    assert (bundle.home / output).read_bytes().startswith(start)


def test_fitting_and_importing(bundle):
    write_xlsx(bundle.home / "times.xlsx")
    assert json.loads(bundle.run("fit", "times.xlsx", "--format", "json"))["count"] == 4
    (bundle.home / "log.csv").write_text(log_text(jobs_of(three_queues(), 500)))
    assert "observed wait" in bundle.run("import", "log.csv", "-o", "log.json")
    (bundle.home / "plan.csv").write_text("Artikel;Wochenbedarf;Stück/Std\nA;900;20\nB;400;10\n")
    assert "900 per week" in bundle.run("import", "plan.csv", "-o", "plan.json")
    (bundle.home / "foreign.csv").write_bytes("имя,time\nБелый,1\n".encode("cp1251"))
    assert "--encoding cp1251" in bundle.start("fit", "foreign.csv").communicate()[1]


@pytest.fixture
def display():
    command = ["Xvfb", "-displayfd", "1", "-screen", "0", "1280x720x24"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as server:
        yield f":{int(server.stdout.readline())}"
        server.terminate()


def eventually(condition):
    deadline = time.monotonic() + 90
    while not (found := condition()):
        assert time.monotonic() < deadline, "waited in vain"
        time.sleep(0.1)
    return found


class Keyboard:
    def __init__(self, display):
        self.environment = os.environ | {"DISPLAY": display}

    def xdotool(self, *words):
        return subprocess.run(["xdotool", *words], env=self.environment, capture_output=True).stdout

    def go_to(self, title):
        found = eventually(lambda: self.xdotool("search", "--onlyvisible", "--name", title))
        self.xdotool("windowfocus", "--sync", found.split()[0])
        time.sleep(0.7)

    def press(self, *keys):
        self.xdotool("key", "--delay", "250", *keys)

    def enter(self, text):
        self.xdotool("type", "--delay", "30", text)
        self.press("Return")

    def copied(self):
        command = ["xclip", "-out", "-selection", "clipboard"]
        return subprocess.run(command, env=self.environment, capture_output=True, text=True).stdout


def test_the_window_opens_an_example_edits_fits_simulates_saves_and_exports(bundle, display):
    app, keys = bundle.start(DISPLAY=display), Keyboard(display)
    try:
        keys.go_to("Bottling line")
        keys.press("alt+f", "e", "Down", "Return")
        keys.go_to("three queues")

        def simulated_results():
            keys.press("alt+x", "e")
            return "simulation" in (text := keys.copied()) and text

        assert "\t11.36444" in eventually(simulated_results)
        keys.press("alt+f", "e", "Down", "Down", "Down", "Return")
        keys.go_to("Paint line")
        keys.enter("Ivory")
        keys.press("ctrl+f")
        keys.go_to("Blue: time between arrivals")
        keys.press("Tab", "Tab")
        keys.enter("30")
        keys.go_to("Paint line")
        keys.press("ctrl+s")
        keys.go_to("Save as")
        keys.enter("mine")
        keys.go_to("mine.pollgui.json")
        keys.press("ctrl+e")
        keys.go_to("Export plot")
        keys.enter("mine.svg")
        keys.go_to("mine.pollgui.json")
        keys.press("F1")
        keys.go_to("^Help")
        keys.press("Escape")
        keys.go_to("mine.pollgui.json")
        keys.press("ctrl+q")
        assert app.wait(30) == 0
    finally:
        app.kill()
        print(*app.communicate())
    ivory, blue, *_ = load(bundle.home / "mine.pollgui.json").scenarios[0].queues
    assert (ivory.name, blue.interarrival.mean) == ("Ivory", 30)
    assert "Ivory" in (bundle.home / "mine.svg").read_text()
    assert not list(bundle.home.rglob("pollgui.log"))
