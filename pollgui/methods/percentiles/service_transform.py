"""Services and switch-overs with the repairs that interrupt them."""

from collections.abc import Sequence

import numpy as np

from pollgui.methods.percentiles.cumulants import LOGARITHM, Series, composed
from pollgui.methods.shapes.pieces import Complexes, Transforms, moment_series
from pollgui.model.breakdowns import Breakdowns
from pollgui.model.distribution import Distribution


def cumulants_with_repairs(times: Sequence[Distribution], failures: Breakdowns | None) -> Series:
    """Each time's cumulants over k!."""
    series = composed(LOGARITHM, list(np.array([moment_series(time) for time in times]).T))
    if failures is None:
        return series
    repairs = np.array(moment_series(failures.repair)) / failures.mean_uptime + [1, 0, 0, 0]
    return composed(series, list(repairs))


class ServiceTransform:
    """The Laplace transforms of a row of service times."""

    def __init__(self, times: Sequence[Distribution], failures: Breakdowns | None) -> None:
        self._failures, self._work = failures, Transforms(times)
        self._repair = Transforms([failures.repair]) if failures else None
        self.least = self._work.least

    def __call__(self, s: Complexes) -> tuple[Complexes, Complexes]:
        """Of each time less its `least`, and of the whole. `s` is by time and point."""
        slowed, least = s, self.least[:, None]
        if self._repair and self._failures:
            repair = self._repair(s[..., None, :])[..., 0, :] * np.exp(-s * self._repair.least)
            slowed = s + (1 - repair) / self._failures.mean_uptime
        beyond = self._work(slowed)
        if not least.any():
            return beyond, beyond
        return beyond * np.exp((s - slowed) * least), beyond * np.exp(-slowed * least)
