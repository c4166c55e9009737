"""Asks what a file leaves open, such as its decimal mark."""

from dataclasses import replace

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QFormLayout, QWidget

from pollgui.basics.errors import Ambiguous
from pollgui.files.tables.options import ReadOptions
from pollgui.gui.widgets.builders import combo, label_for

_LABELS = {
    "sheet": "Sheet",
    "encoding": "Letters",
    "decimal": "That number is",
    "date_order": "Dates have the",
    "clock": "1:30 is in",
}


class Questions(QWidget):
    """Shows a drop-down list for each question; it stays, so that the answer can be changed."""

    answered = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.options = ReadOptions()
        self.questions: dict[str, QComboBox] = {}
        self._form = QFormLayout(self)
        self._form.setContentsMargins(0, 0, 0, 0)
        self._form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.FieldsStayAtSizeHint)
        self.hide()

    def start_afresh(self) -> None:
        self.options = ReadOptions()
        while self._form.rowCount():
            self._form.removeRow(0)
        self.questions.clear()
        self.hide()

    def ask(self, question: Ambiguous) -> None:
        if question.option not in self.questions:
            box = self.add_question(question.option, dict(question.choices))
            box.setPlaceholderText("Please choose")
            box.setCurrentIndex(-1)
            box.setFocus()

    def add_question(self, option: str, choices: dict[str, str]) -> QComboBox:
        box = combo(_LABELS[option], ((text, value) for value, text in choices.items()))
        box.activated.connect(lambda: self._answer(option, box.currentData()))
        self.questions[option] = box
        self._form.addRow(label_for(box, _LABELS[option]), box)
        self.show()
        return box

    def _answer(self, option: str, value: str) -> None:
        self.options = replace(self.options, **{option: value})
        self.answered.emit()
