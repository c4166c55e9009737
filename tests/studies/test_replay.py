"""Replays that are small enough to work out by hand, and the clock against a count of minutes."""

import datetime

import numpy as np
import pytest
from pytest import approx

from pollgui import (
    Breakdowns,
    Calendar,
    Changeover,
    Distribution,
    InputError,
    LeadTime,
    Project,
    Shift,
    Wheel,
    replay,
    schedule,
)
from pollgui.basics.dates import as_datetime, seconds_of
from pollgui.figures.schedule_figure import week_figures
from pollgui.model.calendar import DAYS
from pollgui.model.clock import Clock
from pollgui.model.fill_rate import FillRate
from pollgui.model.history import History
from pollgui.studies.replay.backlog import answer, open_in_history
from pollgui.studies.replay.replayed import NewOrder, replay_scenario
from pollgui.studies.replay.schedule import schedule_of
from pollgui.studies.replay.stock import Shelf
from tests.orders import DAY_SHIFT, WEEKDAYS, history_of, plant, product, shop
from tests.plain_player import PlainPlayer, random_mix

# 2 March 2026 is a Monday.


def times(project, *keys, **options):
    """Each order's start and end, as month, day and time."""
    rows = replay(project, **options).rows()
    return [
        tuple(row[key] and row[key][5:16].replace("T", " ") for key in keys or ("start", "end"))
        for row in rows
    ]


def test_a_run_pauses_overnight_and_one_that_ends_at_closing_is_ready_that_day():
    project = plant(shop(), ("A", "2026-03-02 13:00", 50), ("A", "2026-03-03 10:00", 60))
    assert times(project) == [("03-02 14:00", "03-03 11:00"), ("03-03 11:00", "03-04 09:00")]
    project = plant(shop(), ("B", "2026-03-06 13:00", 30), ("B", "2026-03-06 13:00", 10))
    assert times(project) == [("03-06 13:00", "03-06 16:00"), ("03-09 08:00", "03-09 09:00")]


def test_orders_at_the_weekend_or_with_only_a_date_arrive_at_the_next_opening():
    project = plant(shop(), ("B", "2026-03-07 11:00", 10), ("B", "2026-03-11", 5))
    assert times(project) == [("03-09 08:00", "03-09 09:00"), ("03-11 08:00", "03-11 08:30")]


def test_holidays_and_the_end_of_a_year():
    closed = DAY_SHIFT.replace(closed=["2026-12-31", "2027-01-01", "2027-01-02"])
    project = plant(shop(calendar=closed), ("B", "2026-12-30 15:00", 20), ("B", "2026-12-31", 10))
    assert times(project) == [("12-30 15:00", "01-04 09:00"), ("01-04 09:00", "01-04 10:00")]
    assert [row["month"] for row in replay(project).by_month()] == ["2026-12"]


def test_a_night_shift_runs_into_saturday():
    nights = Calendar([Shift(WEEKDAYS, "22:00", "06:00")])
    project = plant(shop(calendar=nights), ("B", "2026-03-06 12:00", 90))
    assert times(project) == [("03-06 22:00", "03-09 23:00")]


def test_nothing_is_random_and_times_are_divided_by_the_availability():
    system = shop(
        breakdowns=Breakdowns.of(0.8, Distribution(2, 1)),
        changeovers=[Changeover(2, 1, source="A", target="B")],
    )
    project = plant(system, ("A", "2026-03-02 08:00", 8), ("B", "2026-03-02 08:00", 16))
    assert times(project) == [("03-02 09:15", "03-02 10:15"), ("03-02 12:45", "03-02 14:45")]


@pytest.mark.parametrize("unit", ["s", "min"])
def test_the_projects_unit_changes_nothing(unit):
    project = plant(shop(), ("A", "2026-03-02 08:00", 70), ("B", "2026-03-02 09:00", 7))
    assert replay(project.in_unit(unit)).rows() == replay(project).rows()


