"""Look for a better plan."""

from collections import deque
from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QCheckBox, QGridLayout, QGroupBox, QLineEdit, QPlainTextEdit, QWidget

from pollgui.api.decisions import optimize
from pollgui.basics.errors import InputError, located
from pollgui.basics.progress import Progress, part_of
from pollgui.gui.dialogs.tool_dialog import ToolDialog
from pollgui.gui.item_models.grid_model import GridColumn, text_columns
from pollgui.gui.state.document import Document
from pollgui.gui.views.grid import Grid
from pollgui.gui.widgets.builders import button, combo, label_for, plain_label, row
from pollgui.gui.widgets.field import Field
from pollgui.gui.widgets.tooltips import tip
from pollgui.methods.simulation.outcome import Settings
from pollgui.model.inputs import SCENARIO_INPUTS
from pollgui.model.system import System
from pollgui.presentation.plant_words import in_plant_words
from pollgui.studies.optimisation.goal import Goal, usual_goal
from pollgui.studies.optimisation.on_history import on_history
from pollgui.studies.optimisation.optimise import Recommendation
from pollgui.studies.optimisation.space import CHOICES, usual_choices
from pollgui.studies.optimisation.table import before_and_after
from pollgui.studies.optimisation.wording import in_words, so_far

_SWITCHING_COST = SCENARIO_INPUTS["switching cost"]
_FOR_PLANNERS = {
    "discipline": "When each product's run ends",
    "order": "The sequence of the products",
    "table": "A sequence with a product more than once",
    "routing": "How the next product is chosen",
    "limit": "The most orders in one run",
    "visit-time-limit": "The longest runs",
}
_ABOUT_GOALS = (
    "Money is the cost of changeovers plus that of holding stock. Waiting counts the orders that "
    "wait, and stock the levels to make up to; both take changeovers as free."
)

_Shown = tuple[Recommendation, list[str], list[GridColumn]]


