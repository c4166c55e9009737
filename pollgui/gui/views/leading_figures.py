"""The few figures with which the Plant view leads."""

import math
from typing import NamedTuple

from PySide6.QtGui import QPalette
from PySide6.QtWidgets import QHBoxLayout, QSizePolicy, QVBoxLayout, QWidget

from pollgui.basics.errors import listed
from pollgui.basics.numbers import brief, percent
from pollgui.gui.state.controller import Controller
from pollgui.gui.widgets.builders import bold, plain_label
from pollgui.gui.widgets.theme import warning_color
from pollgui.gui.widgets.tooltips import tip
from pollgui.methods.results.outputs import IDLE_SHARE, LATE_SHARE, all_changeovers, target_verdicts
from pollgui.presentation.plant_words import in_plant_words

_UNKNOWN = "–"
_ABOUT_COST = (
    "The changeovers' own costs and the cost of their time, plus the holding cost of the mean "
    "stock on hand. Type them under Decide > Money."
)
_ABOUT_PROMISES = "The products that meet their target lead time, target wait and shelf life."


class _Reading(NamedTuple):
    value: str
    caption: str
    hint: str
    is_alarming: bool = False


class _Tile(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.value, self.caption = plain_label(wrap=False), plain_label(wrap=False)
        font = bold()
        font.setPointSizeF(1.5 * self.font().pointSizeF())
        self.value.setFont(font)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        layout.addWidget(self.value)
        layout.addWidget(self.caption)

    def show_reading(self, reading: _Reading | None) -> None:
        self.setVisible(reading is not None)
        if reading:
            self.value.setText(reading.value)
            self.caption.setText(reading.caption)
            self.setToolTip(tip(reading.hint))
            palette = QPalette()
            if reading.is_alarming:
                palette.setColor(QPalette.ColorRole.WindowText, warning_color(self))
            self.value.setPalette(palette)


class LeadingFigures(QWidget):
    def __init__(self, controller: Controller) -> None:
        super().__init__()
        self._controller = controller
        self.cost, self.changeovers, self.spare_time = _Tile(), _Tile(), _Tile()
        self.promises, self.late_rounds = _Tile(), _Tile()
        self.split = plain_label()
        tiles = QHBoxLayout()
        tiles.setSpacing(24)
        for tile in (self.cost, self.changeovers, self.spare_time, self.promises, self.late_rounds):
            tiles.addWidget(tile)
        tiles.addStretch(1)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(5)
        layout.addLayout(tiles)
        layout.addWidget(self.split)
        # With a width of its own, every new figure would move the splitter.
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)

    def refresh(self) -> None:
        self.cost.show_reading(self._cost())
        self.changeovers.show_reading(self._changeovers())
        self.spare_time.show_reading(self._spare_time())
        self.promises.show_reading(self._promises())
        self.late_rounds.show_reading(self._late_rounds())
        self.split.setText(self._split())
        self.split.setVisible(self._controller.system.has_costs)

    def _cost(self) -> _Reading | None:
        display, costs = self._controller.document.display, self._controller.costs
        if not self._controller.system.has_costs:
            return None
        total = display.money(float(costs.total.sum())) if costs else _UNKNOWN
        return _Reading(total, f"cost {display.costing_period.per}", _ABOUT_COST)

    def _split(self) -> str:
        system, costs = self._controller.system, self._controller.costs
        money = self._controller.document.display.money
        changeovers, stock = (money(float(p.sum())) for p in costs) if costs else (_UNKNOWN,) * 2
        if not system.has_changeover_costs:
            return "All of the cost is for stock. Changeovers have no cost, so they count as free."
        if system.has_holding_costs:
            return f"Changeovers cost {changeovers} and stock {stock}."
        if any(queue.has_stock for queue in system.queues):
            return "All of the cost is for changeovers. Stock has no cost, so it counts as free."
        return "All of the cost is for changeovers, since nothing is made to stock."

    def _changeovers(self) -> _Reading:
        result = self._controller.result
        output = all_changeovers(self._controller.document.display, self._controller.system)
        count = output.read(result) if result else None
        text = brief(count, 3) if isinstance(count, float) and math.isfinite(count) else _UNKNOWN
        return _Reading(text, output.label.lower(), in_plant_words(output.help))

    def _spare_time(self) -> _Reading:
        result = self._controller.result
        hint = in_plant_words(IDLE_SHARE.help)
        if self._controller.system.has_fixed_round:
            hint += " Going to every product in turn without a wheel, it never rests."
        return _Reading(percent(result.idle_share, 0) if result else _UNKNOWN, "spare time", hint)

    def _promises(self) -> _Reading | None:
        system, result = self._controller.system, self._controller.result
        if not (system.has_targets or system.has_shelf_lives):
            return None
        if result is None:
            return _Reading(_UNKNOWN, "promises kept", _ABOUT_PROMISES)
        verdicts = target_verdicts(result, self._controller.stock_keeper.stock)
        pairs = zip(system.names, verdicts, strict=True)
        missed = [name for name, verdict in pairs if verdict == "missed"]
        count = len(verdicts) - verdicts.count(None)
        kept = "?" if "unknown" in verdicts else verdicts.count("met")
        hint = f"{_ABOUT_PROMISES} Missed: {listed(missed)}." if missed else _ABOUT_PROMISES
        return _Reading(f"{kept} of {count}", "promises kept", hint, bool(missed))

    def _late_rounds(self) -> _Reading | None:
        result = self._controller.result
        if not self._controller.system.wheel:
            return None
        is_known = result is not None and math.isfinite(result.late_share)
        text = percent(result.late_share, 0) if result and is_known else _UNKNOWN
        return _Reading(text, "rounds start late", LATE_SHARE.help)
