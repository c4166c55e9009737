"""What a set-up is worth."""

from typing import NamedTuple

import numpy as np

from pollgui.methods.result import Result
from pollgui.methods.simulation.outcome import Settings
from pollgui.model.progress import Progress
from pollgui.model.stability import highest_load
from pollgui.studies.headroom import targets
from pollgui.studies.optimisation.space import Setup, Space
from pollgui.studies.what_if import result_unless_overloaded

# With limited service every set-up is simulated: briefly, and all with the same random numbers.
_QUICK_SIMULATION = Settings(precision=0.02, time_limit=0.25)
_MEANINGFUL = 1e-9


class Score(NamedTuple):
    """Compared in this order, so that targets come before cost."""

    overload: float
    shortfall: float
    """The sum of the fractions by which targets are missed."""
    cost: float

    @staticmethod
    def of(result: Result) -> "Score":
        missed = np.maximum(result.mean_wait / targets(result.system) - 1, 0)
        return Score(0, float(missed.sum()), result.waiting_cost)

    @property
    def is_acceptable(self) -> bool:
        return not (self.overload or self.shortfall)

    def beats(self, other: "Score", margin: float = _MEANINGFUL) -> bool:
        for own, theirs in zip(self, other, strict=True):
            if abs(own - theirs) > margin * max(own, theirs):
                return own < theirs
        return False


class Objective:
    """Scores set-ups, each once, and reports progress against a budget of so many."""

    def __init__(self, space: Space, budget: int, progress: Progress) -> None:
        self._space, self.budget, self._progress = space, budget, progress
        self.scores: dict[Setup, Score] = {}

    @property
    def is_spent(self) -> bool:
        return len(self.scores) >= self.budget

    def poll(self, fraction: float = 0) -> None:
        self._progress(min(len(self.scores) / self.budget, 1))

    def __call__(self, setup: Setup) -> Score:
        if setup not in self.scores:
            system = self._space.system_of(setup)
            result = result_unless_overloaded(system, _QUICK_SIMULATION, self.poll)
            self.scores[setup] = (
                Score.of(result) if result else Score(system.load / highest_load(system), 0, 0)
            )
        return self.scores[setup]

    def best(self) -> Setup:
        """Of equals the one tried first, which is the present set-up if that is among them."""
        best = next(iter(self.scores))
        for setup, score in self.scores.items():
            if score.beats(self.scores[best]):
                best = setup
        return best
