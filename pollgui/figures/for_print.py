"""A figure in black and white, or with a logarithmic axis."""

import math
from collections import Counter
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from pollgui.basics.errors import InputError
from pollgui.basics.numbers import Floats
from pollgui.figures.figure import GREY, INK, Boxes, Figure, Key, Line, Mark, Points

_MOST_DECADES = 6
_MARKERS_ON_A_LINE = 4
_DARKEST, _LIGHTEST = 0x50, 0xC8


def with_log_axis(figure: Figure) -> Figure:
    """From the lowest positive value to the highest, with some room at both ends."""
    values = np.concatenate([np.empty(0), *_heights(figure)])
    values = values[np.isfinite(values)]
    if figure.y_ticks or figure.y_range[0] < 0 or not (values > 0).any():
        raise InputError("This plot cannot have a log axis, which needs figures above 0")
    top = min(1.5 * float(values.max()), 10 * figure.y_range[1])  # A pole has no top.
    bottom = max(float(values[values > 0].min()) / 1.5, top / 10**_MOST_DECADES)
    if any(isinstance(mark, Boxes) and mark.opacity == 1 for mark in figure.marks):
        bottom = 10 ** math.floor(math.log10(bottom))  # Bars stand on a round number.
    marks = [
        replace(mark, top=mark.top + top) if isinstance(mark, Boxes) and _is_shading(mark) else mark
        for mark in figure.marks
    ]
    return replace(figure, y_range=(bottom, top), log_y=True, marks=marks)


def _is_shading(mark: Boxes) -> bool:
    return mark.opacity < 1 and mark.outline is None


def _heights(figure: Figure) -> Iterator[Floats]:
    left, right = figure.x_range
    for mark in figure.marks:
        if isinstance(mark, Line | Points):
            yield mark.y[(mark.x >= left) & (mark.x <= right)]
        elif isinstance(mark, Boxes) and not _is_shading(mark):
            yield mark.top


def in_black_and_white(figure: Figure) -> Figure:
    """Where a line had a colour it gets a marker, and a bar gets a grey. Dashes stay."""
    keyed = list(dict.fromkeys(key.color for key in figure.legend if key.color not in (INK, GREY)))
    lined = {mark.color for mark in figure.marks if isinstance(mark, Line)}
    shapes = {color: at + 1 for at, color in enumerate(c for c in keyed if c in lined)}
    levels = np.linspace(_DARKEST, _LIGHTEST, len(keyed)).round().astype(int).tolist()
    greys = {color: "#" + f"{level:02x}" * 3 for color, level in zip(keyed, levels, strict=True)}

    def marks() -> Iterator[Mark]:
        points = Counter(
            c for mark in figure.marks if isinstance(mark, Points) for c in mark.colors
        )
        for mark in figure.marks:
            if isinstance(mark, Line) and mark.color != GREY:
                yield replace(mark, color=INK, width=min(mark.width, 1.3))
                if mark.color in shapes and points[mark.color] < _MARKERS_ON_A_LINE:
                    yield _markers(figure, mark, shapes[mark.color], len(shapes))
            elif isinstance(mark, Points):
                own = [shapes.get(color, 0) for color in mark.colors]
                yield replace(mark, colors=[INK] * len(own), shapes=own)
            elif isinstance(mark, Boxes):
                yield replace(mark, colors=[greys.get(color, GREY) for color in mark.colors])
            else:
                yield mark

    def key_of(key: Key) -> Key:
        if key.color in shapes:
            return replace(key, color=INK, symbol="marker", shape=shapes[key.color])
        return replace(key, color=greys.get(key.color, key.color))

    return replace(figure, marks=list(marks()), legend=list(map(key_of, figure.legend)))


def _markers(figure: Figure, line: Line, shape: int, shapes: int) -> Points:
    """Evenly along the part that shows, and staggered so that those of close lines stay apart."""
    (left, right), (bottom, top) = figure.x_range, figure.y_range
    is_shown = (line.x >= left) & (line.x <= right) & (line.y >= bottom) & (line.y <= top)
    x, y = line.x[is_shown], line.y[is_shown]
    up = np.log(y / bottom) / math.log(top / bottom) if figure.log_y else y / (top - bottom)
    along = np.append(0, np.hypot(np.diff(x) / (right - left), np.diff(up)).cumsum())
    shares = (np.arange(_MARKERS_ON_A_LINE) + shape / (shapes + 1)) / _MARKERS_ON_A_LINE
    at = np.unique(along.searchsorted(shares * along[-1]))[: len(x)]
    count = len(at)
    return Points(
        x[at], y[at], [INK] * count, [line.label] * count, None, False, 2.8, [shape] * count
    )
