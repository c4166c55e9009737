"""What the studies find, as flat tables."""

from collections.abc import Sequence

from pollgui.basics.numbers import Cell
from pollgui.files.table_export import Table
from pollgui.methods.results.outputs import Output
from pollgui.studies.paper.measurements import Measurements
from pollgui.studies.what_if import Effect, Sweep


def measurements_table(measurements: Measurements) -> Table:
    columns = measurements.columns
    rows = zip(*(column.tolist() for column in columns.values()), strict=True)
    return Table("Test bed", list(columns), list(rows))


def sweep_table(sweep: Sweep, more: Sequence[Output] = (), with_money: bool = True) -> Table:
    return Table.of_records("What-if", sweep.rows(more, with_money))


def sensitivity_table(effects: Sequence[Effect]) -> Table:
    """Relative changes of the wait or the cost; empty where the change overloads the server."""
    rows: list[list[Cell]] = [[e.parameter.key, e.lower, e.higher] for e in effects]
    return Table("Sensitivity", ["input", "if_10_percent_lower", "if_10_percent_higher"], rows)
