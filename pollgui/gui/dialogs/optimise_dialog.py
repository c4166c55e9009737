"""Look for a better plan."""

from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QCheckBox, QGridLayout, QGroupBox, QPlainTextEdit, QWidget

from pollgui.api.decisions import optimize
from pollgui.basics.progress import Progress
from pollgui.gui.dialogs.tool_dialog import ToolDialog
from pollgui.gui.item_models.grid_model import GridColumn, text_columns
from pollgui.gui.state.document import Document
from pollgui.gui.views.grid import Grid
from pollgui.gui.widgets.builders import button, combo, label_for, plain_label, row
from pollgui.gui.widgets.tooltips import explained, tip
from pollgui.methods.results.outputs import stock_outputs
from pollgui.methods.simulation.outcome import Settings
from pollgui.studies.optimisation.optimise import Recommendation
from pollgui.studies.optimisation.space import CHOICES, usual_choices
from pollgui.studies.optimisation.wording import before_and_after, in_words


class OptimiseDialog(ToolDialog):
    def __init__(self, parent: QWidget, document: Document, settings: Settings) -> None:
        super().__init__(parent, f"Optimise: {document.system.name}", 900, 660)
        self._document, self._system, self._settings = document, document.system, settings
        self.found: Recommendation | None = None
        self.choices = {key: QCheckBox(text) for key, text in CHOICES.items()}
        group = QGroupBox("What may change")
        grid = QGridLayout(group)
        for at, (key, box) in enumerate(self.choices.items()):
            box.setChecked(key in usual_choices(self._system))
            box.toggled.connect(self._forget)
            grid.addWidget(box, at % 4, at // 4)
        if not self._system.has_batches:
            self.choices["batch"].setEnabled(False)
            self.choices["batch"].setToolTip(tip("Give a queue a handling time: Decide > Batches."))
        self.words = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
        self.words.setAccessibleName("Recommendation")
        self.words.setPlaceholderText("Press Search. Your own scenario is never changed.")
        self.grid = Grid("Before and after", widest_text=300)
        stock = stock_outputs(document.display.fill_rate).total.label.lower()
        self.goal = combo("Goal", [("waiting cost", "cost"), (stock, "stock")])
        self.goal.setToolTip(explained("Waiting cost"))
        self.goal.activated.connect(self._forget)
        rest = plain_label("that keeps to the targets (Decide > Targets and costs).", wrap=False)
        self.body.addLayout(row(label_for(self.goal, "Find the &lowest"), self.goal, rest, None))
        self.body.addWidget(group)
        self.body.addWidget(self.words, 4)
        self.body.addWidget(self.grid, 5)
        self.add_button(button("&Search", self._search), main=True)
        self.add = self.add_button(button("&Add as scenario", self._add))
        self._forget()

    def _forget(self) -> None:
        self.found = None
        self.task.drop()
        self.banner.say(None)
        self.words.clear()
        self.grid.show_columns([])
        self.add.setEnabled(False)

    def _search(self) -> None:
        self._forget()
        work = partial(
            optimize,
            self._system,
            [key for key, box in self.choices.items() if box.isChecked()],
            goal=self.goal.currentData(),
            fill_rate=self._document.project.fill_rate,
            fill_rate_of=self._document.project.fill_rate_of,
            **replace(self._settings, precision=self._settings.precision / 2).keywords,
        )
        display = self._document.display

        def search(progress: Progress) -> tuple[Recommendation, list[GridColumn]]:
            found = work(progress=progress)
            return found, text_columns(*before_and_after(found, display))

        self.task.start("Searching", search, self._show)

    def _show(self, outcome: tuple[Recommendation, list[GridColumn]]) -> None:
        found, columns = outcome
        self.found = found
        self.words.setPlainText("\n".join(in_words(found, self._document.project.time_unit)))
        self.grid.show_columns(columns)
        self.add.setEnabled(found.is_better)

    def _add(self) -> None:
        if self.found and self.found.is_better:
            self._document.add_scenario("Add recommendation", self.found.system)
            self.accept()
