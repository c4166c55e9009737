"""Puts the panes and the menus together."""

from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QByteArray, QMimeData, QSettings, QSize, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QMainWindow, QSplitter, QVBoxLayout, QWidget

from pollgui.figures.figure import Figure, notice
from pollgui.files.examples import PAPERS_FIGURES
from pollgui.gui.menus import standard
from pollgui.gui.menus.date_actions import DateActions
from pollgui.gui.menus.decide_actions import DecideActions
from pollgui.gui.menus.export_actions import ExportActions
from pollgui.gui.menus.file_actions import FileActions
from pollgui.gui.menus.scenario_actions import ScenarioActions
from pollgui.gui.menus.tool_actions import ToolActions
from pollgui.gui.services import tasks
from pollgui.gui.state.controller import Controller
from pollgui.gui.state.document import Document
from pollgui.gui.views.banner import ProblemBanner
from pollgui.gui.views.progress_strip import ProgressStrip
from pollgui.gui.views.queue_pane import QueuePane
from pollgui.gui.views.results_pane import ResultsPane
from pollgui.gui.views.tab import FigureTab
from pollgui.gui.views.tab_set import TabSet
from pollgui.gui.views.view_splitter import ViewSplitter
from pollgui.gui.views.wording import Wording
from pollgui.methods.registry import PAPER

_STATUS_MILLISECONDS = 8000
_FRAME = QSize(0, 32)  # the title bar's height is not known before the window is shown


class MainWindow(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self._is_closed = False
        self.document = Document(self)
        self.controller = Controller(self.document)
        self.queues = QueuePane(self.controller)
        self.banner = ProblemBanner(self.controller)
        self.results = ResultsPane(self.controller)
        self.tabs = TabSet(self.controller)
        self.files = FileActions(self, self.document, self.queues.commit_edit)
        self.exports = ExportActions(
            self,
            self.controller,
            self.queues.commit_edit,
            self.figure,
            self.tabs.currentWidget,
            self.results.grid.as_shown,
        )
        self.tools = ToolActions(self, self.controller, self.queues)
        self.scenarios = ScenarioActions(self, self.controller, self.queues.commit_edit)
        self.decisions = DecideActions(self, self.controller, self.queues)
        self.dates = DateActions(self, self.controller, self.queues, self.tabs, self.exports)
        self.tools.figure_wanted.connect(self._show_papers_figure)
        Wording(self, self.document).add(self.exports.save_queues, "Save pro&duct table…")
        self._lay_out()
        self._make_menus()
        self._restore_layout()

        self.queues.table.table_pasted.connect(lambda text: self.files.imports.start([text]))
        self.queues.import_button.clicked.connect(self.files.imports.choose)
        self.files.users_data_opened.connect(self.queues.import_button.retire)
        self.exports.failed.connect(self.banner.refuse)
        self.files.saved.connect(self._report)
        self.exports.done.connect(self._report)
        self.document.changed.connect(self._show_title)
        self.document.undo_stack.cleanChanged.connect(self._show_title)
        self.document.replaced.connect(self.queues.table.setFocus)
        self.setAcceptDrops(True)
        self.queues.table.setFocus()

    def figure(self) -> Figure:
        tab = self.tabs.currentWidget()
        if isinstance(tab, FigureTab):
            return self.controller.figure_options.finish(tab.canvas.figure_as_shown())
        return notice("Choose a tab with a plot first.")

    def closeEvent(self, event: QCloseEvent) -> None:
        if self._is_closed:
            return
        event.setAccepted(self.exports.may_abandon(self.close) and self.files.may_discard())
        if event.isAccepted():
            self._is_closed = True
            self._remember_layout()
            # A stack that is destroyed becomes clean, and would tell widgets that are gone.
            self.document.undo_stack.blockSignals(True)
            self.controller.stop()
            self.files.recovery.close()
            tasks.cancel_all()

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if _dropped_files(event.mimeData()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        if paths := _dropped_files(event.mimeData()):
            event.acceptProposedAction()
            # Later, so that a prompt does not hold up the application that the file came from.
            QTimer.singleShot(0, self, lambda: self.files.open(*paths))

    def _lay_out(self) -> None:
        self.across = ViewSplitter(self.document, self.results, self.tabs)
        upper = QWidget()
        column = QVBoxLayout(upper)
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(self.queues, 1)
        column.addWidget(self.banner)
        self.down = QSplitter(Qt.Orientation.Vertical, childrenCollapsible=False, handleWidth=8)
        self.down.addWidget(upper)
        self.down.addWidget(self.across)
        self.down.setSizes([225, 440])
        self.down.setContentsMargins(6, 2, 6, 0)
        self.setCentralWidget(self.down)
        self.statusBar().setSizeGripEnabled(False)
        self.statusBar().setFixedHeight(self.fontMetrics().height() + 12)
        checker, keeper = self.controller.checker, self.controller.stock_keeper
        simulations: tuple[tasks.Task, ...] = checker.task, checker.curve_task, keeper.task
        simulations += (self.controller.history.playing.task,)
        for task in (self.controller.task, *simulations, self.exports.task):
            self.statusBar().addPermanentWidget(strip := ProgressStrip(task))
            strip.hide()
        self.resize((self.screen().availableSize() - _FRAME).boundedTo(QSize(1280, 720)))

    def _remember_layout(self) -> None:
        settings = QSettings()
        settings.setValue("layout/window", self.saveGeometry())
        self.across.remember()
        settings.setValue("layout/down", self.down.saveState())
        self.tabs.remember()

    def _restore_layout(self) -> None:
        settings = QSettings()
        for key, restore in (
            ("window", self.restoreGeometry),
            ("down", self.down.restoreState),
        ):
            if isinstance(state := settings.value(f"layout/{key}"), QByteArray):
                restore(state)

    def _make_menus(self) -> None:
        panes = [self.queues.table, self.results.load.slider, self.results.grid, self.tabs.tabBar()]
        for menu in (
            self.files.menu,
            standard.edit_menu(self, self.document.undo_stack, self.queues),
            standard.view_menu(self, self.tabs, self.queues, panes),
            self.scenarios.menu,
            self.decisions.menu,
            self.tools.menu,
            self.exports.menu,
            standard.help_menu(self),
        ):
            self.menuBar().addMenu(menu)
        self.dates.join(
            self.files.menu, self.decisions.menu, self.scenarios.menu, self.exports.menu
        )
        self.tabs.setContextMenuPolicy(Qt.ContextMenuPolicy.ActionsContextMenu)
        self.tabs.addActions(self.exports.for_plots)

    def _show_papers_figure(self, number: int) -> None:
        wanted, controller = PAPERS_FIGURES[number], self.controller
        if self.files.open_example(wanted.example):
            self.tabs.setCurrentIndex(0)
            controller.set_figure_options(
                replace(controller.figure_options, queues=wanted.queues, load_marker=False)
            )
            controller.set_overlays(wanted.overlays)
            controller.set_method(PAPER)
            if not wanted.overlays:
                controller.checker.simulate_curve()
            self.statusBar().showMessage(wanted.remark)

    def _report(self, message: str) -> None:
        self._show_title()
        self.banner.refuse()
        self.statusBar().showMessage(message, _STATUS_MILLISECONDS)

    def _show_title(self) -> None:
        self.setWindowTitle(f"{self.document.title}[*] – Pollgui")
        self.setWindowModified(self.document.is_modified)


def _dropped_files(data: QMimeData) -> list[Path]:
    return [Path(url.toLocalFile()) for url in data.urls() if url.isLocalFile()]
