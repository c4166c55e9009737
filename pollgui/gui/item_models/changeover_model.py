"""The changeover matrix as an editable table: from the row's queue to the column's."""

from collections.abc import Mapping
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QObject, Qt
from PySide6.QtGui import QGuiApplication

from pollgui.basics.errors import InputError, located
from pollgui.basics.names import short_names, wrapped
from pollgui.basics.numbers import brief
from pollgui.files.tables.kinds import is_missing
from pollgui.gui.item_models import cells
from pollgui.gui.item_models.cells import ROOT, Index, editable_text, swatch
from pollgui.gui.state.document import Document
from pollgui.gui.widgets.builders import bold
from pollgui.gui.widgets.tooltips import tip
from pollgui.model.distribution import Distribution
from pollgui.model.rounds import legs_of
from pollgui.model.route_edits import with_changeovers
from pollgui.model.system import Changeover, System
from pollgui.model.variability import parse_scv
from pollgui.presentation.colors import queue_colors
from pollgui.presentation.display import MATRIX


class ChangeoverModel(QAbstractTableModel):
    def __init__(self, parent: QObject, document: Document) -> None:
        super().__init__(parent)
        self._document, self._shows_scv = document, False
        self._take_system()
        document.changed.connect(self._refresh)

    def show_scv(self, shown: bool) -> None:
        self._shows_scv = shown
        self._refresh()

    def _take_system(self) -> None:
        self.system = self._document.system
        self._legs = set(legs_of(self.system.route))
        self._colors = queue_colors(self.system)
        self._scale, self._unit = self._document.scale, self._document.display.unit_of(MATRIX)

    def _refresh(self) -> None:
        if self._document.system.names == self.system.names:
            self._take_system()
            last = len(self.system.queues) - 1
            self.dataChanged.emit(self.index(0, 0), self.index(last, last))
        else:
            self.beginResetModel()
            self._take_system()
            self.endResetModel()

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.system.queues)

    def columnCount(self, parent: Index = ROOT) -> int:
        return self.rowCount(parent)

    def _applies(self, source: int, target: int) -> bool:
        return source != target or (source, target) in self._legs

    def flags(self, index: Index) -> Qt.ItemFlag:
        return cells.EDITABLE if self._applies(index.row(), index.column()) else cells.READ_ONLY

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        if role in (cells.DISPLAY, cells.ACCESSIBLE):
            name = short_names(self.system.names, 24)[section]
            is_across = orientation == Qt.Orientation.Horizontal
            return wrapped(f"to {name}", 9) if is_across else f"From {name}"
        if role == cells.TOOLTIP:
            return tip(self.system.names[section])
        is_swatch = role == cells.DECORATION and orientation == Qt.Orientation.Vertical
        return swatch(self._colors[section]) if is_swatch else None

    def data(self, index: Index, role: int = 0) -> Any:
        pair = index.row(), index.column()
        if not self._applies(*pair):
            return None
        time = self.system.switchover(*pair)
        value = time.scv if self._shows_scv else time.mean / self._scale.length(self._unit)
        own = isinstance(time, Changeover)
        if role == cells.DISPLAY:
            return brief(value, 6) if own else f"({brief(value, 6)})"
        if role == cells.FONT and pair in self._legs:
            return bold()
        if role == cells.FOREGROUND and not own:
            return QGuiApplication.palette().placeholderText()
        if role == cells.TOOLTIP:
            return tip(f"From {self.system.names[pair[0]]} to {self.system.names[pair[1]]}")
        edited = editable_text(value) if own else ""
        return {cells.EDIT: edited, cells.VALUE: value, cells.ALIGNMENT: cells.RIGHT}.get(role)

    def setData(self, index: Index, value: Any, role: int = cells.EDIT) -> bool:
        return value == index.data(cells.EDIT) or self.write({(index.row(), index.column()): value})

    def write(self, texts: Mapping[tuple[int, int], str]) -> bool:
        """An empty text gives a pair the time from the queue table again."""

        def change(system: System) -> System:
            if max(map(max, texts)) >= len(system.queues):
                raise InputError("The pasted cells reach past the edge of the matrix")
            used = (pair for pair in texts if self._applies(*pair))
            return with_changeovers(system, {pair: self._time(pair, texts[pair]) for pair in used})

        return self._document.edit("Edit changeovers", change)

    def _time(self, pair: tuple[int, int], text: str) -> Distribution | None:
        if is_missing(text):
            return None
        time, names = self.system.switchover(*pair), self.system.names
        with located(f"From {names[pair[0]]} to {names[pair[1]]}"):
            if self._shows_scv:
                return time.with_scv(parse_scv(text))
            return time.replace(mean=self._scale.parse_time(text, self._unit))
