"""A box whose text counts whichever key or button comes next."""

from collections.abc import Callable

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QAbstractSpinBox, QLineEdit, QWidget


class Field(QLineEdit):
    """`take` puts the text to use, and returns False if it refuses it. Esc drops what was typed."""

    def __init__(self, take: Callable[[], object], hint: str = "") -> None:
        super().__init__(placeholderText=hint)
        self._take, self._taken = take, ""
        self.editingFinished.connect(self.commit)

    @property
    def is_pending(self) -> bool:
        return self.text() != self._taken

    def setText(self, text: str | None) -> None:
        self._taken = text or ""
        super().setText(self._taken)

    def follow(self, text: str) -> None:
        """Show a value that has changed elsewhere, unless the user is typing another."""
        if not self.is_pending and text != self.text():
            self.setText(text)

    def commit(self) -> bool:
        """Text that is refused stays pending, unless `take` has replaced it."""
        if not self.is_pending:
            return True
        before = self._taken
        typed = self._taken = self.text()
        is_taken = self._take() is not False
        if not is_taken and self.text() == typed:
            self._taken = before
        return is_taken

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape and self.is_pending:
            self.setText(self._taken)
        else:
            super().keyPressEvent(event)


def take_in_typing(widget: QWidget) -> bool:
    """Commit every box in the widget's window and its dialogs; False if one refuses its text.

    A shortcut leaves the focus where it is, so a box does not learn by itself that typing is over.
    """
    window = widget.window()
    for box in window.findChildren(QAbstractSpinBox):
        box.interpretText()
    refused = [field for field in window.findChildren(Field) if not field.commit()]
    return not refused
