"""The working hours that a log shows: the times of the day and the week at which no job starts."""

from collections import defaultdict

import numpy as np
from numpy.typing import NDArray

from pollgui.basics.dates import FIRST_MONDAY
from pollgui.basics.numbers import Floats
from pollgui.model.calendar import DAYS, Calendar, Day, Shift

_DAY, _WEEK = 24 * 60, 7 * 24 * 60
_MOST_EXAMINED = 50_000
_MOST_CLOSURES = 8
_SHORTEST_CLOSURE = 20
_SHORTEST_SINGLE_CLOSURE = 20 * 60
_EVIDENCE = 6.0
_SPACINGS_TO_AN_EDGE = 5
_LEAST_REACH = 4
_SPARSE = 15
_ROUND_MINUTES = (60, 30, 15, 5, 1)

Mask = NDArray[np.bool_]
"""For each minute of the week, whether it is open."""


def infer_calendar(starts: Floats, slack: float) -> Calendar | None:
    """None for a server that never closes. A first job may start `slack` after the opening."""
    minutes = np.unique(starts[:: len(starts) // _MOST_EXAMINED + 1] - FIRST_MONDAY) / 60
    if len(minutes) < 12 or np.ptp(minutes) < _DAY:
        return None
    is_open = np.ones(_WEEK, dtype=bool)
    for period in (_DAY, _WEEK):
        usual = _without_strays(minutes, period)
        for _ in range(_MOST_CLOSURES):
            if (closure := _next_closure(usual, is_open, period, slack / 60)) is None:
                break
            for first in range(closure[0], closure[0] + _WEEK, period):
                is_open.put(range(first, first + closure[1] - closure[0]), False, mode="wrap")
    return _as_calendar(is_open) if is_open.any() and not is_open.all() else None


def _without_strays(minutes: Floats, period: int) -> Floats:
    """A little overtime does not make a night or a Saturday a working time."""
    reach = max(len(minutes) // 150, 3)
    order = np.argsort(minutes % period)
    folded = minutes[order] % period
    spans = (np.roll(folded, -reach) - folded) % period
    nearest = np.minimum(spans, np.roll(spans, reach))
    return np.sort(minutes[order[nearest <= _SPARSE * max(float(np.mean(spans)), 2) / 3]])


def _open_time(minutes: Floats, is_open: Mask) -> Floats:
    passed = np.append(0, np.cumsum(is_open))
    weeks, rest = np.divmod(minutes, _WEEK)
    return np.asarray(weeks * passed[-1] + np.interp(rest, np.arange(_WEEK + 1), passed))


def _next_closure(
    minutes: Floats, is_open: Mask, period: int, slack: float
) -> tuple[int, int] | None:
    """The longest stretch without a start, if idle spells could not explain it so often."""
    folded = np.sort(minutes % period)
    ends = np.append(folded, folded[0] + period)
    lengths = np.diff(_open_time(ends, is_open))
    if len(minutes) < 12 or (length := float(lengths.max())) < _SHORTEST_CLOSURE:
        return None
    first, last = ends[lengths.argmax() :][:2]
    spans_it = np.diff((minutes - (first + last) / 2) // period)
    times, lulls = (
        float(np.count_nonzero(spans_it)),
        np.diff(_open_time(minutes, is_open))[spans_it == 0],
    )
    if not (times and lulls.sum() > 0) or (times < 2 and last - first < _SHORTEST_SINGLE_CLOSURE):
        return None
    usual_lull = (lulls @ lulls) / lulls.sum()
    by_chance = max(
        (lulls - length).clip(0).sum() / lulls.sum(), np.exp(-min(length / usual_lull, 99))
    )
    if -times * np.log(by_chance) < np.log(len(minutes)) + _EVIDENCE:
        return None
    reach = max(_SPACINGS_TO_AN_EDGE * usual_lull / max(times, 1), _LEAST_REACH)
    closes, opens = _edge(first, 1, is_open, reach), _edge(last, -1, is_open, reach + slack)
    return (
        (closes, opens) if opens - closes >= _SHORTEST_CLOSURE / 2 else (int(first) + 1, int(last))
    )


def _edge(minute: float, direction: int, is_open: Mask, reach: float) -> int:
    """The roundest time near the last start before a closure, or near the first one after it."""
    nearest = int(np.ceil(minute) if direction > 0 else np.floor(minute))
    ahead = nearest + direction * np.arange(int(min(reach, _DAY)) + 1)
    if (shut := ~is_open[(ahead - (direction < 0)) % _WEEK]).any():
        return int(ahead[shut.argmax()])
    return next(int(ahead[hits.argmax()]) for s in _ROUND_MINUTES if (hits := ahead % s == 0).any())


def _as_calendar(is_open: Mask) -> Calendar:
    shut = int(is_open.argmin())
    edges = np.flatnonzero(np.diff(np.roll(is_open, -shut), prepend=False, append=False)) + shut
    days: dict[tuple[int, int], list[Day]] = defaultdict(list)
    for opens, closes in edges.reshape(-1, 2).tolist():
        for first in range(opens, closes, _DAY):
            days[first % _DAY, min(closes - first, _DAY)].append(DAYS[first // _DAY % len(DAYS)])
    shifts = (Shift.of(tuple(sorted(own, key=DAYS.index)), *hours) for hours, own in days.items())
    return Calendar(tuple(sorted(shifts, key=lambda s: (DAYS.index(s.days[0]), s.start_minute))))
