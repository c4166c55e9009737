"""The last step of each plot and PDF. Only these functions load Qt, once they are called."""

from collections.abc import Sequence
from dataclasses import fields
from functools import partial
from pathlib import Path

from pollgui.figures.drawing.threads import drawn_safely
from pollgui.figures.figure import Figure
from pollgui.files.disk import PathLike, checked_path
from pollgui.studies.report import Report


class Plot(Figure):
    """A figure that a notebook shows, and that can be saved."""

    @staticmethod
    def of(figure: Figure) -> "Plot":
        return Plot(*(getattr(figure, field.name) for field in fields(figure)))

    def save(self, path: PathLike) -> None:
        """As PNG, SVG or PDF, by the name's ending."""
        drawn_safely(partial(_save_figure, self, checked_path(path)))

    def _repr_png_(self) -> tuple[bytes, dict[str, int]]:
        width, height = self.size
        return drawn_safely(partial(_png_of, self)), {"width": width, "height": height}

    def __repr__(self) -> str:
        return f"<Plot of {self.y_label!r} against {self.x_label!r}>"


def _save_figure(figure: Figure, path: Path) -> None:
    from pollgui.figures.drawing.export import save_figure

    save_figure(figure, path)


def _png_of(figure: Figure) -> bytes:
    from pollgui.figures.drawing.export import figure_file

    return figure_file(figure, ".png")


def draw_wall_pages(figures: Sequence[Figure], path: Path) -> None:
    from pollgui.figures.drawing.export import save_wall_pages

    save_wall_pages(figures, path)


def draw_report(report: Report, path: Path) -> None:
    from pollgui.reports.pdf import save_report

    save_report(report, path)
