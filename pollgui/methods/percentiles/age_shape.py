"""Laplace transforms for the ages, which keep their first four cumulants.

docs/methods.md gives the reasons for each shape. Arrays are by load and visit, and `s` adds an axis
before those and one after.
"""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from pollgui.basics.numbers import Floats
from pollgui.methods.formulas.ages import Ages
from pollgui.methods.formulas.moments import Moments
from pollgui.methods.percentiles.cumulants import EXPONENTIAL, ORDERS, Series, composed, outer_of
from pollgui.methods.percentiles.service_transform import ServiceTransform, cumulants_with_repairs
from pollgui.methods.shapes.pieces import Complexes, power
from pollgui.model.batches import of_batches

_TINY = 1e-300
_SMOOTHEST = 40.0
_MOST_KINDS_OF_SERVICE = 6


class AgeWithSwitching:
    """The transform of an age: a gamma for its bare switch-overs, and the work in between."""

    def __init__(self, m: Moments, age: Series, switch: Series) -> None:
        least, spread = (_since_last_visit(m.route, part)[None] for part in switch[:2])
        spread = 2 * spread / (least + _TINY)
        self._work = _work(m, age, [least * spread**k / (k + 1) for k in range(ORDERS)])
        self._spread = np.maximum(spread, 1e-7 * least + _TINY)[..., None]
        self._shape = least[..., None] / self._spread

    def __call__(self, s: Complexes) -> Complexes:
        return np.exp(self._work(s)) * power(1 + self._spread * s, -self._shape)


class AgeWithoutSwitching:
    """The logarithm of that transform, for each unit of a switch-over that vanishes."""

    def __init__(self, ages: Ages, age: Series) -> None:
        idle_share = 1 - ages.queue_load.sum(axis=1, keepdims=True)
        idle = age[0] * (idle_share / ages.slack)[:, ages.m.route]
        self._work = _work(ages.m, age, [idle, *[np.zeros(1)] * (ORDERS - 1)])
        self._idle = idle[..., None]

    def __call__(self, s: Complexes) -> Complexes:
        exponent: Complexes = self._work(s) - self._idle * s
        return exponent


def _work(m: Moments, age: Series, not_work: Series) -> Callable[[Complexes], Complexes]:
    """The logarithm of the transform of the work in an age."""
    work = [whole - part for whole, part in zip(age, not_work, strict=True)]
    work[0] = np.maximum(work[0], 1e-12 * age[0])
    if m.total_switchover < m.overall_residual_service:
        return _WholeServices(m, work)
    return _TemperedStable(work)


class _WholeServices:
    """Where switch-overs are short, the work in an age is often a single service.

    So the services keep their own shapes, and only how many of them there are is fitted.
    """

    def __init__(self, m: Moments, work: Series) -> None:
        kinds, shares = _kinds_of_service(m)
        queues, failures = of_batches(m.given).queues, m.given.breakdowns
        services = [queues[row].service for row in kinds]
        moments = composed(EXPONENTIAL, cumulants_with_repairs(services, failures))
        rates = shares[m.route] / moments[0]
        arriving = [rates @ moment for moment in moments]
        # Regular arrivals can leave less variance than whole services have, so these shrink.
        # A little is always left to their number, whose transform is imprecise if it is constant.
        shrunk = (0.99 * work[1] / (work[0] * arriving[1] + _TINY)).clip(1e-6, 1)
        arriving = [part * shrunk**k for k, part in enumerate(arriving)]
        self._amount = _TemperedStable(outer_of(work, arriving))
        self._services = ServiceTransform(services, failures)
        self._rates, self._shrunk = rates[..., None], shrunk[..., None]

    def __call__(self, s: Complexes) -> Complexes:
        by_kind = np.repeat((self._shrunk * s)[..., None, :], self._rates.shape[1], axis=-2)
        arriving = (self._rates * (1 - self._services(by_kind)[1])).sum(axis=-2)
        return self._amount(arriving / self._shrunk)


