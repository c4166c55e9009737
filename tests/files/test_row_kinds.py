"""What a row is, in the shapes that real files have. Each load is worked out by hand."""

from dataclasses import replace
from datetime import datetime, timedelta

import pytest
from pytest import approx

from pollgui import InputError, analyze, import_files
from pollgui.basics.progress import ignore_progress
from pollgui.files.tables.options import ReadOptions
from pollgui.importing.answers import tried
from pollgui.importing.asking.choices import Choices
from pollgui.importing.asking.doubts import Answer
from pollgui.importing.cutting.sheets import read_sheets
from pollgui.importing.importer import import_sheets
from tests.sheets import doubts, imported, minutes

MONDAY = datetime(2025, 3, 3)
RATE = {"run rate": "10/h"}


def at(hours=0, days=0):
    return f"{MONDAY + timedelta(days, hours=hours):%Y-%m-%d %H:%M}"


def table(heading, rows):
    return "\n".join([heading, *(",".join(map(str, row)) for row in rows)])


def weekly(found):
    """Units a week by product, for a machine that never stops."""
    (plant,) = found.project.in_unit("h").scenarios
    return {queue.name: 168 * queue.arrival_rate * queue.units for queue in plant.queues}


def topics(found):
    return [doubt.topic for doubt in found.doubts]


@pytest.mark.parametrize(
    ("heading", "weeks"),
    [
        ("Demand last 4 weeks (units)", 4),
        ("Sales, past six weeks", 6),
        ("Demand bi-weekly", 2),
        ("Fortnightly demand", 2),
        ("Demand last 3 months", 365 / 28),
        ("Quarterly demand", 365 / 28),
        ("Demand per half year", 365 / 14),
        ("Bedarf letzte 8 Wochen", 8),
        ("Average demand per week (13 weeks)", 1),
    ],
)
def test_a_number_beside_a_period_counts(heading, weeks):
    found = imported(f"Product;{heading};Units per hour;Setup (min)\nA;840;10;5\nB;420;10;5")
    assert (weekly(found)["A"], doubts(found)) == (approx(840 / weeks), [])


@pytest.mark.parametrize("heading", ["Demand tri-weekly", "4 week average demand"])
def test_what_is_not_understood_beside_a_period_is_a_question(heading):
    found = imported(f"Product;{heading};Units per hour;Setup (min)\nA;840;10;5\nB;420;10;5")
    assert f"unit of {heading}" in topics(found)


WEEKS = [(900, 300), (700, 340)] * 4


@pytest.mark.parametrize(
    "text",
    [
        table("Week,Apple,Pear", ((week + 1, *row) for week, row in enumerate(WEEKS))),
        table("Date,Apple,Pear,Total", ((at(0, 7 * w)[:10], *r, sum(r)) for w, r in enumerate(WEEKS))),
        table("Year,Week,Apple,Pear", ((2024 + (w > 3), (48 + w) % 52 + 1, *r) for w, r in enumerate(WEEKS))),
    ],
)  # fmt: skip
def test_a_history_with_a_column_for_each_product(text):
    found = imported(text, values=RATE, calendar="24/7")
    assert weekly(found) == approx({"Apple": 800, "Pear": 320})
    # Single units with a weekly variance of 80,000 / 7 have an SCV of the variance over the mean.
    assert found.project.scenarios[0].queues[0].interarrival.scv == approx(100 / 7)
    assert (found.project.history.period, len(found.project.history)) == ("week", 16)


def test_counts_by_the_quarter_hour_give_a_rate_for_those_hours():
    rows = (
        (at(0, day)[:10], at(7 + q / 4)[11:], 50, 25 + q % 2) for day in (0, 8) for q in range(8)
    )
    found = imported(table("Date,Time,North,South", rows), values={"run rate": "1800/h"})
    assert weekly(found) == approx({"North": 168 * 200, "South": 168 * 102})


