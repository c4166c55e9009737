"""Figures out: PNG, SVG, PDF and the clipboard, always on white."""

from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from pathlib import Path

from PySide6.QtCore import QBuffer, QCoreApplication, QMarginsF, QRect, QRectF, QSize, QSizeF
from PySide6.QtGui import QGuiApplication, QImage, QPageLayout, QPageSize, QPainter, QPdfWriter
from PySide6.QtSvg import QSvgGenerator
from PySide6.QtWidgets import QApplication

from pollgui.basics.errors import InputError
from pollgui.figures.drawing.canvas import Canvas
from pollgui.figures.figure import Figure
from pollgui.files.disk import PathLike, write_bytes

DOTS_PER_INCH = 96
_PNG_SCALE = 3
# A smaller figure gets smaller text and marks, down to the 7 points that journals accept.
_ROOMY = QSize(480, 280)
_SMALLEST_SCALE = 0.72
_USUAL_POINTS = 9.75  # The canvas writes with 13 pixels.
_WALL_SCALE = 1.85  # Text of 13 pixels becomes 18 points.
_WALL_MARGIN = 36
_LANE_HEIGHT = 17
_ROOM_AROUND_LANES = 110


@cache
def ensure_application() -> QCoreApplication:
    return QApplication.instance() or QApplication(["pollgui"])


def check_drawable(figure: Figure) -> None:
    if figure.message:
        raise InputError(f"There is no plot to export. {figure.message}")


def draw_figure(figure: Figure, painter: QPainter, target: QRectF) -> None:
    """Draw into a rectangle, which is measured in pixels at 96 to the inch."""
    check_drawable(figure)
    canvas = Canvas(for_export=True)
    scale = min(target.width() / _ROOMY.width(), target.height() / _ROOMY.height(), 1)
    scale = figure.font_size / _USUAL_POINTS if figure.font_size else max(scale, _SMALLEST_SCALE)
    canvas.setMinimumSize(0, 0)
    canvas.resize((target.size() / scale).toSize())
    canvas.show_figure(figure)
    canvas.grab()  # a hidden widget is laid out only when something paints it
    canvas.ci.layout.activate()
    painter.save()
    canvas.scene().render(painter, target, canvas.ci.geometry())
    painter.restore()
    canvas.deleteLater()


def figure_image(figure: Figure) -> QImage:
    ensure_application()
    image = QImage(QSize(*figure.size) * _PNG_SCALE, QImage.Format.Format_RGB32)
    image.fill("white")
    with QPainter(image) as painter:
        painter.scale(_PNG_SCALE, _PNG_SCALE)
        draw_figure(figure, painter, QRectF(0, 0, *figure.size))
    dots_per_metre = round(_PNG_SCALE * DOTS_PER_INCH / 0.0254)
    image.setDotsPerMeterX(dots_per_metre)
    image.setDotsPerMeterY(dots_per_metre)
    return image


def copy_figure(figure: Figure) -> None:
    QGuiApplication.clipboard().setImage(figure_image(figure))


def _write_png(figure: Figure, buffer: QBuffer) -> None:
    figure_image(figure).save(buffer, "PNG")  # type: ignore[call-overload]


def _write_svg(figure: Figure, buffer: QBuffer) -> None:
    generator = QSvgGenerator()
    generator.setOutputDevice(buffer)
    generator.setResolution(DOTS_PER_INCH)
    generator.setSize(QSize(*figure.size))
    generator.setViewBox(QRect(0, 0, *figure.size))
    generator.setTitle(figure.title)
    generator.setDescription("Drawn by Pollgui")
    _draw_page(figure, generator)


def _write_pdf(figure: Figure, buffer: QBuffer) -> None:
    writer = QPdfWriter(buffer)
    writer.setResolution(DOTS_PER_INCH)
    writer.setPageSize(QPageSize(QSizeF(QSize(*figure.size)) / DOTS_PER_INCH, QPageSize.Unit.Inch))
    writer.setPageMargins(QMarginsF())
    writer.setTitle(figure.title)
    writer.setCreator("Pollgui")
    _draw_page(figure, writer)


def _draw_page(figure: Figure, device: QSvgGenerator | QPdfWriter) -> None:
    page = QRectF(0, 0, *figure.size)
    with QPainter(device) as painter:
        painter.fillRect(page, "white")
        draw_figure(figure, painter, page)


_WRITERS: dict[str, Callable[[Figure, QBuffer], None]] = {
    ".png": _write_png,
    ".svg": _write_svg,
    ".pdf": _write_pdf,
}


@contextmanager
def pdf_file(
    path: PathLike, title: str, paper: QPageSize.PageSizeId, is_wide: bool = False
) -> Iterator[QPdfWriter]:
    """The file is written only once all of it has been drawn."""
    ensure_application()
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    writer = QPdfWriter(buffer)
    writer.setResolution(DOTS_PER_INCH)
    writer.setPageSize(QPageSize(paper))
    if is_wide:
        writer.setPageOrientation(QPageLayout.Orientation.Landscape)
    writer.setPageMargins(QMarginsF())
    writer.setTitle(title)
    writer.setCreator("Pollgui")
    yield writer
    write_bytes(path, bytes(buffer.data().data()))


def save_wall_pages(figures: Sequence[Figure], path: PathLike) -> None:
    """One a page on A3, in print that can be read from a metre away."""
    with pdf_file(path, figures[0].title, QPageSize.PageSizeId.A3, is_wide=True) as writer:
        page = QRectF(0, 0, writer.width(), writer.height())
        page = page.marginsRemoved(QMarginsF(*[_WALL_MARGIN] * 4))
        with QPainter(writer) as painter:
            for done, figure in enumerate(figures):
                if done:
                    writer.newPage()
                needed = _LANE_HEIGHT * len(figure.y_ticks or ()) + _ROOM_AROUND_LANES
                scale = min(_WALL_SCALE, page.height() / needed)
                painter.save()
                painter.translate(page.topLeft())
                painter.scale(scale, scale)
                draw_figure(
                    figure, painter, QRectF(0, 0, page.width() / scale, page.height() / scale)
                )
                painter.restore()


def save_figure(figure: Figure, path: PathLike) -> None:
    if (ending := Path(path).suffix.lower()) not in _WRITERS:
        raise InputError(f"{path}: the name of a plot must end in .png, .svg or .pdf")
    write_bytes(path, figure_file(figure, ending))


def figure_file(figure: Figure, ending: str) -> bytes:
    ensure_application()
    buffer = QBuffer()
    buffer.open(QBuffer.OpenModeFlag.WriteOnly)
    _WRITERS[ending](figure, buffer)
    return bytes(buffer.data().data())
