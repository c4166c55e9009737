"""A recommendation's simulated figures, before and after."""

from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pollgui.basics.numbers import amount, brief, percent, with_margin
from pollgui.methods.results.money import money_outputs
from pollgui.methods.results.outputs import LEAD_TIME, WAIT, all_changeovers
from pollgui.methods.results.result import Result
from pollgui.presentation.display import Display
from pollgui.studies.optimisation.goal import stock_values
from pollgui.studies.optimisation.outcome import Outcome


class _Figure(NamedTuple):
    label: str
    value: float
    text: str


def before_and_after(found: Outcome, display: Display) -> tuple[list[str], list[list[str]]]:
    """Headings and rows. The goal's own figure comes first."""
    display = replace(display, fill_rate=found.goal.fill_rate)
    before, after = (
        {figure.label: figure for figure in _figures(found, result, display)} if result else {}
        for result in (found.before, found.after)
    )
    rows = []
    for label in after or before:
        old, new = before.get(label), after.get(label)
        has_change = old and new and old.value and np.isfinite(new.value / old.value)
        change = (
            percent(new.value / old.value - 1, signed=True) if old and new and has_change else "–"
        )
        rows.append([label, *(each.text if each else "overloaded" for each in (old, new)), change])
    if not found.changes:
        return ["Simulated", "Now"], [row[:2] for row in rows]
    return ["Simulated", "Before", "After", "Change"], rows


def _figures(found: Outcome, result: Result, display: Display) -> Iterator[_Figure]:
    goal, system, stored = found.goal, found.present, display.with_stored_results
    is_plant = display.view == "plant"
    if goal.key == "cost":
        is_count = all(queue.cost == 1 for queue in system.queues)
        label = "Waiting cost (number waiting)" if is_count else "Waiting cost"
        cost = result.waiting_cost
        yield _Figure(label, cost, with_margin(cost, result.cost_half_width))
    if goal.key == "stock" and stock_values(system) is not None:
        value = goal.value(result)
        yield _Figure("Stock levels, weighed by value", value, amount(value))
    for output in money_outputs(stored)[:3] if system.has_costs else ():
        money = float(output.read(result) or 0)
        yield _Figure(output.label, money, replace(stored, currency=None).money(money))
    has_stock = any(queue.has_stock for queue in system.queues)
    if has_stock and (goal.key != "cost" or is_plant):
        units = float(np.nansum(result.stock_for(goal.fill_rate).level))
        yield _Figure("Total stock (units)", units, amount(units))
    counted = all_changeovers(stored, system)
    changeovers = float(counted.read(result) or 0)
    yield _Figure(counted.label, changeovers, brief(changeovers, 3))
    yield _Figure("Spare time", result.idle_share, percent(result.idle_share))
    yield from _by_queue(found, result, display)


def _by_queue(found: Outcome, result: Result, display: Display) -> Iterator[_Figure]:
    system = found.present
    unit, length = display.result_unit(system), display.result_length(system)
    promised = [queue.name for queue in system.queues if queue.has_lead_time or queue.has_target]
    measures = [WAIT] if found.goal.key == "cost" else []
    if promised and (display.view == "plant" or system.has_lead_time_targets):
        measures.insert(0, LEAD_TIME)
    for measure in measures:
        values, margins = measure.of(result) / length, measure.half_width(result)
        for name in promised if measure is LEAD_TIME else system.names:
            row = result.system.row_of(name)
            text = with_margin(values[row], 0 if margins is None else margins[row] / length)
            yield _Figure(f"{name}: {measure.label.lower()} ({unit})", values[row], text)
    if found.goal.key != "cost":
        levels = result.stock_for(found.goal.fill_rate).level
        for name in (queue.name for queue in system.queues if queue.has_stock):
            level = float(levels[result.system.row_of(name)])
            yield _Figure(f"{name}: stock (units)", level, amount(level))
