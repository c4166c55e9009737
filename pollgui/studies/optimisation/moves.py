"""Small changes to a plan, for the search to try."""

from collections.abc import Iterator, Sequence
from itertools import combinations
from typing import TypeVar

from pollgui.model.rounds import without_repeats
from pollgui.studies.optimisation.space import Plan, Route, Rule, Space, is_possible, is_sensible

Option = TypeVar("Option")

_LONGEST_MOVED_STRETCH = 3
_STEPS = (100, 3, -3, 1, -1)


def neighbours(space: Space, plan: Plan) -> Iterator[Plan]:
    """The cheaper and likelier kinds first."""
    return filter(is_possible, _neighbours(space, plan))


def _neighbours(space: Space, plan: Plan) -> Iterator[Plan]:
    yield from (space.plan(way, plan.route, plan.rules, plan.wheel) for way in space.routings)
    for step in _STEPS:
        for change in (_other_limit, _other_visit_time):
            yield plan._replace(
                rules=tuple(change(space, *each, step) for each in enumerate(plan.rules))
            )
    for row, rule in enumerate(plan.rules):
        yield from (
            plan.with_rule(row, other)
            for other in dict.fromkeys(_other_rules(space, row, rule))
            if other != rule
        )
    if not space.reorders or plan.routing == "oldest-first" or (plan.wheel and plan.wheel.rounds):
        return
    has_table = "table" in space.over and plan.routing != "priority"
    tables = _more_or_fewer_visits(space, plan.route) if has_table else ()
    # A simulation costs many times what a formula does, so it gets only the smallest moves.
    orders = _neighbours_swapped(plan.route) if plan.needs_simulation else reorderings(plan.route)
    for routes in (orders, tables) if plan.needs_simulation else (tables, orders):
        yield from (
            space.plan(plan.routing, route, plan.rules, plan.wheel)
            for route in routes
            if is_sensible(route)
        )


def _other_rules(space: Space, row: int, rule: Rule) -> Iterator[Rule]:
    size = rule.batch_size
    for other in (
        sorted({size - 1, size + 1, size // 2, 2 * size}) if row in space.batchable else ()
    ):
        if 1 <= other <= space.largest_batch:
            yield rule._replace(batch_size=other)
    for discipline, limit in space.services[row]:
        if limit is None or (rule.limit is None and limit in (1, 4)):
            yield rule._replace(discipline=discipline, limit=limit)
    for step in _STEPS:
        yield from (change(space, row, rule, step) for change in (_other_limit, _other_visit_time))
    if rule.visit_time_limit is None:
        yield _other_visit_time(space, row, rule, -6)


def _stepped(options: Sequence[Option], now: Option, step: int) -> Option:
    return options[min(max(options.index(now) + step, 0), len(options) - 1)]


def _other_limit(space: Space, row: int, rule: Rule, step: int) -> Rule:
    limits = [limit for _, limit in space.services[row] if limit]
    return rule._replace(limit=_stepped(limits, rule.limit, step)) if rule.limit else rule


def _other_visit_time(space: Space, row: int, rule: Rule, step: int) -> Rule:
    if rule.visit_time_limit is None and step == -1:
        return rule
    return rule._replace(
        visit_time_limit=_stepped(space.visit_times[row], rule.visit_time_limit, step)
    )


def _neighbours_swapped(route: Route) -> Iterator[Route]:
    for at in range(len(route) - 1):
        yield (*route[:at], route[at + 1], route[at], *route[at + 2 :])
    yield (route[-1], *route[1:-1], route[0]) if route[1:] else route


def reorderings(route: Route) -> Iterator[Route]:
    """A short stretch moved elsewhere, two visits swapped, or a stretch reversed."""
    for length in range(1, min(_LONGEST_MOVED_STRETCH, len(route) - 2) + 1):
        for at in range(len(route)):
            turned = route[at:] + route[:at]
            stretch, rest = turned[:length], turned[length:]
            yield from (rest[:place] + stretch + rest[place:] for place in range(1, len(rest)))
    for i, j in combinations(range(len(route)), 2):
        yield (*route[:i], route[j], *route[i + 1 : j], route[i], *route[j + 1 :])
        yield route[:i] + route[i : j + 1][::-1] + route[j + 1 :]


def _more_or_fewer_visits(space: Space, route: Route) -> Iterator[Route]:
    rows = range(len(space.system.queues))
    for at, visited in enumerate(route):
        if route.count(visited) > 1:
            yield without_repeats(route[:at] + route[at + 1 :])
            yield from ((*route[:at], row, *route[at + 1 :]) for row in rows if row != visited)
    if len(route) < space.most_visits:
        for row in rows:
            yield from ((*route[:at], row, *route[at:]) for at in range(len(route)))
    # Two rounds with one queue left out of one: a step that no single visit gets to.
    if 2 * len(route) - 1 <= space.most_visits and len(route) > 2:
        yield from (
            without_repeats(route + route[:at] + route[at + 1 :]) for at in range(len(route))
        )
