"""What a stock does over played orders. With a level S and D units to make, S - D are on hand."""

import math

import numpy as np

from pollgui.basics.numbers import Floats
from pollgui.model.fill_rate import Counted, FillRate

_ROUNDING = 1e-9


class Shelf:
    """Of one product, whose orders stand in order of arrival."""

    def __init__(self, arrival: Floats, end: Floats, units: Floats) -> None:
        self._arrival, self._end, self.units = arrival, end, units
        ordered = np.cumsum(units)
        made = np.append(0, ordered)[end.searchsorted(arrival, "right")]
        self.outstanding: Floats = np.maximum(ordered - made, units)
        """What each order finds, its own units included."""

    def weights(self, of: Counted) -> Floats:
        return self.units if of == "units" else np.ones(len(self.units))

    def served(self, level: float, of: Counted) -> Floats:
        """How much of each order's weight this level serves at once."""
        if of == "orders":
            return (self.outstanding <= level * (1 + _ROUNDING)).astype(np.float64)
        return np.clip(level - (self.outstanding - self.units), 0, self.units)

    def least_level(self, wanted: FillRate) -> float:
        """In whole units, unless orders are smaller than one."""
        if not len(self.units):
            return 0.0
        if wanted.of == "orders":
            place = math.ceil(wanted.share * len(self.units) - _ROUNDING) - 1
            level = float(np.partition(self.outstanding, place)[place])
        else:
            # Between these levels the units served grow evenly, by one for each order in reach.
            edges = np.concatenate((self.outstanding - self.units, self.outstanding))
            order = np.argsort(edges, kind="stable")
            in_reach = np.cumsum(np.where(order < len(self.units), 1, -1))[:-1]
            served = np.append(0, np.cumsum(in_reach * np.diff(edges[order])))
            needed = wanted.share * served[-1]
            last = max(int(served.searchsorted(needed * (1 - _ROUNDING))) - 1, 0)
            level = float(edges[order[last]] + (needed - served[last]) / max(in_reach[last], 1))
        return float(math.ceil(level * (1 - _ROUNDING))) if level > 10 else round(level, 9)

    def unit_seconds(self, level: float, edges: Floats) -> Floats:
        """The stock on hand, summed over the time between each edge and the next."""
        times = np.concatenate((edges[:1], self._arrival, self._end)).clip(edges[0], edges[-1])
        order = np.argsort(times, kind="stable")
        outstanding = np.cumsum(np.concatenate(([0], self.units, -self.units))[order])
        times = np.append(times[order], edges[-1])
        summed = np.append(0, np.cumsum((level - outstanding).clip(0) * np.diff(times)))
        between: Floats = np.diff(np.interp(edges, times, summed))
        return between
