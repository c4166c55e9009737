"""A read-only table that sizes its own columns."""

from collections.abc import Sequence
from functools import lru_cache

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent

from pollgui.gui.item_models.grid_model import GridColumn, GridModel
from pollgui.gui.services.exporter import Exporter
from pollgui.gui.views.sheet import CopyingTable

_MEASURED_ROWS = 30
_AS_ZEROS = str.maketrans("123456789", "0" * 9)
_LONGEST_NUMBER = 26
_NUMBER_WITH_CHANGE = 16


class Grid(CopyingTable):
    def __init__(self, name: str, widest_text: int = 160) -> None:
        super().__init__(name)
        self._widest_text = widest_text
        self._widths: list[int] = []
        self._advance = lru_cache(maxsize=256)(self.fontMetrics().horizontalAdvance)
        self.grid = GridModel(self)
        self.setModel(self.grid)
        self.verticalHeader().hide()
        self.setTabKeyNavigation(False)
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.addActions(Exporter(self).document_actions(self.as_shown))
        self.grid.modelReset.connect(self._widths.clear)

    def show_columns(self, columns: Sequence[GridColumn]) -> None:
        self.grid.show(columns)
        widths = [self._width(column) for column in columns]
        if widths != self._widths:
            self._widths[:] = widths
            self.fit_columns(widths)

    def fit_height(self, most_rows: int) -> None:
        rows = min(self.grid.rowCount(), most_rows) * self.verticalHeader().defaultSectionSize()
        self.setFixedHeight(rows + self.horizontalHeader().sizeHint().height() + 2)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.fit_columns(self._widths)

    def _width(self, column: GridColumn) -> int:
        advance = self._advance
        rows = range(min(len(column.values), _MEASURED_ROWS))
        longest = max(map(column.text, rows), key=len, default="")
        is_number = not column.words and len(longest) < _LONGEST_NUMBER
        widest = self._widest_text if column.words else advance("0" * _NUMBER_WITH_CHANGE)
        longest = longest.translate(_AS_ZEROS) if is_number else longest
        content = advance(longest) if is_number else min(advance(longest), widest)
        content = max(content, advance("-0.000"))
        heading = max(map(advance, column.title.split("\n")))
        return max(content + (24 if column.colors else 0), heading) + 12
