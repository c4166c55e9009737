"""When the open orders will be ready, and one more."""

import datetime
from dataclasses import replace
from typing import NamedTuple

from PySide6.QtWidgets import QLineEdit, QWidget

from pollgui.api.dated import orders_table
from pollgui.basics.dates import moment_in_words, seconds_of
from pollgui.basics.errors import InputError, located
from pollgui.basics.numbers import Cell, grouped, parse_number, whole_units
from pollgui.basics.progress import Progress
from pollgui.files.table_export import Table
from pollgui.gui.dialogs.tool_dialog import ToolDialog
from pollgui.gui.item_models.grid_model import GridColumn
from pollgui.gui.services.order_files import ask_for_orders
from pollgui.gui.state.document import Document
from pollgui.gui.views.banner import Banner
from pollgui.gui.views.grid import Grid
from pollgui.gui.widgets.builders import bold, button, combo, label_for, narrow, plain_label, row
from pollgui.gui.widgets.tooltips import tip
from pollgui.model.history import History
from pollgui.studies.replay.backlog import answer, open_in_history
from pollgui.studies.replay.replayed import ADDED, NewOrder, replay_scenario

_MOST_ROWS_SHOWN = 5000
_ASSUMED = "The dates hold if no further orders come; on most plans later ones can overtake."


class _Dates(NamedTuple):
    table: Table
    columns: list[GridColumn]
    answer: str
    left_out: list[str]


class DatesDialog(ToolDialog):
    def __init__(self, parent: QWidget, document: Document) -> None:
        system, banner = document.system, Banner(document.in_words)
        super().__init__(parent, f"Ready dates: {system.name}", 1060, 620, banner)
        self._project, self._system = document.project, system
        self._from_file: History | None = None
        self._warnings: list[str] = []
        self.dates: _Dates | None = None
        self.moment = QLineEdit(f"{datetime.datetime.now():%Y-%m-%d %H:%M}")
        self.moment.setToolTip(tip("The machine starts on the open orders at this moment."))
        self.moment.setFixedWidth(150)
        self.backlog = plain_label(self._where_from(), wrap=False)
        self.product = narrow(combo("Product", ((name, name) for name in system.names)), 22)
        self.quantity = QLineEdit(placeholderText="units")
        self.quantity.setFixedWidth(90)
        self.answer, self.grid = plain_label(), Grid("Ready dates", widest_text=220)
        self.answer.setFont(bold())
        self._lay_out()
        self.save = self.add_button(button("&Save table…", self._save))
        for signal in (self.moment.textEdited, self.quantity.textEdited, self.product.activated):
            signal.connect(self._work_out)
        self._work_out()

    def _lay_out(self) -> None:
        load = button(
            "Load &open orders…", self._load, "A list with products, dates and quantities"
        )
        start = label_for(self.moment, "&From")
        self.body.addLayout(row(start, self.moment, self.backlog, None, load))
        more, size = (
            label_for(self.product, "One &more order"),
            label_for(self.quantity, "&Quantity"),
        )
        self.body.addLayout(row(more, self.product, size, self.quantity, None))
        self.body.addWidget(self.answer)
        self.body.addWidget(self.grid, 1)
        self.status.setText(_ASSUMED)

    def _where_from(self) -> str:
        history = self._project.history
        if self._from_file:
            return "with the open orders of your file"
        if history is None or history.period:
            return "with no open orders"
        if history.is_open is None:
            return "with the orders that a replay of the history has not finished by then"
        return "with the orders that the history marks as open"

    def _load(self) -> None:
        try:
            if read := ask_for_orders(self, "Load open orders", self._project):
                self._from_file, self._warnings = read
                self.backlog.setText(self._where_from())
                self._work_out()
        except InputError as error:
            self.banner.say(str(error))

    def _work_out(self) -> None:
        self.dates = None
        self.save.setEnabled(False)
        self.answer.clear()
        self.grid.show_columns([])
        self.banner.say(None)
        project, system, from_file = self._project, self._system, self._from_file
        typed, product, quantity = (
            self.moment.text(),
            self.product.currentData(),
            self.quantity.text(),
        )

        def work(progress: Progress) -> _Dates:
            with located("From"):
                moment = seconds_of(typed)
            with located("Quantity"):
                added = [NewOrder(product, parse_number(quantity))] if quantity.strip() else []
            history = from_file or open_in_history(project, system, moment, progress)
            replayed = replay_scenario(project, system, history, moment, added, progress)
            table = orders_table([replayed])
            start = table.columns.index("start")
            table = replace(
                table, rows=sorted(table.rows, key=lambda row: str(row[start] or "never"))
            )
            return _Dates(table, _columns(table), answer(replayed), replayed.left_out)

        self.task.start("Calculating", work, self._show)

    def _show(self, dates: _Dates) -> None:
        self.dates = dates
        self.save.setEnabled(True)
        self.answer.setText(dates.answer)
        self.grid.show_columns(dates.columns)
        more = f"The first {grouped(_MOST_ROWS_SHOWN)} are shown; the saved table has all."
        cut = [more] if len(dates.table.rows) > _MOST_ROWS_SHOWN else []
        self.banner.say(" ".join([*self._warnings, *dates.left_out, *cut]))
        if ADDED in dates.columns[0].values:
            self.grid.selectRow(dates.columns[0].values.index(ADDED))

    def _save(self) -> None:
        if dates := self.dates:
            self.exporter.attempt(lambda: self.exporter.save_table(dates.table))


def _columns(table: Table) -> list[GridColumn]:
    cells = dict(zip(table.columns, zip(*table.rows[:_MOST_ROWS_SHOWN], strict=True), strict=True))
    late = {row for row, is_late in enumerate(cells["late"]) if is_late}

    def in_words(moment: Cell, if_none: str) -> str:
        if not isinstance(moment, str):
            return if_none
        if moment.endswith("T23:59:59"):  # A date was promised, without a time.
            return moment_in_words(seconds_of(moment[:10])).removesuffix(" 00:00")
        return moment_in_words(seconds_of(moment))

    def moments(title: str, key: str, if_none: str = "") -> GridColumn:
        texts = [in_words(moment, if_none) for moment in cells[key]]
        return GridColumn(title, cells[key], texts=texts, flagged=late if key == "end" else ())

    verdicts = ["" if cell is None else "✗ late" if cell else "✓" for cell in cells["late"]]
    return [
        GridColumn("Order", cells["order"], words=True),
        GridColumn("Product", cells["queue"], words=True),
        GridColumn("Quantity", cells["quantity"], texts=list(map(whole_units, cells["quantity"]))),
        moments("Start", "start", "never"),
        moments("Ready", "end", "never"),
        moments("Promised", "due"),
        GridColumn("On time", verdicts, flagged=late, words=True),
    ]
