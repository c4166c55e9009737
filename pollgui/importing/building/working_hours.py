"""The calendar, from whatever a sheet says about its hours, shifts and days."""

import math
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pollgui.basics.errors import InputError, located, quoted
from pollgui.basics.names import name_key
from pollgui.basics.numbers import brief
from pollgui.importing.asking.doubts import OWN_HOURS, Account, any_column
from pollgui.importing.cells.columns import Column, read_columns
from pollgui.importing.cutting.sheets import Sheet
from pollgui.importing.meanings.work import Used
from pollgui.importing.words.prose import Fact, facts_in, usual_period
from pollgui.model.calendar import DAYS, Calendar, Shift
from pollgui.model.calendar_text import parse_calendar, parse_days
from pollgui.model.units import SECONDS, seconds_in

_USUAL_DAYS = 5
_USUAL_SHIFT_HOURS = 8
_LONGEST_SHIFT_HOURS = 12
_FIRST_SHIFT_MINUTE = 6 * 60


class WorkingHours(NamedTuple):
    calendar: Calendar | None
    lengths: dict[str, float]
    """Each unit in working seconds. A sheet's own year may be shorter than the calendar's."""
    knows_shift: bool


def working_hours(
    given: Calendar | None,
    facts: Iterable[Fact | Calendar],
    breaks: Iterable[Fact],
    account: Account,
    usual_days: int | None = None,
) -> WorkingHours:
    """The first fact of each kind counts, and the user's calendar before all."""
    known: dict[tuple[str, str], float] = {}
    calendar = given
    for fact in facts:
        if isinstance(fact, Calendar):
            calendar = calendar or fact
        elif 0 < fact.amount < math.inf:
            known.setdefault(*_in_hours(fact))
    hours = _Hours(known, dict(map(_in_hours, breaks)) if given is None else {})
    if calendar is None or (hours.breaks and given is None):
        hours.take(calendar)
        calendar = hours.calendar(usual_days or _USUAL_DAYS, account)
    lengths = {unit: seconds_in(unit, calendar) for unit in SECONDS}
    if given is None:
        lengths |= {unit: 3600 * own for unit in ("shift", "day") if (own := hours.stated(unit))}
    if calendar:
        for unit in ("year", "month"):
            counts = ((known.get((part, unit)), part) for part in ("day", "week", "shift", "h"))
            if found := next((count * lengths[part] for count, part in counts if count), None):
                lengths[unit] = found
                lengths |= {"month": found / 12} if unit == "year" else {}
    if calendar and given is None:
        account.note(
            f"The sheet's working hours were taken as {calendar}, {brief(calendar.hours)} h a week."
        )
    return WorkingHours(calendar, lengths, bool(calendar or hours.stated("shift")))


def _in_hours(fact: Fact) -> tuple[tuple[str, str], float]:
    if fact.unit in ("s", "min"):
        return ("h", fact.per), fact.amount * SECONDS[fact.unit] / 3600
    return (fact.unit, fact.per), fact.amount


class _Hours:
    """Works out the week from any facts that determine it."""

    def __init__(
        self, known: dict[tuple[str, str], float], breaks: dict[tuple[str, str], float]
    ) -> None:
        self._known, self.breaks = known, breaks

    def take(self, calendar: Calendar | None) -> None:
        if calendar:
            shifts = calendar.week_seconds / calendar.shift_seconds / calendar.days
            self._known |= {("day", "week"): calendar.days, ("shift", "day"): shifts}
            self._known["h", "shift"] = calendar.shift_seconds / 3600

    def stated(self, unit: str) -> float | None:
        """The hours in a shift or a day, less the breaks."""
        known, shifts = self._known, self._known.get(("shift", "day"))
        if unit == "shift":
            gross = known.get(("h", "shift")) or (shifts and known.get(("h", "day"), 0) / shifts)
            return gross - self.breaks.get(("h", "shift"), 0) if gross else None
        if shifts:
            usual = _USUAL_SHIFT_HOURS - self.breaks.get(("h", "shift"), 0)
            return shifts * (self.stated("shift") or usual) - self.breaks.get(("h", "day"), 0)
        return (
            known["h", "day"] - self.breaks.get(("h", "day"), 0) if ("h", "day") in known else None
        )

    def calendar(self, usual_days: int, account: Account) -> Calendar | None:
        known, day = self._known, self.stated("day")
        weeks = known.get(("week", "year"), SECONDS["year"] / SECONDS["week"])

        def a_week(unit: str) -> float | None:
            in_year = known.get((unit, "year")) or 12 * known.get((unit, "month"), 0)
            return known.get((unit, "week")) or in_year / weeks or None

        shift, shifts, days = self.stated("shift"), a_week("shift"), a_week("day")
        week = a_week("h") or (shifts and shifts * (shift or _USUAL_SHIFT_HOURS))
        if days and ("day", "week") not in known:
            days = min(max(round(days), 1), 7)
        if not (week or day):
            if days:
                text = "The sheet gives the working days but not their hours"
                account.ask("hours", f"{text}, so it was not used.", OWN_HOURS)
            return None
        if not shift and not a_week("h") and ("h", "day") not in known:
            account.ask(
                "shift", f"A shift was taken to last {_USUAL_SHIFT_HOURS} hours.", OWN_HOURS
            )
        if day and not (week or days):
            account.ask("days", f"A week was taken to have {usual_days} working days.", OWN_HOURS)
        days = days or (week / day if week and day else usual_days if day else None)
        week = week or (day or 0) * (days or 0)
        crews = known.get(("shift", "day"), 0)
        with located("the working hours"):
            if (
                shift
                and days
                and days in range(1, 8)
                and crews in (1, 2, 3)
                and week == shift * crews * days
                and shift * crews <= 24
            ):
                minutes = max(round(shift * 60), 1)
                starts = ((_FIRST_SHIFT_MINUTE + at * minutes) % 1440 for at in range(int(crews)))
                return Calendar(tuple(Shift.of(DAYS[: int(days)], at, minutes) for at in starts))
            return Calendar.of_hours(min(week, 1000), math.ceil(days - 1e-6) if days else None)


