"""Between moments on the clock and the working time that has passed by them."""

import numpy as np
from numpy.typing import NDArray

from pollgui.basics.dates import DAY_SECONDS, FIRST_MONDAY, WEEK_SECONDS, monday_of, seconds_of
from pollgui.basics.numbers import Floats
from pollgui.model.calendar import DAYS, Calendar

ALWAYS = Calendar.of_hours(168)

# Sums of run times are off by less than this, which must not move an end across a night.
_ROUNDING = 1e-3


class Clock:
    """Working seconds count from the Monday of `origin`. Without a calendar all time is."""

    def __init__(self, calendar: Calendar | None, origin: float, holidays: bool = True) -> None:
        self.calendar = calendar or ALWAYS
        self.origin = monday_of(origin)
        closed = self.calendar.closed if holidays else ()
        self._holidays = np.array([day for day in map(seconds_of, closed) if day >= self.origin])
        starts, ends = self._regular(self._holidays), self._regular(self._holidays + DAY_SECONDS)
        self._lost = np.append(0, np.cumsum(ends - starts))
        """The working time lost before each holiday, and after the last."""
        self._holidays_at = starts - self._lost[:-1]
        self._holiday_edges = np.column_stack((starts, ends)).ravel()

    def working_time(self, moments: Floats) -> Floats:
        return self.without_holidays(self._regular(moments))

    def working_time_at(self, moment: float) -> float:
        return float(self.working_time(np.array([moment]))[0])

    def without_holidays(self, regular: Floats) -> Floats:
        """From a working time that counts holidays as if they were worked."""
        if not len(self._holidays):
            return regular
        lost: Floats = np.interp(regular, self._holiday_edges, self._lost.repeat(2)[1:-1])
        return (regular - lost).round(6)

    def starts(self, working: Floats) -> Floats:
        """What starts at a closing does so at the next opening."""
        return self._moments(working, _ROUNDING)

    def ends(self, working: Floats) -> Floats:
        """What ends at a closing does so then, and not at the next opening."""
        return self._moments(working, -_ROUNDING)

    def open_spans(self, start: float, end: float) -> Floats:
        """Rows of opening and closing between two moments, with none that touch."""
        mondays = np.arange(monday_of(start), end, WEEK_SECONDS)
        weekly = np.add.outer(mondays, self.calendar.open_spans.ravel()).ravel()
        edges = np.concatenate(([start, end], weekly, self._holidays, self._holidays + DAY_SECONDS))
        edges = np.unique(edges.clip(start, end))
        is_open = np.diff(self.working_time(edges)) > _ROUNDING
        changes = np.flatnonzero(np.diff(is_open, prepend=False, append=False))
        return edges[changes].reshape(-1, 2)

    def working_days(self, start: float, end: float) -> Floats:
        """The first shift's start on each day between two midnights, except on holidays."""
        first_shift = np.full(len(DAYS), np.nan)
        for shift in self.calendar.shifts:
            days = [DAYS.index(day) for day in shift.days]
            first_shift[days] = np.fmin(first_shift[days], 60 * shift.start_minute)
        midnights = np.arange(start, end, DAY_SECONDS)
        midnights = midnights[~np.isin(midnights, self._holidays)]
        openings: Floats = midnights + first_shift[weekdays_of(midnights)]
        return openings[np.isfinite(openings)]

    def _regular(self, moments: Floats) -> Floats:
        # Counting from the origin keeps the numbers small, and so their rounding.
        return self.calendar.working_time(moments - self.origin + FIRST_MONDAY)

    def _moments(self, working: Floats, nudge: float) -> Floats:
        spans, week = self.calendar.open_spans, self.calendar.week_seconds
        is_known = np.isfinite(working)
        nudged = np.maximum(np.where(is_known, working, 0) + nudge, 0)
        weeks, rest = np.divmod(nudged + self._lost[self._holidays_at.searchsorted(nudged)], week)
        passed = np.append(0, np.diff(spans).cumsum())[:-1]
        span = passed.searchsorted(rest, "right") - 1
        moments = weeks * WEEK_SECONDS + spans[span, 0] + rest - passed[span] - nudge
        return np.where(is_known, self.origin + moments.round(3), working)


def weekdays_of(moments: Floats) -> NDArray[np.intp]:
    """From 0 for Monday."""
    return ((moments - FIRST_MONDAY) // DAY_SECONDS % len(DAYS)).astype(np.intp)
