"""Find the best plan, race it against its rivals, and confirm it by a fresh simulation."""

from collections.abc import Callable
from dataclasses import replace
from itertools import islice

import numpy as np

from pollgui.basics.progress import Progress, ignore_progress, part_of
from pollgui.methods.analysis import simulate
from pollgui.methods.registry import BEST, EXACT, SIMULATION
from pollgui.methods.results.result import Result
from pollgui.methods.simulation.outcome import Settings
from pollgui.model.stability import Unstable
from pollgui.model.system import System
from pollgui.studies.optimisation.changes import weighed_changes, without_idle_changes
from pollgui.studies.optimisation.goal import Goal
from pollgui.studies.optimisation.objective import (
    NO_TIME_LIMIT,
    SIMULATION_EFFORT,
    Objective,
    needs_trials,
)
from pollgui.studies.optimisation.outcome import Bargain, Outcome, Rounding, Verdict, missed_by
from pollgui.studies.optimisation.search import search
from pollgui.studies.optimisation.space import Plan, Space
from pollgui.studies.optimisation.wording import in_words

CONFIRMATION = Settings(precision=0.005, time_limit=3)

Watcher = Callable[[System, float], object]
"""Receives each plan that is the best so far, with a rough figure for the goal."""

_BUDGET = 5040
_VISITS_AT_FULL_BUDGET = 30
_TRIAL_BUDGET_FOR_A_QUEUE = 700
_SHARE_FOR_THE_DESIGN = 0.9
_SMALLEST_BARGAIN = 0.1
_SMALLEST_GAIN = 0.001
_SMALLEST_SIMULATED_GAIN = 0.004
# How many plans go into each heat of the race, their precision, and their most customers.
_HEATS = ((12, 0.015, 1_200_000), (4, 0.007, 3_500_000))
_HEATS_OF_TRIALS = ((8, 0.04, 3_000_000), (3, 0.02, 8_000_000))
_LONGEST_FRESH_RUN = 3.0
_PRECISION_OF_WAITS_BESIDE_MONEY = 0.02


class Recommendation(Outcome):
    """What an optimisation found. `str()` gives it in words."""

    def __str__(self) -> str:
        return "\n".join(in_words(self))


def optimise(
    space: Space,
    settings: Settings,
    progress: Progress = ignore_progress,
    goal: Goal | None = None,
    effort: float = 1.0,
    watch: Watcher | None = None,
) -> Recommendation:
    goal, present = goal or Goal(), space.present
    goal.check(space.system)
    budget = effort * _budget(space, goal)
    # A search would pay any price to come a little nearer to a target that it cannot meet.
    hopeless = space.hopeless(goal.fill_rate.share)
    searched = space.without_shelf_lives(hopeless) if hopeless else space
    rough = Objective.brief(searched, budget, part_of(progress, 0, 0.75), goal, settings.seed)
    is_enumerated = _explore(searched, goal, rough, settings.seed, _showing(space, rough, watch))
    judge = _race(searched, rough, goal, settings.seed, part_of(progress, 0.75, 0.88))
    is_exact = set(judge.methods.values()) == {EXACT} and not space.system.has_lead_time_targets
    least = _SMALLEST_SIMULATED_GAIN if SIMULATION in judge.methods.values() else _SMALLEST_GAIN
    best = judge.best() if judge(judge.best()).beats(judge(present), least) else present
    best = without_idle_changes(space, best, judge, least)
    before = _simulated(space.system, goal, settings, part_of(progress, 0.88, 0.94))
    after = before
    if best != present:
        after = _simulated(space.system_of(best), goal, settings, part_of(progress, 0.94, 1))
    verdict: Verdict = "nothing better"
    if after is None or (missed_by(after, hopeless) and not judge(best).is_acceptable):
        verdict = "out of reach"
    elif best != present:
        was_acceptable = judge(present).is_acceptable
        is_confirmed = _is_confirmed(goal, before, after, is_exact, was_acceptable, hopeless)
        verdict = "better" if is_confirmed else "not confirmed"

    def value_between(plan: Plan) -> float | None:
        result = judge.result_of(plan)
        return goal.value(result) if result else None

    ends = (goal.value(before), goal.value(after)) if before and after else None
    return Recommendation(
        verdict,
        space,
        goal,
        best,
        weighed_changes(space, best, ends, value_between),
        is_enumerated,
        len(rough.scores),
        list(dict.fromkeys([*rough.methods.values(), *judge.methods.values()])),
        before,
        after,
        _rounding(rough, judge, best),
        _bargain(space, rough, best) if goal.key == "money" else None,
    )


def _budget(space: Space, goal: Goal) -> float:
    """In the effort of a plan that a formula scores."""
    if needs_trials(space, goal):
        return _TRIAL_BUDGET_FOR_A_QUEUE * min(max(len(space.system.queues), 6), 40)
    visits = space.most_visits if "table" in space.over else len(space.system.route)
    return max(int(_BUDGET * min(_VISITS_AT_FULL_BUDGET / visits, 1) ** 1.5), 100)


def _showing(space: Space, rough: Objective, watch: Watcher | None) -> Callable[[], None]:
    shown = space.present

    def show() -> None:
        nonlocal shown
        if watch and (best := rough.best()) != shown and not rough(best).overload:
            shown = best
            watch(space.system_of(best), rough(best).cost / (1 + rough.awkwardness(best)))

    return show


