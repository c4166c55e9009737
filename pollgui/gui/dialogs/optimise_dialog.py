"""Look for a better set-up."""

from functools import partial

from PySide6.QtWidgets import QCheckBox, QGridLayout, QGroupBox, QPlainTextEdit, QWidget

from pollgui.gui.actions import button, plain_label
from pollgui.gui.dialogs.tool_dialog import ToolDialog
from pollgui.gui.document import Document
from pollgui.gui.models.grid_model import text_columns
from pollgui.gui.terms import tip
from pollgui.gui.views.grid import Grid
from pollgui.methods.simulation.outcome import Settings
from pollgui.model.errors import InputError
from pollgui.studies.optimisation.optimise import Recommendation, optimise
from pollgui.studies.optimisation.space import CHOICES, Space
from pollgui.studies.optimisation.wording import before_and_after, in_words


class OptimiseDialog(ToolDialog):
    def __init__(self, parent: QWidget, document: Document, settings: Settings) -> None:
        super().__init__(parent, f"Optimise: {document.system.name}", 820, 600)
        self._document, self._system, self._settings = document, document.system, settings
        self.found: Recommendation | None = None
        self.choices = {key: QCheckBox(text) for key, text in CHOICES.items()}
        group = QGroupBox("What may change")
        grid = QGridLayout(group)
        for at, (key, box) in enumerate(self.choices.items()):
            box.setChecked(key in ("discipline", "order"))
            box.toggled.connect(self._forget)
            grid.addWidget(box, at % 2, at // 2)
        if not self._system.has_batches:
            self.choices["batch"].setEnabled(False)
            self.choices["batch"].setToolTip(tip("Give a queue a handling time: Decide > Batches."))
        self.words = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
        self.words.setAccessibleName("Recommendation")
        self.words.setPlaceholderText("Press Search. Your own scenario is never changed.")
        self.grid = Grid("Before and after", widest_text=300)
        self.body.addWidget(
            plain_label(
                "Looks for the lowest waiting cost (each queue's cost × arrival rate × mean wait) "
                "that keeps to the target waits. Set both under Decide > Targets and costs."
            )
        )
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
        try:
            space = Space(self._system, [k for k, box in self.choices.items() if box.isChecked()])
        except InputError as error:
            self.banner.say(str(error))
        else:
            self.task.start("Searching", partial(optimise, space, self._settings), self._show)

    def _show(self, found: Recommendation) -> None:
        self.found = found
        self.words.setPlainText("\n".join(in_words(found)))
        self.grid.show_columns(text_columns(*before_and_after(found, self._document.display)))
        self.add.setEnabled(found.system is not None)

    def _add(self) -> None:
        if self.found and (system := self.found.system):
            self._document.add_scenario("Add recommendation", system)
            self.accept()
