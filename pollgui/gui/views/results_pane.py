"""The figures for each queue and for the whole system."""

from collections.abc import Sequence

from PySide6.QtWidgets import QSizePolicy, QVBoxLayout, QWidget

from pollgui.files.table_export import Cell
from pollgui.gui.actions import combo, label_for, plain_label, row
from pollgui.gui.controller import Controller
from pollgui.gui.models import cells
from pollgui.gui.models.grid_model import GridColumn
from pollgui.gui.terms import TERMS, explained, tip
from pollgui.gui.views.grid import Grid
from pollgui.gui.views.load_slider import LoadSlider
from pollgui.methods.registry import BEST, METHODS
from pollgui.methods.result import MEASURES
from pollgui.model.colors import queue_colors
from pollgui.model.numbers import brief, percent, significant
from pollgui.model.system import System


def name_column(system: System) -> GridColumn:
    return GridColumn(
        "Queue", system.names, TERMS["Queue"], colors=queue_colors(system), words=True
    )


class ResultsPane(QWidget):
    def __init__(self, controller: Controller) -> None:
        super().__init__()
        self._controller = controller
        self.load = LoadSlider(controller)
        self.method = combo(
            "Method", [("Best", BEST), *((m.label, m.key) for m in METHODS.values())]
        )
        self.method.setToolTip(explained("Method"))
        self.method.setMinimumContentsLength(18)
        for at, method in enumerate(METHODS.values(), start=1):
            self.method.setItemData(at, tip(method.summary), cells.TOOLTIP)
        self.method.activated.connect(lambda: controller.set_method(self.method.currentData()))
        self.grid = Grid("Results", widest_text=110)
        self.summary = plain_label(wrap=False)
        # With a size of its own, every new text would lay the whole window out again.
        self.summary.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.summary.setFixedHeight(2 * self.fontMetrics().lineSpacing() + 2)
        self.summary.setToolTip(
            tip(f"Load: {TERMS['Load']}\nCycle: {TERMS['Cycle time']}\nWait: {TERMS['Mean wait']}")
        )
        self.method_row = row(label_for(self.method, "&Method"), self.method, None)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.load)
        layout.addLayout(self.method_row)
        layout.addWidget(self.grid, 1)
        layout.addWidget(self.summary)
        controller.changed.connect(self._refresh)

    def _refresh(self) -> None:
        controller = self._controller
        result = controller.result
        picked = result and controller.method == BEST and METHODS[result.method].label
        if (text := f"Best: {picked}" if picked else "Best") != self.method.itemText(0):
            self.method.setItemText(0, text)
        self.method.setCurrentIndex(self.method.findData(controller.method))
        self.grid.show_columns(self._columns())
        self.summary.setText(self._summary())

    def _columns(self) -> list[GridColumn]:
        controller = self._controller
        system, result = controller.document.system, controller.result
        unknown: Sequence[Cell] = [None] * len(system.queues)
        return [
            name_column(system),
            *(
                GridColumn(
                    f"{measure.label}\n({measure.unit(controller.unit)})",
                    result.measure(measure).tolist() if result else unknown,
                    TERMS[measure.label],
                )
                for measure in MEASURES.values()
            ),
        ]

    def _summary(self) -> str:
        controller = self._controller
        text = f"Load {brief(controller.load)}"
        if controller.look_load is not None:
            change = controller.load / controller.document.system.load - 1
            text += f" (looking only: arrivals {percent(change, signed=True)})"
        if result := controller.result:
            unit = controller.unit
            text += (
                f"  ·  Mean cycle {significant(result.mean_cycle)} {unit}"
                f"\nMean wait of all customers {significant(result.overall_wait)} {unit}"
            )
        return text
