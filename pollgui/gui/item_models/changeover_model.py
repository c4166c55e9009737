"""The changeover matrix as an editable table: from the row's queue or group to the column's."""

from collections.abc import Mapping
from typing import Any, Literal

from PySide6.QtCore import QAbstractTableModel, QObject, Qt
from PySide6.QtGui import QGuiApplication

from pollgui.basics.errors import InputError, listed, located
from pollgui.basics.names import short_names, wrapped
from pollgui.basics.numbers import span_in_words
from pollgui.files.tables.kinds import is_missing
from pollgui.gui.item_models import cells
from pollgui.gui.item_models.cells import ROOT, Index, editable_text, swatch
from pollgui.gui.state.document import Document
from pollgui.gui.widgets.builders import bold
from pollgui.gui.widgets.tooltips import tip
from pollgui.model.distribution import Distribution
from pollgui.model.inputs import QUEUE_INPUTS
from pollgui.model.rounds import legs_of
from pollgui.model.route_edits import (
    cost_in_matrix,
    legs_between,
    matrix_names,
    times_between,
    with_changeover_costs,
    with_changeovers,
    with_costs_of,
    with_group_changeovers,
)
from pollgui.model.system import Changeover, System
from pollgui.model.variability import parse_scv
from pollgui.presentation.colors import queue_colors
from pollgui.presentation.display import MATRIX

Pair = tuple[str, str]
Shown = Literal["mean", "scv", "cost"]


