"""The Tools menu and the table's dialogs. Each is imported on first use, for a quick launch."""

from functools import partial

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QMenu, QWidget

from pollgui.files.examples import PAPERS_FIGURES
from pollgui.gui.state.controller import Controller
from pollgui.gui.views.queue_pane import QueuePane
from pollgui.gui.widgets.builders import action, fill
from pollgui.model.edits import replace_queues
from pollgui.model.queue import TIME_LABELS, Queue, TimeField


class ToolActions(QObject):
    figure_wanted = Signal(int)
    """With the number of one of the paper's figures."""

    def __init__(self, window: QWidget, controller: Controller, pane: QueuePane) -> None:
        super().__init__(window)
        self._window, self._controller = window, controller
        self._pane, checker = pane, controller.checker
        pane.fit_wanted.connect(self._fit)
        pane.server_wanted.connect(self._edit_server)
        pane.wheel_wanted.connect(partial(self._edit_server, at_wheel=True))
        self.menu = fill(
            QMenu("&Tools", window),
            action(self, "Simulate &now", controller.run_again, "F5"),
            action(self, "Simulate along the &curve", checker.simulate_curve, "Shift+F5"),
            action(self, "Simulation &settings…", self.simulation_settings),
            None,
            *(
                action(self, f"The paper's Figure &{n}", partial(self.figure_wanted.emit, n))
                for n in PAPERS_FIGURES
            ),
            action(self, "The &paper's study…", self.study),
        )

    def simulation_settings(self) -> None:
        from pollgui.gui.dialogs.simulation_dialog import SimulationDialog

        SimulationDialog(self._window, self._controller.checker).open()

    def study(self) -> None:
        from pollgui.gui.dialogs.study_dialog import StudyDialog

        StudyDialog(self._window).show()

    def _fit(self) -> None:
        from pollgui.gui.dialogs.fit.dialog import FitDialog

        table, model, document = self._pane.table, self._pane.model, self._controller.document
        index = table.currentIndex()
        row, shown = index.row(), model.columns[index.column()].random_field
        field: TimeField = next((field for field in TIME_LABELS if field == shown), "interarrival")

        def apply(queue: Queue) -> None:
            document.edit("Fit distribution", lambda system: replace_queues(system, {row: queue}))

        queue, color = model.queues[row], model.colors[row]
        view = document.display.view
        FitDialog(self._window, document.scale, queue, color, field, apply, view).open()

    def _edit_server(self, at_wheel: bool = False) -> None:
        from pollgui.gui.dialogs.server_dialog import ServerDialog

        dialog = ServerDialog(self._window, self._controller)
        dialog.open()
        if at_wheel:
            dialog.go_to_wheel()
