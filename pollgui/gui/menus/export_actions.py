"""The Export menu."""

from collections import deque
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from PySide6.QtWidgets import QMenu, QWidget

from pollgui.basics.errors import InputError
from pollgui.basics.names import shortened, unused_name
from pollgui.basics.numbers import brief
from pollgui.basics.progress import Progress
from pollgui.figures.figure import Figure
from pollgui.files import template
from pollgui.files.disk import write_bytes
from pollgui.files.project_json import title_of
from pollgui.files.queue_table_export import left_out, queues_table
from pollgui.files.result_tables import curves_table, errors_table, results_table
from pollgui.files.summary_sheet import with_summary
from pollgui.files.table_export import Table
from pollgui.gui.services.exporter import Exporter
from pollgui.gui.services.tasks import Task
from pollgui.gui.state.controller import Controller
from pollgui.gui.views.result_tabs import ErrorTab
from pollgui.gui.views.stock_tab import StockTab
from pollgui.gui.widgets import prompts
from pollgui.gui.widgets.builders import fill
from pollgui.gui.widgets.prompts import Button
from pollgui.model.edits import scaled_to
from pollgui.model.system import System
from pollgui.presentation.display import RESULTS
from pollgui.studies.overview import Overview

_Drawing = Callable[[], None]


class _Pending(NamedTuple):
    path: Path
    work: Callable[[Progress], _Drawing]


