import datetime

import numpy as np
import pytest
from pytest import approx

from pollgui import InputError, import_files
from tests.files.test_plant_sheets import TWO_SHIFTS, workbook
from tests.sheets import doubts, imported, minutes

PRODUCTS = "Product,Family,Demand per week,Run rate per hour\nAnvil,x,1200,40\nBolt,x,800,32\nClamp,y,400,20\n"
RATES = "Article,Speed (pcs/h),Setup (min)\nbolt,32,45\nANVIL,40,30\n"


def matrix_of(found):
    plant = found.project.scenarios[0]
    return minutes(
        found, [plant.switchover(a, b).mean for a in range(3) for b in range(3) if a != b]
    )


@pytest.mark.parametrize(
    "sources",
    [
        [
            PRODUCTS,
            "Changeovers in minutes\n,clamp,Anvil,Bolt\nAnvil,80,-,45\nBolt,60,10,-\nClamp,-,30,20\n",
        ],
        [
            PRODUCTS,
            "To \\ From (min),Anvil,Bolt,Clamp\nAnvil,0,10,30\nBolt,45,0,20\nClamp,80,60,0\n",
        ],
        [
            PRODUCTS
            + "\nFrom / To (min),Anvil,Bolt,Clamp\nAnvil,x,45,80\nBolt,10,x,60\nClamp,30,20,x\n"
        ],
        [
            "to,from,minutes\nBolt,Anvil,45\nClamp,Anvil,80\nAnvil,Bolt,10\nClamp,Bolt,60\nAnvil,Clamp,30\nBolt,Clamp,20\n",
            PRODUCTS,
        ],
        [
            "Product,Demand per week,Run rate per hour,To Anvil (min),Changeover to Bolt (min),Clamp (h)\n"
            "Anvil,1200,40,0,45,4/3\nBolt,800,32,10,0,1\nClamp,400,20,30,20,0\n"
        ],
    ],
)
def test_a_matrix_in_any_layout(sources):
    found = imported(*sources)
    assert (matrix_of(found), doubts(found)) == (approx([45, 80, 10, 60, 30, 20]), [])


def test_a_bare_matrix_goes_by_row_and_says_what_it_assumed():
    found = imported(PRODUCTS, "0,45,80\n10,0,60\n30,20,0\n")
    assert matrix_of(found) == approx([45, 80, 10, 60, 30, 20])
    assert ["has no names" in doubts(found)[1], "taken to be in min" in doubts(found)[0]] == [
        True
    ] * 2
    with pytest.raises(InputError, match="2 rows, but there are 3 queues"):
        imported(PRODUCTS, "0;45\n10;0\n")


def test_a_matrix_of_families_in_a_second_sheet():
    rows = [line.split(",") for line in PRODUCTS.splitlines()]
    found = imported(workbook(Products=rows, Minutes=[["", "x", "y"], ["x", 5, 60], ["y", 30, 5]]))
    assert (matrix_of(found), doubts(found)) == (approx([5, 60, 5, 60, 30, 30]), [])


def test_names_that_do_not_match_are_reported():
    found = imported(PRODUCTS, "min,Anvil,Bolt,Clmap\nAnvil,0,45,80\nBolt,10,0,60\nClmap,30,20,0\n")
    said = " ".join(doubts(found))
    assert '"Clamp". Did you mean "Clmap"?' in said
    assert "lacks 4 of the pairs" in said


def test_a_matrix_alone_updates_the_scenario_in_its_own_unit():
    before = imported(PRODUCTS, values={"switchover mean": "20 min"}, time_unit="h").project
    found = imported("From,To,Minutes\nAnvil,Bolt,45\nBolt,Anvil,10\n", base=before)
    assert (found.is_update, matrix_of(found)) == (True, approx([45, 20, 10, 20, 20, 20]))
    assert found.project.scenarios[0].queues == before.scenarios[0].queues


