"""A problem, shown in place."""

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QAccessible, QAccessibleEvent
from PySide6.QtWidgets import QLabel, QSizePolicy

from pollgui.gui.state.controller import Controller
from pollgui.presentation.plant_words import Words


class Banner(QLabel):
    """Takes no room while there is nothing to say."""

    def __init__(self, words: Words = str) -> None:
        super().__init__(wordWrap=True, textFormat=Qt.TextFormat.PlainText)
        self._words = words
        self.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        # Dark on amber reads well in both themes.
        self.setStyleSheet(
            "QLabel { background: #ffe9c2; color: #4a2c00; border: 1px solid #e0a030;"
            " border-radius: 3px; padding: 4px 6px }"
        )
        self.hide()

    def say(self, message: str | None) -> None:
        message = self._words(message or "")
        if message != self.text():
            self.setText(message)
            self.setVisible(bool(message))
            QAccessible.updateAccessibility(QAccessibleEvent(self, QAccessible.Event.Alert))


class ProblemBanner(Banner):
    """The latest refusal, until the user changes something; else why there are no results."""

    def __init__(self, controller: Controller) -> None:
        super().__init__(controller.document.in_words)
        self._controller, self._refusal = controller, ""
        controller.document.rejected.connect(self.refuse)
        controller.input_changed.connect(self.refuse)
        controller.changed.connect(self._refresh)
        QTimer.singleShot(0, self, self._refresh)  # once it has a parent to be shown in

    def refuse(self, reason: str = "") -> None:
        self._refusal = reason
        self._refresh()

    def _refresh(self) -> None:
        found = self._controller.overview
        self.say(self._refusal or (found.problem if found else None))