class ChangeoverModel(QAbstractTableModel):
    def __init__(self, parent: QObject, document: Document) -> None:
        super().__init__(parent)
        self._document, self._by_group = document, True
        self._shown: Shown = "mean"
        self._take_system()
        document.changed.connect(self._refresh)

    def show_figure(self, shown: Shown) -> None:
        self._shown = shown
        self._refresh()

    def show_by_group(self, by_group: bool) -> None:
        self._by_group = by_group
        self._refresh()

    def _names_of(self, system: System) -> tuple[str, ...]:
        return matrix_names(system) if self._by_group else system.names

    def _take_system(self) -> None:
        system = self.system = self._document.system
        self.names = self._names_of(system)
        shown = [(self._by_group and queue.group) or queue.name for queue in system.queues]
        legs = (leg for leg in legs_of(system.route) if system.is_a_changeover(*leg))
        self._legs = {(shown[source], shown[target]) for source, target in legs}
        self._colors = queue_colors(system)
        self._scale, self._unit = self._document.scale, self._document.display.unit_of(MATRIX)

    def _refresh(self) -> None:
        if self._names_of(self._document.system) == self.names:
            self._take_system()
            last = len(self.names) - 1
            self.dataChanged.emit(self.index(0, 0), self.index(last, last))
        else:
            self.beginResetModel()
            self._take_system()
            self.endResetModel()

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.names)

    def columnCount(self, parent: Index = ROOT) -> int:
        return self.rowCount(parent)

    def _applies(self, pair: Pair) -> bool:
        return pair[0] != pair[1] or pair in self._legs or pair[0] in self.system.groups

    def flags(self, index: Index) -> Qt.ItemFlag:
        pair = self.names[index.row()], self.names[index.column()]
        return cells.EDITABLE if self._applies(pair) else cells.READ_ONLY

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        if role in (cells.DISPLAY, cells.ACCESSIBLE):
            name = short_names(self.names, 24)[section]
            is_across = orientation == Qt.Orientation.Horizontal
            return wrapped(f"to {name}", 9) if is_across else f"From {name}"
        name, system = self.names[section], self.system
        if role == cells.TOOLTIP:
            members = [system.names[row] for row in system.groups.get(name, ())]
            return tip(f"{name}: {listed(members)}" if members else name)
        is_swatch = role == cells.DECORATION and orientation == Qt.Orientation.Vertical
        if is_swatch and name not in system.groups:
            return swatch(self._colors[system.row_of(name)])
        return None

    def data(self, index: Index, role: int = 0) -> Any:
        pair = self.names[index.row()], self.names[index.column()]
        if role not in _ROLES or not self._applies(pair):
            return None
        if role == cells.ALIGNMENT:
            return cells.RIGHT
        if role == cells.FONT:
            return bold() if pair in self._legs else None
        times = times_between(self.system, *pair)
        values = self._values(pair, times)
        is_given = self._is_given(pair, times)
        if role == cells.DISPLAY:
            return span_in_words(values) if is_given else f"({span_in_words(values)})"
        if role == cells.FOREGROUND:
            return None if is_given else QGuiApplication.palette().placeholderText()
        is_one_time = len(set(values)) == 1
        if role == cells.TOOLTIP:
            mixed = ". Its products differ; what is typed here holds for them all."
            return tip(f"From {pair[0]} to {pair[1]}{'' if is_one_time else mixed}")
        if role == cells.VALUE:
            return values[0] if is_one_time else span_in_words(values)
        return editable_text(values[0]) if is_given and is_one_time else ""

    def _values(self, pair: Pair, times: list[Distribution]) -> list[float]:
        if self._shown == "cost":
            return [self._cost_of(leg) for leg in legs_between(self.system, *pair)]
        length = self._scale.length(self._unit)
        return [time.scv if self._shown == "scv" else time.mean / length for time in times]

    def _cost_of(self, leg: tuple[int, int]) -> float:
        if (cost := cost_in_matrix(self.system, leg)) is not None:
            return cost
        return self.system.queues[self.system.owner_of(*leg)].changeover_cost or 0.0

    def _is_given(self, pair: Pair, times: list[Distribution]) -> bool:
        """Whether Delete would take something away, as against a time that the cell inherits."""
        entries = [time for time in times if isinstance(time, Changeover)]
        if self._shown == "cost":
            entries = [entry for entry in entries if entry.cost is not None]
        return any(self._by_group or (c.source, c.target) == pair for c in entries)

    def setData(self, index: Index, value: Any, role: int = cells.EDIT) -> bool:
        return value == index.data(cells.EDIT) or self.write({(index.row(), index.column()): value})

    def write(self, texts: Mapping[tuple[int, int], str]) -> bool:
        """An empty text gives a pair the time from its groups or the queue table again."""

        def change(system: System) -> System:
            if max(map(max, texts)) >= len(self.names):
                raise InputError("The pasted cells reach past the edge of the matrix")
            named = {(self.names[a], self.names[b]): text for (a, b), text in texts.items()}
            named = {pair: text for pair, text in named.items() if self._applies(pair)}
            if self._shown == "cost":
                costs = {pair: self._cost(pair, text) for pair, text in named.items()}
                return with_changeover_costs(system, costs)
            times = {pair: self._time(pair, text) for pair, text in named.items()}
            with_times = with_group_changeovers if self._by_group else with_changeovers
            return with_costs_of(system, with_times(system, times), times)

        return self._document.edit("Edit changeovers", change)

    def _cost(self, pair: Pair, text: str) -> float | None:
        if is_missing(text):
            return None
        with located(f"From {pair[0]} to {pair[1]}"):
            return float(QUEUE_INPUTS["changeover cost"].parse(text, self._scale))

    def _time(self, pair: Pair, text: str) -> Distribution | None:
        if is_missing(text):
            return None
        time, *others = times_between(self.system, *pair)
        with located(f"From {pair[0]} to {pair[1]}"):
            if self._shown == "mean":
                return time.replace(mean=self._scale.parse_time(text, self._unit))
            if any(other.mean != time.mean for other in others):
                raise InputError("its products have different means; give them one first")
            return time.with_scv(parse_scv(text))


_ROLES = {
    *(cells.DISPLAY, cells.EDIT, cells.VALUE, cells.TOOLTIP),
    *(cells.FONT, cells.FOREGROUND, cells.ALIGNMENT),
}
