"""The choices before an export: what a figure shows, and what goes into a report."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

from PySide6.QtWidgets import (
    QCheckBox,
    QFormLayout,
    QGroupBox,
    QLineEdit,
    QSpinBox,
    QWidget,
)

from pollgui.basics.errors import InputError, located
from pollgui.basics.numbers import brief, parse_number
from pollgui.figures.options import SIDES
from pollgui.gui.dialogs.tool_dialog import ToolDialog
from pollgui.gui.state.controller import Controller
from pollgui.gui.widgets.builders import button, label_for, row
from pollgui.gui.widgets.tick_list import TickList
from pollgui.studies.report import MOST_SCENARIOS

_PIXELS_A_MILLIMETRE = 96 / 25.4


class FigureOptionsDialog(ToolDialog):
    def __init__(self, parent: QWidget, controller: Controller) -> None:
        super().__init__(parent, "Plot options", 480, 560)
        self._controller, options, names = (
            controller,
            controller.figure_options,
            controller.system.names,
        )
        self.title = QLineEdit(options.title or "", placeholderText="the usual title")
        self.no_title = QCheckBox("&None")
        self.no_title.setChecked(options.title == "")
        self.no_title.toggled.connect(self.title.setDisabled)
        self.title.setDisabled(self.no_title.isChecked())
        # Any number can be typed, so that one that is out of range is refused and not dropped.
        self.sides = [QSpinBox(minimum=0, maximum=9999, suffix=" mm") for _ in range(2)]
        for box, pixels in zip(self.sides, options.size, strict=True):
            box.setValue(round(pixels / _PIXELS_A_MILLIMETRE))
        self.queues = TickList(names, [names[at] for at in options.chosen_rows(controller.system)])
        self.marker = QCheckBox("&Mark the present load")
        self.marker.setChecked(options.load_marker)
        self.x_label, self.y_label = (
            QLineEdit(text or "", placeholderText="the usual label")
            for text in (options.x_label, options.y_label)
        )
        points = brief(options.font_size) if options.font_size else ""
        self.font_size = QLineEdit(points, placeholderText="suited to the size")
        self.black_and_white = QCheckBox("&Black and white")
        self.black_and_white.setChecked(options.black_and_white)
        self.log_y = QCheckBox("&Logarithmic y axis")
        self.log_y.setChecked(options.log_y)
        form = QFormLayout()
        form.addRow(label_for(self.queues, "&Queues"), self.queues)
        form.addRow(self.marker)
        self.body.addLayout(form)
        exports = QGroupBox("When it is saved or copied")
        form = QFormLayout(exports)
        form.addRow(label_for(self.title, "&Title"), row(self.title, self.no_title))
        form.addRow(label_for(self.x_label, "Label of the &x axis"), self.x_label)
        form.addRow(label_for(self.y_label, "Label of the &y axis"), self.y_label)
        form.addRow(label_for(self.sides[0], "&Width"), self.sides[0])
        form.addRow(label_for(self.sides[1], "&Height"), self.sides[1])
        form.addRow(label_for(self.font_size, "&Font size (points)"), self.font_size)
        form.addRow(row(self.black_and_white, self.log_y, None))
        self.body.addWidget(exports)
        self.close_button.setText("Cancel")
        self.add_button(button("OK", self._apply), main=True)

    def _apply(self) -> None:
        if not (queues := self.queues.ticked()):
            self.banner.say("Tick at least one queue.")
            return
        width, height = (round(box.value() * _PIXELS_A_MILLIMETRE) for box in self.sides)
        if not SIDES[0] <= min(width, height) <= max(width, height) <= SIDES[1]:
            least, most = (side / _PIXELS_A_MILLIMETRE for side in SIDES)
            self.banner.say(f"Each side must be from {math.ceil(least)} to {math.floor(most)} mm.")
            return
        points = self.font_size.text().strip().removesuffix("pt")
        try:
            with located("Font size"):
                options = replace(
                    self._controller.figure_options,
                    size=(width, height),
                    title="" if self.no_title.isChecked() else self.title.text().strip() or None,
                    queues=() if len(queues) == self.queues.count() else tuple(queues),
                    load_marker=self.marker.isChecked(),
                    x_label=self.x_label.text().strip() or None,
                    y_label=self.y_label.text().strip() or None,
                    black_and_white=self.black_and_white.isChecked(),
                    log_y=self.log_y.isChecked(),
                    font_size=parse_number(points) if points else None,
                )
        except InputError as error:
            self.banner.say(f"{error}.")
            return
        self._controller.set_figure_options(options)
        self.accept()


class ReportDialog(ToolDialog):
    """`make` receives the title, the names of the scenarios, and whether details follow."""

    def __init__(
        self,
        parent: QWidget,
        title: str,
        names: Sequence[str],
        current: str,
        make: Callable[[str, list[str], bool], object],
    ) -> None:
        super().__init__(parent, "Report", 460, 360)
        self._make = make
        self.title = QLineEdit(title, placeholderText="such as “Quicker changeovers on line 2”")
        self.scenarios = TickList(names, names if len(names) <= 3 else [names[0], current])
        self.details = QCheckBox("Add &details: every input, result and plot")
        form = QFormLayout()
        form.addRow(label_for(self.title, "&Title"), self.title)
        form.addRow(label_for(self.scenarios, "&Scenarios"), self.scenarios)
        form.addRow(self.details)
        self.body.addLayout(form)
        self.status.setText("The first one ticked is “before”.")
        self.close_button.setText("Cancel")
        self.add_button(button("Save…", self._apply), main=True)

    def _apply(self) -> None:
        if not 0 < len(names := self.scenarios.ticked()) <= MOST_SCENARIOS:
            self.banner.say(f"Tick from 1 to {MOST_SCENARIOS} scenarios.")
            return
        choices = self.title.text().strip(), names, self.details.isChecked()
        self.accept()
        self._make(*choices)
