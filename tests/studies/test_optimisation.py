from dataclasses import replace
from itertools import permutations, product

import numpy as np
import pytest
from pytest import approx

from pollgui import Changeover, Distribution, analyze, optimize
from pollgui.basics.progress import Cancelled, ignore_progress
from pollgui.methods.simulation.outcome import Settings
from pollgui.studies.optimisation import optimise as optimiser
from pollgui.studies.optimisation.goal import Goal
from pollgui.studies.optimisation.objective import Objective
from pollgui.studies.optimisation.optimise import CONFIRMATION, optimise
from pollgui.studies.optimisation.search import search
from pollgui.studies.optimisation.space import Space
from pollgui.studies.optimisation.wording import in_words
from tests.systems import E, G, queue, random_plant, system, three_queues, with_every


def test_enumeration_finds_what_brute_force_does():
    model = random_plant(4, seed=1)
    costs = [
        analyze(
            model.replace(
                visit_order=order,
                queues=[q.replace(discipline=d) for q, d in zip(model.queues, rules, strict=True)],
            ),
            "refined",
        ).waiting_cost
        for order in permutations(model.names)
        for rules in product((E, G), repeat=4)
    ]
    found = optimise(Space(model, ["order", "discipline"]), CONFIRMATION)
    assert (found.is_optimal, found.tried, found.verdict) == (True, 6 * 16, "better")
    assert analyze(found.system, "refined").waiting_cost == approx(min(costs))
    assert "as simulation confirms" in in_words(found)[0]