def _explore(
    space: Space, goal: Goal, rough: Objective, seed: int, show: Callable[[], None]
) -> bool:
    """Score as many good plans as the budget allows. Returns whether those were all there are."""
    rough(space.present)
    rough.after_each = show
    if space.designs:
        from pollgui.studies.optimisation.design import design  # This loads Numba.

        design(space, goal, rough, seed, _SHARE_FOR_THE_DESIGN)
    listed = space.listed(int(rough.budget))
    each = rough.effort if needs_trials(space, goal) else SIMULATION_EFFORT
    is_slow = needs_trials(space, goal)
    if (
        listed is None
        or sum(each if is_slow or space.is_simulated(p) else 1 for p in listed) > rough.budget
    ):
        search(space, rough)
        return False
    for plan in listed:
        if not rough.is_spent:
            rough(plan)
    return rough.scores.keys() >= set(listed)


def _race(space: Space, rough: Objective, goal: Goal, seed: int, progress: Progress) -> Objective:
    """The best plans by ever longer simulations, unless a formula that is trusted ranked them."""
    judge = rough
    leaders = sorted(rough.scores, key=rough)[: _HEATS[0][0]]
    by_trials = needs_trials(space, goal)
    if not by_trials and all(rough.methods.get(p) != SIMULATION for p in (space.present, *leaders)):
        results = (rough.result_of(plan) for plan in (space.present, leaders[0]))
        if not any(result and result.caution for result in results):
            judge = Objective(space, np.inf, part_of(progress, 0, 0), goal, method=BEST)
            judge.scores = {plan: rough(plan) for plan in (space.present, *leaders)}
            judge.methods = {p: m for p, m in rough.methods.items() if p in judge.scores}
            return judge
    heats = _HEATS_OF_TRIALS if by_trials else _HEATS
    for done, (count, precision, customers) in enumerate(heats):
        leaders = _leaders(judge, count)
        step = part_of(progress, *[done / len(heats)] * 2)
        # The search has fitted its plans to its own random numbers, so the race takes others.
        its_seed = seed + 2 if by_trials else seed
        settings = Settings(precision, its_seed, NO_TIME_LIMIT, most_customers=customers)
        judge = Objective(space, np.inf, step, goal, settings, SIMULATION)
        for plan in (space.present, *leaders):
            judge(plan)
    return judge


def _leaders(judge: Objective, count: int) -> list[Plan]:
    """The best plans, and the best that has room to spare for its targets."""
    ranked = sorted(judge.scores, key=judge)
    safe = (plan for plan in ranked if plan in judge.parts and judge.parts[plan].uses.max() < 0.97)
    return list(dict.fromkeys([*ranked[:count], *islice(safe, 1)]))


def _rounding(rough: Objective, judge: Objective, best: Plan) -> Rounding | None:
    """What the cheapest wheel with a less handy period would save."""
    odd = [
        plan
        for plan, score in rough.scores.items()
        if score.is_acceptable and rough.awkwardness(plan) > rough.awkwardness(best)
    ]
    if best.wheel is None or not odd or not judge(best).is_acceptable:
        return None

    def plain_cost(objective: Objective, plan: Plan) -> float:
        return objective(plan).cost / (1 + objective.awkwardness(plan))

    rival = min(odd, key=lambda plan: plain_cost(rough, plan))
    if not (rough.rhythm and rival.wheel and judge(rival).is_acceptable):
        return None
    saving = 1 - plain_cost(judge, rival) / plain_cost(judge, best)
    return Rounding(rough.rhythm.odd_span(rival.wheel), saving)


def _bargain(space: Space, rough: Objective, best: Plan) -> Bargain | None:
    """What the targets cost, as far as the search has seen."""
    if best not in rough.parts:
        return None
    costs = {plan: float(parts.costs.sum()) for plan, parts in rough.parts.items()}
    cheapest = min(costs, key=costs.__getitem__)
    saving = 1 - costs[cheapest] / (costs[best] or 1)
    missed = [space.system.names[row] for row in np.flatnonzero(rough.parts[cheapest].uses > 1)]
    return Bargain(cheapest, saving, missed) if missed and saving > _SMALLEST_BARGAIN else None


def _simulated(system: System, goal: Goal, settings: Settings, progress: Progress) -> Result | None:
    """With fresh random numbers, and with the stock if that is needed."""
    limit = min(settings.time_limit, _LONGEST_FRESH_RUN)
    fresh = replace(settings, seed=settings.seed + 1, time_limit=limit, fill_rate=goal.fill_rate)
    for_stock = replace(fresh, precision=2 * fresh.precision, time_limit=3 * limit)
    if system.has_lead_time_targets:
        fresh = replace(fresh, tail_precision=2 * settings.precision)
    elif goal.key == "money" and not system.has_targets:
        fresh = replace(fresh, precision=max(fresh.precision, _PRECISION_OF_WAITS_BESIDE_MONEY))
    try:
        result = replace(simulate(system, None, fresh, progress), settings=for_stock)
    except Unstable:
        return None
    if goal.key != "cost" or system.has_shelf_lives or system.has_costs:
        result.stock_for(goal.fill_rate, part_of(progress, 1, 1))
    return result


def _is_confirmed(
    goal: Goal,
    before: Result | None,
    after: Result,
    is_exact: bool,
    was_acceptable: bool,
    hopeless: list[str],
) -> bool:
    """A gain by the exact method needs only not to be refuted."""
    stock = after.stock_for(goal.fill_rate) if after.system.has_shelf_lives else None
    margin = 2 * Goal().relative_noise(after)
    uses = after.use_of_all_targets(stock)[[name not in hopeless for name in after.queues]]
    if (uses > 1 + margin).any() and not is_exact:
        return False
    if before is None or (not was_acceptable and (is_exact or missed_by(before, hopeless))):
        return True
    gain = 1 - goal.guide(after) / (goal.guide(before) or 1)
    noise = float(np.hypot(goal.relative_noise(before), goal.relative_noise(after)))
    is_lower = goal.key != "stock" or goal.value(after) < goal.value(before)
    return is_lower and gain > (-noise if is_exact else noise)
