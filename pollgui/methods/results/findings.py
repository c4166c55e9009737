"""What a method finds for a system at one load."""

import math
import warnings
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pollgui.basics.errors import InputError
from pollgui.basics.numbers import Floats
from pollgui.basics.progress import Progress, ignore_progress, in_steps
from pollgui.methods.formulas import interpolation, trust
from pollgui.methods.formulas.moments import Moments
from pollgui.methods.formulas.refined import Refinement
from pollgui.methods.percentiles.instant_spread import MOST_VISITS, InstantSpread, obstacle
from pollgui.methods.percentiles.spread import PerQueue, Spread
from pollgui.methods.percentiles.wait_transform import WaitTransform
from pollgui.methods.registry import METHODS, PAPER, REFINED, WITH_PERCENTILES
from pollgui.methods.results.stock import Shelf, stock_obstacle
from pollgui.methods.simulation.outcome import Simulated
from pollgui.methods.simulation.tails import SimulatedSpread
from pollgui.model.lead_time import USUAL_SHARE, checked_share
from pollgui.model.system import System


def with_service(system: System, loads: Floats | float, waits: Floats) -> Floats:
    """The time in system, for one load and a row of waits, or for loads and a row for each."""
    return waits + system.service_means


def number_present(system: System, loads: Floats | float, waits: Floats) -> Floats:
    """By Little's law."""
    rates = np.multiply.outer(loads, system.arrival_rates / system.load)
    present: Floats = with_service(system, loads, waits) * rates
    return present


def use_of_targets(system: System, waits: Floats, lead_times: Callable[[Floats], Floats]) -> Floats:
    """`lead_times` gives each queue's time in system at its own percentile. NaN is unknown."""
    use: Floats = waits / [queue.target_wait or np.inf for queue in system.queues]
    if not system.has_lead_time_targets:
        return use
    targets = (queue.target_lead_time for queue in system.queues)
    within, share = np.array(
        [(t.within, t.share) if t else (np.inf, USUAL_SHARE) for t in targets]
    ).T
    of_lead_time = np.where(within < np.inf, lead_times(100 * share) / within, 0)
    return np.where(use > 1, np.fmax(use, of_lead_time), np.maximum(use, of_lead_time))


@dataclass(frozen=True, eq=False, repr=False)
class Findings:
    """A Result's figures. Arrays have one element a queue, in the system's row order."""

    system: System
    method: str
    load: float
    mean_wait: Floats
    simulated: Simulated | None = None
    note: str | None = None
    """Why `best` simulated, although a formula applies."""
    solved: Refinement | None = None
    """The refinement at this load, if it is at hand already."""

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

    @cached_property
    def use_of_targets(self) -> Floats:
        """Each queue's figure as a multiple of its target; of two targets, the higher."""

        def lead_times(percent: Floats) -> Floats:
            return self.sojourn_percentile(percent) if self.has_distribution else percent * np.nan

        return use_of_targets(self.system, self.mean_wait, lead_times)

    @property
    def missed_targets(self) -> list[str]:
        """The names of the queues that miss a target wait or a target lead time."""
        return [self.queues[row] for row in np.flatnonzero(self.use_of_targets > 1)]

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
        return self.solved or Refinement(Moments.of(self.system), np.array([max(self.load, 1e-9)]))

    @cached_property
    def caution(self) -> str | None:
        """Why a formula's figures may be off by more than a few per cent; `best` then simulates."""
        queues = self.system.queues
        is_needed = any(
            q.target_lead_time and (q.is_batched or not self.has_distribution) for q in queues
        )
        if is_needed and (why := self.percentile_obstacle):
            return f"The target lead times were not all judged. {why}."
        is_checked = self.method == REFINED and self.load > 0
        in_doubt = is_checked and trust.is_in_doubt(self._refinement, self.mean_wait)
        return trust.CAUTION if in_doubt else None

    @property
    def warning(self) -> str | None:
        """Why the figures may be less precise than usual, or None."""
        return self.simulated.shortfall if self.simulated else self.caution

    def wait_percentile(self, percent: PerQueue) -> Floats:
        """The wait that this percentage of customers stay within."""
        return self.distribution.percentile(_as_percent(percent))

    def sojourn_percentile(self, percent: PerQueue) -> Floats:
        """The lead time: the time in system that this percentage of customers stay within."""
        return self.sojourn_distribution.percentile(_as_percent(percent))

    def chance_of_waiting_longer(self, time: PerQueue) -> Floats:
        """A chance too small to resolve is given as its bound; see `distribution.is_bound`."""
        return self.distribution.chance_longer_than(time)

    @property
    def wait_sd(self) -> Floats:
        """The standard deviation of the wait."""
        return self.distribution.sd

    @property
    def has_distribution(self) -> bool:
        is_instant = self.method in WITH_PERCENTILES and len(self.system.route) <= MOST_VISITS
        return is_instant or self.simulated is not None

    @property
    def percentile_obstacle(self) -> str | None:
        """Why some queue has no percentiles, or None."""
        if self.simulated:
            return None
        why = obstacle(self.system) if self.method in WITH_PERCENTILES else "gives no percentiles"
        return why and f'The method "{self.method}" {why}; use "simulation"'

    @cached_property
    def distribution(self) -> Spread:
        """Of the waits. It is approximate unless it is simulated, and then it has margins."""
        return (
            SimulatedSpread(self.simulated.histograms) if self.simulated else self._instant(False)
        )

    @cached_property
    def sojourn_distribution(self) -> Spread:
        """Of the times in system."""
        if self.simulated:
            return SimulatedSpread(self.simulated.histograms, self.system)
        return self._instant(True)

    def _instant(self, with_service: bool) -> Spread:
        if not self.has_distribution:
            raise InputError(str(self.percentile_obstacle))
        return InstantSpread(self._transform, self._refinement.m, with_service)

    @cached_property
    def _transform(self) -> WaitTransform:
        return WaitTransform(self._refinement, self._refinement.waits())

    def stock(self, fill_rate: float = USUAL_SHARE, progress: Progress = ignore_progress) -> Floats:
        """Each queue's least stock, in its units, that serves this share of the orders at once.

        Orders take from stock, and are made again one for one.
        """
        if (share := checked_share(fill_rate, "the fill rate")) not in self._stocks:
            stocks = []
            for shelf, step in in_steps(self.shelves, progress):
                step(0)
                stocks.append(shelf.least_stock(share))
            self._stocks[share] = np.array(stocks, dtype=float)
        return self._stocks[share].copy()

    @cached_property
    def shelves(self) -> list[Shelf]:
        """For each queue, the fill rate of any stock."""
        if why := self.stock_obstacle:
            raise InputError(why)
        queues, failures = enumerate(self.system.queues), self.system.breakdowns
        stretch = self.system.load / self.load
        return [Shelf(q, failures, stretch, self.distribution.tail(row)) for row, q in queues]

    @property
    def stock_obstacle(self) -> str | None:
        return stock_obstacle(self.system, self.load) or self.percentile_obstacle

    @cached_property
    def _stocks(self) -> dict[float, Floats]:
        return {}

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


def _as_percent(percent: PerQueue) -> PerQueue:
    if isinstance(percent, float) and 0.5 <= percent < 1:
        text = f"percentiles are in per cent; did you mean {100 * percent:g}, and not {percent:g}?"
        warnings.warn(text, stacklevel=3)
    return percent


def formula_constants(system: System) -> interpolation.Constants | None:
    if METHODS[PAPER].obstacle(system):
        return None
    try:
        return interpolation.constants(Moments.of(system))
    except InputError:  # With its repairs, some time is out of range, and no method has a result.
        return None
