"""Keeps the window's commands in the words of the view."""

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction

from pollgui.gui.state.document import Document
from pollgui.presentation.plant_words import in_plant_words, in_view


class Wording(QObject):
    def __init__(self, parent: QObject, document: Document) -> None:
        super().__init__(parent)
        self._document, self._view = document, document.display.view
        self._texts: dict[QAction, tuple[dict[str, str], str, str]] = {}
        document.changed.connect(self._follow_view)

    def add(self, entry: QAction, for_a_plant: str = "") -> None:
        """The entry comes in the words of the Times view, which are translated by default."""
        titles = {"times": entry.text(), "plant": for_a_plant or in_plant_words(entry.text())}
        self._texts[entry] = titles, entry.statusTip(), entry.toolTip()
        self._reword(entry)

    def _follow_view(self) -> None:
        if self._document.display.view != self._view:
            self._view = self._document.display.view
            for entry in self._texts:
                self._reword(entry)

    def _reword(self, entry: QAction) -> None:
        titles, hint, tooltip = self._texts[entry]
        entry.setText(titles[self._view])
        if hint:
            entry.setStatusTip(in_view(hint, self._view))
            entry.setToolTip(in_view(tooltip, self._view))
