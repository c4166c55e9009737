import mpmath
import pytest
from hypothesis import given
from pytest import approx

from pollgui import Changeover, Distribution, InputError, analyze
from tests.systems import (
    E,
    G,
    conservation_law,
    loads,
    many_queues,
    queue,
    system,
    systems,
    three_queues,
    with_every,
)

MIXED = three_queues((E, G, E))


def line_system(discipline):
    scvs = (1 / 2, 1 / 3, 2)
    return system(*(queue(f"{c}", 1, discipline, 1, (0.1, c), (0.2, 0.5)) for c in scvs))


@pytest.mark.parametrize(
    ("model", "load", "waits"),
    [
        (MIXED, None, [7.960234, 10.206433, 4.992300]),
        (
            MIXED.replace(visit_order=("Q3", "Q1", "Q3", "Q2")),
            None,
            [10.040743, 12.555761, 3.883528],
        ),
        (three_queues(switchover=(0, 0)), None, [3.182334, 2.824001, 1.946500]),
        (three_queues(), 0.99, [299.630095, 234.326371, 134.881799]),
        (system(queue("Q", 0.7)), None, [3.333333]),
        # From the test suite of the LINE solver.
        (line_system(E), None, [0.476962383, 0.479587954, 0.475592520]),
        (line_system(G), None, [0.561601460, 0.562779821, 0.564904433]),
    ],
)
def test_reference_waits(model, load, waits):
    result = analyze(model, load=load)
    assert result.method == "exact"
    assert result.mean_wait == approx(waits, abs=1e-6)


@given(systems(poisson=True), loads)
def test_pseudo_conservation_law(model, load):
    result = analyze(model, "exact", load)
    assert result.queue_load @ result.mean_wait == approx(conservation_law(model, load), rel=1e-11)


def buffer_occupancy_waits(model, load):
    """The classical equations for the queue lengths at polling moments, in 40 digits."""
    mp, n = mpmath.mp, len(model.queues)
    scale = mp.mpf(load) / sum(mp.mpf(q.service.mean) / q.interarrival.mean for q in model.queues)
    rate = mp.matrix([scale / q.interarrival.mean for q in model.queues])

    def visit(i, first, second):
        """From one polling moment's factorial moments to the next one's."""
        q = model.queues[i]
        b, s = mp.mpf(q.service.mean), mp.mpf(q.switchover.mean)
        b2, s2, seen = b**2 * (1 + q.service.scv), s**2 * (1 + q.switchover.scv), rate.copy()
        if q.discipline == E:  # each customer starts a busy period
            b, b2, seen[i] = b / (1 - rate[i] * b), b2 / (1 - rate[i] * b) ** 3, 0
        offspring = mp.eye(n)
        offspring[:, i] = b * seen
        second = offspring * second * offspring.T + first[i] * b2 * seen * seen.T
        first = offspring * first
        cross = s * first * rate.T
        return first + s * rate, second + cross + cross.T + s2 * rate * rate.T

    def one_round(x):
        first, second = (
            mp.matrix(x[:n]),
            mp.matrix([x[n + n * j : 2 * n + n * j] for j in range(n)]),
        )
        waits = []
        for i, q in enumerate(model.queues):
            rho = rate[i] * q.service.mean
            age = second[i, i] / (2 * rate[i] * first[i]) if first[i] else 0
            own = rho * q.service.mean * (1 + q.service.scv) / (2 * (1 - rho))
            waits.append(age * (1 + rho) if q.discipline == G else age + own)
            first, second = visit(i, first, second)
        return mp.matrix([*first, *second]), waits

    size = n + n * n
    constant = one_round([0] * size)[0]
    linear = mp.matrix(size)
    for k in range(size):
        linear[:, k] = one_round([int(j == k) for j in range(size)])[0] - constant
    return [float(w) for w in one_round(list(mp.lu_solve(mp.eye(size) - linear, constant)))[1]]


@pytest.mark.parametrize("load", [0.01, 0.9, 0.999])
def test_nine_digits_against_another_method_in_high_precision(load):
    model = system(
        queue("A", 0.001, G, 1, (2, 3), (0.5, 2)),
        queue("B", 5, E, 1, (1, 0), (3, 0)),
        queue("C", 0.3, G, 1, (0.2, 1), (0.01, 1)),
        queue("D", 0.1, E, 1, (4, 0.5), (1, 0.25)),
    )
    with mpmath.workdps(40):
        expected = buffer_occupancy_waits(model, load)
    assert analyze(model, "exact", load).mean_wait == approx(expected, rel=1e-10)


def test_other_arrivals_are_refused():
    with pytest.raises(InputError, match="needs Poisson arrivals"):
        analyze(three_queues(arrival_scv=3), "exact")
    with pytest.raises(InputError, match="needs Poisson arrivals"):
        analyze(with_every(MIXED, interarrival=Distribution(9, 1, "lognormal")), "exact")


@pytest.mark.parametrize("method", ["exact", "interpolation"])
def test_a_changeover_replaces_the_switchover_of_its_pair_only(method):
    q1, q2, q3 = MIXED.queues
    used, unused = (
        Changeover(4, 2, source="Q2", target="Q3"),
        Changeover(9, 0, source="Q3", target="Q2"),
    )
    plain = system(q1, q2.replace(switchover=Distribution(4, 2)), q3)
    assert analyze(MIXED.replace(changeovers=(used, unused)), method).mean_wait == approx(
        analyze(plain, method).mean_wait
    )


@given(systems(poisson=True), loads)
def test_a_table_that_repeats_the_cycle_changes_nothing(model, load):
    twice = model.replace(visit_order=model.names * 2)
    assert analyze(twice, load=load).mean_wait == approx(analyze(model, load=load).mean_wait)


def test_best_stays_quick_for_very_many_queues():
    assert analyze(many_queues(300)).method == "exact"
    assert analyze(many_queues(301)).method == "interpolation"
