"""The Decide menu. Each dialog is imported when first opened, to keep the launch quick."""

from functools import partial

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QInputDialog, QMenu, QWidget

from pollgui.gui.dialogs.tool_dialog import ToolDialog
from pollgui.gui.state.controller import Controller
from pollgui.gui.views.queue_pane import QueuePane
from pollgui.gui.widgets.builders import action, fill
from pollgui.presentation.display import OPTIONAL_GROUPS, ORDER_SPREAD, groups_in_use

_TITLES = {
    "Goals": "&Targets and costs of waiting",
    "Money": "Mon&ey: changeover and holding costs",
    "Stock": "Made to &stock or to order, and shelf lives",
    "Visit time limit": "Visit time &limit (longest run)",
    "Minimum run": "Minimum &runs",
    "Group": "&Groups (product families)",
    "Batches": "&Batches",
    ORDER_SPREAD: "Orders of &varying size",
}
_CURRENCIES = ("€", "$", "£", "¥", "")
_KEYS = {"Goals": "Ctrl+T"}


class DecideActions(QObject):
    def __init__(self, window: QWidget, controller: Controller, pane: QueuePane) -> None:
        super().__init__(window)
        self._window, self._document, self._pane = window, controller.document, pane
        self._controller, self._checker = controller, controller.checker
        entry = partial(action, self, ready=pane.commit_edit)
        self._toggles = {
            group: entry(_TITLES.get(group, group), partial(self._toggle, group), _KEYS.get(group))
            for group in (*OPTIONAL_GROUPS, ORDER_SPREAD)
        }
        self.menu = fill(
            QMenu("De&cide", window),
            entry("&What if…", self._what_if, "Ctrl+Shift+W"),
            entry("What &matters most…", self._sensitivity),
            entry("&Optimise…", self._optimise, "Ctrl+Shift+O"),
            None,
            entry("&Product wheel…", pane.wheel_wanted.emit),
            *self._toggles.values(),
            None,
            entry("&Currency…", self._ask_currency),
        )
        self.menu.aboutToShow.connect(self._mark_toggles)

    def _mark_toggles(self) -> None:
        shown = self._pane.model.groups | groups_in_use(self._document.system)
        for group, toggle in self._toggles.items():
            toggle.setCheckable(True)
            toggle.setChecked(group in shown)

    def _toggle(self, group: str) -> None:
        """Columns that hold something cannot be hidden; go to them instead."""
        model, table = self._pane.model, self._pane.table
        if group == ORDER_SPREAD:
            self._pane.show_view("plant")
        in_use = group in groups_in_use(self._document.system)
        model.show_group(group, in_use or group not in model.groups)
        if columns := [at for at, column in enumerate(model.columns) if column.group == group]:
            table.select_rows([table.currentIndex().row()], columns[0])
            table.setFocus()

    def _ask_currency(self) -> None:
        labels = list(dict.fromkeys([self._document.project.currency or "", *_CURRENCIES]))
        question = "The &label for money. Amounts are not converted."
        text, accepted = QInputDialog.getItem(self._window, "Currency", question, labels)
        if accepted:
            self._document.edit_project("Set currency", lambda p: p.replace(currency=text.strip()))

    def _open(self, dialog: ToolDialog) -> None:
        dialog.open_with_remark(self._controller.about_the_slider)

    def _what_if(self) -> None:
        from pollgui.gui.dialogs.what_if_dialog import WhatIfDialog

        self._open(WhatIfDialog(self._window, self._document, self._checker.settings))

    def _sensitivity(self) -> None:
        from pollgui.gui.dialogs.sensitivity_dialog import SensitivityDialog

        self._open(SensitivityDialog(self._window, self._document, self._checker.settings))

    def _optimise(self) -> None:
        from pollgui.gui.dialogs.optimise_dialog import OptimiseDialog

        self._open(OptimiseDialog(self._window, self._document, self._checker.settings))
