"""Scenarios side by side: how their inputs differ, and what that does."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from pollgui.methods.registry import METHODS
from pollgui.methods.result import Result
from pollgui.methods.simulation.outcome import Settings
from pollgui.model.distribution import Distribution
from pollgui.model.numbers import brief, percent, significant
from pollgui.model.progress import Progress, ignore_progress, in_steps
from pollgui.model.queue import TIME_LABELS
from pollgui.model.route_edits import route_in_words
from pollgui.model.system import System
from pollgui.studies.what_if import result_unless_overloaded

_ABSENT = "–"


@dataclass(frozen=True, eq=False)
class Comparison:
    """Rows hold a label and a text for each scenario. Changes are from the first scenario."""

    systems: Sequence[System]
    results: Sequence[Result | None]
    """None for an overloaded scenario."""

    @property
    def queue_names(self) -> list[str]:
        return list(dict.fromkeys(name for system in self.systems for name in system.names))

    def result_rows(self, unit: str) -> list[list[str]]:
        methods = (METHODS[r.method].label if r else "overloaded" for r in self.results)
        rows = [
            ["Method", *methods],
            ["Load", *(brief(system.load) for system in self.systems)],
            self._row(f"Mean wait of all customers ({unit})", lambda r: r.overall_wait),
            self._row("Waiting cost", lambda r: r.waiting_cost),
            self._row(f"Mean cycle ({unit})", lambda r: r.mean_cycle),
        ]
        for name in self.queue_names:
            rows.append(self._row(f"{name}: mean wait ({unit})", _wait_of(name)))
        if any(system.has_targets for system in self.systems):
            missed = (
                ", ".join(r.missed_targets[:5]) or "none" if r else _ABSENT for r in self.results
            )
            rows.append(["Targets missed", *missed])
        return rows

    def _row(self, label: str, read: Callable[[Result], float | None]) -> list[str]:
        values = [read(result) if result else None for result in self.results]
        texts = [_ABSENT if value is None else significant(value) for value in values]
        for at, value in enumerate(values):
            if at and value is not None and values[0]:
                texts[at] += f" ({percent(value / values[0] - 1, signed=True)})"
        return [label, *texts]

    def input_rows(self) -> list[list[str]]:
        """Only the inputs that differ."""
        described = [_inputs(system) for system in self.systems]
        labels = dict.fromkeys(label for inputs in described for label in inputs)
        rows = ([label, *(inputs.get(label, _ABSENT) for inputs in described)] for label in labels)
        return [row for row in rows if len(set(row[1:])) > 1]


def compare(
    systems: Sequence[System], settings: Settings, progress: Progress = ignore_progress
) -> Comparison:
    results = [
        result_unless_overloaded(s, settings, step) for s, step in in_steps(systems, progress)
    ]
    return Comparison(systems, results)


def _wait_of(name: str) -> Callable[[Result], float | None]:
    def read(result: Result) -> float | None:
        return (
            float(result.mean_wait[result.system.row_of(name)]) if name in result.queues else None
        )

    return read


def time_in_words(time: Distribution) -> str:
    return (
        f"{brief(time.mean, 6)} (SCV {brief(time.scv)}{f', {time.family}' if time.family else ''})"
    )


def _inputs(system: System) -> dict[str, str]:
    inputs = {"Visit order": route_in_words(system)}
    for queue in system.queues:
        own = {label: time_in_words(queue.time(field)) for field, label in TIME_LABELS.items()}
        own["discipline"] = queue.rule
        own["batch size"] = str(queue.batch_size)
        own["batch handling time"] = brief(queue.batch_handling, 6)
        own["cost"] = brief(queue.cost, 6)
        own["target wait"] = brief(queue.target_wait, 6) if queue.target_wait else _ABSENT
        inputs |= {f"{queue.name}: {label}": text for label, text in own.items()}
    for time in system.changeovers:
        inputs[f"Changeover {time.source} → {time.target}"] = time_in_words(time)
    return inputs
