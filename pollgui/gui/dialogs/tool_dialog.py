"""The frame of a dialog that calculates in the background."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QAction, QShowEvent
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QPushButton, QVBoxLayout, QWidget

from pollgui.gui.services.exporter import Exporter
from pollgui.gui.services.tasks import Task
from pollgui.gui.views.banner import Banner
from pollgui.gui.views.progress_strip import ProgressStrip
from pollgui.gui.widgets.builders import SAVE, action, plain_label, row
from pollgui.gui.widgets.field import take_in_typing

_Role = QDialogButtonBox.ButtonRole


class ToolDialog(QDialog):
    """Subclasses fill `body`. Below it come problems, progress and the buttons."""

    def __init__(
        self,
        parent: QWidget,
        title: str,
        width: int = 900,
        height: int = 600,
        banner: Banner | None = None,
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        room = self.screen().availableSize()
        self.resize(min(width, room.width() - 20), min(height, room.height() - 50))
        self.task, self.exporter = Task(self), Exporter(self, self.commit_edits)
        self.body, self.banner, self.status = QVBoxLayout(), banner or Banner(), plain_label()
        self.buttons = QDialogButtonBox()
        self.close_button = self.buttons.addButton("Close", _Role.RejectRole)
        self.close_button.setAutoDefault(False)
        self.buttons.rejected.connect(self.reject)
        footer = row(ProgressStrip(self.task))
        footer.addWidget(self.status, 1)
        footer.addWidget(self.buttons)
        layout = QVBoxLayout(self)
        layout.addLayout(self.body, 1)
        layout.addWidget(self.banner)
        layout.addLayout(footer)
        self.task.failed.connect(self.banner.say)
        self.exporter.failed.connect(self.banner.say)
        self.exporter.done.connect(self.status.setText)
        self.finished.connect(self.task.drop)
        self._wanted: Callable[[], object] | None = None
        self.task.state_changed.connect(self._do_what_is_wanted, Qt.ConnectionType.QueuedConnection)
        for ending in (self.finished, self.task.failed, self.task.stopped):
            ending.connect(self._forget_what_is_wanted)
        # A dialog blocks its window's shortcuts, so it passes this one on.
        if save := parent.window().findChild(QAction, SAVE):
            self.addAction(
                action(self, "Save", partial(self._save_project, save), save.shortcut().toString())
            )

    def open_with_remark(self, remark: str | None) -> None:
        """The remark stays above all else."""
        banner = Banner()
        self.body.insertWidget(0, banner)
        banner.say(remark)
        self.open()

    def commit_edits(self) -> bool:
        return take_in_typing(self)

    def _save_project(self, save: QAction) -> None:
        self.commit_edits()
        save.trigger()

    def when_ready(self, run: Callable[[], object]) -> None:
        """A button that is pressed right after typing waits for the result of what was typed."""
        self._wanted = run
        self._do_what_is_wanted()

    def _do_what_is_wanted(self) -> None:
        if self._wanted and not self.task.is_running:
            run, self._wanted = self._wanted, None
            run()

    def _forget_what_is_wanted(self) -> None:
        self._wanted = None

    def showEvent(self, event: QShowEvent) -> None:
        """Start in the body, although the buttons were made first."""
        widget = self.nextInFocusChain()
        while widget and widget is not self and not event.spontaneous():
            takes_tab = widget.focusPolicy() & Qt.FocusPolicy.TabFocus and widget.isEnabled()
            if takes_tab and widget.isVisibleTo(self) and not isinstance(widget, QPushButton):
                widget.setFocus()
                break
            widget = widget.nextInFocusChain()
        super().showEvent(event)

    def add_button(self, button: QPushButton, main: bool = False) -> QPushButton:
        """Enter presses the main button."""
        self.buttons.addButton(button, _Role.AcceptRole if main else _Role.ActionRole)
        button.setDefault(main)
        return button
