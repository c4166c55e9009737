"""What a method finds for a system at one load."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pollgui.methods import interpolation, trust
from pollgui.methods.moments import Moments
from pollgui.methods.refined import Refinement
from pollgui.methods.registry import METHODS, PAPER, REFINED
from pollgui.methods.simulation.outcome import Simulated, WaitDistribution
from pollgui.model.errors import InputError
from pollgui.model.numbers import Floats
from pollgui.model.system import System


def with_service(system: System, loads: Floats | float, waits: Floats) -> Floats:
    """The time in system, for one load and a row of waits, or for loads and a row for each."""
    return waits + system.service_means


def number_present(system: System, loads: Floats | float, waits: Floats) -> Floats:
    """By Little's law."""
    rates = np.multiply.outer(loads, system.arrival_rates / system.load)
    present: Floats = with_service(system, loads, waits) * rates
    return present


@dataclass(frozen=True, eq=False)
class Result:
    """Arrays have one element a queue, in the system's row order."""

    system: System
    method: str
    load: float
    mean_wait: Floats
    simulated: Simulated | None = None
    note: str | None = None
    """Why `best` simulated, although a formula applies."""

    @property
    def queues(self) -> tuple[str, ...]:
        return self.system.names

    @property
    def mean_sojourn(self) -> Floats:
        return with_service(self.system, self.load, self.mean_wait)

    @property
    def mean_queue_length(self) -> Floats:
        """The mean number waiting or in service."""
        return number_present(self.system, self.load, self.mean_wait)

    @property
    def arrival_rate(self) -> Floats:
        return self.system.arrival_rates * (self.load / self.system.load)

    @property
    def queue_load(self) -> Floats:
        return self.system.load_shares * self.load

    @property
    def overall_wait(self) -> float:
        """The mean wait of an arbitrary customer."""
        return float(np.average(self.mean_wait, weights=self.system.arrival_rates))

    @property
    def _cost_rates(self) -> Floats:
        return self.arrival_rate * [queue.cost for queue in self.system.queues]

    @property
    def waiting_cost(self) -> float:
        """Σ cost × arrival rate × mean wait: the cost of waiting per unit of time."""
        return float(self._cost_rates @ self.mean_wait)

    @property
    def cost_half_width(self) -> float:
        """As if the queues' errors all went one way, which they nearly do."""
        return 0.0 if self.half_width is None else float(self._cost_rates @ self.half_width)

    @property
    def missed_targets(self) -> list[str]:
        waits = zip(self.system.queues, self.mean_wait.tolist(), strict=True)
        return [queue.name for queue, wait in waits if wait > (queue.target_wait or wait)]

    @property
    def mean_cycle(self) -> float:
        """The mean length of one round; NaN for a server that has no fixed round."""
        if not self.system.has_fixed_round:
            return math.nan
        return self.system.total_switchover / (1 - self.load)

    @property
    def switching_share(self) -> float:
        """The share of the server's time that goes into switching, with the repairs during it."""
        if self.simulated and not self.system.has_fixed_round:
            return self.simulated.switching_share
        return 1 - self.load if self.system.total_switchover else 0.0

    @property
    def mean_visit(self) -> Floats:
        return self.queue_load * self.mean_cycle / self.system.visits_per_round

    @property
    def mean_intervisit(self) -> Floats:
        return (1 - self.queue_load) * self.mean_cycle / self.system.visits_per_round

    @property
    def half_width(self) -> Floats | None:
        """Of the 95% confidence interval around a simulated mean wait."""
        return self.simulated.half_width if self.simulated else None

    @cached_property
    def _refinement(self) -> Refinement:
        return Refinement(Moments.of(self.system), np.array([self.load]))

    @cached_property
    def caution(self) -> str | None:
        """Why a formula's figures may be off by more than a few per cent; `best` then simulates."""
        is_checked = self.method == REFINED and self.load > 0
        in_doubt = is_checked and trust.is_in_doubt(self._refinement, self.mean_wait)
        return trust.CAUTION if in_doubt else None

    @property
    def warning(self) -> str | None:
        """Why the figures may be less precise than usual, or None."""
        return self.simulated.shortfall if self.simulated else self.caution

    def wait_percentile(self, percent: float) -> Floats:
        """The wait that this percentage of customers stay within."""
        return self.distribution.percentile(percent)

    def chance_of_waiting_longer(self, time: float) -> Floats:
        return self.distribution.chance_longer_than(time)

    @property
    def distribution(self) -> WaitDistribution:
        if self.simulated is None:
            raise InputError('Only the method "simulation" gives the distribution of the waits')
        return self.simulated.distribution

    @cached_property
    def constants(self) -> interpolation.Constants | None:
        """K0, K1 and K2 of the paper's formula, where it applies."""
        return formula_constants(self.system)

    @property
    def k0(self) -> Floats | None:
        return self.constants.k0 if self.constants else None

    @property
    def k1(self) -> Floats | None:
        return self.constants.k1 if self.constants else None

    @property
    def k2(self) -> Floats | None:
        return self.constants.k2 if self.constants else None


def formula_constants(system: System) -> interpolation.Constants | None:
    return None if METHODS[PAPER].obstacle(system) else interpolation.constants(Moments.of(system))
