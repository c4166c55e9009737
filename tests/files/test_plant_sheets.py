"""Product tables in a planner's words. Every load here is worked out by hand."""

import io

import openpyxl
import pytest
from pytest import approx

from pollgui import Breakdowns, Changeover, Distribution, InputError, import_files
from pollgui.files.queue_table_export import left_out, queues_table
from pollgui.files.table_export import to_csv, to_xlsx
from pollgui.model.calendar_text import parse_calendar
from tests.sheets import doubts, imported, minutes
from tests.systems import G, queue, system

TWO_SHIFTS = "Mon-Fri 06:00-22:00"


def table(heading, *columns):
    rows = zip(("Anvil", "Bolt"), *columns, strict=True)
    return "\n".join([heading, *(";".join(map(str, row)) for row in rows)]) + "\n"


def workbook(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    content = io.BytesIO()
    book.save(content)
    return content.getvalue()


BASE = table(
    "Product;Demand per week;Run rate per hour;Changeover (min)", (1200, 800), (40, 32), (30, 45)
)


@pytest.mark.parametrize(
    ("heading", "demand", "rate"),
    [
        ("SKU;Weekly demand;Line speed (units/h);C/O (min)", (1200, 800), (40, 32)),
        ("Item;Daily sales;Production rate per shift;Cleaning time (min)", (240, 160), (320, 256)),
        ("Part;Annual usage (000s);Cycle time (s);Die change (min)", (62.571, 41.714), (90, 112.5)),
        (
            "Product;Orders per month;Run time (min);Batch changeover (min)",
            (5214, 3476),
            (1.5, 1.875),
        ),
        ("Product;Demand per shift;Run time (min per 100);Set-up [min]", (120, 80), (150, 187.5)),
        ("Artikel;Wochenbedarf;Leistung (Stück/Std);Umrüstzeit (min)", (1200, 800), (40, 32)),
        ("Product;Vraag per week;Snelheid (stuks/uur);Omsteltijd (min)", (1200, 800), (40, 32)),
        (
            "Produit;Besoin par semaine;Cadence (pcs/h);Temps de réglage (min)",
            (1200, 800),
            (40, 32),
        ),
        ("Producto;Demanda semanal;Velocidad (uds/hora);Cambio (min)", (1200, 800), (40, 32)),
        ("Product;Demand (t/week);Throughput (kg/h);Wash (min)", (1.2, 0.8), (40, 32)),
        ("Approach;Volume (veh/h);Saturation flow (veh/h);Lost time (min)", (15, 10), (40, 32)),
        ("Thing;Zork per week;Quux per hour;Setup (min)", (1200, 800), (40, 32)),
        (
            "Product;Demand;Rate;Changeover (min)",
            ("1200/week", "160/day"),
            ("40 pcs/h", "32 pcs/h"),
        ),
    ],
)
def test_the_same_plant_in_other_words(heading, demand, rate):
    found = imported(table(heading, demand, rate, (30, 45)), calendar=TWO_SHIFTS)
    plant = found.project.scenarios[0]
    assert [q.load for q in plant.queues] == approx([30 / 80, 25 / 80], rel=1e-3)
    assert minutes(found, [q.switchover.mean for q in plant.queues]) == approx([30, 45])
    assert (plant.switchover_on, found.warnings) == ("entering", [])


def test_of_two_unnamed_rates_the_demand_is_the_one_that_gives_a_load_below_1():
    found = imported(
        table("Name;Zork per day;Quux per day;Setup (h)", (900, 800), (300, 200), (1, 2))
    )
    assert found.project.scenarios[0].load == approx(1 / 3 + 1 / 4)


def test_a_count_is_an_order_size_and_a_cost_or_a_level_is_not():
    heading = "Product;Order quantity;Service level;Setup cost;Demand per week;Run rate per hour;Setup (min)"
    found = imported(
        table(heading, (50, 40), (0.95, 0.9), (250, 300), (1200, 800), (40, 32), (30, 45))
    )
    anvil = found.project.scenarios[0].queues[0]
    assert minutes(found, [anvil.interarrival.mean, anvil.service.mean]) == approx([420, 75])
    assert (anvil.order_size.mean, anvil.cost) == (50, 1)
    assert ["has one fill rate" in warning for warning in doubts(found)] == [True]
    assert found.read_back()[1].startswith(
        "Anvil: 1200 per week in orders of 50, at 40 per h, 30 min"
    )


def test_without_working_hours_a_week_has_168_and_says_so():
    found = imported(BASE)
    assert found.project.scenarios[0].load == approx(55 / 168)
    assert "168" in found.warnings[0]
    assert "--calendar" in found.warnings[0]
    assert "--" not in found.doubts[0].text


@pytest.mark.parametrize(
    "text",
    [
        table(
            "Product;Demand per week;Run rate per hour;Setup (min);Hours per week",
            (1200, 800),
            (40, 32),
            (30, 45),
            (80, 80),
        ),
        "Line 3 runs 2 shifts of 8 h, Mon-Fri;;;\n" + BASE,
        "Running hours per week;80;;\n\n" + BASE,
        "Open: Mon-Fri 06:00-22:00\n\n" + BASE,
        BASE + ";;;\nShifts per day;2;;\nShift length (h);8;;\nDays per week;5;;\n",
        "Product;Anvil;Bolt\nDemand per week;1200;800\nRun rate per hour;40;32\nSetup (min);30;45\nHours per week;80;80\n",
    ],
)
def test_working_hours_wherever_the_sheet_has_them(text):
    found = imported(text)
    assert (found.project.scenarios[0].load, found.warnings) == (approx(55 / 80), [])


@pytest.mark.parametrize(
    "settings",
    [
        [["Availability", 0.9], ["Mean repair time", 45, "min"]],
        [["Downtime (%)", 10], ["MTTR (min)", 45]],
        [["Downtime (hours per week)", 8], ["MTTR (h)", 0.75]],
        [["MTBF (h)", 6.75], ["MTTR (min)", 45]],
    ],
)
def test_breakdowns_from_a_sheet_of_settings(settings):
    rows = [line.split(";") for line in BASE.splitlines()]
    found = imported(workbook(Products=rows, Line=[["Hours per week", 80], *settings]))
    plant = found.project.scenarios[0]
    assert (plant.availability, plant.load, found.warnings) == (approx(0.9), approx(55 / 72), [])
    assert minutes(found, [plant.breakdowns.repair.mean]) == approx([45])


def test_an_availability_alone_asks_for_the_repair_time():
    (doubt,) = doubts(imported(BASE, values={"availability": "92%"}))
    assert '--set "repair time=' in doubt


def test_the_spread_of_weekly_demand_gives_the_gaps_scv():
    heading = (
        "Product;Demand per week;Std dev;Order size;Order size SD;Run rate per hour;Setup (min)"
    )
    found = imported(table(heading, (1200, 800), (300, 400), (50, 40), (25, 0), (40, 32), (30, 45)))
    anvil, bolt = found.project.scenarios[0].queues
    assert (anvil.interarrival.scv, bolt.interarrival.scv) == approx((1.5 - 0.25, 5))
    assert (anvil.service.scv, bolt.service.scv) == approx((0.25, 0))


def test_a_column_for_each_week_gives_the_mean_and_the_spread():
    heading = "Product;Wk 1;Wk 2;Wk 3;Run rate per hour;Setup (min)"
    found = imported(table(heading, (1140, 800), (1200, 840), (1260, 760), (40, 32), (30, 45)))
    plant = found.project.scenarios[0]
    assert [q.interarrival.scv for q in plant.queues] == approx([3, 2])
    assert (plant.load, doubts(found)) == (approx(55 / 168), [])


def test_cases_and_bottles_are_converted_or_doubted():
    columns = (100, 50), (40, 32), (30, 45)
    heading = "Product;Demand (cases/week);Speed (bottles/h);Setup (min)"
    found = imported(table(heading + ";Bottles per case", *columns, (12, 16)))
    assert (found.project.scenarios[0].load, doubts(found)) == (approx(55 / 168), [])
    assert "by the case and another by the bottle" in " ".join(
        imported(table(heading, *columns)).warnings
    )


@pytest.mark.parametrize("label", ["Total per week", "Totaal", "", "Works"])
def test_a_total_is_no_product(label):
    found = imported(BASE + f"Clamp;400;20;60\n{label};2400;92;135\n")
    assert found.project.scenarios[0].names == ("Anvil", "Bolt", "Clamp")
    assert len(imported(BASE + "Total Care;400;20;60\n").project.scenarios[0].queues) == 3


def test_merged_headings_and_a_unit_for_each_row():
    rows = [
        ["Product", "Demand", None, "Times (min)"],
        [None, "Orders per day", "Share", "Run", "Changeover"],
    ]
    found = imported(workbook(S=[*rows, ["A", 12, 0.6, 15, 30], ["B", 8, 0.4, 20, 45]]))
    assert found.project.scenarios[0].load == approx(340 / 1440)
    found = imported("name,arrival mean,service mean,time unit\nA,10,2,min\nB,2,0.1,h\n")
    assert minutes(found, [q.service.mean for q in found.project.scenarios[0].queues]) == approx(
        [2, 6]
    )


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (
            BASE.replace("(min)", "(min);Gribbles")
            .replace("30\n", "30;7\n")
            .replace("45\n", "45;9\n"),
            "Gribbles",
        ),
        (BASE.replace("1200", "1").replace("800", "2"), "misread"),
        (BASE.replace(" (min)", ""), "has no unit"),
        (
            table(
                "Product;Demand per week;Sales per week;Speed per hour;Setup (min)",
                (1200, 800),
                (1500, 900),
                (40, 32),
                (3, 4),
            ),
            "could also be",
        ),
    ],
)
def test_where_two_readings_remain_it_warns(text, words):
    assert words in " ".join(doubts(imported(text)))