@pytest.mark.parametrize(
    ("heading", "labels", "months"),
    [
        ("yyyymm", ["202411", "202412", "202501"], 1),
        ("Period", ["Nov-24", "Dec-24", "Jan-25"], 1),
        ("Year,Month", ["2024,11", "2024,12", "2025,1"], 1),
        ("Quarter", ["Q4 2024", "Q1 2025", "Q2 2025"], 3),
    ],
)
def test_periods_in_a_column_add_up_over_regions(heading, labels, months):
    rows = ((x, name, region, 365) for x in labels for name in "AB" for region in ("N", "S"))
    found = imported(table(f"{heading},product,region,qty", rows), values=RATE, calendar="24/7")
    assert weekly(found) == approx({"A": 168 / months, "B": 168 / months})


def order_rows(days, number="PO"):
    return [(at(0, d)[:10], f"{number}{d}", "AB"[d % 2], 20 + d % 3) for d in days]


def test_two_exports_are_one_list_and_their_overlap_counts_once():
    heading = "Order date,Order no,Item,Quantity"
    whole = imported(table(heading, order_rows(range(28))), values=RATE)
    parts = [table(heading, order_rows(days)) for days in (range(16), range(12, 28))]
    assert imported(*parts, values=RATE).project == whole.project


def test_bookings_that_repeat_an_orders_quantity_are_one_order():
    rows = [row for row in order_rows(range(28)) for _ in range(3)]
    found = imported(table("Order date,Order no,Item,Quantity", rows), values=RATE)
    assert sum(weekly(found).values()) == approx(sum(row[3] for row in rows) / 12)
    assert "bookings" in topics(found)


def test_bookings_in_a_log_are_one_job_and_the_code_s_is_a_set_up():
    steps = ((0, 1, "S"), (1, 3, "P"), (3, 5, "P"))
    rows = (
        (f"W{job}", "XYZ"[job % 3], at(6 * job + start), at(6 * job + end), 40, code)
        for job in range(30)
        for start, end, code in steps
    )
    found = imported(table("Work order,Part,Start,End,Order qty,Booking type", rows))
    (plant,) = found.project.scenarios
    assert minutes(found, plant.service_means) == approx([240] * 3)
    assert ([queue.units for queue in plant.queues], len(found.project.history)) == ([40] * 3, 30)
    assert plant.load == approx(4 / 6) and {"activity", "bookings"} <= set(topics(found))


def jobs(*more):
    """Every 30 minutes; each waits 6 and takes 12."""
    return [(at(n / 2), at(n / 2 + 0.1), at(n / 2 + 0.3), *(f(n) for f in more)) for n in range(90)]


@pytest.mark.parametrize(
    "text",
    [
        table("Arrival,Start,End", jobs()),
        table("call_started,call_answered,call_ended,on_time", jobs(lambda n: ("TRUE", "FALSE")[n % 2])),
        table("Arrival,Start,End,Material_Used,Job no", jobs(lambda n: 2.5 + n % 4 / 10, lambda n: f"J{n}")),
    ],
)  # fmt: skip
def test_a_log_without_products_is_one_queue(text):
    found = imported(text, calendar="24/7")
    assert found.project.scenarios[0].load == approx(0.4)
    assert minutes(found, found.observed_waits) == approx([6])


@pytest.mark.parametrize("heading", ["Product,From Date/Time,To Date/Time", "Product,start_timestamp,time:timestamp"])  # fmt: skip
def test_two_moments_are_the_start_and_the_end_even_on_the_hour(heading):
    rows = (("AB"[n % 2], at(4 * n), at(4 * n + 3)) for n in range(60))
    assert imported(table(heading, rows)).project.scenarios[0].load == approx(0.75)


def test_gaps_and_service_times_are_customers_and_not_queues():
    rows = ((n + 1, 4 + 2 * (n % 2), 2 + n % 3) for n in range(60))
    found = imported(table("No,Interarrival time (min),Service time (min)", rows))
    assert (len(found.project.scenarios[0].queues), found.project.scenarios[0].load) == (1, approx(0.6, 0.01))  # fmt: skip


