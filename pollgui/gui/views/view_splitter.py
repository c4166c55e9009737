"""The split between the results and the tabs, which each view keeps for itself."""

from PySide6.QtCore import QByteArray, QSettings, Qt
from PySide6.QtWidgets import QSplitter, QWidget

from pollgui.gui.state.document import Document
from pollgui.presentation.display import View

_SETTINGS: dict[View, str] = {"times": "layout/across", "plant": "layout/plant_across"}
# The Times view has more tabs, and the Plant view more columns.
_USUAL_SIZES: dict[View, list[int]] = {"times": [660, 600], "plant": [745, 515]}


class ViewSplitter(QSplitter):
    def __init__(self, document: Document, results: QWidget, tabs: QWidget) -> None:
        super().__init__(Qt.Orientation.Horizontal, childrenCollapsible=False, handleWidth=8)
        self.addWidget(results)
        self.addWidget(tabs)
        self._document, self._view = document, document.display.view
        self._states = {view: QSettings().value(key) for view, key in _SETTINGS.items()}
        self._restore()
        document.changed.connect(self._follow_view)

    def remember(self) -> None:
        self._states[self._view] = self.saveState()
        for view, key in _SETTINGS.items():
            if self._states[view] is not None:
                QSettings().setValue(key, self._states[view])

    def _follow_view(self) -> None:
        if self._document.display.view != self._view:
            if self.isVisible():
                self._states[self._view] = self.saveState()
            self._view = self._document.display.view
            self._restore()

    def _restore(self) -> None:
        state = self._states[self._view]
        if not (isinstance(state, QByteArray) and self.restoreState(state)):
            self.setSizes(_USUAL_SIZES[self._view])
