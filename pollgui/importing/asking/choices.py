"""What the user has said about an import. Whatever they have not said is worked out."""

from collections.abc import Mapping
from dataclasses import dataclass, field

from pollgui.importing.cutting.sheets import ColumnId
from pollgui.importing.words.roles import TableKind
from pollgui.model.calendar import Calendar
from pollgui.model.project import Project


@dataclass(frozen=True)
class Choices:
    time_unit: str | None = None
    calendar: Calendar | None = None
    kinds: Mapping[int, TableKind] = field(default_factory=dict)
    """By the number of the sheet."""
    meanings: Mapping[ColumnId, str | None] = field(default_factory=dict)
    """None leaves a column unused."""
    unmapped: frozenset[str] = frozenset()
    """Roles that no column is to have."""
    units: Mapping[ColumnId, str] = field(default_factory=dict)
    unit_counts: Mapping[ColumnId, float] = field(default_factory=dict)
    """The 4 of a unit such as "4 weeks"."""
    values: Mapping[str, str] = field(default_factory=dict)
    """By role, a typed value for all products."""
    where: Mapping[ColumnId, str] = field(default_factory=dict)
    """Only the rows with these cells are read."""
    leave_out_gaps: bool = False
    base: Project | None = None
    """It is updated by tables that do not make a whole plant by themselves."""
    scenario: int = 0
    """The one of `base` that an update is for."""
    is_update: bool = False
    """Whether even a whole plant is to update `base`."""
    accepted: frozenset[str] = frozenset()
    """The topics of the doubts that the user has seen, and lets stand."""
