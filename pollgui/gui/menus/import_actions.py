"""Bringing a table into the open window."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtWidgets import QWidget

from pollgui.gui.dialogs import prompts
from pollgui.gui.document import Document
from pollgui.model.edits import in_other_unit
from pollgui.model.project import Project
from pollgui.model.units import seconds_in


class ImportActions:
    def __init__(
        self, window: QWidget, document: Document, may_discard: Callable[[], bool]
    ) -> None:
        self._window, self._document, self._may_discard = window, document, may_discard

    def choose(self) -> None:
        if path := prompts.table_to_open(self._window, "Import"):
            self.start(path)

    def start(self, source: Path | str) -> None:
        """A path is a file, and a string is the table itself."""
        from pollgui.gui.dialogs.import_dialog import ImportDialog

        title = source.stem if isinstance(source, Path) else "Untitled"
        ImportDialog(self._window, source, lambda p: self._open(p, title), self._add).open()

    def _open(self, project: Project, title: str) -> bool:
        if not self._may_discard():
            return False
        self._document.open(project, title, unsaved=True)
        return True

    def _add(self, imported: Project) -> bool:
        system, project = imported.scenarios[0], self._document.project
        theirs, ours = imported.time_unit, project.time_unit
        if theirs and ours and theirs != ours:
            system = in_other_unit(system, seconds_in(theirs) / seconds_in(ours))
        return self._document.add_scenario("Import scenario", system)
