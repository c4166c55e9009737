"""Columns that say when something happened: as dates, as times of day or as numbers."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pollgui.basics.errors import InputError, quoted
from pollgui.basics.numbers import Floats
from pollgui.basics.progress import Progress, in_steps
from pollgui.files.tables.amounts import read_amounts
from pollgui.files.tables.table import RawTable
from pollgui.files.tables.timestamps import read_timestamps
from pollgui.model.units import seconds_in

CLOCK_RANGE = re.compile(r"(?i)(\d\d?:\d\d(?: ?[ap]m)?) ?(?:[-–]|to) ?\d\d?:\d\d(?: ?[ap]m)?")
PACKED_DATE = re.compile(r"((?:19|20)\d\d)(0[1-9]|1[0-2])([0-3]\d)")
# A spreadsheet's day numbers for the years 1990 to 2060.
_SERIAL_DAYS = (32_874, 58_441)
_SERIAL_DAY_OF_1970 = 25_569


class Instants(NamedTuple):
    seconds: list[Floats]
    """For each column; NaN where a cell cannot be read."""
    notes: list[str]


def read_instants(
    table: RawTable,
    columns: Sequence[int],
    units: Mapping[int, str],
    default_unit: str,
    progress: Progress,
    is_local: bool = True,
) -> Instants:
    """Times with a zone stay on their own clock, which is that of the shifts."""
    table = _with_packed_dates_spelled(table, columns)
    dated = [table.kinds[at] == "date" for at in columns]
    if all(dated):
        return Instants(read_timestamps(table, columns, progress, local=is_local), [])
    if any(dated):
        odd, other = (quoted(table.headers[columns[dated.index(flag)]]) for flag in (False, True))
        raise InputError(f"the column {other} holds dates, but {odd} does not")
    # A moment such as 06:15 is a time of day.
    table = replace(table, options=replace(table.options, clock=table.options.clock or "h:m"))
    amounts = [read_amounts(table, at, step) for at, step in in_steps(columns, progress)]
    guessed = _evident_unit(amounts[0].values) or default_unit
    seconds, notes = [], []
    for at, (values, in_seconds) in zip(columns, amounts, strict=True):
        unit = units.get(at, guessed)
        if at not in units and not in_seconds.any():
            notes.append(f"Took the numbers in {quoted(table.headers[at])} to be in {unit}.")
        scaled = np.where(in_seconds, values, values.clip(-1e18, 1e18) * seconds_in(unit))
        if unit == "day" and _evident_unit(values) == "day":
            scaled -= _SERIAL_DAY_OF_1970 * seconds_in(unit)
        # A day number carries about a microsecond of rounding, which would break ties.
        seconds.append(scaled.round(3) if unit == "day" else scaled)
    return Instants(seconds, notes)


def _with_packed_dates_spelled(table: RawTable, columns: Sequence[int]) -> RawTable:
    for at in columns:
        if table.kinds[at] == "number" and all(
            map(PACKED_DATE.fullmatch, table.columns[at].first(50))
        ):
            spelled = (PACKED_DATE.sub(r"\1-\2-\3", cell) for cell in table.columns[at])
            table = table.with_column(at, spelled, "date")
    return table


def _evident_unit(values: Floats) -> str | None:
    """Unix time, or a spreadsheet's day numbers."""
    known = values[np.isfinite(values)]
    if not len(known):
        return None
    low, high = known.min(), known.max()
    if low > 1e11:
        return "ms"
    if low > 1e8:
        return "s"
    return "day" if _SERIAL_DAYS[0] < low <= high < min(_SERIAL_DAYS[1], low + 3660) else None


def read_times_of_day(table: RawTable, column: int) -> Floats:
    """In seconds from midnight. A spreadsheet writes an hour after it as 25:00."""
    if any("h" in cell or CLOCK_RANGE.fullmatch(cell) for cell in table.columns[column].first(20)):
        cells = (CLOCK_RANGE.sub(r"\1", cell) for cell in table.columns[column])
        table = table.with_column(column, (re.sub(r"(?<=\d)h", ":", c) for c in cells), "date")
    seconds = read_timestamps(table, [column])[0]
    for row in np.flatnonzero(np.isnan(seconds)).tolist():
        if parts := re.fullmatch(
            r"([2-4]\d):(\d\d)(?::(\d\d))?", table.columns[column][row].strip()
        ):
            seconds[row] = np.dot([3600, 60, 1], list(map(int, parts.groups("0"))))
    return seconds
