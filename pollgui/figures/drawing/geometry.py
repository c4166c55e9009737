"""From data coordinates to pixels."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pollgui.basics.dates import (
    DAY_SECONDS,
    FIRST_MONDAY,
    WEEK_SECONDS,
    as_datetime,
    day_in_words,
    seconds_of,
    time_of_day,
    weekday_in_words,
)
from pollgui.basics.numbers import Floats, grouped, localized
from pollgui.figures.figure import Line, Range, Ticks

_GAP = np.array([np.nan])
_DATE_STEPS = (
    *(60 * minutes for minutes in (1, 5, 15, 30, 60, 120, 180, 360)),
    DAY_SECONDS,
    *(WEEK_SECONDS * weeks for weeks in (1, 2, 4, 13, 52)),
)
_EARLIEST, _LATEST = seconds_of("1000-01-01"), seconds_of("9900-01-01")
_GROUPED_FROM, _GROUPED_BELOW = 1e4, 1e10


@dataclass(frozen=True)
class Frame:
    """The plotting area: its size in pixels and the data that it spans."""

    width: float
    height: float
    x_range: Range
    y_range: Range
    log_y: bool = False

    def x(self, values: Floats) -> Floats:
        low, high = self.x_range
        return (values - low) * (self.width / (high - low))

    def y(self, values: Floats) -> Floats:
        low, high = self.y_range
        if self.log_y:
            values, low, high = np.log(np.maximum(values, low / 1e9)), math.log(low), math.log(high)
        return (high - values) * (self.height / (high - low))

    def visible_runs(self, lines: Sequence[Line]) -> list[tuple[Line, Floats]]:
        """The pieces of the lines that lie in the frame, each as rows of pixel (x, y).

        Cut here rather than by a clip path, which not every reader of SVG honours.
        """
        x = self.x(np.concatenate([part for line in lines for part in (line.x, _GAP)]))
        y = self.y(np.concatenate([part for line in lines for part in (line.y, _GAP)]))
        points = np.array([x, y])
        start, step = points[:, :-1], np.diff(points)
        with np.errstate(all="ignore"):  # Liang-Barsky; flat segments and gaps give inf and NaN
            near = (-1e-6 - start) / step
            far = (np.array([[self.width], [self.height]]) + 1e-6 - start) / step
            enter = np.minimum(near, far).max(axis=0, initial=0)
            leave = np.maximum(near, far).min(axis=0, initial=1)
            starts, ends = (start + enter * step).T, (start + leave * step).T
        kept = enter < leave
        continues = np.append(False, kept[:-1] & kept[1:] & (enter[1:] == 0))
        firsts = np.flatnonzero(kept & ~continues)
        lasts = np.flatnonzero(kept & ~np.append(continues[1:], False))
        owners = np.cumsum([len(line.x) + 1 for line in lines]).searchsorted(firsts, "right")
        return [
            (lines[owner], np.concatenate((starts[first : first + 1], ends[first : last + 1])))
            for owner, first, last in zip(owners, firsts, lasts, strict=True)
        ]


def round_ticks(span: Range, most: float) -> Ticks:
    """At most so many ticks, at multiples of 1, 2 or 5 times a power of ten."""
    low, high = span
    rough = (high - low) / min(max(most, 4.5), 12)
    if not 0 < rough < math.inf:
        return []
    power = 10.0 ** math.floor(math.log10(rough))
    step = next(power * factor for factor in (1, 2, 5, 10, 20) if power * factor >= rough)
    multiples = range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)
    if step >= 1 and _GROUPED_FROM <= max(-low, high) < _GROUPED_BELOW:
        return [(n * step, grouped(n * step)) for n in multiples]
    return [(n * step, localized(f"{n * step:.7g}")) for n in multiples]


def log_ticks(span: Range, most: float) -> Ticks:
    """At 1, 2 and 5 times each power of ten if there is room, and else at the powers."""
    low, high = span
    powers = range(math.floor(math.log10(low)), math.ceil(math.log10(high)) + 1)
    factors = (1, 2, 5) if 3 * math.log10(high / low) <= max(most, 5) else (1,)
    values = (factor * 10.0**power for power in powers for factor in factors)
    ticks = [(x, localized(f"{x:g}")) for x in values if low * (1 - 1e-9) <= x <= high]
    return ticks if len(ticks) > 1 else round_ticks(span, most)


class DateTicks(NamedTuple):
    lines: list[float]
    labels: Ticks
    """A day's name stands at its noon."""


def date_ticks(span: Range, most: float) -> DateTicks:
    """By the minute, the hour, the day or the week, whichever leaves room for the labels."""
    low, high = span
    step = next((s for s in _DATE_STEPS if (high - low) / s <= most), _DATE_STEPS[-1])
    first = FIRST_MONDAY + step * math.floor((low - FIRST_MONDAY) / step)
    if not _EARLIEST < low < high < _LATEST or (high - first) / step > 10 * most:
        return DateTicks([], [])
    lines = np.arange(first, high + 1, step).tolist()

    def day(moment: float) -> str:
        return f"{weekday_in_words(moment)} {as_datetime(moment).day}"

    if step < DAY_SECONDS:
        labels = [(at, time_of_day(at) if at % DAY_SECONDS else day(at)) for at in lines]
    elif step == DAY_SECONDS:
        labels = [(at + step / 2, day(at)) for at in lines]
    else:
        labels = [(at, day_in_words(at, with_year=False)) for at in lines]
    return DateTicks(
        [at for at in lines if at >= low], [tick for tick in labels if low <= tick[0] <= high]
    )
