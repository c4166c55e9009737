"""What an import keeps for a replay, and how it is saved."""

import datetime
import json

import numpy as np
import openpyxl
import pytest
from pytest import approx

import pollgui
from pollgui import InputError, LeadTime, Project, import_files, replay
from pollgui.basics import limits
from pollgui.basics.dates import iso_moments
from pollgui.cli.main import main
from pollgui.files.project_json import from_bytes, to_bytes
from pollgui.model.history import updated
from pollgui.model.inputs import QUEUE_INPUTS, SCENARIO_INPUTS
from tests.orders import DAY_SHIFT, history_of, plant, product, shop

RATES = {"set": {"run rate": "10/h"}}


def written(tmp_path, text, name="orders.csv"):
    (tmp_path / name).write_text(text)
    return tmp_path / name


def order_list(tmp_path):
    lines = ["Order No,Order Date,Shipped Date,Promised Date,Colour,Qty,Booth,Status"]
    for at in range(40):
        day = f"2026-03-{2 + at // 2 % 5 + 7 * (at // 10):02}"
        booth, status = "B1" if at % 4 else "B2", "Not shipped" if at > 36 else "Shipped"
        lines.append(
            f"SO-{at},{day},2026-05-01,{day},{'Red' if at % 2 else 'Blue'},10,{booth},{status}"
        )
    return written(tmp_path, "\n".join(lines))


def test_an_order_list_stays_with_its_dates_numbers_statuses_and_machines(tmp_path):
    booths = "Booth,Days,Hours,Uptime\nB1,Mon-Fri,06:00-16:00,0.8\nB2,Mon-Fri,06:00-22:00,0.5\n"
    project = import_files(
        order_list(tmp_path), written(tmp_path, booths, "b.csv"), **RATES
    ).project
    first, second = project.machines["B1"], project.machines["B2"]
    assert (sorted(first.names), second.names) == (["Blue", "Red"], ("Blue",))
    assert (first.load, second.load) == approx((30 / 200 / 0.8, 10 / 320 / 0.5))
    project = from_bytes(to_bytes(project))
    rows = replay(project, scenarios="B2").rows()
    assert [row["order"] for row in rows] == [f"SO-{at}" for at in range(0, 40, 4)]
    assert (rows[0]["due"], rows[0]["late"]) == ("2026-03-02T23:59:59", False)
    assert [row["order"] for row in replay(project, start="2026-04-01").rows()] == [
        *("SO-37", "SO-38", "SO-39")
    ]


def test_a_list_of_all_machines_updates_a_machine_with_its_own_orders(tmp_path):
    base = Project([shop(product("Blue"), product("Grey"), machine="B2")], "h")
    project = import_files(order_list(tmp_path), base=base).project
    assert project.scenarios[0].queues[0].arrival_rate == approx(10 / 160)
    assert len(project.history) == 40


@pytest.mark.parametrize(
    ("headings", "period", "starts"),
    [
        ("2026-W52,2026-W53,2027-W01", "week", ["2026-12-21", "2026-12-28", "2027-01-04"]),
        ("Nov 25,Dec 25,Jan 26", "month", ["2025-11-01", "2025-12-01", "2026-01-01"]),
        ("2025-11,2025-12,2026-01", "month", ["2025-11-01", "2025-12-01", "2026-01-01"]),
        ("2026-03-02,2026-03-09,2026-03-16", "week", ["2026-03-02", "2026-03-09", "2026-03-16"]),
    ],
)
def test_demand_by_period_gets_its_dates(tmp_path, headings, period, starts):
    path = written(tmp_path, f"Product,{headings}\nA,10,0,30\nB,5,6,7\n")
    history = import_files(path, calendar="Mon-Fri 08:00-16:00", **RATES).project.history
    assert history.period == period
    assert [moment[:10] for moment in iso_moments(np.unique(history.ordered))] == starts
    assert sum(row["quantity"] for row in replay(Project([shop()], "h"), path).rows()) == approx(58)


def test_weeks_without_a_year_end_in_the_last_one_and_that_is_said(tmp_path):
    played = replay(
        Project([shop()], "h"), written(tmp_path, "Product,Wk 51,Wk 52,Wk 1\nA,5,5,5\n")
    )
    last = datetime.date.fromisoformat(played.rows()[-1]["ordered"][:10]).isocalendar()
    assert last == (datetime.date.today().year - 1, 1, 5)
    assert "have no year" in played.warnings[0]