def test_every_table_is_listed_once():
    sensible = {
        min(r[at:] + r[:at] for at in range(n))
        for n in range(3, 7)
        for r in product(range(3), repeat=n)
        if len(set(r)) == 3 and all(r[at] != r[at - 1] for at in range(n)) and r[:3] != r[3:]
    }
    assert sorted(s.route for s in Space(three_queues(), ["table"]).listed(1000)) == sorted(
        sensible
    )


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    ("count", "over"),
    [(7, ["order"]), (5, ["order", "discipline"]), (4, ["table"]), (3, ["batch", "order"])],
)
@pytest.mark.thorough
def test_the_search_comes_within_one_per_cent_of_enumeration(count, over, seed):
    space = Space(random_plant(count, seed, batches="batch" in over), over, largest_batch=7)
    everything = Objective(space, 1, ignore_progress)
    optimum = min(map(everything, space.listed(5000)))
    partial = Objective(space, len(everything.scores) // 2, ignore_progress)
    search(space, partial)
    assert partial(partial.best()).cost <= 1.01 * optimum.cost


@pytest.mark.thorough
def test_the_order_honours_the_changeover_matrix():
    model = system(*(queue(f"Q{i}", 0.05, switchover=(9, 0)) for i in range(12)))
    hidden = [f"Q{i}" for i in np.random.default_rng(0).permutation(12)]
    cheap = [Changeover(1, 0, source=hidden[at - 1], target=name) for at, name in enumerate(hidden)]
    found = optimise(Space(model.replace(changeovers=cheap), ["order"]), Settings(0.05))
    assert found.system.total_switchover == 12
    assert any(line.startswith("Best found") for line in in_words(found))


def test_targets_come_before_cost():
    q1, q2, q3 = three_queues().queues
    model = system(q1.replace(target_wait=0.8 * analyze(three_queues()).mean_wait[0]), q2, q3)
    found = optimise(Space(model, ["table", "discipline"]), Settings())
    assert analyze(found.system).missed_targets == []
    assert analyze(found.system).waiting_cost > analyze(model).waiting_cost


def test_batches_can_end_an_overload():
    found = optimise(Space(system(queue("Q", 0.5, batch_handling=2)), ["batch"]), Settings())
    assert found.system.queues[0].batch_size > 2
    assert "ends the overload" in in_words(found)[0]


def test_it_says_when_nothing_is_better_or_targets_are_out_of_reach():
    symmetric = system(*(queue(name, 0.2) for name in "ABC"))
    for model, words in (
        (symmetric, "Nothing beats the present plan"),
        (with_every(symmetric, target_wait=1), "The targets cannot be met"),
    ):
        found = optimise(Space(model, ["order", "discipline"]), Settings())
        assert found.system is model
        assert in_words(found)[0].startswith(words)


def test_limited_service_keeps_its_limit_and_is_never_called_optimal():
    model = system(queue("A", 0.05, "limited", limit=3), queue("B", 0.5, G))
    found = optimise(Space(model, ["discipline"]), Settings())
    assert [q.rule for q in found.system.queues] == ["limited to 3", E]
    assert not found.is_optimal


def test_it_can_be_cancelled():
    def give_up(fraction):
        if fraction > 0.01:
            raise Cancelled

    with pytest.raises(Cancelled):
        optimise(Space(random_plant(12, 0), ["table"]), Settings(), give_up)


LIMITED = system(
    queue("A", 0.45, "limited", limit=5, switchover=(0.8, 0)),
    queue("B", 0.25, "limited", limit=20, switchover=(0.8, 0)),
)


def test_limits_are_chosen_by_default_and_it_says_what_each_change_is_worth():
    found = optimize(LIMITED)
    assert found.is_better
    assert found.after.waiting_cost <= 1.02 * analyze(with_every(LIMITED, limit=20)).waiting_cost
    assert "Allowed to change: discipline, order, limit." in str(found)
    gain = 1 - found.after.waiting_cost / found.before.waiting_cost
    assert sum(change.worth for change in found.changes) == approx(gain)
    assert f"by {gain:.1%}" in str(found)
    assert "“Simulation”" in str(found)


def test_noise_between_identical_queues_is_never_recommended():
    alike = system(*(queue(name, 0.1, "limited", switchover=(0.3, 1), limit=1) for name in "ABC"))
    for seed in range(3):
        found = optimize(alike, ["order"], seed=seed)
        assert found.system is alike
        assert "Exact" not in str(found)


def test_a_gain_that_a_fresh_run_does_not_confirm_is_not_recommended(monkeypatch):
    model = with_every(three_queues(arrival_scv=1.5), discipline=G)
    same = analyze(model, "simulation")
    monkeypatch.setattr(optimiser, "simulate", lambda *arguments: same)
    found = optimize(model, ["discipline"])
    assert (found.verdict, found.system) == ("not confirmed", model)


def test_priority_puts_the_costly_queue_first():
    model = system(
        *(
            queue(n, 0.25, "limited", switchover=(0, 0), limit=1, cost=c)
            for n, c in (("A", 1), ("B", 1), ("C", 30))
        )
    )
    best = optimize(model, ["routing", "order"]).system
    assert (best.routing, best.names[0]) == ("priority", "C")


@pytest.mark.thorough
def test_stock_can_be_the_goal():
    sized = with_every(three_queues((G, G, G)), order_size=Distribution(20, 0.2))
    found = optimize(sized, ["discipline"], goal="stock")
    plans = (
        sized.replace(
            queues=[q.replace(discipline=d) for q, d in zip(sized.queues, ds, strict=True)]
        )
        for ds in product((E, G), repeat=3)
    )
    assert analyze(found.system).stock().sum() <= 1.03 * min(
        analyze(p).stock().sum() for p in plans
    )


def test_a_gain_within_the_noise_is_not_confirmed():
    before = analyze(three_queues(), "simulation", precision=0.05)

    def is_confirmed(margins):
        after = replace(before, mean_wait=before.mean_wait - margins * before.half_width)
        return optimiser._is_confirmed(Goal(), before, after, False, True, [])

    assert (is_confirmed(1), is_confirmed(2)) == (False, True)


def test_the_confirmation_has_random_numbers_of_its_own(monkeypatch):
    seeds, simulate = [], optimiser.simulate
    monkeypatch.setattr(optimiser, "simulate", lambda *a: seeds.append(a[2].seed) or simulate(*a))
    optimize(random_plant(3, seed=1), over=["order"], seed=7)
    assert seeds and not {7, 9} & set(seeds)
