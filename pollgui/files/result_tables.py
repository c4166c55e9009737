"""Results, curves and inputs as flat tables."""

from collections.abc import Sequence
from itertools import zip_longest

from pollgui.basics.errors import InputError
from pollgui.basics.numbers import Cell, Floats
from pollgui.files.table_export import Table
from pollgui.methods.results.outputs import (
    QUEUE_LENGTH,
    SOJOURN,
    WAIT,
    WAIT_PERCENTILES,
    Measure,
    cell_at,
    in_column_order,
    origin_of,
    rows_of,
)
from pollgui.methods.results.result import Result
from pollgui.methods.simulation.stock import Stock
from pollgui.studies.errors import relative_errors
from pollgui.studies.overview import Overview

# Programs may read the columns by their places. So those of version 1 come first, where they were.
_FIRST = ("scenario", "queue", "method", "load", "mean_wait", "mean_sojourn", "mean_queue_length")
_SIMULATED = ("half_width", *(measure.key for measure in WAIT_PERCENTILES), "chance_longer")
_DETAILS = (
    *("queue_load", "mean_visit", "mean_intervisit", "k0", "k1", "k2"),
    *("mean_cycle", "overall_wait", "time_unit", "waiting_cost"),
)


def results_table(
    results: Sequence[Result],
    time_unit: str | None,
    details: bool = False,
    longer_than: float | None = None,
    stocks: Sequence[Stock | None] = (),
) -> Table:
    """One row a queue. `details` adds the cycle, the formula's constants and the unit.

    `stocks` belong to the first results.
    """
    rows, first = [], dict[str, None]()
    for result, stock in zip_longest(results, stocks):
        own = rows_of(result, details, longer_than, stock)
        rows += [row | {"time_unit": time_unit} for row in own] if details else own
        old = (*_FIRST, *_SIMULATED * bool(result.simulated), *_DETAILS)
        first |= dict.fromkeys(key for key in old if key in rows[-1])
    columns = in_column_order(first | dict.fromkeys(key for row in rows for key in row))
    return Table("Results", columns, [[row.get(key) for key in columns] for row in rows])


def curves_table(overview: Overview, time_unit: str | None, shown: Measure = WAIT) -> Table:
    """One row for each method, queue and load, simulated points included."""
    system, measures = overview.system, list(dict.fromkeys([WAIT, SOJOURN, QUEUE_LENGTH, shown]))
    records: list[dict[str, Cell]] = []

    def add(
        method: str, load: float, figures: Sequence[Floats | None], margin: Floats | None
    ) -> None:
        for row, name in enumerate(system.names):
            cells = [(m.key, cell_at(own, row)) for m, own in zip(measures, figures, strict=True)]
            cells[3:3] = [("half_width", cell_at(margin, row)), ("time_unit", time_unit)]
            records.append(
                {
                    "scenario": system.name,
                    "queue": name,
                    "method": method,
                    "load": load,
                    **dict(cells),
                }
            )

    for method in overview.curves:
        curves, start = (
            [overview.curves_of(measure).get(method) for measure in measures],
            len(records),
        )
        for at, load in enumerate(overview.loads.tolist()):
            add(method, load, [None if own is None else own[at] for own in curves], None)
        records[start:] = sorted(records[start:], key=lambda r: system.row_of(str(r["queue"])))
    for point in overview.points:
        add(point.method, point.load, [measure.of(point) for measure in measures], point.half_width)
        for record in records[-len(system.queues) :]:
            record |= origin_of(point)
    return Table.of_records("Curves", records)


def errors_table(overview: Overview) -> Table:
    """One row for each method, queue and load. Errors and margins are fractions of the truth."""
    errors, system = relative_errors(overview), overview.system
    records: list[dict[str, Cell]] = [
        {
            "scenario": system.name,
            "queue": name,
            "method": method,
            "load": load,
            "relative_error": cell_at(relative[at], row),
            "half_width": None if errors.margins is None else cell_at(errors.margins[at], row),
            "against": errors.reference,
            **(origin_of(overview.points[0]) if errors.margins is not None else {}),
        }
        for method, relative in errors.by_method.items()
        for row, name in enumerate(system.names)
        for at, load in enumerate(errors.loads.tolist())
    ]
    if not records:
        raise InputError("There are no errors to export yet")
    return Table.of_records("Errors", records)