class OptimiseDialog(ToolDialog):
    def __init__(self, parent: QWidget, document: Document, settings: Settings) -> None:
        super().__init__(parent, f"Optimise: {document.system.name}", 960, 680)
        self._document, self._settings = document, settings
        self.found: Recommendation | None = None
        self._so_far: deque[str] = deque(maxlen=1)
        goals = [("cost in money", "money"), ("waiting cost", "cost"), ("stock", "stock")]
        self.goal = combo("Goal", goals)
        self.goal.setToolTip(tip(_ABOUT_GOALS))
        self.goal.activated.connect(self._take_goal)
        self.period = QLineEdit(placeholderText="any, or 1 week")
        self.period.setMaximumWidth(150)
        self.period.setToolTip(tip("Design a wheel with this period."))
        self.period.textEdited.connect(self._forget)
        self.hour = Field(self._take_hour, "nothing")
        self.hour.setMaximumWidth(110)
        self.hour.setToolTip(tip(_SWITCHING_COST.help))
        self.words = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
        self.words.setAccessibleName("Recommendation")
        self.words.setPlaceholderText("Press Search. Your own plan is never changed.")
        self.grid = Grid("Before and after", widest_text=300)
        self._lay_out()
        self.add_button(button("&Search", self._search), main=True)
        self.add = self.add_button(button("&Add as scenario", self._add))
        hint = "Add the plan that costs much less, although it misses some targets"
        self.add_cheaper = self.add_button(button("Add the &cheaper plan", self._add_cheaper, hint))
        self.task.progressed.connect(self._show_so_far)
        self._choose_usual_goal()

    def _lay_out(self) -> None:
        system, is_plant = self._document.system, self._document.display.view == "plant"
        first = ("wheel", "minimum-run") if is_plant else ()
        texts = {key: CHOICES[key] for key in first} | CHOICES | (_FOR_PLANNERS if is_plant else {})
        self.choices = {
            key: QCheckBox(in_plant_words(text) if is_plant else text)
            for key, text in texts.items()
        }
        group = QGroupBox("What may change")
        grid = QGridLayout(group)
        for at, box in enumerate(self.choices.values()):
            box.toggled.connect(self._forget)
            grid.addWidget(box, at % 5, at // 5)
        grid.addLayout(row(label_for(self.period, "Wheel &period"), self.period, None), 4, 1)
        if not system.has_batches:
            self.choices["batch"].setEnabled(False)
            self.choices["batch"].setToolTip(tip("It needs a handling time: Decide > Batches."))
        rest = plain_label("that keeps to the targets.", wrap=False)
        top = row(label_for(self.goal, "Find the &lowest"), self.goal, rest, None)
        if not system.has_changeover_costs and self._document.display.choices:
            top.addWidget(label_for(self.hour, "An &hour of changeovers costs"))
            top.addWidget(self.hour)
        self.body.addLayout(top)
        self.body.addWidget(group)
        self.body.addWidget(self.words, 5)
        self.body.addWidget(self.grid, 5)

    def _choose_usual_goal(self) -> None:
        system = self._document.system
        is_order_shop = system.has_changeover_costs and system.has_targets
        self.goal.setCurrentIndex(
            self.goal.findData("money" if is_order_shop else usual_goal(system))
        )
        self._take_goal()

    def _take_goal(self) -> None:
        usual = usual_choices(self._document.system, self.goal.currentData())
        for key, box in self.choices.items():
            box.setChecked(key in usual)
        self._forget()

    def _take_hour(self) -> bool:
        """The cost goes into the scenario, as a step that can be undone."""
        document, text = self._document, self.hour.text()

        def change(system: System) -> System:
            return _SWITCHING_COST.write(system, _SWITCHING_COST.parse(text, document.scale, "h"))

        if not document.edit("Set switching cost", change):
            self.banner.say(document.refusal)
            return False
        self._choose_usual_goal()
        return True

    def _forget(self) -> None:
        self.found, self._so_far = None, deque(maxlen=1)
        self.task.drop()
        self.banner.say(None)
        self.words.clear()
        self.grid.show_columns([])
        self.add.setEnabled(False)
        self.add_cheaper.hide()

    def _search(self) -> None:
        if not self.hour.commit():
            return
        self._forget()
        document, display, latest = self._document, self._document.display, self._so_far
        goal, typed = Goal(self.goal.currentData()), self.period.text().strip()
        try:
            with located("Wheel period"):
                period = document.scale.parse_time(typed) if typed else None
        except InputError as error:
            self.banner.say(str(error))
            return
        work = partial(
            optimize,
            document.system,
            [key for key, box in self.choices.items() if box.isChecked()],
            goal=goal.key,
            period=period,
            fill_rate=document.project.fill_rate,
            fill_rate_of=document.project.fill_rate_of,
            watch=lambda best, figure: latest.append(so_far(best, figure, goal, display)),
            **replace(self._settings, precision=self._settings.precision / 2).keywords,
        )

        project = document.project

        def search(progress: Progress) -> _Shown:
            found = work(progress=progress)
            replayed = on_history(found, project, display, part_of(progress, 1, 1))
            columns = text_columns(*before_and_after(found, display))
            return found, in_words(found, display, replayed), columns

        self.task.start("Searching", search, self._show)

    def _show_so_far(self) -> None:
        if self._so_far:
            self.words.setPlainText(self._so_far.pop())

    def _show(self, shown: _Shown) -> None:
        self.found, paragraphs, columns = shown
        self.words.setPlainText("\n".join(paragraphs))
        self.grid.show_columns(columns)
        self.add.setEnabled(self.found.is_better)
        self.add_cheaper.setVisible(self.found.bargain is not None)

    def _add_cheaper(self) -> None:
        if system := self.found and self.found.cheaper_system:
            self._document.add_scenario("Add the cheaper plan", system)
            self.accept()

    def _add(self) -> None:
        if self.found and self.found.is_better:
            self._document.add_scenario("Add recommendation", self.found.system)
            self.accept()
