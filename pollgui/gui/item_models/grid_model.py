"""A read-only table of results."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from typing import Any

from PySide6.QtCore import QAbstractTableModel, Qt
from PySide6.QtWidgets import QWidget

from pollgui.basics.numbers import Cell, significant
from pollgui.files.table_export import Table
from pollgui.gui.item_models import cells
from pollgui.gui.item_models.cells import ROOT, Index, swatch
from pollgui.gui.widgets.theme import warning_color
from pollgui.gui.widgets.tooltips import tip


@dataclass(frozen=True)
class GridColumn:
    title: str
    values: Sequence[Cell]
    hint: str = ""
    texts: Sequence[str] | None = None
    """What to show, if not the values to four digits."""
    colors: Sequence[str] | None = None
    flagged: Collection[int] = ()
    words: bool = False

    def text(self, row: int) -> str:
        if self.texts is not None:
            return self.texts[row]
        return _shown(self.values[row])


def columns_of(table: Table) -> list[GridColumn]:
    values = list(zip(*table.rows, strict=True))
    return [
        GridColumn(title[:1].upper() + title[1:], column, words=isinstance(column[0], str))
        for title, column in zip(table.columns, values, strict=False)
    ]


def text_columns(titles: Sequence[str], rows: Sequence[Sequence[str]]) -> list[GridColumn]:
    """Figures that are already worded, after a column of labels."""
    columns = zip(titles, zip(*rows, strict=True), strict=True)
    return [GridColumn(title, texts, words=at == 0) for at, (title, texts) in enumerate(columns)]


def _shown(value: Cell) -> str:
    if isinstance(value, float):
        return significant(value)
    return "–" if value is None else str(value)


class GridModel(QAbstractTableModel):
    def __init__(self, view: QWidget) -> None:
        super().__init__(view)
        self._view = view
        self.columns: Sequence[GridColumn] = ()
        self._rows = 0

    def show(self, columns: Sequence[GridColumn]) -> None:
        rows = len(columns[0].values) if columns else 0
        if rows == self._rows > 0 and _headings(columns) == _headings(self.columns):
            changed = [at for at, column in enumerate(columns) if column != self.columns[at]]
            self.columns = columns
            for at in changed:  # One by one, so that the columns between are not repainted.
                self.dataChanged.emit(self.index(0, at), self.index(rows - 1, at))
        else:
            self.beginResetModel()
            self.columns, self._rows = columns, rows
            self.endResetModel()

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else self._rows

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.columns)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        if orientation == Qt.Orientation.Horizontal and section < len(self.columns):
            column = self.columns[section]
            if role == cells.DISPLAY:
                return column.title
            if role == cells.TOOLTIP and column.hint:
                return tip(column.hint)
        return None

    def data(self, index: Index, role: int = 0) -> Any:
        if role not in _ROLES:
            return None
        column = self.columns[index.column()]
        if role == cells.DISPLAY:
            return column.text(index.row())
        if role == cells.WHOLE_TEXT:
            return column.values[index.row()] if column.colors else None
        if role == cells.ALIGNMENT:
            return None if column.words else cells.RIGHT
        if role == cells.DECORATION:
            return swatch(column.colors[index.row()]) if column.colors else None
        if role == cells.FOREGROUND:
            return warning_color(self._view) if index.row() in column.flagged else None
        if role == cells.TOOLTIP:
            return tip(
                _shown(column.values[index.row()])
                if column.words or not column.hint
                else column.hint
            )
        return column.values[index.row()]


_ROLES = {
    cells.DISPLAY,
    cells.ALIGNMENT,
    cells.DECORATION,
    cells.FOREGROUND,
    cells.TOOLTIP,
    cells.VALUE,
    cells.WHOLE_TEXT,
}


def _headings(columns: Sequence[GridColumn]) -> list[str]:
    return [column.title for column in columns]
