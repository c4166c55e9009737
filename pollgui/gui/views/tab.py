"""Tabs that do no work until they are looked at."""

from functools import cached_property

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QVBoxLayout, QWidget

from pollgui.figures.drawing.canvas import Canvas
from pollgui.figures.figure import Figure
from pollgui.gui.state.controller import Controller


class Tab(QWidget):
    """Subclasses fill `column` in `build` and redraw in `refresh`."""

    def __init__(self, controller: Controller) -> None:
        super().__init__()
        self.controller = controller
        self.column = QVBoxLayout(self)
        self.column.setContentsMargins(4, 4, 4, 4)
        self.column.setSpacing(4)
        self._built = False
        controller.changed.connect(self.refresh_if_shown)

    def build(self) -> None:
        raise NotImplementedError

    def refresh(self) -> None:
        raise NotImplementedError

    def refresh_if_shown(self) -> None:
        if self.isVisible():
            self.refresh()

    def showEvent(self, event: QShowEvent) -> None:
        if not self._built:
            self._built = True
            self.build()
        self.refresh()


class FigureTab(Tab):
    """A tab around one plot."""

    @cached_property
    def canvas(self) -> Canvas:
        return Canvas()

    def figure(self) -> Figure:
        raise NotImplementedError

    def refresh(self) -> None:
        self.canvas.show_figure(self.figure())
