"""Measured durations, and what they say about the mean and the SCV."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from pollgui.basics import limits
from pollgui.basics.errors import InputError
from pollgui.basics.numbers import Floats
from pollgui.model.distribution import Distribution

_MOST_KEPT_VALUES = 5000
_SCV_OF_ROUNDING = 1e-11


@dataclass(frozen=True, eq=False)
class Sample:
    values: Floats
    """In the order of measurement."""
    starts: Floats | None = None
    """For gaps between timestamps: when each began. Both are then in seconds."""

    def __post_init__(self) -> None:
        if len(self.values) < 2:
            raise InputError("a fit needs at least 2 durations, or 3 timestamps")
        if not limits.SHORTEST_TIME <= self.values.mean() <= limits.LONGEST_TIME:
            raise InputError("the durations are all 0, or far out of range")

    @staticmethod
    def between(timestamps: Floats) -> "Sample":
        ordered = np.sort(timestamps, kind="stable")  # quick on what is nearly in order
        # Seconds since 1970 are precise to a quarter of a microsecond.
        return Sample(np.diff(ordered).round(6), ordered[:-1])

    def without(self, dropped: NDArray[np.bool_]) -> "Sample":
        return Sample(self.values[~dropped], None if self.starts is None else self.starts[~dropped])

    def __len__(self) -> int:
        return len(self.values)

    @cached_property
    def ordered(self) -> Floats:
        return np.sort(self.values)

    @cached_property
    def mean(self) -> float:
        return float(self.values.mean())

    @cached_property
    def scv(self) -> float:
        scv = float(self.values.var(ddof=1)) / self.mean**2
        return 0.0 if scv < _SCV_OF_ROUNDING else min(scv, limits.LARGEST_SCV)

    @property
    def mean_half_width(self) -> float:
        """At 95%, for independent values."""
        return self._half_width(self.values)

    @property
    def scv_half_width(self) -> float:
        """By the delta method."""
        relative = self.values / self.mean
        return self._half_width(relative**2 - 2 * (1 + self.scv) * relative)

    def _half_width(self, terms: Floats) -> float:
        from scipy.special import stdtrit  # slow to import

        if not self.scv:
            return 0.0
        return float(stdtrit(len(self) - 1, 0.975) * terms.std(ddof=1) / np.sqrt(len(self)))

    def as_distribution(self) -> Distribution:
        """The data itself. Of very many values, the means of equal slices stand for them."""
        if len(self) <= _MOST_KEPT_VALUES:
            return Distribution.of_data(self.ordered)
        totals = np.append(0, np.cumsum(self.ordered))
        cuts = np.linspace(0, len(self), _MOST_KEPT_VALUES + 1)
        slices = np.diff(np.interp(cuts, np.arange(len(totals)), totals)) / cuts[1]
        # A slice loses the spread within it, which counts in a heavy tail. The last gives it back.
        lost = max(float(self.values.var() - slices.var()), 0) * len(slices)
        slices[-1] = self.mean + np.sqrt((slices[-1] - self.mean) ** 2 + lost)
        return Distribution.of_data(slices.clip(0)).replace(mean=self.mean)
