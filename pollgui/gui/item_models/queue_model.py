"""The current scenario's queues as an editable table."""

from collections.abc import Mapping, Sequence
from typing import Any

from PySide6.QtCore import QAbstractTableModel, Qt
from PySide6.QtGui import QGuiApplication

from pollgui.basics.errors import InputError, located
from pollgui.basics.names import short_names
from pollgui.basics.numbers import brief, significant
from pollgui.files.table_export import unguard_text
from pollgui.gui.item_models import cells
from pollgui.gui.item_models.cells import MENU_MARK, ROOT, Index, editable_text, swatch
from pollgui.gui.item_models.queue_columns import Column, columns, hidden_column
from pollgui.gui.state.document import Document
from pollgui.gui.widgets.tooltips import tip
from pollgui.model import edits
from pollgui.model.declaration import Dimension
from pollgui.model.queue import Queue
from pollgui.model.system import System
from pollgui.model.variability import scv_in_words
from pollgui.presentation import row_edits
from pollgui.presentation.colors import queue_colors
from pollgui.presentation.plant_words import in_view
from pollgui.reports.terms import TERMS, help_on

_SHORT_NAMES = {
    "hyperexponential": "hyperexp.",
    "empirical": "data",
    "erlang": "Erlang",
    "weibull": "Weibull",
}


