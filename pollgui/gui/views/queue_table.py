"""The table in which the queues are edited."""

from collections.abc import Sequence

from PySide6.QtCore import (
    QItemSelection,
    QItemSelectionModel,
    QMimeData,
    Qt,
    Signal,
)
from PySide6.QtGui import QColor, QGuiApplication, QKeyEvent, QResizeEvent
from PySide6.QtWidgets import (
    QColorDialog,
    QComboBox,
)

from pollgui.gui.item_models import cells
from pollgui.gui.item_models.cells import Index
from pollgui.gui.item_models.queue_model import QueueModel
from pollgui.gui.views.choice_delegate import ChoiceDelegate
from pollgui.gui.views.grouped_header import GroupedHeader
from pollgui.gui.views.sheet import Sheet, TextDelegate
from pollgui.gui.views.unit_menu import show_unit_menu
from pollgui.gui.widgets.tooltips import tip
from pollgui.model import edits
from pollgui.model.declaration import Dimension

_COLOR, _NAME, _DISCIPLINE = range(3)
_MEASURED_ROWS = 30
_COLUMN_KEYS = "application/x-pollgui-columns"


class QueueTable(Sheet):
    table_pasted = Signal(str)
    """The clipboard held a table with its own headings or layout, for the importer."""

    def __init__(self, queues: QueueModel) -> None:
        super().__init__("Queues", queues.document, queues.paste, TextDelegate())
        self.queues = queues
        self._cursor = (0, _NAME)
        self.setHorizontalHeader(GroupedHeader(lambda: [c.group for c in queues.columns]))
        self.setModel(queues)
        self._lists: dict[int, ChoiceDelegate] = {}
        self._place_lists()
        queues.modelReset.connect(self._place_lists)
        queues.dataChanged.connect(self._widen_for)
        self.horizontalHeader().sectionClicked.connect(self.choose_unit)
        self.horizontalScrollBar().valueChanged.connect(self._keep_names_in_sight)
        self.clicked.connect(self._open_selector)
        self.doubleClicked.connect(self._pick_color)
        queues.modelAboutToBeReset.connect(self._remember_cursor)
        queues.modelReset.connect(self._restore_cursor)

    def choose_unit(self, column: int) -> None:
        if self.queues.has_unit_menu(column) and self.commit_edit():
            key = self.queues.columns[column].key
            show_unit_menu(self.horizontalHeader(), column, self.queues.document, key)

    def select_rows(self, rows: Sequence[int], column: int | None = None) -> None:
        column = max(self.currentIndex().column(), _NAME) if column is None else column
        selection = QItemSelection()
        for row in rows:
            selection.select(self.queues.index(row, column), self.queues.index(row, column))
        self.setCurrentIndex(self.queues.index(rows[0], column))
        self.selectionModel().select(selection, QItemSelectionModel.SelectionFlag.ClearAndSelect)

    def place(
        self, block: Sequence[Sequence[str]], left: int | None = None
    ) -> dict[tuple[int, int], str]:
        from pollgui.files.tables.kinds import kind_of
        from pollgui.importing.rows.kinds import is_table_to_import

        # A name and then a number is someone's own layout, since our second column is a word.
        filled = [line for line in block if any(line)]
        first = filled[0] if filled else []
        own_layout = len(first) > 2 and list(map(kind_of, first[:2])) == ["text", "number"]
        if is_table_to_import(filled, self.queues.document.system.names) or (
            own_layout and self.currentIndex().column() <= _NAME
        ):
            self.table_pasted.emit(QGuiApplication.clipboard().text())
            return {}
        # With whole rows selected, cells from elsewhere start at the name and not at the colour.
        from_elsewhere = first and first[0] and _COLOR in self.selected_columns()
        return super().place(block, _NAME if from_elsewhere else left)

    def describe_copy(self, data: QMimeData) -> None:
        keys = (self.queues.columns[at].key for at in self.selected_columns())
        data.setData(_COLUMN_KEYS, "\n".join(keys).encode())

    def paste(self) -> None:
        """Rows that were copied here go back field by field, whichever columns are on show now."""
        from pollgui.gui.views.pasting import clipboard_block

        data, rows = QGuiApplication.clipboard().mimeData(), self.selected_rows()
        keys = bytes(data.data(_COLUMN_KEYS).data()).decode().split("\n") if data else []
        here = self.queues.columns[min(self.selected_columns(), default=0)].key
        if rows and keys[1:] and (here == keys[0] or {here, keys[0]} == {"color", "name"}):
            self.queues.paste_fields(rows[0], keys, clipboard_block())
        else:
            super().paste()

    def clear_cells(self) -> None:
        if chosen := self.selectedIndexes():
            self.queues.write("Clear cells", {(cell.row(), cell.column()): "" for cell in chosen})

    def is_numeric(self, column: int) -> bool:
        columns = self.queues.columns
        return column >= len(columns) or columns[column].dimension not in (None, Dimension.TEXT)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        index = self.currentIndex()
        opens = event.key() in (Qt.Key.Key_F2, Qt.Key.Key_Space)
        if opens and index.column() == _COLOR:
            self._pick_color(index)
        elif opens and index.column() in self._lists:
            self._open_selector(index)
        elif index.column() in self._lists and event.text().isalpha():
            rows = self.selected_rows() or [index.row()]
            step = f"Set {self.queues.columns[index.column()].title.lower()}"
            self.queues.write(step, {(row, index.column()): event.text() for row in rows})
        else:
            super().keyPressEvent(event)

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self.fit_to_contents()

    def fit_to_contents(self) -> None:
        advance = self.fontMetrics().horizontalAdvance
        longest = max((queue.name for queue in self.queues.queues), key=len)
        fixed = {
            "color": 26,
            "name": min(max(advance(longest), advance("n" * 12)), 240) + 14,
        }
        model, widths = self.queues, []
        for at, column in enumerate(model.columns):
            rows = {
                *range(min(model.rowCount(), _MEASURED_ROWS)),
                max(self.currentIndex().row(), 0),
            }
            texts = [model.index(row, at).data() or "" for row in rows]
            title = model.headerData(at, Qt.Orientation.Horizontal, cells.DISPLAY)
            alone = [c.group for c in model.columns].count(column.group) == 1
            widest = max(map(advance, ["0.000", title, column.group * alone, *texts]))
            widths.append(fixed.get(column.key, widest + (34 if column.choices else 12)))
        lacking = max(sum(widths) - self.viewport().width(), 0)
        # Names give way only if that spares the scrolling.
        if widths[_NAME] - lacking >= min(widths[_NAME], advance("n" * 14)):
            widths[_NAME] -= lacking
        self.fit_columns(widths)

    def _keep_names_in_sight(self, scrolled: int) -> None:
        """Once their column has scrolled away, the names take the place of the row numbers."""
        is_hidden = scrolled > self.columnWidth(_COLOR) + self.columnWidth(_NAME) // 3
        if is_hidden != self.queues.names_rows:
            before = self.verticalHeader().width()
            self.queues.name_rows(is_hidden)
            self.updateGeometries()
            if is_hidden:  # The columns stay where they are on the screen.
                grown = self.verticalHeader().width() - before
                self.horizontalScrollBar().setValue(scrolled + grown)

    def _place_lists(self) -> None:
        """Columns come and go, and each with choices is a drop-down list."""
        for at, delegate in self._lists.items():
            self.setItemDelegateForColumn(at, None)  # type: ignore[arg-type]
            delegate.deleteLater()
        self._lists = {}
        for at, column in enumerate(self.queues.columns):
            if words := [text for _, text in column.choices]:
                hint = tip(self.queues.help_on(column))
                self._lists[at] = ChoiceDelegate(self, column.title, words, hint)
                self.setItemDelegateForColumn(at, self._lists[at])

    def _widen_for(self, first: Index, last: Index) -> None:
        """A number must never be cut off."""
        advance = self.fontMetrics().horizontalAdvance
        if any(
            advance(self.queues.index(first.row(), at).data() or "")
            + (34 if at in self._lists else 8)
            > self.columnWidth(at)
            for at in range(max(first.column(), _DISCIPLINE), last.column() + 1)
        ):
            self.fit_to_contents()

    def _remember_cursor(self) -> None:
        if (index := self.currentIndex()).isValid():
            self._cursor = index.row(), index.column()

    def _restore_cursor(self) -> None:
        row, column = self._cursor
        self.fit_to_contents()
        self.select_rows(
            [min(row, self.queues.rowCount() - 1)], min(column, self.queues.columnCount() - 1)
        )

    def _open_selector(self, index: Index) -> None:
        if index.column() in self._lists and len(self.selectedIndexes()) == 1:
            self.edit(index)
            if isinstance(editor := self.editor, QComboBox):
                editor.showPopup()

    def _pick_color(self, index: Index) -> None:
        if index.column() != _COLOR:
            return
        row = index.row()
        color = QColorDialog.getColor(QColor(self.queues.colors[row]), self, "Colour")
        if color.isValid():
            queue = self.queues.queues[row].replace(color=color.name())
            self.queues.document.edit("Set colour", lambda s: edits.replace_queues(s, {row: queue}))
