"""The report's first page, and the words of its details."""

import html
import re
import shutil
import subprocess

import pytest

from pollgui import Changeover, Distribution, LeadTime, Project, Wheel, analyze, report
from pollgui.methods.simulation.outcome import Settings
from pollgui.model.calendar_text import parse_calendar
from pollgui.model.edits import scaled_to, with_calendar
from pollgui.presentation.changes import changes_in_words, has_same_demand
from pollgui.presentation.display import Display
from pollgui.reports.details import details
from pollgui.reports.first_page import first_page
from pollgui.reports.wheel import wheel_of
from pollgui.studies.report import make_report
from tests.systems import queue, system, three_queues, with_every

FIVE_DAYS, SIX_DAYS = map(parse_calendar, ("Mon-Fri 06:00-22:00", "Mon-Sat 06:00-22:00"))
PLANT = {"demand": "week"}


def line(changeover=1.0, name="Today", **each):
    """At load 0.5, a round takes four changeover times, and has two changeovers."""
    products = (queue(n, 0.25, service=(1, 0), switchover=(changeover, 0), **each) for n in "AB")
    return system(*products).replace(name=name)


def project_of(*scenarios):
    return Project(scenarios, "h", units=PLANT, currency="€")


def text_of(*scenarios, part=first_page):
    project = project_of(*scenarios)
    made = make_report(project, Settings(0.03, time_limit=1), Display.of(project))
    markup = " ".join(block for block in part(made) if isinstance(block, str))
    return " ".join(html.unescape(re.sub("<[^>]*>", " ", markup)).split())


def changes(old, new, units=PLANT):
    return changes_in_words(old, new, Display.of(Project((old,), "h", units=units)))


def test_money_leads_and_decides_although_lead_times_grow():
    # A year of 8,760 h has 4,380 changeovers of 1 h, or 2,190 of 2 h.
    text = text_of(line(1, changeover_cost=10), line(2, "Long", changeover_cost=10))
    assert "Choose “Long”: the cost falls by €21,900 a year, from €43,800 to €21,900" in text
    assert "Change Total cost a year €43,800 €21,900 -50% of which changeovers €43,800" in text
    assert "Stock has no holding cost, so it was taken as free" in text


def test_the_cheapest_alternative_takes_the_headline():
    plans = (line(time, f"T{time}", changeover_cost=10) for time in (1, 2, 4, 3))
    assert "Choose “T4”" in text_of(*plans)


@pytest.mark.parametrize(
    "target", [{"target_lead_time": LeadTime(15)}, {"shelf_life": 24, "made_to": "stock"}]
)
def test_a_missed_target_comes_before_money(target):
    text = text_of(
        *(line(t, n, changeover_cost=10, **target) for t, n in ((1, "Now"), (20, "Far")))
    )
    assert "Keep “Now”. With “Far” the cost falls by €41,610" in text
    assert "Products that miss a target 0 2" in text
    assert len(re.findall(r"A (?:\(target 15\) )?[\d.]+ ✗ [\d.]+", text)) == 1


def test_easier_targets_do_not_make_a_worse_plan_the_choice():
    assert "Keep “Today”" in text_of(line(1, target_wait=0.1), line(3, "Lax", target_wait=100))


def test_a_scenario_does_not_win_by_lacking_a_cost():
    today = line(1, changeover_cost=10, holding_cost=0.001)
    text = text_of(today, line(3, "Slow", holding_cost=0.001))
    assert "Keep “Today”" in text
    assert 'Changeovers have no cost in "Slow", so they were taken as free' in text


def test_larger_orders_are_worse_although_fewer_of_them_wait():
    doubled = with_every(
        line(2, "Double"),
        interarrival=Distribution(8, 1),
        service=Distribution(2, 0),
        order_size=Distribution(2, 0),
    )
    assert "Keep “Today”" in text_of(line(2), doubled)


def test_a_stock_plant_has_no_lead_times_and_is_judged_by_its_stock():
    text = text_of(line(4, made_to="stock"), line(1, "Quick", made_to="stock"))
    assert text.startswith("Stock: Today or Quick")
    change = re.search(r"Choose “Quick”: the mean stock goes from ([\d.]+) to ([\d.]+)", text)
    assert float(change[1]) > float(change[2])
    assert re.search(rf"{change[1]} {change[2]} -\d+%", text)
    assert "lead time" not in text.lower()


def test_an_order_shop_has_no_stock():
    text = text_of(line(made_to="order"))
    assert "95% lead time, in h" in text
    assert "stock" not in text.lower()


def test_each_product_is_in_the_table_of_its_kind():
    a, b = line().queues
    text = text_of(system(a.replace(made_to="stock"), b.replace(made_to="order")))
    assert re.search(r"Product Test A \d+ 95% lead time, in h Product Test B [\d.]+ The seq", text)


def test_another_mix_of_the_same_total_demand_is_a_forecast():
    a, b = line(0.5).queues
    mix = a.replace(interarrival=Distribution(2.5, 1)), b.replace(interarrival=Distribution(10, 1))
    text = text_of(line(), system(*mix))
    assert "Choose" not in text
    assert "a forecast, not a choice" in text


