"""Tables that behave like a spreadsheet."""

from collections.abc import Callable, Mapping, Sequence

from PySide6.QtCore import QAbstractItemModel, QEvent, QItemSelectionRange, QMimeData, QObject, Qt
from PySide6.QtGui import QGuiApplication, QKeyEvent, QKeySequence
from PySide6.QtWidgets import (
    QAbstractItemDelegate,
    QHeaderView,
    QLineEdit,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
    QWidget,
)

from pollgui.basics.errors import InputError
from pollgui.basics.numbers import Cell
from pollgui.files.table_export import Table, to_clipboard_text
from pollgui.gui.item_models import cells
from pollgui.gui.item_models.cells import Index
from pollgui.gui.state.document import Document

_ENTER = (Qt.Key.Key_Return, Qt.Key.Key_Enter)
_Hint = QAbstractItemDelegate.EndEditHint
_Move = QTableView.CursorAction


class CopyingTable(QTableView):
    """A compact table whose selection can be copied at full precision."""

    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setWordWrap(False)
        self.setTextElideMode(Qt.TextElideMode.ElideMiddle)  # Names tend to differ at their ends.
        self.setAlternatingRowColors(True)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.horizontalHeader().setHighlightSections(False)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 9)
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)

    def selected_rows(self) -> list[int]:
        return sorted({row for s in self._spans() for row in range(s.top(), s.bottom() + 1)})

    def selected_columns(self) -> list[int]:
        return sorted({at for s in self._spans() for at in range(s.left(), s.right() + 1)})

    def _spans(self) -> list[QItemSelectionRange]:
        selection = self.selectionModel().selection()
        return [selection.at(at) for at in range(selection.count())]

    def copy(self) -> None:
        model, columns = self.model(), self.selected_columns()
        block = [
            [model.index(row, at).data(cells.VALUE) for at in columns]
            for row in self.selected_rows()
        ]
        if block and columns:
            data = QMimeData()
            data.setText(to_clipboard_text(block))
            self.describe_copy(data)
            QGuiApplication.clipboard().setMimeData(data)

    def as_shown(self) -> Table:
        """All of it, as the texts on screen."""
        model, side = self.model(), Qt.Orientation.Horizontal
        headings = {
            at: " ".join(str(text or "").removesuffix(cells.MENU_MARK).split())
            for at in range(model.columnCount())
            if (
                text := model.headerData(at, side, cells.ACCESSIBLE)
                or model.headerData(at, side, cells.DISPLAY)
            )
            != "Colour"
        }
        rows: list[list[Cell]] = [
            [
                model.index(row, at).data(cells.WHOLE_TEXT) or model.index(row, at).data() or ""
                for at in headings
            ]
            for row in range(model.rowCount())
        ]
        return Table(self.accessibleName(), list(headings.values()), rows)

    def describe_copy(self, data: QMimeData) -> None:
        """Add what a paste into Pollgui should know besides the text."""

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Copy):
            self.copy()
        else:
            super().keyPressEvent(event)

    def fit_columns(self, widths: Sequence[int]) -> None:
        """Give each column at least its width, and share out what is left over."""
        spare = max(self.viewport().width() - sum(widths), 0)
        growing = [at for at, width in enumerate(widths) if width > 40]
        for at, width in enumerate(widths):
            self.setColumnWidth(at, width + (spare // len(growing) if at in growing else 0))


class TextDelegate(QStyledItemDelegate):
    """Edits every cell as text. Qt's own number editor would round to two decimals."""

    refused = False

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        editor = QLineEdit(parent, frame=False)
        editor.setAccessibleName(
            index.model().headerData(index.column(), Qt.Orientation.Horizontal, cells.ACCESSIBLE)
        )
        return editor

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        if isinstance(editor, QLineEdit):
            self.refused = not model.setData(index, editor.text())


class Sheet(CopyingTable):
    """Type to edit, Tab and Enter to move on, and paste of ranges.

    `write_cells` takes text by (row, column) and says whether it was accepted.
    """

    def __init__(
        self,
        name: str,
        document: Document,
        write_cells: Callable[[Mapping[tuple[int, int], str]], bool],
        delegate: TextDelegate,
    ) -> None:
        super().__init__(name)
        self._write_cells, self._delegate = write_cells, delegate
        self._document, self._is_committing = document, False
        document.changed.connect(self._drop_stale_editor)
        delegate.setParent(self)
        self.setItemDelegate(delegate)
        trigger = QTableView.EditTrigger
        self.setEditTriggers(trigger.DoubleClicked | trigger.EditKeyPressed | trigger.AnyKeyPressed)

    @property
    def editor(self) -> QWidget | None:
        editing = self.state() == QTableView.State.EditingState
        return self.indexWidget(self.currentIndex()) if editing else None

    def commit_edit(self) -> bool:
        """Take in a cell that is still being edited; False if its text is not valid."""
        if editor := self.editor:
            self.commitData(editor)
            if self._delegate.refused:
                return False
            if self.editor is editor:
                self.closeEditor(editor, _Hint.NoHint)
        return True

    def commitData(self, editor: QWidget) -> None:
        self._is_committing = True
        try:
            super().commitData(editor)
        finally:
            self._is_committing = False

    def closeEditor(self, editor: QWidget, hint: QAbstractItemDelegate.EndEditHint) -> None:
        super().closeEditor(editor, hint)
        if hint == _Hint.RevertModelCache:  # After Esc, the text that was refused is gone.
            self._document.rejected.emit("")

    def _drop_stale_editor(self) -> None:
        """After a change from elsewhere, its cell may belong to another queue or scenario."""
        if (editor := self.editor) and not self._is_committing:
            self.closeEditor(editor, _Hint.RevertModelCache)

    def clear_cells(self) -> None:
        if chosen := self.selectedIndexes():
            self._write_cells({(cell.row(), cell.column()): "" for cell in chosen})

    def paste(self) -> None:
        from pollgui.gui.views.pasting import clipboard_block, with_plain_numbers

        try:
            texts = self.place(clipboard_block())
        except InputError as error:
            self._document.rejected.emit(f"Nothing was pasted: {error}")
            return
        if texts := dict(with_plain_numbers(self, texts, self.is_numeric)):
            self._write_cells(texts)

    def place(
        self, block: Sequence[Sequence[str]], left: int | None = None
    ) -> dict[tuple[int, int], str]:
        """Where pasted cells go: from the selection's corner on, or one value into all of it."""
        rows, columns = self.selected_rows(), self.selected_columns()
        if not (block and rows):
            return {}
        room = self.model().rowCount() - rows[0]
        block = [line for down, line in enumerate(block) if down < room or any(line)]
        if len(block) == len(block[0]) == 1:
            return {(i.row(), i.column()): block[0][0] for i in self.selectedIndexes()}
        left = columns[0] if left is None else left
        return {
            (rows[0] + down, left + across): text
            for down, line in enumerate(block)
            for across, text in enumerate(line)
        }

    def is_numeric(self, column: int) -> bool:
        return True

    def edit(self, index: Index, *how: object) -> bool:  # type: ignore[override]
        opened = bool(super().edit(index, *how))
        if isinstance(editor := self.editor, QLineEdit):
            editor.installEventFilter(self)
        return opened

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if watched is self.editor and isinstance(event, QKeyEvent):
            move = _EDITOR_MOVES.get(event.key()) if event.type() == QEvent.Type.KeyPress else None
            if move is not None:
                if self.commit_edit():  # else the text stays, to be corrected
                    self._move(move)
                return True
        return super().eventFilter(watched, event)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.matches(QKeySequence.StandardKey.Paste):
            self.paste()
        elif event.key() in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace) and not self.editor:
            self.clear_cells()
        elif event.key() in _ENTER and not self.editor:
            self._move(_Move.MoveDown)
        else:
            super().keyPressEvent(event)

    def focusNextPrevChild(self, forward: bool) -> bool:
        """Tab walks the cells, and leaves the table at either end."""
        model = self.model()
        end = (model.rowCount() - 1, model.columnCount() - 1) if forward else (0, 0)
        if self.currentIndex() == model.index(*end) and not self.editor:
            return QWidget.focusNextPrevChild(self, forward)
        return super().focusNextPrevChild(forward)

    def _move(self, move: QTableView.CursorAction) -> None:
        self.setCurrentIndex(self.moveCursor(move, Qt.KeyboardModifier.NoModifier))


_EDITOR_MOVES: dict[int, QTableView.CursorAction] = {
    Qt.Key.Key_Return: _Move.MoveDown,
    Qt.Key.Key_Enter: _Move.MoveDown,
    Qt.Key.Key_Down: _Move.MoveDown,
    Qt.Key.Key_Up: _Move.MoveUp,
    Qt.Key.Key_Tab: _Move.MoveNext,
    Qt.Key.Key_Backtab: _Move.MovePrevious,
}
