import numpy as np
import pytest
from hypothesis import given
from pytest import approx
from scipy import integrate, optimize, stats

from pollgui import Distribution, analyze
from pollgui.methods.analysis import wait_curves
from pollgui.methods.formulas.dispersion import Dispersion
from pollgui.methods.registry import METHODS
from pollgui.studies.paper.testbed import cases
from tests.benchmarks.accuracy import errors
from tests.benchmarks.study import reference_for
from tests.systems import E, G, loads, queue, system, systems, three_queues, with_every


def test_it_is_best_for_other_than_poisson_arrivals():
    found = analyze(three_queues(arrival_scv=3))
    assert found.method == "refined"
    assert found.mean_wait == approx([11.310, 9.857, 6.827], rel=0.02)


@given(systems(poisson=True), loads)
def test_exact_for_poisson_arrivals(model, load):
    model = model.replace(visit_order=(*model.names, model.names[0]))
    assert analyze(model, "refined", load).mean_wait == approx(
        analyze(model, "exact", load).mean_wait, rel=1e-10
    )


@given(systems())
def test_exact_in_heavy_traffic(model):
    load = 1 - 1e-9
    limit = analyze(model, "heavy-traffic", load).mean_wait * (1 - load)
    assert analyze(model, "refined", load).mean_wait * (1 - load) == approx(
        limit, rel=1e-3, abs=1e-4
    )


@pytest.mark.parametrize(
    ("gap", "density"),
    [
        (Distribution(9, 3), 1.5),
        (Distribution(9, 0.25), 0),
        (Distribution(9, 1 / 3, "uniform"), 0.5),
        (Distribution(9, 0.5, "lognormal"), 0),
    ],
)
def test_exact_to_first_order_in_light_traffic(gap, density):
    """A queue's effect on itself is E[A]g(0) times what it is under Poisson arrivals."""
    poisson, load = with_every(three_queues((E, G, G)), interarrival=Distribution(9, 1)), 1e-6
    change = analyze(with_every(poisson, interarrival=gap), "refined", load).mean_wait
    change -= analyze(poisson, "exact", load).mean_wait
    assert change / load == approx((density - 1) / 3 * np.array([1, 1 + 3, 1 + 3]), rel=1e-3)


@pytest.mark.parametrize("shape", [0.3, 2, 10])
@pytest.mark.parametrize("load", [0.3, 0.9])
def test_one_queue_with_exponential_service_is_the_gi_m_1_queue(shape, load):
    root = optimize.brentq(lambda z: (1 + (1 - z) / (load * shape)) ** -shape - z, 0, 1 - 1e-9)
    model = with_every(
        system(queue("Q", 1, switchover=(2, 0))),
        interarrival=Distribution(1 / load, 1 / shape, "gamma"),
    )
    assert analyze(model, "refined").mean_wait == approx([root / (1 - root) + 1], rel=1e-4)


@given(systems())
def test_positive_and_smooth_in_the_load(model):
    grid = np.linspace(0.002, 0.998, 499)
    for each in (model, with_every(model, switchover=Distribution(0, 0))):
        scaled = wait_curves(each, METHODS["refined"], grid) * (1 - grid[:, None])
        assert (scaled >= 0).all()
        assert each.total_switchover == 0 or (scaled > 0).all()
        scale = scaled.max() + max(q.service.mean for q in each.queues)
        assert abs(np.diff(scaled, 2, axis=0)).max() < 0.01 * scale


@pytest.mark.parametrize(
    ("gap", "shape"),
    [
        (Distribution(1, np.e - 1, "lognormal"), stats.lognorm(1, scale=np.exp(-0.5))),
        (Distribution(1, 5, "weibull"), stats.weibull_min(0.5, scale=0.5)),
        (Distribution(1, 1 / 6, "triangular"), stats.triang(0.5, 0, 2)),
        (Distribution(1, 0.25), stats.gamma(4, scale=0.25)),
    ],
)
def test_dispersion_against_numerical_integration(gap, shape):
    dispersion = Dispersion([queue("Q", 1).replace(interarrival=gap)])
    for t in (0.05, 1, 20):
        transform = integrate.quad(lambda p, t=t: np.exp(-shape.ppf(p) / t), 0, 1)[0]
        expected = 2 * (transform / (1 - transform) - t)
        assert dispersion(np.array([[t]]))[0] == approx([expected], abs=2e-3)
    assert dispersion(np.array([[1e9]]))[0] == approx([gap.scv - 1], abs=1e-3)


def test_it_follows_the_shape_of_the_arrivals_and_not_only_their_scv():
    clustered = Distribution.of_data([0.01] * 5 + [1.99] * 5)
    for gap in (clustered, Distribution(1, clustered.scv, "lognormal")):
        model = with_every(three_queues((E, G, E)), interarrival=gap)
        truth = analyze(model, "simulation", 0.4, precision=0.003).mean_wait
        two_moments = with_every(model, interarrival=Distribution(1, gap.scv))
        with_shape, without = (analyze(m, "refined", 0.4).mean_wait for m in (model, two_moments))
        assert with_shape == approx(truth, rel=0.05)
        assert abs(with_shape - truth).sum() < abs(without - truth).sum() / 2


@pytest.mark.thorough
@pytest.mark.parametrize(("discipline", "mean"), [(E, 0.0025), (G, 0.0035)])
def test_accuracy_on_the_test_bed(discipline, mean, reference_data):
    sample = cases([discipline], [0.25, 2.0])
    rows = [{**case._asdict(), "queue": at + 1} for case in sample for at in range(case.queues)]
    columns = {key: np.array([row[key] for row in rows]) for key in rows[0]}
    truth, _ = reference_for(columns, reference_data / "reference/testbed.csv")
    error = abs(
        np.concatenate([analyze(case.system(), "refined").mean_wait for case in sample]) / truth - 1
    )
    assert error.mean() < mean
    assert error.max() < 0.05


@pytest.mark.parametrize(("kind", "mean"), [("cyclic", 0.01), ("table", 0.015)])
def test_accuracy_on_random_systems(kind, mean):
    assert errors(kind, 12, precision=0.015)["refined"].mean() < mean


@pytest.mark.parametrize(("load", "arrival_scv"), [(0.2, 0.25), (0.45, 0.3), (0.3, 4)])
def test_one_queue_with_very_variable_service(load, arrival_scv):
    model = system(queue("Q", load, arrival_scv=arrival_scv, service=(1, 3), switchover=(0, 0)))
    truth = analyze(model, "simulation", precision=0.005).mean_wait
    assert analyze(model, "refined").mean_wait == approx(truth, rel=0.02)


def test_extremely_bursty_arrivals():
    model = three_queues((E, G, E), arrival_scv=100)
    truth = analyze(model, "simulation", precision=0.02).mean_wait
    assert analyze(model, "refined").mean_wait == approx(truth, rel=0.12)
