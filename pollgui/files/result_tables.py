"""Results, curves and inputs as flat tables."""

from collections.abc import Sequence

from pollgui.files.table_export import Cell, Table
from pollgui.methods.result import MEASURES, Result
from pollgui.model.system import System
from pollgui.studies.overview import Overview

_DETAILS = ("queue_load", "mean_visit", "mean_intervisit", "k0", "k1", "k2")


def results_table(results: Sequence[Result], time_unit: str | None, details: bool = False) -> Table:
    """One row a queue. `details` adds the cycle, the formula's constants and the unit."""
    arrays = [*MEASURES, *(_DETAILS if details else ())]
    closing = ("mean_cycle", "overall_wait", "time_unit") if details else ()
    rows: list[list[Cell]] = []
    for result in results:
        columns = [getattr(result, key) for key in arrays]
        shared = [result.mean_cycle, result.overall_wait, time_unit] if details else []
        for row, name in enumerate(result.queues):
            figures = (None if column is None else float(column[row]) for column in columns)
            rows.append([result.system.name, name, result.method, result.load, *figures, *shared])
    return Table("Results", ["scenario", "queue", "method", "load", *arrays, *closing], rows)


def curves_table(overview: Overview, time_unit: str | None) -> Table:
    """One row for each method, queue and load."""
    system, loads = overview.system, overview.loads
    rows: list[list[Cell]] = []
    for method, waits in overview.curves.items():
        curves = [m.from_waits(system, loads, waits).T.tolist() for m in MEASURES.values()]
        for name, *figures in zip(system.names, *curves, strict=True):
            points = zip(loads.tolist(), *figures, strict=True)
            rows.extend([system.name, name, method, *point, time_unit] for point in points)
    return Table("Curves", ["scenario", "queue", "method", "load", *MEASURES, "time_unit"], rows)


def queues_table(system: System, time_unit: str | None) -> Table:
    """The inputs, one row a queue."""
    columns = ["name", "discipline", "limit"]
    columns += [
        f"{t} {p}" for t in ("interarrival", "service", "switchover") for p in ("mean", "scv")
    ]
    rows: list[list[Cell]] = [
        [
            q.name,
            q.discipline,
            q.limit,
            *(x for t in (q.interarrival, q.service, q.switchover) for x in (t.mean, t.scv)),
            q.cost,
            q.target_wait,
            time_unit,
        ]
        for q in system.queues
    ]
    return Table("Queues", [*columns, "cost", "target wait", "time unit"], rows)
