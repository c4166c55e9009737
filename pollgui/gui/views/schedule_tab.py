"""The plan by day and hour: its typical rounds, or weeks of the history."""

from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QSpinBox

from pollgui.basics import limits
from pollgui.basics.dates import WEEK_SECONDS, day_in_words, next_monday
from pollgui.basics.errors import InputError
from pollgui.basics.progress import Progress
from pollgui.figures.figure import Figure, notice
from pollgui.figures.schedule_figure import schedule_figure, working_part
from pollgui.gui.services.errand import Errand
from pollgui.gui.state.controller import Controller
from pollgui.gui.views.banner import Banner
from pollgui.gui.views.tab import FigureTab
from pollgui.gui.widgets.builders import button, combo, row
from pollgui.gui.widgets.tooltips import tip
from pollgui.model.edits import scaled_to
from pollgui.studies.replay.schedule import Schedule, schedule_of, typical_schedule

_WEEKS_AROUND = 6
"""How far one can pan beyond the chosen weeks."""
_MOST_BARS = 5000
_ABOUT = (
    "The typical rounds have steady demand and no holidays. Drag to pan, scroll to zoom, and "
    "double-click to go back."
)


class ScheduleTab(FigureTab):
    export_wanted = Signal()

    def __init__(self, controller: Controller) -> None:
        super().__init__(controller)
        self.laying_out = Errand[Schedule](self, "Scheduling")
        self.drawing = Errand[Figure](self, "Scheduling")
        self._mondays: list[float] = []

    def build(self) -> None:
        self.source = combo("Schedule of", [("Typical rounds", False), ("Your history", True)])
        self.source.setToolTip(tip(_ABOUT))
        self.week = combo("First week")
        self.week.setSizeAdjustPolicy(self.week.SizeAdjustPolicy.AdjustToContents)
        self.weeks = QSpinBox(minimum=1, maximum=limits.WEEKS, suffix=" wk")
        self.weeks.setKeyboardTracking(False)
        self.weeks.setAccessibleName("Number of weeks")
        self.export = button("Export…", self.export_wanted.emit, "A PDF for the wall, XLSX or CSV")
        self.doubt = Banner(self.controller.document.in_words)
        self.column.addLayout(row(self.source, self.week, self.weeks, None, self.export))
        self.column.addWidget(self.canvas, 1)
        self.column.addWidget(self.doubt)
        for signal in (self.source.activated, self.week.activated, self.weeks.valueChanged):
            signal.connect(self._choose)
        for errand in (self.laying_out, self.drawing):
            errand.ended.connect(self.refresh_if_shown)

    @property
    def _is_history(self) -> bool:
        return bool(self.source.currentData() and self.controller.document.project.history)

    def to_export(self) -> Schedule:
        """All the typical weeks, or the chosen ones of the history."""
        if (schedule := self.laying_out.outcome) is None:
            raise InputError(f"There is no schedule to export. {self._why_none}")
        return schedule if schedule.is_typical else schedule.between(*self._chosen(schedule))

    def figure(self) -> Figure:
        return self.drawing.outcome or notice(self.controller.document.in_words(self._why_none))

    @property
    def _why_none(self) -> str:
        if self._is_history and self.controller.history.replayed is None:
            return self.controller.history.why_none
        return self.laying_out.trouble or self.drawing.trouble or "Laying it out…"

    def refresh(self) -> None:
        self.source.setVisible(self.controller.document.project.history is not None)
        self._need_schedule()
        schedule = self.laying_out.outcome
        if schedule is None:
            self.drawing.forget()
        else:
            self._offer(schedule.mondays)
            chosen = self._chosen(schedule)
            self.drawing.need((schedule, chosen), partial(_draw, schedule, *chosen))
        self.doubt.say(schedule.warning if schedule else None)
        super().refresh()

    def _choose(self) -> None:
        self.canvas.show_all()
        self.refresh()

    def _need_schedule(self) -> None:
        controller, document = self.controller, self.controller.document
        if not self._is_history:
            system, load = document.system, controller.look_load
            request = system, load, document.project.time_unit
            system = scaled_to(system, load) if load else system
            work = partial(typical_schedule, document.project, system, next_monday())
            self.laying_out.need(request, work)
        elif replayed := controller.history.replayed:
            self.laying_out.need(replayed, lambda progress: schedule_of(replayed.played))
        else:
            self.laying_out.forget()

    def _offer(self, mondays: list[float]) -> None:
        if mondays != self._mondays:
            chosen, self._mondays = self.week.currentData(), mondays
            self.week.clear()
            for monday in mondays:
                self.week.addItem(f"from {day_in_words(monday)}", monday)
            self.week.setCurrentIndex(mondays.index(chosen) if chosen in mondays else 0)
        self.week.setEnabled(len(mondays) > 1)
        self.weeks.setEnabled(len(mondays) > 1)

    def _chosen(self, schedule: Schedule) -> tuple[float, float]:
        start = self.week.currentData()
        end = start + self.weeks.value() * WEEK_SECONDS
        return start, min(
            end, schedule.end if schedule.is_typical else self._mondays[-1] + WEEK_SECONDS
        )


def _draw(schedule: Schedule, start: float, end: float, progress: Progress) -> Figure:
    around = _WEEKS_AROUND * WEEK_SECONDS
    near = schedule.between(
        min(max(start - around, schedule.start), start), max(min(end + around, schedule.end), end)
    )
    if len(near.spells) > _MOST_BARS:
        near = schedule.between(start, end)
    limits.check_count(len(near.spells), 4 * _MOST_BARS, "runs and changeovers in these weeks")
    return schedule_figure(near, working_part(near, start, end))
