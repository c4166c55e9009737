"""A task's progress, with a button to cancel it."""

from PySide6.QtWidgets import QProgressBar, QSizePolicy, QWidget

from pollgui.gui.services.tasks import Task
from pollgui.gui.widgets.builders import button, plain_label, row


class ProgressStrip(QWidget):
    """Shown only while the task runs."""

    def __init__(self, task: Task) -> None:
        super().__init__()
        self._task = task
        self._label = plain_label(wrap=False)
        self._bar = QProgressBar()
        self._bar.setAccessibleName("Progress")
        self._bar.setFixedWidth(130)
        self.cancel = button("Cancel", task.cancel, "Stop this calculation")
        for widget in (self._bar, self.cancel):
            widget.setFixedHeight(self.fontMetrics().height() + 6)
        layout = row(self._label, self._bar, self.cancel)
        layout.setContentsMargins(0, 0, 6, 0)
        self.setLayout(layout)
        self.setSizePolicy(QSizePolicy.Policy.Maximum, QSizePolicy.Policy.Preferred)
        self.hide()
        task.state_changed.connect(self._refresh)
        task.progressed.connect(self._refresh)

    def _refresh(self) -> None:
        self._label.setText(self._task.label)
        self._bar.setValue(round(100 * self._task.fraction))
        self.setVisible(self._task.is_running)