class QueueModel(QAbstractTableModel):
    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.document = document
        self.groups: set[str] = set()
        self.columns: list[Column] = []
        self.colors: tuple[str, ...] = ()
        self.names_rows = False
        """Whether a row is headed by its name, and not by its number."""
        self._system, self._scale, self._in_words = document.system, document.scale, False
        document.changed.connect(self.refresh)
        self.refresh()

    @property
    def queues(self) -> tuple[Queue, ...]:
        return self._system.queues

    def show_group(self, group: str, shown: bool) -> None:
        self.groups = self.groups | {group} if shown else self.groups - {group}
        self.refresh()

    def name_rows(self, named: bool) -> None:
        self.names_rows = named
        self.headerDataChanged.emit(Qt.Orientation.Vertical, 0, self.rowCount() - 1)

    def column_of(self, key: str) -> int:
        return [column.key for column in self.columns].index(key)

    def refresh(self) -> None:
        system, display, old = self.document.system, self.document.display, self._system
        wanted = columns(system, display, self.groups)
        reshaped = wanted != self.columns or len(system.queues) != len(old.queues)
        if reshaped:
            self.beginResetModel()
        rows = [] if reshaped else self._rows_that_differ(system)
        before = self._look_of(rows[0]) if len(rows) == 1 else None
        self.columns, self._system, self.colors = wanted, system, queue_colors(system)
        self._scale, self._in_words = self.document.scale, display.view == "plant"
        if reshaped:
            self.endResetModel()
            return
        if self.names_rows and old.names != system.names:
            self.name_rows(True)
        if before:  # An edit repaints its own cells and no others.
            for at, (was, now) in enumerate(zip(before, self._look_of(rows[0]), strict=True)):
                if was != now:
                    self.dataChanged.emit(self.index(rows[0], at), self.index(rows[0], at))
        elif rows:
            self.dataChanged.emit(self.index(rows[0], 0), self.index(rows[-1], len(wanted) - 1))

    def _rows_that_differ(self, system: System) -> list[int]:
        old, colors = self._system, queue_colors(system)
        toggled = old.overridden ^ system.overridden
        everywhere = (old.calendar, old.breakdowns) != (system.calendar, system.breakdowns)
        return [
            row
            for row, queue in enumerate(system.queues)
            if queue is not old.queues[row]
            or colors[row] != self.colors[row]
            or row in toggled
            or everywhere
        ]

    def _look_of(self, row: int) -> list[object]:
        queue = self.queues[row]
        looks = ((self._text(c, queue), self._why_unused(row, c)) for c in self.columns[1:])
        return [self.colors[row], *looks]

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.queues)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.columns)

    def flags(self, index: Index) -> Qt.ItemFlag:
        editable = index.isValid() and self.columns[index.column()].input
        return cells.EDITABLE if editable else cells.READ_ONLY

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        if orientation == Qt.Orientation.Vertical:
            if role != cells.DISPLAY:
                return None
            return short_names(self._system.names, 16)[section] if self.names_rows else section + 1
        column = self.columns[section]
        if role == cells.TOOLTIP:
            return tip(
                self.help_on(column) + " Click to choose the unit." * self.has_unit_menu(section)
            )
        if role == cells.ACCESSIBLE:
            return column.name or "Colour"
        if role == cells.DISPLAY:
            return column.title + MENU_MARK * self.has_unit_menu(section)
        return None

    def has_unit_menu(self, section: int) -> bool:
        dimension = self.columns[section].dimension
        return dimension is not None and dimension.has_unit

    def data(self, index: Index, role: int = 0) -> Any:
        column = self.columns[index.column()]
        if role == cells.DISPLAY:
            if column.key == "switchover mean" and index.row() in self._system.overridden:
                return "matrix"
            return self._text(column, self.queues[index.row()])
        if role == cells.ALIGNMENT:
            return None if column.dimension is Dimension.TEXT else cells.RIGHT
        if role == cells.FOREGROUND:
            is_unused = self._why_unused(index.row(), column)
            return QGuiApplication.palette().placeholderText() if is_unused else None
        if role == cells.DECORATION:
            return swatch(self.colors[index.row()]) if index.column() == 0 else None
        if role == cells.TOOLTIP:
            if why := self._why_unused(index.row(), column):
                return tip(why)
            return tip(
                self.queues[index.row()].name if column.key == "name" else self.help_on(column)
            )
        if role in (cells.EDIT, cells.VALUE):
            cell = column.read(self.queues[index.row()], self._system, self._scale)
            if role == cells.VALUE:
                return cell
            return dict(column.choices).get(str(cell)) or editable_text(cell)
        return None

    def help_on(self, column: Column) -> str:
        view = self.document.display.view
        if column.input:
            return help_on(column.input, view)
        return in_view(TERMS["Load" if column.title else "Colour"], view)

    def _why_unused(self, row: int, column: Column) -> str | None:
        if column.key == "longest hold" and not self.queues[row].minimum_run:
            return "Not used without a minimum run."
        if column.random_field == "switchover" and row in self._system.overridden:
            return "Not used on this round: the changeover matrix comes before it (Ctrl+R)."
        return None

    def _text(self, column: Column, queue: Queue) -> str | None:
        cell = column.read(queue, self._system, self._scale)
        if not isinstance(cell, float):
            return None if cell is None else dict(column.choices).get(str(cell), str(cell))
        if column.dimension is not Dimension.SCV:
            return brief(cell, 6) if column.input else significant(cell)
        text = scv_in_words(cell) if self._in_words else brief(cell)
        family = getattr(queue, column.random_field or "").family
        return f"{text} ({_SHORT_NAMES.get(family, family)})" if family else text

    def setData(self, index: Index, value: Any, role: int = cells.EDIT) -> bool:
        return self.write("Edit cell", {(index.row(), index.column()): str(value)})

    def paste(self, texts: Mapping[tuple[int, int], str]) -> bool:
        """An empty cell leaves a value that cannot be cleared as it is."""
        kept = {
            (row, at): unguard_text(text)
            for (row, at), text in texts.items()
            if text.strip() or (at < len(self.columns) and self.columns[at].is_optional)
        }
        return not kept or self.write("Paste", kept)

    def paste_fields(self, top: int, keys: Sequence[str], block: Sequence[Sequence[str]]) -> bool:
        """Rows whose cells belong to these inputs, which need not have columns now."""
        shown = {column.key: column for column in self.columns}
        targets = [shown.get(key) or hidden_column(key, self.document.display) for key in keys]
        texts = {
            (top + down, at): unguard_text(text)
            for down, line in enumerate(block)
            for at, text in enumerate(line)
        }
        return self.document.edit("Paste", lambda system: self._written(system, texts, targets))

    def write(self, step: str, texts: Mapping[tuple[int, int], str]) -> bool:
        """Put text in cells by (row, column), adding rows as needed: all of it or none."""
        targets = self.columns
        if not self.document.edit(step, lambda system: self._written(system, texts, targets)):
            return False
        for (row, at), text in texts.items():
            if text.strip() and (why := self._why_unused(row, targets[at])):
                self.document.rejected.emit(f"{self.queues[row].name}: kept, without effect. {why}")
                break
        return True

    def _written(
        self, system: System, texts: Mapping[tuple[int, int], str], targets: Sequence[Column]
    ) -> System:
        extra_rows = max((row for row, _ in texts), default=0) + 1 - len(system.queues)
        if extra_rows > 0:
            system = row_edits.add_queues(system, extra_rows)
        changed: dict[int, Queue] = {}
        for (row, at), text in sorted(texts.items()):
            if at >= len(targets):
                raise InputError("The pasted cells reach past the last column; start further left")
            column, queue = targets[at], changed.get(row, system.queues[row])
            if column.input and text != editable_text(column.read(queue, system, self._scale)):
                with located(queue.name):
                    changed[row] = column.write(queue, text, self._scale)
        return edits.replace_queues(system, changed)
