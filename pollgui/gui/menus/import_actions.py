"""Bringing a table into the open window."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QWidget

from pollgui.gui.state.document import Document
from pollgui.gui.widgets import prompts
from pollgui.model.history import updated
from pollgui.model.project import Project
from pollgui.model.system import System


class ImportActions:
    def __init__(
        self,
        window: QWidget,
        document: Document,
        may_discard: Callable[[], bool],
        on_import: Callable[[], None],
    ) -> None:
        self._window, self._document, self._may_discard = window, document, may_discard
        self._on_import = on_import

    def choose(self) -> None:
        if paths := prompts.tables_to_open(self._window, "Import"):
            self.start(paths)

    def start(self, sources: Sequence[Path | str]) -> None:
        """A path is a file, and a string is the table itself."""
        from pollgui.gui.dialogs.import_dialog import ImportDialog

        title = sources[0].stem if isinstance(sources[0], Path) else "Untitled"
        base = self._document.project, self._document.scenario
        takers = partial(self._open, title=title), self._add, self._update
        ImportDialog(self._window, sources, *base, *takers).open()

    def _open(self, project: Project, title: str) -> bool:
        if not self._may_discard():
            return False
        self._document.open(project, title, unsaved=True)
        self._on_import()
        return True

    def _add(self, imported: Project) -> bool:
        project, systems = self._in_one_unit(imported)
        project = project.replace(
            currency=project.currency or imported.currency,
            history=updated(project.history, imported.history),
        )
        first = len(project.scenarios)
        for system in systems:
            project = project.with_added(system)
        self._on_import()
        return self._document.edit_project("Import scenario", lambda _: project, first)

    def _update(self, imported: Project) -> bool:
        self._on_import()
        return self._document.edit_project("Update from tables", lambda _: imported)

    def _in_one_unit(self, imported: Project) -> tuple[Project, Sequence[System]]:
        """The open project, and the imported scenarios in its unit."""
        project = self._document.project
        if any(system.calendar for system in imported.scenarios):
            project = project.ready_for_calendar()
        theirs, ours = imported.time_unit, project.time_unit
        if theirs and ours and theirs != ours:
            imported = imported.in_unit(ours)
        return project, imported.scenarios
