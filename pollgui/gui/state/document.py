"""The open project. Every change to it is a named step that can be undone."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from pollgui.basics.errors import InputError
from pollgui.model.edits import starter_system
from pollgui.model.project import Project
from pollgui.model.system import System
from pollgui.model.units import TimeScale
from pollgui.presentation.display import Display, View, readable_units
from pollgui.presentation.plant_words import words_for


class Origin(NamedTuple):
    """The file that a project was last read from or saved to, and a digest of what it held."""

    path: Path
    digest: str


class _State(NamedTuple):
    project: Project
    scenario: int


class _Swap(QUndoCommand):
    """Projects are frozen and share what they do not change, so a step keeps both whole."""

    def __init__(
        self, text: str, show: Callable[[_State], None], before: _State, after: _State
    ) -> None:
        super().__init__(text)
        self._show, self._before, self._after = show, before, after

    def redo(self) -> None:
        self._show(self._after)

    def undo(self) -> None:
        self._show(self._before)


class Document(QObject):
    changed = Signal()
    replaced = Signal()
    """Another project was opened; `changed` follows."""
    rejected = Signal(str)
    """A change was not made, for this reason."""

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.undo_stack = QUndoStack(self)
        self.origin: Origin | None = None
        self.title = "Untitled"
        self.refusal = ""
        """Why the latest change that was refused is not valid."""
        self._state = _State(Project((starter_system(),), "min"), 0)
        self._look = Display.of(self.project)
        self.display = self._look

    @property
    def project(self) -> Project:
        return self._state.project

    @property
    def scenario(self) -> int:
        return self._state.scenario

    @property
    def system(self) -> System:
        return self.project.scenarios[self.scenario]

    @property
    def scale(self) -> TimeScale:
        return self.project.scale(self.system)

    def in_words(self, text: str) -> str:
        """A message in the words of the view."""
        return words_for(self.display.view, [self.system])(text) if text else ""

    @property
    def is_modified(self) -> bool:
        return not self.undo_stack.isClean()

    def open(
        self, project: Project, title: str, origin: Origin | None = None, unsaved: bool = False
    ) -> None:
        self.origin, self.title = origin, title
        self._state = _State(project, 0)
        self._look = replace(Display.of(project), units=readable_units(project))
        self._follow_units()
        self.undo_stack.clear()
        if unsaved:
            self.undo_stack.resetClean()
        else:  # Clearing a stack that is empty already would leave it unclean.
            self.undo_stack.setClean()
        self.replaced.emit()
        self.changed.emit()

    def mark_saved(self, origin: Origin) -> None:
        self.origin, self.title = origin, origin.path.name
        self.undo_stack.setClean()

    def look(self, view: View, as_rates: bool) -> None:
        """Show the same inputs in another way, which is no change to the project."""
        self._look = replace(self._look, view=view, as_rates=as_rates)
        self._show(self._state)

    def set_fill_rate(self, fill_rate: float) -> None:
        self.edit_project("Set fill rate", lambda project: project.replace(fill_rate=fill_rate))

    def choose_unit(self, key: str, unit: str) -> None:
        """Show an input, the matrix or the results in this unit."""
        if unit != self.display.unit_of(key):
            self.edit_project("Choose unit", lambda p: p.replace(units=(*p.units, (key, unit))))

    def _follow_units(self) -> None:
        """Units that nobody chose stay put, or a column's would change as the user types."""
        project = self.project
        if project.time_unit != self._look.time_unit:
            units = readable_units(project)
            self._look = replace(self._look, time_unit=project.time_unit, units=units)
        self.display = self._look.following(project)

    def switch_to(self, scenario: int) -> None:
        self._show(_State(self.project, scenario))

    def edit(self, text: str, change: Callable[[System], System]) -> bool:
        """Change the current scenario; False, and `rejected`, if the change is not valid."""
        return self.edit_project(
            text, lambda project: project.with_edited(self.scenario, change(self.system))
        )

    def add_scenario(self, text: str, system: System) -> bool:
        """Add the system as the last scenario, and show it."""
        last = len(self.project.scenarios)
        return self.edit_project(text, lambda project: project.with_added(system), last)

    def refuse(self, reason: str) -> bool:
        self.refusal = reason
        self.rejected.emit(reason)
        return False

    def edit_project(
        self, text: str, change: Callable[[Project], Project], scenario: int | None = None
    ) -> bool:
        """Change the project, and then show the given scenario."""
        try:
            project = change(self.project)
        except InputError as error:
            return self.refuse(str(error))
        if project == self.project:
            self.rejected.emit("")
        else:
            shown = min(self.scenario if scenario is None else scenario, len(project.scenarios) - 1)
            self.undo_stack.push(_Swap(text, self._show, self._state, _State(project, shown)))
        return True

    def _show(self, state: _State) -> None:
        self._state = state
        self._follow_units()
        self.changed.emit()
