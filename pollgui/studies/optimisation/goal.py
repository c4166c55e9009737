"""What an optimisation is to make as low as it can."""

from dataclasses import dataclass, field
from statistics import NormalDist

import numpy as np

from pollgui.basics.errors import InputError
from pollgui.basics.numbers import Floats
from pollgui.methods.results.result import Result
from pollgui.model.fill_rate import FillRate
from pollgui.model.system import System

GOALS = {"cost": "waiting cost", "stock": "total stock", "money": "total cost"}

_NOISE_OF_COUNTED_CHANGEOVERS = 0.005


def usual_goal(system: System) -> str:
    return "money" if system.has_changeover_costs and system.has_holding_costs else "cost"


def stock_values(system: System) -> Floats | None:
    """What a unit of each product weighs in the goal "stock"; None if all units count alike.

    A product without a value gets the mean of the others. Holding costs stand in for values.
    """
    for key in ("unit_value", "holding_cost"):
        values = np.array([getattr(queue, key) for queue in system.queues], dtype=float)
        if np.nansum(values) > 0:
            return np.where(np.isnan(values), np.nanmean(values), values)
    return None


def stock_weights(system: System) -> Floats:
    values = stock_values(system)
    is_stocked = [queue.has_stock for queue in system.queues]
    return np.where(is_stocked, 1.0 if values is None else values, 0.0)


@dataclass(frozen=True)
class Goal:
    key: str = "cost"
    fill_rate: FillRate = field(default_factory=FillRate)

    def check(self, system: System) -> None:
        if self.key == "money" and not system.has_costs:
            raise InputError('The goal "money" needs costs, of changeovers or of holding stock')
        is_bounded = system.has_holding_costs or system.has_targets or system.has_shelf_lives
        if self.key == "money" and not is_bounded:
            raise InputError(
                "Without a holding cost or a target, the longest runs are always the cheapest; "
                "give the products one of those"
            )
        if self.key == "stock" and not stock_weights(system).any():
            raise InputError("Every product is made to order, so there is no stock to lower")

    def name(self, system: System) -> str:
        is_valued = self.key == "stock" and stock_values(system) is not None
        return "stock's value" if is_valued else GOALS[self.key]

    def parts(self, result: Result) -> Floats:
        """Each queue's share of the goal's figure."""
        if self.key == "money":
            return result.costs(self.fill_rate).total
        if self.key == "stock":
            levels = np.nan_to_num(result.stock_for(self.fill_rate).level)
            return stock_weights(result.system) * levels
        costs = [queue.cost for queue in result.system.queues]
        waiting: Floats = result.arrival_rate * result.mean_wait * costs
        return waiting

    def value(self, result: Result) -> float:
        return float(np.nansum(self.parts(result)))

    def relative_noise(self, result: Result) -> float:
        """About the 95% margin of a simulated value, as a share of it."""
        if self.key != "money":
            return result.cost_half_width / result.waiting_cost if result.waiting_cost else 0.0
        system, margins = result.system, np.zeros(1)
        if system.has_holding_costs:
            margins = system.holding_costs * result.stock_for(self.fill_rate).half_width
        counted = 0.0 if system.routing == "fixed" else float(result.changeover_costs.sum())
        margin = np.hypot(np.linalg.norm(margins), _NOISE_OF_COUNTED_CHANGEOVERS * counted)
        return float(margin) / (self.value(result) or 1)

    def guide(self, result: Result) -> float:
        """Stock takes a simulation, so a search by formula follows its normal form."""
        if self.key != "stock":
            return self.value(result)
        queues = result.system.queues
        present, rate = result.mean_queue_length, result.arrival_rate
        scatter = [q.interarrival.scv + (q.order_size.scv if q.order_size else 0) for q in queues]
        spread = np.sqrt(present * scatter + (rate * result.sojourn_distribution.sd) ** 2)
        orders = present + max(NormalDist().inv_cdf(self.fill_rate.share), 0) * spread
        return float(orders * stock_weights(result.system) @ [queue.units for queue in queues])
