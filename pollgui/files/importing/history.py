"""Demand given as a column for each week or month."""

import re
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pollgui.files.importing.columns import Column
from pollgui.files.importing.heading import read_heading
from pollgui.files.tables.kinds import kind_of
from pollgui.files.tables.options import ReadOptions
from pollgui.files.tables.table import RawTable
from pollgui.files.tables.timestamps import read_timestamps
from pollgui.model.calendar import DAY_SECONDS

FEWEST_PERIODS = 3


def period_of(column: Column) -> str | None:
    """The period, if the heading names one, such as "Wk 12", "KW12" or "Mar 25"."""
    if not column.is_numeric or column.heading.concepts & {"total", "mean", "sd", "other", "per"}:
        return None
    if "month_name" in column.heading.concepts:
        return "month"
    if kind_of(column.header) == "date":
        return "date"
    parts = re.fullmatch(r"(.*?[^\W\d_])[ ._-]*\d{1,2}(?:\D.*)?", column.header)
    if not parts:
        return "month" if re.fullmatch(r"20\d\d[-/]\d\d?", column.header) else None
    stem = read_heading(parts[1])
    if stem.words[-1:] == ("m",):
        return "month"
    is_week = "period" in stem.concepts and stem.time in (None, "s")
    return "week" if is_week else stem.time if stem.time in ("day", "week", "month") else None


def summed_up(periods: Sequence[Column], unit: str | None) -> list[Column]:
    """The mean demand and its standard deviation. An empty cell is no demand."""
    first = periods[0]
    period = unit or period_of(first) or "week"
    if period == "date":
        period = _spacing([column.header for column in periods])
    values = np.nan_to_num(np.array([column.checked("demand") for column in periods]))
    heading = replace(read_heading(f"demand per {period}"), noun=first.heading.noun)
    header, sheet = f"{first.header} to {periods[-1].header}", first.id[0]
    spread = values.std(axis=0, ddof=1) if len(periods) > 1 else np.full(len(first.texts), np.nan)
    return [
        Column.of_values((sheet, -1), header, heading, values.mean(axis=0), "demand"),
        Column.of_values((sheet, -2), header, heading, spread, "demand sd"),
    ]


def _spacing(dates: Sequence[str]) -> str:
    table = RawTable.of_rows(
        ["dates"], [[date] for date in dates], range(len(dates)), ReadOptions()
    )
    days = np.median(np.diff(read_timestamps(table, [0])[0])) / DAY_SECONDS
    return "month" if days > 20 else "week" if days > 4 else "day"
