"""A queue table or a job log in, a project out."""

from dataclasses import dataclass

from pollgui.files.importing.job_log import read_jobs
from pollgui.files.importing.queue_table import QueueTableImport
from pollgui.files.importing.roles import Roles
from pollgui.files.table_export import Cell, Table
from pollgui.files.tables.table import RawTable
from pollgui.fitting.log.inference import infer_system
from pollgui.methods.analysis import analyze_best
from pollgui.methods.result import Result
from pollgui.methods.simulation.outcome import Settings
from pollgui.model.errors import InputError
from pollgui.model.numbers import Floats
from pollgui.model.progress import Progress, ignore_progress, part_of
from pollgui.model.project import Project
from pollgui.model.units import seconds_in

SCENARIO = "Imported"
_BRIEF_SIMULATION = Settings(time_limit=5)


@dataclass(frozen=True, eq=False)
class Imported:
    project: Project
    notes: list[str]
    """What was inferred, assumed or left out."""
    model: Result | None
    observed_waits: Floats | None = None
    has_closures: bool = False

    def summary(self) -> Table:
        """The queues, with a log's own waits beside the model's."""
        records = []
        for row, queue in enumerate(self.project.scenarios[0].queues):
            record: dict[str, Cell] = {"queue": queue.name, "discipline": queue.rule}
            times = {
                "gap": queue.interarrival,
                "service": queue.service,
                "switch": queue.switchover,
            }
            for word, time in times.items():
                record |= {f"{word} mean": time.mean, f"{word} SCV": time.scv}
            if self.observed_waits is not None:
                record["observed wait"] = float(self.observed_waits[row])
            record["model wait"] = float(self.model.mean_wait[row]) if self.model else None
            records.append(record)
        return Table.of_records("Imported", records)


def import_table(
    table: RawTable,
    roles: Roles,
    unit: str | None = None,
    leave_out_gaps: bool = False,
    progress: Progress = ignore_progress,
) -> Imported:
    """`unit` is the project's: by default a queue table's own, and minutes for a log."""
    observed, has_closures = None, False
    if roles.kind == "queues":
        reading = QueueTableImport(table, roles, unit)
        system, unit, notes = reading.system(SCENARIO), reading.unit, reading.notes
    else:
        unit = unit or "min"
        jobs, skipped = read_jobs(table, roles, unit, part_of(progress, 0, 0.5))
        found = infer_system(
            jobs, SCENARIO, seconds_in(unit), leave_out_gaps, part_of(progress, 0.5, 1)
        )
        system, notes = found.system, found.notes + skipped
        observed, has_closures = found.observed_waits, found.has_closures
    try:
        model = analyze_best(system, _BRIEF_SIMULATION, part_of(progress, 1, 1))
    except InputError as error:
        model, notes = None, [f"{error}.", *notes]
    return Imported(Project((system,), unit), notes, model, observed, has_closures)
