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
    assert pollgui("report", "plant.pollgui.json", "-o", "r.pdf", "--details").status == 0
    text = " ".join(subprocess.check_output(["pdftotext", "r.pdf", "-"], text=True).split())
    text = unicodedata.normalize("NFKC", text)  # undoes ligatures
    for words in (
        "Lead times: <i>Today or Rush",
        "Inputs that differ",
        "<i>Today: mean wait against load",
        "A simulation agrees",
        "before a<b misses its target",
        "The server is overloaded (load 1.5)",
        "14.286 min bursty",
    ):
        assert words in text


@pytest.mark.skipif(not shutil.which("pdftotext"), reason="needs pdftotext")
def test_the_report_is_one_page_that_gives_the_decision(pollgui):
    today = system(queue("Red", 0.5, switchover=(4, 0))).replace(name="Today")
    quick = system(queue("Red", 0.5, switchover=(2, 0))).replace(name="Quick")
    save(Project((quick, today, today.replace(name="Old")), "h"), "p.json")
    pollgui(
        "report",
        "p.json",
        "-o",
        "r.pdf",
        "--title",
        "SMED",
        "--scenario",
        "Today",
        "--scenario",
        "Quick",
    )
    text = " ".join(
        subprocess.check_output(["pdftotext", "-layout", "r.pdf", "-"], text=True).split()
    )
    for words in (
        "SMED",
        "Choose “Quick”",
        "from 4 h to 2 h",
        "orders (h) 4 3 -25%",
        "Total stock",
        "page 1 of 1",
    ):
        assert words in unicodedata.normalize("NFKC", text)
    assert "Old" not in text


def test_new_columns_come_after_the_old_ones(pollgui):
    save(Project((system(queue("Q", 0.8, switchover=(0, 0))),)), "p.json")
    words = "analyze", "p.json", "--details", "--fill-rate", "0.95", "--longer-than", "500"
    (row,) = json.loads(pollgui(*words, "--format", "json").out)
    assert list(row)[6:8] == ["mean_queue_length", "queue_load"]
    assert (row["stock"], row["sojourn_p95"], row["switching_share"]) == approx(
        (14, 14.98, 0), abs=0.01
    )
    assert "below " in pollgui(*words, "--method", "simulation").out


@pytest.mark.parametrize(
    ("kind", "cell"),
    [
        ("latex", r"R\&D\_1 $<$b$>$$|$"),
        ("markdown", r"R\&D\_1 \<b\>\|"),
        ("html", "R&amp;D_1 &lt;b&gt;|"),
    ],
)
def test_tables_for_documents_keep_text_as_text(pollgui, kind, cell):
    save(Project((system(queue("R&D_1 <b>|", 0.7, switchover=(0, 0))),)), "p.json")
    out = pollgui("analyze", "p.json", "--format", kind).out
    assert cell in out
    assert "2.333" in out
    assert "2.3333" not in out