@pytest.mark.thorough
def test_a_job_log_stays_as_orders_without_its_set_ups(tmp_path):
    lines = [
        "Product,Arrival,Start,End",
        "Setup,2026-03-02 07:00,2026-03-02 07:00,2026-03-02 07:30",
    ]
    for day in range(2, 14):
        for name, hour in (("A", 8), ("B", 11)):
            at = f"2026-03-{day:02} {{:02}}:00".format
            lines.append(f"{name},{at(hour)},{at(hour + 1)},{at(hour + 2)}")
    path = written(tmp_path, "\n".join(lines))
    project = import_files(path, calendar="24/7").project
    assert replay(project).rows() == replay(project.replace(history=None), path).rows()
    assert [row["ordered"][11:13] for row in replay(project).rows()] == ["08", "11"] * 12


def test_a_history_over_the_limit_leaves_the_model_and_says_so(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "HISTORY_ORDERS", 39)
    imported = import_files(order_list(tmp_path), **RATES)
    assert imported.project.history is None
    assert any(
        "has 40 orders, and a project keeps at most 39" in text for text in imported.warnings
    )


def test_a_short_list_is_replayed_and_its_bad_rows_and_dates_are_named(tmp_path):
    text = "Customer;Item;Datum;Menge;Due\nX;A;13.03.2026;2,5;soon\nX;B;16.03.2026;x;\nX;B;17.03.2026;4;18.03.2026\n"
    text += "Y;A;18.03.2026;4;19.03.2026\n"
    played = replay(Project([shop()], "h"), written(tmp_path, text))
    assert [(row["queue"], row["quantity"]) for row in played.rows()] == [
        ("A", 2.5),
        ("B", 4),
        ("A", 4),
    ]
    assert any('line 2, column "Due": "soon"' in warning for warning in played.warnings)
    assert any("Left out line 3" in warning for warning in played.warnings)
    with pytest.raises(InputError, match="no list of orders with products and dates"):
        replay(Project([shop()], "h"), written(tmp_path, "Product,Colour\nA,1\nB,2\n"))


def test_a_newer_history_replaces_only_its_own_products():
    old = history_of(("A", "2025-01-06", 1), ("B", "2025-01-07", 2))
    merged = updated(old, history_of(("b", "2026-01-05", 3), numbers=np.array(["n"], object)))
    assert (merged.quantity.tolist(), merged.numbers.tolist()) == ([1, 3], ["", "n"])


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"ordered": "AAAA"}, 'history: "ordered" is damaged'),
        ({"count": 3}, "is damaged"),
        ({"count": 10**9}, "the limit is 1,000,000"),
        ({"names": ["A"]}, "an order in the history has no product"),
    ],
)
def test_a_damaged_history_is_named(change, message):
    document = json.loads(to_bytes(plant(shop(), ("A", "2026-03-02", 1), ("B", "2026-03-02", 1))))
    document["history"] |= change
    with pytest.raises(InputError, match=message):
        from_bytes(json.dumps(document).encode())


@pytest.mark.parametrize(
    ("system", "version"),
    [
        (shop(product("A", target_lead_time=LeadTime(8))), 2),
        (shop(product("A", target_lead_time=LeadTime(8, on_the_clock=True))), 3),
        (shop(calendar=DAY_SHIFT.replace(closed=["2026-12-25"])), 3),
        (shop(machine="L1"), 3),
    ],
)
def test_only_a_new_key_needs_the_new_version(system, version):
    project = Project([system], "h")
    content = to_bytes(project)
    assert json.loads(content)["version"] == version and from_bytes(content) == project
    assert (b"on_the_clock" in content) == ("on_the_clock" in system.features)


