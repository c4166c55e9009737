"""The public names: their examples run, and a wrong argument gets a plain error."""

import doctest
import inspect
import subprocess
import sys

import numpy as np
import pytest
from pytest import approx

import pollgui
from pollgui import InputError, Project, analyze
from pollgui.files.examples import EXAMPLES
from tests.systems import queue, system, three_queues

LINE = three_queues()


@pytest.mark.parametrize("name", pollgui.__all__)
def test_every_public_name_documents_its_parameters_and_has_an_example_that_runs(
    name, qapp, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    thing, scope = getattr(pollgui, name), {key: getattr(pollgui, key) for key in pollgui.__all__}
    for text in (pollgui.__doc__, thing.__doc__):
        test = doctest.DocTestParser().get_doctest(text, scope, name, None, 0)
        outcome = doctest.DocTestRunner().run(test, clear_globs=False)
        assert outcome.attempted
        assert not outcome.failed
        scope = test.globs
    if name not in ("InputError", "Result", "Unstable"):
        assert [p for p in inspect.signature(thing).parameters if p not in thing.__doc__] == []
        assert inspect.isclass(thing) or "Returns:" in thing.__doc__


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: analyze(Project([LINE])), r"must be a System, not a Project; take one of its"),
        (lambda: analyze("line.json"), "pollgui.load"),
        (lambda: analyze(LINE, 0.8), "method must be a str"),
        (lambda: analyze(LINE, precision="1%"), "precision must be a number"),
        (lambda: pollgui.save(LINE, "x.json"), r"Project\(\[system\]\)"),
        (lambda: pollgui.load(None), "name of a file"),
        (lambda: pollgui.fit([1, -2]), r"values\[1\]"),
        (lambda: pollgui.fit("times.csv"), "list of numbers"),
        (lambda: pollgui.optimize(LINE, ["ordr"]), 'Did you mean "order"'),
        (lambda: pollgui.sweep(LINE), "one or two inputs"),
        (lambda: pollgui.headroom(LINE), "needs a target"),
        (lambda: pollgui.plot(analyze(LINE), "x.png"), "must be a Project"),
        (lambda: pollgui.import_files("x.csv", sheat="A"), 'no option "sheat"'),
        (lambda: pollgui.System("S", [LINE]), "each of the queues must be a Queue"),
        (lambda: Project(LINE), "list of Systems"),
        (lambda: pollgui.save("x.json", Project([LINE])), "the project comes first"),
        (lambda: LINE.queues[0].replace(name=1), "name must be text"),
        (lambda: analyze(LINE).wait_percentile([50, 95]), "one for each of the 3 queues"),
        (lambda: analyze(LINE).wait_percentile(100), "up to 99.999"),
        (lambda: pollgui.sweep(LINE, {"demand": "5"}), "a list of numbers"),
        (lambda: pollgui.sweep(LINE, "load=0:0.9"), "the load must be above 0"),
        (lambda: pollgui.sweep(LINE, "load=0.5", method="exakt"), 'Did you mean "exact"'),
        (lambda: LINE.replace(visit_order=[0, 1, 0]), "names in visit_order must be a str"),
        (lambda: LINE.replace(visit_order=3), "visit_order must be a list"),
        (lambda: analyze(LINE, precision=None), "precision must be a number"),
        (lambda: pollgui.Distribution(2), '"scv" is missing'),
        (lambda: pollgui.Distribution(2, family="gamma"), '"scv" is missing'),
        (lambda: analyze(LINE).wait_percentiles(95), "a list of numbers"),
        (lambda: analyze(LINE).wait_percentile({"Q1": 95}), 'the queue "Q2"'),
        (lambda: analyze(LINE).table(digits=0), "from 1 to 15"),
        (lambda: pollgui.plot(LINE, kind="error", log_y=True), "cannot have a log axis"),
        (lambda: pollgui.plot(LINE, font_size=30), "26 points at most"),
        (lambda: pollgui.plot(LINE, "x.png", queues=[0]), "must be a str, not an int"),
        (lambda: pollgui.plot(LINE, "x.png", size="340x250"), r"such as \(720, 450\)"),
        (lambda: pollgui.plot(LINE, "x.png", kind="error", measure="wait_p95"), "takes no measure"),
    ],
)
def test_a_wrong_argument_gets_a_plain_error(call, words):
    with pytest.raises(InputError, match=words):
        call()


def test_a_share_in_place_of_a_percentage_is_pointed_out():
    with pytest.warns(UserWarning, match="did you mean 95"):
        analyze(LINE).sojourn_percentile(0.95)


def test_a_sweep_takes_the_values_that_are_listed():
    found = pollgui.sweep(system(queue("Q", 0.5, switchover=(0, 0))), {"service-scv": [0, 1, 4]})
    assert [point.result.mean_wait[0] for point in found.points] == approx([0.5, 1, 2.5])
    assert repr(found).startswith("Sweep of 'Test' over service-scv: 3 points. 1 of 3 points have")


def test_only_plots_and_reports_load_qt():
    code = (
        "import sys, pollgui as p; from tests.systems import three_queues as t; p.fit([1, 2, 4]); "
        "p.sweep(t(), 'demand=0:9:2').rows(); p.optimize, p.plot, p.import_files; "
        "print('PySide6' in sys.modules)"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "False\n"


def test_a_result_reads_well_and_names_stay_text():
    found = analyze(system(queue("<b>", 0.5, switchover=(0, 0))))
    assert repr(found).splitlines()[2].split() == ["<b>", "1.000", "2.000", "5.991"]
    assert "<td>&lt;b&gt;</td>" in found._repr_html_()
    assert found.table("latex", ["queue", "mean_wait"]).splitlines()[4] == r"$<$b$>$ & 1.000 \\"


@pytest.mark.parametrize(
    ("example", "name", "load", "published", "within"),
    [
        ("Paper: three queues", "Q2", 0.7, -4.47, 0.8),
        ("Paper: small switch-overs", "Q1", 0.7, 100 * (0.463 / 0.5136 - 1), 0.1),
        ("Paper: small switch-overs", "Q2", 0.5, 100 * (0.555 / 0.4452 - 1), 0.1),
    ],
)
def test_the_papers_figures_are_reproduced(example, name, load, published, within, qapp, tmp_path):
    """For Figure 2, with the corrected values of docs/accuracy.md."""
    project = pollgui.load(EXAMPLES[example])
    figure = pollgui.plot(
        project,
        tmp_path / "e.svg",
        kind="error",
        queues=name,
        size=(400, 300),
        title="Mine",
        load_marker=False,
    )
    line, *others = (m for m in figure.marks if "Paper's" in getattr(m, "label", ""))
    assert np.interp(load, line.x, line.y) == approx(published, abs=within)
    assert not others
    assert 'viewBox="0 0 400 300"' in (svg := (tmp_path / "e.svg").read_text())
    assert "Mine" in svg
    assert "load 0." not in svg
