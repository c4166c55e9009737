"""The commands about the history, dates and machines, which join the other menus."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu, QWidget

from pollgui.basics.errors import InputError
from pollgui.gui.services.exporter import Exporter
from pollgui.gui.services.order_files import ask_for_orders
from pollgui.gui.services.waiting import wait_for
from pollgui.gui.state.controller import Controller
from pollgui.gui.views.history_tab import HistoryTab
from pollgui.gui.views.queue_pane import QueuePane
from pollgui.gui.views.schedule_tab import ScheduleTab
from pollgui.gui.views.tab_set import TabSet
from pollgui.gui.widgets.builders import action
from pollgui.model.history import updated

_SCHEDULE_KINDS = {".pdf": "PDF, one week a page", ".xlsx": "Excel workbook", ".csv": "CSV"}


class DateActions(QObject):
    def __init__(
        self,
        window: QWidget,
        controller: Controller,
        pane: QueuePane,
        tabs: TabSet,
        exporter: Exporter,
    ) -> None:
        super().__init__(window)
        self._window, self._controller, self._document = window, controller, controller.document
        self._pane, self._tabs, self._exporter = pane, tabs, exporter
        entry = partial(action, self, ready=pane.commit_edit)
        self._load = exporter.action("Load orders as the &history…", self._load_history)
        self._drop = entry("Re&move the history", self._remove_history)
        self._ready = entry("Ready &dates for open orders…", self._ready_dates, "Ctrl+Shift+R")
        self._move = entry("&Move to another machine…", self._move_product)
        self._schedule = exporter.action("Sche&dule (PDF, XLSX, CSV)…", self._save_schedule)
        self._orders = exporter.action("Repla&yed orders…", self._save_orders)
        tabs.tab_of(ScheduleTab).export_wanted.connect(self._schedule.trigger)
        self._document.changed.connect(self._enable)

    def join(self, file: QMenu, decide: QMenu, scenario: QMenu, export: QMenu) -> None:
        """Each menu gets its commands at the end of its first group."""
        for menu, entries in (
            (file, [self._load, self._drop]),
            (decide, [self._ready]),
            (scenario, [self._move]),
            (export, [self._schedule, self._orders]),
        ):
            menu.insertActions(next(filter(QAction.isSeparator, menu.actions())), entries)
        self._pane.context_menu.addAction(self._move)

    def _enable(self) -> None:
        for entry in (self._drop, self._orders):
            entry.setEnabled(self._document.project.history is not None)

    def _load_history(self) -> None:
        document = self._document
        if read := ask_for_orders(self._window, "Load orders", document.project):
            history = updated(document.project.history, read.history)
            document.edit_project("Load history", lambda project: project.replace(history=history))
            self._tabs.setCurrentWidget(self._tabs.tab_of(HistoryTab))
            document.rejected.emit(" ".join(read.warnings))

    def _remove_history(self) -> None:
        self._document.edit_project("Remove history", lambda p: p.replace(history=None))

    def _ready_dates(self) -> None:
        from pollgui.gui.dialogs.dates_dialog import DatesDialog

        DatesDialog(self._window, self._document).open()

    def _move_product(self) -> None:
        from pollgui.gui.dialogs.move_dialog import MoveDialog

        document = self._document
        if document.system.machine is None or len(document.project.machines) < 2:
            document.rejected.emit(
                "A move needs two machines. Give each one a scenario, and type its name under "
                '"Machine" in that scenario\'s settings (Ctrl+R).'
            )
            return
        product = document.system.names[max(self._pane.table.currentIndex().row(), 0)]
        MoveDialog(self._window, document, product, self._controller.checker.settings).open()

    def _save_schedule(self) -> None:
        from pollgui.api.dated import save_schedule, schedule

        tab, document = self._tabs.tab_of(ScheduleTab), self._document
        if tab.isVisible():
            laid_out = tab.to_export()
        else:
            work = partial(schedule, document.project, scenario=document.system.name)
            laid_out = wait_for(self._window, "Scheduling", work)

        def write(path: Path) -> None:
            if path.suffix.lower() == ".pdf":  # Drawing belongs on this thread.
                save_schedule(laid_out, path)
            else:
                wait_for(self._window, "Exporting", partial(save_schedule, laid_out, path), False)

        self._exporter.save("Schedule", _SCHEDULE_KINDS, write, laid_out.warning or "")

    def _save_orders(self) -> None:
        from pollgui.api.dated import orders_table

        if (replayed := self._controller.history.replayed) is None:
            raise InputError(f"There are no orders to export. {self._controller.history.why_none}")
        table = wait_for(self._window, "Exporting", partial(orders_table, [replayed]))
        self._exporter.save_table(table)
