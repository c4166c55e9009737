"""Demand given as a column for each week or month."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import compress
from typing import cast, get_args

import numpy as np

from pollgui.basics.dates import DAY_SECONDS, months_of
from pollgui.basics.numbers import Floats, grouped
from pollgui.files.tables.options import ReadOptions
from pollgui.files.tables.table import RawTable
from pollgui.files.tables.timestamps import read_timestamps
from pollgui.importing.asking.doubts import Account
from pollgui.importing.cells.columns import Column
from pollgui.importing.cells.periods import period_in, period_starts, periods_among
from pollgui.importing.words.heading import read_heading
from pollgui.model.history import History, Period


def among(columns: Sequence[Column]) -> list[Column]:
    numeric = [column for column in columns if column.is_numeric]
    return [numeric[at] for at in periods_among([column.header for column in numeric])]


def _demands(periods: Sequence[Column], account: Account) -> Floats:
    """By period and row. An empty cell is no demand, and nor is a return."""
    if returns := [place for c in periods for place in compress(c.places, c.values < 0)]:
        text = f"Demands below 0 were taken to be 0: {grouped(len(returns))}, the first on"
        account.ask("returns", f"{text} {returns[0]}.")
    usable = (replace(column, values=column.values.clip(0)) for column in periods)
    demands: Floats = np.nan_to_num(np.array([column.checked("demand") for column in usable]))
    return demands


def summed_up(periods: Sequence[Column], unit: str | None, account: Account) -> list[Column]:
    """The mean demand and its standard deviation."""
    first, period = periods[0], _period_of_all(periods, unit)
    values = _demands(periods, account)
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
    if period_in(headers[0]) == "date":
        starts = _dates(headers)
        starts = months_of(starts) if period == "month" else starts // DAY_SECONDS * DAY_SECONDS
    else:
        starts = period_starts(headers, period, account, in_order=True)
    values = _demands(periods, account)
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
    period = unit or period_in(periods[0].header) or "week"
    if period != "date":
        return period
    days = np.median(np.diff(_dates([column.header for column in periods]))) / DAY_SECONDS
    return "month" if days > 20 else "week" if days > 4 else "day"


def _dates(texts: Sequence[str]) -> Floats:
    rows = [[text] for text in texts]
    return read_timestamps(RawTable.of_rows(["dates"], rows, range(len(rows)), ReadOptions()), [0])[
        0
    ]
