"""A log's arrivals, starts and ends, from whichever columns it has."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from pollgui.basics.dates import DAY_SECONDS
from pollgui.basics.errors import quoted
from pollgui.basics.numbers import Floats
from pollgui.basics.progress import Progress
from pollgui.files.tables.amounts import read_amounts
from pollgui.files.tables.table import RawTable
from pollgui.importing.asking.doubts import Account, Unsettled, any_column, as_kind
from pollgui.importing.cells.instants import read_instants, read_times_of_day
from pollgui.importing.cells.profile import profiles_of
from pollgui.importing.rows.log_columns import is_planned
from pollgui.importing.words.roles import MOMENTS
from pollgui.model.units import seconds_in

_EARLIEST_DATE = 1e8


class Times(NamedTuple):
    """In seconds, and NaN where a cell cannot be read."""

    moments: dict[str, Floats]
    """Those that the log gives, to the minute or better."""
    duration: Floats | None
    setup: Floats | None
    is_dated: bool


def read_times(
    table: RawTable,
    columns: Mapping[str, int],
    units: Mapping[int, str],
    unit: str,
    account: Account,
    progress: Progress,
) -> Times:
    given = [key for key in MOMENTS if key in columns]
    for key in ("start", "end"):
        if key not in given and not ("duration" in columns and {"start", "end"} & {*given}):
            text = f'A job log needs a column for each job\'s "{key}", or one for its "duration".'
            raise Unsettled(text, any_column(key), any_column("duration"), as_kind("orders"))
    forms = {key: profiles_of(table)[columns[key]].form for key in given}
    days = [key for key in ("date", *(f"{key} date" for key in given)) if key in columns]
    if forms.get("arrival") == "day" and {*forms.values()} != {"day"}:
        given.remove("arrival")
        days += [] if days else ["arrival"]
    has_dates = bool(days) or "stamp" in forms.values()
    clocks = [key for key in given if forms[key] == "clock" and has_dates]
    others = [key for key in given if key not in clocks] + days * bool(clocks)
    seconds, notes = read_instants(table, [columns[key] for key in others], units, unit, progress)
    account.note(*notes)
    found = dict(zip(others, seconds, strict=True))
    of_day = {key: read_times_of_day(table, columns[key]) for key in clocks}
    moments = {key: found[key] for key in given if key in found} | _dated(of_day, found)
    if planned := [key for key in given if is_planned(table.headers[columns[key]])]:
        header = quoted(table.headers[columns[planned[0]]])
        account.ask("planned", f"{header} holds planned times, which may not be what happened.")

    def amounts(role: str) -> Floats | None:
        if (at := columns.get(role)) is None:
            return None
        values, in_seconds = read_amounts(table, at)
        if at not in units and not in_seconds.any():
            header = table.headers[at]
            text = f"{quoted(header)} has no unit; {unit} was assumed."
            account.ask_unit(text, header, unit, ("s", "min", "h"), per=False)
        return np.where(
            in_seconds, values, values.clip(-1e15, 1e15) * seconds_in(units.get(at, unit))
        )

    is_dated = bool(np.nanmax(moments[given[-1]], initial=0) > _EARLIEST_DATE)
    return Times(moments, amounts("duration"), amounts("setup"), is_dated)


def _dated(clocks: dict[str, Floats], known: dict[str, Floats]) -> dict[str, Floats]:
    """Times of day on their own dates, or else as close to a moment with a date as can be."""
    placed = {key: known[key] for key in MOMENTS if key in known and key not in clocks}
    placed |= {k: known[f"{k} date"] + clock for k, clock in clocks.items() if f"{k} date" in known}
    if clocks.keys() <= placed.keys() or (placed and "date" not in known):
        return _around(placed, clocks)
    # One date for the whole row belongs to the moment with which the fewest jobs overlap.
    anchors = [key for key in ("start", "arrival", "end") if key in clocks and key not in placed]
    readings = (_around(placed | {key: known["date"] + clocks[key]}, clocks) for key in anchors)
    return min(readings, key=_overlaps)


def _around(placed: dict[str, Floats], clocks: dict[str, Floats]) -> dict[str, Floats]:
    placed = dict(placed)
    for key in ("start", "end", "arrival"):
        if key in clocks and key not in placed:
            at = MOMENTS.index(key)
            near = min(placed, key=lambda other: abs(MOMENTS.index(other) - at))
            sign = 1 if MOMENTS.index(near) < at else -1
            placed[key] = placed[near] + sign * (sign * (clocks[key] - placed[near]) % DAY_SECONDS)
    return {key: placed[key] for key in clocks}


def _overlaps(moments: dict[str, Floats]) -> int:
    if not {"start", "end"} <= moments.keys():
        return 0
    order = np.argsort(moments["start"], kind="stable")
    return int((moments["start"][order[1:]] < moments["end"][order[:-1]]).sum())
