"""A project that takes the figures of newer tables, and keeps all else."""

from collections.abc import Collection, Sequence
from dataclasses import replace

from pollgui.basics.errors import listed, quoted
from pollgui.basics.progress import Progress
from pollgui.importing.asking.choices import Choices
from pollgui.importing.asking.doubts import Account
from pollgui.importing.building.plant import Plant
from pollgui.importing.cells.columns import Column
from pollgui.importing.cutting.sheets import Sheet
from pollgui.importing.meanings.gathering import gathered, read_parts
from pollgui.importing.reshaping.products import Products
from pollgui.importing.rows.interpretation import Interpretation
from pollgui.model.edits import with_demand_of
from pollgui.model.project import Project
from pollgui.presentation.changes import has_same_demand


def updated_project(
    base: Project,
    sheets: Sequence[Sheet],
    found: Interpretation,
    choices: Choices,
    excluded: Collection[str],
    progress: Progress,
) -> tuple[Project, list[int], Account] | None:
    """With the scenarios that changed. None if the tables are about other products.

    A list with machines updates each of them. Plans that had the same demand get the new one too.
    """
    project, changed, account = base, [], Account()
    targets = [choices.scenario]
    if "machine" in found.meanings.values():
        own = base.scenarios[choices.scenario].machine
        targets += [base.scenarios.index(s) for name, s in base.machines.items() if name != own]
    for at in targets:
        system = project.scenarios[at]
        parts = read_parts(sheets, found, choices, progress, only=system)
        groups = Column.of_texts((-1, -2), "group", [queue.group or "" for queue in system.queues])
        has_own = any(c.bare_header.casefold() == "group" for part in parts for c in part.columns)
        known = [groups] if system.groups and not has_own else []
        ours = Products(f"the scenario {quoted(system.name)}", system.names, known)
        if parts and parts[0].has_names and not ours.indexes[0].covered_by(parts[0].names):
            continue
        products = gathered(ours, parts, choices.values, excluded, account)
        for_it = replace(choices, scenario=at)
        made = Plant(products, sheets, found, for_it, excluded, account, project).project()
        if made.scenarios[0] == system and not parts:
            account.ask("no change", f"This changes nothing in {ours.source}.")
        if made.time_unit and made.time_unit != project.time_unit:
            project = project.in_unit(made.time_unit)
        project, plans = _with_plans(made, project, at, account)
        changed += [at, *plans]
    return (project, changed, account) if changed else None


def _with_plans(
    made: Project, old: Project, at: int, account: Account
) -> tuple[Project, list[int]]:
    """`made` holds only the new scenario."""
    before, after, scenarios = old.scenarios[at], made.scenarios[0], list(old.scenarios)
    scenarios[at], plans = after, []
    if not has_same_demand(before, after):
        others = [n for n, s in enumerate(scenarios) if n != at and s.machine == before.machine]
        plans = [n for n in others if has_same_demand(before, scenarios[n])]
        for plan in plans:
            scenarios[plan] = with_demand_of(scenarios[plan], after)
        if kept := [scenarios[n].name for n in others if n not in plans]:
            account.note(f"These had another demand, and keep it: {listed(kept)}.")
    return made.replace(scenarios=tuple(scenarios)), plans
