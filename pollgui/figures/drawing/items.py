"""The graphics items of a canvas. All text is drawn as it is, never read as HTML."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QFont, QFontMetrics, QPainter

from pollgui.basics.names import shortened
from pollgui.figures.drawing.geometry import Frame, date_ticks, log_ticks, round_ticks
from pollgui.figures.drawing.painting import MarkPainter
from pollgui.figures.drawing.readout import Readout
from pollgui.figures.figure import INK, Figure, Key, Range, Ticks, notice

RIGHT_MARGIN = 18

_X_TICK_ROOM = 60
_Y_TICK_ROOM = 32
_NARROW_SLOT = 70
_DATE_TICK_ROOM = 50
_LEAST_LANE = 10


class Look:
    """The colours and the font that a canvas's items share."""

    def __init__(self, ink: QColor, paper: QColor, font: QFont) -> None:
        self.ink, self.paper, self.font = ink, paper, font

    def begin(self, painter: QPainter) -> MarkPainter:
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setFont(self.font)
        painter.setPen(self.ink)
        return MarkPainter(painter, self.ink, self.paper)


class Axis(pg.AxisItem):
    """Holds the room and the label of an axis. MarksItem draws its ticks, because pyqtgraph's
    are slow and come out at the wrong scale in SVG and PDF."""

    def __init__(self, side: str) -> None:
        super().__init__(side)
        self.enableAutoSIPrefix(False)
        self.setFlag(self.GraphicsItemFlag.ItemHasNoContents)


class MarksItem(pg.GraphicsWidget):
    """Covers the view box, and draws the axes, the marks and the read-out."""

    def __init__(self, view: Any, look: Look) -> None:
        super().__init__(view)
        self._view, self._look = view, look
        self.figure: Figure = notice("")
        self.readout: Readout | None = None
        self.overhang = QFontMetrics(look.font).capHeight() // 2 + 2
        """How far the top tick's text reaches above the frame."""
        self.upright_room = 0
        """The height for names along the bottom that stand upright; 0 if they lie flat."""
        self.setAcceptedMouseButtons(Qt.MouseButton.NoButton)
        view.setFlag(view.GraphicsItemFlag.ItemClipsChildrenToShape, False)
        view.sigResized.connect(lambda: self.setGeometry(view.rect()))
        view.sigRangeChanged.connect(lambda: self.update())

    @property
    def frame(self) -> Frame:
        x_range, y_range = self._view.viewRange()
        y_range = self.figure.y_range if self.figure.log_y else tuple(y_range)
        size = self._view.width(), self._view.height()
        return Frame(*size, tuple(x_range), y_range, self.figure.log_y)

    def boundingRect(self) -> QRectF:
        """It takes in the ticks' texts."""
        return QRectF(self.rect()).adjusted(-300, -self.overhang, 30, 30 + self.upright_room)

    def paint(self, painter: QPainter, *unused: Any) -> None:
        marks, frame = self._look.begin(painter), self.frame
        if self.figure.message:
            flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
            painter.drawText(self.rect().adjusted(20, 0, -20, 0), flags, self.figure.message)
        elif frame.width > 0 and frame.height > 0:
            self._draw_axes(marks, frame)
            marks.draw(self.figure.marks, frame)
            if self.readout:
                self._draw_readout(marks, self.readout)

    def _draw_axes(self, marks: MarkPainter, frame: Frame) -> None:
        painter, figure = marks.painter, self.figure
        metrics = painter.fontMetrics()
        x_ticks = _within(figure.x_ticks, frame.x_range, frame.width / _X_TICK_ROOM)
        marked = [value for value, _ in x_ticks]
        if figure.has_dates:
            marked, x_ticks = date_ticks(frame.x_range, frame.width / _DATE_TICK_ROOM)
        y_ticks = self.y_ticks(frame.height)
        xs = frame.x(np.array(marked)).tolist()
        ys = frame.y(np.array([value for value, _ in y_ticks])).tolist()
        bottom, has_lanes = frame.height, figure.has_dates
        grid = [QLineF(x, 0, x, bottom) for x in xs if figure.x_ticks is None]
        grid += [QLineF(0, y, frame.width, y) for y in ys if has_lanes or figure.y_ticks is None]
        axes = [QLineF(0, 0, 0, bottom), QLineF(0, bottom, frame.width, bottom)]
        axes += [QLineF(x, bottom, x, bottom + 4) for x in xs] + [QLineF(-4, y, 0, y) for y in ys]
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        for lines, opacity in ((grid, 0.1), (axes, 0.5)):
            if lines:
                painter.setPen(marks.color(INK, opacity))
                painter.drawLines(lines)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(marks.ink)
        room = int(frame.width / max(len(xs), 1)) - 4
        for value, label in x_ticks:
            x = float(frame.x(np.array(value)))
            if self.upright_room:
                self._draw_upright(painter, label, QPointF(x, bottom + 7))
                continue
            text = (
                metrics.elidedText(label, Qt.TextElideMode.ElideRight, room)
                if figure.x_ticks
                else label
            )
            width = metrics.horizontalAdvance(text)
            left = min(x - width / 2, frame.width + RIGHT_MARGIN - width)
            painter.drawText(QPointF(left, bottom + 6 + metrics.ascent()), text)
        for y, (_, text) in zip(ys, y_ticks, strict=True):
            left = -8 - metrics.horizontalAdvance(text)
            painter.drawText(QPointF(left, y + metrics.capHeight() / 2), text)

    def _draw_upright(self, painter: QPainter, label: str, end: QPointF) -> None:
        metrics = painter.fontMetrics()
        text = metrics.elidedText(label, Qt.TextElideMode.ElideMiddle, self.upright_room)
        painter.save()
        painter.translate(end)
        painter.rotate(-90)
        painter.drawText(QPointF(-metrics.horizontalAdvance(text), metrics.capHeight() / 2), text)
        painter.restore()

    def make_room_for_names(self, width: float, most: int) -> None:
        """Names stand upright where they would be cut to a few letters."""
        ticks, metrics = self.figure.x_ticks or (), QFontMetrics(self._look.font)
        widest = max((metrics.horizontalAdvance(text) for _, text in ticks), default=0)
        slot = width / max(len(ticks), 1) - 4
        room = min(widest + 2, most) if slot < min(widest, _NARROW_SLOT) else 0
        if room != self.upright_room:
            self.prepareGeometryChange()
            self.upright_room = room

    def y_ticks(self, height: float) -> Ticks:
        if self.figure.log_y:
            return log_ticks(self.figure.y_range, 1.3 * height / _Y_TICK_ROOM)
        ticks = _within(self.figure.y_ticks, self.frame.y_range, height / _Y_TICK_ROOM)
        if self.figure.has_dates and height > 0:  # Lanes may be too narrow for all their names.
            return ticks[:: math.ceil(len(ticks) * _LEAST_LANE / height) or 1]
        return ticks

    def _draw_readout(self, marks: MarkPainter, readout: Readout) -> None:
        painter, area = marks.painter, self.rect()
        flags = Qt.AlignmentFlag.AlignLeft | Qt.TextFlag.TextWordWrap
        room = area.adjusted(6, 0, -6, 0).toRect()
        box = QRectF(painter.fontMetrics().boundingRect(room, flags, readout.text))
        box.moveBottomRight(QPointF(readout.x - 14, readout.y - 12))
        box.moveTo(max(box.left(), 6), max(box.top(), 4))
        painter.setPen(marks.color("ink", 0.6))
        painter.setBrush(Qt.BrushStyle.NoBrush)
        painter.drawEllipse(QPointF(readout.x, readout.y), 5, 5)
        painter.setBrush(marks.paper)
        painter.drawRoundedRect(box.adjusted(-5, -3, 5, 3), 3, 3)
        painter.setPen(marks.ink)
        painter.drawText(box, flags, readout.text)


