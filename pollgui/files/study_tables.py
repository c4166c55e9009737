"""What the studies find, as flat tables."""

from collections.abc import Sequence

from pollgui.files.table_export import Cell, Table
from pollgui.methods.result import MEASURES
from pollgui.studies.paper.measurements import Measurements
from pollgui.studies.what_if import Effect, Sweep


def measurements_table(measurements: Measurements) -> Table:
    columns = measurements.columns
    rows = zip(*(column.tolist() for column in columns.values()), strict=True)
    return Table("Test bed", list(columns), list(rows))


def sweep_table(sweep: Sweep) -> Table:
    """One row for each point and queue. An overloaded point has no figures."""
    system, whole = sweep.system, ("overall_wait", "waiting_cost", "mean_cycle")
    rows: list[list[Cell]] = []
    for point in sweep.points:
        result = point.result
        arrays = [getattr(result, key, None) for key in (*MEASURES, "half_width")]
        shared = [getattr(result, key, None) for key in whole]
        status: list[Cell] = [
            result.method if result else None,
            point.system.load,
            "stable" if result else "overloaded",
        ]
        for row, name in enumerate(system.names):
            figures = (None if array is None else float(array[row]) for array in arrays)
            rows.append([system.name, *point.values, name, *status, *figures, *shared])
    varied = [axis.parameter.key for axis in sweep.axes]
    columns = ["scenario", *varied, "queue", "method", "load", "status", *MEASURES, "half_width"]
    return Table("What-if", [*columns, *whole], rows)


def sensitivity_table(effects: Sequence[Effect]) -> Table:
    """Relative changes of the wait; empty where the change overloads the server."""
    rows: list[list[Cell]] = [[e.parameter.key, e.lower, e.higher] for e in effects]
    return Table("Sensitivity", ["input", "if_10_percent_lower", "if_10_percent_higher"], rows)
