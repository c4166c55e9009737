"""Sending tables and figures to a file or the clipboard."""

from collections.abc import Callable, Mapping
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QAction, QGuiApplication
from PySide6.QtWidgets import QWidget

from pollgui.files.disk import write_bytes
from pollgui.files.table_export import Table, file_content, to_clipboard_text
from pollgui.gui.actions import action
from pollgui.gui.dialogs import prompts
from pollgui.gui.dialogs.waiting import wait_for
from pollgui.gui.plots.figure import Figure
from pollgui.model.errors import InputError

_TABLE_KINDS = {".xlsx": "Excel workbook", ".csv": "CSV"}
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

    def save_table(self, table: Table, remark: str = "") -> None:
        def write(path: Path) -> None:
            write_bytes(
                path, wait_for(self._window, "Exporting", partial(file_content, table, path))
            )

        self.save(table.name, _TABLE_KINDS, write, remark)

    def copy_table(self, table: Table) -> None:
        QGuiApplication.clipboard().setText(to_clipboard_text([table.columns, *table.rows]))
        self.done.emit(f"Copied the {table.name.lower()}")

    def save_figure(self, figure: Figure) -> None:
        from pollgui.gui.plots.export import check_drawable, save_figure

        check_drawable(figure)  # before asking for a name
        self.save("Plot", _PLOT_KINDS, partial(save_figure, figure))

    def copy_figure(self, figure: Figure) -> None:
        from pollgui.gui.plots.export import copy_figure

        copy_figure(figure)
        self.done.emit("Copied the plot")
