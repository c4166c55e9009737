"""Sending tables and figures to a file or the clipboard."""

from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path

from PySide6.QtCore import QMimeData, QObject, Signal
from PySide6.QtGui import QAction, QGuiApplication
from PySide6.QtWidgets import QWidget

from pollgui.basics.errors import InputError
from pollgui.basics.typeset_tables import FORMATS
from pollgui.figures.figure import Figure
from pollgui.files.disk import write_bytes
from pollgui.files.table_export import Table, file_content, to_clipboard_text
from pollgui.gui.services.waiting import wait_for
from pollgui.gui.widgets import prompts
from pollgui.gui.widgets.builders import action

_TABLE_KINDS = {".xlsx": "Excel workbook", ".csv": "CSV"}
_DOCUMENT_KINDS = {".html": "HTML, for Word", ".tex": "LaTeX", ".md": "Markdown"}
_COPIES = {"html": "for &Word", "latex": "as &LaTeX", "markdown": "as &Markdown"}
_PLOT_KINDS = {".png": "PNG image", ".svg": "SVG drawing", ".pdf": "PDF"}


class Exporter(QObject):
    """Sends tables and figures to a file or the clipboard, and says how that went."""

    done = Signal(str)
    failed = Signal(str)

    def __init__(self, window: QWidget, commit_edit: Callable[[], bool] = lambda: True) -> None:
        super().__init__(window)
        self._window, self._commit_edit = window, commit_edit

    def action(self, text: str, export: Callable[[], object], keys: str | None = None) -> QAction:
        return action(self, text, partial(self.attempt, export), keys)

    def plot_actions(self, figure: Callable[[], Figure]) -> list[QAction]:
        return [
            self.action("Save &plot…", lambda: self.save_figure(figure()), "Ctrl+E"),
            self.action("C&opy plot", lambda: self.copy_figure(figure()), "Ctrl+Shift+C"),
        ]

    def attempt(self, export: Callable[[], object]) -> None:
        try:
            if self._commit_edit():
                export()
        except InputError as error:
            self.failed.emit(str(error))

    def save(
        self, name: str, kinds: Mapping[str, str], write: Callable[[Path], object], remark: str = ""
    ) -> None:
        if path := prompts.file_to_save(self._window, f"Export {name.lower()}", name, kinds):
            write(path)
            self.done.emit(f"Exported {path}. {remark}" if remark else f"Exported {path}")

    def save_table(self, table: Table, remark: str = "", shown: Table | None = None) -> None:
        """A document gets the table as it is `shown`, and a spreadsheet its full precision."""

        def write(path: Path) -> None:
            chosen = shown if shown and path.suffix.lower() in _DOCUMENT_KINDS else table
            write_bytes(
                path, wait_for(self._window, "Exporting", partial(file_content, chosen, path))
            )

        self.save(table.name, _TABLE_KINDS | _DOCUMENT_KINDS, write, remark)

    def copy_table(self, table: Table) -> None:
        QGuiApplication.clipboard().setText(to_clipboard_text([table.columns, *table.rows]))
        self.done.emit(f"Copied the {table.name.lower()}")

    def document_actions(self, table: Callable[[], Table]) -> list[QAction]:
        return [
            self.action(f"Copy {words}", partial(self._copy_for_document, table, key))
            for key, words in _COPIES.items()
        ]

    def _copy_for_document(self, source: Callable[[], Table], key: str) -> None:
        table, data = source(), QMimeData()
        texts = table.as_texts()
        data.setText(to_clipboard_text(texts) if key == "html" else FORMATS[key](texts))
        if key == "html":
            data.setHtml(FORMATS[key](texts))
        QGuiApplication.clipboard().setMimeData(data)
        self.done.emit(f"Copied the {table.name.lower()} {_COPIES[key].replace('&', '')}")

    def save_figure(self, figure: Figure) -> None:
        from pollgui.figures.drawing.export import check_drawable, save_figure

        check_drawable(figure)  # before asking for a name
        self.save("Plot", _PLOT_KINDS, partial(save_figure, figure))

    def copy_figure(self, figure: Figure) -> None:
        from pollgui.figures.drawing.export import copy_figure

        copy_figure(figure)
        self.done.emit("Copied the plot")
