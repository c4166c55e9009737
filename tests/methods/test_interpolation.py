import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from pollgui import Distribution, InputError, analyze
from tests.systems import (
    E,
    G,
    conservation_law,
    disciplines,
    loads,
    means,
    queue,
    scvs,
    system,
    systems,
    three_queues,
)


def formula(model, load=None):
    return analyze(model, "interpolation", load)


@pytest.mark.parametrize(
    ("model", "waits"),
    [
        (three_queues(arrival_scv=3), [11.364444, 9.431235, 6.753086]),
        (three_queues((G, G, G), arrival_scv=3), [9.081187, 10.205342, 12.113242]),
        (three_queues((E, G, E)), [7.926667, 10.140741, 5.030741]),
    ],
)
def test_reference_waits(model, waits):
    assert formula(model).mean_wait == approx(waits, abs=1e-6)


def test_constants_and_derived_figures():
    result = formula(three_queues(arrival_scv=3))
    assert result.k0 == approx([2, 2, 2])
    assert result.k1 == approx([0.45, 0.116667, -0.066667], abs=1e-6)
    assert result.k2 == approx([2.233333, 1.525926, 0.148148], abs=1e-6)
    assert result.mean_sojourn == approx([12.364444, 10.431235, 7.753086])
    assert result.mean_queue_length == approx([0.07 * 12.364444, 0.21 * 10.431235, 0.42 * 7.753086])
    assert result.mean_cycle == approx(10)
    assert result.mean_visit == approx([0.7, 2.1, 4.2])
    assert result.mean_intervisit == approx([9.3, 7.9, 5.8])
    assert result.overall_wait == approx(1.1364444 + 0.3 * 9.431235 + 0.6 * 6.753086)


@given(systems())
def test_k1_equals_the_double_sum_written_out(model):
    queues, n = model.queues, len(model.queues)
    share = [q.load / model.load for q in queues]
    residual = [q.service.mean * (1 + q.service.scv) / 2 for q in queues]
    variance = [q.switchover.scv * q.switchover.mean**2 for q in queues]
    total = sum(q.switchover.mean for q in queues)
    total_residual = (sum(variance) + total**2) / (2 * total)
    for i, q in enumerate(queues):
        c = q.interarrival.scv
        whitt = 2 * c / (c + 1) if c > 1 else c**4
        double = sum(
            share[(i + k) % n] * variance[(i + j) % n] for j in range(n) for k in range(j + 1)
        )
        expected = (
            share[i] * (whitt - 1) * residual[i]
            + np.dot(share, residual)
            + share[i] * (total_residual - (total if q.discipline == E else 0))
            - double / total
        )
        assert formula(model, 0.5).k1[i] == approx(expected, abs=1e-9)


@pytest.mark.parametrize("method", ["interpolation", "pcl"])
@given(st.integers(1, 7), disciplines, loads, means, scvs, means, scvs)
def test_symmetric_systems_and_the_vacation_model(method, n, discipline, load, b, cb, s, cs):
    model = system(*(queue(f"Q{i}", 1, discipline, 1, (b, cb), (s, cs)) for i in range(n)))
    sign = 1 if discipline == G else -1
    takagi = s * cs / 2 + (load * b * (1 + cb) + s * (n + sign * load)) / (2 * (1 - load))
    assert analyze(model, method, load).mean_wait == approx([takagi] * n)


@pytest.mark.parametrize("method", ["interpolation", "pcl"])
@given(systems(poisson=True), loads)
def test_pseudo_conservation_law(method, model, load):
    result = analyze(model, method, load)
    assert result.queue_load @ result.mean_wait == approx(conservation_law(model, load))


@pytest.mark.parametrize("method", ["interpolation", "large-switchover"])
@given(systems(), loads)
def test_large_switchovers(method, model, load):
    slow = system(*(q.replace(switchover=Distribution(1e12, 0)) for q in model.queues))
    result = analyze(slow, method, load)
    sign = np.array([1 if q.discipline == G else -1 for q in slow.queues])
    limit = (1 + sign * result.queue_load) / (2 * (1 - load))
    assert result.mean_wait / (1e12 * len(slow.queues)) == approx(limit)


