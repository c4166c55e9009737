"""A history beside the model: they agree on the model's own demand, and a pattern is named."""

import numpy as np
import pytest
from pytest import approx

from pollgui import InputError, LeadTime, Project, Wheel, analyze, optimize, replay, sweep
from pollgui.basics.dates import DAY_SECONDS
from pollgui.model.distribution import Distribution
from pollgui.model.history import History
from pollgui.presentation.display import Display
from pollgui.studies.optimisation.on_history import on_history
from pollgui.studies.replay import tables
from pollgui.studies.replay.chance import Misses, Record, Scatter, judge
from tests.orders import DAY_SHIFT, product, random_history, shop
from tests.systems import with_every

QUICK = {"precision": 0.02}


def line(made_to="stock", **more):
    money = {"changeover_cost": 50, "holding_cost": 0.01, "made_to": made_to}
    queues = [
        product(name, demand, 0, 2, **money) for name, demand in (("A", 3), ("B", 2), ("C", 1))
    ]
    system = with_every(shop(*queues, **more), switchover=Distribution(1, 0))
    return Project([system], "h").scenarios[0]


def replayed(system, seed, **demand):
    return replay(Project([system], "h", history=random_history(system, seed, **demand)), **QUICK)


def summer(weeks):
    return 1 + 0.4 * (np.abs(weeks - 26) < 4) - 0.06


def test_the_models_own_demand_gives_the_models_figures():
    system = with_every(line(None, wheel=Wheel(16)), target_lead_time=LeadTime(12))
    (review,) = replayed(system, 1, weeks=400).reviews()
    history, model = review.in_all._asdict(), review.expected_in_all._asdict()
    for key in history.keys() - {"lead_time", "calendar_lead_time"}:
        assert history[key] == approx(model[key], rel=0.03), key
    for own, expected in zip(review.by_queue, review.expected, strict=True):
        assert own.lead_time == approx(expected.lead_time, rel=0.03)
        assert own.calendar_lead_time == approx(expected.calendar_lead_time, rel=0.03)
    assert sum(month.total_cost for month in review.by_month) == approx(review.in_all.total_cost)
    years = review.in_all.duration / 3600 / (40 * 365 / 7)
    rows = {label: own for label, own, _ in tables.in_all(review, Display("h", {}, "plant"))}
    assert float(rows["Cost a year"].replace(",", "")) == approx(
        review.in_all.total_cost / years, rel=1e-3
    )


@pytest.mark.thorough
@pytest.mark.parametrize("system", [line(), line("order", wheel=Wheel(40))])
def test_chance_alone_is_seldom_taken_for_a_disagreement(system):
    result, alarms = analyze(system, **QUICK), 0
    for seed in range(40):
        review = replayed(system, seed).scenarios[0].review(result)
        alarms += any(judgement.is_worse for judgement in review.judgements.values())
        assert review.judgements and not review.inflow.causes()
    assert alarms <= 3


def test_a_season_is_named_with_the_stock_that_would_have_held():
    played = replayed(line(), 2, busier=summer)
    (said,), summary = played.disagreements(), played.summary()
    assert "served only" in said and "in Jul 2026" in said
    assert "a season: the demand peaks from 8 Jun to 2 Aug 2026" in said
    least, planned = (sum(row[key] for row in summary) for key in ("least_stock", "model_stock"))
    assert least > planned
    assert (
        f"Levels of {least:,.0f} units in all would have held, in place of {planned:,.0f}" in said
    )
    peak = played.peak_scenario()
    assert peak.load == approx(0.6 * 1.34, rel=0.06) and "8 Jun to 2 Aug" in peak.name


@pytest.mark.parametrize(
    ("busier", "cause"),
    [
        (lambda weeks: 0.6 + 0.8 * weeks / 52, "a trend: the demand grew"),
        (lambda weeks: np.where(weeks % 1 < 1 / 7, 3, 0.5), "a weekly pattern: Mondays bring"),
        (lambda weeks: 1.2 + 0 * weeks, "% above the scenario's"),
    ],
)
def test_lead_times_that_did_not_hold_come_with_their_cause(busier, cause):
    (said,) = replayed(line("order"), 3, busier=busier).disagreements()
    assert "lead times held for only" in said and "would have held" in said
    assert cause in said and "season" not in said


def test_a_history_that_does_better_is_no_warning_but_is_said():
    played = replayed(line(), 4, busier=lambda weeks: 0.7 + 0 * weeks)
    assert played.disagreements() == []
    assert "did better than the model expects, probably because its demand is 29%" in str(played)


