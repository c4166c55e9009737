"""Stock from the schedule, against closed forms and a direct count on a plain simulation."""

import numpy as np
import pytest
from pytest import approx

from pollgui import Breakdowns, Distribution, InputError, Project, Wheel, analyze
from pollgui.methods.simulation.plan import _rule
from pollgui.model.fill_rate import FillRate
from tests.logs import Week, jobs_of
from tests.plain_player import WEEKDAYS
from tests.systems import E, G, queue, system, three_queues

MM1 = system(queue("Q", 0.8, switchover=(0, 0)))


def test_known_stocks():
    result = analyze(three_queues((E, G, E)))
    assert result.stock(0.95).tolist() == [4, 8, 8]
    assert result.stock_for(FillRate()).served == approx([0.982, 0.960, 0.959], abs=0.002)


def test_the_m_m_1_queue():
    stock = analyze(MM1).stock_for(FillRate(0.9))
    on_hand = sum((11 - n) * 0.2 * 0.8**n for n in range(11))
    assert (stock.level, stock.served) == ([11], approx([1 - 0.8**11], abs=0.002))
    assert (stock.on_hand, stock.cover) == (
        approx([on_hand], rel=0.005),
        approx([on_hand / 0.8], rel=0.005),
    )
    assert analyze(MM1).stock(0.9, of="units") == [11]


def slow_mover(size):
    """An order is made so quickly that it nearly always finds the shelf full."""
    return analyze(system(queue("Q", 1e-5, switchover=(0, 0), order_size=size)))


def test_stock_moves_smoothly_with_the_fill_rate_when_sizes_vary():
    result, shares = slow_mover(Distribution(2, 1)), np.arange(85, 99) / 100
    for counted in ("orders", "units"):  # Exponential sizes have no memory, so both are alike.
        stocks = [result.stock(share, of=counted)[0] for share in shares]
        assert stocks == approx(-2 * np.log(1 - shares), rel=0.012)


def test_in_units_a_part_of_an_order_counts():
    result = slow_mover(Distribution(50, 0))
    assert (result.stock(0.79), result.stock(0.79, of="units")) == ([50], [40])
    assert result.mean_stock(0.79, of="units") == approx([40], rel=1e-3)


def test_sizes_from_data_get_a_stock_that_holds_whole_orders():
    result = slow_mover(Distribution.of_data([100, 100, 100, 250, 1000]))
    assert [result.stock(share)[0] for share in (0.3, 0.61, 0.79, 0.9)] == [100, 250, 250, 1000]


@pytest.mark.parametrize(
    ("routing", "arrival_scv"), [("fixed", 1), ("skip-empty", 0.5), ("priority", 1)]
)
@pytest.mark.thorough
def test_against_a_direct_count_with_varying_order_sizes(routing, arrival_scv):
    size = Distribution(50, 0.5, "gamma")
    rates = {"A": 0.4, "B": 0.2}
    queues = (
        queue(n, rates[n], E, arrival_scv, (1, 0.5), (0.5, 0), order_size=size) for n in rates
    )
    model = system(*queues, routing=routing)
    jobs, result = jobs_of(model, 150_000), analyze(model)
    for row, name in enumerate(rates):
        arrival, start, end = np.array([job[1:] for job in jobs if job[0] == name]).T
        sizes = 50 * (end - start)
        outstanding = np.cumsum(sizes) - np.append(0, np.cumsum(sizes))[end.searchsorted(arrival)]
        assert np.mean(outstanding <= result.stock(0.9)[row]) == approx(0.9, abs=0.008)
        taken = (result.stock(0.9, of="units")[row] - outstanding + sizes).clip(0, sizes)
        assert taken.sum() / sizes.sum() == approx(0.9, abs=0.008)


def test_orders_that_come_while_it_is_closed():
    model = three_queues().replace(calendar=WEEKDAYS, routing="skip-empty")
    jobs = jobs_of(model, 100_000, always=Week(16, 5, hour=1))
    stock = analyze(Project([model], "h").scenarios[0]).stock_for(FillRate(0.9))
    arrival, _, end = np.array([job[1:] for job in jobs if job[0] == "Q3"]).T
    outstanding = np.arange(1, len(end) + 1) - end.searchsorted(arrival)
    assert np.mean(outstanding <= stock.level[2]) == approx(stock.served[2], abs=0.012)
    assert stock.level[2] > analyze(model.replace(calendar=None)).stock(0.9)[2] + 3


def test_a_batch_that_is_made_at_once_leaves_any_number_of_its_items_equally_likely():
    result = analyze(system(queue("Q", 1e-5, switchover=(0, 0), batch_size=10)))
    assert (result.stock(0.75), result.mean_stock(0.75)) == ([8], approx([3.6], rel=0.01))


def test_margins_cover_the_true_stock():
    size, true = Distribution(2, 1), -2 * np.log(0.02)
    model = system(queue("Q", 1e-5, switchover=(0, 0), order_size=size))
    stocks = [analyze(model, precision=0.1, seed=s).stock_for(FillRate(0.98)) for s in range(40)]
    errors = np.array([abs(s.level[0] - 0.005 - true) / s.half_width[0] for s in stocks])
    assert np.mean(errors < 1) >= 0.85
    assert np.mean(errors < 0.3) < 0.75


def test_a_stock_that_is_not_known_well_says_so():
    with pytest.warns(UserWarning, match="before the stock had settled"):
        analyze(MM1, load=0.999, time_limit=0.01).stock()
    with pytest.warns(UserWarning, match="may be off by up to"):
        analyze(MM1, precision=0.05).stock(0.9999)
    unseen = system(queue("A", 0.5), queue("B", 1e-12))
    with pytest.warns(UserWarning, match='before any order of "B"'):
        assert np.isnan(analyze(unseen, time_limit=0.01).stock()).tolist() == [False, True]


def test_bad_requests():
    with pytest.raises(InputError, match="load above 0"):
        analyze(MM1, load=0).stock()
    with pytest.raises(InputError, match='"orders" or of "units", not "cases"'):
        analyze(MM1).stock(0.9, of="cases")


def test_sizes_follow_service_times_as_a_factor_of_them_would():
    """Where service is size × speed, their correlation is the ratio of their spreads."""
    model = system(queue("Q", 0.5, service=(1, 1), order_size=Distribution(10, 0.25)))
    assert _rule(model.queues[0])["size_follows_service"] == approx(0.5)


def test_stock_follows_the_chosen_load():
    """In the M/M/1 queue, a stock of S serves 1 - load^S of the orders."""
    assert analyze(MM1, load=0.5).stock(0.9) == [4]


def test_stock_allows_for_repairs():
    """Very short, frequent stops only slow the service, here to a load of 0.8."""
    stops = Breakdowns(0.01, Distribution(0.01, 0))
    slowed = system(queue("Q", 0.4, switchover=(0, 0)), breakdowns=stops)
    assert analyze(slowed, precision=0.03).stock(0.9)[0] == approx(11, abs=1)


@pytest.mark.parametrize("precision", [0.01, 0.05])
def test_the_first_rounds_of_a_run_do_not_decide_a_high_fill_rate(precision):
    """With steady demand, 100 × (1 - 0.174) orders come between two runs of a product."""
    queues = (queue(name, 1, "exhaustive", 0, (0.174, 0), (0.5, 0)) for name in "ABCDE")
    found = analyze(system(*queues, wheel=Wheel(100)), precision=precision)
    assert found.stock(0.999) == approx([83.6] * 5, abs=1.5)
