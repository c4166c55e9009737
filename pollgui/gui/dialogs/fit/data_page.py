"""A distribution from a column of measurements."""

from PySide6.QtGui import QGuiApplication
from PySide6.QtWidgets import QCheckBox, QFormLayout, QTableView, QVBoxLayout

from pollgui.api.data import fit
from pollgui.basics.numbers import grouped, localized
from pollgui.basics.progress import Progress
from pollgui.files.tables.headings import unit_in
from pollgui.fitting.report import FitReport
from pollgui.gui.dialogs.fit.page import Page
from pollgui.gui.dialogs.table_source import TableSource
from pollgui.gui.item_models.grid_model import GridColumn
from pollgui.gui.services.tasks import Task
from pollgui.gui.views.grid import Grid
from pollgui.gui.widgets import prompts
from pollgui.gui.widgets.builders import button, combo, label_for, narrow, plain_label, row
from pollgui.importing.sample import likeliest_column, read_sample, usable_columns
from pollgui.model.distribution import Distribution
from pollgui.model.families import FAMILY_LABELS
from pollgui.model.units import SECONDS, TimeScale, known_unit
from pollgui.reports.terms import TERMS


class DataPage(Page):
    def __init__(self, task: Task, scale: TimeScale) -> None:
        super().__init__()
        self._task, self._scale, self._unit = task, scale, scale.unit
        self.report: FitReport | None = None
        self.candidates: list[Distribution] = []
        self.data_itself: Distribution | None = None
        self.source = TableSource(task)
        self.column = narrow(combo("Column"), 12)
        self.kind = combo("It holds", [("durations", False), ("timestamps", True)])
        self.data_unit = combo(
            "Unit of its numbers",
            [("in the project's unit", None), *((f"in {u}", u) for u in SECONDS)],
        )
        self.leave_out = QCheckBox()
        self.summary = plain_label("Paste or open a column of durations or of timestamps.")
        self.grid = Grid("Candidate fits")
        self.grid.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.grid.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self._lay_out()
        self.source.reading.connect(self._forget)
        self.source.loaded.connect(self._list_columns)
        self.column.activated.connect(self._take_column)
        for signal in (self.kind.activated, self.data_unit.activated, self.leave_out.clicked):
            signal.connect(self._fit)
        self.grid.selectionModel().selectionChanged.connect(self.changed)

    def distribution(self) -> Distribution | None:
        rows = self.grid.selected_rows()
        return self.candidates[rows[0]] if rows and self.report else None

    def paste(self) -> None:
        self.source.open(QGuiApplication.clipboard().text())

    def open(self) -> None:
        if path := prompts.table_to_open(self, "Open data"):
            self.source.open(path)

    def _lay_out(self) -> None:
        form = QFormLayout()
        form.addRow(label_for(self.column, "&Column"), self.column)
        form.addRow(label_for(self.kind, "It &holds"), row(self.kind, self.data_unit))
        layout = QVBoxLayout(self)
        layout.addLayout(row(button("&Paste", self.paste), button("&Open…", self.open), None))
        layout.addWidget(self.source)
        layout.addLayout(form)
        for widget in (self.leave_out, self.summary):
            layout.addWidget(widget)
        layout.addWidget(self.grid, 1)
        self.leave_out.hide()

    def _list_columns(self) -> None:
        if table := self.source.table:
            chosen = self.column.currentText()
            if chosen not in table.headers:
                chosen = table.headers[likeliest_column(table)]
            self.column.clear()
            for at in usable_columns(table) or range(len(table.headers)):
                self.column.addItem(table.headers[at], at)
            self.column.setCurrentIndex(max(self.column.findText(chosen), 0))
            self._take_column()

    def _take_column(self) -> None:
        if table := self.source.table:
            at = self.column.currentData()
            self.kind.setCurrentIndex(int(table.kinds[at] == "date"))
            self.data_unit.setCurrentIndex(
                max(self.data_unit.findData(unit_in(table.headers[at])), 0)
            )
            self.data_unit.setEnabled(table.kinds[at] != "date")
            self.leave_out.setChecked(False)
            self._fit()

    def _forget(self) -> None:
        self.report = None
        self.summary.clear()
        self.grid.show_columns([])
        self.changed.emit()

    def _fit(self) -> None:
        if (table := self.source.table) is None:
            return
        column, timestamps = self.column.currentData(), self.kind.currentData()
        wanted, leave_out = known_unit(self._unit), self.leave_out.isChecked()
        scale = self._scale
        given = self.data_unit.currentData() or wanted

        def work(progress: Progress) -> FitReport:
            sample, unit, notes = read_sample(
                table, column, timestamps, given, progress, scale.calendar
            )
            if unit and not wanted:
                notes.append(
                    f"These times are in {unit}; the project has no unit to convert them to."
                )
            factor = scale.length(unit) if unit and wanted else 1
            return fit(sample, leave_out_gaps=leave_out).scaled(factor, notes)

        self._forget()
        self._task.start("Fitting", work, self._show)

    def _show(self, report: FitReport) -> None:
        self.report, fits = report, report.fits
        self.data_itself = report.sample.as_distribution()
        self.candidates = [fit.distribution for fit in fits]
        shapes = [fit if fit.distribution.family != "empirical" else None for fit in fits]
        if all(shapes):
            self.candidates.append(self.data_itself)
            shapes.append(None)
        self.summary.setText(report.summary(self._unit))
        self.leave_out.setText(f"&Leave out the {grouped(report.long_gaps)} long gaps")
        self.leave_out.setVisible(report.long_gaps > 0)
        lowest = min(fit.aic for fit in shapes if fit)
        behind = [fit.aic - lowest if fit else None for fit in shapes]
        names = [FAMILY_LABELS[time.family or time.shape] for time in self.candidates]
        self.grid.show_columns(
            [
                GridColumn("Shape, best first", names, words=True),
                GridColumn("SCV", [time.scv for time in self.candidates], TERMS["SCV"]),
                GridColumn(
                    "AIC behind",
                    behind,
                    TERMS["AIC"],
                    ["–" if points is None else localized(f"{points:.1f}") for points in behind],
                ),
                GridColumn(
                    "Distance", [fit.distance if fit else None for fit in shapes], TERMS["Distance"]
                ),
            ]
        )
        self.grid.selectRow(0)
