"""The list in which the server's round is edited."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtWidgets import QListWidget, QListWidgetItem, QVBoxLayout, QWidget

from pollgui.basics.names import short_names
from pollgui.gui.item_models.cells import swatch
from pollgui.gui.state.document import Document
from pollgui.gui.widgets.builders import button, combo, narrow, row
from pollgui.gui.widgets.tooltips import tip
from pollgui.model.route_edits import with_route
from pollgui.presentation.colors import queue_colors
from pollgui.presentation.plant_words import in_view


class VisitOrderEditor(QWidget):
    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document, view = document, document.display.view
        self.visits = QListWidget()
        self.visits.setAccessibleName("Visit order")
        self.queue = narrow(combo("Queue to add a visit to"), 12)
        up, down = button("&Up", partial(self._move, -1)), button("&Down", partial(self._move, 1))
        self.remove = button(
            "&Remove", self._remove, in_view("Every queue keeps at least one visit", view)
        )
        add = button(
            "&Add visit",
            self._add,
            in_view("Visit this queue once more, after the selected visit", view),
        )
        reset = button("As in the &table", lambda: self._set(range(self.queue.count()), 0))
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.addWidget(self.visits)
        layout.addLayout(row(up, down, self.remove))
        layout.addLayout(row(self.queue, add))
        layout.addWidget(reset)
        self.visits.currentRowChanged.connect(self._enable_remove)
        document.changed.connect(self._refresh)
        self._refresh()

    @property
    def _route(self) -> list[int]:
        return list(self._document.system.route)

    def _refresh(self) -> None:
        system, at, chosen = (
            self._document.system,
            self.visits.currentRow(),
            self.queue.currentText(),
        )
        colors, names = queue_colors(system), short_names(system.names, 22)
        self.visits.clear()
        for number, queue in enumerate(system.route, start=1):
            item = QListWidgetItem(swatch(colors[queue]), f"{number}. {names[queue]}")
            item.setToolTip(tip(system.names[queue]))
            self.visits.addItem(item)
        self.visits.setCurrentRow(min(max(at, 0), len(system.route) - 1))
        self.queue.clear()
        self.queue.addItems(short_names(system.names, 14))
        self.queue.setCurrentText(chosen)

    def _enable_remove(self, at: int) -> None:
        route = self._route
        self.remove.setEnabled(0 <= at < len(route) and route.count(route[at]) > 1)

    def _set(self, route: Sequence[int], selected: int) -> None:
        if self._document.edit("Edit visit order", lambda system: with_route(system, route)):
            self.visits.setCurrentRow(min(selected, len(route) - 1))

    def _add(self) -> None:
        route, at = self._route, self.visits.currentRow() + 1
        self._set([*route[:at], self.queue.currentIndex(), *route[at:]], at)

    def _remove(self) -> None:
        route, at = self._route, self.visits.currentRow()
        self._set(route[:at] + route[at + 1 :], at)

    def _move(self, step: int) -> None:
        route, at = self._route, self.visits.currentRow()
        if 0 <= at + step < len(route):
            route[at], route[at + step] = route[at + step], route[at]
            self._set(route, at + step)
