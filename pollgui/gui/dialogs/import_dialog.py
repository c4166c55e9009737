"""Import a queue table or a job log, with a preview in which the guesses can be corrected."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QCheckBox, QPlainTextEdit, QWidget

from pollgui.files.importing.importer import Imported, import_table
from pollgui.files.importing.roles import guess_roles
from pollgui.gui.actions import button, combo, label_for, row
from pollgui.gui.dialogs.column_roles import ColumnRoles
from pollgui.gui.dialogs.table_source import TableSource
from pollgui.gui.dialogs.tool_dialog import ToolDialog
from pollgui.gui.models.grid_model import columns_of
from pollgui.gui.views.grid import Grid
from pollgui.model.errors import InputError
from pollgui.model.project import Project
from pollgui.model.units import SECONDS


class ImportDialog(ToolDialog):
    """The two callbacks receive the imported project, and say whether they took it."""

    def __init__(
        self,
        parent: QWidget,
        source: Path | str,
        open_project: Callable[[Project], bool],
        add_scenario: Callable[[Project], bool],
    ) -> None:
        title = source.name if isinstance(source, Path) else "pasted table"
        super().__init__(parent, f"Import {title}", 1060, 660)
        self.imported: Imported | None = None
        self.source = TableSource(self.task)
        self.kind = combo("One row is", [("a queue", "queues"), ("a job in a log", "log")])
        self.unit = combo("Time unit", [("automatic", None), *((unit, unit) for unit in SECONDS)])
        self.leave_out = QCheckBox("&Leave out long gaps, such as nights")
        self.roles = ColumnRoles()
        self.grid = Grid("The imported queues")
        self.notes = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
        self.notes.setAccessibleName("What was inferred")
        self.body.addLayout(
            row(
                label_for(self.kind, "One &row is"),
                self.kind,
                label_for(self.unit, "Project's time &unit"),
                self.unit,
                self.leave_out,
                None,
            )
        )
        self.body.addWidget(self.source)
        self.body.addWidget(self.roles)
        self.body.addWidget(self.grid, 1)
        self.body.addWidget(self.notes, 1)
        self.leave_out.hide()
        self.close_button.setText("Cancel")
        self._takers = [
            self.add_button(button("&Open as project", partial(self._give, open_project)), True),
            self.add_button(button("&Add as scenario", partial(self._give, add_scenario))),
        ]
        self.source.reading.connect(self._forget)
        self.source.loaded.connect(self._guess)
        self.kind.activated.connect(lambda: self._guess(keep_kind=True))
        for signal in (self.roles.changed, self.unit.activated, self.leave_out.clicked):
            signal.connect(self._import)
        self.source.open(source)

    def _guess(self, keep_kind: bool = False) -> None:
        if table := self.source.table:
            if keep_kind or table.headers != self.roles.headers:  # else keep the corrections
                roles = guess_roles(table, self.kind.currentData() if keep_kind else None)
                self.kind.setCurrentIndex(self.kind.findData(roles.kind))
                self.roles.show_table(table, roles)
            self._import()

    def _forget(self) -> None:
        self.imported = None
        self.banner.say(None)
        self.status.clear()
        self.notes.clear()
        self.grid.show_columns([])
        for taker in self._takers:
            taker.setEnabled(False)

    def _import(self) -> None:
        if table := self.source.table:
            self._forget()
            self.task.drop()
            try:
                choices = self.roles.roles(), self.unit.currentData(), self.leave_out.isChecked()
            except InputError as error:
                self.banner.say(str(error))
                return
            self.task.start("Importing", partial(import_table, table, *choices), self._show)

    def _show(self, imported: Imported) -> None:
        self.imported = imported
        self.grid.show_columns(columns_of(imported.summary()))
        self.notes.setPlainText("\n".join(imported.notes) or "Every row was read as it stands.")
        self.status.setText(f"Times are in {imported.project.unit}.")
        self.leave_out.setVisible(imported.has_closures)
        for taker in self._takers:
            taker.setEnabled(True)

    def _give(self, take: Callable[[Project], bool]) -> None:
        try:
            if self.imported and take(self.imported.project):
                self.accept()
        except InputError as error:
            self.banner.say(str(error))
