"""What the pointer is over."""

from typing import NamedTuple

import numpy as np

from pollgui.basics.numbers import significant
from pollgui.figures.drawing.geometry import Frame
from pollgui.figures.figure import Boxes, Figure, Line, Mark, Points

_REACH = 24.0
_POINT_PREFERENCE = 8.0


class Readout(NamedTuple):
    distance: float
    x: float
    y: float
    text: str


def read_out(figure: Figure, frame: Frame, x: float, y: float) -> Readout | None:
    """The nearest mark to a pixel, if one is in reach."""
    candidates = (_nearest(mark, figure, frame, x, y) for mark in reversed(figure.marks))
    return min(
        (c for c in candidates if c and c.distance < _REACH), key=lambda c: c.distance, default=None
    )


def _nearest(mark: Mark, figure: Figure, frame: Frame, x: float, y: float) -> Readout | None:
    if isinstance(mark, Boxes):
        across = (frame.x(mark.left) - x) * (frame.x(mark.right) - x) <= 0
        down = (frame.y(mark.top) - y) * (frame.y(mark.bottom) - y) <= 0
        hits = np.flatnonzero(across & down)
        return Readout(_REACH - 1, x, y, mark.labels[hits[0]]) if len(hits) else None
    if not isinstance(mark, Line | Points) or not len(mark.x):
        return None
    # Only computed points are read off: between them a line is an interpolation.
    across_px, down_px = frame.x(mark.x), frame.y(mark.y)
    distances = np.nan_to_num(np.hypot(across_px - x, down_px - y), nan=np.inf)
    at = int(distances.argmin())
    distance, value = float(distances[at]), significant(mark.y[at])
    if isinstance(mark, Points):
        label, distance = mark.labels[at], distance - _POINT_PREFERENCE
        value += "" if mark.errors is None else f" ± {significant(mark.errors[at], 2)}"
    else:
        label = mark.label
    text = f"{label}\n{figure.x_label}: {significant(mark.x[at])}\n{figure.y_label}: {value}"
    return Readout(distance, float(across_px[at]), float(down_px[at]), text)