def test_shifts_lie_on_the_logs_own_clock():
    rows = (
        (
            "AB"[n % 2],
            *(f"{at(17 + n + part, day).replace(' ', 'T')}:00-07:00" for part in (0, 0.5)),
        )
        for day in range(26)
        if day % 7 < 5
        for n in range(6)
    )
    found = imported(table("Product,Start,End", rows), calendar="Mon-Fri 17:00-23:00")
    assert found.project.scenarios[0].load == approx(0.5) and "outside the shifts" not in topics(
        found
    )
    assert "outside the shifts" in topics(imported(table("Arrival,Start,End", jobs()), calendar="Mon-Fri 8-16"))  # fmt: skip


def test_a_job_outside_the_inferred_hours_keeps_its_length():
    rows = [("AB"[n % 2], at(8 + n, d), at(8.75 + n, d)) for d in range(40) if d % 7 < 5 for n in range(8)]  # fmt: skip
    rare = [(f"R{d}", at(16, d), at(16.5, d)) for d in (0, 1, 2, 3, 4, 7)]
    found = imported(table("Product,Start,End", [*rows, *rare, ("Rush", at(2, 9), at(3, 9))]))
    (plant,) = found.project.scenarios
    assert minutes(found, [plant.queues[plant.names.index("Rush")].service.mean]) == approx([60])
    assert 40 <= plant.calendar.hours <= 45


def test_a_machine_that_worked_for_a_part_of_the_log_has_a_load_for_all_of_it():
    rows = [("A", m, at(2 * n), at(2 * n + 1)) for m, count in (("M1", 80), ("M2", 20)) for n in range(count)]  # fmt: skip
    found = imported(table("Product,Machine,Start,End", rows), calendar="24/7")
    assert [plant.load for plant in found.project.scenarios] == approx([0.5, 0.125], rel=0.02)


def test_each_line_in_a_table_of_machines_is_tried_with_all_the_orders():
    lines = "line_id,rate_per_hour,shift_hours\nL1,2,16\nL2,3,20"
    found = imported(table("Order date,Order no,Item,Quantity", order_rows(range(42))), lines)
    assert [plant.load for plant in found.project.scenarios] == approx([21 / 32, 21 / 60])
    assert not found.project.machines


def test_a_meaning_that_is_set_by_hand_takes_effect_or_is_refused(tmp_path):
    (path := tmp_path / "t.csv").write_text(
        "Product,Where,Demand per week,Units per hour,Box\nA,X,840,10,6\nB,Y,420,10,12\nC,Z,84,10,6"
    )
    assert len(import_files(path, map={"machine": "Where"}).project.machines) == 3
    with pytest.raises(InputError, match='"Box" changes nothing'):
        import_files(path, map={"pack": "Box"})


def test_a_column_without_effect_is_not_listed_as_read(tmp_path):
    (path := tmp_path / "t.csv").write_text(
        "Product,Demand (cases/week),Cases per hour,Bottles per case\nA,840,10,6\nB,420,10,12"
    )
    notes = import_files(path).notes
    assert "Bottles" not in notes[1] and any("changes nothing" in note for note in notes)


def test_units_in_a_cycle_multiply_the_rate():
    heading = "Item,Demand per week,Machine cycle time (minutes),Units per machine cycle"
    assert imported(f"{heading}\nA,8400,30,100\nB,4200,15,50").project.scenarios[0].load == approx(
        0.375
    )