def test_an_order_is_late_only_after_its_due_moment_and_else_by_its_target():
    queues = product("A", target_lead_time=LeadTime(4)), product("B")
    project = plant(
        shop(*queues),
        ("B", "2026-03-02 08:00", 20, "2026-03-02 10:00"),
        ("B", "2026-03-02 08:00", 20, "2026-03-02 11:59"),
        ("A", "2026-03-06 15:00", 30),
        ("A", "2026-03-06 15:00", 1),
        ("B", "2026-03-10 08:00", 1),
    )
    played = replay(project)
    assert [row["late"] for row in played.rows()] == [False, True, False, True, None]
    assert [row["on_time"] for row in played.summary()] == [0.5, 0.5]
    on_the_clock = queues[0].replace(target_lead_time=LeadTime(48, on_the_clock=True))
    project = project.with_scenario(0, shop(on_the_clock, queues[1]))
    assert times(project, "due")[2] == ("03-08 15:00",)


def test_a_wheel_starts_in_the_first_orders_week_and_keeps_its_weekday_after_a_holiday():
    system = shop(
        routing="fixed",
        wheel=Wheel(40, [["A", "B"], ["B"]]),
        calendar=DAY_SHIFT.replace(closed=["2026-03-10"]),
    )
    project = plant(system, ("A", "2026-03-04", 10), ("B", "2026-03-04", 20))
    assert times(project) == [("03-16 09:00", "03-16 10:00"), ("03-09 08:00", "03-09 10:00")]


def test_a_shutdown_drops_whole_turns_of_the_wheel():
    closed = [f"2026-03-{day:02}" for day in range(9, 21)]
    system = shop(routing="fixed", wheel=Wheel(40), calendar=DAY_SHIFT.replace(closed=closed))
    project = plant(system, ("A", "2026-03-02", 10), ("B", "2026-03-24", 10))
    assert times(project)[1] == ("03-30 10:00", "03-30 11:00")
    assert [row["changeovers"] for row in replay(project).summary()] == [3, 3]


def test_a_fixed_round_never_rests_and_its_empty_rounds_are_counted_and_paid():
    queues = product("A", changeover_cost=10), product("B", changeover_cost=1)
    project = plant(
        shop(*queues, routing="fixed"), ("A", "2026-03-02", 10), ("B", "2026-03-30", 10)
    )
    # A is done after 2 h. The other 158 h go into 158 changeovers, and one more reaches B.
    assert times(project)[1] == ("03-30 09:00", "03-30 10:00")
    summary = replay(project).summary()
    assert [row["changeovers"] for row in summary] == approx([80, 80])
    assert [row["cost_of_changeovers"] for row in summary] == approx([800, 80])


def test_what_is_never_run_or_has_no_queue_is_counted_and_named():
    project = plant(
        shop(product("A", minimum_run=30), product("B"), wheel=Wheel(8)),
        *[
            ("a ", "2026-03-02", 20),
            ("a ", "2026-03-03", 10),
            ("a ", "2026-03-05", 20, "2026-04-01"),
        ],
        *[("Z", "2026-03-02", 1), ("Z", "2026-03-03", 1)],
    )
    played = replay(project)
    assert times(project) == [
        ("03-03 09:00", "03-03 11:00"),
        ("03-03 11:00", "03-03 12:00"),
        (None, None),
    ]
    assert played.rows()[2]["late"] is True
    assert played.summary()[0]["never_run"] == 1
    assert '2 orders were left out, since no queue has its product: "Z" (2)' in played.warnings[0]
    assert "1 order was never run" in played.warnings[1] and '"A" (1)' in played.warnings[1]


def test_demand_by_period_is_spread_over_its_working_days():
    system = shop(
        calendar=DAY_SHIFT.replace(closed=["2026-03-04", *(f"2026-03-{d}" for d in range(16, 21))])
    )
    weeks = ("B", "2026-03-02", 40), ("B", "2026-03-09", 10), ("B", "2026-03-16", 7)
    rows = replay(plant(system, *weeks, period="week")).rows()
    assert [(row["ordered"][8:13], row["quantity"]) for row in rows] == [
        *((f"0{day}T08", 10) for day in (2, 3, 5, 6)),
        *((f"{day:02}T08", 2) for day in range(9, 14)),
        ("16T00", 7),
    ]
    rows = replay(plant(shop(), ("B", "2026-02-01", 60), period="month")).rows()
    assert [row["quantity"] for row in rows] == [3] * 20


