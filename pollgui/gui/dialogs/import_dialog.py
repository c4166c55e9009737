"""Import tables, with a preview in which every guess can be corrected."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QSignalBlocker
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import (
    QCheckBox,
    QFormLayout,
    QGroupBox,
    QHBoxLayout,
    QPlainTextEdit,
    QTabBar,
    QTabWidget,
    QWidget,
)

from pollgui.basics.errors import Ambiguous, InputError, located
from pollgui.basics.names import shortened
from pollgui.basics.progress import Progress
from pollgui.gui.dialogs.column_roles import ColumnRoles
from pollgui.gui.dialogs.questions import Questions
from pollgui.gui.dialogs.tool_dialog import ToolDialog
from pollgui.gui.item_models.grid_model import columns_of
from pollgui.gui.views.grid import Grid
from pollgui.gui.widgets import prompts
from pollgui.gui.widgets.builders import (
    bold,
    button,
    combo,
    label_for,
    plain_label,
    row,
    without_mnemonic,
)
from pollgui.gui.widgets.field import Field
from pollgui.gui.widgets.tooltips import explained, tip
from pollgui.importing.asking.choices import Choices
from pollgui.importing.asking.doubts import Unsettled
from pollgui.importing.cutting.sheets import ColumnId, Sheet, Source, read_sheets
from pollgui.importing.importer import Imported, import_sheets
from pollgui.importing.rows.interpretation import Interpretation
from pollgui.importing.words.roles import KINDS, ROLES
from pollgui.model.calendar_text import EXAMPLE, parse_calendar
from pollgui.model.project import Project
from pollgui.model.units import SECONDS

Taker = Callable[[Project], bool]
"""Receives the imported project, and says whether it took it."""

_FOR_ALL = {
    "run rate": ("Run rate", "300/h"),
    "demand": ("Demand", "1200/week"),
    "order size": ("Order size", "50"),
    "switchover mean": ("Changeover", "30 min"),
    "availability": ("Availability", "92%"),
    "repair mean": ("Repair time", "45 min"),
    "changeover cost": ("Changeover cost", "450"),
    "holding percentage": ("Holding a year", "25%"),
    "fill rate": ("Fill rate", "98%"),
}
_MOST_WARNINGS_SHOWN = 3


class ImportDialog(ToolDialog):
    """`base` is the open scenario, which tables that are no whole plant can update."""

    def __init__(
        self,
        parent: QWidget,
        sources: Sequence[Source],
        base: Project,
        open_project: Taker,
        add_scenario: Taker,
        update_scenario: Taker,
    ) -> None:
        title = sources[0].name if isinstance(sources[0], Path) else "pasted table"
        super().__init__(parent, f"Import {title}", 1180, 680)
        self.imported: Imported | None = None
        self._sources, self._choices = list(sources), Choices(base=base)
        self._sheets: list[Sheet] = []
        self._found = Interpretation()
        self._is_importing = self._has_shown_one = self._is_update = False
        self._warnings_seen = 0
        self._make_controls()
        self._lay_out()
        self.close_button.setText("Cancel")
        self._open = self.add_button(
            button("&Open as project", partial(self._give, open_project)), True
        )
        self._add = self.add_button(button("&Add as scenario", partial(self._give, add_scenario)))
        self._update = self.add_button(
            button("U&pdate the scenario", partial(self._give, update_scenario))
        )
        self.task.stopped.connect(self._end_import)
        self.task.asked.connect(self.source.ask)
        self.source.answered.connect(self._read)
        self._read()

    def _make_controls(self) -> None:
        self.source, self.roles = Questions(), ColumnRoles()
        self.roles.meaning_chosen.connect(self._take_meaning)
        self.roles.unit_chosen.connect(self._take_unit)
        self.sheet = QTabBar(expanding=False, drawBase=False)
        self.sheet.setAccessibleName("Tables")
        self.sheet.currentChanged.connect(self._show_sheet)
        self.kind = combo("It holds", ((label, kind) for kind, label in KINDS.items()))
        self.kind.activated.connect(self._take_kind)
        self.shifts = Field(self._import, f"such as {EXAMPLE}")
        self.shifts.setToolTip(explained("Calendar"))
        self.for_all = {
            role: Field(self._import, f"such as {hint}") for role, (_, hint) in _FOR_ALL.items()
        }
        for field in self.for_all.values():
            field.setToolTip(tip("One value for all products. It comes before any column."))
        for field in (self.shifts, *self.for_all.values()):
            field.textEdited.connect(self._offer)
        self.unit = combo("Time unit", [("automatic", None), *((unit, unit) for unit in SECONDS)])
        self.leave_out = QCheckBox("&Leave out long gaps, such as holidays")
        self.unit.activated.connect(self._import)
        self.leave_out.clicked.connect(self._import)
        self.verdict = plain_label()
        self.verdict.setFont(bold())
        self.grid = Grid("The imported queues")
        self.notes = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
        self.notes.setAccessibleName("The model as it was read")

    def _lay_out(self) -> None:
        more = button("Add &file…", self._add_file, "Join another table to these, by name")
        pasted = button("Add from &clipboard", self._add_pasted, "Join the copied cells to these")
        top = row(self.sheet, label_for(self.kind, "It &holds"), self.kind, None, more, pasted)
        self.body.addLayout(top)
        self.body.addWidget(self.source)
        self.body.addWidget(self.roles)
        form = QFormLayout()
        form.addRow(label_for(self.shifts, "&Shifts"), self.shifts)
        form.addRow(label_for(self.unit, "Time &unit"), self.unit)
        form.addRow(self.leave_out)
        group = QGroupBox("For all products")
        values = QFormLayout(group)
        for role, field in self.for_all.items():
            values.addRow(label_for(field, _FOR_ALL[role][0]), field)
        form.addRow(group)
        self.shifts.setMinimumWidth(
            self.fontMetrics().horizontalAdvance(self.shifts.placeholderText()) + 20
        )
        self.preview = QTabWidget()
        self.preview.tabBar().setAccessibleName("Preview")
        self.preview.addTab(self.notes, "In words")
        self.preview.addTab(self.grid, "Times and waits")
        lower = QHBoxLayout()
        lower.addLayout(form)
        lower.addWidget(self.preview, 1)
        self.body.addWidget(self.verdict)
        self.body.addLayout(lower, 1)
        self.leave_out.hide()

    def _add_file(self) -> None:
        self._add_sources(prompts.tables_to_open(self, "Add to the import"))

    def _add_pasted(self) -> None:
        self._add_sources([text] if (text := QGuiApplication.clipboard().text()).strip() else [])

    def _add_sources(self, sources: Sequence[Source]) -> None:
        """A file that cannot be read is not kept, so that the others can still be imported."""
        if sources:
            self._read([*self._sources, *sources])

    def _read(self, sources: list[Source] | None = None) -> None:
        wanted = sources or self._sources

        def take(sheets: list[Sheet]) -> None:
            self._sources, self._sheets, self._found = wanted, sheets, Interpretation()
            with QSignalBlocker(self.sheet):
                while self.sheet.count():
                    self.sheet.removeTab(0)
                for sheet in sheets:
                    self.sheet.addTab(without_mnemonic(shortened(sheet.name, 28)))
            self._import()

        if sources is None:
            self._forget()
        self.task.start("Reading", partial(read_sheets, wanted, self.source.options), take)

    def _take_meaning(self, column: ColumnId, role: str | None) -> None:
        """A role moves to the column that is given it, unless several columns can have it."""
        is_single = role and not ROLES[self._found.kinds[column[0]]][role].repeats
        others = self._choices.meanings.items()
        kept = {
            at: own for at, own in others if not (is_single and own == role and at[0] == column[0])
        }
        self._choose(meanings=kept | {column: role})

    def _take_unit(self, column: ColumnId, unit: str | None) -> None:
        kept = {at: own for at, own in self._choices.units.items() if at != column}
        self._choose(units=kept | ({column: unit} if unit else {}))

    def _take_kind(self) -> None:
        sheet = self.sheet.currentIndex()
        kept = {at: role for at, role in self._choices.meanings.items() if at[0] != sheet}
        self._choose(kinds={**self._choices.kinds, sheet: self.kind.currentData()}, meanings=kept)

    def _choose(self, **changes: Any) -> None:
        self._choices = replace(self._choices, **changes)
        self._import()

    def _forget(self) -> None:
        self.imported = None
        self.banner.say(None)
        self.status.clear()
        self.verdict.hide()
        self.notes.clear()
        self.grid.show_columns([])
        self._offer()

    def _import(self) -> None:
        if not self._sheets:
            return
        self._is_importing = self._has_shown_one
        self._forget()
        sheets, shifts = self._sheets, self.shifts.text().strip()
        choices = replace(
            self._choices,
            time_unit=self.unit.currentData(),
            values={role: text for role, f in self.for_all.items() if (text := f.text().strip())},
            leave_out_gaps=self.leave_out.isChecked(),
        )

        def work(progress: Progress) -> tuple[Interpretation, Imported | InputError]:
            found = Interpretation()
            try:
                with located("Shifts"):
                    calendar = parse_calendar(shifts) if shifts else None
                return found, import_sheets(
                    sheets, replace(choices, calendar=calendar), progress, found
                )
            except InputError as error:
                return found, error

        self.task.start("Importing", work, self._show)

    def _show(self, outcome: tuple[Interpretation, Imported | InputError]) -> None:
        found, imported = outcome
        self._is_importing, self._has_shown_one = False, True
        self._found = found if found.kinds else self._found
        self._show_sheet()
        if isinstance(imported, InputError):
            if isinstance(imported, Ambiguous):
                self.source.ask(imported)
            self.banner.say(
                imported.doubt.with_control if isinstance(imported, Unsettled) else str(imported)
            )
            self._offer()
            return
        self.imported = imported
        self._is_update, self._warnings_seen = imported.is_update, len(imported.doubts)
        warnings = [f"⚠ {doubt.with_control}" for doubt in imported.doubts]
        more = warnings[_MOST_WARNINGS_SHOWN:]
        shown = warnings[:_MOST_WARNINGS_SHOWN] + [
            f"{len(more)} more stand under “In words”."
        ] * bool(more)
        self.banner.say("\n".join(shown))
        self.grid.show_columns(columns_of(imported.summary()))
        self.notes.setPlainText("\n".join([*more, *imported.read_back(), "", *imported.notes]))
        project = imported.project
        verdicts = [text for text in imported.verdicts if text not in self.banner.text()]
        self.verdict.setText("\n".join(verdicts[:_MOST_WARNINGS_SHOWN]))
        self.verdict.setVisible(bool(verdicts))
        self.status.setText(f"Times and waits are in {project.scale(project.scenarios[0]).name()}.")
        self.leave_out.setVisible(imported.has_closures)
        if imported.observed_waits is not None:
            self.preview.setCurrentWidget(self.grid)
        self._offer()

    def _show_sheet(self) -> None:
        if self._sheets:
            sheet = self._sheets[self.sheet.currentIndex()]
            self.kind.setCurrentIndex(self.kind.findData(self._found.kinds.get(sheet.id)))
            self.roles.show_sheet(sheet, self._found)

    def _offer(self) -> None:
        """The buttons stay as they are during an import, so that a click on one is not lost."""
        is_update = self._is_update
        self._update.setVisible(is_update)
        self._open.setVisible(not is_update)
        (self._update if is_update else self._open).setDefault(True)
        fields = self.shifts, *self.for_all.values()
        is_on_its_way = self._is_importing or any(field.is_pending for field in fields)
        for taker in (self._open, self._add, self._update):
            taker.setEnabled(self.imported is not None or is_on_its_way)

    def _end_import(self) -> None:
        self._is_importing = False
        self._offer()

    def _give(self, take: Taker) -> None:
        self.when_ready(partial(self._hand_over, take, self._warnings_seen))

    def _hand_over(self, take: Taker, warnings_seen: int) -> None:
        """What was typed last may have raised a warning, which must be seen first."""
        if self.imported and len(self.imported.doubts) > warnings_seen:
            return
        try:
            if self.imported and take(self.imported.project):
                self.accept()
        except InputError as error:
            self.banner.say(str(error))
