"""Results, curves and inputs as flat tables."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from pollgui.files.table_export import Cell, Table
from pollgui.methods.outputs import MEASURES, OUTPUTS
from pollgui.methods.result import Result
from pollgui.studies.overview import Overview

# Columns that are no outputs keep the places that they have always had.
_BEFORE = {"queue_load": "chance_longer", "waiting_cost": "time_unit"}


def results_table(
    results: Sequence[Result],
    time_unit: str | None,
    details: bool = False,
    longer_than: float | None = None,
) -> Table:
    """One row a queue. `details` adds the cycle, the formula's constants and the unit."""
    rows: list[dict[str, Cell]] = []
    for result in results:
        extras: dict[str, object] = {"time_unit": time_unit} if details else {}
        if longer_than is not None and result.simulated:
            extras["chance_longer"] = result.chance_of_waiting_longer(longer_than)
        columns: dict[str, object] = {}
        for key, output in OUTPUTS.items():
            if _BEFORE.get(key) in extras:
                columns[_BEFORE[key]] = extras[_BEFORE[key]]
            if output.is_detail and not details:
                continue
            if (figure := output.read(result)) is not None or output.is_detail:
                columns[key] = figure
        for row, name in enumerate(result.queues):
            cells = {key: cell_at(figure, row) for key, figure in columns.items()}
            rows.append(_key_cells(result, name) | cells)
    return Table.of_records("Results", rows)


def cell_at(figure: Any, row: int) -> Cell:
    """One queue's cell of a figure that is for each queue or for them all."""
    cell: Cell = float(figure[row]) if isinstance(figure, np.ndarray) else figure
    return cell


def _key_cells(result: Result, queue: str) -> dict[str, Cell]:
    name = result.system.name
    return {"scenario": name, "queue": queue, "method": result.method, "load": result.load}


def curves_table(overview: Overview, time_unit: str | None) -> Table:
    """One row for each method, queue and load, simulated points included."""
    system, loads = overview.system, overview.loads
    rows: list[list[Cell]] = []
    for method, waits in overview.curves.items():
        curves = [m.from_waits(system, loads, waits).T.tolist() for m in MEASURES.values()]
        for name, *figures in zip(system.names, *curves, strict=True):
            points = zip(loads.tolist(), *figures, strict=True)
            rows.extend([system.name, name, method, *point, None, time_unit] for point in points)
    columns = ["scenario", "queue", "method", "load", *MEASURES, "half_width"]
    simulated = results_table(overview.points, time_unit).rows
    rows.extend([*row[: len(columns)], time_unit] for row in simulated)
    return Table("Curves", [*columns, "time_unit"], rows)