def test_holidays_and_a_promise_in_calendar_days_are_typed_and_read_back():
    project = Project([shop()], "h")
    system, holidays = project.scenarios[0], SCENARIO_INPUTS["holidays"]
    typed = holidays.write(system, "31.12.2026 to 2027-01-02; 2026-05-01")
    assert holidays.read(typed) == "2026-05-01, 2026-12-31 to 2027-01-02"
    with pytest.raises(InputError, match='"2026-02-30" is not a date'):
        holidays.write(system, "2026-02-30")
    working, clock = QUEUE_INPUTS["target lead time"], QUEUE_INPUTS["calendar lead time"]
    queue = working.write(system.queues[0], working.parse("2 days", project.scale(system)))
    assert clock.write(queue, None).target_lead_time == LeadTime(16)
    queue = clock.write(queue, clock.parse("2 calendar days", project.scale(system)))
    assert (queue.target_lead_time, working.read(queue)) == (LeadTime(48, on_the_clock=True), None)


def test_a_sheets_target_in_calendar_days_is_on_the_clock(tmp_path):
    text = "Product,Demand per week,Target lead time (calendar days)\nA,100,7\nB,50,10\n"
    project = import_files(
        written(tmp_path, text), calendar="Mon-Fri 08:00-16:00", time_unit="h", **RATES
    ).project
    assert project.scenarios[0].queues[0].target_lead_time == LeadTime(168, on_the_clock=True)


def test_the_commands_write_real_dates_and_keep_names_as_text(tmp_path, capsys):
    path, book = tmp_path / "p.json", tmp_path / "out.xlsx"
    pollgui.save(Project([shop(product("=A1"), product("B"))], "h"), path)
    orders = written(tmp_path, "Product,Ordered,Quantity,Due\n=A1,2026-03-06 15:00,20,2026-03-06\n")
    assert main(["replay", str(path), "-o", str(book), str(orders)]) == 0
    heading, row = openpyxl.load_workbook(book).active.iter_rows()
    assert (
        " ".join(c.value for c in heading)
        == "scenario queue ordered quantity start end due late order"
    )
    assert (row[1].data_type, row[5].value, row[7].value) == (
        "s",
        datetime.datetime(2026, 3, 9, 10),
        True,
    )
    assert main(["replay", str(path), str(orders), "--summary", "--format", "json"]) == 0
    first = json.loads(capsys.readouterr().out)[0]
    assert (first["orders"], first["on_time"], first["least_stock"]) == (1, 0, 20)
    assert main(["replay", str(path), str(orders), "--from", "2026-03-10", "--add", "B=10"]) == 0
    assert "2026-03-10T13:00:00" in capsys.readouterr().out.splitlines()[2]
    assert main(["schedule", str(path), "--from", "2026-03-02", "-o", str(book)]) == 0
    assert openpyxl.load_workbook(book).active["C3"].value.month == 3
    assert main(["replay", str(path), str(orders), "-o", str(orders)]) == 2


@pytest.mark.thorough
def test_both_workbooks_of_the_reference_plants_replay(reference_data):
    plants = reference_data / "cases" / "plants"
    coating = import_files(plants / "powder-coating.xlsx").project
    assert [system.load for system in coating.scenarios] == approx([0.784, 0.472], abs=5e-4)
    assert len(replay(coating).rows()) == 1500
    yoghurt = replay(import_files(plants / "yoghurt-line.xlsx").project, precision=0.03)
    assert min(month["fill_rate"] for month in yoghurt.by_month()) == approx(0.83, abs=0.03)
    assert "a season" in yoghurt.disagreements()[0]


def test_a_due_time_and_a_quantity_in_thousands_are_taken_as_they_are_meant(tmp_path):
    text = "Product,Date,Quantity (thousands),Due\nB,2026-03-02,0.02,2026-03-02 09:30\n"
    (row,) = replay(Project([shop()], "h"), written(tmp_path, text)).rows()
    assert (row["quantity"], row["due"], row["late"]) == (20, "2026-03-02T09:30:00", True)


@pytest.mark.parametrize(
    ("dates", "period"),
    [
        ([f"2026-{month:02}-01" for month in range(1, 8)], "month"),
        ([str(np.datetime64("2026-03-02") + 7 * week) for week in range(7)], "week"),
        ([f"2026-{month:02}-{month + 1:02}" for month in range(1, 8)], None),
    ],
)
def test_a_list_with_one_date_a_week_or_month_is_demand_by_period(tmp_path, dates, period):
    path = written(tmp_path, "\n".join(["Product,Date,Quantity", *(f"A,{d},50" for d in dates)]))
    assert replay(Project([shop()], "h"), path).scenarios[0].history.period == period
