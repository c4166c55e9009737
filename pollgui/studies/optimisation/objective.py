"""What a plan is worth."""

from collections.abc import Callable
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pollgui.basics.errors import InputError
from pollgui.basics.numbers import Floats
from pollgui.basics.progress import Progress
from pollgui.methods.analysis import solve_quickly, try_out
from pollgui.methods.registry import BEST, SIMULATION
from pollgui.methods.results.result import Result
from pollgui.methods.simulation.outcome import Settings
from pollgui.model.parcels import parcel_sizes
from pollgui.model.stability import highest_load
from pollgui.studies.optimisation.goal import Goal
from pollgui.studies.optimisation.ideal import ideal_cycles
from pollgui.studies.optimisation.periods import Rhythm
from pollgui.studies.optimisation.space import Plan, Space

NO_TIME_LIMIT = 1e9
"""Work is counted in customers, so that a seed gives the same plan on any machine."""

# Effort is counted in plans scored by formula, each of which takes about a millisecond.
SIMULATION_EFFORT = 12
_PERCENTILE_EFFORT = 3
_CUSTOMERS_FOR_AN_EFFORT = 25_000

_BRIEF = Settings(precision=0.02, time_limit=NO_TIME_LIMIT, most_customers=150_000)
_BRIEF_TRIAL = Settings(precision=0.1, time_limit=NO_TIME_LIMIT, most_customers=600_000)
# A search goes to the very edge of a target, and percentiles and stock are this rough.
_ROOM_FOR_PERCENTILES = 1.02
_MEANINGFUL = 1e-9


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


class Parts(NamedTuple):
    """What a tried plan does to each product."""

    costs: Floats
    """Its share of the goal's figure."""
    changeover_costs: Floats
    """The part of that which is for changeovers."""
    uses: Floats
    """Of its targets."""


def needs_trials(space: Space, goal: Goal) -> bool:
    """Whether plans are judged by runs of the player, which give their stock too."""
    return space.designs or goal.key == "money" or space.system.has_shelf_lives


class Objective:
    """Scores plans, each once, within a budget. All simulations use the same random numbers."""

    def __init__(
        self,
        space: Space,
        budget: float,
        progress: Progress,
        goal: Goal | None = None,
        settings: Settings = _BRIEF,
        method: str = BEST,
    ) -> None:
        self._space, self.budget, self._progress = space, budget, progress
        self._goal, self._method = goal or Goal(), method
        self._settings = replace(settings, fill_rate=self._goal.fill_rate)
        self.rhythm = (
            Rhythm.of(space.system) if "wheel" in space.over and not space.period else None
        )
        self._parcels: list[int] | None = None
        if needs_trials(space, self._goal):
            waits = ideal_cycles(space.system, self._goal) / 2
            self._parcels = parcel_sizes(space.system, space.system.load, waits, settings.precision)
        self.effort = 0.0
        self.scores: dict[Plan, Score] = {}
        self.methods: dict[Plan, str] = {}
        self.parts: dict[Plan, Parts] = {}
        self.after_each: Callable[[], None] = lambda: None
        """Called when a new plan has been scored."""

    @staticmethod
    def brief(
        space: Space, budget: float, progress: Progress, goal: Goal, seed: int
    ) -> "Objective":
        settings = _BRIEF_TRIAL if needs_trials(space, goal) else _BRIEF
        return Objective(space, budget, progress, goal, replace(settings, seed=seed))

    @property
    def used(self) -> float:
        return self.effort / self.budget

    @property
    def is_spent(self) -> bool:
        return self.used >= 1

    def poll(self, fraction: float = 0) -> None:
        self._progress(min(self.used, 1))

    def result_of(self, plan: Plan) -> Result | None:
        """None if some queue grows without end, or too slowly settles to tell."""
        system = self._space.system_of(plan)
        needs_spread = system.has_lead_time_targets or self._goal.key == "stock"
        method = SIMULATION if needs_spread and system.has_batches else self._method
        self.poll()
        try:
            if self._parcels is None:
                return solve_quickly(system, method, None, self._settings, self.poll)
            parcels = [self._parcels[self._space.system.row_of(name)] for name in system.names]
            return try_out(system, parcels, self._settings, self.poll)
        except InputError:
            return None

    def __call__(self, plan: Plan) -> Score:
        if plan not in self.scores:
            result = self.result_of(plan)
            self.effort += self._effort_of(plan, result)
            if result is None:
                system = self._space.system_of(plan)
                self.scores[plan] = Score(system.load / max(highest_load(system), 1e-9), 0, 0)
            else:
                self.scores[plan], self.methods[plan] = self._score(plan, result), result.method
                self.after_each()
        return self.scores[plan]

    def _effort_of(self, plan: Plan, result: Result | None) -> float:
        system = self._space.system
        if self._parcels is not None:
            customers = result.simulated.customers if result and result.simulated else 0
            each_queue = 3 if system.has_lead_time_targets else 1
            return (
                SIMULATION_EFFORT
                + each_queue * len(system.queues)
                + customers / _CUSTOMERS_FOR_AN_EFFORT
            )
        if plan.needs_simulation or (result and result.simulated):
            return SIMULATION_EFFORT
        has_percentiles = system.has_lead_time_targets or self._goal.key == "stock"
        return 1 + _PERCENTILE_EFFORT if has_percentiles else 1

    def _score(self, plan: Plan, result: Result) -> Score:
        system, goal = result.system, self._goal
        stock = result.stock_for(goal.fill_rate) if system.has_shelf_lives else None
        is_rough = [bool(q.target_lead_time) or q.has_shelf_life for q in system.queues]
        uses = result.use_of_all_targets(stock) * np.where(is_rough, _ROOM_FOR_PERCENTILES, 1)
        uses = np.nan_to_num(uses)
        if self._parcels is None:
            # A long run that has still not settled shows waits that are too short.
            is_unsettled = bool(result.simulated and not result.simulated.has_settled)
            is_unsettled &= self._settings.most_customers > _BRIEF.most_customers
            cost = goal.guide(result) * (1.05 if is_unsettled else 1)
        else:
            rows = [system.row_of(name) for name in self._space.system.names]
            costs = np.nan_to_num(goal.parts(result))
            of_changeovers = result.changeover_costs * (goal.key == "money")
            self.parts[plan] = Parts(costs[rows], of_changeovers[rows], uses[rows])
            cost = float(costs.sum()) * (1 + self.awkwardness(plan))
        return Score(0, float((uses - 1).clip(0).sum()), cost)

    def awkwardness(self, plan: Plan) -> float:
        """The share that is added to a plan's cost for a period of no whole weeks."""
        if self.rhythm is None or plan.wheel is None:
            return 0.0
        return self.rhythm.awkwardness(self.rhythm.odd_span(plan.wheel))

    def best(self) -> Plan:
        """Of equals the one tried first, which is the present plan if that is among them."""
        best = next(iter(self.scores))
        for plan, score in self.scores.items():
            if score.beats(self.scores[best]):
                best = plan
        return best
