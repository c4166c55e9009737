"""A distribution from a gut feeling."""

from contextlib import suppress
from typing import cast

from pollgui.basics.errors import InputError
from pollgui.fitting.describe import PRESETS, Spread, from_spread, from_three_points
from pollgui.gui.dialogs.fit.page import FormPage, NumberField
from pollgui.gui.widgets.builders import combo, label_for
from pollgui.gui.widgets.tooltips import explained, tip
from pollgui.model.distribution import Distribution
from pollgui.model.units import TimeScale

_WAYS = (
    ("the mean, and how regular it is", "words"),
    ("the mean and standard deviation", "sd"),
    ("the mean and CV", "cv"),
    ("the mean and SCV", "scv"),
    ("the minimum, most likely and maximum", "three"),
)


class DescribePage(FormPage):
    def __init__(self, start: Distribution, scale: TimeScale) -> None:
        super().__init__(scale)
        self.way = combo("I know", _WAYS)
        self.form.addRow(label_for(self.way, "I &know"), self.way)
        self.mean = self.add_time("Mean", start.mean)
        self.preset = combo("Pattern", PRESETS.items())
        self.form.addRow(label_for(self.preset, "Pattern"), self.preset)
        self.spreads = {
            "sd": self.add_time("Standard deviation", 0),
            "cv": self.add_field("CV", NumberField("CV", 0)),
            "scv": self.add_field("SCV", NumberField("SCV", 0)),
        }
        self.spreads["cv"].setToolTip(tip("The standard deviation divided by the mean."))
        self.spreads["scv"].setToolTip(explained("SCV"))
        self.points = [
            self.add_time(name, start.mean * factor)
            for name, factor in (("Minimum", 0.5), ("Most likely", 1), ("Maximum", 1.5))
        ]
        self._way = "words" if start.scv in PRESETS.values() else "scv"
        self.way.setCurrentIndex(self.way.findData(self._way))
        self._show(start)
        self.way.activated.connect(self._change_way)
        self.preset.activated.connect(self.changed)

    def distribution(self) -> Distribution:
        if self._way == "three":
            low, likely, high = (field.value() for field in self.points)
            return from_three_points(low, likely, high)
        if self._way == "words":
            return from_spread(self.mean.value(), self.preset.currentData(), "scv")
        spread = self.spreads[self._way].value()
        return from_spread(self.mean.value(), spread, cast(Spread, self._way))

    def _change_way(self) -> None:
        """Carry the time over, so that the same one is described in other terms."""
        before = Distribution(1, 1)
        with suppress(InputError):
            before = self.distribution()
        self._way = self.way.currentData()
        self._show(before)
        self.changed.emit()

    def _show(self, time: Distribution) -> None:
        self.mean.set_value(time.mean)
        for kind, value in (("sd", time.variance**0.5), ("cv", time.scv**0.5), ("scv", time.scv)):
            self.spreads[kind].set_value(value)
            self.form.setRowVisible(self.spreads[kind], kind == self._way)
        distances = [abs(scv**0.5 - time.scv**0.5) for scv in PRESETS.values()]
        self.preset.setCurrentIndex(distances.index(min(distances)))
        self.form.setRowVisible(self.preset, self._way == "words")
        self.form.setRowVisible(self.mean, self._way != "three")
        for field in self.points:
            self.form.setRowVisible(field, self._way == "three")