class _TemperedStable:
    """The logarithm of the transform of two such parts, which together have these cumulants."""

    def __init__(self, series: Series) -> None:
        k1, second, third, fourth = series[0] + _TINY, *series[1:]
        is_random = second > 1e-14 * k1**2
        k2 = np.where(is_random, 2 * second, 1e-14 * k1**2)
        third = np.maximum(third, 1e-3 * k2**2 / k1)
        scale = np.where(is_random, 3 * third / np.where(is_random, second, 1), 2e-14 * k1)
        # `width` is κ2² / (κ1 κ3), and `weight` is κ2 κ4 / κ3².
        width = (k2 / (k1 * scale)).clip(1e-12, 1 - 1 / _SMOOTHEST)
        scale = np.where(width < 1 - 1 / _SMOOTHEST, scale, k2 / (k1 * width))
        weight = np.where(is_random, 4 * fourth / np.where(is_random, third * scale, 1), 1.5)
        weight = weight.clip(1 + 1 / _SMOOTHEST, 1e6)
        # Any index above this bound keeps the cumulants; at the bound one part degenerates.
        n = 1.2 * np.maximum(width / (1 - width), (2 - weight) / (weight - 1)) + 0.1
        n = np.where(abs(n - 1) < 1e-3, 1.001, n)
        # Two-point Gauss quadrature, on the moments κ_k / (κ1 n (n + 1) …) in units of `scale`.
        m1 = width / n
        m2 = m1 / (n + 1)
        m3 = m2 * weight / (n + 2)
        variance = m2 - m1**2
        total, product = (m3 - m1 * m2) / variance, (m1 * m3 - m2**2) / variance
        high = total / 2 + np.sqrt((total**2 / 4 - product).clip(0))
        low = product / high
        share = (m1 - low) / (high - low)
        self._power = (1 - n)[..., None]
        self._sizes = (scale * np.array([high, low]))[..., None]
        self._weights = (k1 * np.array([share, 1 - share]))[..., None] / (self._sizes * self._power)

    def __call__(self, s: Complexes) -> Complexes:
        parts = self._weights[:, None] * (1 - power(1 + self._sizes[:, None] * s, self._power))
        exponent: Complexes = parts[0] + parts[1]
        return exponent


def _kinds_of_service(m: Moments) -> tuple[list[int], Floats]:
    """A few queues whose services stand for all, and their shares of the work in each queue's age.

    An exhaustive queue's age holds none of its own work.
    """
    sizes = np.log([m.service_mean, m.residual_service])
    apart = np.abs(sizes[:, :, None] - sizes[:, None]).sum(axis=0)
    kinds, to_nearest = list[int](), np.full((len(apart), 1), np.inf)
    for _ in range(min(len(apart), _MOST_KINDS_OF_SERVICE)):
        misfit = m.load_share @ np.minimum(apart, to_nearest)
        misfit[kinds] = np.inf
        kinds.append(int(misfit.argmin()))
        to_nearest = np.minimum(to_nearest, apart[:, kinds[-1:]])
    own = m.load_share[:, None] * np.eye(len(kinds))[apart[:, kinds].argmin(axis=1)]
    shares = (own.sum(axis=0) - own * ~m.gated[:, None]).clip(1e-30)
    return kinds, shares / shares.sum(axis=1, keepdims=True)


def _since_last_visit(route: NDArray[np.intp], after_each: Floats) -> Floats:
    """For each visit, the sum over the switch-overs since its queue's previous visit."""
    passed, last, sums = np.append(0, np.tile(after_each, 2).cumsum()), dict[int, int](), []
    for at, queue in enumerate(route.tolist() * 2):
        sums.append(passed[at] - passed[last.get(queue, 0)])
        last[queue] = at
    return np.array(sums[len(route) :]).clip(0)
