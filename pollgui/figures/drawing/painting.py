"""Draws a figure's marks in pixel coordinates, so that every paint device gets the same picture.

pyqtgraph's own symbols reset the painter's transform, which smears them in SVG and PDF.
"""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np
import pyqtgraph as pg
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPen, QPolygonF

from pollgui.basics.numbers import Floats
from pollgui.figures.drawing.geometry import Frame
from pollgui.figures.figure import INK, Band, Boxes, Line, Mark, Points, Rule

_PADDING = 3
# Each has its corners, its turn in degrees and, if it is a star, the radius of its waist.
_MARKERS = (
    *((4, 45, 0), (3, 0, 0), (4, 0, 0), (3, 180, 0), (5, 0, 0.45), (4, 45, 0.3)),
    *((3, 90, 0), (4, 0, 0.3), (3, 270, 0), (3, 180, 0.25), (6, 0, 0.55), (3, 0, 0.25)),
)


class MarkPainter:
    def __init__(self, painter: QPainter, ink: QColor, paper: QColor) -> None:
        self.painter, self.ink, self.paper = painter, ink, paper

    def color(self, name: str, opacity: float = 1.0) -> QColor:
        color = QColor(self.ink if name == INK else name)
        color.setAlphaF(opacity)
        return color

    def pen(self, color: str, width: float, dashes: tuple[float, ...] = ()) -> QPen:
        pen = QPen(self.color(color), width)
        pen.setCapStyle(Qt.PenCapStyle.FlatCap)
        if dashes:
            pen.setDashPattern([1.6 * length / width for length in dashes])
        return pen

    def draw(self, marks: Sequence[Mark], frame: Frame) -> None:
        """Areas go under lines, and lines under rules and points."""
        for mark in marks:
            if isinstance(mark, Boxes):
                self._boxes(mark, frame)
            elif isinstance(mark, Band):
                self._band(mark, frame)
        if lines := [mark for mark in marks if isinstance(mark, Line)]:
            for line, run in frame.visible_runs(lines):
                self.painter.setPen(self.pen(line.color, line.width, line.dashes))
                self.painter.drawPolyline(_polygon(run))
        for mark in marks:
            if isinstance(mark, Rule):
                self._rule(mark, frame)
            elif isinstance(mark, Points):
                self._points(mark, frame)

    def _points(self, mark: Points, frame: Frame) -> None:
        painter, x, y = self.painter, frame.x(mark.x), frame.y(mark.y)
        inside = (x >= -1) & (x <= frame.width + 1) & (y >= -1) & (y <= frame.height + 1)
        for at in np.flatnonzero(inside).tolist():
            color, centre = mark.colors[at], QPointF(x[at], y[at])
            painter.setPen(self.pen(color, 1.3) if mark.hollow else Qt.PenStyle.NoPen)
            if mark.errors is not None and np.isfinite(mark.errors[at]):
                ends = mark.y[at] + mark.errors[at] * np.array([-1, 1])
                low, high = frame.y(ends).clip(0, frame.height)
                painter.drawLine(QLineF(x[at], low, x[at], high))
                for end in (low, high):
                    painter.drawLine(QLineF(x[at] - 5, end, x[at] + 5, end))
            painter.setBrush(self.paper if mark.hollow else self.color(color))
            self.marker(centre, mark.radius, mark.shapes[at] if mark.shapes else 0)

    def marker(self, centre: QPointF, radius: float, shape: int) -> None:
        if not shape:
            self.painter.drawEllipse(centre, radius, radius)
            return
        corners, degrees, waist = _MARKERS[(shape - 1) % len(_MARKERS)]
        angles = np.radians(degrees) + np.arange(2 * corners) * np.pi / corners
        reach = radius * np.tile([1, waist or np.cos(np.pi / corners)], corners)
        reach *= 1.75 if waist else 1.55 if corners == 3 else 1.3
        x, y = centre.x() + reach * np.sin(angles), centre.y() - reach * np.cos(angles)
        self.painter.drawPolygon(_polygon(np.column_stack((x, y))))

    def _boxes(self, mark: Boxes, frame: Frame) -> None:
        painter = self.painter
        left, right = (frame.x(x).clip(0, frame.width).tolist() for x in (mark.left, mark.right))
        ends = frame.y(np.array([mark.top, mark.bottom])).clip(0, frame.height)
        top, bottom = ends.min(axis=0).tolist(), ends.max(axis=0).tolist()
        # Antialiased edges would leave seams between neighbouring cells.
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        shown = np.flatnonzero(np.greater(right, left) & np.greater(bottom, top)).tolist()
        boxes = {}
        for at in shown:
            box = boxes[at] = QRectF(QPointF(left[at], top[at]), QPointF(right[at], bottom[at]))
            if mark.beside:  # A short run must not vanish.
                box.setWidth(max(box.width(), 1))
            name = mark.colors[at]
            fill = self.color(name, mark.opacity)
            outlined = mark.outline is not None
            painter.setPen(
                self.pen(name, 1.2, mark.outline or ()) if outlined else Qt.PenStyle.NoPen
            )
            painter.setBrush(fill)
            painter.drawRect(box)
            if mark.captions:
                self._caption(mark.captions[at], box, fill)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        if mark.beside:
            self._beside(mark, boxes, frame.width)

    def _beside(self, mark: Boxes, boxes: dict[int, QRectF], width: float) -> None:
        """In a bar, or else to its right or its left, wherever its lane is free."""
        metrics, lanes = self.painter.fontMetrics(), defaultdict(list)
        for at, box in boxes.items():
            lanes[round(box.center().y())].append(at)
        for lane in lanes.values():
            taken, limits = 0.0, [*(boxes[at].left() for at in lane[1:]), width]
            for at, limit in zip(lane, limits, strict=True):
                box = boxes[at]
                for text in mark.beside[at] if box.height() > metrics.capHeight() else ():
                    length = metrics.horizontalAdvance(text) + 2 * _PADDING
                    baseline = box.center().y() + metrics.capHeight() / 2
                    is_inside, fits_right = length <= box.width(), box.right() + length <= limit
                    if is_inside or fits_right or box.left() - length >= taken:
                        left = box.right() if fits_right else box.left() - length
                        left = box.left() if is_inside else left
                        fill = self.color(mark.colors[at])
                        self.painter.setPen(_on(fill) if is_inside else self.ink)
                        self.painter.drawText(QPointF(left + _PADDING, baseline), text)
                        taken = left + length
                        break
                taken = max(taken, box.right())

    def _caption(self, text: str, box: QRectF, fill: QColor) -> None:
        metrics = self.painter.fontMetrics()
        if metrics.horizontalAdvance(text) + 2 > box.width() or metrics.height() > box.height() + 2:
            return
        self.painter.setPen(self.ink if fill.alphaF() < 0.6 else _on(fill))
        line = QRectF(box.topLeft(), box.size())
        if box.height() > 3 * metrics.height():
            line.setTop(box.bottom() - 1.5 * metrics.height())
        self.painter.drawText(line, Qt.AlignmentFlag.AlignCenter, text)

    def _band(self, mark: Band, frame: Frame) -> None:
        x = frame.x(np.concatenate((mark.x, mark.x[::-1])))
        y = frame.y(np.concatenate((mark.low, mark.high[::-1])))
        outline = _polygon(np.column_stack((x, y))[np.isfinite(y)])
        self.painter.setPen(Qt.PenStyle.NoPen)
        self.painter.setBrush(self.color(mark.color, 0.25))
        self.painter.drawPolygon(
            outline.intersected(QPolygonF(QRectF(0, 0, frame.width, frame.height)))
        )

    def _rule(self, mark: Rule, frame: Frame) -> None:
        painter, x = self.painter, float(frame.x(np.array(mark.x)))
        if not 0 <= x <= frame.width:
            return
        style = Qt.PenStyle.DashLine if mark.minor else Qt.PenStyle.SolidLine
        painter.setPen(QPen(self.color(INK, 0.55), 1, style))
        painter.drawLine(QLineF(x, 0, x, frame.height))
        width = painter.fontMetrics().horizontalAdvance(mark.text)
        painter.setPen(self.ink)
        fits_right = x + width + 5 < frame.width
        left = x + 5 if x < width + 10 or (mark.minor and fits_right) else x - width - 5
        baseline = frame.height - 5 if mark.minor else painter.fontMetrics().ascent() + 2
        painter.drawText(QPointF(left, baseline), mark.text)


def _on(fill: QColor) -> QColor:
    luminance = 0.3 * fill.redF() + 0.59 * fill.greenF() + 0.11 * fill.blueF()
    return QColor("black" if luminance > 0.55 else "white")


def _polygon(points: Floats) -> QPolygonF:
    polygon: QPolygonF = pg.functions.create_qpolygonf(len(points))
    pg.functions.ndarray_from_qpolygonf(polygon)[:] = points
    return polygon
