"""The File menu: new, open, recent, examples and save."""

import hashlib
from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, QSettings, Signal
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QMenu, QWidget

from pollgui.basics import limits
from pollgui.basics.errors import InputError, located
from pollgui.files import project_json
from pollgui.files.disk import read_bytes, write_bytes
from pollgui.files.examples import EXAMPLES, FIRST_EXAMPLE
from pollgui.gui.desktop.recovery import Recovery
from pollgui.gui.menus.import_actions import ImportActions
from pollgui.gui.services.waiting import wait_for
from pollgui.gui.state.document import Document, Origin
from pollgui.gui.widgets import prompts
from pollgui.gui.widgets.builders import SAVE, action, fill, without_mnemonic
from pollgui.gui.widgets.prompts import Button
from pollgui.model.edits import starter_system
from pollgui.model.project import Project

_MOST_RECENT = 8
_Keys = QKeySequence.StandardKey


class FileActions(QObject):
    saved = Signal(str)
    users_data_opened = Signal()
    """A file was opened or imported, as against an example."""

    def __init__(
        self, window: QWidget, document: Document, commit_edit: Callable[[], bool]
    ) -> None:
        super().__init__(window)
        self._window, self._document, self._commit_edit = window, document, commit_edit
        self.recovery = Recovery(document)
        self.imports = ImportActions(
            window, document, self.may_discard, self.users_data_opened.emit
        )
        self.recent_menu = QMenu("Open &recent", window)
        self.recent_menu.aboutToShow.connect(self._list_recent)
        self.examples_menu = fill(
            QMenu("&Examples", window),
            *(action(self, title, partial(self.open_example, title)) for title in EXAMPLES),
        )
        save = action(self, "&Save", self.save, _Keys.Save)
        save.setObjectName(SAVE)
        self.menu = fill(
            QMenu("&File", window),
            action(self, "&New", self.new, _Keys.New),
            action(self, "&Open…", self.choose_and_open, _Keys.Open),
            self.recent_menu,
            self.examples_menu,
            action(self, "&Import spreadsheets or a job log…", self.imports.choose, "Ctrl+I"),
            None,
            save,
            action(self, "Save &as…", self.save_as, "Ctrl+Shift+S"),
            None,
            action(self, "&Quit", window.close, "Ctrl+Q"),
        )

    def open_at_start(self, path: str | None) -> None:
        """The given file, else the last project, else the worked example."""
        self.open_example(FIRST_EXAMPLE)
        last = [recent for recent in _recent()[:1] if Path(recent).is_file()]
        for wanted in [path] if path else last:
            self.open(Path(wanted))

    def offer_recovery(self) -> None:
        for unsaved in self.recovery.orphans():
            answer = prompts.ask(
                self._window,
                f"Pollgui ended with unsaved changes to {unsaved.title}. Recover them?",
                {
                    Button.Yes: "&Recover",
                    Button.Discard: "&Discard",
                    Button.Cancel: "Ask next time",
                },
            )
            if answer == Button.Discard:
                self.recovery.discard(unsaved)
            elif answer == Button.Yes and self.may_discard():
                self.recovery.adopt(unsaved)
                return  # any others are offered at the next start

    def new(self) -> None:
        if self.may_discard():
            self._document.open(Project((starter_system(),), "min"), "Untitled")

    def open_example(self, title: str) -> bool:
        if may_open := self.may_discard():
            self._document.open(project_json.load(EXAMPLES[title]), title)
        return may_open

    def choose_and_open(self) -> None:
        if path := prompts.file_to_open(self._window, "Open", "Pollgui projects (*.json)"):
            self.open(path)

    def open(self, path: Path, *more_tables: Path) -> None:
        path = path.absolute()
        if path.suffix.lower() in prompts.TABLE_SUFFIXES:
            self.imports.start([path, *more_tables])
            return
        if not self.may_discard():
            return
        try:
            with located(str(path)):
                content = read_bytes(path, limits.PROJECT_BYTES)
                project = wait_for(
                    self._window, "Opening", lambda: project_json.from_bytes(content)
                )
        except InputError as error:
            self._document.rejected.emit(str(error))
        else:
            self._document.open(project, path.name, Origin(path, _digest(content)))
            _remember(path)
            self.users_data_opened.emit()

    def save(self) -> bool:
        return self._save_to(self._usual_path)

    def save_as(self) -> bool:
        return self._save_to(self._ask_for_path)

    def _save_to(self, choose: Callable[[], Path | None]) -> bool:
        """A cell whose text is refused does not keep the rest from being saved."""
        refusal = "" if self._commit_edit() else self._document.refusal
        path = choose()
        if path is None or not self._write(path):
            return False
        if refusal:
            self._document.rejected.emit(f"Saved without what you were typing. {refusal}")
        return True

    def _usual_path(self) -> Path | None:
        origin = self._document.origin
        if origin is None:
            return self._ask_for_path()
        if wait_for(self._window, "Saving", partial(_changed_on_disk, origin), False):
            answer = prompts.ask(
                self._window,
                f"{origin.path.name} was changed by something else since you opened or saved it.",
                {Button.Save: "Save &as…", Button.Yes: "&Overwrite", Button.Cancel: "Cancel"},
            )
            if answer != Button.Yes:
                return self._ask_for_path() if answer == Button.Save else None
        return origin.path

    def _ask_for_path(self) -> Path | None:
        name = project_json.title_of(self._document.title)
        kinds = {project_json.SUFFIX: "Pollgui project"}
        return prompts.file_to_save(self._window, "Save as", name, kinds)

    def may_discard(self) -> bool:
        """Whether the open project may go, after offering to save any changes."""
        self._commit_edit()
        if not self._document.is_modified:
            return True
        answer = prompts.ask(
            self._window,
            f"Save the changes to {self._document.title}?",
            {Button.Save: "&Save", Button.Discard: "&Don't save", Button.Cancel: "Cancel"},
        )
        return answer == Button.Discard or (answer == Button.Save and self.save())

    def _write(self, path: Path) -> bool:
        try:
            content = wait_for(
                self._window, "Saving", partial(project_json.to_bytes, self._document.project)
            )
            digest = wait_for(self._window, "Saving", partial(_written, path, content), False)
        except InputError as error:
            self._document.rejected.emit(f"{error}. Your work is still open; try File > Save as.")
            return False
        self._document.mark_saved(Origin(path, digest))
        _remember(path)
        self.saved.emit(f"Saved {path}")
        return True

    def _list_recent(self) -> None:
        menu = self.recent_menu
        menu.clear()
        for path in _recent():
            menu.addAction(action(menu, without_mnemonic(path), partial(self.open, Path(path))))
        if menu.isEmpty():
            menu.addAction("No recent projects").setEnabled(False)


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _written(path: Path, content: bytes) -> str:
    write_bytes(path, content)
    return _digest(content)


def _changed_on_disk(origin: Origin) -> bool:
    try:
        return _digest(read_bytes(origin.path, limits.PROJECT_BYTES)) != origin.digest
    except InputError:
        return origin.path.exists()


def _recent() -> list[str]:
    stored = QSettings().value("recent", [], list)
    return [str(path) for path in stored] if isinstance(stored, list) else []


def _remember(path: Path) -> None:
    others = [recent for recent in _recent() if recent != str(path)]
    QSettings().setValue("recent", [str(path), *others][:_MOST_RECENT])