@pytest.mark.thorough
def test_a_recommendation_is_replayed_beside_the_present_plan():
    system = line()
    project = Project([system], "h", currency="€", history=random_history(system, 5))
    found = optimize(system, ["wheel"], period=40, effort=0.05)
    (said, *_) = on_history(found, project, Display.of(project), lambda fraction: None)
    after, before = said.split("The present plan would have had")
    assert "this plan would have had" in after
    counts = [float(part.split(" changeovers a week")[0].split()[-1]) for part in (after, before)]
    assert counts == approx(
        [40 * r.changeover_rate.sum() for r in (found.after, found.before)], rel=0.1
    )


@pytest.mark.parametrize(("first_half", "days"), [(True, 7 - 2 / 24), (False, 4 + 6 / 24)])
def test_a_weekend_counts_in_a_lead_time_only_if_it_lies_before_the_products_run(first_half, days):
    # Tiny orders come evenly over 40 hours, and are made as Monday opens or as Friday closes.
    tiny = product("A", 0.01, 0, 0.001).replace(switchover=Distribution(0, 0))
    filler = tiny.replace(name="B")
    if not first_half:
        tiny = tiny.replace(switchover=Distribution(39.8, 0))
    system = Project([shop(tiny, filler, routing="fixed", wheel=Wheel(40))], "h").scenarios[0]
    result = analyze(system, **QUICK)
    assert result.sojourn_percentile(95, on_the_clock=True)[0] / 24 == approx(days, rel=0.01)
    assert result.rows(details=True)[0]["sojourn_p95_calendar_days"] == approx(days, rel=0.01)


def test_a_promise_on_the_clock_is_judged_on_the_clock():
    system = line("order")
    days = analyze(system, **QUICK).sojourn_percentile(95, on_the_clock=True).max()

    def missed(within, on_the_clock=True):
        promised = with_every(system, target_lead_time=LeadTime(within, 0.95, on_the_clock))
        return promised, analyze(promised, **QUICK).missed_targets

    assert missed(1.1 * days)[1] == [] == missed(0.5 * days, on_the_clock=False)[1]
    promised, names = missed(0.5 * days)
    assert names == ["A", "B", "C"]
    assert {row["target"] for row in sweep(promised, "hours=40:45:2", **QUICK).rows()} == {"missed"}
    with pytest.raises(InputError, match="does not cover a target lead time on the calendar"):
        analyze(promised.replace(routing="fixed"), "exact")


def test_a_history_that_is_too_long_is_refused_with_the_limit():
    count = 1_000_001
    with pytest.raises(InputError, match="1,000,001 orders, and a project keeps at most 1,000,000"):
        History(("A",), np.zeros(count, np.int32), np.zeros(count))
    with pytest.raises(InputError, match="to 1 Jan 2010, which is over 30"):
        History(("A",), np.zeros(2, np.int32), np.array([0, 14610 * DAY_SECONDS]))


@pytest.mark.thorough
def test_a_plan_that_takes_waiting_as_free_says_so():
    system = line()
    queues = *system.queues[:2], system.queues[2].replace(made_to="order")
    found = optimize(system.replace(queues=queues), ["wheel"], period=40, effort=0.05)
    assert 'the customers of "C" may wait very long' in str(found)


def test_a_short_history_may_miss_by_more_than_a_long_one():
    weights = np.full(1, 100.0)
    scatter = Scatter([Misses(weights, np.full(1, missed)) for missed in (3.0, 7.0) * 10], 1.0)
    record = Record(weights, *[np.full(1, 8.0)] * 3)
    verdicts = [judge(record, np.full(1, 0.05), scatter, length, False) for length in (1, 16)]
    assert [verdict.is_worse for verdict in verdicts] == [False, True]


def test_orders_that_come_while_it_is_closed_wait_on_the_clock_from_when_they_came():
    tiny = product("A", 0.01, 0, 0.001).replace(switchover=Distribution(0, 0))
    project = Project([shop(tiny, calendar=DAY_SHIFT.replace(arrivals="always"))], "h")
    result = analyze(project.scenarios[0], **QUICK)
    # The weekend has 64 hours, and the longest 5% of a week's waits begin in its first 8.4.
    assert result.sojourn_percentile(95, on_the_clock=True) == approx([64 - 8.4], rel=0.02)
