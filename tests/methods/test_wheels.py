"""Wheels, minimum runs and the global gate, against closed forms and an independent simulator."""

import re

import numpy as np
import pytest
from pytest import approx

from pollgui import Distribution, InputError, Project, Wheel, analyze, headroom, optimize, sweep
from pollgui.methods.simulation import run
from pollgui.model.parcels import in_parcels, parcel_sizes
from pollgui.model.stability import Unstable
from tests.plain_player import WEEKDAYS
from tests.systems import E, G, bomberger, queue, system, three_queues, with_every

BASE = three_queues((E, G, E))
WHEEL = BASE.replace(wheel=Wheel(40))
TANKS = BASE.replace(
    routing="skip-empty",
    queues=[q.replace(minimum_run=units) for q, units in zip(BASE.queues, (3, 5, 8), strict=True)],
)
# Mean waits, stock for 95%, mean stock and changeovers, from an independent simulator.
KNOWN = {
    "wheel": (WHEEL, [20.35, 26.51, 15.24], [5, 14, 18], [3.54, 8.31, 11.29], 0.075),
    "two rounds": (
        BASE.replace(wheel=Wheel(40, [["Q1", "Q2", "Q3"], ["Q2", "Q3"]])),
        *([38.84, 26.58, 16.37], [8, 14, 20], [5.26, 8.29, 12.83], 0.0625),
    ),
    "global gate": (
        with_every(WHEEL, discipline="globally-gated"),
        *([21.56, 28.21, 41.91], [5, 13, 29], [3.44, 6.92, 11.11], 0.075),
    ),
    "minimum runs": (TANKS, [20.31, 19.11, 10.74], [5, 11, 11], [3.52, 6.85, 6.13], 0.0713),
    "holds": (
        with_every(TANKS, longest_hold=15),
        *([14.99, 17.09, 9.43], [4, 10, 11], [2.91, 6.29, 6.66], 0.0924),
    ),
    "minimum runs on a wheel": (
        TANKS.replace(wheel=Wheel(40)),
        *([30.40, 32.54, 23.12], [7, 16, 26], [4.83, 9.10, 16.03], 0.0462),
    ),
    "oldest first": (
        TANKS.replace(routing="oldest-first"),
        *([20.85, 18.86, 10.77], [5, 11, 11], [3.49, 6.89, 6.12], 0.0715),
    ),
}


@pytest.mark.parametrize("name", KNOWN)
def test_known_plans(name):
    model, waits, stock, on_hand, changeovers = KNOWN[name]
    result = analyze(model, precision=0.005)
    assert result.mean_wait == approx(waits, rel=0.008)
    assert result.changeover_rate.sum() == approx(changeovers, rel=0.008)
    assert result.idle_share == approx(1 - 0.7 - changeovers, abs=0.002)
    assert result.mean_run * result.changeover_rate == approx(model.arrival_rates)
    result = analyze(model)
    assert (result.stock().tolist(), result.mean_stock()) == (stock, approx(on_hand, rel=0.008))


def test_the_global_gate_on_a_fixed_round_has_a_closed_form():
    result = analyze(with_every(BASE, discipline="globally-gated"), precision=0.005)
    assert result.mean_wait == approx([7.133333, 10, 15.2], rel=0.008)


def test_a_lone_gated_queue_starts_late_as_often_as_a_periods_work_outlasts_it():
    model = system(queue("Q", 0.1, G, service=(4, 0)), wheel=Wheel(30))
    result = analyze(model, precision=0.003)
    # Eight orders outlast a period. A late round makes the next one late a little more often.
    chance = 1 - sum(np.exp(-3) * 3**k / np.prod(range(1, k + 1)) for k in range(8))
    assert chance < result.late_share < 1.3 * chance
    assert (result.changeover_rate.tolist(), result.idle_share) == ([0], approx(0.6))


def test_a_weekly_round_takes_the_orders_of_the_weekend():
    model = system(queue("Q", 0.5, G, service=(1e-6, 0)), calendar=WEEKDAYS, wheel=Wheel(80))
    for unit in ("h", "min", "s"):
        (weekly,) = Project([model], "h").in_unit(unit).scenarios
        # Those of five days and four nights wait for 40 open hours on average, others not at all.
        hours = analyze(weekly).mean_wait * 80 / weekly.wheel.period
        assert hours == approx([40 * (5 * 16 + 4 * 8) / 168], rel=0.015)


def shortest_period_in(error):
    return float(re.search(r"shortest period that can is ([\d.]+)", str(error.value))[1])


def test_a_wheel_that_cannot_keep_up_gives_the_shortest_period_that_can():
    with pytest.raises(Unstable, match="cannot keep up") as error:
        analyze(BASE.replace(wheel=Wheel(9.9)))
    assert 10 < shortest_period_in(error) < 10.02
    analyze(BASE.replace(wheel=Wheel(shortest_period_in(error))), precision=0.2, time_limit=0.3)


def test_so_does_one_that_skips_but_has_orders_for_every_product():
    busy = (queue(name, 20, service=(0.01, 1), switchover=(2, 0)) for name in "ABC")
    with pytest.raises(Unstable, match="cannot keep up") as error:
        analyze(system(*busy, routing="skip-empty", wheel=Wheel(12)))
    assert shortest_period_in(error) == approx(6 / 0.4, rel=0.01)


