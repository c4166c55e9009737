"""Adding, copying, deleting and moving rows, with each queue keeping its colour and its visits."""

from collections.abc import Collection, Sequence

from pollgui.basics import limits
from pollgui.basics.errors import InputError
from pollgui.basics.names import unused_name
from pollgui.model.distribution import Distribution
from pollgui.model.queue import Queue
from pollgui.model.rounds import without_repeats
from pollgui.model.system import System
from pollgui.presentation.colors import queue_colors


def add_queues(system: System, count: int = 1) -> System:
    """Append queues like the last one, with little enough traffic not to overload the server."""
    limits.check_count(len(system.queues) + count, limits.QUEUES, "queues")
    last = system.queues[-1]
    share = min(last.load, max(1 - system.load, 0.04) / (4 * count))
    gap = min(float(f"{last.service.mean / share:.2g}"), limits.LONGEST_TIME)
    names = list(system.names)
    for _ in range(count):
        names.append(unused_name(f"Queue {len(names) + 1}", names))
    added = [
        Queue(name, "exhaustive", Distribution(gap, 1), last.service, last.switchover).replace(
            order_size=last.order_size
        )
        for name in names[-count:]
    ]
    return _with_rows(system, [*system.queues, *added])


def with_queue(system: System, queue: Queue) -> System:
    """It goes after the last of its group, in the table and in each round, or else at the end."""
    family = [other.name for other in system.queues if queue.group and other.group == queue.group]

    def placed(names: Sequence[str]) -> tuple[str, ...]:
        others = [name for name in names if name != queue.name]
        after = max(
            (at + 1 for at, name in enumerate(others) if name in family), default=len(others)
        )
        return (*others[:after], queue.name, *others[after:])

    by_name = {each.name: each for each in (*_colored(system), queue)}
    grown = _with_rows(system, [by_name[name] for name in placed(system.names)])
    wheel = grown.wheel
    if wheel and wheel.rounds:
        wheel = wheel.replace(rounds=tuple(map(placed, wheel.rounds)))
    return grown.replace(visit_order=grown.visit_order and placed(grown.visit_order), wheel=wheel)


def duplicate_queues(system: System, rows: Collection[int]) -> System:
    """Insert copies, with their changeovers, below the last of the rows."""
    limits.check_count(len(system.queues) + len(rows), limits.QUEUES, "queues")
    copies: dict[str, Queue] = {}
    names = list(system.names)
    for row in sorted(rows):
        names.append(unused_name(names[row], names))
        copies[names[row]] = system.queues[row].replace(name=names[-1], color=None)
    queues, below = _colored(system), max(rows) + 1
    grown = _with_rows(system, [*queues[:below], *copies.values(), *queues[below:]])

    def and_copy(name: str) -> list[str]:
        return [name, copies[name].name] if name in copies else [name]

    return grown.replace(
        changeovers=tuple(
            c.replace(source=source, target=target)
            for c in system.changeovers
            for source in and_copy(c.source)
            for target in and_copy(c.target)
        )
    )


def delete_queues(system: System, rows: Collection[int]) -> System:
    kept = [queue for row, queue in enumerate(_colored(system)) if row not in rows]
    if not kept:
        raise InputError("A system needs at least one queue, so the last one cannot be deleted")
    return _with_rows(system, kept)


def move_queues(system: System, rows: Collection[int], step: int) -> System:
    """Move the rows one up (-1) or down (1); no change if one of them is at that end."""
    queues = _colored(system)
    if not all(0 <= row + step < len(queues) for row in rows):
        return system
    for row in sorted(rows, reverse=step > 0):
        queues[row], queues[row + step] = queues[row + step], queues[row]
    return _with_rows(system, queues)


def _colored(system: System) -> list[Queue]:
    """The queues with their colours fixed, so that a colour follows its queue to a new row."""
    colors = queue_colors(system)
    return [queue.replace(color=color) for queue, color in zip(system.queues, colors, strict=True)]


def _with_rows(system: System, queues: Sequence[Queue]) -> System:
    """A new queue gets a visit at the end of the visit order, and of each round of a wheel."""
    names = {queue.name for queue in queues}
    added = tuple(queue.name for queue in queues if queue.name not in system.names)

    def updated(visits: tuple[str, ...]) -> tuple[str, ...]:
        kept = tuple(name for name in visits if name in names)
        # With the queue between them gone, two visits to one queue become one.
        return (without_repeats(kept) if kept != visits else kept) + added

    wheel = system.wheel
    if wheel and wheel.rounds:
        wheel = wheel.replace(rounds=tuple(map(updated, wheel.rounds)))
    known = names | {queue.group for queue in queues}
    return system.replace(
        queues=tuple(queues),
        visit_order=system.visit_order and updated(system.visit_order),
        wheel=wheel,
        changeovers=tuple(c for c in system.changeovers if {c.source, c.target} <= known),
    )
