"""From data coordinates to pixels."""

from dataclasses import dataclass

import numpy as np

from pollgui.gui.plots.figure import Range
from pollgui.model.numbers import Floats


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

    def data_x(self, pixel: float) -> float:
        low, high = self.x_range
        return low + pixel * (high - low) / self.width

    def visible_runs(self, x: Floats, y: Floats) -> list[Floats]:
        """The pieces of a line that lie in the frame, each as rows of pixel (x, y).

        Cut here rather than by a clip path, which not every reader of SVG honours.
        """
        points = np.column_stack((self.x(x), self.y(y)))
        start, step = points[:-1], points[1:] - points[:-1]
        with np.errstate(all="ignore"):  # Liang-Barsky; flat segments and gaps give inf and NaN
            near = (-1e-6 - start) / step
            far = ((self.width + 1e-6, self.height + 1e-6) - start) / step
            enter = np.maximum(np.minimum(near, far).max(axis=1), 0)
            leave = np.minimum(np.maximum(near, far).min(axis=1), 1)
            starts = start + enter[:, np.newaxis] * step
            ends = start + leave[:, np.newaxis] * step
        kept = np.flatnonzero(enter < leave)
        breaks = np.flatnonzero((np.diff(kept) > 1) | (enter[kept[1:]] > 0)) + 1
        runs = np.split(kept, breaks) if len(breaks) else [kept]
        return [np.concatenate((starts[run[:1]], ends[run])) for run in runs if len(run)]
