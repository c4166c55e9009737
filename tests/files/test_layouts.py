"""Routings, merged cells, repeated blocks and other languages. Each load is worked out by hand."""

import pytest
from pytest import approx

from pollgui import InputError, import_files
from pollgui.files.tables.options import ReadOptions
from pollgui.importing import importer
from pollgui.importing.history_files import read_history
from tests.files.test_row_kinds import at, table, topics, weekly

RATE = {"run rate": "10/h"}
MONTH = 365 * 24 / 12


@pytest.fixture
def read(tmp_path, monkeypatch):
    # No test here is about waits, and simulating them would take seconds.
    monkeypatch.setattr(importer, "_with_waits", lambda imported, progress: imported)

    def read(*texts, calendar="24/7", **flags):
        paths = [tmp_path / f"table{number}.csv" for number in range(len(texts))]
        for path, text in zip(paths, texts, strict=True):
            path.write_text(text, "utf-8")
        return import_files(*paths, calendar=calendar, **flags)

    return read


def loads(found):
    return {system.name: system.load for system in found.systems}


def flags_of(doubt):
    return [f"{answer.flag} {answer.value}" for answer in doubt.answers]


DEMAND = "Product,Demand per week\nChair,168\nDesk,84\nStool,21"
ROUTING = "Product,Machine,Minutes per unit\nChair,Saw,6\nChair,Lathe,30\nDesk,Saw,24"


def test_each_step_of_a_routing_gets_all_of_the_products_demand(read):
    found = read(DEMAND, ROUTING)
    assert loads(found) == approx({"Saw": 0.1 + 0.2, "Lathe": 0.5})
    assert "steps" in topics(found)
    assert any("too low" in text and "Stool" in text for text in found.warnings)


def test_demand_on_a_machine_takes_that_machines_rate(read):
    demand = "Product,Machine,Demand per week\nChair,Lathe,168\nDesk,Saw,84\nChair,Saw,336"
    found = read(demand, ROUTING)
    assert loads(found) == approx({"Lathe": 0.5, "Saw": 0.2 + 0.2})
    assert "steps" not in topics(found)


BY_CUSTOMER = [
    ("Red", "North", 100, 200, 300),
    ("Red", "South", 50, "", 250),
    ("Blue", "North", 30, 60, 90),
    ("Total", "", 180, 260, 640),
    ("Green", "South", 3, 3, 3),
]


@pytest.mark.parametrize(
    "months",
    [
        "Jan-25,Feb-25,Mar-25",
        "01/2025,02/2025,03/2025",
        "Gennaio,Febbraio,Marzo",
        "2025-01-01 Wed,2025-02-01 Sat,2025-03-01 Sat",
    ],
)
def test_months_across_add_up_over_customers(read, months):
    found = read(table(f"Product,Customer,{months}", BY_CUSTOMER), set=RATE)
    a_month = {name: demand * MONTH / 168 for name, demand in weekly(found).items()}
    assert a_month == approx({"Red": 300, "Blue": 60, "Green": 3})
    (added,) = (doubt for doubt in found.doubts if doubt.topic == "added rows")
    assert "where Customer=North" in flags_of(added)


def test_a_rate_beside_the_months_survives_the_adding_up(read):
    rows = [
        ("Red", "N", 2, 300, 300, 300),
        ("Red", "S", 2, 430, 430, 430),
        ("Tan", "N", 1, 73, 73, 73),
    ]
    found = read(table("Product,Customer,Units per hour,Jan,Feb,Mar", rows))
    assert found.systems[0].load == approx(0.5 + 0.1)


@pytest.mark.parametrize("returned", ["(192)", "-192"])
def test_a_return_among_the_months_is_no_demand_and_a_question(read, returned):
    found = read(f"Product,Jan,Feb,Mar\nRed,730,{returned},1460\nBlue,73,73,73", set=RATE)
    assert found.systems[0].load == approx(0.11)
    assert any("below 0" in text and 'line 2, column "Feb"' in text for text in found.warnings)


def test_cubic_metres_are_not_the_third_month(read):
    heading = "Product,Demand per week,Units per hour,In m3,Out m3,Scrap m3"
    assert weekly(read(f"{heading}\nA,840,10,1,2,3\nB,420,10,4,5,6")) == approx(
        {"A": 840, "B": 420}
    )


