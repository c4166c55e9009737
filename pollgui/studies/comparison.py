"""Scenarios side by side: how their inputs differ, and what that does."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from pollgui.methods.outputs import OUTPUTS
from pollgui.methods.registry import METHODS
from pollgui.methods.result import Result
from pollgui.methods.simulation.outcome import Settings
from pollgui.model.description import inputs_in_words
from pollgui.model.display import Display
from pollgui.model.numbers import brief, percent, significant
from pollgui.model.progress import Progress, ignore_progress, in_steps
from pollgui.model.system import System
from pollgui.studies.what_if import result_unless_overloaded

_ABSENT = "–"


@dataclass(frozen=True, eq=False)
class Comparison:
    """Rows hold a label and a text for each scenario. Changes are from the first scenario."""

    systems: Sequence[System]
    results: Sequence[Result | None]
    """In the results' unit; None for an overloaded scenario."""
    display: Display

    @property
    def unit(self) -> str:
        return self.display.result_unit(*self.systems)

    @property
    def queue_names(self) -> list[str]:
        return list(dict.fromkeys(name for system in self.systems for name in system.names))

    def result_rows(self) -> list[list[str]]:
        methods = (METHODS[r.method].label if r else "overloaded" for r in self.results)
        rows = [["Method", *methods], ["Load", *(brief(system.load) for system in self.systems)]]
        for output in OUTPUTS.values():
            if output.is_outcome and not output.per_queue:
                rows.append(self._row(output.title(self.unit), output.read))
        for name in self.queue_names:
            rows.append(self._row(f"{name}: mean wait ({self.unit})", _wait_of(name)))
        if any(system.has_targets for system in self.systems):
            missed = (
                ", ".join(r.missed_targets[:5]) or "none" if r else _ABSENT for r in self.results
            )
            rows.append(["Targets missed", *missed])
        return rows

    def _row(self, label: str, read: Callable[[Result], Any]) -> list[str]:
        values = [read(result) if result else None for result in self.results]
        values = [value if value == value else None for value in values]
        texts = [_ABSENT if value is None else significant(value) for value in values]
        for at, value in enumerate(values):
            if at and value is not None and values[0]:
                texts[at] += f" ({percent(value / values[0] - 1, signed=True)})"
        return [label, *texts]

    def input_rows(self) -> list[list[str]]:
        """Only the inputs that differ."""
        described = [inputs_in_words(system, self.display) for system in self.systems]
        labels = dict.fromkeys(label for inputs in described for label in inputs)
        rows = (
            [label, *(inputs.get(label) or _ABSENT for inputs in described)] for label in labels
        )
        return [row for row in rows if len(set(row[1:])) > 1]


def compare(
    systems: Sequence[System],
    settings: Settings,
    display: Display,
    progress: Progress = ignore_progress,
) -> Comparison:
    results = [
        result_unless_overloaded(display.for_results(s), settings, step, carefully=True)
        for s, step in in_steps(systems, progress)
    ]
    return Comparison(systems, results, display)


def _wait_of(name: str) -> Callable[[Result], float | None]:
    def read(result: Result) -> float | None:
        return (
            float(result.mean_wait[result.system.row_of(name)]) if name in result.queues else None
        )

    return read