def test_a_limit_counts_orders_of_the_usual_size_also_in_demand_by_period():
    limited = product("A").replace(discipline="limited", limit=2)
    rows = replay(
        plant(shop(limited, product("B")), ("A", "2026-03-02", 150), period="week")
    ).rows()
    assert [row["quantity"] for row in rows] == [10] * 15


def test_a_backlog_starts_at_the_given_moment_with_one_more_order():
    project = plant(
        shop(routing="oldest-first"),
        ("A", "2026-02-02", 99),
        ("B", "2026-02-20", 40, "2026-03-03"),
        ("A", "2026-02-10", 20, "2026-03-03"),
        is_open=np.array([False, True, True]),
    )
    options = {"start": "2026-03-02 12:00", "add": {"B": 10}}
    assert times(project, **options) == [
        ("03-02 13:00", "03-02 15:00"),
        ("03-03 08:00", "03-03 12:00"),
        ("03-03 12:00", "03-03 13:00"),
    ]
    assert answer(replay(project, **options).scenarios[0]) == (
        "The new order is ready on Tue 3 Mar 2026 13:00. 2 open orders, of which 1 late; "
        "the last is ready on Tue 3 Mar 2026 12:00."
    )


def test_a_backlog_joins_the_round_that_is_due_and_does_not_catch_up_on_earlier_ones():
    system = shop(routing="fixed", wheel=Wheel(40, [["A"], ["B"]]))
    project = plant(system, ("A", "2026-01-05", 10), ("B", "2026-01-06", 10))
    assert times(project, start="2026-03-10") == [
        ("03-16 09:00", "03-16 10:00"),
        ("03-10 08:00", "03-10 09:00"),
    ]


def test_without_statuses_the_backlog_is_what_a_replay_has_not_finished():
    orders = ("B", "2026-03-02", 10), ("B", "2026-03-02 15:00", 30), ("B", "2026-03-09", 5)
    project, moment = plant(shop(), *orders), seconds_of("2026-03-03 08:00")
    system = project.scenarios[0]
    backlog = open_in_history(project, system, moment, print)
    played = replay_scenario(project, system, backlog, moment, [NewOrder("A", 10)])
    assert played.columns()["end"] == ["2026-03-03T14:00:00", "2026-03-03T10:00:00"]


def test_stock_fill_rate_and_money_by_hand():
    queues = product("A"), product("B", holding_cost=2.0, made_to="stock")
    orders = [("B", "2026-03-02 08:00", 20), ("B", "2026-03-02 09:00", 10)]
    project = plant(shop(*queues), *orders, ("B", "2026-03-02 11:00", 10))
    played = replay(project, fill_rate=0.6)
    (review,), summary = played.reviews(), played.summary()[1]
    shelf, level = review.ledger.shelves[1], summary["model_stock"]
    assert shelf.outstanding.tolist() == [20, 30, 10]
    assert (summary["least_stock"], shelf.least_level(FillRate(0.7))) == (20, 30)
    assert shelf.served(25, "units").tolist() == [20, 5, 10]
    assert shelf.least_level(FillRate(0.875, "units")) == 25
    assert summary["fill_rate"] == approx(np.mean(np.array([20, 30, 10]) <= level))
    on_hand = [max(level - units, 0) for units in (20, 30, 10, 10)]
    assert summary["mean_stock"] == approx(np.mean(on_hand))
    assert summary["cost_of_stock"] == approx(2 * sum(on_hand))
    assert shelf.unit_seconds(25, 3600 * np.array([0, 2.0, 5])) / 3600 == approx([5, 55])


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("of", ["orders", "units"])
def test_the_least_stock_serves_the_fill_rate_and_one_unit_less_does_not(seed, of):
    random = np.random.default_rng(seed)
    arrival = np.sort(random.integers(0, 400, 60)).astype(float)
    end = np.maximum.accumulate(arrival + random.integers(1, 50, 60))
    units, wanted = random.integers(5, 40, 60).astype(float), FillRate(random.uniform(0.5, 1), of)

    def fill_rate(level):
        served = []
        for order in range(60):
            on_hand = level - units[:order][end[:order] > arrival[order]].sum()
            served.append(np.clip(on_hand, 0, units[order]))
        return np.mean(served == units) if of == "orders" else np.sum(served) / units.sum()

    level = Shelf(arrival, end, units).least_level(wanted)
    assert fill_rate(level - 1) < wanted.share <= fill_rate(level)


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.thorough
def test_the_clock_agrees_with_counting_open_minutes(seed):
    random, monday = np.random.default_rng(seed), seconds_of("2026-12-21")
    shifts = [
        (random.choice(7, random.integers(1, 7), replace=False), *random.integers(1, 24, 2) * 60)
        for _ in range(random.integers(1, 4))
    ]
    holidays = random.integers(-2, 20, 6)
    calendar = Calendar(
        [Shift.of(tuple(DAYS[d] for d in days), start, length) for days, start, length in shifts],
        closed=[datetime.date(2026, 12, 21) + datetime.timedelta(int(day)) for day in holidays],
    )
    is_open = np.zeros((35, 1440), dtype=bool)
    for days, start, length in shifts:
        for first in (1440 * (7 * week + day) + start for week in range(5) for day in days):
            is_open.put(range(first, first + length), True, mode="wrap")
    is_open[holidays[holidays >= 0]] = False
    clock, minutes = Clock(calendar, monday + 99_999), np.flatnonzero(is_open)
    passed = 60.0 * np.arange(len(minutes))
    assert clock.starts(passed) == approx(monday + 60 * minutes, abs=1e-3, rel=0)
    assert clock.ends(passed + 60) == approx(monday + 60 * minutes + 60, abs=1e-3, rel=0)
    assert clock.working_time(monday + 60.0 * np.arange(1, is_open.size + 1)) == approx(
        60 * is_open.cumsum()
    )
    spans = clock.open_spans(monday, monday + 60 * is_open.size)
    assert np.diff(spans).sum() == 60 * len(minutes) and (np.diff(spans.ravel()) > 0).all()


