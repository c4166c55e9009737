"""The Laplace transform of each queue's wait, from the cumulants of its ages.

docs/methods.md derives it. Arrays are by load and queue, and `s` adds an axis of its own.
"""

import numpy as np

from pollgui.basics.numbers import Floats
from pollgui.methods.formulas.refined import Refinement
from pollgui.methods.percentiles.age_shape import AgeWithoutSwitching, AgeWithSwitching
from pollgui.methods.percentiles.cumulants import (
    Series,
    age_series,
    composed,
    with_its_own_arrivals,
)
from pollgui.methods.percentiles.service_transform import ServiceTransform, cumulants_with_repairs
from pollgui.methods.shapes.pieces import Complexes
from pollgui.model.batches import of_batches

_TINY = 1e-300


class WaitTransform:
    def __init__(self, refinement: Refinement, waits: Floats) -> None:
        m, ages = refinement.m, refinement.ages
        self._m, self._ages, self.mean = m, ages, waits
        failures = m.given.breakdowns
        services = [queue.service for queue in of_batches(m.given).queues]
        self._service = ServiceTransform(services, failures)
        self.least_service = self._service.least
        self._rate = ages.queue_load / m.service_mean
        service = cumulants_with_repairs(services, failures)
        count = refinement.count_scv.clip(0)
        counts = [self._rate * count**k / factorial for k, factorial in enumerate((1, 2, 6, 24))]
        visit = with_its_own_arrivals(composed(counts, service), m.gated)
        if m.total_switchover:
            switch = cumulants_with_repairs(m.given.switchovers, failures)
        else:
            switch = [np.full(len(m.route), (k == 0) / len(m.route)) for k in range(4)]
        self._age = age_series(m.route, m.gated, visit, switch)
        self._age_transform = (
            AgeWithSwitching(m, self._age, switch)
            if m.total_switchover
            else AgeWithoutSwitching(ages, self._age)
        )
        self._match_the_mean(service)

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

    def __call__(self, s: Complexes, with_service: bool) -> Complexes:
        """Of the wait, or of the time in system less `least_service`."""
        m = self._m
        beyond, whole = self._service(s)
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
