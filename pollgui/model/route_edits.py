"""Changes to a system's visit order and changeover matrix."""

from collections.abc import Iterable, Mapping, Sequence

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


def legs_between(system: System, source: str, target: str) -> list[tuple[int, int]]:
    """The pairs of rows that a cell of the matrix stands for."""
    legs = [(a, b) for a in system.rows_named(source) for b in system.rows_named(target)]
    return [(a, b) for a, b in legs if a != b or len(legs) == 1]


def _time_of(system: System, leg: tuple[int, int]) -> Distribution:
    times, chosen = system.switch_matrix
    return times[int(chosen[leg])]


def cost_in_matrix(system: System, leg: tuple[int, int]) -> float | None:
    """None if the switch takes the changeover cost of its queue."""
    time = _time_of(system, leg)
    return time.cost if isinstance(time, Changeover) else None


def with_changeover_costs(system: System, costs: Mapping[tuple[str, str], float | None]) -> System:
    """Set the cost between pairs of queues or groups, and keep every time as it is."""
    whole: dict[tuple[str, str], Distribution] = {}
    single: dict[tuple[str, str], Distribution] = {}
    for pair, cost in costs.items():
        legs = legs_between(system, *pair)
        if all(cost_in_matrix(system, leg) == cost for leg in legs):
            continue
        entries = {
            (system.names[a], system.names[b]): Changeover.of(
                _time_of(system, (a, b)), *pair
            ).replace(cost=cost)
            for a, b in legs
        }
        first, *others = entries.values()
        if pair not in entries and all(other == first for other in others):
            whole[pair] = first
        else:
            single |= entries
    return with_changeovers(with_group_changeovers(system, whole), single)


def with_costs_of(before: System, after: System, pairs: Iterable[tuple[str, str]]) -> System:
    """An entry holds a time and a cost, so new times for these pairs need their costs put back."""
    costs: dict[tuple[str, str], float | None] = {}
    for pair in pairs:
        old = {leg: cost_in_matrix(before, leg) for leg in legs_between(before, *pair)}
        if len(set(old.values())) > 1:
            costs |= {(before.names[a], before.names[b]): cost for (a, b), cost in old.items()}
        elif (cost := next(iter(old.values()))) is not None:
            costs[pair] = cost
    return with_changeover_costs(after, costs)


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
