"""When each row of a list happened: on a date, in a numbered period, or so long after the start."""

import re
from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from pollgui.basics.dates import DAY_SECONDS, WEEK_SECONDS, month_after, months_of
from pollgui.basics.errors import quoted
from pollgui.basics.numbers import Floats
from pollgui.basics.progress import Progress
from pollgui.files.tables.amounts import read_amounts
from pollgui.files.tables.table import RawTable
from pollgui.importing.asking.doubts import Account
from pollgui.importing.cells.instants import read_instants, read_times_of_day
from pollgui.importing.cells.periods import month_in, period_numbers
from pollgui.importing.cells.profile import profiles_of
from pollgui.model.units import PERIODS, WORKING_UNITS, seconds_in

_FEWEST_PERIODS = 6
# A spreadsheet's day number, or Unix time in seconds or milliseconds.
_SERIAL = re.compile(r"([34]\d{4}|1\d{9}|1\d{12})(\.\d*)?")


class When(NamedTuple):
    values: Floats
    """Seconds since 1970, or with a period its numbers. NaN is a cell that cannot be read."""
    period: str | None = None
    labels: list[str] | None = None
    """The periods as they are written."""
    is_dated: bool = True
    """If not, the seconds count from the start."""


def read_when(
    table: RawTable, at: Mapping[str, int], unit: str | None, account: Account, progress: Progress
) -> When:
    """`unit` is the one that the user gave for the column of the date or the gap."""
    column = profiles_of(table)[at.get("date", at.get("gap", 0))]
    if "date" not in at and "gap" not in at:
        return When(np.zeros(len(table)), "period")
    is_serial = _SERIAL.fullmatch(column.cells[0] if column.cells else "")
    if "gap" not in at and (
        column.form in ("day", "stamp") or (is_serial and unit in (None, "day"))
    ):
        (seconds,), notes = read_instants(table, [column.at], {}, "day", progress)
        account.note(*notes)
        if "clock" in at:
            is_hour = table.kinds[at["clock"]] == "number"
            hours = 3600 * read_amounts(table, at["clock"]).values if is_hour else None
            seconds += read_times_of_day(table, at["clock"]) if hours is None else hours
        return When(seconds)
    period = unit or column.period or column.heading.time
    if period is None and column.form == "clock":
        return When(read_times_of_day(table, column.at), is_dated=False)
    is_elapsed = "gap" in at or period in WORKING_UNITS or (period is None and column.variety > 0.6)
    if period in (None, "period") and column.kind != "duration":
        period, others = ("min", WORKING_UNITS) if is_elapsed else ("week", PERIODS[1:])
        text = f"{quoted(column.header)} has no unit; it was taken to count {period}"
        account.ask_unit(
            f"{text}{'' if is_elapsed else 's'}.", column.header, period, others, False
        )
    if is_elapsed:
        values, in_seconds = read_amounts(table, column.at)
        seconds = np.where(in_seconds, values, values.clip(-1e15, 1e15) * seconds_in(period or "s"))
        return When(np.nancumsum(seconds) if "gap" in at else seconds, is_dated=False)
    parts = [table.columns[at[role]] for role in ("year", "month", "date") if role in at]
    labels = list(map("-".join, zip(*parts, strict=True)))
    if "month" in at:
        if table.kinds[at["month"]] == "text":
            numbers = {name: month_in(name) for name in set(parts[1])}
            labels = [f"{y}-{numbers[m]}-{d}" for y, m, d in zip(*parts, strict=True)]
        dated = table.with_column(column.at, labels, "date")
        return When(read_instants(dated, [column.at], {}, "day", progress).seconds[0])
    return When(period_numbers(labels, period or "week"), period, labels)


def period_of_dates(seconds: Floats) -> str | None:
    """A list with one date for each week or month gives that period's demand."""
    dates = np.unique(seconds)
    if len(dates) < _FEWEST_PERIODS or (dates % DAY_SECONDS).any():
        return None
    months = np.unique(months_of(dates))
    if len(months) == len(dates) and np.median(np.diff(months)) < 32 * DAY_SECONDS:
        is_regular = (
            len(set(dates - months)) == 1 or (month_after(months) - dates == DAY_SECONDS).all()
        )
        return "month" if is_regular else None
    gaps = np.diff(dates)
    return "week" if np.median(gaps) == WEEK_SECONDS and not (gaps % WEEK_SECONDS).any() else None
