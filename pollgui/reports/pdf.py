"""Sets the report on A4 pages, with its figures as vector drawings."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from PySide6.QtCore import QPointF, QRectF, QSizeF, Qt, QUrl
from PySide6.QtGui import (
    QAbstractTextDocumentLayout,
    QFont,
    QImage,
    QPageSize,
    QPainter,
    QPalette,
    QPdfWriter,
    QTextDocument,
)

from pollgui import __version__
from pollgui.figures.drawing.export import draw_figure, pdf_file
from pollgui.figures.figure import Figure
from pollgui.files.disk import PathLike
from pollgui.reports.details import details
from pollgui.reports.first_page import first_page
from pollgui.reports.plant_page import plant_page
from pollgui.reports.wheel import Wheel, draw_wheels
from pollgui.studies.report import Report

Picture = Figure | list[Wheel]
Block = str | Picture

_MARGIN = 56
_FIGURE_HEIGHT = 235
_FIGURE_SCALE = 0.82
_SCALES = (1.0, 0.93, 0.86, 0.8, 0.72, 0.64)
_PLACEHOLDER = "\ufffc"
_STYLE = """
h1 { font-size: 22px } h2 { font-size: 17px; color: #16324f } h3 { font-size: 13px }
.decision { font-size: 15px; font-weight: bold; color: #16324f }
td, th { font-size: 11px } th { background-color: #e8eef4 }
"""


class _Part(NamedTuple):
    """Pages that are set in one size of print."""

    document: QTextDocument
    scale: float
    placed: list[tuple[Picture, float]]


def save_report(report: Report, path: PathLike) -> None:
    with pdf_file(path, report.title, QPageSize.PageSizeId.A4) as writer:
        page = QSizeF(writer.width() - 2 * _MARGIN, writer.height() - 2 * _MARGIN)
        plant: list[Block] = list(plant_page(report)) if report.comparison.totals else []
        parts = [_part(plant, [], page, writer)] if plant else []
        for own in report.by_machine():
            parts.append(
                _part(list(first_page(own)), details(own) if own.details else [], page, writer)
            )
        pages = [(part, number) for part in parts for number in range(part.document.pageCount())]
        with QPainter(writer) as painter:
            painter.translate(_MARGIN, _MARGIN)
            for done, (part, number) in enumerate(pages):
                if done:
                    writer.newPage()
                _draw_page(painter, part, number, f"page {done + 1} of {len(pages)}")


def _part(first: list[Block], rest: Sequence[Block], page: QSizeF, writer: QPdfWriter) -> _Part:
    # Long names and many alternatives make the print smaller, and never a second first page.
    fitting = (scale for scale in _SCALES if _typeset(first, page / scale, writer).pageCount() == 1)
    scale = next(fitting, _SCALES[-1])
    blocks = [
        block for block in (*first, *rest) if not (isinstance(block, Figure) and block.message)
    ]
    document = _typeset(blocks, page / scale, writer)
    figures = [block for block in blocks if not isinstance(block, str)]
    return _Part(document, scale, list(zip(figures, _figure_tops(document), strict=True)))


def _typeset(parts: list[Block], page: QSizeF, device: QPdfWriter) -> QTextDocument:
    """The text, with a blank picture to hold the place of each figure."""
    document, font = QTextDocument(), QFont()
    font.setPixelSize(12)
    document.documentLayout().setPaintDevice(device)
    document.setDefaultFont(font)
    document.setDefaultStyleSheet(_STYLE)
    document.setDocumentMargin(0)
    blank = QImage(1, 1, QImage.Format.Format_ARGB32)
    blank.fill(Qt.GlobalColor.transparent)
    room = f'<p><img src="blank" width="1" height="{_FIGURE_HEIGHT}"></p>'
    document.setHtml(
        "".join(p.replace(_PLACEHOLDER, "") if isinstance(p, str) else room for p in parts)
    )
    document.addResource(QTextDocument.ResourceType.ImageResource, QUrl("blank"), blank)
    document.setPageSize(page)
    return document


def _figure_tops(document: QTextDocument) -> Iterator[float]:
    block = document.begin()
    while block.isValid():
        if block.text() == _PLACEHOLDER:
            document.documentLayout().blockBoundingRect(block)  # lays it out
            yield block.layout().position().y() + block.layout().lineAt(0).y()
        block = block.next()


def _draw_page(painter: QPainter, part: _Part, number: int, counted: str) -> None:
    document, scale, placed = part
    page = document.pageSize()
    window = QRectF(QPointF(0, number * page.height()), page)
    context = QAbstractTextDocumentLayout.PaintContext()
    context.clip = window
    context.palette.setColor(QPalette.ColorRole.Text, "black")  # whatever the theme
    painter.save()
    painter.scale(scale, scale)
    painter.translate(0, -window.top())
    painter.save()
    painter.setClipRect(window.adjusted(-2, 0, 2, 0))
    document.documentLayout().draw(painter, context)
    painter.restore()
    painter.setFont(document.defaultFont())
    painter.setPen("#707070")
    footer = f"Pollgui {__version__}  ·  {counted}"
    painter.drawText(
        QRectF(0, window.bottom() + 20, page.width(), 20), footer, Qt.AlignmentFlag.AlignCenter
    )
    painter.scale(_FIGURE_SCALE, _FIGURE_SCALE)
    for figure, top in placed:
        if window.top() <= top + 1 < window.bottom():
            box = (x / _FIGURE_SCALE for x in (0, top, page.width(), _FIGURE_HEIGHT))
            if isinstance(figure, Figure):
                draw_figure(figure, painter, QRectF(*box))
            else:
                draw_wheels(figure, painter, QRectF(*box))
    painter.restore()
