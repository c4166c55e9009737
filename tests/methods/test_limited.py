import numpy as np
import pytest
from pytest import approx

from pollgui import InputError, analyze
from pollgui.basics.progress import ignore_progress
from pollgui.methods.simulation.trace import trace
from pollgui.model.stability import highest_load
from tests.logs import jobs_of
from tests.systems import E, G, queue, system, three_queues, with_every

ONE_AT_A_TIME = system(*(queue(name, 0.1, "limited", limit=1) for name in "ABC"))


def test_best_simulates_and_matches_the_symmetric_formula():
    found = analyze(ONE_AT_A_TIME, precision=0.005)
    assert found.method == "simulation"
    assert found.mean_wait == approx([5.75] * 3, rel=0.01)


def test_a_high_limit_is_exhaustive_service():
    generous = with_every(three_queues(), discipline="limited", limit=100_000)
    assert analyze(generous).mean_wait == approx(analyze(three_queues()).mean_wait, rel=0.02)


@pytest.mark.thorough
def test_mixed_disciplines_in_a_table_against_a_plain_simulation():
    queues = queue("A", 0.15, "limited", limit=2), queue("B", 0.1, G), queue("C", 0.2, E, 0.5)
    model = system(*queues, visit_order=("A", "B", "A", "C"))
    jobs = jobs_of(model, 300_000)
    waits = [np.mean([start - at for own, at, start, _ in jobs if own == name]) for name in "ABC"]
    assert analyze(model).mean_wait == approx(waits, rel=0.04)


def test_the_stability_condition_is_explained():
    # A round takes 6 / (1 - 0.7) = 20, in which Red gets 3.6 customers.
    def line(limit, **more):
        red = queue("Red", 0.18, "limited", switchover=(3, 0), limit=limit)
        return system(queue("White", 0.52, switchover=(3, 0)), red, **more)

    with pytest.raises(InputError, match=r"Red needs a limit of at least 4: .* 3\.6 new"):
        analyze(line(3))
    assert highest_load(line(4)) == approx(0.7 / (0.7 + 0.18 * 6 / 4))
    twice = line(3, visit_order=("White", "Red", "Red"))
    assert highest_load(twice) == approx(0.7 / (0.7 + 0.18 * 9 / 6))
    with pytest.raises(InputError, match=r'does not cover limited service.*use "simulation"'):
        analyze(line(4), "interpolation")


def test_a_trace_obeys_each_discipline():
    model = system(queue("A", 0.3), queue("B", 0.3, G), queue("C", 0.1, "limited", limit=2))
    seen = set()
    for seed in range(20):
        found = trace(model, 0.7, seed, ignore_progress)
        for row, start, end in found.visits:
            arrival, visit, _ = found.customers[row].T
            served, left = arrival[visit == start], arrival[(visit > start) & (arrival < end)]
            seen.add((row, "took a latecomer", bool(served.max() > start)))
            seen.add((row, "left someone", bool(len(left))))
            assert row != 2 or len(served) == 2 or (len(served) == 1 and not len(left))
    assert {(0, "left someone", True), (1, "took a latecomer", True)}.isdisjoint(seen)
    assert {(1, "left someone", True), (0, "took a latecomer", True)} <= seen
