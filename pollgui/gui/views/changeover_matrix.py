"""The table in which the changeovers are edited."""

from collections.abc import Sequence

from PySide6.QtGui import QResizeEvent

from pollgui.basics.errors import InputError, quoted, suggestion
from pollgui.files.table_export import unguard_text
from pollgui.files.tables.kinds import kind_of, tidy
from pollgui.gui.item_models.changeover_model import ChangeoverModel
from pollgui.gui.state.document import Document
from pollgui.gui.views.sheet import Sheet, TextDelegate


class ChangeoverMatrix(Sheet):
    def __init__(self, document: Document) -> None:
        super().__init__(
            "Changeover matrix", document, lambda texts: self.matrix.write(texts), TextDelegate()
        )
        self.matrix = ChangeoverModel(self, document)
        self.setModel(self.matrix)
        self.setAlternatingRowColors(False)
        self.matrix.modelReset.connect(self._fit)
        self.verticalHeader().setMaximumWidth(200)
        self.setCurrentIndex(self.matrix.index(0, 0))

    def place(
        self, block: Sequence[Sequence[str]], left: int | None = None
    ) -> dict[tuple[int, int], str]:
        """A block with the queues' names along its top and side goes by name, in any order."""
        filled = [line for line in block if any(line)]
        if len(filled) < 2 or not self._are_names(filled[0]):
            return super().place(block, left)
        block = filled
        targets = [self._row_named(name) for name in block[0][1:]]
        return {
            (self._row_named(line[0]), target): text
            for line in block[1:]
            for target, text in zip(targets, line[1:], strict=False)
        }

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._fit()

    def _fit(self) -> None:
        """All columns are in sight for as long as a number, and each word of a name, fits."""
        words = [word[:12] for name in self.matrix.names for word in name.split()]
        narrowest = max(map(self.fontMetrics().horizontalAdvance, ["(000.00)", *words])) + 12
        share = self.viewport().width() // self.matrix.columnCount()
        self.horizontalHeader().setDefaultSectionSize(min(max(share, narrowest), 160))

    def _are_names(self, top: Sequence[str]) -> bool:
        if len(top) < 2 or kind_of(top[0]) == "number":
            return False
        return all(kind_of(cell) == "text" or tidy(cell) in self.matrix.names for cell in top[1:])

    def _row_named(self, text: str) -> int:
        names, name = self.matrix.names, unguard_text(tidy(text))
        by_folded = {known.casefold(): known for known in names}
        if name not in names and name.casefold() not in by_folded:
            what = "queue or group in this view" if self.matrix.system.groups else "queue"
            raise InputError(f"there is no {what} {quoted(name)}. {suggestion(name, names)}")
        return names.index(name if name in names else by_folded[name.casefold()])
