"""Changeover costs that depend on both products: from a matrix, or within and between families."""

from collections import defaultdict
from collections.abc import Mapping
from itertools import permutations

import numpy as np

from pollgui.basics.errors import located, quoted
from pollgui.basics.numbers import grouped
from pollgui.importing.asking.doubts import Account, any_column, for_all
from pollgui.importing.cutting.sheets import TYPED
from pollgui.importing.meanings.work import Used, first
from pollgui.importing.words.roles import FAMILY_COST
from pollgui.model.distribution import Distribution
from pollgui.model.route_edits import with_changeovers
from pollgui.model.system import Changeover, System

Pair = tuple[int, int]
PairCosts = Mapping[Pair, float]
"""By the rows of the two queues."""

_WITHIN_FAMILY = for_all(FAMILY_COST, "50")


def costs_in_matrix(system: System) -> dict[Pair, float]:
    if all(entry.cost is None for entry in system.changeovers):
        return {}
    times = {pair: system.switchover(*pair) for pair in _pairs(system)}
    return {
        pair: time.cost
        for pair, time in times.items()
        if isinstance(time, Changeover) and time.cost is not None
    }


def with_pair_costs(
    system: System, used: Used, matrix: PairCosts, earlier: PairCosts, account: Account
) -> System:
    """A matrix comes before the cost within a family, and that before the `earlier` costs."""
    given = {**_costs_within_families(system, used, account), **matrix}
    if earlier.keys() - given.keys() and "changeover cost" in used:
        account.ask("matrix", "The costs in the scenario's matrix still come before these costs.")
    costs = {**earlier, **given}
    if matrix:
        _doubt_free_pairs(system, costs, account)
    with located("the changeover costs"):
        return _with_costs(system, costs) if costs else system


def _pairs(system: System) -> list[Pair]:
    return list(permutations(range(len(system.queues)), 2))


def _costs_within_families(system: System, used: Used, account: Account) -> dict[Pair, float]:
    minor, major = first(used, FAMILY_COST), first(used, "changeover cost")
    groups = [queue.group for queue in system.queues]
    has_families = len(system.groups) < sum(group is not None for group in groups)
    if minor is None:
        if major and has_families and major.heading.concepts & {"cleaning", "major"}:
            text = f"{quoted(major.header)} is charged for changeovers within a family too."
            account.ask(FAMILY_COST, text, _WITHIN_FAMILY)
        return {}
    if not has_families:
        text = f"{quoted(minor.header)} was not used, since no two products share a family."
        account.ask("families", text, any_column("group"))
        return {}
    text = f"{quoted(minor.header)} is charged for each changeover within a family"
    if major:
        text += f", and {quoted(major.header)} for each one between families"
    if minor.id[0] == TYPED or "family" in minor.heading.concepts:
        account.note(f"{text}.")
    else:
        account.ask(FAMILY_COST, f"{text}.", _WITHIN_FAMILY)
    if not major and all(queue.changeover_cost is None for queue in system.queues):
        text = "No column gives the cost of a changeover between families."
        account.ask("changeover cost", text, for_all("changeover cost", "450"))
    money = minor.values * minor.heading.multiplier
    return {
        (source, target): float(cost)
        for source, target in _pairs(system)
        if groups[source] and groups[source] == groups[target]
        if not np.isnan(cost := money[system.owner_of(source, target)])
    }


def _doubt_free_pairs(system: System, costs: PairCosts, account: Account) -> None:
    free = [
        pair
        for pair in _pairs(system)
        if pair not in costs and system.queues[system.owner_of(*pair)].changeover_cost is None
    ]
    if free:
        source, target = (quoted(system.names[row]) for row in free[0])
        text = (
            f"There is no cost for {grouped(len(free))} of the pairs, such as {source} to {target}."
        )
        account.ask("changeover cost", f"{text} 0 was used.", for_all("changeover cost", "450"))


def _with_costs(system: System, costs: PairCosts) -> System:
    """Pairs that share an entry, or their families, keep one entry if they are all alike."""
    blocks: dict[tuple[str, str], list[Pair]] = defaultdict(list)
    families = [queue.group or queue.name for queue in system.queues]
    for source, target in _pairs(system):
        time = system.switchover(source, target)
        if isinstance(time, Changeover):
            blocks[time.source, time.target].append((source, target))
        else:
            blocks[families[source], families[target]].append((source, target))

    def entry(pair: Pair, names: tuple[str, str]) -> Changeover:
        return Changeover.of(system.switchover(*pair), *names).replace(cost=costs[pair])

    entries: dict[tuple[str, str], Distribution] = {}
    for names, pairs in blocks.items():
        costed = [pair for pair in pairs if pair in costs]
        if costed == pairs and len({(system.switchover(*p), costs[p]) for p in pairs}) == 1:
            entries[names] = entry(pairs[0], names)
            continue
        for source, target in costed:
            products = system.names[source], system.names[target]
            entries[products] = entry((source, target), products)
    return with_changeovers(system, entries)
