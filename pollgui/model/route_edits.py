"""Changes to a system's visit order and changeover matrix."""

from collections.abc import Mapping, Sequence

import numpy as np

from pollgui.model.distribution import Distribution
from pollgui.model.system import Changeover, System


def with_route(system: System, route: Sequence[int]) -> System:
    """The server's round, as rows. The order of the rows itself needs no visit order."""
    names = tuple(system.names[row] for row in route)
    return system.replace(visit_order=None if names == system.names else names)


def with_changeovers(
    system: System, times: Mapping[tuple[str, str], Distribution | None]
) -> System:
    """Set the time between pairs of queues or groups, by name; None takes an entry away."""
    changeovers = {(c.source, c.target): c for c in system.changeovers}
    for pair, time in times.items():
        if time is None:
            changeovers.pop(pair, None)
        else:
            changeovers[pair] = Changeover.of(time, *pair)
    return system.replace(changeovers=tuple(changeovers.values()))


def matrix_names(system: System) -> tuple[str, ...]:
    """The rows and columns of the matrix by group. A queue without a group stands for itself."""
    return tuple(dict.fromkeys(queue.group or queue.name for queue in system.queues))


def times_between(system: System, source: str, target: str) -> list[Distribution]:
    """The different times that a switch takes from one queue or group to another."""
    times, chosen = system.switch_matrix
    block = chosen[np.ix_(system.rows_named(source), system.rows_named(target))]
    if source == target and len(block) > 1:
        block = block[~np.eye(len(block), dtype=bool)]
    return [times[place] for place in np.unique(block).tolist()]


def with_group_changeovers(
    system: System, times: Mapping[tuple[str, str], Distribution | None]
) -> System:
    """Each time holds for all members of its groups, so their own entries are taken away."""
    group_of = {queue.name: queue.group for queue in system.queues if queue.group}
    kept = (
        c
        for c in system.changeovers
        if (group_of.get(c.source, c.source), group_of.get(c.target, c.target)) not in times
        or (c.source, c.target) in times
    )
    return with_changeovers(system.replace(changeovers=tuple(kept)), times)


def with_own_entries(system: System, row: int) -> System:
    """The same times, with entries of its own wherever this row took them from its group."""
    queue, is_entering = system.queues[row], system.switchover_on == "entering"
    copies: dict[tuple[str, str], Distribution] = {}
    taken = {
        c.source if is_entering else c.target
        for c in system.changeovers
        if (c.target if is_entering else c.source) == queue.name
    }
    for entry in system.changeovers:
        owner, other = (entry.target, entry.source) if is_entering else (entry.source, entry.target)
        is_overruled = other in taken or (
            other not in system.groups and system.queues[system.row_of(other)].group in taken
        )
        if owner == queue.group and not is_overruled:
            copies[(other, queue.name) if is_entering else (queue.name, other)] = entry
    return with_changeovers(system, copies)


def route_in_words(system: System, most: int = 30) -> str:
    names = [system.names[row] for row in system.route[:most]]
    return " → ".join(names) + (" → …" if len(system.route) > most else "")
