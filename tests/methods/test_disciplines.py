"""The binomial, globally-gated, Bernoulli, decrementing and limited gated disciplines."""

import numpy as np
import pytest
from pytest import approx

from pollgui import InputError, Project, Unstable, analyze, plot, schedule, sweep
from pollgui.files.project_json import from_bytes, to_bytes
from pollgui.model.disciplines import parse_discipline
from tests.systems import E, G, conservation_law, queue, system, three_queues, with_every

BASE = three_queues((E, G, E))


def with_rules(model, disciplines, key, values):
    rules = zip(model.queues, disciplines, values, strict=True)
    return model.replace(queues=[q.replace(discipline=d, **{key: x}) for q, d, x in rules])


def binomial(model, chances):
    return with_rules(model, [f"binomial-{q.discipline}" for q in model.queues], "chance", chances)


def random_system(seed, load=0.5):
    random = np.random.default_rng(seed)
    count = int(random.integers(2, 5))
    queues = []
    for row, share in enumerate(random.dirichlet(np.full(count, 3))):
        service, switchover = ((random.uniform(0.3, 1.5), random.uniform(0, 2)) for _ in "ab")
        rule = (E, G)[random.integers(2)]
        queues.append(queue(f"Q{row}", load * share / service[0], rule, 1, service, switchover))
    return system(*queues), random.uniform(0.2, 1, count)


def assert_simulated(model, waits, slack=0.0):
    found = analyze(model, "simulation", precision=0.007)
    assert (abs(found.mean_wait - waits) < 2 * found.half_width + slack).all()


@pytest.mark.parametrize(
    ("model", "waits"),
    [
        (binomial(BASE, (0.5, 0.8, 0.6)), (18.031581, 12.142345, 9.012453)),
        (with_every(BASE, discipline="globally-gated"), (7.133333, 10, 15.2)),
    ],
)
def test_known_exact_waits(model, waits):
    found = analyze(model)
    assert (found.method, found.mean_wait) == ("exact", approx(waits, rel=1e-6))
    assert_simulated(model, waits)


@pytest.mark.parametrize(
    ("model", "waits", "slack"),
    [
        (with_rules(BASE, ["bernoulli"] * 3, "chance", (0.5, 0.8, 0.95)), (14.13, 14, 6.61), 0.1),
        (with_rules(BASE, [G] * 3, "limit", (2, 4, 8)), (9.33, 12.13, 11.68), 0.06),
        (system(*(queue(n, 0.1, "decrementing") for n in "ABC")), 4.581395, 0),
        (system(*(queue(n, 0.15, "bernoulli", chance=0.6) for n in "ABC")), 5.891892, 0),
    ],
)
def test_known_simulated_waits(model, waits, slack):
    assert_simulated(model, waits, slack)


def work_left_behind(q, wait, cycle):
    """At the end of a visit. It is the part of the law that depends on the discipline."""
    rate, load, p = q.arrival_rate, q.load, q.chance
    if q.discipline == "decrementing":
        square = q.service.mean**2 * (1 + q.service.scv)
        return load * rate * cycle * ((1 - load) * wait - rate * square / 2)
    if q.discipline == "bernoulli" or q.limit == 1:
        return (1 - (p or 0)) * load * cycle * (rate * wait + load)
    if q.discipline == "binomial-gated":
        return load * cycle * (load + (1 - p) / p)
    return load * cycle * (1 - load) * (1 - p) / p


@pytest.mark.parametrize("seed", range(10))
@pytest.mark.thorough
def test_a_mix_of_them_obeys_the_pseudo_conservation_law(seed):
    plain, chances = random_system(seed, load=0.2)
    rules = ["decrementing", "bernoulli", G, "binomial-gated", "binomial-exhaustive"]
    queues = []
    for row, q in enumerate(plain.queues):
        rule = rules[(seed + row) % 5]
        more = {"limit": 1} if rule == G else {"chance": chances[row]} if rule[0] == "b" else {}
        queues.append(q.replace(discipline=rule, **more))
    found = analyze(system(*queues), "simulation", precision=0.005)
    left = map(work_left_behind, queues, found.mean_wait, [found.mean_cycle] * len(queues))
    law = conservation_law(with_every(plain, discipline=E), 0.2) + sum(left)
    assert found.queue_load @ found.mean_wait == approx(law, rel=0.008)


@pytest.mark.parametrize("seed", range(12))
def test_the_closed_form_has_the_value_slope_and_pole_of_the_exact_wait(seed):
    model = binomial(*random_system(seed))

    def scaled(load):
        return (1 - load) * analyze(model, "exact", load).mean_wait

    formula, step = analyze(model, "interpolation"), 1e-6
    assert formula.k0 == approx(scaled(0), rel=1e-9)
    assert formula.k1 == approx((scaled(step) - scaled(0)) / step, abs=1e-3)
    assert formula.k0 + formula.k1 + formula.k2 == approx(scaled(1 - step), rel=1e-4)