def test_the_typical_rounds_make_each_periods_demand_from_mondays_opening():
    system = shop(routing="fixed", wheel=Wheel(40, [["A", "B"], ["A"]]))
    system = system.replace(queues=[q.replace(discipline="globally-gated") for q in system.queues])
    laid_out = schedule(Project([system], "h"), start="2026-03-04")
    rows = [(row["activity"], row["queue"], row["quantity"]) for row in laid_out.rows()]
    assert rows == [
        ("run", "A", approx(39, abs=0.2)),
        ("changeover", "B", None),
        ("run", "B", approx(80, abs=0.2)),
        ("changeover", "A", None),
        ("run", "A", approx(41, abs=0.2)),
    ]
    starts = [as_datetime(seconds_of(row["start"])) for row in laid_out.rows()]
    assert (starts[0].isoformat(), starts[3].isoformat()) == (
        "2026-03-02T08:00:00",
        "2026-03-09T08:00:00",
    )
    assert len(laid_out.mondays) == 2 and laid_out.warning is None


def test_the_schedule_of_a_replay_has_its_runs_with_their_quantities():
    orders = ("A", "2026-03-06 14:00", 20), ("A", "2026-03-06 15:00", 5), ("B", "2026-03-17", 10)
    project = plant(shop(), *orders)
    rows = schedule(project, history=True, start="2026-03-09", weeks=1).rows()
    assert [tuple(row.values())[1:] for row in rows] == [
        ("Fri", "2026-03-06T15:00:00", "2026-03-09T09:30:00", "run", "A", 25, None, 2.5)
    ]
    with pytest.raises(InputError, match="runs from 6 Mar to 17 Mar 2026 only"):
        schedule(project, history=True, start="2026-04-01")


def test_an_overloaded_scenario_is_replayed_and_its_typical_week_is_warned_of():
    project = plant(shop(product("A", demand=12), product("B")), ("B", "2026-03-02", 10))
    assert replay(project).summary()[1]["fill_rate"] is None
    assert "overloaded" in schedule(project).warning


