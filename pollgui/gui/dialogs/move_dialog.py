"""Move a product to another machine, after seeing what that does to both."""

from functools import partial

from PySide6.QtWidgets import QWidget

from pollgui.basics.errors import InputError
from pollgui.basics.names import wrapped
from pollgui.gui.dialogs.tool_dialog import ToolDialog
from pollgui.gui.item_models.grid_model import text_columns
from pollgui.gui.state.document import Document
from pollgui.gui.views.banner import Banner
from pollgui.gui.views.grid import Grid
from pollgui.gui.widgets.builders import button, combo, label_for, narrow, plain_label, row
from pollgui.methods.simulation.outcome import Settings
from pollgui.studies.comparison import Comparison
from pollgui.studies.machines import Move, effect_of, moved


class MoveDialog(ToolDialog):
    def __init__(
        self, parent: QWidget, document: Document, product: str, settings: Settings
    ) -> None:
        system, banner = document.system, Banner(document.in_words)
        super().__init__(parent, f"Move from {system.machine}", 1200, 560, banner)
        self._document, self._settings = document, settings
        self._move: Move | None = None
        self.effect: Comparison | None = None
        self.product = narrow(combo("Product", ((name, name) for name in system.names)), 24)
        self.product.setCurrentIndex(system.row_of(product))
        others = (machine for machine in document.project.machines if machine != system.machine)
        self.target = narrow(combo("Machine", ((name, name) for name in others)), 16)
        self.notes, self.grid = plain_label(), Grid("The effect on both", widest_text=340)
        what, where = label_for(self.product, "Mo&ve"), label_for(self.target, "&to")
        self.body.addLayout(row(what, self.product, where, self.target, None))
        self.body.addWidget(self.notes)
        self.body.addWidget(self.grid, 1)
        self.close_button.setText("Cancel")
        self.apply = self.add_button(button("&Move", self._apply), main=True)
        for box in (self.product, self.target):
            box.activated.connect(self._try_out)
        self._try_out()

    def _try_out(self) -> None:
        document, target = self._document, self.target.currentData()
        project, source = document.project, document.system.machine or ""
        self._move = self.effect = None
        self.task.drop()
        self.grid.show_columns([])
        self.banner.say(None)
        try:
            self._move = moved(project, self.product.currentData(), source, target)
        except InputError as error:
            self.banner.say(str(error))
        self.apply.setEnabled(self._move is not None)
        self.notes.setText(" ".join(self._move.notes) if self._move else "")
        if self._move:
            names = document.system.name, project.machines[target].name
            work = partial(effect_of, project, self._move, names, self._settings, document.display)
            self.task.start("Calculating", work, self._show)

    def _show(self, effect: Comparison) -> None:
        self.effect = effect
        rows = [[self._document.in_words(label), *texts] for label, *texts in effect.overall_rows]
        self.grid.show_columns(text_columns(["", *(wrapped(h, 14) for h in effect.headings)], rows))
        self.status.setText(" ".join([effect.unit_remark, *effect.money_in_words[-1:]]).strip())
        self.banner.say(effect.warning)

    def _apply(self) -> None:
        if move := self._move:
            self._document.edit_project("Move to another machine", lambda _: move.project)
            self.accept()
