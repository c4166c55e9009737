"""Import tables: what was understood, the open questions, and every guess to correct."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QPlainTextEdit, QTabBar, QWidget

from pollgui.basics.errors import Ambiguous, InputError, located
from pollgui.basics.names import name_key, shortened
from pollgui.basics.numbers import brief
from pollgui.basics.progress import Progress
from pollgui.files.tables.options import ReadOptions
from pollgui.gui.dialogs.import_details import ImportDetails
from pollgui.gui.dialogs.question_panel import QuestionPanel
from pollgui.gui.dialogs.tool_dialog import ToolDialog
from pollgui.gui.item_models.grid_model import GridColumn, text_columns
from pollgui.gui.services.tasks import Task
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
from pollgui.gui.widgets.fold import Fold
from pollgui.importing.answers import READING_FLAGS, tried, with_answer, with_meaning
from pollgui.importing.asking.choices import Choices
from pollgui.importing.asking.doubts import Answer, Doubt, Unsettled, answers_to
from pollgui.importing.cutting.sheets import ColumnId, Sheet, Source, read_sheets
from pollgui.importing.imported import Imported
from pollgui.importing.importer import import_sheets
from pollgui.importing.rows.interpretation import Interpretation
from pollgui.importing.rows.stacking import stacked
from pollgui.importing.words.roles import KINDS, ROLES
from pollgui.model.calendar_text import parse_calendar
from pollgui.model.project import Project
from pollgui.presentation.description import server_line
from pollgui.presentation.display import Display

Taker = Callable[[Project], bool]
"""Receives the imported project, and says whether it took it."""

_MOST_MACHINES_LISTED = 4
_MOST_SHOWN = 30


class _State(NamedTuple):
    options: ReadOptions
    choices: Choices


class ImportDialog(ToolDialog):
    """`base` is the open project, and `scenario` the one that is shown. Tables can update them."""

    def __init__(
        self,
        parent: QWidget,
        sources: Sequence[Source],
        base: Project,
        scenario: int,
        open_project: Taker,
        add_scenario: Taker,
        update_project: Taker,
    ) -> None:
        title = sources[0].name if isinstance(sources[0], Path) else "pasted table"
        super().__init__(parent, f"Import {title}", 1180, 680)
        self.imported: Imported | None = None
        self._sources, self._options = list(sources), ReadOptions()
        self._choices = Choices(base=base, scenario=scenario)
        self._earlier: list[_State] = []
        self._sheets: list[Sheet] = []
        self._found = Interpretation()
        self._is_importing = self._has_shown_one = self._is_update = self._can_update = False
        self._topics_seen: set[str] = set()
        self._trials, self._update_project = Task(self), update_project
        self._make_controls()
        self._lay_out()
        self.close_button.setText("Cancel")
        self._open = self.add_button(
            button("&Open as project", partial(self._give, open_project)), True
        )
        self._add = self.add_button(button("&Add as scenario", partial(self._give, add_scenario)))
        hint = "Take the demand and the orders from these tables, and keep plans, costs and targets"
        self._update = self.add_button(button("U&pdate the project", self._give_update, hint))
        self.finished.connect(self._trials.drop)
        self.task.stopped.connect(self._end_import)
        self.task.asked.connect(self._ask_how_to_read, Qt.ConnectionType.QueuedConnection)
        self._read()

    def _make_controls(self) -> None:
        self.sheet = QTabBar(expanding=False, drawBase=False)
        self.sheet.setAccessibleName("Tables")
        self.sheet.currentChanged.connect(self._show_sheet)
        self.kind = combo("A row is", ((label, kind) for kind, label in KINDS.items()))
        self.kind.activated.connect(self._take_kind)
        self.headline, self.verdict = plain_label(), plain_label()
        self.headline.setFont(bold())
        self.grid = Grid("What was understood", widest_text=260)
        self.question = QuestionPanel()
        self.question.answered.connect(self._take_answer)
        self.back = button("&Take back", self._take_back, "Take back the last answer or choice")
        self.back.setEnabled(False)
        self.details = ImportDetails(self._import)
        self.details.roles.meaning_chosen.connect(self._take_meaning)
        self.details.roles.unit_chosen.connect(self._take_unit)
        self.details.typing.connect(self._offer)
        self.notes = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
        self.notes.setAccessibleName("Notes on the import")
        self.notes.setMaximumHeight(200)
        self.details_fold = Fold("Colu&mns and values", self.details)
        self.notes_fold = Fold("&Notes", self.notes)
        self.details_fold.closes_with(self.notes_fold)

    def _lay_out(self) -> None:
        more = button("Add &file…", self._add_file, "Join another table to these, by name")
        pasted = button("Add from &clipboard", self._add_pasted, "Join the copied cells to these")
        self.body.addLayout(
            row(self.sheet, label_for(self.kind, "A &row is"), self.kind, None, more, pasted)
        )
        self.body.addWidget(self.headline)
        self.body.addWidget(self.verdict)
        self.body.addWidget(self.grid, 1)
        self.body.addWidget(self.question)
        self.body.addLayout(row(self.details_fold, self.notes_fold, None, self.back))
        self.body.addWidget(self.details)
        self.body.addWidget(self.notes)

    def _add_file(self) -> None:
        self._add_sources(prompts.tables_to_open(self, "Add to the import"))

    def _add_pasted(self) -> None:
        self._add_sources([text] if (text := QGuiApplication.clipboard().text()).strip() else [])

    def _add_sources(self, sources: Sequence[Source]) -> None:
        """A file that cannot be read is not kept, so that the others can still be imported."""
        if sources:
            self._read([*self._sources, *sources])

    def _read(self, sources: list[Source] | None = None) -> None:
        wanted, options = sources or self._sources, self._options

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
        self.task.start(
            "Reading", lambda progress: stacked(read_sheets(wanted, options, progress)), take
        )

    def _ask_how_to_read(self, error: Ambiguous) -> None:
        self.banner.say(None)
        self.question.ask(Doubt("", f"{error}.", answers_to(error)))

    def _take_answer(self, answer: Answer) -> None:
        if answer.flag in READING_FLAGS:
            options = replace(self._options, **{answer.flag.replace("-", "_"): answer.value})
            self._go_on(_State(options, self._choices))
            return
        try:
            choices = with_answer(self._with_typed(), answer, self._sheets)
        except InputError as error:
            self.banner.say(str(error))
        else:
            self._go_on(_State(self._options, choices))

    def _take_meaning(self, column: ColumnId, role: str | None) -> None:
        repeats = bool(role and ROLES[self._found.kinds[column[0]]][role].repeats)
        choices = with_meaning(self._choices, column, role, repeats)
        self._choose(meanings=choices.meanings, unmapped=choices.unmapped)

    def _take_unit(self, column: ColumnId, unit: str | None) -> None:
        kept = {at: own for at, own in self._choices.units.items() if at != column}
        counts = {at: own for at, own in self._choices.unit_counts.items() if at != column}
        self._choose(units=kept | ({column: unit} if unit else {}), unit_counts=counts)

    def _take_kind(self) -> None:
        sheet = self.sheet.currentIndex()
        kept = {at: role for at, role in self._choices.meanings.items() if at[0] != sheet}
        self._choose(kinds={**self._choices.kinds, sheet: self.kind.currentData()}, meanings=kept)

    def _choose(self, **changes: Any) -> None:
        with suppress(InputError):  # Shifts that cannot be read stay in their box.
            self._choices = self._with_typed()
        self._go_on(_State(self._options, replace(self._choices, **changes)))

    def _go_on(self, state: _State) -> None:
        self._earlier.append(_State(self._options, self._choices))
        self._take_state(state)

    def _take_back(self) -> None:
        self._take_state(self._earlier.pop())

    def _take_state(self, state: _State) -> None:
        needs_reading = state.options != self._options
        self._options, self._choices = state
        self.details.show_choices(self._choices)
        self.back.setEnabled(bool(self._earlier))
        if needs_reading:
            self._read()
        else:
            self._import()

    def _with_typed(self) -> Choices:
        with located("Shifts"):
            shifts = self.details.shifts.text().strip()
            return self.details.with_values(
                replace(self._choices, calendar=parse_calendar(shifts) if shifts else None)
            )

    def _forget(self) -> None:
        self.imported = None
        self._trials.drop()
        self.banner.say(None)
        self.headline.clear()
        self.verdict.hide()
        self.notes.clear()
        self.question.setEnabled(False)
        self.grid.show_columns([])
        self._offer()

    def _import(self) -> None:
        if not self._sheets:
            return
        self._is_importing = self._has_shown_one
        self._forget()
        try:
            self._choices = self._with_typed()
        except InputError as error:
            self.task.drop()
            self._show((self._found, error))
            return
        sheets, choices = self._sheets, self._choices

        def work(progress: Progress) -> tuple[Interpretation, Imported | InputError]:
            found = Interpretation()
            try:
                return found, import_sheets(sheets, choices, progress, found)
            except InputError as error:
                return found, error

        self.task.start("Importing", work, self._show)

    def _show(self, outcome: tuple[Interpretation, Imported | InputError]) -> None:
        found, imported = outcome
        self._is_importing, self._has_shown_one = False, True
        self._found = found if found.kinds else self._found
        self._show_sheet()
        if isinstance(imported, Imported):
            self._show_imported(imported)
        elif isinstance(imported, Ambiguous):
            self._ask_how_to_read(imported)
        elif isinstance(imported, Unsettled) and imported.answers:
            self._ask([imported.doubt])
            self.headline.setText("There is no model yet. The table begins like this:")
            self.grid.show_columns(_first_rows(self._sheets[self.sheet.currentIndex()]))
        else:
            self._ask([])
            self.banner.say(str(imported))
            self.details_fold.setChecked(True)
        self._offer()

    def _ask(self, doubts: Sequence[Doubt]) -> None:
        self.question.ask(next(iter(doubts), None), len(doubts) - 1)
        if doubts and (doubts[0].answers[1:] or not doubts[0].topic):
            work = partial(tried, doubts[0], self._sheets, self._choices)
            self._trials.start(
                "Trying", work, partial(self.question.show_loads, others=len(doubts) - 1)
            )

    def _show_imported(self, imported: Imported) -> None:
        self.imported, self._is_update = imported, imported.is_update
        self._topics_seen = {doubt.topic for doubt in imported.doubts}
        base = self._choices.base
        known = set(map(name_key, base.scenarios[self._choices.scenario].names)) if base else set()
        names = {name_key(name) for system in imported.systems for name in system.names}
        self._can_update = imported.is_update or 2 * len(known & names) > len(known)
        self._ask(imported.doubts)
        self.headline.setText(_headline(imported))
        self.grid.show_columns(_understood(imported))
        self.notes.setPlainText("\n".join([*imported.notes, "", *imported.read_back()]))
        asked = {doubt.text for doubt in imported.doubts[:1]}
        verdicts = [text for text in imported.verdicts if text not in asked]
        self.verdict.setText("\n".join(verdicts[:2]))
        self.verdict.setVisible(bool(verdicts))

    def _show_sheet(self) -> None:
        if self._sheets:
            sheet = self._sheets[self.sheet.currentIndex()]
            self.kind.setCurrentIndex(self.kind.findData(self._found.kinds.get(sheet.id)))
            self.details.roles.show_sheet(sheet, self._found)

    def _offer(self) -> None:
        """The buttons stay as they are during an import, so that a click on one is not lost."""
        self._update.setVisible(self._can_update)
        self._open.setVisible(not self._is_update)
        (self._update if self._is_update else self._open).setDefault(True)
        is_on_its_way = self._is_importing or self.details.is_pending
        for taker in (self._open, self._add, self._update):
            taker.setEnabled(self.imported is not None or is_on_its_way)

    def _end_import(self) -> None:
        self._is_importing = False
        self._offer()

    def _give_update(self) -> None:
        seen = self._topics_seen
        if not self._is_update:
            self._choose(is_update=True)
        self.when_ready(partial(self._hand_over, self._update_project, seen))

    def _give(self, take: Taker) -> None:
        self.when_ready(partial(self._hand_over, take, self._topics_seen))

    def _hand_over(self, take: Taker, topics_seen: set[str]) -> None:
        """What was typed last may have raised a question, which must be seen first."""
        if self.imported is None or self._topics_seen - topics_seen:
            return
        project = self.imported.project
        if take is not self._update_project:
            project = project.replace(scenarios=tuple(self.imported.systems))
        try:
            if take(project):
                self.accept()
        except InputError as error:
            self.banner.say(str(error))


def _headline(imported: Imported) -> str:
    systems, display = imported.systems, Display.of(imported.project)
    if len(systems) > 1:
        loads = [f"{shortened(system.name, 24)} at {brief(system.load, 3)}" for system in systems]
        more = ", …" if loads[_MOST_MACHINES_LISTED:] else ""
        return f"{len(systems)} scenarios. Loads: {', '.join(loads[:_MOST_MACHINES_LISTED])}{more}"
    (system,), what = systems, "product" if display.view == "plant" else "queue"
    count = f"{len(system.queues)} {what}{'s' if system.queues[1:] else ''}"
    return f"{count} at load {brief(system.load, 3)} · {server_line(system, display)}"


def _first_rows(sheet: Sheet) -> list[GridColumn]:
    columns = zip(sheet.table.headers[:_MOST_SHOWN], sheet.table.columns, strict=False)
    return [GridColumn(title, cells.first(_MOST_SHOWN), words=True) for title, cells in columns]


def _understood(imported: Imported) -> list[GridColumn]:
    headings, *rows = imported.understood().as_texts()
    columns = text_columns(headings, rows)
    if len(imported.systems) > 1:
        columns[1] = replace(columns[1], words=True)
    elif imported.observed_waits is not None:
        unit = imported.project.scale(imported.systems[0]).name()
        columns.append(GridColumn(f"Observed wait ({unit})", imported.observed_waits.tolist()))
        if imported.model:
            columns.append(GridColumn(f"Model wait ({unit})", imported.model.mean_wait.tolist()))
    return columns