def facts_in_columns(used: Used, account: Account) -> Iterator[Fact | Calendar]:
    for column in used.get("calendar", ()):
        text = _common_text(column, account)
        try:
            yield parse_calendar(text)
        except InputError as error:
            facts = facts_in(text)
            if text and not facts:
                raise InputError(f"{column.places[0]}: {error}") from None
            yield from facts
    yield from counts_in(used.get("open time", ()), account)


def counts_in(columns: Sequence[Column], account: Account) -> Iterator[Fact]:
    for column in columns:
        text, heading = _common_text(column, account), column.heading
        count = float(column.checked("working time")[column.texts.index(text)])
        unit = column.cell_units[column.texts.index(text)] or heading.time or "h"
        unit = heading.time if heading.period and unit == heading.period and heading.time else unit
        as_hours = (count / 3600, "h") if unit == "s" else (count, unit)
        is_shift = "breaks" in heading.concepts or "length" in heading.concepts
        per = heading.period or ("shift" if is_shift else usual_period(*as_hours))
        per = "day" if (unit, per) == ("h", "shift") and count > _LONGEST_SHIFT_HOURS else per
        if per and not np.isnan(count):
            yield Fact(count, "h" if unit == per else unit, per)


def _common_text(column: Column, account: Account) -> str:
    texts = [text for text in column.texts if text] or [""]
    if len(set(texts)) > 1:
        text = f"{quoted(column.header)} differs from row to row, but there is one server"
        account.ask("hours", f"{text}; {quoted(texts[0])} was used.", any_column("machine"))
    return texts[0]


def facts_in_shifts(sheet: Sheet, machine: str | None = None) -> list[Fact | Calendar]:
    """From a table with a row for each day or for each shift; only a machine's, if it names it."""
    for cells in sheet.table.columns if machine else ():
        if any(is_its_own := [name_key(cell) == name_key(machine or "") for cell in cells]):
            sheet = replace(sheet, table=sheet.table.only(is_its_own))
            break
    columns = read_columns(sheet)
    days = next((c for c in columns if all(map(parse_days, c.texts))), None)
    hours = next((c for c in reversed(columns) if c.is_numeric and c.heading.time == "h"), None)
    rows = [" ".join(column.texts[row] for column in columns) for row in range(len(sheet.table))]
    shifts = []
    for row, text in enumerate(rows):
        clocks = re.findall(r"(?<![:\d])(\d\d?:\d\d)(?::00)?", text)
        for start, end in zip(clocks[::2], clocks[1::2], strict=False):
            with located(f"{sheet.prefix}line {sheet.table.lines[row]}"):
                shifts.append(Shift(parse_days(days.texts[row]) if days else DAYS[:1], start, end))
    if shifts:
        calendar = Calendar(tuple(shifts))
        crews = Fact(len(shifts), "shift", "day")
        return [calendar] if days else [Fact(calendar.hours, "h", "day"), crews]
    if days and hours:
        counts = np.array([len(parse_days(text)) for text in days.texts]) * (hours.values > 0)
        week = float(counts @ np.nan_to_num(hours.values))
        return [Fact(week, "h", "week"), Fact(int(counts.sum()), "day", "week")]
    return []
