"""One column of durations or of timestamps, as a sample to fit."""

from typing import NamedTuple

import numpy as np

from pollgui.basics import limits
from pollgui.basics.errors import InputError, quoted
from pollgui.basics.numbers import Floats
from pollgui.basics.progress import Progress, ignore_progress
from pollgui.files.tables.amounts import read_amounts
from pollgui.files.tables.headings import unit_in
from pollgui.files.tables.table import RawTable
from pollgui.fitting.sample import Sample
from pollgui.importing.asking.doubts import Account, Answer, Unsettled
from pollgui.importing.cells.instants import read_instants, read_times_of_day
from pollgui.importing.cells.profile import profiles_of
from pollgui.importing.cells.unreadable import tally_unreadable
from pollgui.importing.reshaping.log_times import read_times
from pollgui.importing.rows.log_columns import pick_times
from pollgui.importing.rows.picking import Picker
from pollgui.importing.words.heading import read_heading
from pollgui.importing.words.roles import MOMENTS
from pollgui.model.calendar import Calendar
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
        times, notes = _moments(table, column, unit, progress)
        tally_unreadable(table, column, np.isnan(times), "a date or a time", skipped)
        times = times[~np.isnan(times)]
        sample = Sample.between(times)
        if calendar and (table.kinds[column] == "date" or _other_half(table, column) is not None):
            sample = Sample(Sample.between(calendar.working_time(times)).values)
            notes.append(f"The gaps count working time only: {calendar}.")
        return ColumnSample(sample, "s", table.sheet_notes + notes + skipped.notes())
    if table.kinds[column] == "date":
        text = f"the column {header} holds dates, so it must be read as timestamps."
        raise Unsettled(text, Answer("the gaps between them", "timestamps"))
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


def _other_half(table: RawTable, column: int) -> int | None:
    """The column with the dates for these times of day, or with the times for these dates."""
    wanted = {"clock": "day", "day": "clock"}.get(profiles_of(table)[column].form)
    concepts = [read_heading(header).concepts for header in table.headers]
    about = [each & {"arrived", "start", "end", "due"} for each in concepts]
    found = [
        at
        for at in range(len(table.headers))
        if profiles_of(table)[at].form == wanted and (wanted == "day" or about[at] == about[column])
        if wanted == "day" or not concepts[at] & {"length", "service", "setup"}
    ]
    ranked = sorted(
        found, key=lambda at: (about[at] != about[column], bool(about[at]), abs(at - column))
    )
    return next(iter(ranked), None)


def _moments(
    table: RawTable, column: int, unit: str | None, progress: Progress
) -> tuple[Floats, list[str]]:
    if (other := _other_half(table, column)) is None:
        (times,), notes = read_instants(
            table, [column], {column: unit} if unit else {}, "s", progress, is_local=False
        )
        return times, notes
    day, clock = (column, other) if profiles_of(table)[column].form == "day" else (other, column)
    notes = [f"Joined the dates in {quoted(table.headers[day])} to {quoted(table.headers[clock])}."]
    pick_times(picker := Picker(table))
    columns = {role: at for at, role in picker.roles.items()}
    role = next((role for role, at in columns.items() if at == clock), None)
    if role in MOMENTS and {"start", "end", "date"} <= columns.keys():
        # In a log, a row's other times show when one belongs to the day before or after.
        return read_times(table, columns, {}, "s", Account(), progress).moments[role], notes
    (days,), _ = read_instants(table, [day], {}, "day", progress)
    return days + read_times_of_day(table, clock), notes
