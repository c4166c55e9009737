"""See it work: a few simulated rounds."""

from functools import partial

from pollgui.figures.figure import Figure, notice
from pollgui.figures.trace_figure import trace_figure
from pollgui.gui.services.tasks import Task
from pollgui.gui.views.tab import FigureTab
from pollgui.gui.widgets.builders import button, plain_label, row
from pollgui.methods.simulation.trace import Trace, trace
from pollgui.model.system import System

_EXPLANATION = (
    "Exhaustive: the server stays until the queue is empty. Gated: it serves those it found on "
    "arriving; globally-gated, those who were there as the round began. Limited: at most so many."
)
_FOR_A_PLANT = "A few rounds with random orders, above what the machine is doing."


class TraceTab(FigureTab):
    def build(self) -> None:
        self.trace: Trace | None = None
        self._seed = 0
        self._traced: tuple[System, float, int] | None = None
        self._task, self._trouble = Task(self), ""
        self._task.failed.connect(self._give_up)
        self.again = button("Another run", self._run_again, "Draw other random numbers")
        self.explanation = plain_label()
        explanation = row()
        explanation.addWidget(self.explanation, 1)
        explanation.addWidget(self.again)
        self.column.addWidget(self.canvas, 1)
        self.column.addLayout(explanation)
        self.controller.highlight_changed.connect(self.refresh_if_shown)

    def figure(self) -> Figure:
        if self.trace is None:
            return notice(self._trouble or "Simulating…")
        controller, view = self.controller, self.controller.document.display.view
        return trace_figure(self.trace, controller.unit, controller.figure_options.selected, view)

    def refresh(self) -> None:
        is_plant = self.controller.document.display.view == "plant"
        self.explanation.setText(_FOR_A_PLANT if is_plant else _EXPLANATION)
        wanted = self.controller.system, self.controller.load, self._seed
        if wanted != self._traced:
            self._traced, self.trace, self._trouble = wanted, None, ""
            self._task.start("Simulating", partial(trace, *wanted), self._take)
        super().refresh()

    def _take(self, found: Trace) -> None:
        self.trace = found
        self.refresh_if_shown()

    def _give_up(self, reason: str) -> None:
        self._trouble = reason
        self.refresh_if_shown()

    def _run_again(self) -> None:
        self._seed += 1
        self.refresh()
