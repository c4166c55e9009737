"""A cell that looks like a drop-down list, and opens as one."""

from collections.abc import Sequence

from PySide6.QtCore import QAbstractItemModel
from PySide6.QtGui import QPainter
from PySide6.QtWidgets import QComboBox, QStyle, QStyleOption, QStyleOptionViewItem, QWidget

from pollgui.gui.item_models.cells import Index
from pollgui.gui.views.sheet import TextDelegate


class ChoiceDelegate(TextDelegate):
    def __init__(self, parent: QWidget, name: str, choices: Sequence[str], hint: str = "") -> None:
        super().__init__(parent)
        self._name, self._choices, self._hint = name, choices, hint

    def paint(self, painter: QPainter, option: QStyleOptionViewItem, index: Index) -> None:
        super().paint(painter, option, index)
        arrow = QStyleOption()
        arrow.palette, arrow.state = option.palette, option.state
        arrow.rect = option.rect.adjusted(option.rect.width() - 18, 6, -6, -6)
        option.widget.style().drawPrimitive(
            QStyle.PrimitiveElement.PE_IndicatorArrowDown, arrow, painter
        )

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        box = QComboBox(parent)
        box.setAccessibleName(self._name)
        box.addItems(self._choices)
        box.setToolTip(self._hint)
        box.activated.connect(lambda: self._choose(box))
        return box

    def _choose(self, box: QComboBox) -> None:
        self.commitData.emit(box)
        if box.isVisible():  # a new column resets the table, which closes the editor
            self.closeEditor.emit(box)

    def setModelData(self, editor: QWidget, model: QAbstractItemModel, index: Index) -> None:
        if isinstance(editor, QComboBox):
            model.setData(index, editor.currentText())
