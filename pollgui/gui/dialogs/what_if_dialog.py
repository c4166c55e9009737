"""Vary one input for curves, or two for a heat map."""

import math
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QGridLayout, QLabel, QWidget

from pollgui.api.decisions import sweep
from pollgui.basics import limits
from pollgui.basics.errors import InputError, located
from pollgui.basics.names import shortened
from pollgui.basics.numbers import brief, parse_number
from pollgui.basics.progress import Progress, ignore_progress, in_steps
from pollgui.figures.figure import Figure, notice, reworded
from pollgui.figures.sweep_figure import LOAD, sweep_figure, with_chosen
from pollgui.files.study_tables import sweep_table
from pollgui.files.table_export import Table
from pollgui.gui.dialogs.figure_dialog import FigureDialog
from pollgui.gui.state.document import Document
from pollgui.gui.widgets.builders import button, combo, label_for, narrow, row
from pollgui.gui.widgets.field import Field
from pollgui.gui.widgets.tooltips import tip
from pollgui.methods.registry import METHODS, SIMULATION, best_method
from pollgui.methods.results.money import money_outputs
from pollgui.methods.results.outputs import OUTPUTS, Percentile, all_changeovers, stock_outputs
from pollgui.methods.simulation.outcome import Settings
from pollgui.studies.inputs import Parameter, inputs_in_view
from pollgui.studies.what_if import Axis, Point, Sweep

# Steps along an axis, by the number of axes.
_STEPS = {1: 41, 2: 13}
_SIMULATED_STEPS = {1: 13, 2: 7}


