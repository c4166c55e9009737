"""The tabs beside the results, which depend on the view and on what the scenario uses."""

from typing import TypeVar, cast

from PySide6.QtCore import QSettings, Signal
from PySide6.QtWidgets import QTabWidget

from pollgui.gui.state.controller import Controller
from pollgui.gui.views.cost_tab import CostTab
from pollgui.gui.views.distribution_tab import DistributionTab
from pollgui.gui.views.formula_tab import FormulaTab
from pollgui.gui.views.history_tab import HistoryTab
from pollgui.gui.views.result_tabs import ErrorTab, LoadTab, QueuesTab
from pollgui.gui.views.schedule_tab import ScheduleTab
from pollgui.gui.views.stock_tab import StockTab
from pollgui.gui.views.tab import Tab
from pollgui.gui.views.trace_tab import TraceTab
from pollgui.model.project import Project
from pollgui.model.system import System
from pollgui.model.units import known_unit
from pollgui.presentation.display import View

AnyTab = TypeVar("AnyTab", bound=Tab)

_KINDS: dict[str, type[Tab]] = {
    "Against load": LoadTab,
    "By queue": QueuesTab,
    "Distribution": DistributionTab,
    "See it work": TraceTab,
    "Formula": FormulaTab,
    "Stock": StockTab,
    "Accuracy": ErrorTab,
    "Cost": CostTab,
    "Lead times": DistributionTab,
    "Schedule": ScheduleTab,
    "History": HistoryTab,
}
_SETTINGS: dict[View, str] = {"times": "layout/tab", "plant": "layout/plant_tab"}
_FOR_TIMES = tuple(_KINDS)[:7]
MOST_TABS = len(_FOR_TIMES) + 2


def _titles(project: Project, system: System, view: View) -> list[str]:
    in_use = ["Cost"] if system.has_costs else []
    in_use += ["History"] if project.history else []
    if view == "times":
        return [*_FOR_TIMES, *in_use]
    titles = ["Schedule" if known_unit(project.time_unit) else "See it work"]
    if any(queue.has_stock for queue in system.queues):
        titles.append("Stock")
    titles += in_use
    if any(queue.has_lead_time for queue in system.queues):
        titles += ["Lead times", "Against load"]
    return titles


class TabSet(QTabWidget):
    """Each view comes back to the tab at which it was left."""

    arranged = Signal()

    def __init__(self, controller: Controller) -> None:
        super().__init__()
        self._document = controller.document
        self.tabBar().setAccessibleName("Plots")
        # Connected before the tabs are, so that one that is about to go does no more work.
        controller.changed.connect(self._arrange)
        self._tabs = {kind: kind(controller) for kind in dict.fromkeys(_KINDS.values())}
        for tab in self._tabs.values():
            tab.setParent(self)
            tab.hide()
        self._view = self._document.display.view
        self._left_at = {view: str(QSettings().value(key)) for view, key in _SETTINGS.items()}
        self._arrange()

    @property
    def titles(self) -> list[str]:
        return [self.tabText(at) for at in range(self.count())]

    def tab_of(self, kind: type[AnyTab]) -> AnyTab:
        return cast(AnyTab, self._tabs[kind])

    def remember(self) -> None:
        self._note_current()
        for view, key in _SETTINGS.items():
            QSettings().setValue(key, self._left_at[view])

    def _note_current(self) -> None:
        if self.count():
            self._left_at[self._view] = self.tabText(self.currentIndex())

    def _arrange(self) -> None:
        view = self._document.display.view
        titles = _titles(self._document.project, self._document.system, view)
        if titles == self.titles:
            return
        self._note_current()
        self._view = view
        chosen = self._left_at[view] if self._left_at[view] in titles else titles[0]
        # A tab starts work when it is shown, so no other may become current on the way.
        current = self._tabs[_KINDS[chosen]]
        if self.indexOf(current) < 0:
            self.addTab(current, chosen)
        self.setCurrentWidget(current)
        for at in reversed(range(self.count())):
            if self.widget(at) is not current:
                self.removeTab(at)
        self.setTabText(0, chosen)
        for at, title in enumerate(titles):
            if title != chosen:
                self.insertTab(at, self._tabs[_KINDS[title]], title)
        self.arranged.emit()
