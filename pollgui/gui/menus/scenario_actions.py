"""The Scenario menu."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QInputDialog, QMenu, QWidget

from pollgui.gui.state.controller import Controller
from pollgui.gui.widgets.builders import action, fill


class ScenarioActions(QObject):
    def __init__(
        self, window: QWidget, controller: Controller, commit_edit: Callable[[], bool]
    ) -> None:
        super().__init__(window)
        self._window, self._controller, self._document = window, controller, controller.document
        entry = partial(action, self, ready=commit_edit)
        self._need_another = [
            entry("De&lete", self._delete),
            entry("&Next", partial(self._step, 1), "Ctrl+PgDown"),
            entry("&Previous", partial(self._step, -1), "Ctrl+PgUp"),
        ]
        delete, *steps = self._need_another
        self.menu = fill(
            QMenu("&Scenario", window),
            entry("&Duplicate", self._duplicate, "Ctrl+Shift+D"),
            entry("&Rename…", self._rename),
            delete,
            None,
            *steps,
            None,
            entry("&Compare…", self._compare, "Ctrl+M"),
        )
        self._document.changed.connect(self._enable)

    def _enable(self) -> None:
        for entry in self._need_another:
            entry.setEnabled(len(self._document.project.scenarios) > 1)

    def _duplicate(self) -> None:
        self._document.add_scenario("Duplicate scenario", self._document.system)

    def _rename(self) -> None:
        now = self._document.system.name
        name, accepted = QInputDialog.getText(self._window, "Rename scenario", "&Name", text=now)
        if accepted:
            self._document.edit("Rename scenario", lambda system: system.replace(name=name.strip()))

    def _delete(self) -> None:
        at = self._document.scenario
        self._document.edit_project(
            "Delete scenario",
            lambda p: p.replace(scenarios=p.scenarios[:at] + p.scenarios[at + 1 :]),
        )

    def _step(self, step: int) -> None:
        document = self._document
        document.switch_to((document.scenario + step) % len(document.project.scenarios))

    def _compare(self) -> None:
        from pollgui.gui.dialogs.compare_dialog import CompareDialog

        document, settings = self._document, self._controller.checker.settings
        CompareDialog(self._window, document, settings).open_with_remark(
            self._controller.about_the_slider
        )
