"""What a method finds for a system at one load."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pollgui.methods import interpolation
from pollgui.methods.moments import Moments
from pollgui.methods.registry import METHODS, PAPER
from pollgui.methods.simulation.outcome import Simulated, WaitDistribution
from pollgui.model.errors import InputError
from pollgui.model.numbers import Floats
from pollgui.model.system import System


@dataclass(frozen=True)
class Measure:
    """A per-queue figure that follows from the mean wait."""

    key: str
    label: str
    is_time: bool

    def unit(self, time_unit: str) -> str:
        return time_unit if self.is_time else "customers"

    def title(self, time_unit: str) -> str:
        return f"{self.label} ({self.unit(time_unit)})"

    def of(self, result: "Result") -> Floats:
        return result.measure(self)

    def half_width(self, result: "Result") -> Floats | None:
        if result.half_width is None or self.is_time:
            return result.half_width
        return result.half_width * result.arrival_rate

    def from_waits(self, system: System, loads: Floats | float, waits: Floats) -> Floats:
        """Works on one load and a row of waits, or on loads and a row for each."""
        if self.key == "mean_wait":
            return waits
        sojourn: Floats = waits + np.array([queue.service.mean for queue in system.queues])
        if self.is_time:
            return sojourn
        return sojourn * np.multiply.outer(loads, system.arrival_rates / system.load)  # Little


WAIT = Measure("mean_wait", "Mean wait", is_time=True)
SOJOURN = Measure("mean_sojourn", "Time in system", is_time=True)
QUEUE_LENGTH = Measure("mean_queue_length", "Number present", is_time=False)
PERCENTILES = (50, 90, 95, 99)
MEASURES = {measure.key: measure for measure in (WAIT, SOJOURN, QUEUE_LENGTH)}


@dataclass(frozen=True, eq=False)
class Result:
    """Arrays have one element a queue, in the system's row order."""

    system: System
    method: str
    load: float
    mean_wait: Floats
    simulated: Simulated | None = None

    def measure(self, measure: Measure) -> Floats:
        return measure.from_waits(self.system, self.load, self.mean_wait)

    @property
    def queues(self) -> tuple[str, ...]:
        return self.system.names

    @property
    def mean_sojourn(self) -> Floats:
        return self.measure(SOJOURN)

    @property
    def mean_queue_length(self) -> Floats:
        """The mean number waiting or in service."""
        return self.measure(QUEUE_LENGTH)

    @property
    def arrival_rate(self) -> Floats:
        return self.system.arrival_rates * (self.load / self.system.load)

    @property
    def queue_load(self) -> Floats:
        shares: Floats = np.array([queue.load for queue in self.system.queues]) / self.system.load
        return shares * self.load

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
        """The mean length of one round of the server."""
        return self.system.total_switchover / (1 - self.load)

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

    @property
    def warning(self) -> str | None:
        """What a simulation reached, if its time ran out before it was precise enough."""
        return self.simulated.shortfall if self.simulated else None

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
