"""The plot against load and the comparison of the queues."""

from PySide6.QtWidgets import QMenu, QPushButton

from pollgui.figures.error_figure import error_figure
from pollgui.figures.figure import Figure, notice
from pollgui.figures.options import MOST_CURVES
from pollgui.figures.result_figures import load_figure, queues_figure
from pollgui.gui.views.tab import FigureTab
from pollgui.gui.widgets.builders import action, button, combo, label_for, row
from pollgui.gui.widgets.tooltips import tip
from pollgui.methods.registry import METHODS, SIMULATION, resolved
from pollgui.methods.results.outputs import MEASURES
from pollgui.studies.errors import reference_for


class _MeasureTab(FigureTab):
    """A plot of one measure, with a choice of methods to set beside the leading one."""

    def build(self) -> None:
        controller = self.controller
        self.measure = combo("Measure", [(m.label, m.key) for m in MEASURES.values()])
        self.measure.activated.connect(
            lambda: controller.set_measure(MEASURES[self.measure.currentData()])
        )
        self.compare_menu = QMenu(self, toolTipsVisible=True)
        self.overlays = {
            key: action(self, method.label, self._take_overlays)
            for key, method in METHODS.items()
            if method.waits
        }
        for overlay in self.overlays.values():
            overlay.setCheckable(True)
            self.compare_menu.addAction(overlay)
        self.compare_menu.aboutToShow.connect(self._describe_overlays)
        self.compare = QPushButton("Com&pare methods")
        self.compare.setToolTip(tip("Overlay other methods."))
        self.compare.setMenu(self.compare_menu)
        self.controls = row(label_for(self.measure, "Show"), self.measure, self.compare, None)
        self.column.addLayout(self.controls)
        self.column.addWidget(self.canvas, 1)

    def refresh(self) -> None:
        self.measure.setCurrentIndex(self.measure.findData(self.controller.measure.key))
        self.compare.setVisible(self.controller.document.display.view == "times")
        super().refresh()

    def _describe_overlays(self) -> None:
        for key, overlay in self.overlays.items():
            obstacle = METHODS[key].obstacle(self.controller.document.system)
            if key == self._leading:
                obstacle = "is always drawn, until you choose another under Method"
            overlay.setChecked(key in (self._leading, *self.controller.overlays))
            overlay.setEnabled(obstacle is None)
            overlay.setToolTip(tip(f"It {obstacle}." if obstacle else METHODS[key].summary))

    @property
    def _leading(self) -> str:
        return resolved(self.controller.system, self.controller.method)

    def _take_overlays(self) -> None:
        checked = [key for key, overlay in self.overlays.items() if overlay.isChecked()]
        kept = (key for key in checked if key != self._leading or key in self.controller.overlays)
        self.controller.set_overlays(tuple(kept))


class LoadTab(_MeasureTab):
    def build(self) -> None:
        super().build()
        hint = "Add simulated points, with error bars, along the curves"
        self.simulate = button("S&imulate points", self.controller.checker.simulate_curve, hint)
        self.controls.insertWidget(self.controls.count() - 1, self.simulate)
        self.controller.highlight_changed.connect(self._follow_selection)

    def figure(self) -> Figure:
        controller = self.controller
        if controller.overview is None:
            return notice(controller.waiting_for)
        return load_figure(
            controller.overview,
            controller.measure,
            controller.unit,
            controller.figure_options,
            controller.document.display.view,
        )

    def _follow_selection(self) -> None:
        if len(self.controller.document.system.queues) > MOST_CURVES:
            self.refresh_if_shown()


class QueuesTab(_MeasureTab):
    def figure(self) -> Figure:
        controller = self.controller
        if controller.overview is None:
            return notice(controller.waiting_for)
        return queues_figure(
            controller.overview, controller.measure, controller.unit, controller.figure_options
        )


class ErrorTab(_MeasureTab):
    def build(self) -> None:
        super().build()
        for at in range(2):  # The error is always that of the mean wait.
            if (item := self.controls.itemAt(at)) and (widget := item.widget()):
                widget.hide()

    def figure(self) -> Figure:
        controller, found = self.controller, self.controller.overview
        if found is None:
            return notice(controller.waiting_for)
        if found.curves and reference_for(found.system) == SIMULATION:
            controller.checker.need_curve()
        return error_figure(found, controller.figure_options)
