"""The upper half of the window: the queue table and its tool bar."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QPoint, QSize, Qt, Signal
from PySide6.QtWidgets import QMenu, QToolBar, QToolButton, QVBoxLayout, QWidget

from pollgui.basics.names import unused_name
from pollgui.gui.item_models.queue_model import QueueModel
from pollgui.gui.state.controller import Controller
from pollgui.gui.views.import_button import ImportButton
from pollgui.gui.views.queue_table import QueueTable
from pollgui.gui.views.server_line import ServerLine
from pollgui.gui.views.wording import Wording
from pollgui.gui.widgets.builders import action, combo, fill, label_for, narrow, row
from pollgui.gui.widgets.field import take_in_typing
from pollgui.gui.widgets.tooltips import explained
from pollgui.model.disciplines import DISCIPLINES
from pollgui.model.edits import replace_queues
from pollgui.model.system import System
from pollgui.presentation import plant_words, row_edits
from pollgui.presentation.display import View

_DISCIPLINE_TITLES = {
    "globally-gated": "Gl&obally gated",
    "binomial-gated": "&Binomial-gated",
    "binomial-exhaustive": "Binomial-e&xhaustive",
    "bernoulli": "Be&rnoulli",
}


class QueuePane(QWidget):
    fit_wanted = Signal()
    server_wanted = Signal()
    wheel_wanted = Signal()

    def __init__(self, controller: Controller) -> None:
        super().__init__()
        self._controller, self._document = controller, controller.document
        self.model = QueueModel(self._document)
        self.table = QueueTable(self.model)
        self._make_actions()
        self._word_actions()
        self._make_settings()

        self.tools = QToolBar(iconSize=QSize(16, 16))
        self.tools.setAccessibleName("Queue tools")
        self.tools.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonTextBesideIcon)
        self.tools.addActions([*self.row_actions, self.fit_action])
        for entry in self.row_actions[1:]:
            if isinstance(tool := self.tools.widgetForAction(entry), QToolButton):
                tool.setToolButtonStyle(Qt.ToolButtonStyle.ToolButtonIconOnly)
        self.server = ServerLine(self._document, self.server_action)
        self.import_button = ImportButton()
        self.top_row = row(
            label_for(self.scenario, "Sce&nario"),
            self.scenario,
            self.tools,
            self.server,
            None,
            self.import_button,
            label_for(self.view, "View"),
            self.view,
        )
        self.top_row.setStretchFactor(self.server, 100)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(2)
        layout.addLayout(self.top_row)
        layout.addWidget(self.table, 1)
        self.top_row.setSpacing(6)

        self.context_menu = fill(
            QMenu(self), self.fit_action, None, *self.row_actions, None, self.discipline_menu
        )
        self.table.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.table.customContextMenuRequested.connect(self._show_context_menu)
        self.table.selectionModel().selectionChanged.connect(
            lambda: controller.select_rows(tuple(self.table.selected_rows()))
        )
        self._document.changed.connect(self._refresh)
        self._refresh()

    def commit_edit(self) -> bool:
        """Take in whatever is still being typed; False if it is not valid."""
        return all([self.table.commit_edit(), take_in_typing(self)])

    def _make_actions(self) -> None:
        entries: list[tuple[str, str, Callable[[], object], str, str]] = [
            ("&Add queue", "add", self._add, "Ctrl+Return", "Add a queue at the end"),
            ("&Duplicate", "duplicate", self._duplicate, "Ctrl+D", "Copy the selected queues"),
            ("De&lete", "delete", self._delete, "Ctrl+Del", "Delete the selected queues"),
            ("U&p", "up", partial(self._move, -1), "Alt+Up", "Move the selected queues up"),
            ("Do&wn", "down", partial(self._move, 1), "Alt+Down", "Move the selected queues down"),
        ]
        self.row_actions = [
            action(self, text, run, keys, hint, icon_name)
            for text, icon_name, run, keys, hint in entries
        ]
        hint = "Describe the selected time, choose its shape, or fit it to your data"
        self.fit_action = action(
            self, "&Fit helper…", self.fit_wanted.emit, "Ctrl+F", hint, "fit", self.commit_edit
        )
        hint = "Edit the visit order, the changeover matrix, the shifts and the breakdowns"
        self.server_action = action(
            self, "Ser&ver…", self.server_wanted.emit, "Ctrl+R", hint, "route", self.commit_edit
        )
        self.discipline_menu = fill(
            QMenu("D&iscipline of selected queues", self),
            *(
                action(
                    self,
                    _DISCIPLINE_TITLES.get(name, f"&{name.title()}"),
                    partial(self._set_discipline, name),
                )
                for name in DISCIPLINES
            ),
        )

    def _word_actions(self) -> None:
        wording = Wording(self, self._document)
        for entry in self.row_actions:
            wording.add(entry)
        wording.add(self.server_action, "&Machine…")
        wording.add(self.discipline_menu.menuAction(), "Selected products ru&n")
        for entry, name in zip(self.discipline_menu.actions(), DISCIPLINES, strict=True):
            wording.add(entry, plant_words.DISCIPLINES.get(name, name).capitalize())
        self.discipline_menu.aboutToShow.connect(self._offer_disciplines)

    def _offer_disciplines(self) -> None:
        for entry, name in zip(self.discipline_menu.actions(), DISCIPLINES, strict=True):
            entry.setVisible(
                self._document.display.view == "times" or name in plant_words.DISCIPLINES
            )

    def _make_settings(self) -> None:
        self.scenario = narrow(combo("Scenario"), 17)
        self.scenario.setToolTip(explained("Scenario"))
        self.scenario.activated.connect(self._document.switch_to)
        self.view = combo("View", [("Plant", "plant"), ("Times", "times")])
        self.view.setToolTip(explained("View"))
        self.view.activated.connect(lambda: self.show_view(self.view.currentData()))

    def show_view(self, view: View) -> None:
        if self.commit_edit():
            self._document.look(view, self._document.display.as_rates)
        self._refresh()

    def _refresh(self) -> None:
        project = self._document.project
        if project.names != tuple(map(self.scenario.itemText, range(self.scenario.count()))):
            self.scenario.clear()
            self.scenario.addItems(project.names)
        self.view.setCurrentIndex(self.view.findData(self._document.display.view))
        self.scenario.setCurrentIndex(self._document.scenario)

    def _show_context_menu(self, position: QPoint) -> None:
        self.context_menu.popup(self.table.viewport().mapToGlobal(position))

    def _edit_rows(self, step: str, change: Callable[[System, list[int]], System]) -> list[int]:
        """Apply a change to the selected rows, and return them if it did anything."""
        if not self.commit_edit():
            return []
        rows = self.table.selected_rows() or [max(self.table.currentIndex().row(), 0)]
        before = self._document.system
        step = plant_words.in_view(step, self._document.display.view)
        self._document.edit(step, lambda system: change(system, rows))
        return [] if self._document.system is before else rows

    def _add(self) -> None:
        if self._edit_rows("Add queue", lambda system, rows: self._with_new_row(system)):
            self.table.select_rows([self.model.rowCount() - 1], self.model.column_of("name"))
            self.table.setFocus()

    def _with_new_row(self, system: System) -> System:
        grown, row = row_edits.add_queues(system), len(system.queues)
        if self._document.display.view == "times":
            return grown
        name = unused_name(f"Product {row + 1}", [*system.names, *system.groups])
        return replace_queues(grown, {row: grown.queues[row].replace(name=name)})

    def _duplicate(self) -> None:
        if rows := self._edit_rows("Duplicate queues", row_edits.duplicate_queues):
            self.table.select_rows(range(rows[-1] + 1, rows[-1] + 1 + len(rows)))

    def _delete(self) -> None:
        self._edit_rows("Delete queues", row_edits.delete_queues)

    def _move(self, step: int) -> None:
        if rows := self._edit_rows("Move queues", partial(row_edits.move_queues, step=step)):
            self.table.select_rows([row + step for row in rows])

    def _set_discipline(self, name: str) -> None:
        if self.commit_edit() and (rows := self.table.selected_rows()):
            column = self.model.column_of("discipline")
            self.model.write("Set discipline", {(row, column): name for row in rows})
