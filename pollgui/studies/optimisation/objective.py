"""What a plan is worth."""

import time
from dataclasses import dataclass, field, replace
from statistics import NormalDist
from typing import NamedTuple

import numpy as np

from pollgui.basics.errors import InputError
from pollgui.basics.progress import Progress
from pollgui.methods.analysis import solve_quickly
from pollgui.methods.registry import BEST, SIMULATION
from pollgui.methods.results.result import Result
from pollgui.methods.simulation.outcome import Settings
from pollgui.model.fill_rate import FillRate
from pollgui.model.stability import highest_load
from pollgui.studies.optimisation.space import Plan, Space

GOALS = {"cost": "waiting cost", "stock": "total stock"}

SIMULATION_EFFORT = 12
"""What a brief simulation costs, as a number of plans scored by formula."""

_BRIEF = Settings(precision=0.02, time_limit=0.3, most_customers=150_000)
_PERCENTILE_EFFORT = 3
# A search goes to the very edge of a target, and percentiles are this rough.
_ROOM_FOR_PERCENTILES = 1.02
_LONGEST_SEARCH_SECONDS = 11
_MEANINGFUL = 1e-9


@dataclass(frozen=True)
class Goal:
    key: str = "cost"
    fill_rate: FillRate = field(default_factory=FillRate)

    def value(self, result: Result) -> float:
        if self.key == "cost":
            return result.waiting_cost
        return float(result.stock_for(self.fill_rate).level.sum())

    def guide(self, result: Result) -> float:
        """Stock moves in whole orders and is slow to find, so a search follows its normal form."""
        if self.key == "cost":
            return result.waiting_cost
        queues = result.system.queues
        present, rate = result.mean_queue_length, result.arrival_rate
        scatter = [q.interarrival.scv + (q.order_size.scv if q.order_size else 0) for q in queues]
        spread = np.sqrt(present * scatter + (rate * result.sojourn_distribution.sd) ** 2)
        orders = present + max(NormalDist().inv_cdf(self.fill_rate.share), 0) * spread
        return float(orders @ [queue.units for queue in queues])


class Score(NamedTuple):
    """Compared in this order, so that targets come before cost."""

    overload: float
    shortfall: float
    """The sum of the fractions by which targets are missed."""
    cost: float

    @property
    def is_acceptable(self) -> bool:
        return not (self.overload or self.shortfall)

    def beats(self, other: "Score", margin: float = _MEANINGFUL) -> bool:
        for own, theirs in zip(self, other, strict=True):
            if abs(own - theirs) > margin * max(own, theirs):
                return own < theirs
        return False


class Objective:
    """Scores plans, each once, within a budget. All simulations use the same random numbers."""

    def __init__(
        self,
        space: Space,
        budget: int,
        progress: Progress,
        goal: Goal | None = None,
        settings: Settings = _BRIEF,
        method: str = BEST,
    ) -> None:
        self._space, self.budget, self._progress = space, budget, progress
        self._goal, self._settings, self._method = goal or Goal(), settings, method
        self._started, self.effort = time.monotonic(), 0
        self.scores: dict[Plan, Score] = {}
        self.methods: dict[Plan, str] = {}

    @staticmethod
    def brief(space: Space, budget: int, progress: Progress, goal: Goal, seed: int) -> "Objective":
        return Objective(space, budget, progress, goal, replace(_BRIEF, seed=seed))

    @property
    def _used(self) -> float:
        return max(
            self.effort / self.budget, (time.monotonic() - self._started) / _LONGEST_SEARCH_SECONDS
        )

    @property
    def is_spent(self) -> bool:
        return self._used >= 1

    def poll(self, fraction: float = 0) -> None:
        self._progress(min(self._used, 1))

    def result_of(self, plan: Plan) -> Result | None:
        """None if some queue grows without end, or too slowly settles to tell."""
        system = self._space.system_of(plan)
        needs_spread = system.has_lead_time_targets or self._goal.key == "stock"
        is_unjudged = needs_spread and system.has_batches
        self.poll()
        try:
            return solve_quickly(
                system, SIMULATION if is_unjudged else self._method, None, self._settings, self.poll
            )
        except InputError:
            return None

    def __call__(self, plan: Plan) -> Score:
        if plan not in self.scores:
            result, system = self.result_of(plan), self._space.system
            has_percentiles = system.has_lead_time_targets or self._goal.key == "stock"
            is_simulated = plan.needs_simulation or bool(result and result.simulated)
            self.effort += (
                SIMULATION_EFFORT if is_simulated else 1 + _PERCENTILE_EFFORT * has_percentiles
            )
            if result is None:
                system = self._space.system_of(plan)
                self.scores[plan] = Score(system.load / highest_load(system), 0, 0)
            else:
                promises = [bool(queue.target_lead_time) for queue in result.system.queues]
                use = result.use_of_targets * np.where(promises, _ROOM_FOR_PERCENTILES, 1)
                missed = np.nan_to_num(use - 1).clip(0).sum()
                # A long run that has still not settled shows waits that are too short.
                is_unsettled = bool(result.simulated and not result.simulated.has_settled)
                is_unsettled &= self._settings.most_customers > _BRIEF.most_customers
                cost = self._goal.guide(result) * (1 + is_unsettled / 20)
                self.scores[plan], self.methods[plan] = Score(0, float(missed), cost), result.method
        return self.scores[plan]

    def best(self) -> Plan:
        """Of equals the one tried first, which is the present plan if that is among them."""
        best = next(iter(self.scores))
        for plan, score in self.scores.items():
            if score.beats(self.scores[best]):
                best = plan
        return best
