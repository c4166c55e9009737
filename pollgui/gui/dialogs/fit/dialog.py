"""The fit helper's window."""

from collections.abc import Callable

from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QHBoxLayout, QPlainTextEdit, QTabWidget, QVBoxLayout, QWidget

from pollgui.basics.errors import InputError
from pollgui.basics.numbers import brief
from pollgui.figures.drawing.canvas import Canvas
from pollgui.figures.figure import notice
from pollgui.figures.fit_figures import density_figure, quantile_figure
from pollgui.fitting.describe import shape_in_words
from pollgui.fitting.report import FitReport
from pollgui.gui.dialogs.fit.data_page import DataPage
from pollgui.gui.dialogs.fit.describe_page import DescribePage
from pollgui.gui.dialogs.fit.page import Page
from pollgui.gui.dialogs.fit.shape_page import ShapePage
from pollgui.gui.dialogs.tool_dialog import ToolDialog
from pollgui.gui.widgets.builders import action, button, plain_label
from pollgui.gui.widgets.tooltips import explained
from pollgui.model.distribution import Distribution
from pollgui.model.queue import TIME_LABELS, Queue, TimeField
from pollgui.model.units import TimeScale
from pollgui.presentation.display import View
from pollgui.presentation.plant_words import in_view


class FitDialog(ToolDialog):
    """`apply` receives the queue with its new time."""

    def __init__(
        self,
        parent: QWidget,
        scale: TimeScale,
        queue: Queue,
        color: str,
        field: TimeField,
        apply: Callable[[Queue], object],
        view: View = "times",
    ) -> None:
        what = in_view(TIME_LABELS[field], view)
        super().__init__(parent, f"{queue.name}: {what}", 1020, 600)
        self._view = view
        self._queue, self._field, self._apply = queue, field, apply
        self._color, self._label = color, f"{what.capitalize()} ({scale.name()})"
        self._fitted: Queue | None = None
        start = queue.time(field)
        self.describe, self.shape = DescribePage(start, scale), ShapePage(start, scale)
        self.data = DataPage(self.task, scale)
        self._pages: list[Page] = [self.describe, self.shape, self.data]
        self.tabs = QTabWidget()
        self.tabs.tabBar().setAccessibleName("Ways to a distribution")
        titles = "&Describe it", "Choose a shap&e", "&Fit to data"
        for page, title in zip(self._pages, titles, strict=True):
            self.tabs.addTab(page, title)
            page.changed.connect(self._refresh)
        self.tabs.setCurrentIndex(1 if start.family else 0)
        self.tabs.currentChanged.connect(self._refresh)
        self.density, self.quantiles = Canvas(), Canvas()
        self.outcome = plain_label()
        self.outcome.setToolTip(explained("E[A]g(0)" if self._shows_density else "SCV", view))
        self.warnings = QPlainTextEdit(readOnly=True, tabChangesFocus=True)
        self.warnings.setAccessibleName("Warnings about the data")
        self.ok = self.add_button(button("Apply", self._accept), main=True)
        self.close_button.setText("Cancel")
        self.addAction(action(self, "Paste data", self._paste, QKeySequence.StandardKey.Paste))
        self._lay_out()
        self._refresh()

    @property
    def _shows_density(self) -> bool:
        return self._field == "interarrival" and self._view == "times"

    def _lay_out(self) -> None:
        plots, right, columns = QHBoxLayout(), QVBoxLayout(), QHBoxLayout()
        plots.addWidget(self.density, 6)
        plots.addWidget(self.quantiles, 5)
        right.addLayout(plots, 3)
        right.addWidget(self.outcome)
        right.addWidget(self.warnings, 1)
        columns.addWidget(self.tabs, 2)
        columns.addLayout(right, 3)
        self.body.addLayout(columns)

    def _paste(self) -> None:
        self.tabs.setCurrentWidget(self.data)
        self.data.paste()

    def _refresh(self) -> None:
        page, self._fitted = self._pages[self.tabs.currentIndex()], None
        report = self.data.report if page is self.data else None
        try:
            if time := page.distribution():
                self._fitted = self._queue.replace(**{self._field: time})
            self.banner.say(None)
        except InputError as error:
            self.banner.say(str(error))
        if self.data.data_itself:
            self.shape.offer_data(self.data.data_itself)
        self.ok.setEnabled(self._fitted is not None)
        self.quantiles.setVisible(bool(report and self._fitted))
        self.warnings.setVisible(bool(report and self._fitted))
        if self._fitted:
            self._draw(self._fitted.time(self._field), report)
        else:
            self.outcome.clear()
            self.density.show_figure(notice("The distribution will show here."))

    def _draw(self, time: Distribution, report: FitReport | None) -> None:
        self.density.show_figure(
            density_figure(time, self._label, self._color, report.sample if report else None)
        )
        figures = f"Mean {brief(time.mean)}, standard deviation {brief(time.variance**0.5)}"
        figures += f", {in_view('SCV', self._view)} {brief(time.scv)}"
        if self._shows_density:
            figures += f", E[A]g(0) = {brief(time.density_at_zero)}"
        origin = "" if time.family else "Two-moment fit: "
        self.outcome.setText(f"{origin}{shape_in_words(time)}\n{figures}")
        if report:
            self.quantiles.show_figure(quantile_figure(time, self._color, report.sample))
            warnings = [f"⚠ {warning}" for warning in report.warnings_for(time)]
            self.warnings.setPlainText(
                "\n".join(
                    [*(warnings or ["Nothing in the data contradicts the model."]), *report.notes]
                )
            )

    def _accept(self) -> None:
        if self._fitted:
            self._apply(self._fitted)
            self.accept()
