"""See it work: a few simulated rounds."""

from functools import partial

from pollgui.figures.figure import Figure, notice
from pollgui.figures.trace_figure import trace_figure
from pollgui.gui.services.errand import Errand
from pollgui.gui.views.tab import FigureTab
from pollgui.gui.widgets.builders import button, plain_label, row
from pollgui.methods.simulation.trace import Trace, trace

_EXPLANATION = (
    "Exhaustive: the server stays until the queue is empty. Gated: it serves those it found on "
    "arriving; globally-gated, those who were there as the round began. Limited: at most so many."
)
_FOR_A_PLANT = "A few rounds with random orders, above what the machine is doing."


class TraceTab(FigureTab):
    def build(self) -> None:
        self._seed = 0
        self._tracing = Errand[Trace](self, "Simulating")
        self._tracing.ended.connect(self.refresh_if_shown)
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
            return notice(self._tracing.trouble or "Simulating…")
        controller, view = self.controller, self.controller.document.display.view
        return trace_figure(self.trace, controller.unit, controller.figure_options.selected, view)

    def refresh(self) -> None:
        is_plant = self.controller.document.display.view == "plant"
        self.explanation.setText(_FOR_A_PLANT if is_plant else _EXPLANATION)
        wanted = self.controller.system, self.controller.load, self._seed
        self._tracing.need(wanted, partial(trace, *wanted))
        super().refresh()

    @property
    def trace(self) -> Trace | None:
        return self._tracing.outcome

    def _run_again(self) -> None:
        self._seed += 1
        self.refresh()
