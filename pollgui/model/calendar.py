"""The hours of the week in which the server works."""

import re
from collections.abc import Iterable
from functools import cached_property
from itertools import pairwise
from typing import Literal, Self, get_args

import numpy as np
from msgspec import field
from msgspec.structs import force_setattr

from pollgui.basics import limits
from pollgui.basics.dates import FIRST_MONDAY, WEEK_SECONDS, Moment, as_datetime, seconds_of
from pollgui.basics.errors import InputError, located, quoted, suggestion
from pollgui.basics.numbers import Floats
from pollgui.model.arguments import EMPTY, Kept, expect_all
from pollgui.model.distribution import Value

Day = Literal["mon", "tue", "wed", "thu", "fri", "sat", "sun"]
DAYS: tuple[Day, ...] = get_args(Day)

_DAY_MINUTES = 24 * 60
USUAL_SHIFT_HOURS = 8
_LONGEST_SHIFT_HOURS = 12
_SHORTEST_SHIFT_HOURS = 6
_LONGEST_BREAK_HOURS = 3
_USUAL_DAYS = 5
USUAL_START_MINUTE = 6 * 60


class Shift(Value, frozen=True):
    """Working hours on some days. An `end` that is not after `start` is on the next day.

    Args:
        days: Those on which it starts, from "mon" to "sun".
        start, end: Times of day; the end may be "24:00".

    >>> Shift(["fri"], "22:00", "06:00").minutes
    480
    """

    days: Kept[tuple[Day, ...], Iterable[str]]
    start: str = field(name="from")
    end: str = field(name="to")

    def __post_init__(self) -> None:
        force_setattr(self, "days", expect_all(self.days, str, "days of a shift"))
        if not self.days:
            raise InputError("a shift needs at least one day")
        for day in self.days:
            if day not in DAYS:
                raise InputError(f"unknown day {quoted(day)}. {suggestion(str(day), DAYS)}")
        _minutes(self.start, "from")
        _minutes(self.end, "to")

    @staticmethod
    def of(days: tuple[Day, ...], start: int, minutes: int) -> "Shift":
        """From the minute of the day at which it starts, and its length."""
        end = (start + minutes - 1) % _DAY_MINUTES + 1
        return Shift(days, *(f"{at // 60:02}:{at % 60:02}" for at in (start, end)))

    @property
    def start_minute(self) -> int:
        return _minutes(self.start, "from")

    @property
    def minutes(self) -> int:
        return (_minutes(self.end, "to") - self.start_minute - 1) % _DAY_MINUTES + 1

    def __str__(self) -> str:
        return f"{_days_in_words(self.days)} {self.start}–{self.end}"


