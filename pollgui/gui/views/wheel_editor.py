"""The grid in which a wheel's rounds are edited."""

from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QComboBox, QVBoxLayout, QWidget

from pollgui.gui.item_models.cells import Index
from pollgui.gui.item_models.wheel_model import HOW_OFTEN, INTERVALS, WheelModel
from pollgui.gui.state.document import Document
from pollgui.gui.views.choice_delegate import ChoiceDelegate
from pollgui.gui.views.sheet import Sheet, TextDelegate
from pollgui.gui.widgets.builders import button, row
from pollgui.model import wheel_edits


class WheelGrid(Sheet):
    def __init__(self, document: Document) -> None:
        super().__init__("Wheel", document, lambda texts: self.wheel.write(texts), TextDelegate())
        self.wheel = WheelModel(self, document)
        self._cursor = 0, HOW_OFTEN
        self.setModel(self.wheel)
        self.setItemDelegateForColumn(HOW_OFTEN, ChoiceDelegate(self, "Runs in", list(INTERVALS)))
        self.verticalHeader().setMaximumWidth(200)
        self.clicked.connect(self._open_list)
        self.wheel.modelAboutToBeReset.connect(self._remember_cursor)
        self.wheel.modelReset.connect(self._restore_cursor)
        self._restore_cursor()

    def is_numeric(self, column: int) -> bool:
        return False

    def keyPressEvent(self, event: QKeyEvent) -> None:
        index = self.currentIndex()
        if index.column() == HOW_OFTEN and event.key() in (Qt.Key.Key_F2, Qt.Key.Key_Space):
            self._open_list(index)
        elif index.column() == HOW_OFTEN and event.text().isdecimal():
            rows = self.selected_rows() or [index.row()]
            self.wheel.write({(down, HOW_OFTEN): event.text() for down in rows})
        else:
            super().keyPressEvent(event)

    def _open_list(self, index: Index) -> None:
        if index.column() == HOW_OFTEN and len(self.selectedIndexes()) <= 1:
            self.edit(index)
            if isinstance(editor := self.editor, QComboBox):
                editor.showPopup()

    def _remember_cursor(self) -> None:
        if (index := self.currentIndex()).isValid():
            self._cursor = index.row(), index.column()

    def _restore_cursor(self) -> None:
        advance = self.fontMetrics().horizontalAdvance
        self.setColumnWidth(HOW_OFTEN, max(map(advance, INTERVALS)) + 34)
        for at in range(1, self.wheel.columnCount()):
            self.setColumnWidth(at, advance(f"Round {at}") + 14)
        down, across = self._cursor
        last_row, last_column = self.wheel.rowCount() - 1, self.wheel.columnCount() - 1
        self.setCurrentIndex(self.wheel.index(min(down, last_row), min(across, last_column)))


class WheelEditor(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self.grid = WheelGrid(document)
        up = button("&Up", partial(self._move, -1), "Run this product earlier in every round")
        down = button("&Down", partial(self._move, 1), "Run this product later in every round")
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.grid)
        layout.addLayout(row(up, down, None))

    def _move(self, step: int) -> None:
        grid, index = self.grid, self.grid.currentIndex()
        if not (index.isValid() and grid.commit_edit()):
            return
        product, column = grid.wheel.sequence[index.row()], index.column()
        self._document.edit("Edit wheel", lambda s: wheel_edits.with_moved(s, product, step))
        grid.setCurrentIndex(grid.wheel.index(grid.wheel.sequence.index(product), column))
