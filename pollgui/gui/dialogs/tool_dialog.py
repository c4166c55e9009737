"""The frame of a dialog that calculates in the background."""

from PySide6.QtCore import Qt
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QPushButton, QVBoxLayout, QWidget

from pollgui.gui.services.exporter import Exporter
from pollgui.gui.services.tasks import Task
from pollgui.gui.views.banner import Banner
from pollgui.gui.views.progress_strip import ProgressStrip
from pollgui.gui.widgets.builders import plain_label, row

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
        self.task, self.exporter = Task(self), Exporter(self)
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
