"""Find the best plan, race it against its rivals, and confirm it by a fresh simulation."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from pollgui.basics.progress import Progress, ignore_progress, part_of
from pollgui.methods.analysis import simulate
from pollgui.methods.registry import BEST, EXACT, SIMULATION
from pollgui.methods.results.result import Result
from pollgui.methods.simulation.outcome import Settings
from pollgui.model.stability import Unstable
from pollgui.model.system import System
from pollgui.studies.optimisation.objective import SIMULATION_EFFORT, Goal, Objective, Score
from pollgui.studies.optimisation.outcome import Change, Outcome, Verdict, relative_noise
from pollgui.studies.optimisation.search import search
from pollgui.studies.optimisation.space import Plan, Space
from pollgui.studies.optimisation.wording import in_words

CONFIRMATION = Settings(precision=0.005, time_limit=3)

_BUDGET = 5040
_VISITS_AT_FULL_BUDGET = 30
_SMALLEST_GAIN = 0.001
_SMALLEST_SIMULATED_GAIN = 0.004
# How many plans go into each heat of the race, their precision, and their most customers.
_HEATS = ((12, 0.015, 1_200_000), (4, 0.007, 3_500_000))
_LONGEST_HEAT_SECONDS = 0.4
_MOST_CHANGES_WEIGHED = 14
_LONGEST_FRESH_RUN = 3.0


class Recommendation(Outcome):
    """What an optimisation found. `str()` gives it in words."""

    def __str__(self) -> str:
        return "\n".join(in_words(self))


def optimise(
    space: Space, settings: Settings, progress: Progress = ignore_progress, goal: Goal | None = None
) -> Recommendation:
    goal, present, budget = goal or Goal(), space.present, _budget(space)
    listed = space.listed(budget)
    if listed and sum(SIMULATION_EFFORT if space.is_simulated(p) else 1 for p in listed) > budget:
        listed = None
    rough = Objective.brief(space, budget, part_of(progress, 0, 0.65), goal, settings.seed)
    rough(present)
    for plan in listed or ():
        if not rough.is_spent:
            rough(plan)
    if listed is None:
        search(space, rough)
    judge = _race(space, rough, goal, settings.seed, part_of(progress, 0.65, 0.8))
    is_exact = set(judge.methods.values()) == {EXACT} and not space.system.has_lead_time_targets
    least = _SMALLEST_SIMULATED_GAIN if SIMULATION in judge.methods.values() else _SMALLEST_GAIN
    best = judge.best() if judge(judge.best()).beats(judge(present), least) else present
    best, changes = _weighed(space, best, judge, least)
    fresh = replace(
        settings, seed=settings.seed + 1, time_limit=min(settings.time_limit, _LONGEST_FRESH_RUN)
    )
    if space.system.has_lead_time_targets:
        fresh = replace(fresh, tail_precision=2 * settings.precision)
    before = _simulated(space.system, fresh, part_of(progress, 0.8, 0.9))
    after = (
        before
        if best == present
        else _simulated(space.system_of(best), fresh, part_of(progress, 0.9, 1))
    )
    verdict: Verdict = "nothing better"
    if after is None or (after.missed_targets and not judge(best).is_acceptable):
        verdict = "out of reach"
    elif best != present:
        was_acceptable = judge(present).is_acceptable
        verdict = (
            "better"
            if _is_confirmed(goal, before, after, is_exact, was_acceptable)
            else "not confirmed"
        )
    methods = list(dict.fromkeys([*rough.methods.values(), *judge.methods.values()]))
    enumerated = listed is not None and rough.scores.keys() >= set(listed)
    return Recommendation(
        verdict, space, goal, best, changes, enumerated, len(rough.scores), methods, before, after
    )


def _budget(space: Space) -> int:
    """How many plans a formula can score in seconds."""
    visits = space.most_visits if "table" in space.over else len(space.system.route)
    return max(int(_BUDGET * min(_VISITS_AT_FULL_BUDGET / visits, 1) ** 1.5), 100)


def _race(space: Space, rough: Objective, goal: Goal, seed: int, progress: Progress) -> Objective:
    """The best plans by ever longer simulations, unless a formula that is trusted ranked them."""
    judge = rough
    leaders = sorted(rough.scores, key=rough)[: _HEATS[0][0]]
    if all(rough.methods.get(plan) != SIMULATION for plan in (space.present, *leaders)):
        results = (rough.result_of(plan) for plan in (space.present, leaders[0]))
        if not any(result and result.caution for result in results):
            judge = Objective(space, 10**6, part_of(progress, 0, 0), goal, method=BEST)
            judge.scores = {plan: rough(plan) for plan in (space.present, *leaders)}
            judge.methods = {p: m for p, m in rough.methods.items() if p in judge.scores}
            return judge
    for done, (count, precision, customers) in enumerate(_HEATS):
        leaders = sorted(judge.scores, key=judge)[:count]
        step = part_of(progress, *[done / len(_HEATS)] * 2)
        settings = Settings(precision, seed, _LONGEST_HEAT_SECONDS, most_customers=customers)
        judge = Objective(space, 10**6, step, goal, settings, SIMULATION)
        for plan in (space.present, *leaders):
            judge(plan)
    return judge


def _changes(space: Space, plan: Plan) -> Iterator[Change]:
    present = space.present
    if "priority" in (plan.routing, present.routing) and plan[:2] != present[:2]:
        yield Change(None, present._replace(rules=plan.rules))
    else:
        if plan.routing != present.routing:
            yield Change(None, space.plan(present.routing, plan.route, plan.rules))
        if plan.route != present.route:
            yield Change(None, plan._replace(route=present.route))
    for row, (old, new) in enumerate(zip(present.rules, plan.rules, strict=True)):
        if old != new:
            yield Change(row, plan.with_rule(row, old))


def _weighed(space: Space, plan: Plan, judge: Objective, least: float) -> tuple[Plan, list[Change]]:
    """Without the changes that are worth nothing, and with the worth of each other one."""
    if len(changes := list(_changes(space, plan))) > _MOST_CHANGES_WEIGHED:
        return plan, changes
    best: Score = judge(plan)
    for at in reversed(range(len(changes))):
        undone = list(_changes(space, plan))[at].undone
        if not best.beats(judge(undone), least) and not judge.is_spent:
            plan = undone

    def worth(undone: Plan) -> float:
        with_it, without = judge(plan), judge(undone)
        return np.inf if without[:2] > with_it[:2] else without.cost / (with_it.cost or 1) - 1

    return plan, [change._replace(worth=worth(change.undone)) for change in _changes(space, plan)]


def _simulated(system: System, settings: Settings, progress: Progress) -> Result | None:
    try:
        return simulate(system, None, settings, progress)
    except Unstable:
        return None


def _is_confirmed(
    goal: Goal, before: Result | None, after: Result, is_exact: bool, was_acceptable: bool
) -> bool:
    """A gain by the exact method needs only not to be refuted."""
    margin = 2 * relative_noise(after)
    if (after.use_of_targets > 1 + margin).any() and not is_exact:
        return False
    if before is None or (not was_acceptable and (is_exact or before.missed_targets)):
        return True
    gain = 1 - goal.guide(after) / (goal.guide(before) or 1)
    noise = float(np.hypot(relative_noise(before), relative_noise(after)))
    is_lower = goal.key == "cost" or goal.value(after) < goal.value(before)
    return is_lower and gain > (-noise if is_exact else noise)
