"""A button that shows or hides a part of a dialog."""

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QToolButton, QWidget


class Fold(QToolButton):
    def __init__(self, text: str, content: QWidget) -> None:
        super().__init__()
        self._content = content
        self.setText(text)
        self.setCheckable(True)
        self.setAutoRaise(True)
        self.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.toggled.connect(self._show)
        self._show(False)

    def closes_with(self, other: "Fold") -> None:
        """There is room for only one of the two."""
        self.toggled.connect(other._give_way)
        other.toggled.connect(self._give_way)

    def _give_way(self, is_other_open: bool) -> None:
        if is_other_open:
            self.setChecked(False)

    def _show(self, is_open: bool) -> None:
        self.setArrowType(Qt.ArrowType.DownArrow if is_open else Qt.ArrowType.RightArrow)
        self._content.setVisible(is_open)
