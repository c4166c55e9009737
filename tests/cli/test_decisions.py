import json
import re
import shutil
import subprocess
import unicodedata

import pytest
from pytest import approx

from pollgui import Distribution, Project, analyze, load, save
from pollgui.methods.simulation.outcome import Settings
from pollgui.model.edits import scaled_to
from pollgui.presentation.changes import changes_in_words
from pollgui.presentation.display import Display
from pollgui.reports.first_page import first_page
from pollgui.studies.inputs import INPUTS, Parameter
from pollgui.studies.report import make_report
from tests.systems import queue, random_plant, system, three_queues, with_every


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
    done = pollgui(
        "optimize",
        "p.json",
        "--over",
        "order,discipline,table",
        "-o",
        "p.json",
        "--fill-rate",
        "0.9",
    )
    assert load("p.json").fill_rate == 0.95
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
        "orders 4 3 -25%",
        "Total stock",
        "page 1 of 1",
    ):
        assert words in unicodedata.normalize("NFKC", text)
    assert "Old" not in text


@pytest.mark.skipif(not shutil.which("pdftotext"), reason="needs pdftotext")
def test_the_one_page_sets_three_alternatives_side_by_side(pollgui):
    names = [f"A product with a rather long name, number {n}" for n in range(12)]
    today = system(*(queue(name, 0.05, switchover=(1, 0)) for name in names))
    quicker = [
        with_every(today, switchover=Distribution(time, 0)).replace(name=f"Changeovers of {time} h")
        for time in (0.9, 0.5, 0.8, 0.7)
    ]
    save(Project((today, *quicker), "h", fill_rate=0.98), "p.json")
    pollgui("report", "p.json", "-o", "r.pdf", "--precision", "0.05", "--title", "Long words " * 15)
    text = subprocess.check_output(["pdftotext", "-layout", "r.pdf", "-"], text=True)
    text = unicodedata.normalize("NFKC", " ".join(text.split()))
    for words in (
        "Choose “Changeovers of 0.5 h”",
        "every changeover to 0.7 h",
        "12 6 (-50%) 9.6 (-20%) 8.4 (-30%)",
        'the best choices: "Changeovers of 0.9 h"',
        "98% of the orders",
        "page 1 of 1",
    ):
        assert words in text


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda s: scaled_to(s, 0.4), "With “Other” the longest"),
        (
            lambda s: s.replace(routing="priority"),
            r"Choose “Other”: the mean lead .*, but the longest",
        ),
    ],
)
def test_the_headline_gives_the_reason_and_takes_no_forecast_for_a_choice(change, words):
    today = system(
        queue("Many", 2, service=(0.1, 1), switchover=(0.1, 0)),
        queue("Few", 0.22, service=(2, 0), switchover=(0.1, 0)),
        queue("Last", 0.03, service=(2, 0), switchover=(0.1, 0)),
    )
    project = Project((today, change(today).replace(name="Other")))
    made = make_report(project, Settings(0.02), Display.of(project))
    assert re.search(words, first_page(made)[2])


def test_a_forecast_does_not_take_the_headline_from_a_choice():
    today = three_queues()
    quick = with_every(today, switchover=Distribution(0.8, 1)).replace(name="Quick")
    project = Project((today, scaled_to(today, 0.2).replace(name="Slump"), quick))
    assert (
        "Choose “Quick”" in first_page(make_report(project, Settings(0.05), Display.of(project)))[2]
    )


def test_the_same_change_to_many_queues_is_one_phrase():
    old = random_plant(4, 0)
    display = Display.of(Project((old,), "min"))
    new = Parameter(INPUTS["switchover"]).set(old, -30)
    assert changes_in_words(old, new, display) == ["every changeover by -30%"]
    new = old.replace(queues=(old.queues[0].replace(target_wait=5), *old.queues[1:]))
    assert changes_in_words(old, new, display) == ["target wait of Q0 from none to 5 min"]


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
def test_a_latex_table_compiles_and_fits_the_page(pollgui, tmp_path):
    save(Project((three_queues(),), "min"), "p.json")
    pollgui("analyze", "p.json", "--method", "simulation", "-o", "table.tex")
    text = r"\documentclass{article}\begin{document}\noindent\input{table}\end{document}"
    (tmp_path / "paper.tex").write_text(text)
    log = subprocess.check_output(["pdflatex", "-halt-on-error", "paper.tex"], text=True)
    assert "Overfull" not in log


def test_columns_can_be_chosen(pollgui):
    save(Project((three_queues(arrival_scv=3),)), "p.json")
    words = "analyze", "p.json", "--method", "interpolation", "--columns", "queue,k1"
    assert "| Q1 | 0.4500 |" in pollgui(*words, "--format", "markdown").out
    assert json.loads(pollgui(*words, "--format", "json").out)[0] == {
        "queue": "Q1",
        "k1": approx(0.45),
    }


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


def test_a_sweep_takes_a_method_and_digits(pollgui):
    save(Project((system(queue("Red", 0.5, switchover=(0, 0))),)), "p.json")
    flags = "--vary", "load=0.7", "--method", "interpolation", "--digits", "7"
    assert re.search(r"interpolation .* 2\.333333 ", pollgui("sweep", "p.json", *flags).out)


def test_a_plot_takes_the_options_for_print(pollgui, tmp_path):
    save(Project((three_queues(),)), "p.json")
    flags = "--black-and-white", "--log-y", "--font-size", "8", "--x-label", "Traffic"
    pollgui("plot", "p.json", *flags, "-o", "f.svg")
    drawing = (tmp_path / "f.svg").read_text()
    assert all(r == g == b for r, g, b in re.findall(r'="#(..)(..)(..)"', drawing))
    assert all(f">{text}<" in drawing for text in ("Traffic ", "2", "5", "10", "20"))


def test_the_command_line_sharpens_percentiles_as_the_window_does(pollgui):
    save(Project((three_queues(),)), "p.json")
    flags = "--method", "simulation", "--load", "0.9", "--format", "json"
    rows = json.loads(pollgui("analyze", "p.json", *flags).out)
    assert max(row["wait_p95_half_width"] / row["wait_p95"] for row in rows) <= 0.03
    script = analyze(three_queues(), "simulation", 0.9)
    assert [row["mean_wait"] for row in rows] == script.mean_wait.tolist()
