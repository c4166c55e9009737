"""What a script, a notebook and a paper need of the library."""

import doctest
import pickle
import re
import shutil
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from PySide6.QtGui import QImage
from pytest import approx

import pollgui
from pollgui import Calendar, Distribution, Project, analyze, plot, sweep
from pollgui.basics.release import PAPER_DOI
from pollgui.figures.drawing.geometry import Frame, log_ticks
from pollgui.figures.figure import Points
from pollgui.model.declaration import FORMAT_VERSION
from tests.systems import E, G, queue, system, three_queues

ROOT = Path(__file__).parent.parent
LINE = three_queues((E, G, E))
SINGLE = system(queue("Q", 0.5, switchover=(0, 0)))


def test_several_percentiles_have_a_row_each():
    """In M/M/1 at load 0.5 the wait exceeds t with chance exp(-t/2) / 2."""
    found = analyze(SINGLE)
    assert found.wait_percentiles([90, 99]) == approx(2 * np.log([[5], [50]]), rel=1e-3)
    assert found.sojourn_percentiles((90, 99)) == approx(2 * np.log([[10], [100]]), rel=1e-3)
    assert found.chances_of_waiting_longer([2, 4]) == approx(np.exp([[-1], [-2]]) / 2, rel=1e-3)


@pytest.mark.parametrize(
    ("one", "several"),
    [
        ("wait_percentile", "wait_percentiles"),
        ("sojourn_percentile", "sojourn_percentiles"),
        ("chance_of_waiting_longer", "chances_of_waiting_longer"),
    ],
)
def test_a_list_of_one_for_each_queue_says_what_it_means(one, several):
    found = analyze(system(queue("A", 0.1), queue("B", 0.4)))
    with pytest.warns(UserWarning, match=f"each queue its own number.*use {several};"):
        listed = getattr(found, one)([50, 95])
    assert listed == approx(getattr(found, several)([50, 95]).diagonal())
    assert listed == approx(getattr(found, one)({"B": 95, "A": 50}))


def test_a_sweep_takes_a_load_a_method_and_a_single_value_and_can_be_pickled():
    found = pickle.loads(pickle.dumps(sweep(SINGLE, "load=0.2:1:3")))
    assert [(row["load"], row["mean_wait"]) for row in found.rows()] == [
        (0.2, approx(0.25)),
        (0.6, approx(1.5)),
        (1, None),
    ]
    assert found.axes[0].parameter.set(SINGLE, 0.9).load == approx(0.9)
    for single in ("load=0.8", {"load": 0.8}, {"load": [0.8]}, "load=0.8:0.8"):
        (row,) = sweep(SINGLE, single, method="simulation", seed=7, time_limit=None).rows()
        assert (row["method"], row["seed"]) == ("simulation", 7)
        assert row["mean_wait"] == approx(4, rel=0.03)
    (point,) = sweep(LINE, "load=0.5", "demand@Q1=100").points
    assert (point.system.load, point.system.load_shares[0]) == approx((0.5, 0.14 / 0.77))


def test_a_family_can_settle_the_scv():
    assert Distribution(2, family="exponential") == Distribution(2, 1, "exponential")
    assert Distribution(2, family="constant").scv == 0
    assert Distribution(2, family="empirical", data=[1, 3]).scv == approx(0.25)


def test_a_simulated_result_carries_its_seed_and_the_version():
    found = analyze(LINE, "simulation", seed=5, precision=0.05)
    assert list(found.rows()[0].items())[-2:] == [
        ("seed", 5),
        ("pollgui_version", pollgui.__version__),
    ]
    assert f"seed 5, Pollgui {pollgui.__version__}" in repr(found)
    assert "seed" not in analyze(LINE).rows()[0]
    assert analyze(LINE, seed=3, precision=0.05).rows(fill_rate=0.9)[0]["seed"] == 3


