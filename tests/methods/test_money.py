"""What a plan costs, against sums that can be done by hand and Bomberger's known plans."""

import pytest
from pytest import approx

from pollgui import Calendar, Changeover, InputError, Project, Wheel, analyze, sweep
from pollgui.methods.simulation.outcome import Settings
from pollgui.model.edits import with_calendar
from pollgui.presentation.display import Display
from pollgui.studies.comparison import compare
from pollgui.studies.inputs import INPUTS, Parameter
from pollgui.studies.what_if import sensitivity
from tests.systems import E, bomberger, costed_bomberger, queue, system, with_every


def pair(**changes):
    """A load of 0.5 and 3 of switching make a mean round of 6."""
    a = queue("A", 0.3, switchover=(1, 0), changeover_cost=60)
    b = queue("B", 0.2, switchover=(2, 0), changeover_cost=120)
    return system(a, b).replace(**changes)


def test_changeovers_cost_their_price_once_a_round():
    assert analyze(pair()).costs().changeovers == approx([10, 20])
    assert analyze(pair(switching_cost=12)).total_cost == approx(30 + 12 * 0.5)
    dearer = Changeover(4, 0, source="A", target="B", cost=240)
    assert analyze(pair(changeovers=[dearer])).total_cost == approx((240 + 120) / 12)


def test_a_pair_without_a_cost_keeps_the_products_own():
    slower = Changeover(4, 0, source="A", target="B")
    assert analyze(pair(changeovers=[slower])).total_cost == approx((60 + 120) / 12)


def test_a_wheel_pays_for_each_of_its_rounds():
    wheel = Wheel(50, [["A", "B"], ["A"]])  # Staying at A takes no changeover.
    assert analyze(pair(wheel=wheel)).total_cost == approx(180 / 100)
    skipping = pair(wheel=Wheel(100), routing="skip-empty", switching_cost=10)
    assert analyze(skipping).total_cost == approx((180 + 30) / 100, rel=0.01)


def test_stock_costs_what_is_on_hand_and_only_if_it_is_made_to_stock():
    """In M/M/1 at load 0.5, a level of 5 serves 1 − 0.5⁵ at once, and 5 − 31/32 are on hand."""
    alone = system(queue("Q", 0.5, switchover=(0, 0), holding_cost=2))
    assert analyze(alone).total_cost == approx(2 * (5 - 31 / 32), rel=0.01)
    assert analyze(with_every(alone, made_to="order")).total_cost == 0


@pytest.mark.parametrize(
    ("demand", "is_wheel", "a_day"),
    [(1, False, 43.6), (0.75, False, 84.6), (1, True, 32.1), (0.75, True, 28.8)],
)
def test_bombergers_known_plans(demand, is_wheel, a_day):
    model = costed_bomberger(0.25, demand).replace(wheel=bomberger()[0].wheel if is_wheel else None)
    assert 8 * analyze(model, precision=0.02).total_cost == approx(a_day, rel=0.015)


def steady(period):
    """One unit of each an hour. A product's stock is a sawtooth, 0.9 × period high."""
    costs = {"changeover_cost": 450, "holding_cost": 0.1, "made_to": "stock"}
    queues = (queue(name, 1, E, 0, (0.1, 0), (1, 0), **costs) for name in "AB")
    return system(*queues, wheel=Wheel(period))


def by_hand(period):
    return 2 * (450 / period + 0.1 * 0.9 * period / 2)


def test_a_shelf_life_is_a_target():
    for life, missed in ((80, ["A", "B"]), (100, [])):
        model = with_every(steady(100), shelf_life=life)
        assert analyze(model, fill_rate=0.999).missed_targets == missed
    assert analyze(with_every(steady(100), shelf_life=80, made_to="order")).missed_targets == []


def test_other_hours_keep_the_holding_cost_and_the_shelf_life_of_a_week():
    model = with_every(steady(80), shelf_life=160).replace(calendar=Calendar.of_hours(80))
    first = with_calendar(model, Calendar.of_hours(120)).queues[0]
    assert (120 * first.holding_cost, first.shelf_life) == approx((80 * 0.1, 240))


def test_a_what_if_prices_the_period_and_the_costs():
    found = sweep(steady(100), {"wheel-period": [-50, 0, 100]}, fill_rate=0.9999)
    wanted = [by_hand(period) for period in (50, 100, 200)]
    assert [row["total_cost"] for row in found.rows()[::2]] == approx(wanted, rel=0.02)
    dearer = sweep(pair(), {"changeover-cost@B": [0, 50]}).rows()[-1]
    assert dearer["total_cost"] == approx((60 + 180) / 6)


def test_the_sensitivity_of_money():
    ranking = sensitivity(pair(), None, Settings(), of_money=True)
    effects = {each.parameter: each.higher for each in ranking.effects}
    assert effects[Parameter(INPUTS["changeover-cost"], "B")] == approx(0.1 * 120 / 180)
    free = with_every(pair(), changeover_cost=None)
    with pytest.raises(InputError, match="no costs"):
        sensitivity(free, None, Settings(), of_money=True)


def test_a_comparison_says_what_is_saved_in_a_year():
    """From 30 to 3 an hour, for 40 × 365 / 7 hours, is 56,314."""
    today = pair(calendar=Calendar.of_hours(40))
    project = Project([today, today.replace(name="Wheel", wheel=Wheel(60))], "h", currency="€")
    found = compare(list(project.scenarios), Settings(), Display.of(project))
    assert found.money_in_words == ["“Wheel” saves €56,310 a year."]