def test_blocks_side_by_side_are_one_history(read):
    rows = [(at(days=d)[:10], 100, 20, at(days=14 + d)[:10], 140, 28) for d in range(14)]
    found = read(table("Date,Red,Blue,Date,Red,Blue", rows), set=RATE)
    assert weekly(found) == approx({"Red": 840, "Blue": 168})


def test_a_product_that_stands_once_above_its_rows_holds_for_all_of_them(read):
    rows = [
        (name * (day == 0), at(days=day)[:10], size)
        for name, size in (("Red", 120), ("Blue", 24))
        for day in range(28)
    ]
    found = read(table("Product,Date,Quantity", rows), set=RATE)
    assert (weekly(found), "empty cells" in topics(found)) == (
        approx({"Red": 840, "Blue": 168}),
        True,
    )


def test_rows_without_a_product_are_a_question(read):
    rows = [(at(days=day)[:10], ("Red", "Blue", "")[day % 3], 10) for day in range(42)]
    assert "unnamed rows" in topics(read(table("Date,Product,Quantity", rows), set=RATE))


def test_a_column_beside_each_product_is_no_product(read):
    rows = [(week, 840, 1 + week % 2, 168, 2) for week in range(1, 9)]
    found = read(table("Week,Red,Red factor,Blue,Blue factor", rows), set=RATE)
    assert weekly(found) == approx({"Red": 840, "Blue": 168})


def test_zeros_to_the_end_of_the_year_can_be_left_out(read):
    text = table("Week,Red,Blue", [(w, 840 * (w < 5), 168 * (w < 5)) for w in range(1, 9)])
    assert "empty periods" in topics(read(text, set=RATE))
    assert weekly(read(text, set=RATE, leave_out_gaps=True)) == approx({"Red": 840, "Blue": 168})


def test_a_spread_beyond_single_units_asks_for_the_order_size(read):
    rows = [(week, 2e7 * (week % 2), 5) for week in range(1, 10)]
    assert "order size" in topics(read(table("Week,Red,Blue", rows), set={"run rate": "100000/h"}))


@pytest.mark.parametrize(
    "heading",
    [
        "Data,Máquina,Produto,Qtde,Refugo",
        "Data,Macchina,Articolo,Quantità,Scarti",
        "Data,Maszyna,Wyrób,Ilość,Braki",
        "Tarih,Makine,Ürün Adı,Miktar,Hurda",
        "Tanggal,Mesin,Nama Barang,Jumlah,Cacat",
        "Дата,Станок,Изделие,Количество,Брак",
        "生产日期,设备编号,产品名称,生产数量,不良数量",
        "日付,号機,品番,生産数,不良数",
        "생산일자,설비ID,제품명,생산수량,불량수량",
    ],
)
def test_a_list_in_another_language_needs_no_answer(read, heading):
    rows = [
        (at(days=day)[:10], machine, name, size + day % 2 * 2 - 1, day % 3)
        for day in range(28)
        for machine, name, size in (("M1", "Red", 120), ("M1", "Blue", 24), ("M2", "Tan", 48))
    ]
    found = read(table(heading, rows), set=RATE)
    assert loads(found) == approx({"M1": 0.6, "M2": 0.2})
    assert not {"name", "quantity"} & set(topics(found))


def test_a_year_is_known_by_its_values_beside_named_months(read):
    names = ["styczeń", "luty", "marzec", "kwiecień", "maj", "czerwiec", "lipiec", "sierpień"]
    names += ["wrzesień", "październik", "listopad", "grudzień"]
    rows = [(y, m, name, 730) for y in (2023, 2024) for m in names for name in ("Red", "Blue")]
    assert read(table("Vuosi,Month,Product,Quantity", rows), set=RATE).systems[0].load == approx(
        0.2
    )


def test_counts_for_spans_of_the_clock_are_a_rate_for_those_spans(read):
    spans = ["7:00-7:15", "7:15-7:30", "7:30-7:45", "16:00-16:15", "16:15-16:30", "16:30-16:45"]
    rows = [(name, count, span) for span in spans for name, count in (("Left", 10), ("Ahead", 40))]
    found = read(table("Movement,Count,Time interval", rows), set={"run rate": "400/h"})
    assert found.systems[0].load == approx(0.5)


@pytest.mark.parametrize(
    "stamp", [lambda s: 1_700_000_000_000 + 1000 * s, lambda s: f"0:{s // 60:02}:{s % 60:02}.5"]
)
def test_a_row_for_each_vehicle_with_a_bare_timestamp(read, stamp):
    rows = [(("Left", "Ahead")[number % 2], stamp(5 * number)) for number in range(100)]
    found = read(table("Movement,Timestamp", rows), set={"run rate": "1440/h"})
    assert found.systems[0].load == approx(0.5)


