"""Costs, shelf lives, fill rates and currencies, from tables and back."""

import pytest
from pytest import approx

from pollgui import Changeover, InputError, import_files
from pollgui.files.queue_table_export import left_out, queues_table
from pollgui.files.table_export import to_csv, to_xlsx
from tests.sheets import doubts, imported

SHIFTS = "Mon-Fri 06:00-22:00"
WEEK = 80
YEAR = WEEK * 365 / 7
PRODUCTS = (
    "Product,Family,Demand (cases/week),Speed (cases/h),Set-up (min)",
    "Plain,White,900,100,30",
    "Greek,White,600,100,45",
    "Cherry,Fruit,300,50,60",
)
VALUES = ("Unit cost (EUR)", 4, 8, 12)
TIMES = "From \\ To (min),White,Fruit\nWhite,15,45\nFruit,150,20\n"
PAIRS = [(0, 1), (0, 2), (1, 0), (1, 2), (2, 0), (2, 1)]


def products(*columns):
    """Each further column is a heading and three cells."""
    return "".join(",".join(map(str, row)) + "\n" for row in zip(PRODUCTS, *columns, strict=True))


def read(*sources, **choices):
    """The import, and its scenario in hours."""
    outcome = imported(*sources, calendar=SHIFTS, **choices)
    return outcome, outcome.project.in_unit("h").scenarios[0]


def each(system, field):
    return [getattr(queue, field) for queue in system.queues]


def pair_costs(system):
    return [system.changeover_costs[pair] for pair in PAIRS]


def pair_minutes(system):
    return [60 * system.switchover(*pair).mean for pair in PAIRS]


def warned(outcome, words):
    return any(words in warning for warning in outcome.warnings)


@pytest.mark.parametrize(
    ("column", "currency"),
    [
        (("Setup cost", 250, 0, 500), None),
        (("Changeover cost (EUR)", 250, 0, 500), "EUR"),
        (("Cost per changeover", "$250", "$0", "$500"), "$"),
        (("Switching cost", "250 GBP", "0 GBP", "500 GBP"), "GBP"),
        (("Rüstkosten", "CHF 250", "CHF 0", "CHF 500"), "CHF"),
        (("Set-up cost (k€)", 0.25, 0, 0.5), "€"),
    ],
)
def test_a_set_up_cost_is_money_and_no_time(column, currency):
    outcome, system = read(products(column))
    assert each(system, "changeover_cost") == [250, 0, 500]
    assert pair_minutes(system) == approx([45, 60, 30, 60, 30, 45])
    assert (outcome.project.currency, doubts(outcome)) == (currency, [])


@pytest.mark.parametrize(
    ("column", "hours"),
    [
        (("Holding cost (EUR per case per week)", 1, 2, 3), WEEK),
        (("Holding cost ($/unit/day)", 1, 2, 3), 16),
        (("Annual carrying cost", 1, 2, 3), YEAR),
        (("Holding cost per 100 cases per month", 100, 200, 300), YEAR / 12),
        (("Holding cost", "€1/week", "€2/week", "€3/week"), WEEK),
    ],
)
def test_a_holding_cost_is_for_one_unit_and_one_working_hour(column, hours):
    outcome, system = read(products(column))
    assert each(system, "holding_cost") == approx([1 / hours, 2 / hours, 3 / hours])
    assert (each(system, "cost"), each(system, "made_to")) == ([1] * 3, ["stock"] * 3)
    assert doubts(outcome) == []


def test_a_holding_cost_without_a_period_gets_a_likely_one_and_a_warning():
    holding = ("Holding cost", 1, 2, 3)
    outcome, system = read(products(holding))
    assert system.queues[0].holding_cost == approx(1 / WEEK)
    assert warned(outcome, 'per week. Settle it with --unit "Holding cost=week"')
    outcome, system = read(products(holding, VALUES))
    assert system.queues[0].holding_cost == approx(1 / YEAR)
    assert warned(outcome, "taken to be per year")
    outcome, system = read(products(holding), units={(0, 5): "day"})
    assert (system.queues[0].holding_cost, doubts(outcome)) == (approx(1 / 16), [])


