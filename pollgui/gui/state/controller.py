"""Computes what the views show, whenever the document or the way of looking at it changes."""

from dataclasses import replace
from functools import partial

import numpy as np
from PySide6.QtCore import QObject, Signal

from pollgui.basics.numbers import Floats, brief
from pollgui.basics.progress import Progress, ignore_progress
from pollgui.basics.threads import one_thread
from pollgui.figures.options import PLAIN, FigureOptions
from pollgui.gui.services.errand import Errand
from pollgui.gui.services.tasks import Task
from pollgui.gui.state.checker import Checker, prepared, prepared_for_table
from pollgui.gui.state.document import Document
from pollgui.gui.state.history_keeper import HistoryKeeper
from pollgui.gui.state.stock_keeper import StockKeeper
from pollgui.methods.registry import BEST, PAPER
from pollgui.methods.results.findings import Costs
from pollgui.methods.results.outputs import CALENDAR_DAYS, LEAD_TIME, WAIT, Measure, Percentile
from pollgui.methods.results.result import Result
from pollgui.studies.overview import Overview, overview, takes_longer_than_a_frame
from pollgui.studies.period_costs import shown_costs


class Controller(QObject):
    changed = Signal()
    input_changed = Signal()
    """Emitted when the user changes an input. `changed` also fires when a calculation ends."""
    highlight_changed = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.document = document
        self.method = BEST
        self.overlays: tuple[str, ...] = (PAPER,)
        self.measure = WAIT
        self.look_load: float | None = None
        """The slider's load, or None for the project's own."""
        self.figure_options = PLAIN
        self.overview: Overview | None = None
        """Always for the current input; None while that is being worked out."""
        self.task = Task(self)
        self.task.stopped.connect(self.changed)
        self.system = document.system
        """The scenario in the results' unit, from which all that is shown is calculated."""
        self._converted = document.system, 1.0
        self.checker = Checker(self, self.system)
        self.checker.changed.connect(self._publish)
        self.stock_keeper = StockKeeper(self)
        self.history = HistoryKeeper(self)
        self.calendar_days = Errand[tuple[Floats, str | None]](self, "Lead times")
        """Each product's 95% lead time in calendar days, with any doubt about them."""
        for signal in (self.stock_keeper.changed, self.history.changed, self.calendar_days.ended):
            signal.connect(self._follow_with_dates)
            signal.connect(self.changed)
        self._analytic: Overview | None = None
        self._solved: Overview | None = None
        self._project_load = document.system.load
        document.replaced.connect(self._start_afresh)
        document.changed.connect(self._follow_document)

    @property
    def load(self) -> float:
        return self.system.load if self.look_load is None else self.look_load

    @property
    def result(self) -> Result | None:
        return self.overview.result if self.overview else None

    @property
    def costs(self) -> Costs | None:
        """Each product's money as it is shown; None until the stock that it needs is there."""
        result = self.result
        if self.system.has_holding_costs:
            result = self.stock_keeper.result if self.stock_keeper.stock else None
        return shown_costs(result, self.document.display) if result else None

    @property
    def why_no_stock(self) -> str:
        """What to show in place of the stock or the costs."""
        if self.overview is None:
            return self.waiting_for
        of_check = "" if self.result else self.checker.trouble
        return self.overview.problem or self.stock_keeper.trouble or of_check or "Simulating…"

    @property
    def unit(self) -> str:
        return self.document.display.result_unit(self.document.system)

    @property
    def waiting_for(self) -> str:
        """What to show in place of an overview."""
        if self.task.is_running:
            return "Calculating…"
        return "The calculation was stopped. Press F5 to run it again."

    def run_again(self) -> None:
        self.checker.forget_curve()
        self.history.forget()
        self.calendar_days.forget()
        self.stock_keeper.forget()
        self._compute()
        self.checker.simulate_now()

    def stop(self) -> None:
        self.task.drop()
        self.checker.stop()
        self.history.forget()
        self.calendar_days.forget()
        self.stock_keeper.forget()

    def set_method(self, method: str) -> None:
        self.method = method
        self._compute()

    def set_overlays(self, overlays: tuple[str, ...]) -> None:
        self.overlays = overlays
        self._compute()

    def set_measure(self, measure: Measure) -> None:
        self.measure, self.checker.shown["plot"] = measure, [measure]
        self._compute(is_slow=isinstance(measure, Percentile) and bool(self.checker.points))

    def set_figure_options(self, options: FigureOptions) -> None:
        self.figure_options = options
        self.changed.emit()

    @property
    def about_the_slider(self) -> str | None:
        """For all that works on the project, and not on what the slider shows."""
        if self.look_load is None:
            return None
        return (
            f"This is for the scenario's own load of {brief(self.document.system.load)}, and not "
            f"for the {brief(self.look_load)} on the slider. To use that, press Apply beside it."
        )

    def look_at(self, load: float | None) -> None:
        self.look_load = load
        self._compute()

    def select_rows(self, rows: tuple[int, ...]) -> None:
        if rows != self.figure_options.selected:
            self.figure_options = replace(self.figure_options, selected=rows)
            self.highlight_changed.emit()

    def _start_afresh(self) -> None:
        self.look_load, self.method = None, BEST
        self.figure_options = self.figure_options.for_another_project()

    def _follow_document(self) -> None:
        stored, display = self.document.system, self.document.display
        if stored is not self._converted[0] or display.result_length(stored) != self._converted[1]:
            self._converted = stored, display.result_length(stored)
            self.system = display.for_results(stored)
        if display.view == "plant":  # It has no chooser, so another method would lead unseen.
            self.method = BEST
        if self.document.system.load != self._project_load:
            # Held at the slider's load, an edit of the traffic would seem to do nothing.
            self.look_load, self._project_load = None, self.document.system.load
        self._compute()

    def _compute(self, is_slow: bool = False) -> None:
        system = self.system
        self.checker.follow(system, self.load)
        overlays = self.overlays if self.document.display.view == "times" else ()
        look = self.method, self.look_load, overlays
        measure, earlier = self.measure, self._solved
        simulated = [*self.checker.points, *filter(None, [self.checker.latest])]

        @one_thread()  # Setting the limit takes time, so it is done once for all steps.
        def work(progress: Progress = ignore_progress) -> Overview:
            found = overview(system, *look, progress, earlier)
            found.curves_of(measure)
            if found.result:
                prepared_for_table(found.result)
            for result in simulated:
                progress(1)
                prepared(result, [measure])
            return found

        if is_slow or takes_longer_than_a_frame(system, self.method, overlays):
            self.task.start("Calculating", work, self._take)
            self._take(None)
        else:
            self.task.drop()
            found = None
            try:
                found = work()
            finally:  # even after an unexpected error, the old results must go
                self._take(found)
        self.input_changed.emit()

    def _take(self, analytic: Overview | None) -> None:
        self._analytic, self._solved = analytic, analytic or self._solved
        self._publish()

    def _publish(self) -> None:
        checker, analytic = self.checker, self._analytic
        if analytic:
            # Beside a formula that is trusted, a check shows only once it is precise.
            check = checker.latest if analytic.needs_simulation else checker.result
            self.overview = analytic.with_simulations(
                check, checker.points, checker.instability, checker.has_all_points
            )
            checker.schedule(self.overview.needs_simulation, self._shows_curve)
        else:
            self.overview = None
        self._follow_with_stock()
        self._follow_with_dates()
        self.changed.emit()

    @property
    def _shows_curve(self) -> bool:
        """Without waiting customers or targets, a plant has no use for its slow simulation."""
        has_waits = self.system.has_targets or any(q.has_lead_time for q in self.system.queues)
        return has_waits or self.document.display.view == "times"

    def _follow_with_stock(self) -> None:
        display, system = self.document.display, self.system
        self.stock_keeper.follow(self.result, self.checker.settings, display.fill_rate)
        is_wanted = display.view == "plant" or self.document.project.history
        if (is_wanted and any(q.has_stock for q in system.queues)) or system.has_shelf_lives:
            self.stock_keeper.need()

    @property
    def shows_calendar_days(self) -> bool:
        system = self.system
        is_promised = any(queue.has_lead_time or queue.target_lead_time for queue in system.queues)
        is_wanted = self.document.display.view == "plant" or "on_the_clock" in system.features
        return is_wanted and is_promised and system.has_closed_hours

    def _follow_with_dates(self) -> None:
        document, result = self.document, self.stock_keeper.settled_result
        # The history is as it was, so a model at the slider's load has nothing to say about it.
        model = result if self.look_load is None else None
        self.history.follow(document.project, document.system, model)
        if result and result.load > 0 and self.shows_calendar_days:
            self.calendar_days.need(result, partial(_calendar_days, result))
        else:
            self.calendar_days.forget()


def _calendar_days(result: Result, progress: Progress) -> tuple[Floats, str | None]:
    doubt = result.clock_lead_times(progress).warning(LEAD_TIME.percent)
    return np.asarray(CALENDAR_DAYS.read(result)), doubt
