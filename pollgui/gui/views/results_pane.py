"""The figures for each queue and for the whole system."""

from PySide6.QtWidgets import QCheckBox, QSizePolicy, QVBoxLayout, QWidget

from pollgui.basics.numbers import brief, percent, significant
from pollgui.gui.item_models import cells
from pollgui.gui.state.controller import Controller
from pollgui.gui.views.banner import Banner
from pollgui.gui.views.grid import Grid
from pollgui.gui.views.leading_figures import LeadingFigures
from pollgui.gui.views.load_slider import LoadSlider
from pollgui.gui.views.plant_columns import plant_columns
from pollgui.gui.views.result_columns import result_columns
from pollgui.gui.views.unit_menu import show_unit_menu
from pollgui.gui.widgets.builders import bold, combo, label_for, plain_label, row
from pollgui.gui.widgets.tooltips import explained, tip
from pollgui.methods.registry import BEST, METHODS, SIMULATION
from pollgui.methods.results.deviation import agreement_in_words
from pollgui.methods.results.outputs import schedule_summary, server_summary
from pollgui.presentation.display import RESULTS
from pollgui.reports.terms import TERMS

_TERMS_IN_SUMMARY = ("Load", "Share of spare time", "Mean cycle", "Mean wait")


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
        self.grid = Grid("Results", widest_text=150)
        self.grid.horizontalHeader().sectionClicked.connect(self._choose_unit)
        self.summary = plain_label(wrap=False)
        # With a size of its own, every new text would lay the whole window out again.
        self.summary.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.summary.setFixedHeight(2 * self.fontMetrics().lineSpacing() + 2)
        self.summary.setToolTip(
            tip("\n".join(f"{term}: {TERMS[term]}" for term in _TERMS_IN_SUMMARY))
        )
        self.check = QCheckBox("Chec&k by simulation")
        self.check.setToolTip(tip("Simulate the system in the background after each edit."))
        self.check.setChecked(controller.checker.enabled)
        self.check.toggled.connect(controller.checker.set_enabled)
        self.note = Banner(controller.document.in_words)
        self.headroom = plain_label()
        self.headroom.setFont(bold())
        self.figures = LeadingFigures(controller)
        self.method_label = label_for(self.method, "&Method")
        self.agreement = plain_label()
        self.agreement.setToolTip(tip("How well the products' mean waits are known."))
        self.agreement.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        checking = row(self.method_label, self.method, self.agreement, None, self.check)
        checking.setStretchFactor(self.agreement, 100)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.load)
        layout.addWidget(self.figures)
        layout.addLayout(checking)
        layout.addWidget(self.grid, 1)
        layout.addWidget(self.note)
        layout.addWidget(self.headroom)
        layout.addWidget(self.summary)
        controller.changed.connect(self._refresh)

    def _refresh(self) -> None:
        controller = self._controller
        is_plant = controller.document.display.view == "plant"
        for widget in (self.method_label, self.method, self.summary):
            widget.setVisible(not is_plant)
        self.figures.setVisible(is_plant)
        self.agreement.setVisible(is_plant)
        if is_plant:
            self._show_plant()
        else:
            self._show_times()
        self.headroom.setText(str((controller.overview and controller.overview.headroom) or ""))
        self.headroom.setVisible(bool(self.headroom.text()))

    def _show_plant(self) -> None:
        controller, keeper = self._controller, self._controller.stock_keeper
        self.figures.refresh()
        self.grid.show_columns(plant_columns(controller))
        self.agreement.setText(self._agreement())
        looking = ""
        if controller.look_load is not None:
            looking = f"Looking only: these figures are for demand {self._change_of_load()}."
        of_stock = keeper.stock.warning if keeper.stock else keeper.trouble
        self.note.say(" ".join(filter(None, [looking, self._note(), of_stock])))

    def _show_times(self) -> None:
        controller = self._controller
        leading = controller.overview and controller.overview.method
        picked = leading and controller.method == BEST and METHODS[leading].label
        if (text := f"Best: {picked}" if picked else "Best") != self.method.itemText(0):
            self.method.setItemText(0, text)
        self.method.setCurrentIndex(self.method.findData(controller.method))
        self.grid.show_columns(result_columns(controller))
        self.note.say(self._note())
        self.summary.setText(self._summary())

    def _agreement(self) -> str:
        overview, checker = self._controller.overview, self._controller.checker
        if overview is None:
            return self._controller.waiting_for
        result, check = overview.result, overview.results.get(SIMULATION)
        if overview.problem:
            return ""
        if result and result.simulated:
            if not result.simulated.is_final:
                return "Simulating; the figures are still rough."
            if result.warning:
                return "Simulated, but only roughly."
            return f"Simulated, with the waits known to {brief(100 * checker.settings.precision)}%."
        if result and check:
            return agreement_in_words(result, check)
        if checker.is_busy:
            return "Checking by simulation…" if result else "Simulating…"
        return "From a formula, not checked by simulation." if result else ""

    def _change_of_load(self) -> str:
        controller = self._controller
        return percent(controller.load / controller.document.system.load - 1, signed=True)

    def _choose_unit(self, section: int) -> None:
        if self.grid.grid.columns[section].title.endswith(cells.MENU_MARK):
            show_unit_menu(
                self.grid.horizontalHeader(), section, self._controller.document, RESULTS
            )

    def _note(self) -> str:
        checker, found = self._controller.checker, self._controller.overview
        remark = found.remark if found else ""
        of_check = (checker.result and checker.result.warning) or checker.trouble
        days = self._controller.calendar_days.outcome
        others = of_check, days[1] if days else None, *self._controller.history.disagreements
        return " ".join([remark, *(text for text in others if text and text not in remark)]).strip()

    def _summary(self) -> str:
        controller = self._controller
        text = f"Load {brief(controller.load)}"
        if controller.look_load is not None:
            text += f" (looking only: arrivals {self._change_of_load()})"
        if result := controller.result:
            unit = controller.unit
            display, system = controller.document.display, result.system
            first = [text, server_summary(result, unit)]
            second = [f"Mean wait of all customers {significant(result.overall_wait)} {unit}"]
            if not system.has_fixed_round:
                first = [text, *schedule_summary(result, display)]
                second.insert(0, server_summary(result, unit))
            text = "\n".join("  ·  ".join(parts) for parts in (first, second))
        return text
