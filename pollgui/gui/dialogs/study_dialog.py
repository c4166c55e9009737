"""The paper's accuracy study, repeated."""

from functools import partial
from html import escape

from PySide6.QtWidgets import QTextBrowser, QWidget

from pollgui.files.study_tables import measurements_table
from pollgui.gui.dialogs.tool_dialog import ToolDialog
from pollgui.gui.widgets.builders import button, combo, label_for, plain_label, row
from pollgui.methods.simulation.outcome import Settings
from pollgui.reports.rich_text import html_table
from pollgui.studies.paper.study import PRECISION, Study, run_study


class StudyDialog(ToolDialog):
    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent, "The paper's study")
        self.study: Study | None = None
        self.extent = combo(
            "Systems",
            [("Poisson arrivals only (seconds)", True), ("All, with simulation (minutes)", False)],
        )
        self.report = QTextBrowser()
        self.report.setPlaceholderText("Press Run to see the tables here.")
        self.report.setAccessibleName("Tables")
        self.body.addWidget(
            plain_label(
                "Boon, Winands, Adan and van Wijk tested their formula on 2,304 systems. This "
                "repeats the test with Pollgui's exact solver and simulator, and shows each table "
                "beside the published figures."
            )
        )
        self.body.addLayout(row(label_for(self.extent, "&Systems"), self.extent, None))
        self.body.addWidget(self.report, 1)
        self.add_button(button("&Run", self._run), main=True)
        self.save = self.add_button(button("Save &all waits…", self._save))
        self.save.setEnabled(False)

    def _run(self) -> None:
        work = partial(run_study, Settings(PRECISION), self.extent.currentData())
        self.task.start("Running", work, self._show)

    def _show(self, study: Study) -> None:
        self.study = study
        self.save.setEnabled(True)
        parts = [f"<p>{escape(remark)}</p>" for remark in study.remarks]
        for table in study.tables:
            parts += [
                f"<h4>{escape(table.title)}</h4>",
                html_table(["", *table.columns], table.texts()),
            ]
        self.report.setHtml("".join(parts))

    def _save(self) -> None:
        if study := self.study:
            table = measurements_table(study.measurements)
            self.exporter.attempt(lambda: self.exporter.save_table(table))