def test_sharper_percentiles_leave_the_means_as_they_are():
    short, long = (analyze(LINE, "simulation", tail_precision=p) for p in (None, 0.01))
    assert short.mean_wait.tolist() == long.mean_wait.tolist()
    rough, sharp = (r.distribution.percentile_half_width(95).max() for r in (short, long))
    assert sharp < 0.7 * rough


def test_a_tail_that_matters_little_is_not_called_heavy():
    def warning(scv):
        heavy = SINGLE.queues[0].replace(service=Distribution(1, scv, "lognormal"))
        return analyze(system(heavy), "simulation", precision=1e-5, time_limit=0.2).warning

    assert re.search(r"widened by 0\.\d+% for values of the service time", warning(2))
    assert "too heavy" not in warning(2)
    assert "too heavy" in warning(100)


def test_the_release_has_a_number_of_its_own_and_says_how_to_cite():
    citation = (ROOT / "CITATION.cff").read_text()
    assert f"\nversion: {pollgui.__version__}\n" in citation
    assert f"doi: {PAPER_DOI}\n" in citation
    assert int(pollgui.__version__.split(".")[0]) >= FORMAT_VERSION


@pytest.mark.thorough
def test_mypy_takes_the_examples_in_the_docstrings(tmp_path):
    pytest.importorskip("mypy")
    texts = [pollgui.__doc__, *(getattr(pollgui, name).__doc__ for name in pollgui.__all__)]
    examples = [e.source for text in texts for e in doctest.DocTestParser().get_examples(text)]
    (tmp_path / "examples.py").write_text("from pollgui import *\n" + "".join(examples))
    command = [sys.executable, "-m", "mypy", "--allow-redefinition", tmp_path / "examples.py"]
    assert subprocess.run(command, capture_output=True, text=True, cwd=ROOT).stdout[:7] == "Success"


@pytest.mark.thorough
def test_drawing_on_threads_and_then_on_the_main_one_ends_cleanly(tmp_path):
    code = f"""
import pollgui, tests.systems as t
from concurrent.futures import ThreadPoolExecutor
plant = pollgui.Project([t.three_queues().replace(wheel=pollgui.Wheel(40))], "h")
jobs = [
    lambda: pollgui.plot(t.three_queues(), r"{tmp_path}/a.png"),
    lambda: pollgui.report(plant, r"{tmp_path}/b.pdf", precision=0.1),
    lambda: pollgui.schedule(plant, path=r"{tmp_path}/c.pdf"),
]
with ThreadPoolExecutor(2) as pool:
    for _ in range(2):
        [job.result() for job in [pool.submit(job) for job in jobs]]
        pollgui.plot(t.three_queues(), r"{tmp_path}/main.png")
    print(pool.submit(pollgui.plot, t.three_queues(), "x.gif").exception())
"""
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, cwd=ROOT)
    assert (done.returncode, done.stdout[:26]) == (0, "x.gif: the name of a plot "), done.stderr
    assert QImage(str(tmp_path / "a.png")) == QImage(str(tmp_path / "main.png"))
    assert [(tmp_path / name).read_bytes()[:4] for name in ("b.pdf", "c.pdf")] == [b"%PDF"] * 2


def pixels(figure):
    image = QImage.fromData(figure._repr_png_()[0]).convertToFormat(QImage.Format.Format_RGB888)
    rows = np.frombuffer(image.constBits(), np.uint8).reshape(image.height(), -1).astype(int)
    return rows[:, : 3 * image.width()].reshape(image.height(), -1, 3)


def test_a_plot_without_a_file_shows_in_a_notebook_also_with_a_calendar(qapp, tmp_path):
    (shifts,) = Project([LINE.replace(calendar=Calendar.of_hours(80))], "min").scenarios
    figure = plot(shifts, x_label="ρ", y_label="E[W]", size=(300, 200))
    assert (figure.x_label, figure.y_label, pixels(figure).shape) == ("ρ", "E[W]", (600, 900, 3))
    assert [key.text for key in figure.legend][-2:] == ["Exact", "Boon et al."]
    figure.save(tmp_path / "f.svg")
    assert "E[W]" in (tmp_path / "f.svg").read_text("utf-8")


