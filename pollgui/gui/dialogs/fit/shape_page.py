"""A distribution from a named family."""

from contextlib import suppress

from PySide6.QtWidgets import QLabel

from pollgui.basics.errors import InputError
from pollgui.gui.dialogs.fit.page import FormPage, NumberField
from pollgui.gui.widgets.builders import combo, label_for
from pollgui.gui.widgets.tooltips import explained, tip
from pollgui.model.distribution import Distribution
from pollgui.model.families import FAMILY_LABELS, SHIFTED, WITH_ZEROS, scv_range
from pollgui.model.units import TimeScale

# What `peak` means for each family that has it.
_THIRD = {
    "triangular": ("Peak", "Where the top lies: 0 at the minimum, 1 at the maximum."),
    **dict.fromkeys(SHIFTED, ("Minimum / mean", "The shortest time, as a share of the mean.")),
    **dict.fromkeys(WITH_ZEROS, ("Share of zeros", "The share of the times that are 0.")),
}


class ShapePage(FormPage):
    def __init__(self, start: Distribution, scale: TimeScale) -> None:
        super().__init__(scale)
        self._data = start if start.family == "empirical" else None
        self.family = combo("Shape", ((label, key) for key, label in FAMILY_LABELS.items()))
        self.family.setCurrentIndex(self.family.findData(start.family or start.shape))
        self.form.addRow(label_for(self.family, "&Shape"), self.family)
        self.mean = self.add_time("Mean", start.mean)
        self.scv = self.add_field("SCV", NumberField("SCV", start.scv))
        self.scv.setToolTip(explained("SCV"))
        self.peak = self.add_field("Peak (0 to 1)", NumberField("Peak", start.peak))
        self.family.activated.connect(self._change_family)
        self._show_fields()

    def offer_data(self, data: Distribution) -> None:
        self._data = data

    def distribution(self) -> Distribution:
        family = self.family.currentData()
        if family != "empirical":
            peak = self.peak.value() if family in _THIRD else 0.5
            return Distribution(self.mean.value(), self.scv.value(), family, peak)
        if self._data is None:
            raise InputError('There is no data yet. Paste or open it under "Fit to data".')
        return self._data.replace(mean=self.mean.value())

    def _change_family(self) -> None:
        """Move the SCV to the nearest one that the new shape can have."""
        family = self.family.currentData()
        with suppress(InputError):
            low, high = scv_range(family, min(max(self.peak.value(), 0), 1))
            self.scv.set_value(min(max(self.scv.value(), low), high))
        if family == "empirical" and self._data:
            self.mean.set_value(self._data.mean)
            self.scv.set_value(self._data.scv)
        self._show_fields()
        self.changed.emit()

    def _show_fields(self) -> None:
        family = self.family.currentData()
        self.scv.setEnabled(family not in ("constant", "exponential", "empirical"))
        self.form.setRowVisible(self.peak, family in _THIRD)
        if family in _THIRD and isinstance(label := self.form.labelForField(self.peak), QLabel):
            title, hint = _THIRD[family]
            label.setText(f"{title} (0 to 1)")
            self.peak.setAccessibleName(title)
            self.peak.setToolTip(tip(hint))
