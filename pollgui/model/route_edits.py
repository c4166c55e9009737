"""Changes to a system's visit order and changeover matrix."""

from collections.abc import Mapping, Sequence

from pollgui.model.distribution import Distribution
from pollgui.model.system import Changeover, System


def with_route(system: System, route: Sequence[int]) -> System:
    """The server's round, as rows. The order of the rows itself needs no visit order."""
    names = tuple(system.names[row] for row in route)
    return system.replace(visit_order=None if names == system.names else names)


def with_changeovers(
    system: System, times: Mapping[tuple[int, int], Distribution | None]
) -> System:
    """Set the time between pairs of rows; None gives a pair a queue's own time again."""
    changeovers = {
        (system.row_of(c.source), system.row_of(c.target)): c for c in system.changeovers
    }
    for (source, target), time in times.items():
        if time is None:
            changeovers.pop((source, target), None)
        else:
            changeovers[source, target] = Changeover.of(
                time, system.names[source], system.names[target]
            )
    return system.replace(changeovers=tuple(changeovers.values()))


def route_in_words(system: System, most: int = 30) -> str:
    names = [system.names[row] for row in system.route[:most]]
    return " → ".join(names) + (" → …" if len(system.route) > most else "")
