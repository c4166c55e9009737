"""One column of durations or of timestamps, as a sample to fit."""

from typing import NamedTuple

import numpy as np

from pollgui.files.importing.doubts import Doubt, Unsettled
from pollgui.files.importing.instants import read_instants
from pollgui.files.importing.unreadable import tally_unreadable
from pollgui.files.tables.amounts import read_amounts
from pollgui.files.tables.headings import unit_in
from pollgui.files.tables.table import RawTable
from pollgui.fitting.sample import Sample
from pollgui.model import limits
from pollgui.model.calendar import Calendar
from pollgui.model.errors import InputError, quoted
from pollgui.model.progress import Progress, ignore_progress
from pollgui.model.units import seconds_in


class ColumnSample(NamedTuple):
    sample: Sample
    unit: str | None
    """Of the sample's values, if it is known."""
    notes: list[str]


def usable_columns(table: RawTable) -> list[int]:
    return [at for at, kind in enumerate(table.kinds) if kind in ("number", "duration", "date")]


def likeliest_column(table: RawTable) -> int:
    """One that says it holds times, rather than one that may be a running number."""
    usable = usable_columns(table) or [0]
    timed = (at for at in usable if table.kinds[at] != "number" or unit_in(table.headers[at]))
    return next(timed, usable[-1])


def read_sample(
    table: RawTable,
    column: int,
    timestamps: bool,
    unit: str | None = None,
    progress: Progress = ignore_progress,
    calendar: Calendar | None = None,
) -> ColumnSample:
    """`unit` is that of plain numbers. Timestamps and durations such as 1:30:00 give seconds."""
    skipped, header = table.skipped.copy(), quoted(table.headers[column])
    unit = unit or unit_in(table.headers[column])
    if timestamps:
        (times,), notes = read_instants(
            table, [column], {column: unit} if unit else {}, "s", progress
        )
        tally_unreadable(table, column, np.isnan(times), "a date or a time", skipped)
        times = times[~np.isnan(times)]
        sample = Sample.between(times)
        if calendar and table.kinds[column] == "date":
            sample = Sample(Sample.between(calendar.working_time(times)).values)
            notes.append(f"The gaps count working time only: {calendar}.")
        return ColumnSample(sample, "s", table.sheet_notes + notes + skipped.notes())
    if table.kinds[column] == "date":
        control = 'Under "It holds", choose "timestamps".'
        raise Unsettled(Doubt(f"the column {header} holds dates.", "--timestamps", control))
    values, in_seconds = read_amounts(table, column, progress)
    tally_unreadable(table, column, np.isnan(values), "a number or a duration", skipped)
    skipped.add(f"{header} is negative", table.lines[values < 0])
    skipped.add(f"{header} is too large", table.lines[values > limits.LONGEST_TIME])
    kept = (values >= 0) & (values <= limits.LONGEST_TIME)
    if in_seconds.any():
        bare = np.flatnonzero(kept & ~in_seconds & (values > 0))
        if len(bare) and not unit:
            raise InputError(f"{table.cell(bare[0], column)} has no unit, unlike others; give one")
        values[bare] *= seconds_in(unit or "s", calendar)
        unit = "s"
    return ColumnSample(Sample(values[kept]), unit, table.sheet_notes + skipped.notes())
