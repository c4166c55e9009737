import numpy as np
import pytest
from hypothesis import given
from pytest import approx

from pollgui import (
    Breakdowns,
    Distribution,
    LeadTime,
    analyze,
    headroom,
    optimize,
    sweep,
)
from pollgui.methods.simulation.kernel.records import BINS
from pollgui.methods.simulation.tails import Histograms, SimulatedSpread
from pollgui.model.edits import scaled_to
from pollgui.studies.overview import overview
from tests.benchmarks.accuracy import random_system
from tests.benchmarks.tails import covered
from tests.logs import jobs_of
from tests.methods import exact_tails
from tests.systems import E, G, loads, queue, system, systems, three_queues

BASE = three_queues((E, G, E))
MM1 = system(queue("Q", 0.8, switchover=(0, 0)))
EXACT = {
    50: [5.6273, 7.8367, 3.9994],
    90: [17.9853, 21.4369, 10.3798],
    95: [23.3903, 27.3023, 12.9254],
    99: [36.0864, 41.0803, 18.7468],
}


def test_known_percentiles():
    found = analyze(BASE)
    assert [found.wait_percentile(p) for p in EXACT] == approx(
        np.array(list(EXACT.values())), rel=0.004
    )
    assert found.rows()[0]["percentiles"] == "approximate"


@pytest.mark.parametrize("scv", [1, 0.5, 4])
def test_one_queue_with_exponential_service_has_exponential_tails(scv):
    found = analyze(system(queue("Q", 0.8, arrival_scv=scv, switchover=(0, 0))), "refined")
    mean = found.mean_sojourn[0]
    assert found.sojourn_percentile(95) == approx([mean * np.log(20)], rel=1e-3)
    assert found.chance_of_waiting_longer(9) == approx(
        [(1 - 1 / mean) * np.exp(-9 / mean)], rel=2e-3
    )
    assert found.wait_sd == approx([np.sqrt(mean**2 - 1)], rel=1e-3)


@pytest.mark.parametrize("switchover", [(0.5, 0), (0, 0)])
@pytest.mark.parametrize("order", [None, ("Q3", "Q1", "Q3", "Q2")])
def test_tables_and_zero_switch_overs_against_the_exact_transform(order, switchover):
    model = three_queues((E, G, E), switchover=switchover, service=(0.8, 2)).replace(
        visit_order=order
    )
    ours = np.array([analyze(model).sojourn_percentile(p) for p in (90, 99)]).T
    assert ours == approx(exact_tails.percentiles(model, ours, (0.9, 0.99), True), rel=0.03)


@pytest.mark.parametrize("switchover", [0, 0.02])
def test_in_light_traffic_with_hardly_any_switching_against_the_exact_transform(switchover):
    errors = []
    for seed in range(4):
        model = random_system(seed, "no switch-overs")
        queues = (
            q.replace(
                interarrival=q.interarrival.with_scv(1), switchover=Distribution(switchover, 0)
            )
            for q in model.queues[:4]
        )
        model = scaled_to(model.replace(queues=tuple(queues)), 0.2)
        ours = np.array([analyze(model).wait_percentile(p) for p in (90, 95, 99)]).T
        errors += [*abs(ours / exact_tails.percentiles(model, ours, (0.9, 0.95, 0.99)) - 1).flat]
    assert np.mean(errors) < 0.01


@pytest.mark.parametrize("method", ["exact", "simulation"])
@pytest.mark.thorough
def test_breakdowns_against_a_plain_simulator(method):
    model = BASE.replace(breakdowns=Breakdowns(50, Distribution(4, 1)))
    model = model.replace(
        queues=[q.replace(interarrival=q.interarrival.scaled(2)) for q in model.queues]
    )
    jobs, found = jobs_of(model, 100_000), analyze(model, method)
    times = [np.array([(s - a, e - a) for n, a, s, e in jobs if n == name]) for name in model.names]
    assert found.sojourn_percentile(95) == approx(
        [np.quantile(t[:, 1], 0.95) for t in times], rel=0.04
    )
    assert found.wait_sd == approx([t[:, 0].std() for t in times], rel=0.08)


@given(systems(), loads)
def test_percentiles_rise_and_keep_within_cantellis_bound(model, load):
    found = analyze(model, "refined", load)
    low, high = found.wait_percentile(50), found.wait_percentile(99)
    assert ((low >= 0) & (low <= high * 1.01)).all()
    assert (high <= (found.mean_wait + 10 * found.wait_sd) * 1.01 + 1e-9).all()
    assert (found.sojourn_percentile(99) >= high * 0.98).all()


def test_simulated_intervals_cover():
    assert 0.9 < np.mean(list(covered(0.8, 60).values())) < 0.99


def test_a_chance_that_is_not_resolved_is_a_bound_and_never_0():
    waits = analyze(MM1, "simulation").distribution
    assert waits.chances_in_words(100)[0].startswith("below ")
    assert 0.8 * np.exp(-20) < waits.chance_longer_than(100)[0] < 0.01


def test_the_tail_can_be_made_precise():
    waits = analyze(MM1, "simulation", precision=0.1, tail_precision=0.005).distribution
    assert waits.percentile_half_width(95) <= 0.005 * waits.percentile(95)
    assert waits.percentile(95) == approx([5 * np.log(16)], rel=0.01)


def test_lead_time_targets_work_wherever_target_waits_do():
    promised = system(MM1.queues[0].replace(target_lead_time=LeadTime(23.03, 0.9)))
    assert headroom(promised).limit == approx(0.9, abs=0.001)
    assert headroom(promised, "simulation").limit == approx(0.9, abs=0.01)
    assert [r["target"] for r in sweep(promised, "demand=0:20:2").rows()] == ["met", "missed"]
    unjudged = analyze(promised, "interpolation", 0.95)
    assert (unjudged.rows()[0]["target"], "not all judged" in unjudged.warning) == ("unknown", True)
    q1, q2, q3 = BASE.queues
    tight = system(q1.replace(target_lead_time=LeadTime(18)), q2, q3)
    assert analyze(tight).missed_targets == ["Q1"]
    assert (
        analyze(optimize(tight, ["table", "discipline"], max_visits=4).system).missed_targets == []
    )


def test_the_window_and_analyze_give_the_same_percentiles():
    model = three_queues((E, G, E), arrival_scv=2)
    assert overview(model).result.wait_percentile(95) == approx(analyze(model).wait_percentile(95))


def test_a_lane_without_a_customer_does_not_spoil_the_percentiles():
    counts = np.zeros((16, 1, BINS), dtype=np.int64)
    counts[1:, 0, 500] = 1
    waits = SimulatedSpread(Histograms(counts, 1.0, np.zeros(1), np.zeros(1)))
    assert 1 <= waits.percentile(95)[0] / waits.percentile(50)[0] < 1.04


def test_a_wait_that_is_never_short_has_no_short_percentiles():
    model = system(queue("Q", 0.01, service=(1, 0), switchover=(0, 0), batch_handling=2))
    assert analyze(model, "simulation").wait_percentile(50) == approx([2], rel=0.03)
