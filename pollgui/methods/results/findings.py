"""What a method finds for a system at one load."""

import math
import warnings
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple, Self

import numpy as np

from pollgui.basics.errors import InputError
from pollgui.basics.numbers import Floats
from pollgui.basics.progress import Progress, ignore_progress
from pollgui.basics.release import VERSION
from pollgui.basics.threads import one_thread
from pollgui.methods.formulas import interpolation, trust
from pollgui.methods.formulas.moments import Moments
from pollgui.methods.formulas.refined import Refinement
from pollgui.methods.percentiles.instant_spread import MOST_VISITS, InstantSpread, obstacle
from pollgui.methods.percentiles.rare_times import rare_long_time
from pollgui.methods.percentiles.spread import PerQueue, Spread
from pollgui.methods.percentiles.wait_transform import WaitTransform
from pollgui.methods.registry import EXACT, METHODS, PAPER, REFINED, gives_percentiles
from pollgui.methods.simulation.compilation import wait_until_compiled
from pollgui.methods.simulation.outcome import Settings, Simulated
from pollgui.methods.simulation.samples import ClockLeadTimes, clock_lead_times
from pollgui.methods.simulation.shelf import Shelf
from pollgui.methods.simulation.stock import Shelves, Stock
from pollgui.methods.simulation.tails import SimulatedSpread
from pollgui.model.fill_rate import Counted, FillRate
from pollgui.model.lead_time import USUAL_SHARE
from pollgui.model.pace import demand_at
from pollgui.model.rounds import legs_of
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
    of_lead_time = of_lead_time.round(12)  # A lead time of exactly the target meets it.
    return np.where(use > 1, np.fmax(use, of_lead_time), np.maximum(use, of_lead_time))


class Costs(NamedTuple):
    """Money for a unit of time, with one element a queue."""

    changeovers: Floats
    stock: Floats

    @property
    def total(self) -> Floats:
        return self.changeovers + self.stock


