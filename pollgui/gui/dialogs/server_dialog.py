"""The server's order or wheel, matrix, shifts and breakdowns. A change takes effect at once."""

from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QGridLayout, QHBoxLayout, QWidget

from pollgui.basics.numbers import brief, rounded_up, significant
from pollgui.gui.dialogs.tool_dialog import ToolDialog
from pollgui.gui.state.controller import Controller
from pollgui.gui.views.banner import ProblemBanner
from pollgui.gui.views.changeover_matrix import ChangeoverMatrix
from pollgui.gui.views.server_settings import BreakdownsBox, OtherSettings, ShiftsBox
from pollgui.gui.views.visit_order_editor import VisitOrderEditor
from pollgui.gui.views.wheel_editor import WheelEditor
from pollgui.gui.widgets.builders import action, combo, label_for, plain_label, row, undo_actions
from pollgui.gui.widgets.tooltips import explained
from pollgui.model.stability import shortest_period
from pollgui.model.units import TimeScale, known_unit
from pollgui.presentation.display import MATRIX, WHEEL_PERIOD
from pollgui.presentation.plant_words import in_view

_HINT = (
    "Type or paste from a spreadsheet, with or without the names. A time in brackets is from the "
    "queue table or the group; Delete brings that back. Bold times are on the round."
)
_COST_HINT = (
    "Money for one changeover. A cost in brackets is from the queue table or the group. Typing a "
    "cost also puts that pair's time in the matrix, where the table no longer changes it."
)


class ServerDialog(ToolDialog):
    def __init__(self, parent: QWidget, controller: Controller) -> None:
        view = controller.document.display.view
        super().__init__(parent, in_view("The server", view), 1200, 660, ProblemBanner(controller))
        self._controller, document = controller, controller.document
        self._view, self.hint = view, plain_label(in_view(_HINT, view))
        self.shifts, self.breakdowns = ShiftsBox(document), BreakdownsBox(document)
        self.settings = OtherSettings(document)
        self.order, self.matrix = VisitOrderEditor(document), ChangeoverMatrix(document)
        self.wheel = WheelEditor(document)
        self.order_label = label_for(
            self.order.visits, "Se&quence" if view == "plant" else "&Visit order"
        )
        self.wheel_label = label_for(self.wheel.grid, "&Rounds of the wheel")
        self.level = combo("Rows of the matrix", [("by group", True), ("by product", False)])
        self.level.setToolTip(explained("Group"))
        self.level.activated.connect(self._choose_level)
        self.order.visits.setToolTip(explained("Visit order", view))
        self.figure = combo(
            "Figure shown",
            [
                ("mean", "mean"),
                ("variability" if view == "plant" else "variability (SCV)", "scv"),
                ("cost", "cost"),
            ],
        )
        self.figure.setToolTip(explained("Changeover matrix", view))
        self.figure.activated.connect(self._choose_figure)
        units = document.display.choices
        self.unit = combo("Unit of the matrix", ((f"in {TimeScale(u).name()}", u) for u in units))
        self.unit.activated.connect(lambda: document.choose_unit(MATRIX, self.unit.currentData()))
        self._lay_out()
        self.unit.setVisible(bool(units))
        self.addAction(action(self, "Paste", self._paste, QKeySequence.StandardKey.Paste))
        self.addActions(undo_actions(self, document.undo_stack, self.commit_edits))
        controller.changed.connect(self._refresh)
        self._refresh()

    def done(self, result: int) -> None:
        self.commit_edits()
        super().done(result)

    def go_to_wheel(self) -> None:
        self.settings.fields[WHEEL_PERIOD].setFocus()

    def commit_edits(self) -> bool:
        grids = self.matrix, self.wheel.grid
        return all([*(grid.commit_edit() for grid in grids), super().commit_edits()])

    def _paste(self) -> None:
        (self.wheel.grid if self.wheel.grid.hasFocus() else self.matrix).paste()

    def _choose_figure(self) -> None:
        self.matrix.commit_edit()
        figure = self.figure.currentData()
        self.matrix.matrix.show_figure(figure)
        self.unit.setVisible(figure != "cost" and bool(self.unit.count()))
        self.hint.setText(in_view(_COST_HINT if figure == "cost" else _HINT, self._view))

    def _choose_level(self) -> None:
        self.matrix.commit_edit()
        self.matrix.matrix.show_by_group(self.level.currentData())

    def _lay_out(self) -> None:
        top = QHBoxLayout()
        for box, stretch in ((self.shifts, 4), (self.breakdowns, 3), (self.settings, 4)):
            top.addWidget(box, stretch)
        grid = self._grid = QGridLayout()
        for label, editor in ((self.order_label, self.order), (self.wheel_label, self.wheel)):
            grid.addWidget(label, 0, 0)
            grid.addWidget(editor, 1, 0, 2, 1)
        title = label_for(self.matrix, "C&hangeover matrix:")
        grid.addLayout(row(title, self.figure, self.unit, self.level, None), 0, 1)
        grid.addWidget(self.matrix, 1, 1)
        grid.addWidget(self.hint, 2, 1)
        grid.setColumnStretch(1, 1)
        grid.setHorizontalSpacing(16)
        self.body.addLayout(top)
        self.body.addLayout(grid, 1)

    def _refresh(self) -> None:
        controller = self._controller
        shown = known_unit(controller.document.display.unit_of(MATRIX))
        self.unit.setCurrentIndex(self.unit.findData(shown))
        system = controller.document.system
        has_wheel = system.wheel is not None
        self.order_label.setVisible(not has_wheel)
        self.order.setVisible(not has_wheel)
        self.wheel_label.setVisible(has_wheel)
        self.wheel.setVisible(has_wheel)
        self._grid.setColumnStretch(0, 1 if system.wheel else 0)
        self.level.setVisible(bool(system.groups))
        self.status.setText(self._status())

    def _status(self) -> str:
        controller, unit = self._controller, self._controller.unit
        system, display = controller.document.system, controller.document.display
        doing = "Changeovers take" if self._view == "plant" else "Switching takes"
        text = f"{doing} {brief(controller.system.total_switchover)} {unit} a round"
        text += ", repairs included." if system.breakdowns else "."
        if (
            system.wheel
            and system.routing == "fixed"
            and system.total_switchover
            and system.load < 1
        ):
            period_unit = display.unit_of_setting(WHEEL_PERIOD, system)
            scale = controller.document.scale
            shortest = rounded_up(
                shortest_period(system, system.load) / scale.length(period_unit), 3
            )
            text += f" The shortest period is {brief(shortest)} {scale.name(period_unit)}."
        if self._view == "times" and (result := controller.result):
            text += f" Mean wait of all customers: {significant(result.overall_wait)} {unit}."
        return text