def test_the_hours_that_a_list_covers_are_offered_as_the_calendar(read):
    rows = [(at(hour, day), "Red", 5) for day in range(28) for hour in range(9, 17) if day % 7 < 5]
    found = read(table("Ordered,Product,Quantity", rows), set=RATE, calendar=None)
    (hours,) = (doubt for doubt in found.doubts if doubt.topic == "hours")
    assert (hours.answers[1].value, hours.answers[1].loads) == (
        "Mon–Fri 09:00–17:00",
        approx((0.5,)),
    )


SHIFTS = [
    (at(days=day)[:10], line, 480, 48, 360) for day in range(28) for line in "AB" for _ in "123"
]


def test_a_shift_report_with_a_rate_can_go_by_its_output(read):
    heading = (
        "Date,Line,Planned production time (min),Downtime (min),Units produced,Target per hour"
    )
    found = read(table(heading, [(*row, 60) for row in SHIFTS]))
    offered = [answer.loads for doubt in found.doubts for answer in doubt.answers]
    assert approx((0.75, 0.75)) in offered


def test_a_shift_report_without_a_rate_goes_by_its_time_less_the_stops(read):
    heading = "Date,Line,Planned production time (min),Downtime (min),Units produced"
    assert loads(read(table(heading, SHIFTS))) == approx({"A": 0.9, "B": 0.9})


