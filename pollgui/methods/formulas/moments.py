"""A system as arrays, with its arrivals scaled to load 1 (the paper's hats)."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from pollgui.basics.numbers import Floats
from pollgui.model.effective import effective
from pollgui.model.system import System


@dataclass(frozen=True, eq=False)
class Moments:
    """Arrays run over the queues in row order, except `route` and `switchover_*`: over visits."""

    system: System
    """With batches as its customers, and with repairs as part of its times."""
    given: System
    gated: NDArray[np.bool_]
    chance: Floats
    """The share of those present that a visit takes: 1, unless the discipline is binomial."""
    load_share: Floats
    arrival_scv: Floats
    service_mean: Floats
    service_scv: Floats
    route: NDArray[np.intp]
    switchover_mean: Floats
    switchover_variance: Floats

    @staticmethod
    def of(system: System) -> "Moments":
        given, system = system, effective(system)
        queues = system.queues
        return Moments(
            system=system,
            given=given,
            gated=np.array([queue.traits.gate == "visit" for queue in queues]),
            chance=np.array([queue.chance or 1.0 for queue in queues]),
            load_share=system.load_shares,
            arrival_scv=np.array([queue.interarrival.scv for queue in queues]),
            service_mean=np.array([queue.service.mean for queue in queues]),
            service_scv=np.array([queue.service.scv for queue in queues]),
            route=np.array(system.route),
            switchover_mean=np.array([time.mean for time in system.switchovers]),
            switchover_variance=np.array([time.variance for time in system.switchovers]),
        )

    @cached_property
    def density_at_zero(self) -> Floats:
        """E[A]g(0) for each stream."""
        return np.array(
            [
                # Two batches hardly ever fill at once, however bursty their items are.
                queue.interarrival.density_at_zero if queue.batch_size == 1 else 0.0
                for queue in self.given.queues
            ]
        )

    @property
    def is_batched(self) -> NDArray[np.bool_]:
        return np.array([queue.batch_size > 1 for queue in self.given.queues])

    @property
    def total_switchover(self) -> float:
        """E[S]."""
        return self.system.total_switchover

    @property
    def residual_switchover(self) -> float:
        """E[S^res]; 0 in the limit of constant switch-overs that vanish."""
        total = self.total_switchover
        return (total + float(self.switchover_variance.sum()) / total) / 2 if total else 0.0

    @property
    def residual_service(self) -> Floats:
        """E[B_i^res]."""
        return self.service_mean * (1 + self.service_scv) / 2

    @property
    def overall_residual_service(self) -> float:
        """E[B^res], for the customer in service at a random moment."""
        return float(self.load_share @ self.residual_service)

    @property
    def work_variance(self) -> float:
        """σ²: the variance of the work that arrives per unit of time."""
        return float(self.load_share @ (self.service_mean * (self.service_scv + self.arrival_scv)))

    @cached_property
    def others_share(self) -> Floats:
        """1 - load_share, summed so that it stays precise beside one dominant queue."""
        return sum_before(self.load_share) + sum_before(self.load_share[::-1])[::-1]

    def cycle_weight(self, loads: Floats) -> Floats:
        """1 + ρ_i for a gated queue and 1 - ρ_i for an exhaustive one, by load and queue."""
        return 1 + np.outer(loads, np.where(self.gated, self.load_share, -self.load_share))


def sum_before(values: Floats) -> Floats:
    """For each element, the sum of those before it."""
    return np.concatenate(([0.0], np.cumsum(values[:-1])))
