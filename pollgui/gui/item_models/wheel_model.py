"""A wheel as an editable grid: a row for each product, and a column for each round."""

import re
from collections.abc import Mapping
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QObject, Qt

from pollgui.basics.errors import InputError, parse_choice, quoted
from pollgui.basics.names import short_names
from pollgui.basics.numbers import percent
from pollgui.gui.item_models import cells
from pollgui.gui.item_models.cells import ROOT, Index, swatch
from pollgui.gui.state.document import Document
from pollgui.gui.widgets.tooltips import tip
from pollgui.model import wheel_edits
from pollgui.model.system import System
from pollgui.presentation.colors import queue_colors

HOW_OFTEN = 0
INTERVALS = {
    "every round": 1,
    "every second round": 2,
    "every third round": 3,
    "every fourth round": 4,
    "every fifth round": 5,
    "every sixth round": 6,
    "every eighth round": 8,
    "every tenth round": 10,
}

_IN_WORDS = {interval: words for words, interval in INTERVALS.items()}
_CHECK = int(Qt.ItemDataRole.CheckStateRole)
_ABOUT_HOW_OFTEN = "Choose from the list, or type 2 for every second round."
_ABOUT_A_ROUND = (
    "A tick runs the product in this round, and the number is its place there. Type another place, "
    "or two such as 1, 5. The percentage is how much of the period the round needs on average."
)


class WheelModel(QAbstractTableModel):
    def __init__(self, parent: QObject, document: Document) -> None:
        super().__init__(parent)
        self._document = document
        self._take_system()
        document.changed.connect(self._refresh)

    def _take_system(self) -> None:
        system = self.system = self._document.system
        self.sequence = wheel_edits.sequence_of(system) if system.wheel else []
        self._colors = queue_colors(system)
        self._times = wheel_edits.round_times(system) if system.wheel else []

    def _refresh(self) -> None:
        system = self._document.system
        shape = (len(system.queues), len(system.rounds)) if system.wheel else (0, 0)
        if shape != (len(self.sequence), len(self._times)):
            self.beginResetModel()
            self._take_system()
            self.endResetModel()
        elif system.wheel:
            self._take_system()
            self.dataChanged.emit(self.index(0, 0), self.index(shape[0] - 1, shape[1]))
            self.headerDataChanged.emit(Qt.Orientation.Vertical, 0, shape[0] - 1)
            self.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, shape[1])

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.sequence)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else 1 + len(self._times)

    def flags(self, index: Index) -> Qt.ItemFlag:
        is_a_round = index.column() != HOW_OFTEN
        return cells.EDITABLE | Qt.ItemFlag.ItemIsUserCheckable if is_a_round else cells.EDITABLE

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        if orientation == Qt.Orientation.Vertical:
            return self._product_heading(self.sequence[section], role) if self.sequence else None
        if role == cells.TOOLTIP:
            return tip(_ABOUT_HOW_OFTEN if section == HOW_OFTEN else _ABOUT_A_ROUND)
        if role not in (cells.DISPLAY, cells.ACCESSIBLE):
            return None
        if section == HOW_OFTEN or self.system.wheel is None:
            return "Runs in"
        return f"Round {section}\n{percent(self._times[section - 1] / self.system.wheel.period, 0)}"

    def _product_heading(self, row: int, role: int) -> Any:
        if role in (cells.DISPLAY, cells.ACCESSIBLE):
            return short_names(self.system.names, 24)[row]
        if role == cells.TOOLTIP:
            queue = self.system.queues[row]
            return tip(f"{queue.name} ({queue.group})" if queue.group else queue.name)
        return swatch(self._colors[row]) if role == cells.DECORATION else None

    def data(self, index: Index, role: int = 0) -> Any:
        if role not in (cells.DISPLAY, cells.EDIT, cells.VALUE, _CHECK):
            return None
        row = self.sequence[index.row()]
        if index.column() == HOW_OFTEN:
            interval = wheel_edits.interval_of(self.system, row)
            return None if role == _CHECK else _IN_WORDS.get(interval or 0, "the ticked rounds")
        visits = self.system.rounds[index.column() - 1]
        if role == _CHECK:
            return Qt.CheckState.Checked if row in visits else Qt.CheckState.Unchecked
        return ", ".join(str(place) for place, each in enumerate(visits, start=1) if each == row)

    def setData(self, index: Index, value: Any, role: int = cells.EDIT) -> bool:
        if role != _CHECK:
            cell = index.row(), index.column()
            return value == index.data(cells.EDIT) or self.write({cell: value})
        row, is_ticked = self.sequence[index.row()], Qt.CheckState(value) == Qt.CheckState.Checked
        return self._document.edit(
            "Edit wheel", lambda s: wheel_edits.with_visit(s, row, index.column() - 1, is_ticked)
        )

    def write(self, texts: Mapping[tuple[int, int], str]) -> bool:
        """How often a product runs, or its places in a round; an empty text takes it out."""

        def change(system: System) -> System:
            if any(down >= self.rowCount() or at >= self.columnCount() for down, at in texts):
                raise InputError("The pasted cells reach past the edge of the wheel")
            by_row = {(self.sequence[down], at): text for (down, at), text in texts.items()}
            places = {(row, at - 1): _places(text) for (row, at), text in by_row.items() if at}
            if places:  # They say more than the words beside them.
                return wheel_edits.with_places(system, places)
            for (row, _), text in by_row.items():
                system = wheel_edits.with_interval(system, row, _interval(text))
            return system

        return self._document.edit("Edit wheel", change)


def _interval(text: str) -> int:
    if text.strip().isdecimal() and int(text) in _IN_WORDS:
        return int(text)
    words = {choice.replace(" ", "-"): interval for choice, interval in INTERVALS.items()}
    try:
        return words[parse_choice(text.strip() or "every round", list(words), "choice")]
    except InputError:
        numbers = ", ".join(map(str, _IN_WORDS))
        raise InputError(f"{quoted(text)} does not say how often; type one of {numbers}") from None


def _places(text: str) -> list[int]:
    if not re.fullmatch(r"([\s,;]*[1-9]\d{0,3}\b)*[\s,;]*", text):
        raise InputError(f"{quoted(text)} is not a place in a round; type a number such as 3")
    return sorted(set(map(int, re.findall(r"\d+", text))))