def test_the_unit_in_a_title_is_not_that_of_a_shelf_life():
    outcome, system = read("All times in minutes\n" + products(("Shelf life", 7, 14, 21)))
    assert each(system, "shelf_life") == approx([80, 160, 240])
    assert warned(outcome, "taken to be in days")


@pytest.mark.parametrize(
    "setting",
    [
        "Holding cost (% per year),0.25",
        "Holding cost (%),25",
        "Holding cost,25%",
        "Carrying rate,0.25",
        "Holding cost,25% a year",
    ],
)
def test_a_holding_percentage_is_of_the_unit_value_a_year(setting):
    outcome, system = read(products(VALUES), f"{setting}\n")
    assert each(system, "holding_cost") == approx([1 / YEAR, 2 / YEAR, 3 / YEAR])
    assert doubts(outcome) == []


def test_a_holding_percentage_may_be_monthly_or_bare_or_useless():
    _, system = read(products(VALUES, ("Holding (% per month)", 0.5, 1, 0.02)))
    assert each(system, "holding_cost") == approx([0.24 / YEAR, 0.96 / YEAR, 2.88 / YEAR])
    outcome, system = read(products(VALUES), "Holding cost,0.25\n")
    assert system.queues[2].holding_cost == approx(3 / YEAR)
    assert warned(outcome, "for a percentage")
    outcome, system = read(products(("Holding %", 25, 25, 25)))
    assert each(system, "holding_cost") == [None] * 3
    assert warned(outcome, "nothing gives the unit values")


def test_odd_and_missing_costs_are_doubted():
    outcome, _ = read(products(VALUES, ("Holding cost per day", 1, 2, 3)))
    assert warned(outcome, "of the unit value a year. Check")
    outcome, _ = read(products(("Setup cost", 1, "", 3), ("Cleaning cost", 5, 5, 6)))
    assert warned(outcome, 'no changeover cost for "Greek"')
    assert warned(outcome, 'may matter: "Cleaning cost"')
    outcome, _ = read(products(VALUES, ("Setup cost ($)", 1, 2, 3)))
    assert warned(outcome, "Nothing was converted")
    outcome, _ = read(products(VALUES) + "\nWe reckon 20% for holding stock\n")
    assert warned(outcome, 'or --set "holding percentage=20%"')


def test_a_unit_value_is_the_cost_of_what_the_demand_counts():
    prices, revenue = ("Selling price", 9, 9, 19), ("Revenue per case", 7, 7, 8)
    _, system = read(products(prices, revenue, VALUES))
    assert each(system, "unit_value") == [4, 8, 12]
    packs = ("Bottles per case", 6, 12, 24)
    _, system = read(products(("Cost per bottle", 0.5, 0.5, 1), packs))
    assert each(system, "unit_value") == approx([3, 6, 24])


@pytest.mark.parametrize(
    "heading",
    ["Shortage cost per case", "Sales value (EUR)", "Min shelf life at delivery (days)"],
)
def test_other_figures_are_no_unit_value_and_no_shelf_life(heading):
    _, system = read(products((heading, 4, 8, 12)))
    assert each(system, "unit_value") == each(system, "shelf_life") == [None] * 3


def test_a_typed_percentage_comes_before_a_column_and_two_columns_are_doubted():
    table = products(VALUES, ("Holding cost per year", 2, 3, 4))
    outcome, system = read(table, values={"holding percentage": "10"})
    assert (system.queues[0].holding_cost, doubts(outcome)) == (approx(0.4 / YEAR), [])
    outcome, system = read(table, "Cost of capital,10%\n")
    assert system.queues[0].holding_cost == approx(2 / YEAR)
    assert warned(outcome, "not added to it")


def test_money_follows_the_decimal_comma_of_its_table():
    table = "Artikel;Bedarf pro Woche;Leistung pro Stunde;Rüstkosten (EUR);Stückkosten (EUR)\n"
    _, system = read(table + "A;900;100;1.200;1,250\nB;600;100;800;3,6\n")
    assert each(system, "changeover_cost") == [1200, 800]
    assert each(system, "unit_value") == [1.25, 3.6]