def orders(scv, with_times, weeks=150, seed=0):
    """Two streams in office hours: 50 and 20 orders a week, of 24 (SCV 0.5) and of 40 units."""
    random, lines = np.random.default_rng(seed), []
    for name, rate, size in (("Anvil", 50, lambda: random.gamma(2, 12)), ("Bolt", 20, lambda: 40)):
        hours = random.gamma(1 / scv, scv * 40 / rate, 2 * rate * weeks).cumsum()
        for hour in hours[hours < 40 * weeks]:
            seconds = 3600 * (hour // 40 * 168 + hour % 40 // 8 * 24 + 9 + hour % 8)
            moment = str(np.datetime64("2022-01-03T00:00") + np.timedelta64(int(seconds), "s"))
            lines.append(
                f"{moment if with_times else moment[:10]},C{len(lines) % 3},{name},{size():.2f}"
            )
    return "Order date,Customer,Article,Qty\n" + "\n".join(sorted(lines))


@pytest.mark.parametrize(("scv", "with_times"), [(1, False), (2, False), (0.3, True), (3, True)])
def test_an_order_list_gives_demand_sizes_and_their_variability(scv, with_times):
    found = imported(orders(scv, with_times), RATES, calendar=TWO_SHIFTS)
    bolt, anvil = found.project.scenarios[0].queues
    assert (anvil.load, bolt.load) == approx((30 / 80, 25 / 80), rel=0.06)
    assert (anvil.order_size.mean, anvil.order_size.scv, anvil.service.scv) == approx(
        (24, 0.5, 0.5), rel=0.06
    )
    assert (anvil.interarrival.scv, bolt.interarrival.scv) == approx((scv, scv), rel=0.18)
    assert (bolt.service.scv, found.warnings) == (0, [])


def test_a_product_without_a_rate_is_not_dropped_in_silence():
    found = imported(
        orders(1, False, 4), "Article,Speed (pcs/h),Setup (min)\nAnvil,40,30\nCog,9,9\n"
    )
    assert 'makes the load too low: "Bolt"' in " ".join(found.warnings)


def test_the_bottling_line(reference_data):
    paths = [
        reference_data / f"data/public/bottling-{name}.csv" for name in ("orders", "changeovers")
    ]
    found = import_files(*paths, set={"run rate": "766/h"}, calendar="Mon-Sun 04:00-24:00")
    plant = found.project.scenarios[0]
    assert (len(plant.changeovers), plant.load) == (132, approx(70196 / 766 / 280))
    assert (minutes(found, [plant.switchover(0, 1).mean]), found.warnings) == (approx([60]), [])


def test_a_matrix_with_totals_and_remarks():
    matrix = "Minutes,Anvil,Bolt,Clamp,Total,Remarks\nAnvil,0,45,80,125,ok\nBolt,10,0,60,70,\nClamp,30,20,0,50,new\nTotal,40,65,140,245,\n"
    found = imported(PRODUCTS, matrix)
    assert (matrix_of(found), doubts(found)) == (approx([45, 80, 10, 60, 30, 20]), [])


def test_a_spreadsheets_day_numbers_keep_their_weekdays():
    text = orders(1, False, 1)
    days = np.arange("2022-01-03", "2022-01-08", dtype="M8[D]")
    serial = text
    for number, day in enumerate(days, start=44564):
        serial = serial.replace(str(day), str(number))
    assert imported(serial, RATES).project == imported(text, RATES).project


def test_columns_of_like_changeovers_are_no_from_to_rows_and_24_7_is_no_fraction():
    text = "Hours;24/7\n\nFlavour;Litres/week;L/h;C/O to A (min);C/O to B (min);C/O to C (min)\nA;900;30;;10;20\nB;600;30;20;;10\nC;300;30;10;20;\n"
    found = imported(text)
    assert (matrix_of(found), found.warnings) == (approx([10, 20, 20, 10, 10, 20]), [])
    assert found.project.scenarios[0].load == approx(60 / 168)


@pytest.mark.parametrize("spelled", ["%Y-%m-%d", "%Y-%m-%d %H:%M"])
def test_orders_that_come_while_it_is_closed_raise_a_warning(spelled):
    start = datetime.datetime(2025, 3, 3)
    moments = [start + datetime.timedelta(minutes=97 * n) for n in range(600)]
    lines = (f"{'AB'[n % 2]},{at:{spelled}},10" for n, at in enumerate(moments))
    table, rate = "\n".join(["Product,Order date,Quantity", *lines]), {"run rate": "100/h"}

    def closed(hours, **more):
        found = imported(table, calendar=hours, values=rate | more)
        return [text for text in found.warnings if "while the server is closed" in text]

    assert len(closed("3 shifts Mon-Fri")) == 1
    assert closed("24/7") == closed("3 shifts Mon-Fri", **{"arrivals come": "always"}) == []
