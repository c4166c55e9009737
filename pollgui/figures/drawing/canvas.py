"""The widget that shows a figure: pyqtgraph's layout, pan and zoom around our own marks."""

from dataclasses import replace
from html import escape

import pyqtgraph as pg
from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QFont,
    QFontInfo,
    QFontMetrics,
    QMouseEvent,
    QResizeEvent,
    QTextOption,
)

from pollgui.figures.drawing.items import RIGHT_MARGIN, Axis, Heading, Look, MarksItem
from pollgui.figures.drawing.readout import read_out
from pollgui.figures.figure import Figure, notice

_ROOM_AT_THE_SIDES = 90


class Canvas(pg.GraphicsLayoutWidget):
    """Follows the theme; `for_export` draws on white and adds the title."""

    clicked_at = Signal(float, float)
    """With the place in the data's own coordinates."""
    _ready = False

    def __init__(self, for_export: bool = False) -> None:
        super().__init__()
        self.figure: Figure = notice("")
        self._for_export = for_export
        self._zoomed = False
        font = QFont(self.font())
        # In pixels, text keeps its size relative to the plot on a device of any resolution.
        font.setPixelSize(13 if for_export else QFontInfo(font).pixelSize())
        self._look = Look(QColor("black"), QColor("white"), font)
        self._axes = Axis("bottom"), Axis("left")
        self._heading = Heading(self._look)
        # Without its menu, whose export dialog fails on plots with symbols.
        self._view = pg.ViewBox(enableMenu=False, defaultPadding=0)
        self._view.sigRangeChangedManually.connect(self._note_zoom)
        self.marks = MarksItem(self._view, self._look)
        self.ci.setContentsMargins(6, 6, RIGHT_MARGIN + 2, 4)
        self.ci.setSpacing(0)
        # With less room, the legend would be painted again whenever the marks are.
        self.ci.layout.setRowSpacing(0, self.marks.overhang + 4)
        self.ci.addItem(self._heading, 0, 0, colspan=2)
        self.ci.addItem(self._axes[1], 1, 0)
        self.ci.addItem(self._view, 1, 1)
        self.ci.addItem(self._axes[0], 2, 1)
        for axis in self._axes:
            axis.linkToView(self._view)
            axis.label.setFont(font)
            axis.label.document().setDefaultTextOption(QTextOption(Qt.AlignmentFlag.AlignCenter))
        self.setAccessibleName("Plot")
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setAcceptDrops(False)
        self.setMinimumSize(260, 160)
        self._ready = True
        self._follow_palette()
        self._fit_bottom_axis()

    def show_figure(self, figure: Figure) -> None:
        before, self.figure = self.figure, figure
        if figure is not before:
            self.marks.figure, self.marks.readout = figure, None
        bottom, left = self._axes
        if (figure.x_label, figure.y_label) != (before.x_label, before.y_label) or figure.message:
            self._zoomed = False
            for axis, label in ((bottom, figure.x_label), (left, figure.y_label)):
                axis.setLabel(escape(label))
                axis.resizeEvent()  # centres the new label
        self._view.setMouseEnabled(y=not figure.has_dates)
        if figure.has_dates and self._zoomed:
            self._view.setRange(yRange=figure.y_range, padding=0)
        if not self._zoomed:
            self._view.setRange(xRange=figure.x_range, yRange=figure.y_range, padding=0)
        self._arrange()
        self.setAccessibleDescription(figure.message or figure.title)
        self.marks.update()

    def figure_as_shown(self) -> Figure:
        frame = self.marks.frame
        return replace(self.figure, x_range=frame.x_range, y_range=frame.y_range)

    def resizeEvent(self, event: QResizeEvent | None) -> None:
        super().resizeEvent(event)
        if self._ready and not self.closed:  # closing deletes the items, and then resizes
            self._arrange()

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if self._ready and not self.closed and event.type() == QEvent.Type.PaletteChange:
            self._follow_palette()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        super().mouseMoveEvent(event)
        at = self.marks.mapFromScene(self.mapToScene(event.position().toPoint()))
        hovering = self.marks.rect().contains(at) and not event.buttons()
        readout = read_out(self.figure, self.marks.frame, at.x(), at.y()) if hovering else None
        if readout != self.marks.readout:
            self.marks.readout = readout
            self.marks.update()

    def leaveEvent(self, event: QEvent) -> None:
        super().leaveEvent(event)
        self.marks.readout = None
        self.marks.update()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        super().mousePressEvent(event)
        at = self._view.mapSceneToView(self.mapToScene(event.position().toPoint()))
        self.clicked_at.emit(at.x(), at.y())

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.show_all()

    def show_all(self) -> None:
        """Undo any panning and zooming."""
        self._zoomed = False
        self.show_figure(self.figure)

    def _note_zoom(self) -> None:
        self._zoomed = True
        self._arrange()

    def _arrange(self) -> None:
        title = self.figure.title if self._for_export else ""
        self._heading.arrange(title, self.figure.legend, self.width() - 24)
        self._fit_bottom_axis()
        metrics, left = QFontMetrics(self._look.font), self._axes[1]
        # Ticks are finest in the whole height, so none drawn in the plotting area is wider.
        texts = ["000", *(text for _, text in self.marks.y_ticks(self.height()))]
        self._wrap_label(
            left, self.height() - self._heading.maximumHeight() - self._axes[0].height()
        )
        label = max(round(left.label.boundingRect().height()) - 8, metrics.height())
        label = 0 if self.figure.has_dates else label
        width = max(map(metrics.horizontalAdvance, texts)) + label + 18
        if left.fixedWidth != width:
            left.setWidth(width)

    def _fit_bottom_axis(self) -> None:
        self.marks.make_room_for_names(self.width() - _ROOM_AT_THE_SIDES, self.height() // 3)
        line = QFontMetrics(self._look.font).height()
        height = max(self.marks.upright_room, line) + line + 10
        if self._axes[0].fixedHeight != height:
            self._axes[0].setHeight(height)

    def _wrap_label(self, axis: Axis, room: float) -> None:
        """A label that is longer than its axis goes on in further lines."""
        length = QFontMetrics(self._look.font).horizontalAdvance(self.figure.y_label) + 10
        width = max(room, length / 2.5) if length > room else -1
        if width != axis.label.textWidth():
            axis.label.setTextWidth(width)
            axis.resizeEvent()

    def _follow_palette(self) -> None:
        look = self._look
        if not self._for_export:
            look.ink, look.paper = self.palette().text().color(), self.palette().base().color()
        self.setBackground(look.paper)
        for axis in self._axes:
            axis.setTextPen(look.ink)
