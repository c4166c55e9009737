"""The Export menu."""

from collections.abc import Callable
from functools import partial

from PySide6.QtWidgets import QMenu, QWidget

from pollgui.files.disk import write_bytes
from pollgui.files.project_json import title_of
from pollgui.files.queue_table_export import left_out, queues_table
from pollgui.files.result_tables import curves_table, results_table
from pollgui.files.table_export import Table
from pollgui.gui.actions import fill
from pollgui.gui.controller import Controller
from pollgui.gui.dialogs import prompts
from pollgui.gui.exporter import Exporter
from pollgui.gui.plots.figure import Figure
from pollgui.gui.tasks import Task
from pollgui.model.display import RESULTS
from pollgui.model.errors import InputError
from pollgui.studies.overview import Overview


class ExportActions(Exporter):
    def __init__(
        self,
        window: QWidget,
        controller: Controller,
        commit_edit: Callable[[], bool],
        figure: Callable[[], Figure],
    ) -> None:
        super().__init__(window, commit_edit)
        self._controller = controller
        self.task = Task(self)
        self.task.failed.connect(self.failed)
        self.for_plots = self.plot_actions(figure)
        self.menu = fill(
            QMenu("E&xport", window),
            self.action("Repor&t (PDF)…", self._report),
            self.action("&Live spreadsheet (XLSX)…", self._live_workbook),
            None,
            *self.for_plots,
            None,
            self.action("Save &results…", lambda: self.save_table(self._results())),
            self.action("Copy r&esults", lambda: self.copy_table(self._results())),
            self.action("Save &curves…", lambda: self.save_table(self._curves())),
            self.action("Copy c&urves", lambda: self.copy_table(self._curves())),
            self.action("Save &queue table…", self._save_queues),
        )

    @property
    def _unit(self) -> str | None:
        return self._controller.document.display.unit_of(RESULTS)

    def _report(self) -> None:
        from pollgui.gui.report.pdf import save_report
        from pollgui.studies.report import Report, make_report

        document, settings = self._controller.document, self._controller.checker.settings
        title = title_of(document.title)
        if not (
            path := prompts.file_to_save(self._window, "Export report", title, {".pdf": "PDF"})
        ):
            return

        def write(report: Report) -> None:
            try:
                save_report(report, title, path)
            except InputError as error:
                self.failed.emit(str(error))
            else:
                self.done.emit(f"Exported {path}")

        self.task.start(
            "Making the report",
            partial(make_report, document.project, settings, document.display),
            write,
        )

    def _live_workbook(self) -> None:
        from pollgui.files.live_workbook import live_workbook

        content = live_workbook(self._controller.system, self._unit)
        self.save(
            "Spreadsheet", {".xlsx": "Excel workbook"}, lambda path: write_bytes(path, content)
        )

    def _overview(self) -> Overview:
        if self._controller.overview is None:
            raise InputError("The results are still being calculated; export them in a moment")
        return self._controller.overview

    def _results(self) -> Table:
        found = self._overview()
        if found.result is None:
            raise InputError(f"There are no results to export. {found.problem or 'Simulating…'}")
        beside = [result for result in found.results.values() if result is not found.result]
        return results_table([found.result, *beside], self._unit, details=True)

    def _curves(self) -> Table:
        if not (self._overview().curves or self._overview().points):
            raise InputError("There are no curves to export")
        return curves_table(self._overview(), self._unit)

    def _save_queues(self) -> None:
        document = self._controller.document
        missing = left_out(document.system)
        remark = f"It leaves out {missing}; only the project file holds everything." * bool(missing)
        self.save_table(queues_table(document.system, document.project.time_unit), remark)
