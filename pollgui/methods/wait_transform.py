"""The Laplace transform of each queue's wait, from the cumulants of its ages.

docs/methods.md derives it. Arrays are by load and queue, and `s` adds an axis of its own.
"""

import numpy as np
from numpy.typing import NDArray

from pollgui.basics.numbers import Floats
from pollgui.methods.cumulants import LOGARITHM, Series, age_series, composed, with_its_own_arrivals
from pollgui.methods.refined import Refinement
from pollgui.methods.shapes import Complexes, Transforms, moment_series, power
from pollgui.model.batches import of_batches
from pollgui.model.distribution import Distribution

_TINY = 1e-300
_SMOOTHEST = 40.0


class WaitTransform:
    def __init__(self, refinement: Refinement, waits: Floats) -> None:
        m, ages = refinement.m, refinement.ages
        self._m, self._ages, self.mean = m, ages, waits
        self._failures = failures = m.given.breakdowns
        services = [queue.service for queue in of_batches(m.given).queues]
        self._service = Transforms(services)
        self._repair = Transforms([failures.repair]) if failures else None
        self.least_service = self._service.least
        self._rate = ages.queue_load / m.service_mean
        service = self._cumulants(services)
        count = refinement.count_scv.clip(0)
        counts = [self._rate * count**k / factorial for k, factorial in enumerate((1, 2, 6, 24))]
        visit = with_its_own_arrivals(composed(counts, service), m.gated)
        if m.total_switchover:
            switch = self._cumulants(list(m.given.switchovers))
        else:
            switch = [np.full(len(m.route), (k == 0) / len(m.route)) for k in range(4)]
        self._age = age_series(m.route, m.gated, visit, switch)
        self._fit_ages(switch)
        self._match_the_mean(service)

    def _cumulants(self, times: list[Distribution]) -> Series:
        """Over k!, with the repairs that interrupt the times."""
        series = composed(LOGARITHM, list(np.array([moment_series(time) for time in times]).T))
        if (failures := self._failures) is None:
            return series
        repairs = np.array(moment_series(failures.repair)) / failures.mean_uptime + [1, 0, 0, 0]
        return composed(series, list(repairs))

    def _fit_ages(self, switch: Series) -> None:
        """Each age as its bare switch-overs and two tempered stable parts, with all 4 cumulants."""
        m, (mean, second, third, fourth) = self._m, self._age
        if m.total_switchover:
            least, spread = (_since_last_visit(m.route, part)[None] for part in switch[:2])
            spread = 2 * spread / (least + _TINY)
            second, third, fourth = (
                own - least * spread ** (k - 1) / k
                for k, own in ((2, second), (3, third), (4, fourth))
            )
        else:
            # The constant part is the time in which the server is idle.
            idle = 1 - self._ages.queue_load.sum(axis=1, keepdims=True)
            least, spread = mean * (idle / self._ages.slack)[:, m.route], np.zeros(1)
        k1 = np.maximum(mean - least, 1e-12 * mean + _TINY)
        is_random = (second > 1e-14 * k1**2) & (third > 0)
        k2 = np.where(is_random, 2 * second, 1e-14 * k1**2)
        scale = np.where(is_random, 3 * third / np.where(is_random, second, 1), 2e-14 * k1)
        # `width` is κ2² / (κ1 κ3), and `weight` is κ2 κ4 / κ3².
        width = (k2 / (k1 * scale)).clip(1e-12, 1 - 1 / _SMOOTHEST)
        scale = np.where(width < 1 - 1 / _SMOOTHEST, scale, k2 / (k1 * width))
        weight = np.where(is_random, 4 * fourth / np.where(is_random, third * scale, 1), 1.5)
        weight = weight.clip(1 + 1 / _SMOOTHEST, 1e6)
        # Any index above this bound keeps the cumulants; at the bound one part degenerates.
        n = 1.5 * np.maximum(width / (1 - width), (2 - weight) / (weight - 1)) + 0.25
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
        self._spread = np.maximum(spread, 1e-7 * least + _TINY)[..., None]
        self._least, self._power = least[..., None], (1 - n)[..., None]
        self._sizes = (scale * np.array([high, low]))[..., None]
        self._weights = (k1 * np.array([share, 1 - share]))[..., None] / (self._sizes * self._power)

    def _match_the_mean(self, service: Series) -> None:
        """What arrivals that are not Poisson add to the wait of their own queue."""
        m, ages, (k1, k2, k3, _) = self._m, self._ages, self._age
        rounds = m.total_switchover > 0
        self._total_age = ages.per_queue(k1)
        first = ages.per_queue(k2 + rounds * k1**2 / 2) / self._total_age
        second = ages.per_queue(2 * k3 + rounds * (2 * k1 * k2 + k1**3 / 3)) / self._total_age
        own = self.mean - first
        load = np.where(m.gated, np.minimum(ages.queue_load, own / (first + _TINY)).clip(0), 0)
        extra = (own - load * first).clip(0)
        self._gate_rate = (load / m.service_mean)[..., None]
        self._backlog = (extra / m.residual_service)[..., None]
        # Where less than the residual age is left, some customers do not wait, or all wait less.
        factor = np.where(own < 0, self.mean / (first + _TINY), 1)
        self._stretch: Floats = factor if rounds else np.sqrt(factor)
        self._waiting: Floats = np.ones_like(factor) if rounds else self._stretch
        cube = 6 * (service[2] + service[0] * service[1]) + service[0] ** 3
        gated = second * (1 + load + load**2) + 2 * load * m.residual_service * first
        variance = gated - ((1 + load) * first) ** 2
        variance += extra * cube / (3 * m.service_mean * m.residual_service) + extra**2
        square = variance.clip(0) + (self.mean / factor.clip(_TINY)) ** 2
        self.variance = (self._waiting * self._stretch**2 * square - self.mean**2).clip(0)

    def service(self, s: Complexes) -> tuple[Complexes, Complexes]:
        """Of a service with its repairs: without `least_service`, and whole."""
        slowed, least = s, self.least_service[:, None]
        if self._repair and self._failures:
            repair = self._repair(s[..., None, :])[..., 0, :] * np.exp(-s * self._repair.least)
            slowed = s + (1 - repair) / self._failures.mean_uptime
        beyond = self._service(slowed)
        if not least.any():
            return beyond, beyond
        return beyond * np.exp((s - slowed) * least), beyond * np.exp(-slowed * least)

    def __call__(self, s: Complexes, with_service: bool) -> Complexes:
        """Of the wait, or of the time in system less `least_service`."""
        m = self._m
        beyond, whole = self.service(s)
        s = s * self._stretch[..., None]
        lost = 1 - whole
        u = self._gate_rate * lost
        at_u, at_s = self._age_transform(np.array([u, s])[:, :, m.route])
        ages = self._ages.per_queue(at_u - at_s) / (self._total_age[..., None] * (s - u))
        residual_service = lost / (s * m.service_mean[:, None])
        wait: Complexes = ages / (1 + self._backlog * (1 - residual_service))
        if not m.total_switchover:
            wait = 1 - self._waiting[..., None] * (1 - wait)
        return wait * beyond if with_service else wait

    def _age_transform(self, s: Complexes) -> Complexes:
        parts = self._weights[:, None] * (1 - power(1 + self._sizes[:, None] * s, self._power))
        exponent: Complexes = parts[0] + parts[1]
        if not self._m.total_switchover:
            return exponent - self._least * s
        return np.exp(exponent) * power(1 + self._spread * s, -self._least / self._spread)


def _since_last_visit(route: NDArray[np.intp], after_each: Floats) -> Floats:
    """For each visit, the sum over the switch-overs since its queue's previous visit."""
    passed, last, sums = np.append(0, np.tile(after_each, 2).cumsum()), dict[int, int](), []
    for at, queue in enumerate(route.tolist() * 2):
        sums.append(passed[at] - passed[last.get(queue, 0)])
        last[queue] = at
    return np.array(sums[len(route) :]).clip(0)
