"""Which periods of a wheel people can keep in their heads."""

import math
from typing import NamedTuple

from pollgui.model.system import System
from pollgui.model.wheel import Wheel

# How much cheaper a plan must be to make up for such a period.
_DAYS_IN_A_SHORT_WHEEL = 0.015
_DAYS_IN_A_LONG_WHEEL = 0.005
_NO_WHOLE_DAYS = 0.05
_WEEKS_OF_A_SHORT_WHEEL = 2.5


class Rhythm(NamedTuple):
    """A working day and a working week, in the scenario's unit."""

    day: float
    week: float

    @staticmethod
    def of(system: System) -> "Rhythm | None":
        calendar = system.calendar
        if not (calendar and calendar.known_unit_seconds):
            return None
        week = calendar.week_seconds / calendar.known_unit_seconds
        return Rhythm(week / calendar.days, week)

    def awkwardness(self, period: float) -> float:
        """0 for whole weeks, and for rounds that start at the same hours every week."""
        is_in_days = _is_whole(period / self.day)
        if _is_whole(period / self.week) or _is_whole(self.day / period):
            return 0.0
        if is_in_days and _is_whole(self.week / period):
            return 0.0
        is_short = period < _WEEKS_OF_A_SHORT_WHEEL * self.week
        in_days = _DAYS_IN_A_SHORT_WHEEL if is_short else _DAYS_IN_A_LONG_WHEEL
        return in_days if is_in_days else in_days + _NO_WHOLE_DAYS

    def odd_span(self, wheel: Wheel) -> float:
        """The period, or the time in which all rounds come round if that fits the week worse."""
        return max(wheel.period, wheel.period * len(wheel.rounds or [0]), key=self.awkwardness)

    def periods_near(self, period: float) -> list[float]:
        """The whole weeks and days, or parts of a day, just below and above it."""
        near = []
        for whole in (math.floor, math.ceil):
            if period > self.week / 2:
                near.append(self.week * whole(period / self.week))
            if period >= self.day:
                near.append(self.day * whole(period / self.day))
            else:
                near.append(self.day / whole(self.day / period))
        return sorted(set(near) - {0})


def _is_whole(count: float) -> bool:
    return count > 0.5 and math.isclose(count, round(count), rel_tol=1e-6)
