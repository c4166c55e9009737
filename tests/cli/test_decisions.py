import json
import shutil
import subprocess
import unicodedata

import pytest
from pytest import approx

from pollgui import Project, analyze, load, save
from tests.systems import queue, random_plant, system, three_queues


def test_sweep(pollgui):
    save(Project((system(queue("Red", 0.5, switchover=(2, 0))),)), "p.json")
    rows = json.loads(
        pollgui("sweep", "p.json", "--vary", "demand@Red=0:100:3", "--format", "json").out
    )
    assert [(r["demand@Red"], r["status"], r["mean_wait"]) for r in rows] == [
        (0, "stable", approx(2)),
        (50, "stable", approx(4)),
        (100, "overloaded", None),
    ]
    assert pollgui("sweep", "p.json", "--sensitivity").out.splitlines()[1].startswith("service@Red")
    assert 'Did you mean "Red"' in pollgui("sweep", "p.json", "--vary", "demand@Rd=0:1").err


def test_optimize_adds_a_scenario_and_keeps_the_users(pollgui):
    model = random_plant(3, 0)
    save(Project((model,)), "p.json")
    done = pollgui("optimize", "p.json", "--over", "order,discipline,table", "-o", "p.json")
    assert "Optimal" in done.out
    mine, recommended = load("p.json").scenarios
    assert mine == model
    assert analyze(recommended).waiting_cost < analyze(mine).waiting_cost


@pytest.mark.skipif(not shutil.which("pdftotext"), reason="needs pdftotext")
def test_the_report_holds_inputs_results_check_plots_and_comparison(pollgui):
    q1, q2, q3 = three_queues(arrival_scv=3).queues
    today = system(q1.replace(name="a<b", target_wait=20), q2, q3).replace(name="<i>Today")
    rush = system(queue("Q2", 1.5)).replace(name="Rush")
    save(Project((today, rush), "min"), "plant.pollgui.json")
    assert pollgui("report", "plant.pollgui.json", "-o", "r.pdf").status == 0
    text = " ".join(subprocess.check_output(["pdftotext", "r.pdf", "-"], text=True).split())
    text = unicodedata.normalize("NFKC", text)  # undoes ligatures
    for words in (
        "Waiting times: plant",
        "Inputs that differ",
        "<i>Today: mean wait against load",
        "Method: Refined. A simulation agrees",
        "before a<b misses its target",
        "The server is overloaded (load 1.5)",
        "14.286 min bursty",
    ):
        assert words in text
