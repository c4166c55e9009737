"""Look at the system under another load, without changing the project."""

import math

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QSlider, QWidget

from pollgui.basics.errors import InputError, located
from pollgui.basics.numbers import brief, parse_number
from pollgui.gui.state.controller import Controller
from pollgui.gui.widgets.builders import button, label_for, row
from pollgui.gui.widgets.field import Field
from pollgui.gui.widgets.tooltips import tip
from pollgui.model.edits import scaled_to
from pollgui.model.stability import highest_load
from pollgui.presentation.plant_words import in_view
from pollgui.reports.terms import TERMS

_HINT = f"{TERMS['Load']} The slider scales all arrivals alike, for looking only."
_STEPS = 100
_LOWEST = 1e-6


class LoadSlider(QWidget):
    def __init__(self, controller: Controller) -> None:
        super().__init__()
        self._controller = controller
        self.slider = QSlider(Qt.Orientation.Horizontal)
        self.slider.setRange(1, _STEPS - 1)
        self.slider.valueChanged.connect(lambda step: controller.look_at(step / _STEPS))
        self.number = Field(self._take_number)
        self.number.setAlignment(Qt.AlignmentFlag.AlignRight)
        self.number.setAccessibleName("Load, as a number")
        self.number.setFixedWidth(self.fontMetrics().horizontalAdvance("0.000000") + 10)
        self.apply = button("Apply", self._apply, "Change the project's arrivals to give this load")
        self.reset = button("Reset", lambda: controller.look_at(None), "Back to the project's load")
        layout = row(
            label_for(self.slider, "&Load"), self.slider, self.number, self.apply, self.reset
        )
        layout.setContentsMargins(0, 0, 0, 0)
        self.setLayout(layout)
        controller.changed.connect(self._refresh)
        self.number.textChanged.connect(self._offer_buttons)

    @property
    def _highest(self) -> float:
        return highest_load(self._controller.document.system)

    def _refresh(self) -> None:
        load = self._controller.load
        self.setToolTip(tip(in_view(_HINT, self._controller.document.display.view)))
        with QSignalBlocker(self.slider):
            self.slider.setMaximum(max(math.ceil(self._highest * _STEPS - 1e-6) - 1, 1))
            self.slider.setValue(round(min(load, 1) * _STEPS))
        self.number.follow(brief(load))
        self._offer_buttons()

    def _offer_buttons(self) -> None:
        for control in (self.apply, self.reset):
            control.setEnabled(self._controller.look_load is not None or self.number.is_pending)

    def _take_number(self) -> bool:
        try:
            with located("Load"):
                load = parse_number(self.number.text())
            if not _LOWEST <= load < self._highest:
                raise InputError(
                    f"The load must lie between {_LOWEST:f} and {brief(self._highest)}"
                )
        except InputError as error:
            self._refresh()
            return self._controller.document.refuse(str(error))
        self._controller.look_at(load)
        return True

    def _apply(self) -> None:
        load = self._controller.load
        if self._controller.document.edit("Apply load", lambda system: scaled_to(system, load)):
            self._controller.look_at(None)