@dataclass(frozen=True, eq=False, repr=False)
class Findings:
    """A Result's figures. Arrays have one element a queue, in the system's row order."""

    system: System
    method: str
    load: float
    mean_wait: Floats
    simulated: Simulated | None = None
    note: str | None = None
    """Why `best` simulated although a formula applies, or which input has no effect."""
    solved: Refinement | None = None
    """The refinement at this load, if it is at hand already."""
    settings: Settings = field(default_factory=Settings)
    """Of the simulation that finds the stock, if that is asked for."""
    version: str = field(default_factory=lambda: VERSION)
    """Of the Pollgui that found it, also after it has been pickled."""

    @property
    def queues(self) -> tuple[str, ...]:
        return self.system.names

    @property
    def seed(self) -> int:
        """Of whatever is simulated: the waits, the stock or the lead times on the clock."""
        return self.settings.seed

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
            if not self.has_distribution:
                return percent * np.nan
            targets = (queue.target_lead_time for queue in self.system.queues)
            on_the_clock = [bool(target and target.on_the_clock) for target in targets]
            of_clock = self.lead_times(percent, on_the_clock=any(on_the_clock))
            return np.where(on_the_clock, of_clock, self.lead_times(percent))

        return use_of_targets(self.system, self.mean_wait, lead_times)

    @property
    def missed_targets(self) -> list[str]:
        """The names of the queues that miss a target wait, a target lead time or a shelf life."""
        has_lives = self.system.has_shelf_lives and not self.stock_obstacle
        stock = self.stock_for(self.settings.fill_rate) if has_lives else None
        return [self.queues[row] for row in np.flatnonzero(self.use_of_all_targets(stock) > 1)]

    def use_of_all_targets(self, stock: Stock | None) -> Floats:
        """With the shelf lives, which are unknown without the stock."""
        if not self.system.has_shelf_lives:
            return self.use_of_targets
        lives = np.array([q.shelf_life if q.has_shelf_life else np.inf for q in self.system.queues])
        lasts = stock.level / demand_at(self.system, self.load) if stock else np.nan
        use, of_life = self.use_of_targets, np.where(lives < np.inf, lasts / lives, 0)
        return np.where(np.fmax(use, of_life) > 1, np.fmax(use, of_life), np.maximum(use, of_life))

    @property
    def mean_cycle(self) -> float:
        """The mean length of one round; NaN for a server with neither a fixed round nor a wheel."""
        if self.system.wheel:
            return self.system.wheel.period
        if not self.system.has_fixed_round:
            return math.nan
        return self.system.total_switchover / (1 - self.load)

    @property
    def switching_share(self) -> float:
        """The share of the server's time that goes into switching, with the repairs during it."""
        if self.simulated and self.system.routing != "fixed":
            return self.simulated.activity.switching_share
        if self.system.wheel:
            return self.system.total_switchover / self.system.wheel.period
        return 1 - self.load if self.system.total_switchover else 0.0

    @property
    def idle_share(self) -> float:
        """The spare time: the share in which the server neither serves nor switches."""
        return max(1 - self.load - self.switching_share, 0.0)

    @property
    def late_share(self) -> float:
        """The share of a wheel's rounds that begin after they are due; NaN without a wheel."""
        return self.simulated.activity.late_share if self.simulated else math.nan

    @property
    def changeover_rate(self) -> Floats:
        """The changeovers into each queue, for a unit of time.

        If a fixed round takes no time, only a simulation counts them, between those with work.
        """
        system, rows = self.system, len(self.queues)
        if system.routing == "fixed" and self.mean_cycle > 0:
            targets = [leg[1] for leg in legs_of(system.route) if system.is_a_changeover(*leg)]
            counts = np.bincount(np.array(targets, dtype=int), minlength=rows)
            return counts / (len(system.rounds) * self.mean_cycle)
        return self.simulated.activity.changeover_rates if self.simulated else np.full(rows, np.nan)

    @property
    def changeover_costs(self) -> Floats:
        """The money for a unit of time that the changeovers of each queue take."""
        system, costs = self.system, np.zeros(len(self.queues))
        if not system.has_changeover_costs:
            return costs
        if system.routing == "fixed" and self.mean_cycle > 0:
            for leg in legs_of(system.route):
                if system.is_a_changeover(*leg):
                    costs[system.owner_of(*leg)] += system.changeover_costs[leg]
            return costs / (len(system.rounds) * self.mean_cycle)
        return self.simulated.activity.changeover_costs if self.simulated else costs * np.nan

    def costs(self, wanted: FillRate | None = None, progress: Progress = ignore_progress) -> Costs:
        """The stock is simulated for this, if it has a holding cost."""
        holding = self.system.holding_costs
        if holding.any():
            on_hand = self.stock_for(wanted or self.settings.fill_rate, progress).on_hand
            holding = np.where(holding > 0, holding * on_hand, 0)
        return Costs(self.changeover_costs, holding)

    @property
    def total_cost(self) -> float:
        """Of changeovers and stock for a unit of time, at the fill rate given to `analyze`."""
        return float(self.costs().total.sum())

    @property
    def mean_run(self) -> Floats:
        """The units that are made for each changeover into a queue; NaN if there are none."""
        rates = self.changeover_rate
        return demand_at(self.system, self.load) / np.where(rates > 0, rates, np.nan)

    @property
    def _time_between_visits(self) -> Floats:
        is_known = self.system.routing == "fixed"
        return (self.mean_cycle if is_known else math.nan) / self.system.visits_per_round

    @property
    def mean_visit(self) -> Floats:
        return self.queue_load * self._time_between_visits

    @property
    def mean_intervisit(self) -> Floats:
        return (1 - self.queue_load) * self._time_between_visits

    @property
    def half_width(self) -> Floats | None:
        """Of the 95% confidence interval around a simulated mean wait."""
        return self.simulated.half_width if self.simulated else None

    @cached_property
    @one_thread()
    def _refinement(self) -> Refinement:
        return self.solved or Refinement(Moments.of(self.system), np.array([max(self.load, 1e-9)]))

    @cached_property
    @one_thread()
    def caution(self) -> str | None:
        """Why a formula's figures may be off by more than a few per cent; `best` then simulates."""
        queues = self.system.queues
        is_needed = any(
            q.target_lead_time and (q.is_batched or not self.has_distribution) for q in queues
        )
        if is_needed and (why := self.percentile_obstacle):
            return f"The target lead times were not all judged. {why}."
        if self.system.has_lead_time_targets and self.percentile_doubt:
            return self.percentile_doubt
        is_checked = self.method == REFINED and self.load > 0
        return trust.caution(self._refinement, self.mean_wait) if is_checked else None

    @cached_property
    def percentile_doubt(self) -> str | None:
        """Why a formula's percentiles may be far off, although its means are not."""
        if self.simulated or not self.has_distribution:
            return None
        name = rare_long_time(self.system, self.load, self.overall_wait)
        return name and (
            f"The percentiles may be far off, because {name} has rare long values. "
            "Simulation is not affected."
        )

    def confirm_percentiles(self) -> None:
        """For a formula with which a simulation agrees."""
        self.__dict__["percentile_doubt"] = None

    @property
    def warning(self) -> str | None:
        """Why the figures may be less precise than usual, or None."""
        if not self.simulated:
            return (
                " ".join(dict.fromkeys(filter(None, [self.caution, self.percentile_doubt]))) or None
            )
        if self.simulated.shortfall or not (self._clock_lead_times and self.system.has_targets):
            return self.simulated.shortfall
        return self._clock_lead_times[0].warning(100 * USUAL_SHARE)

    def lead_times(self, percent: PerQueue, *, on_the_clock: bool = False) -> Floats:
        """Each queue's time in system at its own percentile."""
        if on_the_clock and self.system.has_closed_hours:
            return self.clock_lead_times().percentile(percent)
        return self.sojourn_distribution.percentile(percent)

    def clock_lead_times(self, progress: Progress = ignore_progress) -> ClockLeadTimes:
        if not self._clock_lead_times:
            known = self.system, self.load, self.mean_wait, self.settings
            self._clock_lead_times.append(clock_lead_times(*known, progress))
        return self._clock_lead_times[0]

    @cached_property
    def _clock_lead_times(self) -> list[ClockLeadTimes]:
        """Empty until they are first asked for."""
        return []

    @property
    def wait_sd(self) -> Floats:
        """The standard deviation of the wait."""
        return self.distribution.sd

    @property
    def has_distribution(self) -> bool:
        is_instant = (
            gives_percentiles(self.system, self.method) and len(self.system.route) <= MOST_VISITS
        )
        return is_instant or self.simulated is not None

    @property
    def percentile_obstacle(self) -> str | None:
        """Why some queue has no percentiles, or None."""
        if self.simulated:
            return None
        why: str | None = "gives no percentiles" + (
            " for this discipline" if self.method == EXACT else ""
        )
        if gives_percentiles(self.system, self.method):
            why = obstacle(self.system)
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
    @one_thread()
    def _transform(self) -> WaitTransform:
        return WaitTransform(self._refinement, self._refinement.waits())

    def stock(
        self,
        fill_rate: float = USUAL_SHARE,
        progress: Progress = ignore_progress,
        *,
        of: Counted = "orders",
    ) -> Floats:
        """Each queue's least level to make up to, that serves this share of the demand at once.

        It is in the queue's units, and always simulated. `of` is "orders" or "units".
        """
        return self._stock_with_warning(FillRate(fill_rate, of), progress).level.copy()

    def mean_stock(self, fill_rate: float = USUAL_SHARE, *, of: Counted = "orders") -> Floats:
        """The units that are on hand on average, with the levels that `stock` gives."""
        return self._stock_with_warning(FillRate(fill_rate, of)).on_hand.copy()

    def _stock_with_warning(self, wanted: FillRate, progress: Progress = ignore_progress) -> Stock:
        stock = self.stock_for(wanted, progress)
        if stock.warning:
            warnings.warn(stock.warning, stacklevel=3)
        return stock

    def stock_for(self, wanted: FillRate, progress: Progress = ignore_progress) -> Stock:
        """All figures about the stock, with any doubt about them."""
        if wanted not in self._stocks:
            self._stocks[wanted] = self._simulated_shelves(progress).stock(wanted)
        return self._stocks[wanted]

    @property
    def shelves(self) -> list[Shelf]:
        """For each queue, the fill rate of any stock."""
        return self._simulated_shelves(ignore_progress).each

    @property
    def stock_obstacle(self) -> str | None:
        return None if self.load > 0 else "Stock needs a load above 0"

    def _simulated_shelves(self, progress: Progress) -> Shelves:
        if why := self.stock_obstacle:
            raise InputError(why)
        if not self._shelves:
            wait_until_compiled("player", progress)
            from pollgui.methods.simulation.stock_run import simulate_shelves  # This loads Numba.

            self._shelves.append(
                simulate_shelves(self.system, self.load, self.mean_wait, self.settings, progress)
            )
        return self._shelves[0]

    def with_shelves(self, shelves: Shelves) -> Self:
        """For a run that found the stock together with the waits."""
        self._shelves[:] = [shelves]
        return self

    @cached_property
    def _shelves(self) -> list[Shelves]:
        """Empty until the stock is first asked for."""
        return []

    @cached_property
    def _stocks(self) -> dict[FillRate, Stock]:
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


def formula_constants(system: System) -> interpolation.Constants | None:
    if METHODS[PAPER].obstacle(system):
        return None
    try:
        return interpolation.constants(Moments.of(system))
    except InputError:  # With its repairs, some time is out of range, and no method has a result.
        return None
