"""A dialog around one figure and the table behind it."""

from PySide6.QtWidgets import QMenu, QPushButton, QWidget

from pollgui.basics.errors import InputError
from pollgui.figures.drawing.canvas import Canvas
from pollgui.figures.figure import notice
from pollgui.files.table_export import Table
from pollgui.gui.dialogs.tool_dialog import ToolDialog
from pollgui.gui.state.document import Document
from pollgui.gui.views.banner import Banner
from pollgui.gui.widgets.builders import fill
from pollgui.presentation.plant_words import words_for


class FigureDialog(ToolDialog):
    """Subclasses place `canvas`, and override `table`."""

    def __init__(self, parent: QWidget, document: Document, title: str, width: int = 1000) -> None:
        self.words = words_for(document.display.view, document.project.scenarios)
        super().__init__(parent, title, width, 640, Banner(self.words))
        self.canvas = Canvas()
        exporter, figure = self.exporter, self.canvas.figure_as_shown
        self.export_menu = fill(
            QMenu(self),
            *exporter.plot_actions(figure),
            None,
            exporter.action(
                "Save &table…", lambda: exporter.save_table(self._table(), shown=self.shown_table())
            ),
            exporter.action("Copy t&able", lambda: exporter.copy_table(self._table())),
            *exporter.document_actions(self.shown_table),
        )
        self.addActions(self.export_menu.actions())
        self.add_button(QPushButton("E&xport", autoDefault=False)).setMenu(self.export_menu)
        self.task.failed.connect(lambda: self.canvas.show_figure(notice("No result.")))
        self.task.stopped.connect(lambda: self.canvas.show_figure(notice("Cancelled.")))

    def table(self) -> Table | None:
        raise NotImplementedError

    def shown_table(self) -> Table:
        """The table for a document."""
        return self._table()

    def clear(self) -> None:
        """Show nothing old while something new is calculated."""
        self.banner.say(None)
        self.status.clear()
        self.canvas.show_figure(notice("Calculating…"))

    def _table(self) -> Table:
        if table := self.table():
            return table
        raise InputError("There is no table to export yet")