def test_a_cost_of_waiting_stays_one():
    _, system = read(products(("Backorder cost", 2, 3, 4)))
    assert (each(system, "cost"), each(system, "holding_cost")) == ([2, 3, 4], [None] * 3)
    assert warned(read(products(("Cost", 2, 3, 4)))[0], '--map "unit value=Cost"')


@pytest.mark.parametrize(
    "column",
    [("Shelf life (days)", 7, 14, 35), ("Best before", "1 week", "2 weeks", "35 days")],
)
def test_a_shelf_life_counts_closed_days_too(column):
    outcome, system = read(products(column))
    assert (each(system, "shelf_life"), doubts(outcome)) == (approx([80, 160, 400]), [])


@pytest.mark.parametrize(
    "column",
    [
        ("Policy", "MTS", "MTO", "MTS"),
        ("Made to", "stock", "Order", "stock"),
        ("Type", "Make to stock", "make-to-order", "Make to stock"),
        ("Make to order?", "no", "yes", "no"),
    ],
)
def test_made_to_stock_or_to_order(column):
    outcome, system = read(products(column, ("Shelf life (days)", 7, 7, 7)))
    assert (each(system, "made_to"), doubts(outcome)) == (["stock", "order", "stock"], [])


def test_stock_is_not_assumed_beside_a_promise():
    promise = ("Target lead time (days)", 3, 3, 3)
    _, system = read(products(("Shelf life (days)", 7, 7, 7), promise))
    assert each(system, "made_to") == [None] * 3
    with pytest.raises(InputError, match="neither"):
        read(products(), values={"made to": "measure"})


def test_settings_give_the_cost_of_an_hour_the_fill_rate_and_the_currency():
    settings = "Changeover cost per hour,€90\nService level,98%\nCurrency,EUR\n"
    outcome, system = read(products(), settings)
    project = outcome.project
    assert (system.switching_cost, each(system, "changeover_cost")) == (approx(90), [None] * 3)
    assert (project.fill_rate, project.fill_rate_of, project.currency) == (0.98, "units", "EUR")
    assert doubts(outcome) == []
    sized, _ = read(products(("Order size (cases)", 50, 50, 20)), settings)
    assert sized.project.fill_rate_of == "orders"


def test_the_fill_rate_of_a_filler_is_its_speed():
    outcome, system = read("Product,Demand per week,Fill rate per hour\nA,900,90\nB,800,80\n")
    assert (system.load, outcome.project.fill_rate) == (approx(0.25), 0.95)


def test_flags_give_everything(tmp_path):
    path = tmp_path / "products.csv"
    path.write_text(products(("A", 4, 8, 12), ("B", 10, 20, 30), ("C", 7, 7, 14)))
    outcome = import_files(
        path,
        calendar=SHIFTS,
        time_unit="h",
        map={"unit cost": "A", "setup cost": "B", "shelf life": "C"},
        unit={"C": "day"},
        set={
            "holding cost": "25%",
            "switching cost": "60/h",
            "fill rate": "99",
            "fill rate of": "orders",
            "made to": "MTS",
            "currency": "kr",
            "cost within family": "5",
        },
    )
    project, system = outcome.project, outcome.project.scenarios[0]
    assert each(system, "holding_cost") == approx([1 / YEAR, 2 / YEAR, 3 / YEAR])
    assert each(system, "shelf_life") == approx([80, 80, 160])
    assert pair_costs(system) == approx([5 + 45, 30 + 60, 5 + 30, 30 + 60, 10 + 30, 20 + 45])
    assert (project.fill_rate, project.fill_rate_of, project.currency) == (0.99, "orders", "kr")
    assert doubts(outcome) == []


