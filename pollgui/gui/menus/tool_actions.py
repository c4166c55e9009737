"""The Tools menu. Each dialog is imported when first opened, to keep the launch quick."""

from PySide6.QtCore import QObject
from PySide6.QtWidgets import QMenu, QWidget

from pollgui.gui.actions import action, fill
from pollgui.gui.controller import Controller


class ToolActions(QObject):
    def __init__(self, window: QWidget, controller: Controller) -> None:
        super().__init__(window)
        self._window, self._controller = window, controller
        checker = controller.checker
        self.menu = fill(
            QMenu("&Tools", window),
            action(self, "Simulate &now", controller.run_again, "F5"),
            action(self, "Simulate along the &curve", checker.simulate_curve, "Shift+F5"),
            action(self, "Simulation &settings…", self.simulation_settings),
            None,
            action(self, "The &paper's study…", self.study),
        )

    def simulation_settings(self) -> None:
        from pollgui.gui.dialogs.simulation_dialog import SimulationDialog

        SimulationDialog(self._window, self._controller.checker).open()

    def study(self) -> None:
        from pollgui.gui.dialogs.study_dialog import StudyDialog

        StudyDialog(self._window).show()
