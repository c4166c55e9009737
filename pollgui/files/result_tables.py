"""Results, curves and inputs as flat tables."""

from collections.abc import Sequence

from pollgui.files.table_export import Cell, Table
from pollgui.methods.result import MEASURES, PERCENTILES, Result
from pollgui.model.system import System
from pollgui.studies.overview import Overview

_DETAILS = ("queue_load", "mean_visit", "mean_intervisit", "k0", "k1", "k2")


def results_table(
    results: Sequence[Result],
    time_unit: str | None,
    details: bool = False,
    longer_than: float | None = None,
) -> Table:
    """One row a queue. `details` adds the cycle, the formula's constants and the unit."""
    rows: list[dict[str, Cell]] = []
    for result in results:
        arrays = {key: getattr(result, key) for key in MEASURES}
        if result.simulated:
            arrays["half_width"] = result.half_width
            arrays |= {f"wait_p{p}": result.wait_percentile(p) for p in PERCENTILES}
            if longer_than is not None:
                arrays["chance_longer"] = result.chance_of_waiting_longer(longer_than)
        shared: dict[str, Cell] = {}
        if details:
            arrays |= {key: getattr(result, key) for key in _DETAILS}
            shared = {"mean_cycle": result.mean_cycle, "overall_wait": result.overall_wait}
            shared["time_unit"] = time_unit
        for row, name in enumerate(result.queues):
            figures = {key: None if a is None else float(a[row]) for key, a in arrays.items()}
            rows.append(_key_cells(result, name) | figures | shared)
    return Table.of_records("Results", rows)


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
            q.batch_size,
            q.batch_handling,
            time_unit,
        ]
        for q in system.queues
    ]
    return Table(
        "Queues",
        [*columns, "cost", "target wait", "batch size", "batch handling", "time unit"],
        rows,
    )
