"""The current scenario's queues as an editable table."""

from collections.abc import Mapping
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QSettings, Qt
from PySide6.QtGui import QGuiApplication

from pollgui.files.table_export import unguard_text
from pollgui.gui.document import Document
from pollgui.gui.models import cells
from pollgui.gui.models.cells import ROOT, Index, editable_text, swatch
from pollgui.gui.models.queue_columns import Column, columns
from pollgui.gui.terms import TERMS, explained, tip
from pollgui.model import edits
from pollgui.model.colors import queue_colors
from pollgui.model.errors import InputError, located
from pollgui.model.numbers import brief, significant
from pollgui.model.queue import Queue
from pollgui.model.system import System

_SHORT_NAMES = {
    "hyperexponential": "hyperexp.",
    "empirical": "data",
    "erlang": "Erlang",
    "weibull": "Weibull",
}
_WORDS = ("color", "name", "discipline")


class QueueModel(QAbstractTableModel):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.document = document
        self.as_rates = bool(QSettings().value("arrivals as rates", False, bool))
        self.groups: set[str] = set()
        self.columns: list[Column] = []
        self.queues: tuple[Queue, ...] = ()
        self._overridden: frozenset[int] = frozenset()
        self.colors: tuple[str, ...] = ()
        document.changed.connect(self.refresh)
        self.refresh()

    def show_rates(self, as_rates: bool) -> None:
        self.as_rates = as_rates
        QSettings().setValue("arrivals as rates", as_rates)
        self.refresh()

    def show_group(self, group: str, shown: bool) -> None:
        self.groups = self.groups | {group} if shown else self.groups - {group}
        self.refresh()

    def column_of(self, key: str) -> int:
        return [column.key for column in self.columns].index(key)

    def refresh(self) -> None:
        system = self.document.system
        wanted = columns(system, self.document.project.time_unit, self.as_rates, self.groups)
        before = list(zip(self.queues, self.colors, strict=True))
        reshaped = wanted != self.columns or len(system.queues) != len(before)
        toggled, self._overridden = self._overridden ^ system.overridden, system.overridden
        if reshaped:
            self.beginResetModel()
        self.columns, self.queues, self.colors = wanted, system.queues, queue_colors(system)
        if reshaped:
            self.endResetModel()
            return
        # Row by row, so that an edit repaints its own row and no other.
        changed = [
            row
            for row, (queue, color) in enumerate(before)
            if queue is not self.queues[row] or color != self.colors[row] or row in toggled
        ]
        if changed:
            self.dataChanged.emit(
                self.index(changed[0], 0), self.index(changed[-1], len(wanted) - 1)
            )

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.queues)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.columns)

    def flags(self, index: Index) -> Qt.ItemFlag:
        editable = index.isValid() and self.columns[index.column()].write
        return cells.EDITABLE if editable else cells.READ_ONLY

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        if orientation == Qt.Orientation.Vertical:
            return section + 1 if role == cells.DISPLAY else None
        column = self.columns[section]
        if role == cells.TOOLTIP:
            return explained(column.term)
        if role == cells.ACCESSIBLE:
            return column.name or column.term
        return column.title if role == cells.DISPLAY else None

    def data(self, index: Index, role: int = 0) -> Any:
        if role == cells.DISPLAY:
            column = self.columns[index.column()]
            cell = column.read(self.queues[index.row()])
            if isinstance(cell, float):
                text = brief(cell, 6) if column.write else significant(cell)
                time = column.time if column.term == "SCV" else None
                family = time and self.queues[index.row()].time(time).family
                return f"{text} ({_SHORT_NAMES.get(family, family)})" if family else text
            return None if cell is None else str(cell)
        if role == cells.ALIGNMENT:
            return None if self.columns[index.column()].key in _WORDS else cells.RIGHT
        if role == cells.FOREGROUND and index.row() in self._overridden:
            unused = self.columns[index.column()].time == "switchover"
            return QGuiApplication.palette().placeholderText() if unused else None
        if role == cells.DECORATION:
            return swatch(self.colors[index.row()]) if index.column() == 0 else None
        if role in (cells.EDIT, cells.VALUE, cells.TOOLTIP):
            column, queue = self.columns[index.column()], self.queues[index.row()]
            if role == cells.TOOLTIP:
                return tip(queue.name if column.key == "name" else TERMS[column.term])
            return editable_text(column.read(queue)) if role == cells.EDIT else column.read(queue)
        return None

    def setData(self, index: Index, value: Any, role: int = cells.EDIT) -> bool:
        return self.write("Edit cell", {(index.row(), index.column()): str(value)})

    def paste(self, texts: Mapping[tuple[int, int], str]) -> bool:
        return self.write("Paste", {at: unguard_text(text) for at, text in texts.items()})

    def write(self, step: str, texts: Mapping[tuple[int, int], str]) -> bool:
        """Put text in cells by (row, column), adding rows as needed: all of it or none."""
        return self.document.edit(step, lambda system: self._written(system, texts))

    def _written(self, system: System, texts: Mapping[tuple[int, int], str]) -> System:
        extra_rows = max(row for row, _ in texts) + 1 - len(system.queues)
        if extra_rows > 0:
            system = edits.add_queues(system, extra_rows)
        changed: dict[int, Queue] = {}
        for (row, at), text in sorted(texts.items()):
            if at >= len(self.columns):
                raise InputError("The pasted cells reach past the last column; start further left")
            column, queue = self.columns[at], changed.get(row, system.queues[row])
            if column.write and text != editable_text(column.read(queue)):
                with located(queue.name):
                    changed[row] = column.write(queue, text)
        return edits.replace_queues(system, changed)
