"""Percentiles and chances from the exact and the refined method."""

from functools import cached_property

import numpy as np

from pollgui.basics.errors import InputError
from pollgui.basics.numbers import Floats
from pollgui.basics.threads import one_thread
from pollgui.methods.formulas.ages import in_portions
from pollgui.methods.formulas.moments import Moments
from pollgui.methods.formulas.refined import Refinement
from pollgui.methods.percentiles.inversion import SMALLEST_CHANCE, tail_and_slope, times_with_tail
from pollgui.methods.percentiles.spread import PerQueue, Spread
from pollgui.methods.percentiles.wait_transform import WaitTransform
from pollgui.methods.shapes.pieces import Complexes
from pollgui.model.system import System

MOST_VISITS = 300

_CURVE = np.linspace(0, 1, 100) ** 1.5
_LOWEST_LOAD = 1e-9
_PORTION_WEIGHT = 30


def obstacle(system: System) -> str | None:
    """Why some queue has no instant percentiles."""
    if batched := [queue.name for queue in system.queues if queue.is_batched]:
        return f"gives no percentiles for batches, which {batched[0]} has"
    return (
        f"gives no percentiles beyond {MOST_VISITS} visits"
        if len(system.route) > MOST_VISITS
        else None
    )


class _Time:
    """The wait or the time in system, by load and queue, less the time that all must spend."""

    def __init__(self, wait: WaitTransform, m: Moments, with_service: bool) -> None:
        self._wait, self._with_service = wait, with_service
        is_batched = np.array([queue.is_batched for queue in m.given.queues])
        self.least = np.where(is_batched, np.nan, wait.least_service * with_service)
        self.mean = wait.mean + with_service * (m.service_mean - wait.least_service).clip(0)
        self.variance = wait.variance + with_service * m.service_scv * m.service_mean**2

    def transform(self, s: Complexes) -> Complexes:
        return self._wait(s, self._with_service)

    @one_thread()
    def passed_by(self, shares: Floats) -> Floats:
        shares = shares.clip(SMALLEST_CHANCE, 1 - SMALLEST_CHANCE)[..., None]
        with np.errstate(under="ignore"):
            return np.asarray(
                times_with_tail(self.transform, shares, self.mean, self.variance)[..., 0]
                + self.least
            )

    @one_thread()
    def beyond(self, times: Floats) -> Floats:
        """`times` are by queue and point, for the one load."""
        excess = times - np.nan_to_num(self.least)[:, None]
        mean, deviation = self.mean[0, :, None], np.sqrt(self.variance[0, :, None])
        probed = excess.clip(1e-6 * mean + 1e-60, 1e4 * (mean + deviation) + 1e-60)
        tail = tail_and_slope(self.transform, probed[None])[0][0].clip(0, 1)
        return np.where(np.isnan(self.least)[:, None], np.nan, np.where(excess < 0, 1, tail))


class InstantSpread(Spread):
    def __init__(self, wait: WaitTransform, m: Moments, with_service: bool) -> None:
        super().__init__(len(m.gated))
        self._time = _Time(wait, m, with_service)

    @property
    def sd(self) -> Floats:
        return np.asarray(np.sqrt(self._time.variance[0]) + 0 * self._time.least)

    @property
    def resolution(self) -> Floats:
        return self._each(SMALLEST_CHANCE)

    def tail(self, row: int) -> tuple[Floats, Floats]:
        times, longer = self._curves
        return times[row], longer[row]

    @cached_property
    def _curves(self) -> tuple[Floats, Floats]:
        least, last = np.nan_to_num(
            [self._time.least, self.percentile(100 - 100 * SMALLEST_CHANCE)]
        )
        typical = (self._time.mean[0] + 1e-300)[:, None]
        times = least[:, None] + typical * np.sinh(
            _CURVE * np.arcsinh((last - least)[:, None] / typical)
        )
        longer = np.minimum.accumulate(self._time.beyond(times), axis=1)
        if least.any():
            times = np.column_stack((0 * least, least, times))
            longer = np.column_stack((np.ones((len(least), 2)), longer))
        return times, longer

    def _times_passed_by(self, shares: Floats) -> Floats:
        if (shares < 0.999 * SMALLEST_CHANCE).any():
            raise InputError(f"a formula gives percentiles up to {100 - 100 * SMALLEST_CHANCE:g}")
        return np.asarray(self._time.passed_by(shares)[0])

    def _shares_beyond(self, times: Floats) -> Floats:
        return self._time.beyond(times[:, None])[:, 0]


@one_thread()
def percentile_curves(
    system: System, loads: Floats, percent: PerQueue, with_service: bool
) -> Floats:
    """By load and queue, by the refined method, which is the exact one for Poisson arrivals."""
    if len(system.route) > MOST_VISITS:
        return np.full((len(loads), len(system.queues)), np.nan)

    def at(m: Moments, loads: Floats) -> Floats:
        refinement = Refinement(m, loads.clip(_LOWEST_LOAD))
        time = _Time(WaitTransform(refinement, refinement.waits()), m, with_service)
        return time.passed_by(1 - np.asarray(percent) / 100)

    return in_portions(at, Moments.of(system), loads, _PORTION_WEIGHT)
