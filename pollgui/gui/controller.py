"""Computes what the views show, whenever the document or the way of looking at it changes."""

from PySide6.QtCore import QObject, Signal

from pollgui.gui.document import Document
from pollgui.methods.registry import BEST, PAPER
from pollgui.methods.result import WAIT, Measure, Result
from pollgui.studies.overview import Overview, overview


class Controller(QObject):
    changed = Signal()
    highlight_changed = Signal()

    def __init__(self, document: Document) -> None:
        super().__init__(document)
        self.document = document
        self.method = BEST
        self.overlays: tuple[str, ...] = (PAPER,)
        self.measure = WAIT
        self.look_load: float | None = None
        """The slider's load, or None for the project's own."""
        self.selected_rows: tuple[int, ...] = ()
        self.overview: Overview | None = None
        """Always for the current input; None while that is being worked out."""
        self._project_load = document.system.load
        document.replaced.connect(self._start_afresh)
        document.changed.connect(self._follow_document)

    @property
    def load(self) -> float:
        return self.document.system.load if self.look_load is None else self.look_load

    @property
    def result(self) -> Result | None:
        return self.overview.result if self.overview else None

    @property
    def unit(self) -> str:
        return self.document.project.unit

    def set_method(self, method: str) -> None:
        self.method = method
        self._compute()

    def set_overlays(self, overlays: tuple[str, ...]) -> None:
        self.overlays = overlays
        self._compute()

    def set_measure(self, measure: Measure) -> None:
        self.measure = measure
        self.changed.emit()

    def look_at(self, load: float | None) -> None:
        self.look_load = load
        self._compute()

    def select_rows(self, rows: tuple[int, ...]) -> None:
        if rows != self.selected_rows:
            self.selected_rows = rows
            self.highlight_changed.emit()

    def _start_afresh(self) -> None:
        self.look_load, self.method = None, BEST

    def _follow_document(self) -> None:
        if self.document.system.load != self._project_load:
            # Held at the slider's load, an edit of the traffic would seem to do nothing.
            self.look_load, self._project_load = None, self.document.system.load
        self._compute()

    def _compute(self) -> None:
        self.overview = overview(self.document.system, self.method, self.look_load, self.overlays)
        self.changed.emit()
