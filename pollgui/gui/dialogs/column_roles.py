"""The first rows of a table, under a choice of meaning and unit for each column."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QTableWidget, QTableWidgetItem

from pollgui.files.importing.roles import ROLES, Roles, TableKind, has_unit
from pollgui.files.tables.table import RawTable
from pollgui.gui.actions import combo
from pollgui.model.errors import InputError
from pollgui.model.units import SECONDS

_SHOWN_ROWS = 4


class ColumnRoles(QTableWidget):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.setAccessibleName("Meaning of the columns")
        self.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.setSelectionMode(QTableWidget.SelectionMode.NoSelection)
        self.setHorizontalScrollMode(QTableWidget.ScrollMode.ScrollPerPixel)
        self.setTabKeyNavigation(False)
        self.setWordWrap(False)
        height = self.fontMetrics().height() + 11
        self.verticalHeader().setDefaultSectionSize(height)
        self.setFixedHeight((_SHOWN_ROWS + 3) * height + 16)
        self.headers: list[str] = []
        self.meanings: list[QComboBox] = []
        self.units: list[QComboBox] = []
        self._kind: TableKind = "queues"
        self._dated: list[bool] = []

    def show_table(self, table: RawTable, roles: Roles) -> None:
        self.headers, self._kind = table.headers, roles.kind
        self._dated = [kind == "date" for kind in table.kinds]
        self.meanings, self.units = [], []
        shown = table.lines[:_SHOWN_ROWS]
        self.setRowCount(0)
        self.setRowCount(2 + len(shown))
        self.setColumnCount(len(table.headers))
        self.setHorizontalHeaderLabels(table.headers)
        self.setVerticalHeaderLabels(["Meaning", "Unit", *(f"Line {line}" for line in shown)])
        role_of = {at: role for role, at in roles.columns.items()}
        for at, header in enumerate(table.headers):
            meaning = combo(
                f"Meaning of {header}", [("not used", None), *((r, r) for r in ROLES[roles.kind])]
            )
            meaning.setCurrentIndex(max(meaning.findData(role_of.get(at)), 0))
            meaning.activated.connect(self._take_meaning)
            unit = combo(
                f"Unit of {header}", [("as the project", None), *((u, u) for u in SECONDS)]
            )
            unit.setCurrentIndex(max(unit.findData(roles.units.get(at)), 0))
            unit.activated.connect(self.changed)
            self.meanings.append(meaning)
            self.units.append(unit)
            self.setCellWidget(0, at, meaning)
            self.setCellWidget(1, at, unit)
            for row, text in enumerate(table.columns[at].first(_SHOWN_ROWS), start=2):
                self.setItem(row, at, QTableWidgetItem(text.strip()[:40]))
        self.resizeColumnsToContents()
        self._enable_units()

    def roles(self) -> Roles:
        chosen = [box.currentData() for box in self.meanings if box.currentData()]
        if twice := [role for role in chosen if chosen.count(role) > 1]:
            raise InputError(f'Two columns mean "{twice[0]}"; set one of them to "not used".')
        return Roles(
            self._kind,
            {box.currentData(): at for at, box in enumerate(self.meanings) if box.currentData()},
            {at: box.currentData() for at, box in enumerate(self.units) if box.currentData()},
        )

    def _take_meaning(self) -> None:
        self._enable_units()
        self.changed.emit()

    def _enable_units(self) -> None:
        for meaning, unit, dated in zip(self.meanings, self.units, self._dated, strict=True):
            unit.setEnabled(has_unit(meaning.currentData() or "") and not dated)
