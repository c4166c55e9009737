"""The optimiser's wheels and minimum runs, against economic cycles and known plans."""

import numpy as np
import pytest
from pytest import approx

from pollgui import (
    Calendar,
    Changeover,
    Distribution,
    InputError,
    LeadTime,
    Project,
    Wheel,
    analyze,
    import_files,
    optimize,
)
from pollgui.basics.progress import ignore_progress
from pollgui.presentation.display import Display
from pollgui.studies.optimisation.goal import Goal
from pollgui.studies.optimisation.ideal import by_urgency
from pollgui.studies.optimisation.objective import Objective
from pollgui.studies.optimisation.periods import Rhythm
from pollgui.studies.optimisation.space import Space
from pollgui.studies.optimisation.table import before_and_after
from tests.systems import E, G, costed_bomberger, queue, system, three_queues, with_every

CYCLES = 100, 100, 200, 200
QUICK = {"effort": 0.15, "precision": 0.02}


def plant(*cycles, hours=None, **each):
    """Steady demand, for which each product has this economic cycle and costs 0.1 for each hour.

    The load is high, or a product could be made just in time while the machine rests on it.
    """
    load = 0.87 / len(cycles)
    each |= {"holding_cost": 0.1 / (1 - load)}
    queues = (
        queue(name, 1, E, 0, (load, 0), (0.5, 0), changeover_cost=0.05 * cycle**2, **each)
        for name, cycle in zip("ABCDE", cycles, strict=False)
    )
    calendar = hours and Calendar.of_hours(hours)
    return Project([system(*queues, calendar=calendar)], "h").scenarios[0]


@pytest.mark.thorough
def test_each_product_gets_its_economic_cycle():
    shown = []
    found = optimize(plant(*CYCLES), fill_rate=0.999, watch=lambda *a: shown.append(a), **QUICK)
    assert found.is_better
    assert analyze(found.system, fill_rate=0.999).total_cost == approx(60, rel=0.035)
    assert 1 / found.after.changeover_rate == approx(CYCLES, rel=0.2)
    assert shown[0][1] < 1.2 * 60
    assert shown[-1][1] == approx(60, rel=0.03)
    change = before_and_after(found, Display.of(Project([found.present], "h")))[1][0][-1]
    assert f"cuts the total cost by {change.lstrip('-−')}" in str(found)
    assert "as free" not in str(found)


@pytest.mark.thorough
def test_a_seed_gives_the_same_plan_however_little_time_there_is():
    model = with_every(plant(100, 60, 200), interarrival=Distribution(1, 1))
    first, second = (optimize(model, time_limit=limit, **QUICK) for limit in (3, 0.05))
    assert (first.plan, first.tried) == (second.plan, second.tried)


@pytest.mark.thorough
def test_a_given_period_is_kept():
    best = optimize(plant(*CYCLES), period=50, fill_rate=0.999, **QUICK).system
    assert best.wheel.period == 50
    assert 1 / analyze(best).changeover_rate == approx(CYCLES, rel=0.01)


@pytest.mark.thorough
def test_whole_weeks_are_preferred_and_their_price_is_given():
    """A week of 86 costs (0.86 + 1 / 0.86) / 2 − 1 = 1.1% more than the cycle of 100."""
    found = optimize(plant(*[100] * 5, hours=86), ["wheel"], fill_rate=0.999, **QUICK)
    assert found.system.wheel.period * len(found.system.rounds) == approx(86)
    assert found.rounding.saving == approx(0.011, abs=0.007)
    assert "Whole days or weeks have a price" in str(found)


def test_which_periods_are_handy():
    rhythm = Rhythm(16, 80)
    week, fortnight, day, shift, days, odd = map(rhythm.awkwardness, (80, 160, 16, 8, 48, 50))
    assert 0 == week == fortnight == day == shift < days < odd
    assert rhythm.periods_near(100) == [80, 96, 112, 160]


@pytest.mark.thorough
def test_a_shelf_life_shortens_the_cycle():
    found = optimize(plant(100, 100, shelf_life=29), fill_rate=0.999, **QUICK)
    assert analyze(found.system, fill_rate=0.999).missed_targets == []
    assert 1 / found.after.changeover_rate == approx([50, 50], rel=0.1)


@pytest.mark.thorough
def test_the_users_runs_are_rules_unless_they_are_freed():
    model = plant(100, 100, visit_time_limit=500).replace(routing="skip-empty")
    model = with_every(model, minimum_run=300)
    kept = optimize(model, **QUICK)
    assert {(q.minimum_run, q.visit_time_limit) for q in kept.system.queues} == {(300, 500)}
    assert "minimum runs and longest runs were kept" in str(kept)
    freed = optimize(model, ["minimum-run"], fill_rate=0.999, **QUICK).system
    assert analyze(freed, fill_rate=0.999).total_cost == approx(20, rel=0.04)


@pytest.mark.thorough
def test_an_order_shop_changes_over_as_seldom_as_its_promise_allows():
    promise = {"changeover_cost": 100, "made_to": "order", "target_lead_time": LeadTime(60, 0.95)}
    model = system(*(queue(name, 0.2, E, 1, (0.5, 1), (1, 0), **promise) for name in "ABC"))
    result = analyze(optimize(model, goal="money", **QUICK).system, seed=5)
    assert 50 < result.sojourn_percentile(95).max() < 61
    assert result.total_cost < 300 / 55
    with pytest.raises(InputError, match="Without a holding cost or a target"):
        optimize(with_every(model, target_lead_time=None), goal="money")


def test_without_costs_it_says_that_changeovers_were_free():
    """Switch-overs of 3 at load 0.7 make a round of 10, so there are 24 in a week of 80."""
    model = three_queues((G, G, G)).replace(calendar=Calendar.of_hours(80))
    words = str(optimize(Project([model], "h").scenarios[0], ["discipline"]))
    assert "Changeovers were taken as free. This plan needs 24 of them a week" in words
    assert "What does an hour of them cost?" in words


