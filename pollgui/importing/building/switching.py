"""Whose set-up a switch takes, and the changeover matrix that comes before it."""

import statistics
from collections.abc import Mapping, Sequence
from itertools import permutations
from typing import NamedTuple

import numpy as np

from pollgui.basics.errors import listed, located, quoted
from pollgui.basics.names import unused_name
from pollgui.basics.numbers import grouped
from pollgui.files.tables.kinds import is_missing
from pollgui.importing.asking.doubts import Account, as_kind, for_all
from pollgui.importing.cells.columns import Column, read_columns
from pollgui.importing.cutting.sheets import Sheet
from pollgui.importing.meanings.figures import Figures
from pollgui.importing.meanings.work import Used, first, is_of_a_plant
from pollgui.importing.reshaping.matrix import Matrix, matrix_in_columns, read_matrix, read_pairs
from pollgui.importing.reshaping.products import Products
from pollgui.importing.rows.interpretation import Interpretation
from pollgui.importing.rows.picking import Roles
from pollgui.importing.words.roles import COST_MATRIX_ROLE, MATRIX_ROLE
from pollgui.model.distribution import Distribution
from pollgui.model.edits import replace_queues
from pollgui.model.inputs import SCENARIO_INPUTS
from pollgui.model.route_edits import with_changeovers, with_group_changeovers
from pollgui.model.system import Changeover, System
from pollgui.model.units import TimeScale

Times = Mapping[tuple[int, int], float]
"""By the rows of the two queues."""


class Changeovers(NamedTuple):
    times: Times
    families: Sequence[str] | None = None
    """Each product's, if the matrix is one of families."""


def _own_column(used: Used) -> Column | None:
    return first(used, "switchover mean", "extra switchover", "switchover rate")


def with_side(system: System, used: Used, account: Account) -> System:
    """A set-up is on entering. A switch-over in a table of SCVs is the paper's, on leaving."""
    if column := first(used, "switchover on"):
        with located(column.places[0]):
            side = SCENARIO_INPUTS["switchover on"].parse(column.texts[0], TimeScale(None))
        return system.replace(switchover_on=side)
    if own := _own_column(used):
        is_ours = own.bare_header.casefold().replace("-", "") == "switchover mean"
        concepts = own.heading.concepts
        is_switch = "switch" in "".join(own.heading.words) and not concepts & {
            "leaving",
            "entering",
            "to",
        }
        has_spreads = any(role.endswith((" scv", " variance", " moment")) for role in used)
        is_papers = is_switch and has_spreads and not is_of_a_plant(used)
        is_leaving = (
            "leaving" in concepts or is_ours or is_papers or own.heading.words[-1:] == ("from",)
        )
        side = "leaving" if is_leaving else "entering"
        if is_switch and not is_ours:
            other = "entering" if is_leaving else "leaving"
            account.note(
                f"{quoted(own.header)} was taken to be the time on {side} each queue. "
                f'Add "{other}" to the heading if that is meant.'
            )
        return system.replace(switchover_on=side)
    return system


def find_matrix(
    products: Products, used: Used, sheets: Sequence[Sheet], found: Interpretation, account: Account
) -> Matrix | None:
    matrices = [matrix_in_columns(products, used[MATRIX_ROLE])] if MATRIX_ROLE in used else []
    for sheet in sheets:
        if found.kinds[sheet.id] == "matrix":
            matrices.append(read_matrix(sheet, found.roles_of(sheet), products, account))
        elif found.kinds[sheet.id] == "pairs" and not _has_costs_only(found.roles_of(sheet)):
            matrices.append(read_pairs(sheet, found.roles_of(sheet)))
    return _first_of(matrices, "changeover matrices", account)


def find_cost_matrix(
    products: Products,
    used: Used,
    sheets: Sequence[Sheet],
    read_as: Interpretation,
    account: Account,
) -> Matrix | None:
    columns = used.get(COST_MATRIX_ROLE)
    matrices = [matrix_in_columns(products, columns)] if columns else []
    for sheet in sheets:
        kind, roles = read_as.kinds[sheet.id], read_as.roles_of(sheet)
        if kind == "costs":
            matrices.append(read_matrix(sheet, roles, products, account))
        elif kind == "pairs" and "changeover cost" in roles.values():
            matrices.append(read_pairs(sheet, roles, "changeover cost"))
    return _first_of(matrices, "matrices of changeover costs", account)


