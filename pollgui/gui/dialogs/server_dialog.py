"""The server's order, matrix, shifts and breakdowns. Each change takes effect at once."""

from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QGridLayout, QHBoxLayout, QWidget

from pollgui.basics.numbers import brief, significant
from pollgui.gui.dialogs.tool_dialog import ToolDialog
from pollgui.gui.state.controller import Controller
from pollgui.gui.views.banner import ProblemBanner
from pollgui.gui.views.changeover_matrix import ChangeoverMatrix
from pollgui.gui.views.server_settings import BreakdownsBox, OtherSettings, ShiftsBox
from pollgui.gui.views.visit_order_editor import VisitOrderEditor
from pollgui.gui.widgets.builders import action, combo, label_for, plain_label, row, undo_actions
from pollgui.gui.widgets.tooltips import explained
from pollgui.model.units import TimeScale, known_unit
from pollgui.presentation.display import MATRIX

_HINT = (
    "Type or paste from a spreadsheet, with or without the names. A time in brackets is from the "
    "queue table; Delete brings that back. Bold times are on the round."
)


class ServerDialog(ToolDialog):
    def __init__(self, parent: QWidget, controller: Controller) -> None:
        super().__init__(parent, "The server", 1200, 600, ProblemBanner(controller))
        self._controller, document = controller, controller.document
        self.shifts, self.breakdowns = ShiftsBox(document), BreakdownsBox(document)
        self.settings = OtherSettings(document)
        self.order, self.matrix = VisitOrderEditor(document), ChangeoverMatrix(document)
        self.order.visits.setToolTip(explained("Visit order"))
        self.figure = combo("Figure shown", [("mean", False), ("variability (SCV)", True)])
        self.figure.setToolTip(explained("Changeover matrix"))
        self.figure.activated.connect(lambda at: self.matrix.matrix.show_scv(bool(at)))
        units = document.display.choices
        self.unit = combo("Unit of the matrix", ((f"in {TimeScale(u).name()}", u) for u in units))
        self.unit.activated.connect(lambda: document.choose_unit(MATRIX, self.unit.currentData()))
        self._lay_out()
        self.unit.setVisible(bool(units))
        self.addAction(action(self, "Paste", self.matrix.paste, QKeySequence.StandardKey.Paste))
        self.addActions(undo_actions(self, document.undo_stack, self.matrix.commit_edit))
        controller.changed.connect(self._refresh)
        self._refresh()

    def done(self, result: int) -> None:
        self.matrix.commit_edit()
        super().done(result)

    def _lay_out(self) -> None:
        top = QHBoxLayout()
        for box, stretch in ((self.shifts, 4), (self.breakdowns, 3), (self.settings, 3)):
            top.addWidget(box, stretch)
        grid = QGridLayout()
        grid.addWidget(label_for(self.order.visits, "&Visit order"), 0, 0)
        grid.addLayout(
            row(label_for(self.matrix, "C&hangeover matrix:"), self.figure, self.unit, None), 0, 1
        )
        grid.addWidget(self.order, 1, 0, 2, 1)
        grid.addWidget(self.matrix, 1, 1)
        grid.addWidget(plain_label(_HINT), 2, 1)
        grid.setColumnStretch(1, 1)
        grid.setHorizontalSpacing(16)
        self.body.addLayout(top)
        self.body.addLayout(grid, 1)

    def _refresh(self) -> None:
        controller, unit = self._controller, self._controller.unit
        shown = known_unit(controller.document.display.unit_of(MATRIX))
        self.unit.setCurrentIndex(self.unit.findData(shown))
        repairs = ", with its repairs" * bool(controller.system.breakdowns)
        text = (
            f"Switching takes {brief(controller.system.total_switchover)} {unit} a round{repairs}."
        )
        if result := controller.result:
            text += f" Mean wait of all customers: {significant(result.overall_wait)} {unit}."
        self.status.setText(text)