@pytest.mark.parametrize(
    ("project", "options", "message"),
    [
        (Project([shop()], "h"), {}, "has no history"),
        (
            plant(shop(), ("Z", "2026-03-02", 1)),
            {},
            'no orders for "Shop". Its first product is "Z"',
        ),
        (plant(shop(), ("A", "2026-03-02", 1)), {"start": "30 March"}, "start: .* is not a date"),
        (plant(shop(), ("A", "2026-03-02", 1)), {"add": {"A": 1}}, "needs the moment"),
        (plant(shop(), ("A", "2026-03-02", 1)), {"add": {"C": 1}}, 'no queue "C"'),
        (plant(shop(), ("A", "2026-03-02", 1e14)), {}, "thousands of years"),
        (
            Project([shop(calendar=None)], history=history_of(("A", "2026-03-02", 1))),
            {},
            "Dates need a time unit",
        ),
    ],
)
def test_what_cannot_be_replayed_is_refused_with_the_reason(project, options, message):
    with pytest.raises(InputError, match=message):
        replay(project, **options)


@pytest.mark.parametrize("seed", range(30))
def test_any_mix_of_rules_is_replayed_as_the_plain_rules_say_and_can_be_drawn(seed):
    model = random_mix(seed, random_server=False).replace(calendar=None)
    project, random = Project([model], "h"), np.random.default_rng(seed)
    count, monday = 300, seconds_of("2026-03-02")
    hours = np.append(0, np.sort(random.uniform(0, count / model.arrival_rates.sum(), count - 1)))
    rows = random.integers(len(model.queues), size=count)
    units = random.uniform(0.2, 1.2, count) * np.array([q.units for q in model.queues])[rows]
    history = History(model.names, rows.astype(np.int32), monday + 3600 * hours, units)
    replayed = replay_scenario(project, model, history)
    plain = [
        [
            (at, at, size, size / q.units * q.service.mean)
            for at, size in zip(hours[rows == row], units[rows == row], strict=True)
        ]
        for row, q in enumerate(model.queues)
    ]
    played = replayed.played
    for own, starts in zip(
        played.of_queue, PlainPlayer(model, plain).play(0.8 * hours[-1]), strict=True
    ):
        assert played.start[own][: len(starts)] / 3600 == approx(starts, abs=1e-5)
    made = played.orders.units[np.isfinite(played.end)].sum()
    assert schedule_of(played).units.sum() == approx(made)
    assert sum(month.orders for month in replayed.review(None).by_month) == count
    for laid_out in (schedule_of(played), schedule(project)):
        assert all(figure.x_range[0] < figure.x_range[1] for figure in week_figures(laid_out)[:3])


def test_a_shutdown_never_drops_a_part_of_a_turn():
    closed = [f"2026-03-{day:02}" for day in range(9, 14)]
    wheel = Wheel(40, [["A"], ["B"]])
    system = shop(routing="fixed", wheel=wheel, calendar=DAY_SHIFT.replace(closed=closed))
    project = plant(system, ("B", "2026-03-03", 10), ("A", "2026-03-03", 10))
    assert times(project) == [("03-16 09:00", "03-16 10:00"), ("03-16 11:00", "03-16 12:00")]


def test_a_changeover_on_leaving_is_paid_by_the_product_before():
    queues = product("A", changeover_cost=10), product("B", changeover_cost=1)
    project = plant(shop(*queues, switchover_on="leaving"), ("A", "2026-03-02", 10))
    summary = replay(project).summary()
    assert [(row["changeovers"], row["cost_of_changeovers"]) for row in summary] == [(1, 0), (0, 1)]


def test_only_what_is_made_to_order_counts_in_the_overall_lead_time():
    queues = product("A", made_to="stock"), product("B", made_to="order")
    project = plant(shop(*queues), ("B", "2026-03-02", 10), ("A", "2026-03-03", 50))
    assert replay(project).by_month()[0]["mean_lead_time"] == 1


def test_demand_by_period_has_its_fill_rate_in_units():
    project = plant(shop(), ("B", "2026-03-02", 50), period="week")
    assert replay(project, fill_rate=0.5).summary()[1]["least_stock"] == 5


def test_a_periods_demand_is_per_week_of_the_calendar_whatever_its_holidays():
    system = shop(calendar=DAY_SHIFT.replace(closed=["2026-03-03"]))
    (replayed,) = replay(plant(system, ("A", "2026-03-02", 80), ("A", "2026-03-09", 7))).scenarios
    busy, absent = replayed.scenario_for(seconds_of("2026-03-02"), seconds_of("2026-03-09")).queues
    assert (busy.arrival_rate * 10 * 40, absent.arrival_rate) == approx((80, 0.001))