def test_a_running_total_is_no_set_up_and_no_quantity():
    rows = ((at(0, d)[:10], "AB"[d // 10], 30 * (d % 10 + 1), 900 - 30 * d) for d in range(20))
    found = imported(table("Date,Model,Total Production,Demand", rows), values=RATE)
    assert found.project.scenarios[0].total_switchover == 0
    assert "running total" in found.warnings[0]


def test_rows_of_codes_above_a_matrix_are_no_products():
    products = "Product,Demand per week,Units per hour\nA,840,20\nB,420,20"
    found = imported(products, "Minutes,A,B\nCode,71,72\nGroup,Plain,Filled\nA,0,20\nB,30,0")
    assert minutes(found, [t.mean for t in found.project.scenarios[0].switchovers]) == approx(
        [20, 30]
    )


def test_a_unit_in_brackets_is_no_queue():
    heading = "Approach,Volume (veh/h),Saturation flow (veh/h),Lost time (s),Max green (s)"
    found = imported(f"{heading}\nN,600,1800,6.5,40\nS,400,1800,6.5,40")
    assert minutes(found, [found.project.scenarios[0].total_switchover]) == approx([13 / 60])


@pytest.mark.parametrize(("spread", "value"), [("Var[B]", 0.5), ("E[B^2]", 1.5)])
def test_variances_and_second_moments_in_a_papers_notation(spread, value):
    found = imported(f"queue,λ,E[B],{spread},E[S],Var[S]\nQ,0.5,1,{value},2,1")
    (plant,) = found.project.scenarios
    # The M/G/1 wait, and a residual vacation.
    assert analyze(plant).mean_wait == approx([0.5 * 1.5 / (2 * 0.5) + 5 / 4])
    assert (found.project.time_unit, plant.switchover_on) == (None, "leaving")


def test_a_table_of_events_is_not_recognised():
    rows = ((f"{at(n / 60)}:{n % 50 + 1:02}", 7, 81 + n % 3, n % 8) for n in range(1100))
    with pytest.raises(InputError, match="not recognised"):
        imported(table("TimeStamp,DeviceId,EventId,Parameter", rows))


def test_rows_for_single_events_become_jobs():
    steps = (("Arrival", 0), ("Service", 2), ("Departure", 6))
    rows = ((event, 10 * n + after, n + 1) for n in range(40) for event, after in steps)
    found = imported(table("Event,Time (min),Customer no", rows))
    assert (found.project.scenarios[0].load, *found.observed_waits) == approx((0.4, 2))


def test_numbers_under_product_headings_are_demand_and_subtotals_are_not():
    rows = ((at(0, 7 * w)[:10], 20 + w % 3, 30 + w % 2, 50 + w % 3 + w % 2, 40) for w in range(12))
    found = imported(table("Week,Product A,Product B,Both,Product C", rows), values=RATE)
    assert weekly(found) == approx({"Product A": 21, "Product B": 30.5, "Product C": 40})


def test_months_across_the_top_come_before_a_column_of_years():
    rows = ((name, year, f"V{name}{year}", 365, 365, 365) for name in "AB" for year in (2023, 2024))
    found = imported(table("Trim,Model year,Product id,Oct 24,Nov 24,Dec 24", rows), values=RATE)
    assert list(weekly(found).values()) == approx([84] * 4)


def test_a_station_beside_products_is_a_machine_and_weekdays_are_no_products():
    rows = ((at(0, d)[:10], f"{MONDAY + timedelta(d):%A}", "AB"[d % 2], s, 24) for d in range(28) for s in "XY")  # fmt: skip
    found = imported(table("Date,Day name,Product,Station,Qty", rows), values=RATE)
    assert [(plant.machine, plant.names) for plant in found.project.scenarios] == [
        ("X", ("A", "B")),
        ("Y", ("A", "B")),
    ]


def test_the_time_between_arrivals_is_not_the_arrival():
    rows = ((n, 5 + n % 2, 5.5 * n, 5.5 * n + 1, 5.5 * n + 3.2) for n in range(1, 80))
    found = imported(table("Customer,Inter-Arrival,Arrival,Start,End", rows))
    assert found.project.scenarios[0].load == approx(0.4)


def test_a_column_of_colours_by_name_is_no_colour_for_a_plot():
    found = imported("Product,Color,Demand per week,Units per hour\nA,red,840,10\nB,blue,420,10")
    assert [queue.color for queue in found.project.scenarios[0].queues] == [None, None]


def test_numbered_weeks_across_the_top_may_have_the_number_first():
    found = imported("Item,1 week,2 week,3 week\nA,10,20,30\nB,5,5,5", values=RATE)
    assert weekly(found) == approx({"A": 20, "B": 5})


MONTHS = [f"2025{month:02}" for month in range(1, 13)]


@pytest.mark.parametrize("spell", ["{}", "{}.0"])
@pytest.mark.parametrize("odd", ["202512", "NaN", "#DIV/0!"])
def test_one_bad_cell_or_a_decimal_point_leaves_months_as_months(spell, odd):
    rows = [(name, spell.format(month), 730) for month in MONTHS[:-1] for name in "AB"]
    text = table("Item,Period,Demand", [*rows, ("A", odd, 730), ("B", "202512", 730)])
    assert weekly(imported(text, values=RATE))["B"] == approx(168)


def test_a_year_a_month_and_a_day_are_known_by_their_values():
    rows = [(2024 + at // 12, at % 12 + 1, 730, 365) for at in range(18)]
    found = imported(table("Vuosi,Kuukausi,Aa,Bb", rows), values=RATE)
    assert weekly(found) == approx({"Aa": 168, "Bb": 84})
    days = [MONDAY + timedelta(day) for day in range(70)]
    rows = [(day.year, day.month, day.day, name, 24) for day in days for name in "AB"]
    found = imported(table("Vuosi,Kuukausi,Päivä,Product,Quantity", rows), values=RATE)
    assert weekly(found) == approx({"A": 168, "B": 168})


def test_a_product_twice_in_a_second_table_is_a_question():
    demand = "Product,Demand per week\nA,840\nB,420"
    rates = table("Product,Units per hour", [*((n, 10) for n in "ABCDEFGH"), ("A", 20)])
    found = imported(demand, rates)
    assert found.systems[0].load == approx(0.75)
    assert "repeated names" in topics(found)


def test_a_log_may_run_most_products_only_once_or_twice():
    rows = [(f"P{job * 2 // 3}", at(2 * job), at(2 * job + 1)) for job in range(60)]
    (plant,) = imported(table("Product,Start,End", rows), calendar="24/7").systems
    assert (len(plant.queues), plant.load) == (40, approx(0.5, rel=0.03))


def test_an_overload_asks_whether_a_column_names_machines():
    rows = [(at(hour), "AB"[hour % 2], 15, "XY"[hour // 2 % 2] + "1") for hour in range(336)]
    found = imported(table("Date,Product,Quantity,Kone", rows), values=RATE)
    (doubt,) = (doubt for doubt in found.doubts if doubt.topic == "load")
    assert '--map "machine=Kone"' in doubt.with_flags


def test_an_orders_number_is_no_rival_of_its_quantity():
    rows = [(9000 + day, at(days=day), "AB"[day % 2], 20 + day % 3) for day in range(28)]
    found = imported(table("Sales Order No,Release Dt,Product,Order Quantity", rows), values=RATE)
    assert "quantity" not in topics(found)


def test_weeks_without_demand_at_the_end_of_a_history_count():
    rows = [(at(days=7 * week)[:10], *[840 * (week < 4)] * 2) for week in range(8)]
    assert weekly(imported(table("Week,Red,Blue", rows), values=RATE))["Red"] == approx(420)


def test_a_meaning_that_would_have_no_effect_is_refused():
    products = "Product,Demand per week,Units per hour\nA,840,10\nB,420,10"
    log = table("Product,Start,End,Figure", [("A", at(job), at(job + 0.5), 5) for job in range(9)])
    with pytest.raises(InputError, match=r'"Figure" cannot be the .*, since its table is not used'):
        imported(products, log, meanings={(1, 3): "quantity"})


def test_totals_above_the_headings_are_no_product():
    text = "Total,1260,20\nProduct,Demand per week,Units per hour\nA,840,10\nB,420,10"
    assert weekly(imported(text)) == approx({"A": 840, "B": 420})


def test_an_answer_that_leaves_its_question_open_is_not_offered():
    sheets = read_sheets(
        ["Product,Demand per week,Units per hour\nA,840,10\nB,420,10"], ReadOptions()
    )
    (doubt,) = (d for d in import_sheets(sheets, Choices()).doubts if d.topic == "changeovers")
    useless = Answer("", "set", "cost=2")
    kept = tried(
        replace(doubt, answers=(*doubt.answers, useless)), sheets, Choices(), ignore_progress
    )
    assert [answer.as_flag for answer in kept.answers] == [a.as_flag for a in doubt.answers]
