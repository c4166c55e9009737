"""One queue of a polling system."""

import re
from numbers import Integral
from typing import Literal, get_args

from msgspec.structs import force_setattr

from pollgui.model import limits
from pollgui.model.distribution import (
    Distribution,
    NonNegative,
    Value,
    checked_amount,
    checked_time,
)
from pollgui.model.errors import InputError, quoted, suggestion
from pollgui.model.names import check_name

Discipline = Literal["exhaustive", "gated", "limited"]
DISCIPLINES: tuple[Discipline, ...] = get_args(Discipline)

TimeField = Literal["interarrival", "service", "switchover"]
TIME_LABELS: dict[TimeField, str] = {
    "interarrival": "time between arrivals",
    "service": "service time",
    "switchover": "switch-over time",
}


class Queue(Value, frozen=True):
    """A queue. `switchover` is the time that the server spends on leaving it.

    Items may be served `batch_size` at a time, after a constant `batch_handling` for each batch.
    """

    name: str
    discipline: Discipline
    interarrival: Distribution
    service: Distribution
    switchover: Distribution
    limit: int | None = None
    cost: NonNegative = 1.0
    target_wait: NonNegative | None = None
    color: str | None = None
    batch_size: int = 1
    batch_handling: NonNegative = 0.0

    def __post_init__(self) -> None:
        check_name(self.name)
        if self.discipline not in DISCIPLINES:
            raise InputError(
                f"unknown discipline {quoted(self.discipline)}. "
                + suggestion(str(self.discipline), DISCIPLINES)
            )
        for field, label in TIME_LABELS.items():
            if not isinstance(self.time(field), Distribution):
                raise InputError(f"{field} must be a Distribution")
            if field != "switchover" and self.time(field).mean == 0:
                raise InputError(f"{label} must be above 0")
        if self.discipline == "limited":
            force_setattr(self, "limit", _checked_count(self.limit, "limit"))
        elif self.limit is not None:
            raise InputError('limit belongs to the discipline "limited" only')
        force_setattr(self, "batch_size", _checked_count(self.batch_size, "batch_size"))
        force_setattr(self, "batch_handling", checked_time(self.batch_handling, "batch_handling"))
        force_setattr(self, "cost", checked_amount(self.cost, "cost", limits.LONGEST_TIME))
        if self.target_wait is not None:
            force_setattr(self, "target_wait", checked_time(self.target_wait, "target_wait"))
            if self.target_wait == 0:
                raise InputError("target_wait must be above 0")
        if self.color is not None and not re.fullmatch("#[0-9a-fA-F]{6}", self.color):
            raise InputError(f'color must look like "#0072b2", not {quoted(self.color)}')

    def time(self, field: TimeField) -> Distribution:
        distribution: Distribution = getattr(self, field)
        return distribution

    @property
    def arrival_rate(self) -> float:
        return 1 / self.interarrival.mean

    @property
    def load(self) -> float:
        """The fraction of time that the server spends serving this queue."""
        return (self.service.mean + self.batch_handling / self.batch_size) / self.interarrival.mean

    @property
    def is_batched(self) -> bool:
        return self.batch_size > 1 or self.batch_handling > 0

    @property
    def rule(self) -> str:
        """The discipline in words, with its limit."""
        return f"limited to {self.limit}" if self.limit else self.discipline


def _checked_count(value: int | None, field: str) -> int:
    whole = isinstance(value, Integral) and not isinstance(value, bool)
    if value is None or not whole or not 1 <= value <= limits.LARGEST_COUNT:
        raise InputError(f"{field} must be a whole number from 1 to {limits.LARGEST_COUNT:,}")
    return int(value)


def parse_discipline(text: str) -> Discipline:
    """Read a discipline from its name or the start of it, in any letter case."""
    word = text.strip().casefold()
    for discipline in DISCIPLINES:
        if word and discipline.startswith(word):
            return discipline
    raise InputError(f"unknown discipline {quoted(text.strip())}. {suggestion(word, DISCIPLINES)}")
