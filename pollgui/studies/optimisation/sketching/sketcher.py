"""Prepares a scenario for the annealing, and turns what that finds into layouts."""

import math
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from pollgui.basics.numbers import Floats
from pollgui.methods.simulation.kernel.records import Table, table_of
from pollgui.methods.simulation.outcome import available_cores
from pollgui.model.edits import starter_system
from pollgui.model.pace import demand_at
from pollgui.model.system import System
from pollgui.studies.optimisation import ideal
from pollgui.studies.optimisation.goal import Goal
from pollgui.studies.optimisation.layout import Layout
from pollgui.studies.optimisation.sketching.annealing import Walk, anneal
from pollgui.studies.optimisation.sketching.appraisal import Choice, Plant, Product, Sheet, Visit

_VISITS_BETWEEN_POLLS = 400_000
_ROOM_FOR_TARGETS = 1.03


class Request(NamedTuple):
    start: Layout
    intervals: tuple[int, ...]
    """Those that a product may have, rising. The last is a multiple of them all."""
    is_period_free: bool
    steps: int
    heat: float
    seed: int


class Sketch(NamedTuple):
    layout: Layout
    value: float
    costs: Floats
    uses: Floats
    """Each product's cost without its changeovers, and its use of its targets."""


class Sketcher:
    def __init__(
        self,
        system: System,
        goal: Goal,
        skips: bool,
        longest_period: float,
        poll: Callable[[], None],
    ) -> None:
        self._poll, self._longest_period = poll, longest_period
        self._plant = Plant(
            _products(system, goal),
            ideal.switch_times(system),
            ideal.switch_costs(system, goal),
            system.load,
            goal.fill_rate.share,
            skips,
        )

    def improve(self, requests: Sequence[Request]) -> list[Sketch]:
        """Each has its own seed, so the number of threads changes nothing."""
        with ThreadPoolExecutor(available_cores()) as pool:
            return list(pool.map(self._improve, requests))

    def learn(self, layout: Layout, costs: Floats, uses: Floats) -> None:
        """Correct each product's figures by those that a simulation gave for this layout."""
        products = self._plant.products
        products["cost_scale"] = products["use_scale"] = 1
        sketch = self._improve(Request(layout, (math.lcm(*layout.intervals),), False, 0, 1, 0))
        for name, simulated, sketched in (
            ("cost_scale", costs, sketch.costs),
            ("use_scale", _ROOM_FOR_TARGETS * uses, sketch.uses),
        ):
            is_known = (sketched > 0) & (simulated > 0)
            products[name][is_known] = (simulated[is_known] / sketched[is_known]).clip(0.4, 2.5)

    def _improve(self, request: Request) -> Sketch:
        start, rounds = request.start, request.intervals[-1]
        sheets = present, _, best = (
            _sheet(start, rounds),
            _sheet(start, rounds),
            _sheet(start, rounds),
        )
        walks = table_of(Walk, 1)
        walks["period"], walks["is_period_free"] = start.period, request.is_period_free
        walks["first_heat"], walks["steps"], walks["seed"] = (
            request.heat,
            request.steps,
            request.seed,
        )
        walks["longest_period"] = self._longest_period
        intervals, at_once = (
            np.array(request.intervals),
            _VISITS_BETWEEN_POLLS // len(present.visits),
        )
        for first in range(0, max(request.steps, 1), at_once + 1):
            self._poll()
            span = first, min(first + at_once + 1, request.steps)
            anneal(self._plant, walks[0], sheets, intervals, span)
        chosen = (tuple(best.choices[name].tolist()) for name in ("interval", "offset"))
        layout = Layout(float(walks["best_period"][0]), tuple(best.sequence.tolist()), *chosen)
        return Sketch(layout, float(walks["best"][0]), best.choices["cost"], best.choices["use"])


def _sheet(layout: Layout, rounds: int) -> Sheet:
    choices = table_of(Choice, len(layout.sequence))
    choices["interval"], choices["offset"] = layout.intervals, layout.offsets
    visits = table_of(Visit, rounds * len(choices))
    return Sheet(np.array(layout.sequence, dtype=np.int64), choices, visits, rounds)


def _products(system: System, goal: Goal) -> Table:
    products, demands = table_of(Product, len(system.queues)), demand_at(system, system.load)
    costs = ideal.costs_of_a_unit(system, goal)
    products["on_hand_cost"], products["level_cost"], products["outstanding_cost"] = costs
    products["demand"], products["load"] = demands, system.load * system.load_shares
    products["cost_scale"] = products["use_scale"] = 1
    repairs = system.breakdowns.added_spread if system.breakdowns else 0.0
    for product, queue, service in zip(products, system.queues, system.service_means, strict=True):
        rate, gaps = queue.arrival_rate, queue.interarrival.scv
        sizes, promise = queue.order_size.scv if queue.order_size else 0.0, queue.target_lead_time
        product["order_rate"], product["order_size"] = rate, queue.units
        product["demand_variance"] = rate * queue.units**2 * (gaps + sizes)
        product["work_variance"] = rate * service * (service * (gaps + queue.service.scv) + repairs)
        product["is_gated"] = queue.discipline in ("gated", "globally-gated")
        life = queue.shelf_life if queue.has_shelf_life else None
        product["most_level"] = (life or math.inf) * product["demand"]
        product["most_wait"] = queue.target_wait or math.inf
        product["most_lead_time"] = (
            promise.in_working_time(system.calendar) if promise else math.inf
        )
        product["lead_share"] = promise.share if promise else 0
        product["lead_spreads"] = max(NormalDist().inv_cdf(promise.share), 0) if promise else 0
        most_held = (queue.longest_hold or math.inf) * product["demand"]
        product["minimum_run"] = min(queue.minimum_run or 0, most_held)
        by_limit = (queue.limit or math.inf) * queue.batch_size * service
        product["longest_run"] = min(queue.visit_time_limit or math.inf, by_limit)
    return products


def compile_designer() -> None:
    layout = Layout(10.0, (0, 1), (1, 1), (0, 0))
    sketcher = Sketcher(starter_system(), Goal(), False, 100.0, lambda: None)
    sketcher.improve([Request(layout, (1, 2), True, 1, 0.01, 0)])
