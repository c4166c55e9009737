"""A plot as plain data. The screen and every export draw the same description."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from pollgui.basics.numbers import Floats

Range = tuple[float, float]
Ticks = Sequence[tuple[float, str]]

INK = "ink"
"""As a colour: whatever the text is drawn in."""
GREY = "#909090"
SHADE = 0.2


@dataclass(frozen=True, eq=False)
class Line:
    x: Floats
    y: Floats
    color: str
    label: str
    dashes: tuple[float, ...] = ()
    width: float = 2.0


@dataclass(frozen=True, eq=False)
class Points:
    x: Floats
    y: Floats
    colors: Sequence[str]
    labels: Sequence[str]
    errors: Floats | None = None
    hollow: bool = False
    radius: float = 3.5
    shapes: Sequence[int] = ()
    """For each point the number of its marker, where they are not all circles."""


@dataclass(frozen=True, eq=False)
class Boxes:
    """Rectangles: bars, strips or the cells of a heat map. A label is the whole read-out."""

    left: Floats
    right: Floats
    bottom: Floats
    top: Floats
    colors: Sequence[str]
    labels: Sequence[str]
    opacity: float = 1.0
    outline: tuple[float, ...] | None = None
    """Dashes of an outline, or None for none."""
    captions: Sequence[str] = ()
    """Written in the boxes, where they fit."""
    beside: Sequence[Sequence[str]] = ()
    """For bars in lanes, from left to right: wordings, of which the first with room is written."""


@dataclass(frozen=True, eq=False)
class Band:
    x: Floats
    low: Floats
    high: Floats
    color: str = GREY


@dataclass(frozen=True)
class Rule:
    """A vertical line."""

    x: float
    text: str = ""
    minor: bool = False
    """Dashed, with its text at the bottom."""


Mark = Line | Points | Boxes | Band | Rule


@dataclass(frozen=True)
class Key:
    """An entry of the legend."""

    text: str
    color: str = INK
    symbol: Literal["box", "line", "ring", "outline", "marker"] = "box"
    dashes: tuple[float, ...] = ()
    opacity: float = 1.0
    shape: int = 0


OVERLOADED = Key("Overloaded", GREY, opacity=SHADE)


@dataclass(frozen=True, eq=False)
class Figure:
    title: str
    x_label: str
    y_label: str
    x_range: Range
    y_range: Range
    marks: Sequence[Mark] = ()
    legend: Sequence[Key] = ()
    x_ticks: Ticks | None = None
    y_ticks: Ticks | None = None
    message: str = ""
    """If set, there is no plot, and this says why."""
    size: tuple[int, int] = (720, 450)
    """Of an export, in pixels at 96 to the inch."""
    has_dates: bool = False
    """Whether x is a moment, in seconds since 1970. Only x can then be panned and zoomed."""
    log_y: bool = False
    font_size: float | None = None
    """Of an export's text, in points. None suits it to the size."""


def notice(message: str) -> Figure:
    return Figure("", "", "", (0, 1), (0, 1), message=message)


def reworded(figure: Figure, words: Callable[[str], str]) -> Figure:
    """With its title, labels and message in other words. Names in the legend stay."""
    texts = {key: words(getattr(figure, key)) for key in ("title", "x_label", "y_label", "message")}
    return replace(figure, **texts)  # type: ignore[arg-type]


def shaded(x: Range, y: Range, label: str) -> Boxes:
    """A grey region, such as one without a steady state."""
    left, right, bottom, top = (np.array([float(edge)]) for edge in (*x, *y))
    return Boxes(left, right, bottom, top, [GREY], [label], SHADE)