class ExportActions(Exporter):
    def __init__(
        self,
        window: QWidget,
        controller: Controller,
        commit_edit: Callable[[], bool],
        figure: Callable[[], Figure],
        shown_tab: Callable[[], QWidget],
        shown_results: Callable[[], Table],
    ) -> None:
        super().__init__(window, commit_edit)
        self._controller, self._shown_tab = controller, shown_tab
        self.task = Task(self)
        self._reports: deque[_Pending] = deque()
        self._afterwards: Callable[[], object] | None = None
        self.task.failed.connect(self._give_up_report)
        self.task.stopped.connect(self._give_up_report)
        self.for_plots = [
            *self.plot_actions(figure),
            self.action("Plot optio&ns…", self._plot_options),
        ]
        self.save_queues = self.action("Save &queue table…", self._save_queues)
        self.menu = fill(
            QMenu("E&xport", window),
            self.action("Repor&t (PDF)…", self._report),
            self.action("&Live spreadsheet (XLSX)…", self._live_workbook),
            None,
            *self.for_plots,
            None,
            self.action(
                "Save &results…", lambda: self.save_table(self._results(), shown=shown_results())
            ),
            self.action("Copy r&esults", lambda: self.copy_table(self._results())),
            fill(QMenu("Copy results as s&hown", window), *self.document_actions(shown_results)),
            self.action("Save &curves…", lambda: self.save_table(self._curves())),
            self.action("Copy c&urves", lambda: self.copy_table(self._curves())),
            self.save_queues,
            self.action("Save te&mplate to fill in…", self._save_template),
        )

    @property
    def _unit(self) -> str | None:
        return self._controller.document.display.unit_of(RESULTS)

    def may_abandon(self, try_again: Callable[[], object]) -> bool:
        """Whether the window may close. If the user waits for a report, it closes after that."""
        if not self._reports:
            return True
        answer = prompts.ask(
            self._window,
            f"The report {self._reports[0].path.name} is not finished yet.",
            {
                Button.Yes: "&Finish it first",
                Button.Discard: "&Quit without it",
                Button.Cancel: "Cancel",
            },
        )
        self._afterwards = try_again if answer == Button.Yes and self._reports else None
        return answer == Button.Discard or (answer == Button.Yes and not self._reports)

    def _as_shown(self, system: System) -> System:
        """At the slider's load, with a name that says so."""
        if (load := self._controller.look_load) is None:
            return system
        name = f"{shortened(system.name, 150)} at load {brief(load)}"
        taken = self._controller.document.project.names
        return scaled_to(system, load).replace(name=unused_name(name, taken))

    def _plot_options(self) -> None:
        from pollgui.gui.dialogs.export_dialogs import FigureOptionsDialog

        FigureOptionsDialog(self._window, self._controller).open()

    def _report(self) -> None:
        from pollgui.gui.dialogs.export_dialogs import ReportDialog

        document = self._controller.document
        title = title_of(document.title) if document.title != "Untitled" else ""
        ReportDialog(
            self._window, title, document.project.names, document.system.name, self._queue_report
        ).open()

    def _queue_report(self, title: str, names: list[str], details: bool) -> None:
        from pollgui.api.documents import report

        document, settings = self._controller.document, self._controller.checker.settings
        if path := prompts.file_to_save(
            self._window, "Export report", title or "Report", {".pdf": "PDF"}
        ):
            shown = self._as_shown(document.system)
            project = document.project.with_scenario(document.scenario, shown)
            chosen = [shown.name if name == document.system.name else name for name in names]
            display = document.display

            def work(progress: Progress) -> _Drawing:
                steps: list[_Drawing] = []
                report(
                    project,
                    path,
                    scenarios=chosen,
                    title=title,
                    details=details,
                    progress=progress,
                    display=display,
                    draw=steps.append,
                    **settings.keywords,
                )
                return steps[0]

            self._reports.append(_Pending(path, work))
            if not self.task.is_running:
                self._start_next_report()

    def _start_next_report(self) -> None:
        if self._reports:
            self.task.start("Making the report", self._reports[0].work, self._write_report)
        elif self._afterwards:
            afterwards, self._afterwards = self._afterwards, None
            afterwards()

    def _write_report(self, draw: _Drawing) -> None:
        path = self._reports[0].path
        try:
            draw()
        except InputError as error:
            self._give_up_report(str(error))
        else:
            self._reports.popleft()
            self.done.emit(f"Exported {path}")
            self._start_next_report()

    def _give_up_report(self, reason: str = "It was cancelled.") -> None:
        self._afterwards = None
        self.failed.emit(f"The report {self._reports.popleft().path.name} was not made. {reason}")
        self._start_next_report()

    def _live_workbook(self) -> None:
        from pollgui.files.live_workbook import live_workbook

        content = live_workbook(self._as_shown(self._controller.system), self._unit)
        self.save(
            "Spreadsheet", {".xlsx": "Excel workbook"}, lambda path: write_bytes(path, content)
        )

    def _save_template(self) -> None:
        document = self._controller.document
        known = document.project, document.system, document.display
        missing = template.left_out(document.system)
        self.save(
            "Template",
            {".xlsx": "Excel workbook"},
            lambda path: write_bytes(path, template.template(*known)),
            f"It leaves out {missing}." if missing else "",
        )

    def _overview(self) -> Overview:
        if self._controller.overview is None:
            raise InputError("The results are still being calculated; export them in a moment")
        return self._controller.overview

    def _results(self) -> Table:
        overview = self._overview()
        if (leading := overview.result) is None:
            raise InputError(f"There are no results to export. {overview.problem or 'Simulating…'}")
        stocks = [tab.stock_to_export()] if isinstance(tab := self._shown_tab(), StockTab) else []
        if self._controller.document.display.view == "plant" and not stocks:
            stocks = list(filter(None, [self._controller.stock_keeper.stock]))
        beside = [result for result in overview.results.values() if result is not leading]
        table = results_table([leading, *beside], self._unit, details=True, stocks=stocks)
        if not leading.simulated:  # Its stock is simulated with the window's settings.
            leading = replace(leading, settings=self._controller.checker.settings)
        return with_summary(table, [leading], self._controller.document.display, stocks)

    def _curves(self) -> Table:
        if isinstance(self._shown_tab(), ErrorTab):
            return errors_table(self._overview())
        if not (self._overview().curves or self._overview().points):
            raise InputError("There are no curves to export")
        return curves_table(self._overview(), self._unit, self._controller.measure)

    def _save_queues(self) -> None:
        document = self._controller.document
        missing = left_out(document.system)
        remark = f"It leaves out {missing}; only the project file holds everything." * bool(missing)
        self.save_table(queues_table(document.system, document.project.time_unit), remark)
