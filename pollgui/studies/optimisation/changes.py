"""The changes that lead from the present plan to another, and what each is worth."""

from collections.abc import Callable, Iterator

from pollgui.studies.optimisation.objective import Objective
from pollgui.studies.optimisation.outcome import Change
from pollgui.studies.optimisation.space import Plan, Rule, Space, is_possible

_MOST_CHANGES_WEIGHED = 14


def _with_runs_of(rule: Rule, other: Rule) -> Rule:
    return rule._replace(minimum_run=other.minimum_run, longest_hold=other.longest_hold)


def changes_to(space: Space, plan: Plan) -> Iterator[Change]:
    """Routing and order are one change, unless both plans simply go round."""
    present = space.present
    rules = tuple(map(_with_runs_of, plan.rules, present.rules))
    is_redesigned = plan.wheel != present.wheel or rules != plan.rules
    has_rounds = {plan.routing, present.routing} <= {"fixed", "skip-empty"}
    if is_redesigned or (not has_rounds and plan[:2] != present[:2]):
        yield Change(None, present._replace(rules=rules))
    else:
        if plan.routing != present.routing:
            yield Change(None, space.plan(present.routing, plan.route, plan.rules, plan.wheel))
        if plan.route != present.route:
            yield Change(None, plan._replace(route=present.route))
    for row, (old, new) in enumerate(zip(present.rules, plan.rules, strict=True)):
        if _with_runs_of(old, new) != new:
            yield Change(row, plan.with_rule(row, _with_runs_of(old, new)))


def without_idle_changes(space: Space, plan: Plan, judge: Objective, least: float) -> Plan:
    """Each change is undone in turn, and stays undone if it was worth next to nothing."""
    count, best = len(list(changes_to(space, plan))), judge(plan)
    for place in reversed(range(count if count <= _MOST_CHANGES_WEIGHED else 0)):
        undone = [change.undone for change in changes_to(space, plan)][place : place + 1]
        if undone and is_possible(undone[0]) and not best.beats(judge(undone[0]), least):
            plan = undone[0]
    return plan


def weighed_changes(
    space: Space,
    plan: Plan,
    ends: tuple[float, float] | None,
    value: Callable[[Plan], float | None],
) -> list[Change]:
    """`ends` are the figures before and after, and `value` gives one for a plan between them."""
    changes = list(changes_to(space, plan))
    if ends is None or not ends[0] or len(changes) > _MOST_CHANGES_WEIGHED:
        return changes
    values: list[float | None] = [ends[1]]
    for count in range(len(changes) - 1, 0, -1):
        steps = list(changes_to(space, plan))
        if len(steps) != count + 1 or not is_possible(steps[-1].undone):
            return changes
        plan = steps[-1].undone
        values.insert(0, value(plan))
    weighed, last = [], ends[0]
    for change, after in zip(changes, values, strict=False):
        weighed.append(change if after is None else change._replace(worth=(last - after) / ends[0]))
        last = last if after is None else after
    return weighed