def test_a_machines_record_of_states_counts_only_the_running(read):
    states = [
        "Running",
        "Set-up",
        "Running",
        "No operator",
        "Meeting",
        "Material",
        "Quality",
        "Tooling",
    ]
    rows = [(("Red", "Blue")[h // 8 % 2], states[h % 8], at(h), at(h + 1)) for h in range(800)]
    found = read(table("Product,State,Start,End", rows))
    assert (found.systems[0].load, "activity" in topics(found)) == (approx(0.25, rel=0.02), True)


def test_the_column_under_which_jobs_do_not_overlap_is_offered_first(read):
    rows = [
        (
            "xy"[hour % 2],
            ("Red", "Blue")[hour // 5 % 2],
            lane,
            at(hour + lane / 10),
            at(hour + 0.5 + lane / 10),
        )
        for hour in range(60)
        for lane in (1, 2, 3)
    ]
    found = read(table("Mark,Product,Bay,Start,End", rows))
    assert found.doubts[0].topic == "overlap"
    assert flags_of(found.doubts[0])[1] == "map machine=Bay"
    assert not {"map machine=Start", "map machine=Product"} & set(flags_of(found.doubts[0]))


def test_all_machines_of_a_log_share_its_span_however_few_their_jobs(read):
    rows = [("A", "Red", at(0), at(2)), ("B", "Red", at(1), at(6)), ("A", "Blue", at(7), at(10))]
    assert loads(read(table("Machine,Product,Start,End", rows))) == approx({"A": 0.5, "B": 0.5})


def test_an_odd_load_is_asked_about_before_the_changeovers_and_offers_other_quantities(read):
    rows = [(at(days=day)[:10], name, 1, 60) for day in range(28) for name in ("Red", "Blue")]
    found = read(table("Date,Product,Quantity,Content", rows), set={"run rate": "10/h"})
    assert topics(found).index("load") < topics(found).index("changeovers")
    (load,) = (doubt for doubt in found.doubts if doubt.topic == "load")
    assert "map quantity=Content" in flags_of(load)


def test_of_two_histories_the_longer_leads_and_the_other_can_take_over(read):
    summary = "Type,Aug,Sep,Oct\nOwn,730,730,730\nBought,73,73,73"
    plan = "SKU,Plan Aug,Plan Sep,Plan Oct\nA,730,730,730\nB,730,730,730\nC,730,730,730"
    assert read(summary, plan, set=RATE).systems[0].load == approx(0.3)
    assert read(summary, plan, set=RATE, kind={"table0": "queues"}).systems[0].load == approx(0.11)


def test_a_word_among_the_months_is_still_refused_by_its_place(read):
    with pytest.raises(InputError, match='line 2, column "Feb"'):
        read("Product,Jan,Feb,Mar\nRed,730,lots,1460\nBlue,73,73,73\nTan,1,2,3", set=RATE)


def test_undated_rows_of_a_product_can_be_added_up(read):
    text = "Product,Customer,Demand per week\nRed,N,600\nRed,S,240\nBlue,N,168"
    assert weekly(read(text, set=RATE, kind="demand")) == approx({"Red": 840, "Blue": 168})


def test_a_day_beside_a_named_month_and_a_year(read):
    days = [("March", d) for d in range(1, 32)] + [("April", d) for d in range(1, 26)]
    rows = [(2025, month, day, "Red", 120) for month, day in days]
    found = read(table("Year,Month,Day,Product,Quantity", rows), set=RATE)
    assert weekly(found) == approx({"Red": 840})


def test_a_machines_code_is_no_rival_of_its_name(read):
    machines = (("M1", "Saw"), ("M2", "Lathe"))
    rows = [(at(days=day)[:10], *machine, "Red", 120) for day in range(28) for machine in machines]
    found = read(table("Date,Machine id,Machine name,Product,Quantity", rows), set=RATE)
    assert "machine" not in topics(found)


def test_an_amount_with_cents_gives_way_to_boxes_with_a_question(read):
    rows = [(at(days=day)[:10], "Red", 999.25 + day, 119 + day % 2 * 2) for day in range(28)]
    found = read(table("Date,Product,Amount,Boxes", rows), set=RATE)
    assert (weekly(found), "quantity" in topics(found)) == (approx({"Red": 840}), True)


def test_a_few_dates_far_apart_make_the_demand_rough(read):
    rows = [(at(days=10 * number)[:10], "Red", 1200 + number % 2) for number in range(5)]
    found = read(table("Date,Product,Quantity", rows), set=RATE)
    assert any("only 5 days" in warning for warning in found.warnings)


def test_a_log_of_a_few_jobs_says_that_its_load_is_rough(read):
    rows = [("Red", at(0), at(8)), ("Blue", at(8), at(16)), ("Red", at(32), at(36))]
    assert "few jobs" in topics(read(table("Product,Start,End", rows)))


def test_products_across_the_top_may_have_a_row_for_each_machine(read):
    rows = [
        (week, line, 840 * k, 168 * k) for week in range(1, 9) for line, k in (("A", 1), ("B", 0.5))
    ]
    found = read(table("Week,Line,Red,Blue", rows), set=RATE, kind="periods")
    assert loads(found) == approx({"A": 0.6, "B": 0.3})


def test_numbers_beside_a_timestamp_for_each_vehicle_are_no_products(read):
    rows = [(1 + number % 3, 7 * number, 1_700_000_000 + 5 * number) for number in range(100)]
    found = read(
        table("Lane,Frame,Timestamp", rows), set={"run rate": "1440/h"}, map={"quantity": ""}
    )
    assert found.systems[0].load == approx(0.5)


def test_orders_without_a_date_offer_the_other_dates(read):
    rows = [(at(days=day)[:10] * (day % 2), at(days=day + 3)[:10], "Red", 9) for day in range(28)]
    found = read(table("Order date,Planned for,Product,Quantity", rows), set=RATE)
    (unusable,) = (doubt for doubt in found.doubts if doubt.topic == "unusable rows")
    assert "map date=Planned for" in flags_of(unusable)


def test_a_replay_reads_a_pivot_table_as_the_import_does(tmp_path):
    rows = [
        (name * (day == 0), at(days=day)[:10], 5) for name in ("Red", "Blue") for day in range(9)
    ]
    (path := tmp_path / "orders.csv").write_text(table("Product,Date,Quantity", rows))
    history, warnings = read_history([path], ["Red", "Blue"], ReadOptions())
    assert (history.quantity.sum(), "repeat the above" in warnings[0]) == (90, True)


def test_a_machine_typed_in_two_ways_is_one(read):
    found = read(DEMAND, ROUTING.replace("Desk,Saw", "Desk,SAW."))
    assert loads(found) == approx({"Saw": 0.3, "Lathe": 0.5})


def test_a_garbled_total_is_a_question_and_an_empty_one_is_not(read):
    text = table("Product,Customer,Jan,Feb,Mar", BY_CUSTOMER)
    assert "unusable rows" not in topics(read(text, set=RATE))
    found = read(text.replace(",60,", ",about 60,"), set=RATE)
    assert any("not a number" in warning and "line 4" in warning for warning in found.warnings)


def asked(found, topic):
    return flags_of(next(doubt for doubt in found.doubts if doubt.topic == topic))


def test_gaps_among_names_that_repeat_are_not_filled(read):
    rows = [(("Red", "Red", "", "")[day % 4], at(days=day)[:10], 10) for day in range(40)]
    assert "empty cells" not in topics(read(table("Product,Date,Quantity", rows), set=RATE))


def test_one_heading_that_comes_twice_makes_no_blocks(read):
    rows = [(at(days=day)[:10], "Red", 120, "a", "b") for day in range(28)]
    found = read(table("Date,Product,Quantity,Note,Note", rows), set=RATE)
    assert weekly(found) == approx({"Red": 840})


def test_a_few_kinds_of_work_beside_running_are_jobs_too(read):
    states = ["Running", "Rework", "Set-up", "Maintenance"]
    rows = [(("Red", "Blue")[h // 4 % 2], states[h % 4], at(h), at(h + 1)) for h in range(400)]
    assert read(table("Product,State,Start,End", rows)).systems[0].load == approx(0.5, rel=0.02)


def test_the_product_is_asked_about_after_an_odd_load_and_before_a_likely_one(read):
    text = table("Date,Mark,Quantity", [(at(days=d)[:10], "xyz"[d % 3], 120) for d in range(42)])
    assert topics(read(text, set=RATE))[0] == "name"
    rows = [(at(days=d)[:10], "xyz"[d % 3], 12000, 120) for d in range(42)]
    assert topics(read(table("Date,Mark,Quantity,Content", rows), set=RATE))[:2] == ["load", "name"]


def test_a_doubtful_table_first_offers_the_other_one(read):
    log = table("Date,Mark,Quantity", [(at(days=d)[:10], "xyz"[d % 3], 120) for d in range(42)])
    found = read(log, "Product,Demand\nA,5\nB,7", set=RATE)
    assert topics(found)[0] == "unused tables"
    assert "kind table1=queues" in asked(found, "unused tables")


def test_the_likeliest_of_many_columns_is_offered_first(read):
    heading = "Date,Product,Quantity,a1,b1,c1,d1,e1,f1,Line"
    rows = [(at(days=d)[:10], "Red", 999, *["xy"[d % 2]] * 6, 1 + d % 2) for d in range(28)]
    assert asked(read(table(heading, rows), set=RATE), "load")[1] == "map machine=Line"


def test_the_length_of_the_queue_does_not_part_a_customers_events(read):
    rows = [
        (event, 10 * number + delay, length)
        for number in range(30)
        for event, delay, length in (("Arrival", 0, 1), ("Service", 1, 0), ("Departure", 6, 2))
    ]
    assert read(table("Event,Time (min),Queue size", rows)).systems[0].load == approx(0.5)


def test_machines_without_products_may_be_the_products_of_one(read):
    rows = [(at(days=day)[:10], line, 48) for day in range(28) for line in ("North", "East")]
    found = read(table("Date,Junction,Quantity", rows), set=RATE)
    assert "map name=Junction" in asked(found, "machines")


def test_a_column_called_a_total_is_no_product_even_if_it_does_not_add_up(read):
    rows = [(week, 840, 168, 990 + week) for week in range(1, 9)]
    found = read(table("Week,Red,Blue,Total production (ton)", rows), set=RATE)
    assert weekly(found) == approx({"Red": 840, "Blue": 168})


def test_one_long_last_job_does_not_lower_the_other_machines_load(read):
    rows = [(line, "Red", at(2 * n), at(2 * n + 1)) for n in range(200) for line in "AB"]
    found = read(table("Machine,Product,Start,End", [*rows, ("B", "Red", at(400), at(500))]))
    assert loads(found)["A"] == approx(0.5, rel=0.01)


@pytest.mark.parametrize(("step", "chosen"), [(2, {}), (0, {"product demand": "Cola zero"})])
def test_variants_that_are_named_after_products_are_products(read, step, chosen):
    rows = [
        (week, 168, 84 + step * (week - 5), 168, 42 + step * (week - 5)) for week in range(1, 10)
    ]
    found = read(table("Week,Cola,Cola zero,Tea,Tea zero", rows), set=RATE, map=chosen)
    assert weekly(found) == approx({"Cola": 168, "Cola zero": 84, "Tea": 168, "Tea zero": 42})


def test_a_routing_leaves_the_queues_of_an_updated_scenario_alone(read):
    base = read("Product,Demand per week\nStool,21\nDesk,84\nSofa,42", set=RATE).project
    found = read(f"{ROUTING}\nSofa,Saw,12", base=base, update=True)
    assert [queue.load for queue in found.systems[0].queues] == approx([0.0125, 0.05, 0.025])
    assert "unused tables" in topics(found)
