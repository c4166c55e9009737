"""The project's time unit."""

from PySide6.QtWidgets import QComboBox

from pollgui.gui.dialogs import prompts
from pollgui.gui.dialogs.prompts import Button
from pollgui.gui.document import Document
from pollgui.gui.terms import explained
from pollgui.model.edits import in_other_unit
from pollgui.model.project import Project
from pollgui.model.units import SECONDS, known_unit


class TimeUnitBox(QComboBox):
    def __init__(self, document: Document) -> None:
        super().__init__(editable=True, insertPolicy=QComboBox.InsertPolicy.NoInsert)
        self._document = document
        self.addItems(list(SECONDS))
        self.setToolTip(explained("Time unit"))
        self.setCompleter(None)  # type: ignore[arg-type]
        self.setMinimumContentsLength(5)
        self.activated.connect(self.commit)
        if editor := self.lineEdit():
            editor.setPlaceholderText("none")
            editor.editingFinished.connect(self.commit)
        document.changed.connect(self._refresh)
        self._refresh()

    def commit(self) -> bool:
        """Take in what was typed or chosen; False if it was refused or cancelled."""
        before, unit = self._document.project.time_unit, self.currentText().strip() or None
        if unit == before:
            return True
        self._refresh()  # else the prompt, by taking the focus, would bring us here again
        factor = self._conversion(known_unit(before), known_unit(unit))
        return factor is not None and self._document.edit_project(
            "Set time unit",
            lambda project: Project(
                tuple(in_other_unit(s, factor) for s in project.scenarios), unit
            ),
        )

    def _conversion(self, old: str | None, new: str | None) -> float | None:
        """What to multiply all times by; None if the user cancels."""
        if not (old and new) or old == new:
            return 1.0
        answer = prompts.ask(
            self,
            f"Convert all times from {old} to {new}, or keep the numbers as they are?",
            {Button.Yes: "&Convert", Button.No: "&Keep the numbers", Button.Cancel: "Cancel"},
        )
        return {Button.Yes: SECONDS[old] / SECONDS[new], Button.No: 1.0}.get(answer)

    def _refresh(self) -> None:
        unit = self._document.project.time_unit or ""
        if self.currentText() != unit:
            self.setCurrentIndex(self.findText(unit))
            self.setEditText(unit)