def _round_steps(span: float, about: int) -> int:
    """A number of steps near the wanted one that lands on round values, if there is one."""
    for steps in sorted(range(about // 2 + 1, 3 * about // 2), key=lambda n: abs(n - about)):
        if f"{span / (steps - 1):.6e}"[:8] in ("1.000000", "2.000000", "2.500000", "5.000000"):
            return steps
    return about


class AxisFields(QObject):
    """One line of the form: which input, of which queue, over what range."""

    changed = Signal()

    def __init__(self, grid: QGridLayout, line: int, label: str, document: Document) -> None:
        super().__init__(grid)
        system, self._inputs = document.system, inputs_in_view(document.display.view)
        optional = [("nothing", None)] if line else []
        self.input = combo(
            label.replace("&", ""),
            [*optional, *((i.label, i.key) for i in self._inputs.values() if i.applies_to(system))],
        )
        everyone = document.in_words("all queues"), None
        self.queue = narrow(combo("Queue", [everyone, *((n, n) for n in system.names)]), 14)
        self.start, self.stop = Field(self.changed.emit), Field(self.changed.emit)
        self._unit = QLabel()
        labelled = {label: self.input, "of": self.queue, "from": self.start, "to": self.stop}
        for at, (text, widget) in enumerate(labelled.items()):
            grid.addWidget(label_for(widget, text), line, 2 * at)
            grid.addWidget(widget, line, 2 * at + 1)
        grid.addWidget(self._unit, line, 2 * len(labelled))
        grid.setColumnStretch(2 * len(labelled), 1)
        for field in (self.start, self.stop):
            field.setFixedWidth(70)
        self.input.activated.connect(self._take_input)
        self.queue.activated.connect(self.changed)
        self._take_input()

    def axis(self, steps: int) -> Axis:
        chosen = self._inputs[self.input.currentData()]
        parameter = Parameter(chosen, self.queue.currentData() if chosen.per_queue else None)
        with located(parameter.name):
            start, stop = (
                parse_number(field.text().strip(" %")) for field in (self.start, self.stop)
            )
        return Axis(parameter, start, stop, _round_steps(abs(stop - start), steps))

    def _take_input(self) -> None:
        chosen = self._inputs.get(self.input.currentData())
        for widget in (self.queue, self.start, self.stop):
            widget.setEnabled(chosen is not None)
        if chosen and not chosen.per_queue:
            self.queue.setCurrentIndex(0)
            self.queue.setEnabled(False)
        self.start.setText(brief(chosen.span[0]) if chosen else "")
        self.stop.setText(brief(chosen.span[1]) if chosen else "")
        self._unit.setText("% change" if chosen and chosen.relative else "")
        self.changed.emit()


class WhatIfDialog(FigureDialog):
    def __init__(self, parent: QWidget, document: Document, settings: Settings) -> None:
        system, display = document.system, document.display
        super().__init__(parent, document, f"What if: {system.name}")
        self._document, self._system, self._display = document, system, display
        self._settings = settings
        self._unit = display.result_unit(system)
        self._outputs = [output for output in OUTPUTS.values() if output.is_outcome]
        money = list(money_outputs(display)[:4]) if system.has_costs else []
        stock = stock_outputs(display.fill_rate)
        self._outputs = [*money, *self._outputs, all_changeovers(display, system), *stock, LOAD]
        self._offered: list[Point] = []
        self._varied: list[Parameter] = []
        self._figure: Figure | None = None
        self.sweep: Sweep | None = None
        grid = QGridLayout()
        self.first = AxisFields(grid, 0, "&Vary", document)
        self.second = AxisFields(grid, 1, "&and also", document)
        self._outputs = [replace(each, label=self.words(each.label)) for each in self._outputs]
        self._stock_keys = {each.key for each in (*money, *stock)}
        self.output = combo(
            "Show",
            ((self.words(each.title(self._unit)), at) for at, each in enumerate(self._outputs)),
        )
        queues = ((name, at) for at, name in enumerate(system.names))
        self.whose = narrow(combo("Whose result", [("all queues", None), *queues]), 14)
        grid.addWidget(label_for(self.output, "&Show"), 2, 0)
        grid.addLayout(row(self.output, self.whose, None), 2, 1, 1, -1)
        self.body.addLayout(grid)
        self.body.addWidget(self.canvas, 1)
        self.point = narrow(combo("Point"), 50)
        self.point.setToolTip(tip("Choose a point here, or click it in the plot."))
        self.keep = button(
            "&Keep as scenario",
            partial(self.when_ready, self._keep),
            "Add this point to the project",
        )
        self.body.addLayout(row(label_for(self.point, "&Point"), self.point, self.keep, None))
        self.canvas.clicked_at.connect(self._pick_point)
        self.point.activated.connect(self._mark_point)
        for fields in (self.first, self.second):
            fields.changed.connect(self._calculate)
        for box in (self.output, self.whose):
            box.activated.connect(self._draw)
        self._calculate()

    def table(self) -> Table | None:
        shown = self._outputs[self.output.currentData()]
        if shown.key in self._stock_keys and self._figure is None:
            return None  # The stock is still being simulated.
        return (
            sweep_table(self.sweep, [] if shown.key == LOAD.key else [shown], False)
            if self.sweep
            else None
        )

    def _calculate(self) -> None:
        self.sweep = None
        self.clear()
        self._draw()
        used = [fields for fields in (self.first, self.second) if fields.input.currentData()]
        limited = any("limit" in fields.input.currentData() for fields in used)
        has_stock = self._system.has_holding_costs or self._system.has_shelf_lives
        simulated = limited or has_stock or best_method(self._system).key == SIMULATION
        steps = (_SIMULATED_STEPS if simulated else _STEPS)[len(used)]
        try:
            axes = [fields.axis(steps) for fields in used]
        except InputError as error:
            self.task.drop()
            self.task.failed.emit(str(error))
        else:
            each = self._settings.shared_by(math.prod(len(axis.values) for axis in axes))
            convert = self._display.for_results
            wanted = self._display.fill_rate
            work = partial(
                sweep,
                self._system,
                *axes,
                in_result_unit=convert,
                fill_rate=wanted.share,
                fill_rate_of=wanted.of,
                **each.keywords,
            )
            self.task.start("Calculating", lambda progress: work(progress=progress), self._take)

    def _take(self, found: Sweep) -> None:
        self.sweep = found
        methods = dict.fromkeys(METHODS[p.result.method].label for p in found.points if p.result)
        self.status.setText(f"Method: {', '.join(methods)}." if methods else "")
        self.banner.say(found.warning)
        self._draw()

    def _draw(self) -> None:
        """Percentiles and stock are worked out only when they are shown, which can take a while."""
        output, found = self._outputs[self.output.currentData()], self.sweep
        self.whose.setVisible(output.per_queue and self.second.input.currentData() is not None)
        self.whose.setItemText(
            0, self.words("the worst queue" if isinstance(output, Percentile) else "all queues")
        )
        self._offer_points()
        self._figure = None
        if found is None:
            return
        unit, whose, words = self._unit, self.whose.currentData(), self.words
        is_stock, fill_rate = output.key in self._stock_keys, self._display.fill_rate

        def work(progress: Progress) -> tuple[Figure, str | None]:
            doubt = found.work_out_stock(fill_rate, progress) if is_stock else None
            for point, step in in_steps(found.points, progress):
                step(0)
                _ = point.result and (output.read(point.result), point.result.use_of_targets)
            warning = " ".join(filter(None, [found.warning, doubt]))
            return reworded(sweep_figure(found, output, unit, whose), words), warning

        if is_stock or isinstance(output, Percentile) or found.system.has_lead_time_targets:
            self.canvas.show_figure(notice("Calculating…"))
            self.task.start("Calculating", work, self._show)
        else:
            self.task.drop()
            self._show(work(ignore_progress))

    def _show(self, drawn: tuple[Figure, str | None]) -> None:
        self._figure, warning = drawn
        self.canvas.show_figure(self._figure)
        self.banner.say(warning)

    def _mark_point(self) -> None:
        if self.sweep and self._figure:
            point = self.sweep.points[self.point.currentIndex()]
            self.canvas.show_figure(with_chosen(self._figure, self.sweep, point))

    def _offer_points(self) -> None:
        points = self.sweep.points if self.sweep else []
        if self.sweep and points is not self._offered:
            chosen = self._offered[self.point.currentIndex()].values if self._offered else ()
            self.point.clear()
            self.point.addItems([self.sweep.name_of(point) for point in points])
            varied = [axis.parameter for axis in self.sweep.axes]
            if varied == self._varied:
                self.point.setCurrentIndex(self.sweep.nearest(*chosen))
            self._offered, self._varied = points, varied
        self.point.setEnabled(bool(points))
        self.keep.setEnabled(bool(self._offered))

    def _pick_point(self, x: float, y: float) -> None:
        if self.sweep:
            self.point.setCurrentIndex(self.sweep.nearest(x, y))
            self._mark_point()

    def _keep(self) -> None:
        if self.sweep:
            point = self.sweep.points[self.point.currentIndex()]
            name = shortened(self.sweep.name_of(point), limits.NAME_LENGTH - 6)
            if self._document.add_scenario("Keep as scenario", point.system.replace(name=name)):
                self.status.setText(f"Added the scenario “{self._document.system.name}”.")