def test_a_thousands_mark_is_settled_by_the_load_or_asked():
    assert imported(BASE.replace("1200", "1.200").replace("800", "1.000")).project.scenarios[
        0
    ].load == approx(61.25 / 168)
    with pytest.raises(InputError, match=r"could be 1\.2 or 1200"):
        imported(BASE.replace("1200", "1.200"))


def test_machines_become_scenarios_or_are_picked(tmp_path):
    path = tmp_path / "lines.csv"
    path.write_text(
        "Product,Line,Orders per day,Run time (h),Setup (h)\nA,L1,2,3,1\nB,L1,1,6,1\nA,L2,4,2,1\nC,L2,1,1,1\n"
    )
    assert [(s.name, s.load) for s in import_files(path).project.scenarios] == [
        ("L1", 0.5),
        ("L2", approx(0.375)),
    ]
    (picked,) = import_files(path, where={"Line": "l2"}).project.scenarios
    assert picked.names == ("A", "C")


def test_a_map_wins_and_can_unmap(tmp_path):
    path = tmp_path / "t.csv"
    path.write_text(
        table(
            "Product;Order quantity;Demand per week;Run rate per hour;Setup (min)",
            (50, 40),
            (1200, 800),
            (40, 32),
            (30, 45),
        )
    )

    def anvil(**options):
        return import_files(path, time_unit="h", **options).project.scenarios[0].queues[0]

    assert anvil(map={"order size": ""}).order_size is None
    assert anvil(map={"arrival rate": "Demand per week"}).load == approx(30 / 168)
    assert anvil(map={"arrival mean": "Order quantity"}).interarrival.mean == 50
    assert anvil(unit={"Demand per week": "month"}).load == approx(30 / 730)
    assert anvil(set={"run rate": "80/h"}).load == approx(15 / 168)


