"""What an optimisation found."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

from pollgui.methods.registry import SIMULATION
from pollgui.methods.results.result import Result
from pollgui.model.system import System
from pollgui.studies.optimisation.goal import Goal
from pollgui.studies.optimisation.space import Plan, Space

SCENARIO = "Recommended"

Verdict = Literal["better", "nothing better", "out of reach", "not confirmed"]


class Change(NamedTuple):
    row: int | None
    """The queue whose settings change, or None for the server's routing, order, wheel and runs."""
    undone: Plan
    """The recommended plan without it."""
    worth: float | None = None
    """What it takes off the goal's figure after the changes before it, as a share of the present
    plan's. All worths add up to the whole gain. None if it is only stable with the next."""


class Rounding(NamedTuple):
    """The best wheel with any period, where a period of whole days or weeks was preferred."""

    period: float
    saving: float
    """As a share of the recommended plan's figure."""


class Bargain(NamedTuple):
    """A much cheaper plan that was tried, but misses some targets."""

    plan: Plan
    saving: float
    missed: list[str]


@dataclass(frozen=True, eq=False)
class Outcome:
    """The best plan, its changes, and the simulations before and after."""

    verdict: Verdict
    space: Space
    goal: Goal
    plan: Plan
    """The best plan found; to be recommended only if the verdict is "better"."""
    changes: list[Change]
    enumerated: bool
    tried: int
    methods: list[str]
    """Those by which the plans were compared."""
    before: Result | None
    """From a fresh simulation, as is `after`; None for a system that is unstable."""
    after: Result | None
    rounding: Rounding | None = None
    bargain: Bargain | None = None

    @property
    def cheaper_system(self) -> System | None:
        """A much cheaper plan that misses some targets, if the search came upon one."""
        plan = self.bargain.plan if self.bargain else None
        return plan and self.space.system_of(plan).replace(name="Cheaper, with targets missed")

    @property
    def present(self) -> System:
        return self.space.system

    @property
    def hopeless(self) -> list[str]:
        """The products whose shelf life was left out of the search, as no plan can keep it."""
        return self.space.hopeless(self.goal.fill_rate.share)

    @property
    def is_better(self) -> bool:
        return self.verdict == "better"

    @property
    def is_optimal(self) -> bool:
        """Brief simulations are too noisy to prove anything, and stock is searched roughly."""
        return self.enumerated and SIMULATION not in self.methods and self.goal.key == "cost"

    @property
    def system(self) -> System:
        """The recommended system, or the present one if nothing beats it."""
        return (
            self.space.system_of(self.plan).replace(name=SCENARIO)
            if self.is_better
            else self.present
        )


def missed_by(result: Result, hopeless: list[str]) -> list[str]:
    """The products that miss a target which the search was to meet."""
    return [name for name in result.missed_targets if name not in hopeless]
