"""Reads a file or pasted text in the background, and asks whatever it leaves open."""

from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QFormLayout, QWidget

from pollgui.files.tables.options import ReadOptions
from pollgui.files.tables.reader import read_content, read_file
from pollgui.files.tables.table import RawTable
from pollgui.gui.actions import combo, label_for
from pollgui.gui.tasks import Task
from pollgui.model.errors import Ambiguous
from pollgui.model.progress import Progress

_LABELS = {
    "sheet": "Sheet",
    "encoding": "Letters",
    "decimal": "That number is",
    "date_order": "Dates have the",
    "clock": "1:30 is in",
}


class TableSource(QWidget):
    """Shows a drop-down list for each question; it stays, so that the answer can be changed."""

    reading = Signal()
    loaded = Signal()

    def __init__(self, task: Task) -> None:
        super().__init__()
        self.table: RawTable | None = None
        self.questions: dict[str, QComboBox] = {}
        self._task = task
        self._source: Path | str = ""
        self._options = ReadOptions()
        self._form = QFormLayout(self)
        self._form.setContentsMargins(0, 0, 0, 0)
        self._form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.FieldsStayAtSizeHint)
        self.hide()
        task.asked.connect(self._ask)

    def open(self, source: Path | str) -> None:
        """A path is a file, and a string is the table itself."""
        self._source, self._options = source, ReadOptions()
        while self._form.rowCount():
            self._form.removeRow(0)
        self.questions.clear()
        self.hide()
        self._read()

    def _read(self) -> None:
        source, options = self._source, self._options

        def work(progress: Progress) -> RawTable:
            if isinstance(source, Path):
                return read_file(source, options, progress)
            return read_content(source, options, progress)

        self.table = None
        self.reading.emit()
        self._task.start("Reading", work, self._take)

    def _take(self, table: RawTable) -> None:
        self.table = table
        if len(table.sheets) > 1 and "sheet" not in self.questions:
            box = self._add_question("sheet", {name: name for name in table.sheets})
            box.setCurrentIndex(box.findData(table.options.sheet))
        self.loaded.emit()

    def _ask(self, question: Ambiguous) -> None:
        if question.option not in self.questions:
            box = self._add_question(question.option, dict(question.choices))
            box.setPlaceholderText("Please choose")
            box.setCurrentIndex(-1)
            box.setFocus()

    def _add_question(self, option: str, choices: dict[str, str]) -> QComboBox:
        box = combo(_LABELS[option], ((text, value) for value, text in choices.items()))
        box.activated.connect(lambda: self._answer(option, box.currentData()))
        self.questions[option] = box
        self._form.addRow(label_for(box, _LABELS[option]), box)
        self.show()
        return box

    def _answer(self, option: str, value: str) -> None:
        self._options = replace(self._options, **{option: value})
        self._read()