@pytest.mark.parametrize("kind", ["load", "queues", "error", "distribution"])
def test_black_and_white_has_no_colour_and_a_marker_for_each_queue(qapp, kind):
    coloured, plain = (plot(LINE, kind=kind, black_and_white=flag) for flag in (False, True))
    assert np.ptp(pixels(plain), axis=2).max() == 0 < np.ptp(pixels(coloured), axis=2).max()
    keys = {key.text: key.shape for key in plain.legend if key.symbol == "marker"}
    points = [mark for mark in plain.marks if isinstance(mark, Points)]
    drawn = {(name[:2], s) for p in points for name, s in zip(p.labels, p.shapes, strict=True)}
    assert drawn == set(keys.items())
    assert len(set(keys.values())) == (0 if kind == "queues" else 3)


def test_a_log_axis_gives_each_power_of_ten_the_same_room(qapp):
    assert Frame(1, 300, (0, 1), (1, 1000), True).y(np.array([1, 10, 100])) == approx(
        [300, 200, 100]
    )
    assert [text for _, text in log_ticks((0.8, 30), 9)] == ["1", "2", "5", "10", "20"]
    figure = plot(SINGLE, kind="distribution", log_y=True, title="")
    blue = np.ptp(pixels(figure)[250:], axis=2) > 60
    rows, columns = np.nonzero(blue)
    assert np.corrcoef(rows, columns)[0, 1] > 0.999  # An exponential tail is a straight line.


@pytest.mark.skipif(not shutil.which("pdftotext"), reason="needs pdftotext")
def test_the_font_size_is_in_points(qapp, tmp_path):
    def width_of_a_word(points):
        plot(LINE, tmp_path / "f.pdf", font_size=points, size=(330, 260))
        words = subprocess.check_output(["pdftotext", "-bbox", tmp_path / "f.pdf", "-"], text=True)
        left, right = re.search(r'xMin="([\d.]+)".*xMax="([\d.]+)".*>Exact<', words).groups()
        return float(right) - float(left)

    assert [width_of_a_word(points) / points for points in (6, 12)] == approx([2.6] * 2, rel=0.15)


def test_a_table_takes_a_number_of_digits():
    found = analyze(SINGLE, load=0.7)
    assert "| 2.33333 |" in found.table("markdown", "queue,mean_wait", digits=6)
    assert "Q & 2.3 " in found.table("latex", "queue,mean_wait", digits=2)
    simulated = analyze(SINGLE, "simulation", 0.8).table("markdown", "mean_wait", digits=2)
    assert "| 4.0 ± 0.1 |" in simulated


@pytest.mark.skipif(not shutil.which("pdflatex"), reason="needs pdflatex")
@pytest.mark.parametrize("points", [10, 12])
def test_latex_compiles_with_any_name_and_fits_a_column(tmp_path, points):
    names = (
        "λ₁",
        "μ² Ω ≤ ½",
        "Żółć ș ę €",
        "中 я 😀",
        "[a] 100% R&D_1",
        "A very long name " * 3 + "W",
    )
    found = analyze(system(*(queue(name, 0.1) for name in names)), "simulation", precision=0.1)
    columns = [key for key in found.rows(True)[0] if not key.endswith("half_width")]
    tables = found.table("latex"), found.table("latex", columns, digits=5)
    assert r"$\lambda$" in tables[0]
    (tmp_path / "paper.tex").write_text(
        rf"\documentclass[twocolumn,{points}pt]{{article}}\begin{{document}}"
        + "\n\n".join(tables)
        + r"\end{document}",
        "utf-8",
    )
    command = ["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "paper.tex"]
    log = subprocess.run(command, capture_output=True, cwd=tmp_path).stdout.decode("latin-1")
    assert "Output written" in log, log[-800:]
    assert r"Overfull \hbox" not in log
