"""From data coordinates to pixels."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pollgui.basics.numbers import Floats, grouped, localized
from pollgui.figures.figure import Line, Range, Ticks

_GAP = np.array([np.nan])
_GROUPED_FROM, _GROUPED_BELOW = 1e4, 1e10


@dataclass(frozen=True)
class Frame:
    """The plotting area: its size in pixels and the data that it spans."""

    width: float
    height: float
    x_range: Range
    y_range: Range

    def x(self, values: Floats) -> Floats:
        low, high = self.x_range
        return (values - low) * (self.width / (high - low))

    def y(self, values: Floats) -> Floats:
        low, high = self.y_range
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
