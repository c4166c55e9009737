"""A wheel in the terms in which it is designed."""

import math
from typing import NamedTuple

from pollgui.model.system import System
from pollgui.model.wheel import Wheel


class Layout(NamedTuple):
    period: float
    sequence: tuple[int, ...]
    intervals: tuple[int, ...]
    offsets: tuple[int, ...]
    """By row. A product runs in the rounds whose number, divided by its interval, leaves this."""

    def wheel_for(self, system: System) -> Wheel:
        count = math.lcm(*self.intervals)
        rounds = tuple(
            tuple(
                system.names[row]
                for row in self.sequence
                if turn % self.intervals[row] == self.offsets[row]
            )
            for turn in range(count)
        )
        return Wheel(self.period, rounds if count > 1 else None)

    @property
    def without_empty_rounds(self) -> "Layout":
        """If all products run in the same rounds of every two or three, the period is that long."""
        common = math.gcd(*self.intervals)
        if len({offset % common for offset in self.offsets}) > 1:
            return self
        intervals, offsets = (tuple(x // common for x in each) for each in self[2:])
        return Layout(self.period * common, self.sequence, intervals, offsets)