def test_less_demand_is_not_chosen_over_an_overload():
    text = text_of(scaled_to(line(), 1.2), line(name="Slump"))
    assert "Choose" not in text
    assert "The machine is overloaded" in text


@pytest.mark.parametrize("units", [PLANT, {"demand": "day"}, {"service mean": "h"}])
def test_what_follows_the_week_is_compared_by_the_week(units):
    today = line(holding_cost=0.01, shelf_life=200).replace(calendar=FIVE_DAYS, wheel=Wheel(30))
    saturday = with_calendar(today, SIX_DAYS)
    shifts = "shifts from Mon–Fri 06:00–22:00 to Mon–Sat 06:00–22:00"
    assert changes(today, saturday, units) == [shifts]
    assert has_same_demand(today, saturday)
    # A quarter of a unit an hour is 20 in 80 hours, and 24 in 96.
    assert changes(today, scaled_to(saturday, 0.5), units)[1] == (
        "demand of A from 20 per week to 24 per week"
    )


def matrix_line(count=25, factor=1.0, cost=50, **more):
    names = [f"Product number {n}" for n in range(count)]
    pairs = [
        Changeover(factor * (1 + (i + j) % 3) / 10, 0, source=a, target=b, cost=cost)
        for i, a in enumerate(names)
        for j, b in enumerate(names)
        if a != b
    ]
    products = (queue(name, 0.5 / count, holding_cost=0.01, **more) for name in names)
    return system(*products, changeovers=pairs, switchover_on="entering")


def test_demand_is_summed_up_by_the_week():
    today = three_queues().replace(calendar=FIVE_DAYS)
    # With a fifth more hours, 30% more a week is 8% more an hour.
    busier = scaled_to(today.replace(calendar=SIX_DAYS), 0.7 * 1.3 / 1.2)
    assert "every demand by +30%" in changes(today, busier)


def test_a_matrix_is_summed_up():
    today, quick = matrix_line(6), matrix_line(6, 0.7, cost=40).replace(name="Quick")
    text = text_of(today, quick, part=details)
    assert "every changeover by -30%; every cost in the matrix to €40.00" in text
    assert "30 pairs, of 0.1 to 0.3 h" in text
    assert "Mean stock on hand (units) Cover (days) Cost a year (€)" in text


def test_the_plant_view_has_no_keys_and_says_how_often_a_product_runs():
    today = line(discipline="gated").replace(calendar=FIVE_DAYS, routing="oldest-first")
    wheel = line(discipline="globally-gated").replace(
        calendar=FIVE_DAYS,
        name="Wheel",
        routing="skip-empty",
        switchover_on="entering",
        wheel=Wheel(16, [["A", "B"], ["A"]]),
    )
    text = text_of(today, wheel, part=lambda made: [*first_page(made), *details(made)])
    keys = "skip-empty|oldest-first|when-open|gated|entering|leaving|exhaustive|queue|server"
    assert not re.findall(keys, text, re.IGNORECASE)
    assert '"A" every round, "B" every second round' in text
    assert "Round 1 Round 2 A 1 1 B 2" in text


def test_rounds_in_another_order_are_a_change():
    today = matrix_line(3).replace(changeovers=())
    a, b, c = today.names
    old, new = (today.replace(wheel=Wheel(40, [first, [a]])) for first in ([a, b, c], [a, c, b]))
    assert changes(old, new) == ["the sequence of the wheel's rounds"]


@pytest.mark.skipif(not shutil.which("pdftotext"), reason="needs pdftotext")
def test_25_products_in_four_scenarios_fit_one_page(qapp, tmp_path):
    plans = [
        matrix_line(25, factor, made_to="stock").replace(name=f"Changeovers times {factor}")
        for factor in (1, 0.8, 1.2, 1.5)
    ]
    path = report(project_of(*plans), tmp_path / "r.pdf", precision=0.1, time_limit=0.5)
    text = subprocess.check_output(["pdftotext", "-layout", path, "-"], text=True)
    assert "page 1 of 1" in text
    assert all(name in text for name in plans[0].names)


def test_a_difference_below_one_per_cent_is_no_reason_to_change():
    text = text_of(line(1, made_to="order"), line(0.998, "Same", made_to="order"))
    assert "“Today” and “Same” do about equally well" in text


def test_the_page_says_that_an_extra_shift_has_no_price():
    today = line(changeover_cost=10).replace(calendar=FIVE_DAYS)
    text = text_of(today, with_calendar(today, SIX_DAYS).replace(name="Saturday"))
    assert "The cost of other working hours is not included" in text


def test_each_round_of_the_picture_ends_with_its_own_spare_time():
    # In 40 h, A runs twice for 5 h, B once for 10 h, and two changeovers take 1 h each.
    plan = line().replace(wheel=Wheel(20, [["A", "B"], ["A"]]))
    rounds = wheel_of(analyze(plan, precision=0.1), "h").rounds
    assert [40 * parts[-1].share for parts in rounds] == pytest.approx([4, 14])
