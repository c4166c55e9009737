"""Small changes to a set-up, for the search to try."""

from collections.abc import Iterator
from itertools import combinations

from pollgui.model.rounds import without_repeats
from pollgui.studies.optimisation.space import Route, Setup, Space, canonical, is_sensible

_LONGEST_MOVED_STRETCH = 3


def neighbours(space: Space, setup: Setup) -> Iterator[Setup]:
    """The cheaper and likelier kinds first."""
    for row in space.batchable:
        size = setup.batch_sizes[row]
        for other in sorted({size - 1, size + 1, size // 2, 2 * size} - {size}):
            if 1 <= other <= space.largest_batch:
                sizes = (*setup.batch_sizes[:row], other, *setup.batch_sizes[row + 1 :])
                yield setup._replace(batch_sizes=sizes)
    for row in space.switchable:
        disciplines = list(setup.disciplines)
        disciplines[row] = "gated" if disciplines[row] == "exhaustive" else "exhaustive"
        yield setup._replace(disciplines=tuple(disciplines))
    routes = _more_or_fewer_visits(space, setup.route) if "table" in space.over else ()
    for route in (routes, reorderings(setup.route) if space.reorders else ()):
        for each in route:
            if is_sensible(each):
                yield setup._replace(route=canonical(each))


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
