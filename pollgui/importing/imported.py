"""What an import gives: a project, and an account of how it was read."""

from collections.abc import Sequence
from dataclasses import dataclass

from pollgui.basics.numbers import Cell, Floats, brief, percent
from pollgui.files.table_export import Table
from pollgui.fitting.log.inference import Inferred
from pollgui.importing.asking.doubts import Doubt
from pollgui.methods.results.result import Result
from pollgui.model.inputs import QUEUE_INPUTS
from pollgui.model.project import Project
from pollgui.model.system import System
from pollgui.presentation.description import input_in_words, read_back, server_line
from pollgui.presentation.display import Display

_UNDERSTOOD = {
    "plant": {"Demand": "demand", "Order size": "order size", "Run rate": "run rate"},
    "times": {"Time between arrivals": "interarrival mean", "Service time": "service mean"},
}


@dataclass(frozen=True, eq=False)
class Imported:
    project: Project
    notes: list[str]
    """What was inferred, assumed or left out."""
    doubts: list[Doubt]
    model: Result | None = None
    """The waits of the first scenario."""
    logged: Sequence[Inferred] = ()
    """For a job log, what was found for each scenario."""
    verdicts: Sequence[str] = ()
    """Whether each scenario's waits match the log's own, and then those of the user's scenario."""
    has_closures: bool = False
    updated: Sequence[int] = ()
    """For an update of the project that was given, the scenarios that have new figures."""
    unused_sheets: Sequence[int] = ()
    """The ids of the tables that gave way to a job log, or of the logs that gave way to them."""

    @property
    def is_update(self) -> bool:
        return bool(self.updated)

    @property
    def systems(self) -> list[System]:
        """Those that the import has made or changed."""
        scenarios = self.project.scenarios
        return [scenarios[at] for at in self.updated or range(len(scenarios))]

    @property
    def observed_waits(self) -> Floats | None:
        """The first scenario's mean waits in the log, in working time."""
        observed = self.logged[0].observed if self.logged else None
        return None if observed is None else observed.waits[:-1]

    @property
    def warnings(self) -> list[str]:
        """What may make the model wrong, each with the flag that settles it."""
        return [doubt.with_flags for doubt in self.doubts]

    def read_back(self) -> list[str]:
        """Any verdict against a log, and then the model in the user's own units."""
        display, lines = Display.of(self.project), list(self.verdicts)
        for system in self.systems:
            lines.append(
                f"{system.name}, at load {brief(system.load)}: {server_line(system, display)}"
            )
            lines += [read_back(system, row, display) for row in range(len(system.queues))]
        if history := self.project.history:
            lines.append(f"Kept for a replay: {history}.")
        return lines

    def __repr__(self) -> str:
        return "\n".join([*self.read_back(), *(f"Warning: {text}" for text in self.warnings)])

    def understood(self) -> Table:
        """Each product in the user's own units, with its share of the load."""
        display, records = Display.of(self.project), []
        keys = _UNDERSTOOD[display.view] | {"Changeover": "switchover mean"}
        for system in self.systems:
            for row, queue in enumerate(system.queues):
                record: dict[str, Cell] = {"Scenario": system.name} if self.systems[1:] else {}
                record["Product" if display.view == "plant" else "Queue"] = queue.name
                for title, key in keys.items():
                    record[title] = input_in_words(QUEUE_INPUTS[key], queue, system, display) or "–"
                record |= {"Changeover": "matrix"} if row in system.overridden else {}
                records.append(record | {"Load": percent(queue.load / system.availability)})
        return Table.of_records("Understood", records)

    def summary(self) -> Table:
        """The queues, with a log's own waits beside the model's."""
        records, system = [], self.systems[0]
        for row, queue in enumerate(system.queues):
            record: dict[str, Cell] = {"queue": queue.name, "discipline": queue.rule}
            times = {"gap": queue.interarrival, "service": queue.service}
            times |= (
                {} if len(system.overridden) == len(system.queues) else {"switch": queue.switchover}
            )
            for word, time in times.items():
                record |= {f"{word} mean": time.mean, f"{word} SCV": time.scv}
            if self.observed_waits is not None:
                record["observed wait"] = float(self.observed_waits[row])
            record["model wait"] = float(self.model.mean_wait[row]) if self.model else None
            records.append(record)
        return Table.of_records("Imported", records)