def test_a_limit_makes_the_queue_limited_and_a_heading_can_say_leaving():
    heading = "Product;Orders per day;Run time (min);Cleaning after (min);Limit"
    plant = imported(table(heading, (12, 8), (15, 20), (30, 45), (4, ""))).project.scenarios[0]
    assert [q.rule for q in plant.queues] == ["limited to 4", "exhaustive"]
    assert plant.switchover_on == "leaving"


@pytest.mark.parametrize("export", [to_csv, to_xlsx])
def test_a_saved_table_reads_back_as_the_same_system_or_says_what_it_lacks(export):
    plant = system(
        queue("A (new)", 0.1, G, 2.5, order_size=Distribution(50, 0.3), color="#123456", cost=3),
        queue("B", 0.2, batch_size=3, batch_handling=0.5, switchover=(2, 0.2)),
        queue("C", 0.05, "limited", limit=9, target_wait=40),
        changeovers=(Changeover(7, 0.2, source="C", target="B"),),
        switchover_on="entering",
        breakdowns=Breakdowns(600, Distribution(45, 1.5)),
        calendar=parse_calendar("Mon-Fri 06:00-22:00; Sat 22:00-06:00"),
    ).replace(name="Imported")
    found = imported(export(queues_table(plant, "min")))
    assert (found.project.scenarios[0], found.warnings, left_out(plant)) == (plant, [], "")
    wheel = plant.replace(visit_order=("B", "A (new)", "B", "C"))
    (doubt,) = imported(export(queues_table(wheel, "min"))).doubts
    assert doubt.text == "This table was saved without the visit order."


def test_bomberger(reference_data):
    found = import_files(
        reference_data / "data/public/bomberger.csv", calendar="Mon-Fri 8:00-16:00"
    )
    plant = found.project.scenarios[0]
    assert (plant.load, plant.total_switchover, found.model.mean_cycle) == approx(
        (0.8824, 30, 255.1), rel=2e-4
    )
    assert (found.project.time_unit, found.warnings) == ("h", [])


@pytest.mark.parametrize(
    "heading",
    [
        "Queue,Arrival rate,Mean service time,SCV service,Mean switch-over time,SCV interarrival",
        "queue,λ,E[B],SCV B,E[S],SCV A",
        "i,lambda,E(B),c2_B,E(S),c²_A",
    ],
)
def test_a_researchers_table_is_read_as_in_the_paper(heading):
    found = imported(f"{heading}\n1,0.2,1.5,0.5,0.25,3\n2,0.1,2,0.4,1,2")
    model = found.project.scenarios[0]
    q = model.queues[0]
    assert (q.arrival_rate, q.service.mean, q.service.scv, q.interarrival.scv) == approx(
        (0.2, 1.5, 0.5, 3)
    )
    assert ([time.mean for time in model.switchovers], found.warnings) == ([0.25, 1], [])


@pytest.mark.parametrize(
    "remark", ["Breakdowns: about 2 a week, 1.5 h each", "Störungen ca. 2 pro Woche, je 90 min"]
)
def test_a_remark_about_breakdowns_is_not_dropped_in_silence(remark):
    table = "Product;Demand per week;Run rate per hour;Changeover (min)\nA;1200;40;30\nB;800;32;20"
    found = imported(f"{table}\n\n{remark}\nCall 4711 for help", calendar="Mon-Fri 06:00-22:00")
    assert [remark in text for text in found.warnings] == [True]
    assert any("Call 4711" in note for note in found.notes)
    assert any("skip-empty" in note for note in found.notes)
