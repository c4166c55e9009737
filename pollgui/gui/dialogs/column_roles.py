"""The first rows of a table, under a choice of meaning and unit for each column."""

from functools import partial

from PySide6.QtCore import Signal, SignalInstance
from PySide6.QtWidgets import QComboBox, QTableWidget, QTableWidgetItem

from pollgui.gui.widgets.builders import combo
from pollgui.gui.widgets.tooltips import tip
from pollgui.importing.cutting.sheets import ColumnId, Sheet
from pollgui.importing.rows.interpretation import Interpretation
from pollgui.importing.words.roles import ROLES, TableKind
from pollgui.model.declaration import Dimension
from pollgui.model.units import SECONDS, TimeScale

_SHOWN_ROWS = 3
_MOST_COLUMNS = 60
_LONGEST_LABEL = 12
_ARROW = 34


class ColumnRoles(QTableWidget):
    meaning_chosen = Signal(object, object)
    """With the column, and its role or None."""
    unit_chosen = Signal(object, object)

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
        self.meanings: list[QComboBox] = []
        self.units: list[QComboBox] = []
        self._shown: tuple[Sheet, TableKind] | None = None

    def show_sheet(self, sheet: Sheet, found: Interpretation) -> None:
        """The lists are kept while the sheet is the same, so that the focus stays in them."""
        kind = found.kinds.get(sheet.id, "unused")
        if self._shown != (sheet, kind):
            self._shown = sheet, kind
            self._build(sheet, kind)
        for at, (meaning, unit) in enumerate(zip(self.meanings, self.units, strict=True)):
            role = ROLES[kind].get(found.meanings.get((sheet.id, at), ""))
            meaning.setCurrentIndex(max(meaning.findData(role and role.key), 0))
            meaning.setToolTip(tip(meaning.currentText()))
            needed = self.fontMetrics().horizontalAdvance(meaning.currentText()) + _ARROW
            self.setColumnWidth(at, max(self.columnWidth(at), needed))
            is_timed = bool(
                role
                and role.dimension.has_unit
                and sheet.table.kinds[at] not in ("date", "duration")
            )
            is_rate = role is not None and role.dimension is Dimension.RATE
            for row, name in enumerate(SECONDS, start=1):
                unit.setItemText(row, f"per {name}" if is_rate else TimeScale(name).name())
            unit.setItemText(0, "as it stands" if is_timed else "")
            unit.setCurrentIndex(max(unit.findData(found.units.get((sheet.id, at))), 0) * is_timed)
            unit.setEnabled(is_timed)

    def _build(self, sheet: Sheet, kind: TableKind) -> None:
        table, self.meanings, self.units = sheet.table, [], []
        shown, headers = table.lines[:_SHOWN_ROWS], table.headers[:_MOST_COLUMNS]
        self.setRowCount(0)
        self.setRowCount(2 + len(shown))
        self.setColumnCount(len(headers))
        self.setHorizontalHeaderLabels(headers)
        self.setVerticalHeaderLabels(["Meaning", "Unit", *(f"Line {line}" for line in shown)])
        unmapped = "read as shifts" if kind == "shifts" else "not used"
        roles = [(unmapped, None), *((role.label, key) for key, role in ROLES[kind].items())]
        for at, header in enumerate(headers):
            meaning = combo(f"Meaning of {header}", roles)
            meaning.setMaxVisibleItems(20)
            meaning.view().setMinimumWidth(meaning.view().sizeHintForColumn(0) + 30)
            unit = combo(f"Unit of {header}", [("", None), *((name, name) for name in SECONDS)])
            meaning.activated.connect(
                partial(self._emit, self.meaning_chosen, (sheet.id, at), meaning)
            )
            unit.activated.connect(partial(self._emit, self.unit_chosen, (sheet.id, at), unit))
            self.meanings.append(meaning)
            self.units.append(unit)
            self.setCellWidget(0, at, meaning)
            self.setCellWidget(1, at, unit)
            texts = [text.strip()[:30] for text in table.columns[at].first(_SHOWN_ROWS)]
            for row, text in enumerate(texts, start=2):
                self.setItem(row, at, QTableWidgetItem(text))
            widths = map(
                self.fontMetrics().horizontalAdvance, [header[:40], "n" * _LONGEST_LABEL, *texts]
            )
            self.setColumnWidth(at, max(widths) + 16)

    def _emit(self, signal: SignalInstance, column: ColumnId, box: QComboBox, index: int) -> None:
        signal.emit(column, box.currentData())