class Calendar(Value, frozen=True):
    """With a calendar, every time in a scenario and in its results is working time.

    With `arrivals` "always", customers also come while the server is closed, and their wait counts
    from the opening. That needs `unit_seconds`, the length of the scenario's unit of time, which a
    Project fills in.

    Args:
        shifts: One or more Shifts.
        arrivals: "when-open" or "always".
        unit_seconds: As above.
        closed: Dates without work, from midnight to midnight. Only a replay knows of them.

    >>> Calendar([Shift(["mon", "tue"], "06:00", "22:00")]).hours
    32.0
    """

    shifts: Kept[tuple[Shift, ...], Iterable[Shift]]
    arrivals: Literal["when-open", "always"] = "when-open"
    unit_seconds: float | None = None
    closed: Kept[tuple[str, ...], Iterable[Moment]] = EMPTY

    def __post_init__(self) -> None:
        force_setattr(self, "shifts", expect_all(self.shifts, Shift, "shifts"))
        if not self.shifts:
            raise InputError("a calendar needs at least one shift")
        limits.check_count(len(self.shifts), limits.SHIFTS, "shifts")
        if self.arrivals not in ("when-open", "always"):
            raise InputError(
                f'arrivals must be "when-open" or "always", not {quoted(self.arrivals)}'
            )
        with located("closed"):
            days = [self.closed] if isinstance(self.closed, str) else list(self.closed)
            limits.check_count(len(days), limits.HOLIDAYS, "dates")
            dates = {as_datetime(seconds_of(day)).date().isoformat() for day in days}
        force_setattr(self, "closed", tuple(sorted(dates)))

    def replace(self, **changes: object) -> Self:
        """The copy still knows its scenario's unit."""
        copy = Value.replace(self, **changes)
        copy.__dict__["_unit_seconds"] = self.__dict__.get("_unit_seconds")
        return copy

    @staticmethod
    def of_hours(hours: float, days: int | None = None) -> "Calendar":
        """So many hours a week, spread evenly from Monday on, over five days if they fit."""
        minutes = round(hours * 60)
        days = days or max(-(-minutes // _DAY_MINUTES), min(_USUAL_DAYS, minutes))
        if not 0 < days <= min(len(DAYS), minutes) or minutes > days * _DAY_MINUTES:
            raise InputError("the working hours must be above 0, and at most 24 a day, 168 a week")
        length, longer = divmod(minutes, days)
        start = min(USUAL_START_MINUTE, (_DAY_MINUTES - length - bool(longer)) // 60 * 60)
        parts = (DAYS[:longer], length + 1), (DAYS[longer:days], length)
        return Calendar(tuple(Shift.of(own, start, size) for own, size in parts if own))

    @cached_property
    def open_spans(self) -> Floats:
        """Rows of opening and closing time, in seconds from Monday 00:00, with overlaps joined."""
        is_open = np.zeros(len(DAYS) * _DAY_MINUTES, dtype=np.int8)
        for shift in self.shifts:
            for day in shift.days:
                first = DAYS.index(day) * _DAY_MINUTES + shift.start_minute
                is_open.put(range(first, first + shift.minutes), 1, mode="wrap")
        edges = np.flatnonzero(np.diff(is_open, prepend=0, append=0))
        return (60 * edges).astype(np.float64).reshape(-1, 2)

    @cached_property
    def week_seconds(self) -> float:
        return float(np.diff(self.open_spans).sum())

    @property
    def hours(self) -> float:
        """The open hours in a week."""
        return self.week_seconds / 3600

    def in_unit_of(self, seconds: float) -> "Calendar":
        """One that knows its scenario's unit. It only compares unequal if arrivals need that."""
        wanted = seconds if self.arrivals == "always" else None
        if (wanted, seconds) == (self.unit_seconds, self.known_unit_seconds):
            return self
        stamped = self.replace(unit_seconds=wanted)
        stamped.__dict__["_unit_seconds"] = seconds
        return stamped

    @property
    def known_unit_seconds(self) -> float | None:
        """The length of the scenario's unit of time, if it came from a Project."""
        seconds: float | None = self.unit_seconds or self.__dict__.get("_unit_seconds")
        return seconds

    @property
    def has_closed_arrivals(self) -> bool:
        return self.arrivals == "always" and self.week_seconds < WEEK_SECONDS

    @property
    def days(self) -> int:
        """The number of days in a week on which a shift starts."""
        return len({day for shift in self.shifts for day in shift.days})

    @property
    def shift_seconds(self) -> float:
        """The mean working time of a shift. Hours such as 06:00 to 22:00 count as several."""
        lengths = [minutes / 60 for minutes in self._minutes_across_breaks()]
        crews = sum(
            1 if hours <= _LONGEST_SHIFT_HOURS else round(hours / USUAL_SHIFT_HOURS)
            for hours in lengths
        )
        return 3600 * sum(lengths) / crews

    def _minutes_across_breaks(self) -> list[int]:
        """Of each shift in a week. A pause beside a piece too short to be a shift is a break."""
        pieces = sorted(
            (DAYS.index(day) * _DAY_MINUTES + shift.start_minute, shift.minutes)
            for shift in self.shifts
            for day in shift.days
        )
        lengths = [pieces[0][1]]
        for (start, before), (next_start, after) in pairwise(pieces):
            if _is_a_break(next_start - start - before, before, after):
                lengths[-1] += after
            else:
                lengths.append(after)
        (start, before), (next_start, after) = pieces[-1], pieces[0]
        over_sunday_night = next_start + len(DAYS) * _DAY_MINUTES - start - before
        if len(lengths) > 1 and _is_a_break(over_sunday_night, before, after):
            lengths[0] += lengths.pop()
        return lengths

    def with_extra_shift(self) -> "Calendar | None":
        """With one more of the usual length, or None if there is no room for it.

        It goes on the first free day at the usual hours, and only then into the nights.
        """
        length, first = round(self.shift_seconds / 60), self.shifts[0].start_minute
        starts = [(first + k * length) % _DAY_MINUTES for k in range(_DAY_MINUTES // length)]
        usual_starts = starts[: round(self.week_seconds / 60 / self.days / length) or 1]
        monday = min(DAYS.index(day) for day in self.shifts[0].days)
        days = DAYS[monday:] + DAYS[:monday]
        for start, day in ((s, d) for own in (usual_starts, starts) for d in days for s in own):
            longer = self.replace(shifts=(*self.shifts, Shift.of((day,), start, length)))
            if longer.week_seconds == self.week_seconds + 60 * length:
                return longer
        return None

    @property
    def in_short(self) -> str:
        """With shifts that follow each other on the same days as one stretch of hours."""
        joined = [self.shifts[0]]
        for shift in self.shifts[1:]:
            last = joined[-1]
            follows = (last.days, last.start_minute + last.minutes) == (
                shift.days,
                shift.start_minute,
            )
            if follows and last.minutes + shift.minutes <= _DAY_MINUTES:
                joined[-1] = last.replace(end=shift.end)
            else:
                joined.append(shift)
        return "; ".join(map(str, joined))

    def working_time(self, moments: Floats) -> Floats:
        """The open seconds that have passed by each moment, given in seconds since 1970."""
        weeks, rest = np.divmod(moments - FIRST_MONDAY, WEEK_SECONDS)
        passed = np.append(0, np.diff(self.open_spans).cumsum()).repeat(2)[1:-1]
        working: Floats = weeks * self.week_seconds
        working += np.interp(rest, self.open_spans.ravel(), passed)
        return working

    def __str__(self) -> str:
        return "; ".join(map(str, self.shifts))


def _is_a_break(pause: int, before: int, after: int) -> bool:
    return (
        0 < pause <= 60 * _LONGEST_BREAK_HOURS and min(before, after) < 60 * _SHORTEST_SHIFT_HOURS
    )


def _minutes(clock: str, key: str) -> int:
    parts = re.fullmatch(r"([01]?[0-9]|2[0-3]):([0-5][0-9])", str(clock))
    if parts:
        return 60 * int(parts[1]) + int(parts[2])
    if (clock, key) == ("24:00", "to"):
        return _DAY_MINUTES
    raise InputError(f'"{key}" must be a time of day such as "06:00", not {quoted(clock)}')


def _days_in_words(days: tuple[Day, ...]) -> str:
    marks = "".join("x" if day in days else " " for day in DAYS)
    runs = (DAYS[run.start() : run.end()] for run in re.finditer("x+", marks))
    return ",".join(f"{run[0]}–{run[-1]}" if len(run) > 1 else run[0] for run in runs).title()