@pytest.mark.parametrize("arrival_scv", [0.3, 3])
def test_its_pole_holds_for_renewal_arrivals(arrival_scv):
    model = binomial(three_queues((E, G, E), arrival_scv=arrival_scv), (0.5, 0.8, 0.6))
    formula, best = (analyze(model, m, 0.95, precision=0.02) for m in ("interpolation", "best"))
    assert best.method == "simulation"
    assert formula.mean_wait == approx(best.mean_wait, rel=0.05)


def test_exact_binomial_waits_hold_for_a_polling_table_and_batches():
    model = binomial(BASE, (0.5, 0.8, 0.6)).replace(visit_order=("Q1", "Q3", "Q2", "Q3"))
    assert_simulated(model, analyze(model, "exact").mean_wait)
    batched = binomial(with_every(BASE, batch_size=2), (0.5, 0.8, 0.6))
    assert analyze(batched, precision=0.05).method == "simulation"


def test_a_global_gate_follows_the_visit_order():
    model = with_every(random_system(3)[0], discipline="globally-gated")
    model = model.replace(visit_order=model.names[::-1], switchover_on="entering")
    assert_simulated(model, analyze(model, "exact").mean_wait)
    mixed = BASE.replace(
        queues=[BASE.queues[0].replace(discipline="globally-gated"), *BASE.queues[1:]]
    )
    with pytest.raises(InputError, match="only if every queue has it, and Q2 does not"):
        analyze(mixed, "exact")


@pytest.mark.parametrize("method", ["best", "interpolation", "refined", "simulation"])
def test_with_a_chance_of_one_every_figure_is_that_of_the_plain_discipline(method):
    plain = three_queues((E, G, E), arrival_scv=2)
    rules = "bernoulli", "binomial-gated", "binomial-exhaustive"
    certain = with_rules(plain, rules, "chance", (1, 1, 1))
    one, other = (analyze(model, method, precision=0.05).rows(True) for model in (plain, certain))
    assert repr(one) == repr(other)


@pytest.mark.parametrize(
    ("rule", "most"),
    [
        # With a cycle of 2 / (1 - ρ), each queue gets ρ / (1 - ρ) customers a round.
        ({"discipline": "bernoulli", "chance": 0.75}, 4 / 5),
        ({"discipline": G, "limit": 3}, 3 / 4),
        ({"discipline": "decrementing"}, 2 - 2**0.5),
    ],
)
def test_the_highest_stable_load(rule, most):
    model = system(*(queue(name, 0.1, **rule) for name in "AB"))
    with pytest.raises(Unstable):
        analyze(model, load=most + 0.001)
    assert analyze(model, load=most - 0.001, time_limit=0.05).method == "simulation"


def test_a_what_if_sets_the_chance():
    found = sweep(binomial(BASE, (0.5, 0.8, 0.3)), {"chance@Q3": [0.6, 1]})
    assert found.points[0].result.mean_wait == approx((18.031581, 12.142345, 9.012453))


def test_a_plot_of_percentiles_simulates_where_no_formula_gives_them():
    figure = plot(binomial(BASE, (0.5, 0.8, 0.6)), kind="distribution", precision=0.05)
    assert "Simulation" in [key.text for key in figure.legend]


@pytest.mark.parametrize("rule", [{"limit": 3}, {"discipline": "bernoulli", "chance": 0.0}])
def test_a_project_with_one_of_them_is_of_version_3_and_reads_back(rule):
    project = Project([system(queue("A", 0.1, G).replace(**rule))])
    assert b'"version": 3' in to_bytes(project)
    assert from_bytes(to_bytes(project)) == project


def test_their_names_and_what_they_refuse():
    assert parse_discipline("Semi-exhaustive") == "decrementing"
    assert [parse_discipline(text) for text in ("g", "e", "bern")] == [G, E, "bernoulli"]
    for wrong, why in (
        (lambda: parse_discipline("binomial"), '"binomial-gated" or'),
        (lambda: queue("A", 1, "bernoulli"), "needs a chance"),
        (lambda: queue("A", 1, G, chance=0.5), "has no chance"),
        (lambda: queue("A", 1, "binomial-gated", chance=0), "at least 0.001"),
        (lambda: queue("A", 1, "binomial-gated", chance=1.5), "at most 1"),
        (lambda: queue("A", 1, "decrementing", limit=2), "limit belongs to"),
        (lambda: schedule(Project([binomial(BASE, [0.5] * 3)], "h")), 'play "binomial-exh'),
        (lambda: analyze(binomial(BASE, [0.5] * 3), "exact").wait_percentile(95), "simulation"),
    ):
        with pytest.raises(InputError, match=why):
            wrong()
