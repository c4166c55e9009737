"""Lanes that the player runs on random orders."""

import math

import numpy as np

from pollgui.basics.numbers import Floats
from pollgui.methods.simulation.kernel.records import LEVEL_BINS, Plan, Table, columns_of, table_of
from pollgui.methods.simulation.kernel.tally import (
    Level,
    PlayedState,
    PlayedSums,
    PlayedTotals,
    advance,
)
from pollgui.methods.simulation.lanes import LANES, Lanes
from pollgui.methods.simulation.stages import Stages
from pollgui.model.pace import usual_runs
from pollgui.model.system import System

_WARM_UP_STEPS = 2048
_MOST_ROUNDS_FOR_A_CUSTOMER = 3


class PlayedLanes(Lanes):
    """With the width of each queue's first bins, they count its stock levels too."""

    def __init__(
        self,
        system: System,
        plan: Plan,
        seed: int,
        threads: int | None,
        level_widths: Floats | None = None,
    ) -> None:
        super().__init__(plan, threads, PlayedTotals, PlayedSums)
        self._stages = Stages(system, plan, seed, LANES)
        if system.wheel and not plan.week:  # Closing hours bring orders to some phases only.
            _set_usual_gates(self._stages.lines, system, float(plan.rules["load"].sum()))
        self._per_bin = np.zeros(0) if level_widths is None else 1 / level_widths
        self.levels = table_of(
            Level, LANES, LEVEL_BINS if len(self._per_bin) else 0, len(plan.rules)
        )
        self._step, self._steps_taken = _time_for_a_step(plan), 0

    def run(self, steps: int, first_batch: int, batches: int) -> None:
        if self._steps_taken == 0 and steps > 0:
            self.warm_up(_WARM_UP_STEPS)
        self._play(steps, first_batch, batches)

    def warm_up(self, steps: int) -> None:
        """Play so many steps without counting them."""
        self._play(steps, 0, 1)
        columns_of(self._totals)[:] = columns_of(self._sums)[:] = 0
        self.forget_histograms()

    def steps_in(self, time: float) -> int:
        return max(round(time / self._step), 1)

    def _play(self, steps: int, first_batch: int, batches: int) -> None:
        ends: Floats = self._step * (self._steps_taken + steps * np.arange(1.0, batches + 1))
        self._steps_taken += steps * batches
        self._totals["duration"][:, first_batch : first_batch + batches] += steps * self._step
        stages = self._stages

        def play(lanes: tuple[int, int]) -> None:
            state = PlayedState(
                stages.machines,
                stages.lines,
                stages.orders,
                stages.spells,
                self._totals,
                self._sums,
                self.histograms,
                self.levels,
            )
            advance(self._plan, state, self._per_bin, lanes, first_batch, ends)

        self._share_out(play)
        while stages.make_room():
            self._share_out(play)

    def forget_histograms(self) -> None:
        super().forget_histograms()
        self.levels = table_of(Level, *self.levels.shape)

    @property
    def backlogs(self) -> Floats:
        waiting: Floats = self._stages.machines["now"][:, None] - self._stages.lines["arrival"]
        return waiting.clip(0)


def _set_usual_gates(lines: Table, system: System, load: float) -> None:
    """Where an order comes between two visits explains most of its wait on a wheel."""
    period = system.wheel.period if system.wheel else math.inf
    lines["per_interval"] = system.visits_per_round / period
    for run in usual_runs(system, load):
        gates = {"visit": run.start, "round": run.turn * period}
        lines["usual_gate"][:, run.row] = gates.get(system.queues[run.row].traits.gate, run.end)


def _time_for_a_step(plan: Plan) -> float:
    """About the time in which the server makes one service or switch.

    On a wheel it is a power of two times a whole turn, so that long batches hold whole turns.
    """
    open_share = plan.open_week / plan.week if plan.week else 1
    arrivals = float((1 / plan.laws[plan.rules["gap_law"]]["mean"]).sum()) / open_share
    if plan.period > 0:
        rounds = len(plan.round_starts) - 1
        turn = rounds * plan.period
        return float(turn / 2.0 ** round(math.log2(arrivals * turn + len(plan.route) + rounds)))
    if plan.never_rests:
        rounds_each = min(1 / (plan.round_mean * arrivals), _MOST_ROUNDS_FOR_A_CUSTOMER)
        return 1 / (arrivals * (1 + rounds_each * len(plan.route)))
    return 1 / arrivals
