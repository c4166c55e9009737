"""Promises where times have rare long values, or are constant."""

import numpy as np
import pytest
from pytest import approx

from pollgui import Breakdowns, Distribution, LeadTime, analyze, headroom
from pollgui.methods import analysis
from pollgui.methods.results.deviation import leader_of
from pollgui.methods.simulation.exact_waits import with_bins_for
from pollgui.methods.simulation.outcome import Settings
from pollgui.studies.headroom import simulated_headroom
from tests.systems import E, queue, system, three_queues, with_every


def line(**first):
    queues = [
        queue(name, 1 / gap, service=(7, 0), switchover=(10, 0))
        for name, gap in zip("ABCD", (20, 40, 60, 120), strict=True)
    ]
    return system(queues[0].replace(**first), *queues[1:], switchover_on="entering")


def quiet_line():
    each = {"service": (60, 0), "switchover": (30, 0), "target_lead_time": LeadTime(90, 0.8)}
    queues = (queue(name, 1 / 1800, **each) for name in "ABC")
    return system(*queues, routing="skip-empty", switchover_on="entering")


def test_a_rare_long_breakdown_misses_the_target_that_the_formula_meets():
    """An independent simulator gives 554 ± 20 and a stock of 28.6 ± 1."""
    stops = Breakdowns(60000, Distribution(1440, 1))
    model = line(target_lead_time=LeadTime(360, 0.95)).replace(breakdowns=stops)
    assert analyze(model, "exact").missed_targets == []
    found = analyze(model, precision=0.05, time_limit=2)
    assert (found.method, found.missed_targets) == ("simulation", ["A"])
    assert found.sojourn_percentile(95)[0] == approx(554, rel=0.15)


@pytest.mark.parametrize(
    ("model", "cause"),
    [
        (line().replace(breakdowns=Breakdowns(60000, Distribution(1440, 0))), "the repair time"),
        (line(switchover=Distribution(10, 40)), "a switch-over time"),
        (
            line().replace(queues=(*line().queues, queue("Big", 1 / 60000, service=(1440, 0.5)))),
            "the service time of Big",
        ),
    ],
)
def test_percentiles_that_come_unasked_name_the_time_with_rare_long_values(model, cause):
    found = analyze(model)
    assert found.method == "exact" and cause in found.warning


def test_short_frequent_stops_raise_no_doubt():
    assert analyze(line().replace(breakdowns=Breakdowns(100, Distribution(5, 1)))).warning is None


def test_best_confirms_a_target_and_only_a_target(monkeypatch):
    runs, simulate = [], analysis.simulate
    monkeypatch.setattr(analysis, "simulate", lambda *a: runs.append(a) or simulate(*a))
    bursty = three_queues(arrival_scv=2)
    assert analyze(bursty).method == "refined" and not runs
    assert analyze(with_every(three_queues(), target_wait=50)).method == "exact" and not runs
    assert analyze(with_every(bursty, target_wait=50)).method == "refined" and len(runs) == 1


def test_a_plant_of_constant_times_is_simulated():
    queues = (queue(f"P{i}", 0.02 * i, E, 0, (3, 0), (2, 0)) for i in range(1, 5))
    assert "constant intervals" in analyze(system(*queues), "refined").warning


def test_a_wait_of_exactly_one_changeover_is_not_longer_than_it():
    """An independent simulator gives 11.7% ± 0.1."""
    found = analyze(quiet_line())
    assert found.chance_of_waiting_longer(30) == approx([0.117] * 3, abs=0.008)
    assert found.chance_of_waiting_longer(29.99).min() > 0.6
    assert found.wait_percentile(50) == approx([30] * 3, abs=1e-9)
    assert found.missed_targets == []


def test_a_target_that_is_met_exactly_still_has_headroom():
    room = headroom(quiet_line(), precision=0.03)
    late = analyze(quiet_line(), load=room.limit).sojourn_distribution.chance_longer_than(90)
    assert room.growth > 0.4 and late.max() == approx(0.2, abs=0.02)


def test_bins_for_exact_waits_lose_no_customer():
    rng = np.random.default_rng(1)
    edges = np.concatenate(([0, 0], np.geomspace(1, 100, 30)))
    for _ in range(30):
        counts = rng.integers(0, 1000, (4, len(edges) - 1)).astype(float)
        waits = np.unique([*rng.uniform(0.5, 120, 3), edges[rng.integers(3, 25)]])
        split, finer = with_bins_for(waits, counts, edges)
        assert split.sum(axis=1) == approx(counts.sum(axis=1)) and split.min() >= 0
        assert (np.diff(finer) >= 0).all() and len(finer) == split.shape[1] + 1


def test_a_run_that_did_not_settle_gives_no_headroom():
    model = with_every(three_queues(), target_wait=30).replace(routing="skip-empty")
    here = analyze(model, precision=0.05)
    rushed = analysis.simulate(model, 0.97, Settings(most_customers=2000))
    assert not rushed.simulated.has_settled
    assert simulated_headroom(model, model.load, [here, rushed]) is None


def test_a_simulation_overrules_a_verdict_that_is_just_wrong():
    model = three_queues(arrival_scv=2)
    formula, check = (analyze(model, method) for method in ("refined", "simulation"))
    between = (formula.mean_wait[0] + check.mean_wait[0]) / 2
    assert abs(between / check.mean_wait[0] - 1) < 0.01
    first, *others = model.queues
    found = analyze(model.replace(queues=(first.replace(target_wait=between), *others)))
    assert found.method == "simulation" and "judges a close target otherwise" in found.note


def test_lead_times_that_are_far_off_are_overruled_although_the_means_are_exact():
    model = line().replace(breakdowns=Breakdowns(60000, Distribution(1440, 1)))
    formula, check = analyze(model, "exact"), analyze(model, "simulation", precision=0.05)
    assert leader_of(formula, check) is check
