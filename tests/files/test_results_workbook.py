"""The results workbook: one sheet for programs, and one for people."""

from dataclasses import replace

import openpyxl
import pytest
from pytest import approx

from pollgui import Distribution, Project, analyze, save
from pollgui.cli.main import main
from pollgui.files.result_tables import results_table
from pollgui.files.summary_sheet import with_summary
from pollgui.files.table_export import save_table
from pollgui.model.calendar_text import parse_calendar
from pollgui.model.fill_rate import FillRate
from pollgui.presentation.display import Display
from tests.systems import queue, system, with_every

COMMAND = "analyze", "p.json", "--time-limit", "1"


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def line(first="A"):
    """Weeks of 80 h at load 0.5, with rounds of 4 h."""
    common = {"service": (1, 0), "switchover": (1, 0), "order_size": Distribution(10, 0)}
    return system(
        queue(first, 0.25, made_to="stock", holding_cost=0.01, changeover_cost=10, **common),
        queue("B", 0.25, made_to="order", changeover_cost=30, **common),
        calendar=parse_calendar("Mon-Fri 06:00-22:00"),
    )


def workbook(*scenarios, flags=()):
    save(Project(scenarios, "h", currency="€"), "p.json")
    assert main([*COMMAND, "-o", "r.xlsx", *flags]) == 0
    return openpyxl.load_workbook("r.xlsx")


def records(sheet):
    headings, *rows = sheet.values
    return [dict(zip(headings, row, strict=True)) for row in rows]


def test_programs_find_their_sheet_first_and_people_open_theirs(capsys):
    book = workbook(line())
    assert (book.sheetnames, book.active.title) == (["Results", "Summary"], "Summary")
    main([*COMMAND, "--format", "csv"])
    keys = capsys.readouterr().out.splitlines()[0].split(",")
    assert list(next(book["Results"].values)) == keys
    assert book.active.freeze_panes == "B2"


def test_the_summary_has_a_planners_figures():
    sheet = workbook(line()).active
    a, b, total = records(sheet)[:3]
    hours = 80 * 365 / 7
    assert (a["Demand a week (units)"], a["Runs a week"], a["Mean run (units)"]) == approx(
        (200, 20, 10)
    )
    on_hand = a["Mean stock on hand (units)"]
    assert a["Cover (working days)"] == approx(on_hand / 40)
    assert a["Cost a year (€)"] == approx(hours * (10 / 4 + 0.01 * on_hand))
    assert b["Cost a year (€)"] == approx(hours * 30 / 4)
    assert a["95% lead time (working h)"] is b["Stock to make up to (units)"] is None
    # Symmetric and exhaustive: a wait of 0.5 h as in M/D/1, and 1.5 h more for the changeovers.
    assert b["Mean lead time (working h)"] == approx(3, rel=0.01)
    assert (total["Product"], total["Demand a week (units)"]) == ("Total", approx(400))
    assert total["Mean stock on hand (units)"] == on_hand
    plan = {row[0]: row[1] for row in sheet.values}
    assert plan["Cost of changeovers a year (€)"] == approx(hours * 10)
    assert plan["Total cost a year (€)"] == approx(total["Cost a year (€)"])
    assert [cell.number_format for cell in sheet[2][1:3]] == ["#,##0", "#,##0.0"]


@pytest.mark.parametrize("name", ["=1+1", "{=A1}"])
def test_names_stay_text(name):
    sheet = workbook(line(name).replace(name=name)).active
    assert sheet["A2"].value == name
    assert all(cell.data_type != "f" for row in sheet for cell in row)


def test_stock_stays_with_its_scenario_if_only_a_later_one_has_costs():
    free = with_every(line(), holding_cost=None, changeover_cost=None).replace(name="Free")
    book = workbook(free, line())
    assert [row["stock"] is not None for row in records(book["Results"])] == [0, 0, 1, 1]
    name, a = records(book.active)[:2]
    assert name["Product"] == "Free"
    assert a["Stock to make up to (units)"] > 0
    assert a["Cost a year (€)"] is None


def test_chosen_columns_come_alone():
    book = workbook(line(), flags=("--columns", "queue,mean_wait"))
    assert book.sheetnames == ["Results"]


def test_a_doubt_about_the_stock_is_on_the_sheet():
    result = analyze(line(), time_limit=1)
    stock = replace(result.stock_for(FillRate()), warning="It may be far off.")
    display = Display.of(Project((line(),), "h"))
    save_table(with_summary(results_table([result], "h"), [result], display, [stock]), "r.xlsx")
    notes = " ".join(str(row[0]) for row in openpyxl.load_workbook("r.xlsx").active.values)
    assert "It may be far off." in notes
