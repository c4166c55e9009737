"""Moving a product from one machine of a plant to another."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from pollgui.basics.errors import InputError, located, quoted, suggestion
from pollgui.basics.names import shortened
from pollgui.basics.progress import Progress
from pollgui.methods.simulation.outcome import Settings
from pollgui.model.distribution import Distribution
from pollgui.model.edits import with_calendar
from pollgui.model.inputs import QUEUE_INPUTS
from pollgui.model.project import Project
from pollgui.model.queue import Queue
from pollgui.model.system import Changeover, System
from pollgui.presentation import row_edits
from pollgui.presentation.display import Display
from pollgui.studies.comparison import Comparison, compare


class Move(NamedTuple):
    project: Project
    notes: list[str]
    """What had to be assumed."""


def moved(project: Project, product: str, source: str, target: str) -> Move:
    """In every scenario of both machines, so that any two of them still make a whole plant."""
    for machine in (source, target):
        if machine not in project.machines:
            hint = "Give each scenario its machine's name first."
            hint = suggestion(machine, project.machines) if project.machines else hint
            raise InputError(f"There is no machine {quoted(machine)}. {hint}")
    if source == target:
        raise InputError(f"{quoted(product)} is on {quoted(target)} already")
    having = (s for s in project.scenarios if s.machine == source and product in s.names)
    origin = next(having, project.machines[source])
    origin.row_of(product, source)
    scenarios, notes = [], []
    for system in project.scenarios:
        with located(system.name):
            if system.machine == source and product in system.names:
                system = row_edits.delete_queues(system, [system.row_of(product)])
            elif system.machine == target:
                system, note = _with_product(system, origin, product)
                notes.append(note)
        scenarios.append(system)
    return Move(project.replace(scenarios=tuple(scenarios)), list(dict.fromkeys(notes)))


def effect_of(
    project: Project,
    move: Move,
    scenarios: Sequence[str],
    settings: Settings,
    display: Display,
    progress: Progress,
) -> Comparison:
    """Each of these scenarios before and after the move."""
    systems = [
        each.scenario(name).replace(name=f"{shortened(name, 150)} {when}")
        for name in scenarios
        for when, each in (("now", project), ("after", move.project))
    ]
    return compare(systems, settings, display, progress, [project, move.project] * len(scenarios))


def _with_product(system: System, origin: System, product: str) -> tuple[System, str]:
    """It keeps its demand per week, although the hours differ."""
    queue = with_calendar(origin, system.calendar).queues[origin.row_of(product)]
    if product in system.names:
        row = system.row_of(product)
        demand = QUEUE_INPUTS["demand"]
        both = demand.read(system.queues[row]) + demand.read(queue)
        queues = list(system.queues)
        queues[row] = demand.write(queues[row], both)
        note = f"{quoted(product)} runs on {system.machine} already, and only its demand moves."
        return system.replace(queues=tuple(queues)), note
    grown = row_edits.with_queue(system, queue.replace(color=None))
    known, pairs = {*grown.names, *grown.groups}, {(c.source, c.target) for c in grown.changeovers}
    new = known - {*system.names, *system.groups}
    copied = (
        entry
        for entry in origin.changeovers
        if {entry.source, entry.target} <= known and {entry.source, entry.target} & new
        if (entry.source, entry.target) not in pairs
    )
    grown = grown.replace(changeovers=(*grown.changeovers, *copied))
    guessed = tuple(_missing_changeovers(grown, system, origin, queue))
    note = f"{quoted(product)} keeps its demand per week and its run rate."
    if guessed:
        note += f" Neither matrix has {len(guessed)} of its changeovers, so those take a mean time."
    return grown.replace(changeovers=(*grown.changeovers, *guessed)), note


def _missing_changeovers(
    grown: System, before: System, origin: System, queue: Queue
) -> Iterator[Changeover]:
    """A product whose changeovers all came from a matrix has no time of its own to fall back on."""
    new = grown.row_of(queue.name)
    others = [row for row in range(len(grown.queues)) if row != new]
    for source, target in [*((row, new) for row in others), *((new, row) for row in others)]:
        owner = grown.names[grown.owner_of(source, target)]
        home = origin if owner == queue.name else before
        if not isinstance(grown.switchover(source, target), Changeover) and (
            time := _mean_in_matrix(home, home.row_of(owner))
        ):
            yield Changeover.of(time, grown.names[source], grown.names[target])


def _mean_in_matrix(system: System, row: int) -> Distribution | None:
    is_entering = system.switchover_on == "entering"
    others = (other for other in range(len(system.queues)) if other != row)
    times = [
        system.switchover(*((other, row) if is_entering else (row, other))) for other in others
    ]
    entries = [time for time in times if isinstance(time, Changeover)]
    if not entries or len(entries) < len(times):
        return None
    costs = [entry.cost for entry in entries if entry.cost is not None]
    mean, scv = np.mean([(entry.mean, entry.scv) for entry in entries], axis=0).tolist()
    cost = float(np.mean(costs)) if costs else None
    return Changeover(mean, scv, source="", target="", cost=cost)
