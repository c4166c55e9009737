"""The columns of the results table."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from pollgui.basics.names import short_names, wrapped
from pollgui.basics.numbers import Cell, amount, brief, percent, significant, with_margin
from pollgui.gui.item_models.cells import MENU_MARK
from pollgui.gui.item_models.grid_model import GridColumn
from pollgui.gui.state.checker import lead_time_margins
from pollgui.gui.state.controller import Controller
from pollgui.methods.registry import METHODS, PAPER, SIMULATION
from pollgui.methods.results.deviation import deviations
from pollgui.methods.results.outputs import (
    CALENDAR_DAYS,
    CHANGEOVER_RATE,
    LEAD_TIME,
    MEAN_RUN,
    QUEUE_LENGTH,
    SOJOURN,
    WAIT,
    Measure,
    target_verdicts,
)
from pollgui.methods.results.result import Result
from pollgui.model.system import System
from pollgui.presentation.colors import queue_colors
from pollgui.reports.terms import TERMS

_LONGEST_WHOLE_NAME = 24
_MARKS = {"met": "✓ met", "missed": "✗ missed", "unknown": "? unknown"}


def name_column(system: System) -> GridColumn:
    return GridColumn(
        "Queue",
        system.names,
        TERMS["Name"],
        system.names
        if max(map(len, system.names)) <= _LONGEST_WHOLE_NAME
        else short_names(system.names, 16),
        colors=queue_colors(system),
        words=True,
    )


def measure_column(
    controller: Controller,
    title: str,
    measure: Measure,
    source: Result | None,
    hint: str,
    has_menu: bool = False,
) -> GridColumn:
    if measure.unit == "time" and controller.document.project.time_unit:
        title += f"\n({controller.unit.replace('working ', 'work ')})"
    if has_menu:
        title += MENU_MARK
    if source is None:
        return GridColumn(title, [None] * len(controller.system.queues), hint)
    values, texts = measure.of(source), None
    if measure is LEAD_TIME:
        texts = ["–" if np.isnan(value) else f"≈ {significant(value, 3)}" for value in values]
    margins_of = {WAIT.key: WAIT.half_width, LEAD_TIME.key: lead_time_margins}.get(measure.key)
    if margins_of and (margins := margins_of(source)) is not None:
        texts = list(map(with_margin, values, margins))
    if source.simulated and not source.simulated.has_settled:
        texts = [f"≈ {significant(value, 2)}" for value in values]
    return GridColumn(title, values.tolist(), hint, texts)


def lead_time_column(controller: Controller, title: str, has_menu: bool = False) -> GridColumn:
    """The check fills it where the formula has no percentiles."""
    result, overview = controller.result, controller.overview
    check = overview.results.get(SIMULATION) if overview else None
    source = check if result and result.percentile_obstacle and check else result
    return measure_column(controller, title, LEAD_TIME, source, LEAD_TIME.help, has_menu)


def calendar_days_column(controller: Controller) -> GridColumn:
    outcome = controller.calendar_days.outcome
    days = outcome[0] if outcome else np.full(len(controller.system.queues), np.nan)
    texts = [brief(each, 3) for each in days]
    return GridColumn("95% lead time\n(calendar days)", days.tolist(), CALENDAR_DAYS.help, texts)


def result_columns(controller: Controller) -> list[GridColumn]:
    """Those of the Times view. They keep their place while their figures are being worked out."""
    system, found = controller.system, controller.overview
    result, check = controller.result, found.results.get(SIMULATION) if found else None
    unknown: Sequence[Cell] = [None] * len(system.queues)
    leading = found.method if found else None
    measured = partial(measure_column, controller)
    columns = [
        name_column(system),
        measured("Mean\nwait", WAIT, result, TERMS["Mean wait"], has_menu=True),
        lead_time_column(controller, "95% lead\ntime"),
    ]
    if controller.shows_calendar_days:
        columns.append(calendar_days_column(controller))
    if system.has_targets or system.has_shelf_lives:
        columns.append(target_column(controller))
    if system.wheel or any(queue.minimum_run for queue in system.queues):
        columns += run_columns(controller)
    if leading != SIMULATION and (controller.checker.enabled or check):
        columns.append(measured("Simulated\nwait", WAIT, check, TERMS["Simulated wait"]))
        columns.append(_deviations(result, check) or GridColumn(_deviation_of(leading), unknown))
    if found and (formula := found.overruled):
        method = METHODS[formula.method]
        columns.append(measured(f"{method.label}\nformula", WAIT, formula, method.summary))
        columns.append(
            _deviations(formula, check) or GridColumn(_deviation_of(formula.method), unknown)
        )
    elif leading != PAPER and not METHODS[PAPER].obstacle(system):
        paper = found.results.get(PAPER) if found else None
        columns.append(measured("Paper's\nformula", WAIT, paper, METHODS[PAPER].summary))
    columns.append(measured("Time in\nsystem", SOJOURN, result, TERMS["Time in system"]))
    columns.append(measured("Number\npresent", QUEUE_LENGTH, result, TERMS["Number present"]))
    return columns


def run_columns(controller: Controller) -> list[GridColumn]:
    """How often each product runs, and how much."""
    system, result, display = controller.system, controller.result, controller.document.display
    period = display.counting_period(system)
    rates = runs = np.full(len(system.queues), np.nan)
    if result:
        rates = result.changeover_rate * display.length_in_results(period, system)
        runs = result.mean_run
    return [
        GridColumn(
            f"Runs\n{period.per}",
            rates.tolist(),
            CHANGEOVER_RATE.help,
            [brief(x, 3) for x in rates],
        ),
        GridColumn("Mean run\n(units)", runs.tolist(), MEAN_RUN.help, list(map(amount, runs))),
    ]


def _deviation_of(method: str | None) -> str:
    return wrapped(f"Deviation of {METHODS[method].label}", 10) if method else "Deviation"


def _deviations(result: Result | None, check: Result | None) -> GridColumn | None:
    if result is None or check is None:
        return None
    relative, matters = deviations(result, check)
    texts = [
        "⚠ " * flag + ("–" if np.isnan(value) else percent(value, signed=True))
        for value, flag in zip(relative.tolist(), matters.tolist(), strict=True)
    ]
    flagged = set(np.flatnonzero(matters).tolist())
    return GridColumn(
        _deviation_of(result.method), relative.tolist(), TERMS["Deviation"], texts, flagged=flagged
    )


def target_column(controller: Controller) -> GridColumn:
    result, stock = controller.result, controller.stock_keeper.stock
    verdicts = target_verdicts(result, stock) if result else [None] * len(controller.system.queues)
    flagged = {row for row, verdict in enumerate(verdicts) if verdict == "missed"}
    texts = [_MARKS.get(verdict or "") for verdict in verdicts]
    hint = "Whether the queue meets its target wait, its target lead time and its shelf life."
    return GridColumn("Target", texts, hint, flagged=flagged, words=True)