@pytest.mark.parametrize(
    "costs",
    [
        "From \\ To (EUR),White,Fruit\nWhite,40,200\nFruit,450,40\n",
        "Changeover costs\n,White,Fruit\nWhite,40,200\nFruit,450,40\n",
        "From \\ To (k€),White,Fruit\nWhite,0.04,0.2\nFruit,0.45,0.04\n",
        ",White,Fruit\nWhite,€40,€200\nFruit,€450,€40\n",
        "Cost,Plain,Greek,Cherry\nPlain,,40,200\nGreek,40,,200\nCherry,450,450,\n",
        "From,To,Cost\nWhite,White,40\nWhite,Fruit,200\nFruit,White,450\nFruit,Fruit,40\n",
    ],
)
def test_a_matrix_of_costs_is_never_one_of_times(costs):
    for sources in ((costs, TIMES), (TIMES, costs), (f"{TIMES}\n{costs}",)):
        outcome, system = read(products(), *sources)
        assert pair_costs(system) == [40, 200, 40, 200, 450, 450]
        assert pair_minutes(system) == approx([15, 45, 15, 45, 150, 150])
        assert (len(system.changeovers), doubts(outcome)) == (4, [])
    _, system = read(products(), costs)
    assert pair_costs(system) == [40, 200, 40, 200, 450, 450]
    assert pair_minutes(system) == approx([45, 60, 30, 60, 30, 45])


def test_costs_by_product_split_the_times_of_a_family():
    costs = "EUR,Plain,Greek,Cherry\nPlain,,1,2\nGreek,3,,4\nCherry,5,,\n"
    outcome, system = read(products(), TIMES, costs)
    assert pair_costs(system) == [1, 2, 3, 4, 5, 0]
    assert pair_minutes(system) == approx([15, 45, 15, 45, 150, 150])
    assert warned(outcome, 'no cost for 1 of the pairs, such as "Cherry" to "Greek"')
    assert outcome.project.currency == "EUR"


def test_costs_in_from_to_rows_and_in_columns():
    rows = (
        "From,To,Cost (EUR),Minutes\nWhite,White,40,15\nWhite,Fruit,200,45\nFruit,White,450,150\n"
    )
    outcome, system = read(products(), rows)
    assert pair_costs(system) == [40, 200, 40, 200, 450, 450]
    assert pair_minutes(system) == approx([15, 45, 15, 45, 150, 150])
    assert outcome.project.currency == "EUR"
    columns = ("Changeover cost to White", 40, 40, 450), ("Changeover cost to Fruit", 200, 200, 0)
    _, system = read(products(*columns))
    assert pair_costs(system) == [40, 200, 40, 200, 450, 450]


def test_a_small_changeover_costs_less_within_a_family():
    settings = (
        "Lost product per CIP (EUR),450\nLost product per label change (EUR),40\n"
        "Saturday shift cost (EUR),2400\nSMED project (EUR),60000\n"
    )
    outcome, system = read(products(), TIMES, settings)
    assert pair_costs(system) == [40, 450, 40, 450, 450, 450]
    assert system.switching_cost is None
    assert ["within a family" in warning for warning in doubts(outcome)] == [True]


def test_an_update_keeps_what_the_sheet_does_not_give():
    costs = "EUR,White,Fruit\nWhite,40,200\nFruit,450,40\n"
    base = read(products(VALUES), TIMES, costs, "Holding cost,25%\nFill rate,98%\n")[0].project
    outcome, system = read(TIMES.replace("45", "50"), base=base)
    project = outcome.project
    assert (project.fill_rate, project.fill_rate_of, project.currency) == (0.98, "units", "EUR")
    assert pair_costs(system) == [40, 200, 40, 200, 450, 450]
    assert pair_minutes(system) == approx([15, 50, 15, 50, 150, 150])
    assert each(system, "holding_cost") == approx([1 / YEAR, 2 / YEAR, 3 / YEAR])
    outcome, system = read(costs.replace("450", "300"), "Fill rate,99%\nHolding,50%\n", base=base)
    assert (outcome.project.fill_rate, outcome.project.fill_rate_of) == (0.99, "units")
    assert pair_costs(system) == [40, 200, 40, 200, 300, 300]
    assert system.queues[0].holding_cost == approx(2 / YEAR)
    outcome, _ = read("Product,Setup cost\nPlain,1\nGreek,2\nCherry,3\n", base=base)
    assert warned(outcome, "still come before these costs")


