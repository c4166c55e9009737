"""Demand given as a column for each week or month."""

import re
from collections.abc import Sequence
from dataclasses import replace
from typing import cast, get_args

import numpy as np

from pollgui.basics.dates import DAY_SECONDS, months_of
from pollgui.basics.numbers import Floats
from pollgui.files.tables.kinds import kind_of
from pollgui.files.tables.options import ReadOptions
from pollgui.files.tables.table import RawTable
from pollgui.files.tables.timestamps import read_timestamps
from pollgui.importing.asking.doubts import (
    Account,
)
from pollgui.importing.cells.columns import Column
from pollgui.importing.cells.periods import period_starts
from pollgui.importing.words.heading import Heading, read_heading
from pollgui.model.history import History, Period

FEWEST_PERIODS = 3


def period_of(column: Column) -> str | None:
    return period_in(column.header, column.heading) if column.is_numeric else None


def period_in(header: str, heading: Heading | None = None) -> str | None:
    """The period, if the heading names one, such as "Wk 12", "KW12" or "Mar 25"."""
    concepts = (heading or read_heading(header)).concepts
    if concepts & {"total", "mean", "sd", "other", "per"}:
        return None
    if re.fullmatch(r"(?i)(\d{2,4}\W?)?[qt][1-4](\W*(fy)?\d{2,4})?", header):
        return "quarter"
    if "month_name" in concepts:
        return "month"
    if kind_of(header) == "date":
        return "date"
    parts = re.fullmatch(r"(.*?[^\W\d_])[ ._-]*\d{1,2}(?:\D.*)?", header)
    if not parts:
        return "month" if re.fullmatch(r"20\d\d[-/]\d\d?", header) else None
    stem = read_heading(parts[1])
    if stem.words[-1:] == ("m",):
        return "month"
    is_week = "period" in stem.concepts and stem.time in (None, "s")
    return "week" if is_week else stem.time if stem.time in ("day", "week", "month") else None


def summed_up(periods: Sequence[Column], unit: str | None) -> list[Column]:
    """The mean demand and its standard deviation. An empty cell is no demand."""
    first, period = periods[0], _period_of_all(periods, unit)
    values = np.nan_to_num(np.array([column.checked("demand") for column in periods]))
    heading = replace(read_heading(f"demand per {period}"), noun=first.heading.noun)
    header, sheet = f"{first.header} to {periods[-1].header}", first.id[0]
    spread = values.std(axis=0, ddof=1) if len(periods) > 1 else np.full(len(first.texts), np.nan)
    return [
        Column.of_values((sheet, -1), header, heading, values.mean(axis=0), "demand"),
        Column.of_values((sheet, -2), header, heading, spread, "demand sd"),
    ]


def demand_history(
    periods: Sequence[Column],
    unit: str | None,
    names: Sequence[str],
    machines: Sequence[str] | None,
    account: Account,
) -> History | None:
    """`names` and `machines` are those of the columns' rows."""
    headers, period = [column.header for column in periods], _period_of_all(periods, unit)
    if period not in get_args(Period):
        account.note("A replay needs days, weeks or months, so nothing was kept for one.")
        return None
    if period_of(periods[0]) == "date":
        starts = _dates(headers)
        starts = months_of(starts) if period == "month" else starts // DAY_SECONDS * DAY_SECONDS
    else:
        starts = period_starts(headers, period, account, in_order=True)
    values = np.nan_to_num(np.array([column.values for column in periods]))
    # A zero is kept only where it marks the first or the last period.
    when, rows = np.nonzero((values > 0) | np.isin(starts, (starts.min(), starts.max()))[:, None])
    products, product = np.unique(np.array(names, dtype=object), return_inverse=True)
    named, machine = np.unique(np.array(machines or [""], dtype=object), return_inverse=True)
    has_machines = len(named) > 1 and all(named)
    return History(
        tuple(products),
        product[rows].astype(np.int32),
        starts[when],
        values[when, rows] * periods[0].heading.multiplier,
        machines=tuple(named) if has_machines else (),
        machine=machine[rows].astype(np.int32) if has_machines else None,
        period=cast(Period, period),
    )


def _period_of_all(periods: Sequence[Column], unit: str | None) -> str:
    period = unit or period_of(periods[0]) or "week"
    if period != "date":
        return period
    days = np.median(np.diff(_dates([column.header for column in periods]))) / DAY_SECONDS
    return "month" if days > 20 else "week" if days > 4 else "day"


def _dates(texts: Sequence[str]) -> Floats:
    rows = [[text] for text in texts]
    return read_timestamps(RawTable.of_rows(["dates"], rows, range(len(rows)), ReadOptions()), [0])[
        0
    ]
