"""Gaps that are no part of the process: nights, weekends, stoppages."""

import numpy as np
from numpy.typing import NDArray

from pollgui.basics.numbers import Floats
from pollgui.fitting.sample import Sample

DAY = 86400.0

_SHORTEST_CLOSURE = 3 * 3600.0
_LARGEST_SHARE = 0.25
_FEWEST_VALUES = 12


def long_gaps(sample: Sample) -> NDArray[np.bool_]:
    """Which values stand far apart from the rest, or span hours of the day that are always shut."""
    if len(sample) < _FEWEST_VALUES:
        return np.zeros(len(sample), dtype=bool)
    if sample.starts is None:
        return sample.values >= _start_of_outliers(sample, jump=6, floor=0)
    outliers = sample.values >= _start_of_outliers(sample, jump=3, floor=_SHORTEST_CLOSURE)
    return outliers | _over_closed_hours(sample.starts, sample.values)


def _start_of_outliers(sample: Sample, jump: float, floor: float) -> float:
    first = int(len(sample) * (1 - _LARGEST_SHARE))
    ordered = sample.ordered
    mean_below = (np.cumsum(ordered) / np.arange(1, len(sample) + 1))[first:-1]
    lower, upper = ordered[first:-1], ordered[first + 1 :]
    apart = (upper > jump * lower) & (upper > 20 * mean_below) & (upper >= floor) & (lower > 0)
    return float(upper[apart][0]) if apart.any() else np.inf


def _over_closed_hours(starts: Floats, gaps: Floats) -> NDArray[np.bool_]:
    none = np.zeros(len(gaps), dtype=bool)
    if starts[-1] - starts[0] < 2 * DAY or gaps.max() < _SHORTEST_CLOSURE:
        return none
    clock = np.sort(starts % DAY)
    quiet = np.diff(clock, append=clock[0] + DAY)
    length, middle = quiet.max(), clock[quiet.argmax()] + quiet.max() / 2
    # By chance alone, so many arrivals would not all miss these hours.
    if length < _SHORTEST_CLOSURE or len(gaps) * length / DAY < 30:
        return none
    spanning: NDArray[np.bool_] = (middle - starts) % DAY < gaps
    return spanning if spanning.mean() <= _LARGEST_SHARE else none
