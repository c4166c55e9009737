"""What the studies find, as flat tables."""

from collections.abc import Sequence

from pollgui.files.result_tables import cell_at
from pollgui.files.table_export import Cell, Table
from pollgui.methods.outputs import OUTPUTS
from pollgui.studies.paper.measurements import Measurements
from pollgui.studies.what_if import Effect, Sweep

# Programs that read the table find these columns first, and in this order.
_FIRST_OUTCOMES = (
    *("mean_wait", "mean_sojourn", "mean_queue_length", "half_width"),
    *("overall_wait", "waiting_cost", "mean_cycle"),
)


def measurements_table(measurements: Measurements) -> Table:
    columns = measurements.columns
    rows = zip(*(column.tolist() for column in columns.values()), strict=True)
    return Table("Test bed", list(columns), list(rows))


def sweep_table(sweep: Sweep) -> Table:
    """One row for each point and queue. An overloaded point has no figures."""
    keys = list(dict.fromkeys([*_FIRST_OUTCOMES, *(k for k, o in OUTPUTS.items() if o.is_outcome)]))
    system, rows = sweep.system, []
    for point in sweep.points:
        result = point.result
        figures = [result and OUTPUTS[key].read(result) for key in keys]
        status: list[Cell] = [
            result.method if result else None,
            point.system.load,
            "stable" if result else "overloaded",
        ]
        for row, name in enumerate(system.names):
            cells = (cell_at(figure, row) for figure in figures)
            rows.append([system.name, *point.values, name, *status, *cells])
    varied = [axis.parameter.key for axis in sweep.axes]
    return Table("What-if", ["scenario", *varied, "queue", "method", "load", "status", *keys], rows)


def sensitivity_table(effects: Sequence[Effect]) -> Table:
    """Relative changes of the wait; empty where the change overloads the server."""
    rows: list[list[Cell]] = [[e.parameter.key, e.lower, e.higher] for e in effects]
    return Table("Sensitivity", ["input", "if_10_percent_lower", "if_10_percent_higher"], rows)