def test_skipping_lets_a_short_wheel_catch_up():
    result = analyze(BASE.replace(routing="skip-empty", wheel=Wheel(0.2)))
    assert result.mean_wait == approx([7.096, 8.779, 4.253], rel=0.1)
    assert 0.8 < result.late_share < 1


def test_a_limit_must_let_a_periods_orders_through():
    q1, q2, q3 = BASE.queues
    limited = WHEEL.replace(queues=[q1, q2.replace(discipline="limited", limit=8), q3])
    with pytest.raises(Unstable, match="Q2 needs a limit of at least 9"):
        analyze(limited)
    with pytest.raises(Unstable, match="Q3 is unstable"):
        analyze(WHEEL.replace(queues=[q1, q2, q3.replace(visit_time_limit=10)]))


def test_bombergers_wheel_in_single_units_has_the_stock_that_its_known_cost_implies():
    model, holding_costs = bomberger(arrival_scv=0)
    result = analyze(model)
    assert result.simulated.customers < 3e7
    set_up_costs = [15, 20, 30, 10, 110, 50, 310, 130, 200, 5]
    a_day = 8 * result.changeover_rate @ set_up_costs + result.mean_stock(0.9999) @ holding_costs
    assert a_day == approx(32.07, rel=0.006)


@pytest.mark.thorough
def test_parcels_change_the_figures_by_less_than_the_margin():
    orders = [queue("A", 60, E, 40, (0.005, 1), (1, 0.5)), queue("B", 40, G, 1, (0.008, 2))]
    model = system(*orders, wheel=Wheel(40))
    parcelled, single = analyze(model), analyze(model, precision=0.001, time_limit=1.5)
    assert min(parcel_sizes(model, model.load, parcelled.mean_wait, 0.01)) > 1
    assert parcelled.mean_wait == approx(single.mean_wait, rel=0.01)
    assert parcelled.stock() == approx(single.stock(), rel=0.015)
    assert parcelled.mean_stock() == approx(single.mean_stock(), rel=0.025)


def test_a_rest_that_is_longer_than_the_first_batches():
    items = queue("Q", 1000, G, service=(1e-4, 1), batch_size=2)
    result = analyze(system(items, wheel=Wheel(40)), precision=0.05)
    assert result.mean_wait == approx([20 * 1.1], rel=0.01)


def test_parcels_shrink_where_the_waits_are_shorter_than_was_guessed(monkeypatch):
    sizes, play = [], run.play
    monkeypatch.setattr(
        run, "play", lambda s, *rest: sizes.append(s.queues[0].units) or play(s, *rest)
    )
    main = queue("Main", 500, service=(1e-3, 1), switchover=(0, 0), minimum_run=2)
    rare = queue("Rare", 1e-2, service=(1e-3, 1), switchover=(0, 0), minimum_run=1)
    model = system(main, rare, routing="priority")
    monkeypatch.setattr(run, "times_between_runs", lambda *_: np.array([50.0, 50.0]))
    analyze(model, precision=0.3, time_limit=0.3)
    assert sizes[0] > 100
    assert sizes[-1] == 1


def test_a_hold_without_a_minimum_run_says_that_it_has_no_effect():
    result = analyze(with_every(BASE.replace(routing="skip-empty"), longest_hold=5))
    assert result.mean_wait == approx([7.096, 8.779, 4.253], rel=0.015)
    assert "no effect without a minimum run" in result.note


def test_a_minimum_run_counts_units():
    sized = with_every(TANKS, order_size=Distribution(0.1, 0))
    sized = sized.replace(queues=[q.replace(minimum_run=q.minimum_run / 10) for q in sized.queues])
    assert analyze(sized).mean_wait == approx(KNOWN["minimum runs"][1], rel=0.015)


@pytest.mark.parametrize(
    ("model", "words"),
    [(WHEEL, "product wheel"), (TANKS, "minimum run"), (KNOWN["global gate"][0], "globally-gated")],
)
def test_the_formulas_refuse_them_by_name(model, words):
    with pytest.raises(InputError, match=words):
        analyze(model, "refined")


def test_what_if_headroom_and_the_optimiser_take_a_wheel():
    rows = sweep(WHEEL, {"wheel-period": [-80, 0, 100]}, precision=0.05).rows()[::3]
    assert [row["idle_share"] for row in rows] == [None, approx(0.225), approx(0.2625)]
    assert headroom(with_every(WHEEL, target_wait=26.51), precision=0.005).growth == approx(
        0, abs=0.05
    )
    assert optimize(TANKS, ["routing"], precision=0.05).system.routing != "fixed"
    with pytest.raises(InputError, match="rounds of its own"):
        optimize(KNOWN["two rounds"][0], ["order"])


def test_a_parcels_limit_counts_as_many_orders():
    model = system(queue("Q", 100, "limited", service=(0.001, 0), limit=6000))
    assert in_parcels(model, [20]).queues[0].limit * 20 == 6000


def test_steady_orders_do_not_lock_in_phase_with_a_wheel():
    """With one order a period, its wait is even over the period, but for those met during a run."""
    queues = (queue(name, 0.1, G, 0, (0.01, 0), (0.01, 0)) for name in "AB")
    model = system(next(queues), next(queues).replace(interarrival=Distribution(10, 1)))
    assert analyze(model.replace(wheel=Wheel(10))).mean_wait[0] == approx(5, rel=0.02)
