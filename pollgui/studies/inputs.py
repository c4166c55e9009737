"""The inputs that a what-if can vary, for one queue or for all."""

from collections.abc import Callable
from dataclasses import dataclass

from pollgui.model.distribution import Distribution
from pollgui.model.errors import InputError, located
from pollgui.model.queue import Queue
from pollgui.model.system import Changeover, System


@dataclass(frozen=True)
class Input:
    key: str
    label: str
    span: tuple[float, float]
    """A sensible range to start from."""
    relative: bool = False
    """Whether its values are changes in per cent."""
    whole: bool = False
    field: str = ""
    """Of a queue: the time or the number that it changes."""


INPUTS = {
    each.key: each
    for each in (
        Input("demand", "demand", (-30, 30), relative=True, field="interarrival"),
        Input("service", "service time", (-30, 30), relative=True, field="service"),
        Input("switchover", "switch-over time", (-100, 0), relative=True, field="switchover"),
        Input("arrival-scv", "arrival SCV", (0, 4), field="interarrival"),
        Input("service-scv", "service SCV", (0, 2), field="service"),
        Input("switchover-scv", "switch-over SCV", (0, 2), field="switchover"),
        Input("limit", "limit", (1, 12), whole=True, field="limit"),
        Input("batch-size", "batch size", (1, 12), whole=True, field="batch_size"),
        Input("handling", "batch handling time", (-100, 0), relative=True, field="batch_handling"),
    )
}


@dataclass(frozen=True)
class Parameter:
    input: Input
    queue: str | None = None
    """None for all queues."""

    @property
    def key(self) -> str:
        return self.input.key + (f"@{self.queue}" if self.queue else "")

    @property
    def name(self) -> str:
        return f"{self.queue or 'All queues'}: {self.input.label}"

    @property
    def label(self) -> str:
        return self.name + (" (% change)" if self.input.relative else "")

    def set(self, system: System, value: float) -> System:
        """With the input changed by this percentage, or set to this value."""
        with located(f"{self.name} at {value:g}{'%' if self.input.relative else ''}"):
            if self.input.relative:
                return self.scale(system, 1 + value / 100)
            if self.input.whole:
                limited = {"discipline": "limited"} if self.input.key == "limit" else {}
                changes = {self.input.field: round(value), **limited}
                return self._change_queues(system, lambda queue: queue.replace(**changes))
            return self._change_times(system, lambda time: time.with_scv(value))

    def scale(self, system: System, factor: float) -> System:
        """With a time or an SCV multiplied by the factor."""
        key = self.input.key
        if key == "handling":
            return self._change_queues(
                system, lambda queue: queue.replace(batch_handling=queue.batch_handling * factor)
            )
        if key.endswith("scv"):
            return self._change_times(system, lambda time: time.with_scv(time.scv * factor))
        if key == "demand" and factor <= 0:
            raise InputError("some demand must remain")
        stretch = 1 / factor if key == "demand" else factor
        return self._change_times(system, lambda time: time.scaled(stretch))

    def _change_queues(self, system: System, change: Callable[[Queue], Queue]) -> System:
        row = None if self.queue is None else system.row_of(self.queue)
        return system.replace(
            queues=tuple(
                change(q) if row in (None, at) else q for at, q in enumerate(system.queues)
            )
        )

    def _change_times(
        self, system: System, change: Callable[[Distribution], Distribution]
    ) -> System:
        field = self.input.field
        changed = self._change_queues(
            system, lambda q: q.replace(**{field: change(getattr(q, field))})
        )
        if field != "switchover":
            return changed
        return changed.replace(
            changeovers=tuple(
                Changeover.of(change(c), c.source, c.target)
                if self.queue in (None, c.source)
                else c
                for c in system.changeovers
            )
        )
