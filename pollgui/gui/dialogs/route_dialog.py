"""The visit order and the changeover matrix. Each change takes effect at once."""

from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QGridLayout, QWidget

from pollgui.gui.actions import action, combo, label_for, plain_label, row, undo_actions
from pollgui.gui.controller import Controller
from pollgui.gui.dialogs.tool_dialog import ToolDialog
from pollgui.gui.terms import explained
from pollgui.gui.views.banner import ProblemBanner
from pollgui.gui.views.changeover_matrix import ChangeoverMatrix
from pollgui.gui.views.visit_order_editor import VisitOrderEditor
from pollgui.model.numbers import brief, significant

_HINT = (
    "Type or paste from a spreadsheet, with or without the names. A time in brackets is the "
    "leaving queue's own switch-over; Delete brings that back. Bold times are on the round."
)


class RouteDialog(ToolDialog):
    def __init__(self, parent: QWidget, controller: Controller) -> None:
        super().__init__(parent, "Visit order and changeovers", 900, 420, ProblemBanner(controller))
        self._controller, document = controller, controller.document
        self.order, self.matrix = VisitOrderEditor(document), ChangeoverMatrix(document)
        self.order.visits.setToolTip(explained("Visit order"))
        self.figure = combo(
            "Figure shown", [(f"mean ({controller.unit})", False), ("variability (SCV)", True)]
        )
        self.figure.setToolTip(explained("Changeover"))
        self.figure.activated.connect(lambda at: self.matrix.matrix.show_scv(bool(at)))
        grid = QGridLayout()
        grid.addWidget(label_for(self.order.visits, "&Visit order"), 0, 0)
        grid.addLayout(row(label_for(self.matrix, "C&hangeovers:"), self.figure, None), 0, 1)
        grid.addWidget(self.order, 1, 0, 2, 1)
        grid.addWidget(self.matrix, 1, 1)
        grid.addWidget(plain_label(_HINT), 2, 1)
        grid.setColumnStretch(1, 1)
        grid.setHorizontalSpacing(16)
        self.body.addLayout(grid)
        self.addAction(action(self, "Paste", self.matrix.paste, QKeySequence.StandardKey.Paste))
        self.addActions(undo_actions(self, document.undo_stack))
        self.matrix.refused.connect(document.rejected)
        controller.changed.connect(self._refresh)
        self._refresh()

    def done(self, result: int) -> None:
        self.matrix.commit_edit()
        super().done(result)

    def _refresh(self) -> None:
        controller, unit = self._controller, self._controller.unit
        text = (
            f"Switching takes {brief(controller.document.system.total_switchover)} {unit} a round."
        )
        if result := controller.result:
            text += f" Mean wait of all customers: {significant(result.overall_wait)} {unit}."
        self.status.setText(text)