def test_the_stock_goal_weighs_by_value():
    def visits_to(dear):
        queues = [
            queue(name, 0.2, switchover=(4, 0), unit_value=100 if name == dear else 1)
            for name in "ABC"
        ]
        found = optimize(system(*queues), ["table"], goal="stock", max_visits=4)
        assert "cuts the stock's value" in str(found)
        return [found.system.route.count(found.system.row_of(name)) for name in "ABC"]

    assert (visits_to("A"), visits_to("C")) == ([2, 1, 1], [1, 1, 2])


@pytest.mark.thorough
def test_from_oldest_first_it_finds_the_families():
    families = np.arange(12) % 3
    queues = [queue(f"P{row}", 0.04, group=f"F{family}") for row, family in enumerate(families)]
    cleans = [
        Changeover(0.1 if a == b else 6, 0, source=f"F{a}", target=f"F{b}")
        for a in range(3)
        for b in range(3)
    ]
    model = system(*queues, routing="oldest-first").replace(changeovers=cleans)
    by_family = [queues[row].name for row in np.argsort(families, kind="stable")]
    grouped = analyze(model.replace(routing="skip-empty", visit_order=by_family))
    found = optimize(model, ["routing", "order"])
    assert found.after.waiting_cost < 1.03 * grouped.waiting_cost
    assert len(found.changes) == 1


@pytest.mark.thorough
@pytest.mark.parametrize(
    ("order_days", "demand", "fill_rate", "most"),
    [(None, 1, 0.9999, 32.4), (0.25, 1, 0.95, 32.4), (0.25, 0.75, 0.95, 28.6)],
)
def test_bombergers_problem(order_days, demand, fill_rate, most):
    best = optimize(costed_bomberger(order_days, demand), fill_rate=fill_rate).system
    assert 8 * analyze(best, seed=77, fill_rate=fill_rate).total_cost <= most


def tanks(life):
    """Four products in two families, of which D takes 400 hours to fill its tank."""
    rates, runs = (2, 1, 1, 0.25), (50, 50, 50, 100)
    queues = [
        queue(name, rate, E, 0.2, (0.1, 0), (1, 0), group=family.lower(), minimum_run=run)
        for name, family, rate, run in zip("ABCD", "XYXY", rates, runs, strict=True)
    ]
    queues[3] = queues[3].replace(shelf_life=life)
    cleans = [
        Changeover(1, 0, source=a, target=b, cost=10 if a == b else 900) for a in "xy" for b in "xy"
    ]
    model = system(*queues, routing="skip-empty", changeovers=cleans)
    return with_every(model, holding_cost=0.02)


@pytest.mark.thorough
def test_a_shelf_life_that_a_minimum_run_outlasts_does_not_ruin_the_plan():
    free, hopeless = (optimize(tanks(life), **QUICK) for life in (None, 300))
    assert hopeless.is_better
    assert hopeless.after.total_cost == approx(free.after.total_cost, rel=0.03)
    assert hopeless.after.missed_targets == ["D"]
    assert hopeless.system.queues[hopeless.system.row_of("D")].shelf_life == 300
    assert 'No plan keeps the shelf life of "D"' in str(hopeless)


@pytest.mark.thorough
def test_the_price_of_a_target_is_given():
    """Half the economic cycle costs a quarter more."""
    model = plant(*[100] * 5, shelf_life=42).replace(wheel=Wheel(100))
    found = optimize(model, fill_rate=0.999, **QUICK)
    assert analyze(found.cheaper_system, fill_rate=0.999).total_cost == approx(50, rel=0.04)
    assert found.bargain.saving == approx(1 - 50 / found.after.total_cost, abs=0.04)
    assert 'cheaper, but miss those of "A", "B"' in str(found)


@pytest.mark.thorough
def test_the_yoghurt_line_keeps_its_tanks_and_saves_most_of_its_cleans(reference_data):
    project = import_files(reference_data / "cases/plants/yoghurt-line.xlsx").project
    found = optimize(project.scenarios[0], fill_rate=0.985, fill_rate_of="units", effort=0.5)
    assert found.is_better
    assert found.hopeless == ["Y1190", "Y1230"]
    # A weekly wheel in family order costs 196,000, and breaks two more shelf lives.
    assert found.after.total_cost * 120 * 365 / 7 < 220_000


def test_a_shelf_life_is_hopeless_only_while_the_minimum_run_must_be_waited_for():
    assert Space(tanks(300), ["wheel"]).hopeless(0.95) == ["D"]
    assert Space(tanks(390), ["wheel"]).hopeless(0.95) == []
    assert Space(tanks(300), ["minimum-run"]).hopeless(0.95) == []
    assert Space(with_every(tanks(300), longest_hold=200), ["wheel"]).hopeless(0.95) == []


def test_a_daily_wheel_is_handy_if_its_rounds_keep_their_weekdays():
    space = Space(plant(100, 100, hours=80), ["wheel"])
    objective = Objective(space, 1, ignore_progress, Goal("money"))
    four, five = (
        objective.awkwardness(space.present._replace(wheel=Wheel(16, [["A", "B"], *[[]] * rests])))
        for rests in (3, 4)
    )
    assert four > five == 0


def test_the_product_whose_work_is_worth_most_is_the_most_urgent():
    queues = [
        queue(name, 0.1, service=(time, 1), holding_cost=cost)
        for name, time, cost in (("A", 1, 2), ("B", 4, 4), ("C", 0.2, 1))
    ]
    assert by_urgency(system(*queues), Goal("money")) == (2, 0, 1)
