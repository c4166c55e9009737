"""Columns as times and rates in the project's unit."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from pollgui.basics.numbers import Floats
from pollgui.importing.cells.columns import Column
from pollgui.importing.cutting.sheets import ColumnId
from pollgui.importing.words.heading import read_heading
from pollgui.model.declaration import Dimension
from pollgui.model.units import PERIODS, SECONDS, known_unit


@dataclass(frozen=True)
class Figures:
    unit: str | None
    """The project's. A column without a unit is in this one."""
    lengths: Mapping[str, float] = field(default_factory=lambda: SECONDS)
    """Each unit in working seconds."""
    given: Mapping[ColumnId, str] = field(default_factory=dict)
    """Units that the user chose, or that were guessed."""
    row_units: Sequence[str] = ()
    """From a column that gives each row's time unit."""
    surroundings: Mapping[int, Sequence[str]] = field(default_factory=dict)
    """For each sheet, its titles and its name."""
    counts: Mapping[ColumnId, float] = field(default_factory=dict)
    """How many of its given unit a rate is per."""

    def stated_unit(self, column: Column, is_rate: bool) -> str | None:
        """The unit of the column as a whole, if anything says it."""
        heading = column.heading
        if (
            own := self.given.get(column.id)
            or (heading.period if is_rate else None)
            or heading.time
        ):
            return known_unit(own)
        if in_cells := next(filter(None, column.cell_units), None):
            return in_cells
        if self.row_units:
            return known_unit(self.row_units[0])
        return unit_nearby(self.surroundings.get(column.id[0], ()), is_rate)

    def amount(self, column: Column, dimension: Dimension) -> Floats:
        if dimension.has_unit:
            return self.times(column) if dimension is Dimension.TIME else self.rates(column)
        return column.shares() if dimension is Dimension.SHARE else column.values

    def times(self, column: Column) -> Floats:
        """For one of what the heading counts."""
        count = 1 if column.heading.period else column.heading.per_count
        return column.values * self._lengths(column, is_rate=False) / count

    def rates(self, column: Column) -> Floats:
        heading = column.heading
        count = heading.per_count if heading.period and column.id not in self.given else 1
        count = self.counts.get(column.id, count)
        return column.values * heading.multiplier / (self._lengths(column, is_rate=True) * count)

    def _lengths(self, column: Column, is_rate: bool) -> Floats:
        usual = self.stated_unit(column, is_rate)
        by_row = not (column.id in self.given or column.heading.time or column.heading.period)
        rows = self.row_units if by_row and self.row_units else [None] * len(column.values)
        units = (
            own or known_unit(row) or usual
            for own, row in zip(column.cell_units, rows, strict=True)
        )
        ours = self.lengths[known_unit(self.unit) or "s"]
        return np.array([self.lengths[unit] / ours if unit else 1.0 for unit in units])


def unit_nearby(texts: Sequence[str], is_rate: bool) -> str | None:
    """From a title such as "Changeovers in minutes" or "Weekly demand"."""
    for heading in map(read_heading, texts):
        if is_rate and heading.period and heading.shape == "rate":
            return heading.period
        is_hours = heading.concepts & {"open", "breaks", "downtime", "repair"}
        if not (is_rate or is_hours or heading.time in PERIODS) and heading.shape == "time":
            return heading.time
    return None