def two_queue_waits(rho1, rho2, b, cb, s, cs):
    """Exact: two exhaustive queues, from the recursion between their intervisit times."""
    rho = np.array([rho1, rho2])
    theta, nu = rho / (1 - rho), rho * b * (1 + cb) / (1 - rho) ** 3
    away = (1 - rho) * 2 * s / (1 - rho.sum())
    # I_1 = S + V_2 + S', and the first of those switch-overs is also part of I_2.
    known = 2 * cs * s**2 * (1 + theta[::-1]) + (nu * away)[::-1]
    variance = np.linalg.solve([[1, -(theta[1] ** 2)], [-(theta[0] ** 2), 1]], known)
    return (variance + away**2) / (2 * away) + theta * b * (1 + cb) / 2


@given(st.floats(2, 6), loads, scvs, st.floats(0.2, 3))
def test_the_special_two_queue_case(imbalance, load, cb, cs):
    s = ((1 + imbalance**2) / (2 * imbalance) - load) * (1 + cb) / cs
    rates = load * imbalance / (1 + imbalance), load / (1 + imbalance)
    model = system(*(queue(f"Q{i}", r, E, 1, (1, cb), (s, cs)) for i, r in enumerate(rates)))
    assert formula(model).mean_wait == approx(two_queue_waits(*rates, 1, cb, s, cs))


@given(loads, scvs)
def test_one_queue_without_switchover_is_pollaczek_khinchine(load, cb):
    model = system(queue("Q", load, service=(1, cb), switchover=(0, 0)))
    assert formula(model).mean_wait == approx([load * (1 + cb) / (2 * (1 - load))])


@given(systems(), loads)
def test_no_switchover_is_the_limit_of_constant_ones(model, load):
    def waits(mean, scv):
        queues = (q.replace(switchover=Distribution(mean, scv)) for q in model.queues)
        return formula(system(*queues), load).mean_wait

    assert waits(0, 3) == approx(waits(1e-12, 0), abs=1e-8)


@given(systems(), loads, st.integers(0, 5))
def test_rotating_the_queues_rotates_the_waits(model, load, by):
    by %= len(model.queues)
    rotated = system(*model.queues[by:], *model.queues[:by])
    assert analyze(rotated, "refined", load).mean_wait == approx(
        np.roll(analyze(model, "refined", load).mean_wait, -by)
    )
    assert formula(rotated, load).mean_wait == approx(np.roll(formula(model, load).mean_wait, -by))


@pytest.mark.parametrize(
    "method", ["refined", "interpolation", "heavy-traffic", "large-switchover"]
)
@given(systems(), loads, st.sampled_from([1e-6, 60, 1e6]))
def test_changing_the_time_unit_scales_the_waits(method, model, load, factor):
    def scaled(q):
        times = {f: q.time(f) for f in ("interarrival", "service", "switchover")}
        return q.replace(**{f: t.replace(mean=t.mean * factor) for f, t in times.items()})

    other = analyze(system(*map(scaled, model.queues)), method, load)
    assert other.mean_wait / factor == approx(analyze(model, method, load).mean_wait)


def test_limits_used_as_methods():
    model = three_queues(arrival_scv=3)
    assert analyze(model, "light-traffic").mean_wait[0] == approx((2 + 0.45 * 0.7) / 0.3)
    # σ² = 4, Σ ρ̂(1 - ρ̂) = 0.54
    assert analyze(model, "heavy-traffic").mean_wait[0] == approx(0.45 * (4 / 0.54 + 3) / 0.3)


def test_a_visit_order_is_the_same_as_reordering_the_rows():
    model = three_queues((E, G, E), arrival_scv=2)
    q1, q2, q3 = model.queues
    q2 = q2.replace(switchover=Distribution(3, 2))
    ordered = formula(system(q1, q2, q3, visit_order=("Q1", "Q3", "Q2")))
    assert ordered.mean_wait[[0, 2, 1]] == approx(formula(system(q1, q3, q2)).mean_wait)


def test_refusals_say_why_and_what_to_do():
    with pytest.raises(InputError, match=r"overloaded \(load 1.08\).* more than 7.4%"):
        analyze(three_queues(), load=1.08)
    with pytest.raises(InputError, match=r'needs Poisson arrivals.*Q1.*use "'):
        analyze(three_queues(arrival_scv=3), "pcl")
    with pytest.raises(InputError, match='Did you mean "interpolation"'):
        analyze(three_queues(), "interpolate")
    with pytest.raises(InputError, match="NaN"):
        analyze(three_queues(), load=float("nan"))
    erratic = system(queue("A", 0.01), queue("B", 0.6), queue("C", 0.01, switchover=(1, 500)))
    with pytest.raises(InputError, match="negative wait"):
        analyze(erratic, "light-traffic", 0.9)
