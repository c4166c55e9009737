"""Find the best set-up, confirm it by simulation, and say what it means."""

from dataclasses import dataclass
from typing import Literal

from pollgui.methods.analysis import simulate
from pollgui.methods.registry import METHODS, SIMULATION, best_method
from pollgui.methods.result import Result
from pollgui.methods.simulation.outcome import Settings
from pollgui.model.progress import Progress, ignore_progress, part_of
from pollgui.model.stability import overload
from pollgui.model.system import System
from pollgui.studies.optimisation.objective import Objective
from pollgui.studies.optimisation.search import search
from pollgui.studies.optimisation.space import Space

SCENARIO = "Recommended"
CONFIRMATION = Settings(precision=0.005, time_limit=3)

Verdict = Literal["better", "nothing better", "out of reach", "not confirmed"]

_BUDGET = 5040
_SIMULATED_BUDGET = 150
_VISITS_AT_FULL_BUDGET = 30
_SMALLEST_GAIN = 0.001


@dataclass(frozen=True, eq=False)
class Recommendation:
    verdict: Verdict
    present: System
    best: System
    """The best set-up found; to be recommended only if the verdict is "better"."""
    enumerated: bool
    tried: int
    method: str
    before: Result | None
    """Simulated, as is `after`; None for a system that is overloaded."""
    after: Result | None

    @property
    def is_optimal(self) -> bool:
        """Brief simulations are too noisy to prove anything."""
        return self.enumerated and self.method != SIMULATION

    @property
    def system(self) -> System | None:
        return self.best.replace(name=SCENARIO) if self.verdict == "better" else None


def optimise(
    space: Space, settings: Settings, progress: Progress = ignore_progress
) -> Recommendation:
    present, method = space.system, best_method(space.system)
    budget = _budget(space)
    listed = space.listed(budget)
    objective = Objective(space, len(listed) if listed else budget, part_of(progress, 0, 0.85))
    present_score = objective(space.present)
    for setup in listed or ():
        objective(setup)
    if listed is None:
        search(space, objective)
    score = objective(objective.best())
    improves = score.beats(present_score, _SMALLEST_GAIN)
    best = space.system_of(objective.best()) if improves else present

    def check(system: System, start: float) -> Result | None:
        step = part_of(progress, start, start + 0.07)
        return None if overload(system, system.load) else simulate(system, None, settings, step)

    before = check(present, 0.85)
    after = check(best, 0.92) if improves else before
    verdict: Verdict = "better" if improves else "nothing better"
    if not score.is_acceptable:
        verdict = "out of reach"
    elif (
        improves and present_score.is_acceptable and before and after and _is_refuted(before, after)
    ):
        verdict = "not confirmed"
    tried = len(objective.scores)
    return Recommendation(
        verdict, present, best, listed is not None, tried, method.key, before, after
    )


def _budget(space: Space) -> int:
    """How many set-ups can be scored in seconds."""
    method = best_method(space.system)
    if method is METHODS[SIMULATION]:
        return _SIMULATED_BUDGET
    visits = space.most_visits if "table" in space.over else len(space.system.route)
    return max(int(_BUDGET * min(_VISITS_AT_FULL_BUDGET / visits, 1) ** 1.5), 100)


def _is_refuted(before: Result, after: Result) -> bool:
    return after.waiting_cost - before.waiting_cost > cost_noise(before, after)


def cost_noise(before: Result, after: Result) -> float:
    """The 95% margin of the difference between two simulated costs."""
    return float((before.cost_half_width**2 + after.cost_half_width**2) ** 0.5)
