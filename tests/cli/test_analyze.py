import csv
import io
import json
import os
import subprocess
import sys

import pytest
from pytest import approx

from pollgui import Project, Wheel, save
from pollgui.figures.drawing.startup import missing_library_advice
from pollgui.files.examples import EXAMPLES
from tests.systems import E, G, queue, system, three_queues, with_every

PAPER = EXAMPLES["Paper: three queues"]
COLUMNS = ["scenario", "queue", "method", "load", "mean_wait", "mean_sojourn", "mean_queue_length"]


def test_json_and_csv_have_the_same_flat_rows(pollgui):
    words = "analyze", PAPER, "--method", "interpolation", "--format"
    rows = json.loads(pollgui(*words, "json").out)
    assert list(rows[0]) == COLUMNS
    assert [row["mean_wait"] for row in rows] == approx([11.364444, 9.431235, 6.753086])
    as_csv = list(csv.DictReader(io.StringIO(pollgui(*words, "csv").out)))
    assert as_csv == [{key: str(value) for key, value in row.items()} for row in rows]


def test_load_and_output(pollgui, tmp_path):
    pollgui("analyze", PAPER, "--method", "interpolation", "--load", "1/2", "-o", "out.json")
    first = json.loads((tmp_path / "out.json").read_text())[0]
    assert (first["load"], first["mean_wait"]) == approx((0.5, (2 + 0.225 + 2.233333 / 4) / 0.5))


def test_an_overloaded_scenario_does_not_hide_the_others(pollgui):
    save(Project((three_queues().replace(name="Fine"), system(queue("A", 1.08)))), "p.json")
    done = pollgui("analyze", "p.json")
    assert done.status == 2
    assert "Fine: load 0.7" in done.out
    assert 'scenario "Test": The server is overloaded (load 1.08)' in done.err
    assert pollgui("analyze", "p.json", "--scenario", "Fine").status == 0


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["analyze", "nowhere.json"], "nowhere.json: cannot be read"),
        (["analyze", PAPER, "--scenario", "Three queue"], 'Did you mean "Three queues"'),
        (["analyze", PAPER, "-o", "no/folder.csv"], "was not written"),
        (["analyze", PAPER, "-o", PAPER], "is the input file"),
        (["analyse", PAPER], 'Did you mean "analyze"'),
        (["plot", PAPER, "-o", "a.bmp"], ".png, .svg or .pdf"),
    ],
)
def test_bad_input_exits_2_with_a_message(pollgui, words, message):
    done = pollgui(*words)
    assert (done.status, done.out) == (2, "")
    assert message in done.err


def python(*words):
    bare = {k: v for k, v in os.environ.items() if "DISPLAY" not in k and k != "QT_QPA_PLATFORM"}
    return subprocess.run([sys.executable, *words], capture_output=True, text=True, env=bare)


def test_importing_pollgui_loads_nothing_heavy():
    heavy = "{'PySide6', 'numba', 'scipy'} & set(sys.modules)"
    assert python("-c", f"import sys, pollgui.cli.commands; print({heavy})").stdout == "set()\n"


@pytest.mark.skipif(sys.platform != "linux", reason="other systems always have a display")
def test_without_a_display_plots_work_and_the_window_explains(tmp_path):
    assert python("-m", "pollgui", "plot", PAPER, "-o", tmp_path / "a.png").returncode == 0
    assert (tmp_path / "a.png").read_bytes().startswith(b"\x89PNG")
    window = python("-m", "pollgui")
    assert window.returncode == 2
    assert "no display" in window.stderr


def test_a_missing_library_names_its_package():
    error = "libxcb-cursor.so.0: cannot open shared object file: No such file or directory"
    assert "apt install libxcb-cursor0" in missing_library_advice(error)
    assert "apt install libegl1" in missing_library_advice(error.replace("xcb-cursor", "EGL"))


def test_simulation_adds_margins_and_percentiles(pollgui):
    words = "analyze", PAPER, "--method", "simulation", "--format", "json"
    rows = json.loads(pollgui(*words, "--seed", 3, "--precision", 0.02).out)
    old = [*COLUMNS, "half_width", "wait_p50", "wait_p90", "wait_p95", "wait_p99"]
    assert list(rows[0])[: len(old)] == old
    assert 0 < rows[0]["wait_p95_half_width"] < 0.1 * rows[0]["wait_p95"]
    assert [row["mean_wait"] for row in rows] == approx([11.310, 9.857, 6.827], rel=0.03)
    assert "time limit" in pollgui(*words, "--precision", 1e-6, "--time-limit", 0.05).err


def test_a_wheels_figures_come_after_the_older_columns(pollgui):
    model = three_queues((E, G, E)).replace(wheel=Wheel(40))
    aimed = with_every(model, target_wait=99).replace(name="With targets")
    save(Project([model, aimed], "h"), "p.json")
    done = pollgui("analyze", "p.json", "--details", "--fill-rate", "95%", "--format", "csv")
    first = next(csv.DictReader(io.StringIO(done.out)))
    wanted = {"changeover_rate": 0.025, "mean_run": 2.8, "idle_share": 0.225, "late_share": 0.38}
    wanted |= {"mean_stock": 3.54, "stock_cover": 3.54 / 0.07}
    money = ["cost_of_changeovers", "cost_of_stock", "total_cost", "product_cost"]
    assert list(first)[-15:-2] == ["stock", "target", *wanted, "stock_half_width", *money]
    assert {key: float(first[key]) for key in wanted} == approx(wanted, rel=0.03)
    text = pollgui("analyze", "p.json", "--fill-rate-of", "units").out
    assert "0.075 changeovers per h, spare time 2" in text
    assert "It serves 95% of the units at once" in text