def _has_costs_only(roles: Roles) -> bool:
    return "changeover cost" in roles.values() and "changeover" not in roles.values()


def _first_of(matrices: Sequence[Matrix], what: str, account: Account) -> Matrix | None:
    if len(matrices) > 1:
        text = f"There are several {what}; only {matrices[0].source} was used."
        account.ask(what, text, as_kind("unused", matrices[0].source))
    return next(iter(matrices), None)


def with_groups(system: System, families: Sequence[str]) -> System:
    """A family that is named after one of its products gets a name of its own."""
    names: dict[str, str] = {}
    for family in dict.fromkeys(text for text in families if not is_missing(text)):
        wanted = f"{family} group" if family in system.names else family
        names[family] = unused_name(wanted, [*system.names, *names.values()])
    queues = {row: q.replace(group=names.get(families[row])) for row, q in enumerate(system.queues)}
    return replace_queues(system, queues)


def with_matrix(
    system: System, used: Used, matrix: Changeovers, is_new: bool, account: Account
) -> System:
    own = _own_column(used)
    times = {pair: time for pair, time in matrix.times.items() if pair[0] != pair[1]}
    if own is None and is_new:
        system = _with_own_times_from(system, times, account)
    elif own and not times and is_new:
        if lacking := [
            name for name, x in zip(system.names, own.values, strict=True) if np.isnan(x)
        ]:
            text = f"{quoted(own.header)} is empty for {listed(lacking)}; 0 was used."
            account.ask("empty changeovers", text)
    elif own and not times and system.changeovers:
        account.ask("matrix", "The scenario's changeover matrix still comes before these times.")
    names = [q.group if matrix.families and q.group else q.name for q in system.queues]
    with located("the changeover matrix"):
        changed = {
            (names[source], names[target]): Distribution(x, system.switchover(source, target).scv)
            for (source, target), x in (matrix.times if matrix.families else times).items()
        }
    return (with_group_changeovers if matrix.families else with_changeovers)(system, changed)


def _with_own_times_from(system: System, times: Times, account: Account) -> System:
    """Without a column for it, a product's own set-up is its mean in the matrix."""
    count = len(system.queues)
    if not times:
        text = "No column gives changeover or switch-over times, so they are 0."
        if count > 1:
            account.ask("changeovers", text, for_all("changeover", "30 min"))
        return system
    into: list[list[float]] = [[] for _ in range(count)]
    for (_, target), time in times.items():
        into[target].append(time)
    if missing := [pair for pair in permutations(range(count), 2) if pair not in times]:
        one, other = (quoted(system.names[row]) for row in missing[0])
        text = f"The matrix lacks {grouped(len(missing))} of the pairs, such as {one} to {other}."
        account.ask("missing pairs", f"{text} They take the mean changeover to that product.")
    queues = tuple(
        queue.replace(switchover=Distribution(statistics.fmean(own or times.values()), 0))
        for queue, own in zip(system.queues, into, strict=True)
    )
    return system.replace(queues=queues, switchover_on="entering")


def with_template_changeovers(
    system: System, sheets: Sequence[Sheet], read_as: Interpretation, figures: Figures
) -> System:
    """Each row of a template is one entry of the matrix, as it stands."""
    entries = []
    for sheet in (sheet for sheet in sheets if read_as.kinds[sheet.id] == "pairs"):
        roles, columns = read_as.roles_of(sheet), read_columns(sheet)
        pairs = read_pairs(sheet, roles)
        pairs.times.checked("changeover", required=True)
        given = {role: columns[at].values for at, role in roles.items()}
        unknown = np.full(len(pairs.sources), np.nan)
        costs, spreads = (given.get(f"changeover {key}", unknown) for key in ("cost", "scv"))
        for row, time in enumerate(figures.times(pairs.times).tolist()):
            with located(pairs.times.places[row]):
                length = Distribution(time, float(np.nan_to_num(spreads[row])))
                entry = Changeover.of(length, pairs.sources[row], pairs.targets[row])
                entries.append(
                    entry.replace(cost=None if np.isnan(costs[row]) else float(costs[row]))
                )
    with located("the changeovers"):
        return system.replace(changeovers=tuple(entries))
