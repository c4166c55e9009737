"""The server in one line, which opens its settings."""

from PySide6.QtCore import QSize, Qt
from PySide6.QtGui import QAction, QResizeEvent
from PySide6.QtWidgets import QPushButton, QSizePolicy

from pollgui.gui.state.document import Document
from pollgui.gui.widgets.builders import without_mnemonic
from pollgui.gui.widgets.tooltips import tip
from pollgui.presentation.description import server_line

_ROOM_FOR_ICON = 40


class ServerLine(QPushButton):
    def __init__(self, document: Document, opens: QAction) -> None:
        super().__init__(opens.icon(), "", autoDefault=False)
        self._document, self._hint = document, opens.statusTip()
        self.line = ""
        self.setAccessibleName("Server")
        # With a size of its own, a long line would push the window wider.
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.setMinimumSize(QSize(120, 0))
        self.clicked.connect(opens.trigger)
        document.changed.connect(self._refresh)
        self._refresh()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit()

    def _refresh(self) -> None:
        if (line := server_line(self._document.system, self._document.display)) != self.line:
            self.line = line
            self.setToolTip(tip(f"{line}\n{self._hint}"))
            self.setAccessibleDescription(line)
            self.setMaximumWidth(self.fontMetrics().horizontalAdvance(line) + _ROOM_FOR_ICON + 2)
            self._fit()

    def _fit(self) -> None:
        room = self.width() - _ROOM_FOR_ICON
        shown = self.fontMetrics().elidedText(self.line, Qt.TextElideMode.ElideMiddle, room)
        self.setText(without_mnemonic(shown))
