import io
import shutil
import subprocess
import zipfile

import openpyxl
import pytest
from pytest import approx

from pollgui import Breakdowns, Changeover, Distribution, InputError, analyze
from pollgui.files.live_workbook import FIRST_ROW, live_workbook
from tests.systems import E, G, queue, system, three_queues, with_every

START = system(queue("=1+1", 0.07, E, 3), queue("a<b", 0.21, E, 3), queue("Q3", 0.42, E, 3))


def waits_in(book, count):
    return [book["Model"].cell(FIRST_ROW + row, 10).value for row in range(count)]


def retyped(content, model):
    """The workbook with other inputs typed in. Saving it drops every stored result."""
    book = openpyxl.load_workbook(io.BytesIO(content))
    for row, q in enumerate(model.queues, start=FIRST_ROW):
        times = q.interarrival, q.service, q.switchover
        inputs = [q.discipline.title(), *(x for time in times for x in (time.mean, time.scv))]
        for column, value in enumerate(inputs, start=2):
            book["Model"].cell(row, column, value)
        chances = next(c.column for c in book["Model"][FIRST_ROW - 1] if "Chance" in str(c.value))
        book["Model"].cell(row, chances, q.chance)
    if model.breakdowns:
        repair = model.breakdowns.repair
        for row, value in enumerate((100 * model.availability, repair.mean, repair.scv), start=4):
            book["Model"].cell(row, 7, value)
    return book


@pytest.mark.thorough
@pytest.mark.skipif(not shutil.which("soffice"), reason="needs LibreOffice")
def test_a_real_spreadsheet_recalculates_the_formula(tmp_path):
    mixed = system(
        queue("A", 0.1, G, 0.6, (2, 0.3), (0.5, 2)),
        queue("B", 0.05, E, 4, (5, 2), (3, 0)),
        queue("C", 0.9, G, 1, (0.4, 0), (1.5, 0.7)),
    )
    alone = system(queue("A", 0.3, E, 2))
    rules = zip(mixed.queues, (G, E, G), (0.3, 0.6, 0.9), strict=True)
    binomial = system(*(q.replace(discipline=f"binomial-{d}", chance=p) for q, d, p in rules))
    changes = {
        "binomial": (START, binomial),
        "mixed": (START, mixed),
        "instant": (START, with_every(mixed, switchover=Distribution(0, 0))),
        "alone": (alone, with_every(alone, service=Distribution(2.5, 0.2))),
        "overloaded": (alone, with_every(alone, service=Distribution(4, 1))),
        "mistyped": (START, mixed),
        "failing": (START, mixed.replace(breakdowns=Breakdowns(40, Distribution(4, 2)))),
    }
    for name, (start, changed) in changes.items():
        book = retyped(live_workbook(start, "min"), changed)
        if name == "mistyped":
            book["Model"].cell(FIRST_ROW + 1, 2, "gatd")
        book.save(tmp_path / f"{name}.xlsx")
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    convert = ["--headless", "--convert-to", "xlsx", "--outdir", tmp_path / "out"]
    subprocess.run(
        ["soffice", profile, *convert, *tmp_path.glob("*.xlsx")], check=True, timeout=150
    )
    books = {n: openpyxl.load_workbook(tmp_path / f"out/{n}.xlsx", data_only=True) for n in changes}
    for name in ("mixed", "instant", "alone", "failing", "binomial"):
        expected = analyze(changes[name][1], "interpolation").mean_wait
        assert waits_in(books[name], len(expected)) == approx(expected, rel=1e-9)
    assert books["mixed"]["Curves"]["C12"].value == approx(
        analyze(mixed, "interpolation", 0.5).mean_wait[1], rel=1e-9
    )
    assert books["overloaded"]["Model"]["B4"].value == "The server is overloaded"
    assert books["mistyped"]["Model"]["B4"].value == f"Check the inputs in row {FIRST_ROW + 1}"
    assert not any(waits_in(books["mistyped"], 3) + waits_in(books["overloaded"], 1))


def test_it_has_stored_results_a_chart_no_macros_and_names_as_text():
    content = live_workbook(START, None)
    stored = openpyxl.load_workbook(io.BytesIO(content), data_only=True)
    assert waits_in(stored, 3) == approx([11.364444, 9.431235, 6.753086])
    name = openpyxl.load_workbook(io.BytesIO(content))["Model"].cell(FIRST_ROW, 1)
    assert (name.value, name.data_type) == ("=1+1", "s")
    parts = zipfile.ZipFile(io.BytesIO(content)).namelist()
    assert "xl/charts/chart1.xml" in parts
    assert not any("vba" in part.lower() for part in parts)


def test_rows_follow_the_visit_order_and_its_changeovers():
    model = three_queues().replace(
        visit_order=("Q1", "Q3", "Q2"), changeovers=(Changeover(5, 1, source="Q3", target="Q2"),)
    )
    sheet = openpyxl.load_workbook(io.BytesIO(live_workbook(model, None)))["Model"]
    assert [sheet.cell(FIRST_ROW + 1, column).value for column in (1, 7)] == ["Q3", 5]
    with pytest.raises(InputError, match="does not cover polling tables"):
        live_workbook(model.replace(visit_order=("Q1", "Q3", "Q2", "Q3")), None)
