"""A problem, shown in place."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QAccessible, QAccessibleEvent
from PySide6.QtWidgets import QLabel, QSizePolicy


class Banner(QLabel):
    """Takes no room while there is nothing to say."""

    def __init__(self) -> None:
        super().__init__(wordWrap=True, textFormat=Qt.TextFormat.PlainText)
        self.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        # Dark on amber reads well in both themes.
        self.setStyleSheet(
            "Banner { background: #ffe9c2; color: #4a2c00; border: 1px solid #e0a030;"
            " border-radius: 3px; padding: 4px 6px }"
        )
        self.hide()

    def say(self, message: str | None) -> None:
        message = message or ""
        if message != self.text():
            self.setText(message)
            self.setVisible(bool(message))
            QAccessible.updateAccessibility(QAccessibleEvent(self, QAccessible.Event.Alert))
