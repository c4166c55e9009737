"""Seasons, trends and weekly patterns in the work that came in."""

from typing import NamedTuple

import numpy as np

from pollgui.basics.dates import DAY_SECONDS, WEEK_SECONDS, WEEKDAYS, monday_of, span_of_days
from pollgui.basics.numbers import Floats, percent
from pollgui.model.history import Period
from pollgui.studies.replay.playing import Played

_FEWEST_WEEKS = 8
_PEAK_WEEKS = 8
_SIGNIFICANT = 4.0
"""In standard errors. It is high, since the largest of many differences is tested."""
_WORTH_NAMING = 0.08
_SHARE_FOR_A_TREND = 0.75


class Peak(NamedTuple):
    """The busiest weeks in a row."""

    start: float
    end: float
    rise: float
    """Of their work over that of an average week."""

    def __str__(self) -> str:
        return f"{span_of_days(self.start, self.end)}, {percent(self.rise, 0)} above the average"


class Inflow:
    """The work that came in on each day, in whole weeks from the first order's Monday."""

    def __init__(self, played: Played, work: Floats, period: Period | None) -> None:
        ordered, self._period = played.orders.ordered, period
        self._monday = monday_of(float(ordered.min()))
        days = ((ordered - self._monday) // DAY_SECONDS).astype(np.intp)
        by_day = np.bincount(days, work, -(-(days.max() + 1) // 7) * 7).reshape(-1, 7)
        usual = np.flatnonzero(by_day.sum(axis=0) > 0.02 * by_day.sum())
        first, last = int(days.min() > usual[0]), len(by_day) - int(days.max() % 7 < usual[-1])
        self._monday += first * WEEK_SECONDS
        self._by_day, self._usual_days = by_day[first:last], usual
        self._weeks: Floats = self._by_day.sum(axis=1)

    @property
    def peak(self) -> Peak | None:
        count = min(_PEAK_WEEKS, len(self._weeks) // 4)
        if count < 1 or not self._weeks.any():
            return None
        means = np.convolve(self._weeks, np.ones(count) / count, "valid")
        start = self._monday + WEEK_SECONDS * int(means.argmax())
        return Peak(start, start + count * WEEK_SECONDS, means.max() / self._weeks.mean() - 1)

    def causes(self) -> list[str]:
        """Each pattern that is more than chance, in words."""
        if len(self._weeks) < _FEWEST_WEEKS or not self._weeks.any():
            return []
        return [cause for cause in (self._over_the_months(), self._over_the_week()) if cause]

    def _over_the_months(self) -> str | None:
        weeks, peak = self._weeks / self._weeks.mean(), self.peak
        # Slow changes hardly show from one week to the next, so that is the size of the noise.
        noise = float(np.sqrt(np.mean(np.diff(weeks) ** 2) / 2))
        times = np.linspace(-0.5, 0.5, len(weeks))
        growth = float(times @ weeks / (times @ times))
        explained, slow = growth**2 * float(times.var()), float(weeks.var()) - noise**2
        is_trend = abs(growth) > max(_SIGNIFICANT * noise / np.linalg.norm(times), _WORTH_NAMING)
        if is_trend and explained > _SHARE_FOR_A_TREND * slow:
            change = percent(abs(growth) / max(1 - growth / 2, 0.05), 0)
            return f"a trend: the demand {'grew' if growth > 0 else 'fell'} by {change}"
        if peak is None:
            return None
        length = (peak.end - peak.start) / WEEK_SECONDS
        if peak.rise > max(_SIGNIFICANT * noise / np.sqrt(length), _WORTH_NAMING):
            return f"a season: the demand peaks from {peak}"
        return None

    def _over_the_week(self) -> str | None:
        if self._period in ("week", "month") or len(self._usual_days) < 2:
            return None
        days = self._by_day[:, self._usual_days]
        excess = days - days.mean(axis=1, keepdims=True)
        busiest = int(excess.mean(axis=0).argmax())
        rise, noise = excess[:, busiest].mean(), excess[:, busiest].std() / np.sqrt(len(days))
        if rise <= max(_SIGNIFICANT * noise, _WORTH_NAMING * days.mean()):
            return None
        day, share = WEEKDAYS[self._usual_days[busiest]], days[:, busiest].sum() / days.sum()
        return f"a weekly pattern: {day}s bring {percent(share, 0)} of the work"