@pytest.mark.parametrize(
    "heading",
    ["Min batch", "Minimum batch size", "Batch size (min cases)", "Lot size minimum (cases)"],
)
def test_a_minimum_batch_is_a_minimum_run(heading):
    outcome, system = read(products((heading, 500, 400, 300)))
    assert each(system, "minimum_run") == [500, 400, 300]
    assert (each(system, "batch_size"), each(system, "order_size")) == ([1] * 3, [None] * 3)
    assert doubts(outcome) == []


@pytest.mark.parametrize("heading", ["Min batch", "Batch (cases)"])
def test_units_that_are_mapped_to_the_batch_size_become_a_minimum_run(heading):
    outcome, system = read(products((heading, 500, 400, 300)), meanings={(0, 5): "batch size"})
    assert (each(system, "minimum_run"), each(system, "batch_size")) == ([500, 400, 300], [1] * 3)
    assert warned(outcome, "became the minimum run")


def test_a_batch_of_whole_orders_is_doubted():
    columns = ("Batch", 5, 4, 3), ("Order size (cases)", 50, 50, 20)
    outcome, _ = read(products(*columns), meanings={(0, 5): "batch size"})
    assert warned(outcome, "count whole orders")


@pytest.mark.parametrize("export", [to_csv, to_xlsx])
def test_a_saved_table_reads_back_with_its_costs(export):
    _, system = read(products().replace("900", "800").replace("600", "400").replace("300", "200"))
    plain, greek, cherry = system.queues
    queues = (
        plain.replace(changeover_cost=0, unit_value=4, holding_cost=0.002, shelf_life=400),
        greek.replace(changeover_cost=90, unit_value=8, holding_cost=0.002, made_to="order"),
        cherry.replace(cost=3, holding_cost=0.002, made_to="stock", minimum_run=50),
    )
    system = system.replace(queues=queues, switching_cost=60, routing="skip-empty")
    outcome = imported(export(queues_table(system, "h")))
    assert (outcome.project.scenarios[0], doubts(outcome)) == (system, [])
    costed = Changeover(1, 0, source="Plain", target="Greek", cost=5)
    assert left_out(system.replace(changeovers=(costed,))) == "the costs in the changeover matrix"


def test_a_yoghurt_line_comes_in_whole(reference_data):
    project = import_files(reference_data / "cases/plants/yoghurt-line.xlsx").project
    system = project.in_unit("h").scenarios[0]
    assert system.load == approx(0.609, abs=5e-4)
    assert (project.fill_rate, project.fill_rate_of, project.currency) == (0.985, "units", "EUR")
    assert system.queues[0].holding_cost == approx(0.25 * 3.6 / (120 * 365 / 7))
    assert system.queues[0].shelf_life == approx(5 * 120)
    wheel = sorted(range(24), key=lambda row: system.queues[row].group)
    assert system.changeover_costs[wheel, wheel[1:] + wheel[:1]].sum() == 5 * 450 + 19 * 40


def test_a_shelf_life_in_working_days_leaves_closed_days_out():
    _, system = read(products(("Shelf life (working days)", 5, 10, 1)))
    assert each(system, "shelf_life") == approx([80, 160, 16])


def test_the_highest_service_level_is_the_fill_rate():
    outcome, _ = read(products(("Service level", 0.9, 0.98, 0.95)))
    assert outcome.project.fill_rate == 0.98
    assert warned(outcome, "The highest was used, 98%")


def test_a_cost_within_a_family_belongs_to_the_product_entered():
    _, system = read(products(("Setup cost", 70, 80, 90), ("Minor setup cost", 1, 2, 3)))
    assert pair_costs(system) == [2, 90, 1, 90, 70, 80]


def test_a_value_for_an_order_is_shared_among_its_units():
    _, system = read(
        products(("Order size (cases)", 50, 50, 20), ("Price per order", 100, 200, 60))
    )
    assert each(system, "unit_value") == [2, 4, 3]


def test_an_update_keeps_what_the_fill_rate_counts():
    base = read(products())[0].project
    update = "Product,Demand (cases/week)\nPlain,800\nGreek,600\nCherry,300\n"
    project = read(update, "Fill rate,98%\n", base=base)[0].project
    assert (project.fill_rate, project.fill_rate_of) == (0.98, "orders")