def _within(given: Ticks | None, span: Range, most: float) -> Ticks:
    if given is None:
        return round_ticks(span, most)
    return [(value, text) for value, text in given if span[0] <= value <= span[1]]


class Heading(pg.GraphicsWidget):
    """The title and the legend, in as many lines as they need, above the plot and never on it."""

    _SYMBOL_WIDTHS = {"box": 12, "outline": 12, "ring": 12, "marker": 10, "line": 30}  # noqa: RUF012

    def __init__(self, look: Look) -> None:
        super().__init__()
        self._look = look
        self._title = ""
        self._placed: list[tuple[float, float, Key]] = []

    def arrange(self, title: str, keys: Sequence[Key], width: float) -> None:
        line = QFontMetrics(self._look.font).height() + 3
        placed = list(self._place(keys, width, 1.4 * line if title else 0, line))
        if (title, placed) != (self._title, self._placed):
            self._title, self._placed = title, placed
            self.setFixedHeight(placed[-1][1] + line if placed else 1.4 * line if title else 0)
            self.update()

    def _place(
        self, keys: Sequence[Key], width: float, y: float, line: float
    ) -> Iterator[tuple[float, float, Key]]:
        advance, x = QFontMetrics(self._look.font).horizontalAdvance, 4.0
        for key in keys:
            room = self._SYMBOL_WIDTHS[key.symbol] + 5 + advance(shortened(key.text, 48))
            if x + room > width and x > 4:
                x, y = 4.0, y + line
            yield x, y, key
            x += room + 14

    def paint(self, painter: QPainter, *unused: Any) -> None:
        marks = self._look.begin(painter)
        metrics = painter.fontMetrics()
        for x, y, key in self._placed:
            width, middle = self._SYMBOL_WIDTHS[key.symbol], y + metrics.height() / 2
            painter.setPen(marks.pen(key.color, 1.5, key.dashes))
            if key.symbol == "line":
                painter.drawLine(QLineF(x, middle, x + width, middle))
            elif key.symbol == "marker":
                painter.setPen(Qt.PenStyle.NoPen)
                painter.setBrush(marks.ink)
                marks.marker(QPointF(x + width / 2, middle), 3.5, key.shape)
            elif key.symbol == "ring":
                painter.setBrush(marks.paper)
                painter.drawEllipse(QPointF(x + width / 2, middle), 3.5, 3.5)
            else:
                if key.symbol == "box":
                    painter.setPen(Qt.PenStyle.NoPen)
                painter.setBrush(marks.color(key.color, key.opacity))
                painter.drawRect(QRectF(x, middle - width / 2, width, width))
            painter.setPen(marks.ink)
            painter.drawText(QPointF(x + width + 5, y + metrics.ascent()), shortened(key.text, 48))
        if self._title:
            bold = QFont(self._look.font)
            bold.setBold(True)
            painter.setFont(bold)
            room = int(self.width()) - 8
            title = QFontMetrics(bold).elidedText(self._title, Qt.TextElideMode.ElideMiddle, room)
            painter.drawText(QPointF(4, metrics.ascent()), title)
