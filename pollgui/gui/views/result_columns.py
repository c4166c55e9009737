"""The columns of the results table."""

from collections.abc import Sequence

import numpy as np

from pollgui.files.table_export import Cell
from pollgui.gui.controller import Controller
from pollgui.gui.models.cells import MENU_MARK
from pollgui.gui.models.grid_model import GridColumn
from pollgui.gui.terms import TERMS
from pollgui.methods.outputs import QUEUE_LENGTH, SOJOURN, WAIT, Measure
from pollgui.methods.registry import METHODS, PAPER, SIMULATION
from pollgui.methods.result import Result
from pollgui.model.colors import queue_colors
from pollgui.model.names import short_names
from pollgui.model.numbers import percent, significant, with_margin
from pollgui.model.system import System
from pollgui.studies.deviation import deviations


def name_column(system: System) -> GridColumn:
    return GridColumn(
        "Queue",
        system.names,
        TERMS["Name"],
        short_names(system.names, 16),
        colors=queue_colors(system),
        words=True,
    )


def result_columns(controller: Controller) -> list[GridColumn]:
    """Columns keep their place while their figures are being worked out."""
    system, found = controller.system, controller.overview
    unit = controller.unit.replace("working ", "work ")
    result, check = controller.result, found.results.get(SIMULATION) if found else None
    unknown: Sequence[Cell] = [None] * len(system.queues)
    leading = found.method if found else None

    def measured(title: str, measure: Measure, source: Result | None, hint: str) -> GridColumn:
        values = measure.of(source).tolist() if source else unknown
        texts = None
        if source and source.half_width is not None and measure is WAIT:
            texts = list(map(with_margin, source.mean_wait, source.half_width))
        if source and source.simulated and not source.simulated.has_settled:
            texts = [f"≈ {significant(value, 2)}" for value in measure.of(source)]
        mark = MENU_MARK * (title == "Mean\nwait")
        return GridColumn(f"{title}\n({measure.unit_name(unit)}){mark}", values, hint, texts)

    columns = [name_column(system), measured("Mean\nwait", WAIT, result, TERMS["Mean wait"])]
    if system.has_targets:
        columns.append(_targets(system, result))
    if leading != SIMULATION and (controller.checker.enabled or check):
        columns.append(measured("Simulated\nwait", WAIT, check, TERMS["Simulated wait"]))
        columns.append(_deviations(result, check) or GridColumn("Deviation", unknown))
    if found and (formula := found.overruled):
        method = METHODS[formula.method]
        columns.append(measured(f"{method.label}\nformula", WAIT, formula, method.summary))
        columns.append(_deviations(formula, check) or GridColumn("Deviation", unknown))
    elif leading != PAPER and not METHODS[PAPER].obstacle(system):
        paper = found.results.get(PAPER) if found else None
        columns.append(measured("Paper's\nformula", WAIT, paper, METHODS[PAPER].summary))
    columns.append(measured("Time in\nsystem", SOJOURN, result, TERMS["Time in system"]))
    columns.append(measured("Number\npresent", QUEUE_LENGTH, result, TERMS["Number present"]))
    return columns


def _deviations(result: Result | None, check: Result | None) -> GridColumn | None:
    if result is None or check is None:
        return None
    relative, matters = deviations(result, check)
    texts = [
        "⚠ " * flag + ("–" if np.isnan(value) else percent(value, signed=True))
        for value, flag in zip(relative.tolist(), matters.tolist(), strict=True)
    ]
    flagged = set(np.flatnonzero(matters).tolist())
    return GridColumn("Deviation", relative.tolist(), TERMS["Deviation"], texts, flagged=flagged)


def _targets(system: System, result: Result | None) -> GridColumn:
    missed = set(result.missed_targets if result else ())
    verdicts = [
        ("✗ missed" if queue.name in missed else "✓ met") if result and queue.target_wait else None
        for queue in system.queues
    ]
    flagged = set(map(system.row_of, missed))
    return GridColumn("Target", verdicts, TERMS["Target wait"], flagged=flagged, words=True)
