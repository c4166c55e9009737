"""Reads one table in the background, and asks whatever it leaves open."""

from pathlib import Path

from PySide6.QtCore import Signal

from pollgui.basics.progress import Progress
from pollgui.files.tables.reader import read_content, read_file
from pollgui.files.tables.table import RawTable
from pollgui.gui.dialogs.questions import Questions
from pollgui.gui.services.tasks import Task


class TableSource(Questions):
    reading = Signal()
    loaded = Signal()

    def __init__(self, task: Task) -> None:
        super().__init__()
        self.table: RawTable | None = None
        self._task = task
        self._source: Path | str = ""
        task.asked.connect(self.ask)
        self.answered.connect(self._read)

    def open(self, source: Path | str) -> None:
        """A path is a file, and a string is the table itself."""
        self._source = source
        self.start_afresh()
        self._read()

    def _read(self) -> None:
        source, options = self._source, self.options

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
            box = self.add_question("sheet", {name: name for name in table.sheets})
            box.setCurrentIndex(box.findData(table.options.sheet))
        self.loaded.emit()
