"""What the user can choose about a figure."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from numbers import Real
from typing import Any

import numpy as np

from pollgui.basics.errors import InputError
from pollgui.basics.numbers import Floats
from pollgui.figures.figure import Figure
from pollgui.figures.for_print import in_black_and_white, with_log_axis
from pollgui.model.arguments import expect
from pollgui.model.system import System

MOST_CURVES = 12
MOST_BARS = 30
LONGEST_BAR_LABEL = 18

_SAMPLED_CURVES = 5
SIDES = (190, 4000)
"""The least and the most pixels in an export's width and in its height."""
POINTS = (5, 36)
_LEAST_SIDE_FOR_A_POINT = 17


@dataclass(frozen=True)
class FigureOptions:
    size: tuple[int, int] = Figure.size
    """The width and the height of an export, in pixels at 96 to the inch."""
    title: str | None = None
    """None for the usual one; an empty title takes no room."""
    queues: tuple[str, ...] = ()
    """The names of those that are drawn; none for all."""
    load_marker: bool = True
    selected: Sequence[int] = ()
    """Rows that are among those drawn when there are too many to draw them all."""
    x_label: str | None = None
    y_label: str | None = None
    black_and_white: bool = False
    log_y: bool = False
    font_size: float | None = None

    def __post_init__(self) -> None:
        sides = self.size if isinstance(self.size, Sequence) else ()
        if len(sides) != 2 or not all(isinstance(side, Real) for side in sides):
            raise InputError("the size must be a width and a height, such as (720, 450)")
        if not all(SIDES[0] <= side <= SIDES[1] for side in sides):
            raise InputError(
                f"a figure's width and height must lie between {SIDES[0]} and {SIDES[1]} pixels"
            )
        object.__setattr__(self, "size", tuple(map(round, sides)))
        for name, text in self._texts.items():
            expect(text, str, name)
        size = self.font_size
        if size is not None and not (isinstance(size, Real) and POINTS[0] <= size <= POINTS[1]):
            raise InputError(f"the font size must lie between {POINTS[0]} and {POINTS[1]} points")
        if size and min(self.size) < _LEAST_SIDE_FOR_A_POINT * size:
            most = min(self.size) // _LEAST_SIDE_FOR_A_POINT
            raise InputError(f"a figure of this size has room for a font of {most} points at most")

    @property
    def _texts(self) -> dict[str, Any]:
        texts = {"title": self.title, "x_label": self.x_label, "y_label": self.y_label}
        return {name: text for name, text in texts.items() if text is not None}

    def chosen_rows(self, system: System) -> list[int]:
        """The named queues; all of them if the system has none of these names."""
        named = [row for row, name in enumerate(system.names) if name in self.queues]
        return named or list(range(len(system.queues)))

    def rows(self, system: System, values: Floats) -> list[int]:
        """Of many queues, the selected ones and a spread from the lowest value to the highest."""
        rows = self.chosen_rows(system)
        if len(rows) <= MOST_CURVES:
            return rows
        ranks = np.linspace(0, len(rows) - 1, _SAMPLED_CURVES).round().astype(int)
        spread = np.array(rows)[np.argsort(values[rows])[ranks]].tolist()
        selected = [row for row in self.selected if row in rows][: MOST_CURVES - _SAMPLED_CURVES]
        return sorted({*spread, *selected})

    def for_another_project(self) -> "FigureOptions":
        """What a journal asks for stays."""
        return FigureOptions(
            self.size, black_and_white=self.black_and_white, font_size=self.font_size
        )

    def finish(self, figure: Figure) -> Figure:
        """For an export."""
        figure = replace(figure, size=self.size, font_size=self.font_size, **self._texts)
        figure = with_log_axis(figure) if self.log_y and not figure.message else figure
        return in_black_and_white(figure) if self.black_and_white else figure


PLAIN = FigureOptions()
