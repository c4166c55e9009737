"""What a run must have seen before its interval can be trusted."""

from collections.abc import Iterator

import numpy as np

from pollgui.basics.numbers import Floats
from pollgui.methods.formulas.moments import Moments
from pollgui.methods.shapes.quantiles import TAIL_CHANCES, quantiles_of
from pollgui.model.pace import longest_planned_wait
from pollgui.model.queue import TIME_LABELS
from pollgui.model.stability import (
    has_known_bound,
    highest_load_for_limits,
    highest_load_for_period,
)

_RELAXATIONS_PER_LANE = 6
_CYCLES_PER_LANE = 60
_PLANNED_WAITS_TO_RELAX = 2
_LEAST_SLACK = 0.05
_WAITS_PER_LANE = 300
_WEEKS_PER_LANE = 30
_CYCLES_WITHOUT_END = 300
_RELAXATIONS_WITHOUT_END = 30
_BREAKDOWNS_PER_LANE = 300
_DRAWS_TO_SEE_A_VALUE = 3
_HEAVY_SHAPES = ("lognormal", "weibull", "gamma", "hyperexponential")
_SCV_OF_LIGHT_TAILS = 1.5


class Adequacy:
    def __init__(self, m: Moments, load: float) -> None:
        self._m, self._load, system = m, load, m.given
        switching = m.total_switchover if system.has_fixed_round else m.total_switchover * load
        cycle = (switching + m.work_variance) / (1 - load)
        cycle = max(cycle, system.wheel.period if system.wheel else 0)
        self.relaxation = (
            cycle * (1 - load) / (1 - load / highest_load_for_limits(system)) ** 2
            + _PLANNED_WAITS_TO_RELAX * longest_planned_wait(system, load)
            + self._time_to_catch_up()
        )
        """How long the system takes to forget its state, as far as that is known in advance."""
        calendar, weeks = system.calendar, 0.0
        if calendar and calendar.has_closed_arrivals and calendar.unit_seconds:
            weeks = _WEEKS_PER_LANE * calendar.week_seconds / calendar.unit_seconds
        self.settling = max(
            _RELAXATIONS_PER_LANE * self.relaxation, _CYCLES_PER_LANE * cycle, weeks
        )
        """How long a lane must be to leave its empty start behind."""
        self.endless = max(
            _CYCLES_WITHOUT_END * cycle, _RELAXATIONS_WITHOUT_END * self.relaxation, weeks
        )
        self._duration = max(self.settling, self._time_to_see_breakdowns(), 1e-300)
        self._tails = list(self._heavy_tails())

    def _time_to_catch_up(self) -> float:
        """How long a late wheel stays late. With next to no slack, that hardly moves the waits."""
        m, load, system = self._m, self._load, self._m.given
        if system.wheel is None:
            return 0.0
        slack = max(highest_load_for_period(system) - load, _LEAST_SLACK * (1 - load))
        of_switching = m.switchover_variance.sum() / (len(system.rounds) * system.wheel.period)
        return float(load * m.work_variance + of_switching) / slack**2

    def duration(self, waits: Floats | None) -> float:
        """How long a lane must be. Without a known bound, the waits show how slowly it settles."""
        if waits is None or has_known_bound(self._m.given):
            return self._duration
        return max(self._duration, _WAITS_PER_LANE * float(waits.max()))

    def unseen(self, total_time: float) -> tuple[float, str]:
        """The share of the waiting that comes from times too rare for the run, and their name.

        A mean wait grows with the mean squares of the times, and in a heavy tail much of that is
        from values which a run of this length does not draw.
        """
        shares = [
            (
                weight
                * np.interp(_DRAWS_TO_SEE_A_VALUE / (rate * total_time), TAIL_CHANCES, beyond),
                name,
            )
            for name, rate, weight, beyond in self._tails
        ]
        return float(sum(share for share, _ in shares)), max(shares, default=(0, ""))[1]

    def _heavy_tails(self) -> Iterator[tuple[str, float, float, Floats]]:
        """For each such time: its name, how often it is drawn, its weight, and its tail."""
        m, load, system = self._m, self._load, self._m.given
        rates = system.arrival_rates * (load / system.load)
        rounds = (1 - load) / m.total_switchover if m.total_switchover else 0.0
        rounds = rounds if system.has_fixed_round else min(rounds, rates.sum() / len(m.route))
        rounds = 1 / (len(system.rounds) * system.wheel.period) if system.wheel else rounds
        switching = rounds * m.switchover_variance.sum() + (1 - load) * m.total_switchover
        whole = load * max(m.work_variance, m.overall_residual_service) + switching
        if system.wheel:  # Most of its waiting is for the round, whatever the times.
            whole += (1 - load) * system.wheel.period
        times = []
        for queue, rate in zip(system.queues, rates.tolist(), strict=True):
            for key in ("interarrival", "service"):
                name = f"the {TIME_LABELS[key]} of {queue.name}"
                times.append((name, queue.time(key), rate, queue.service.mean))
        times += [("a switch-over time", time, rounds, time.mean) for time in system.switchovers]
        if failures := system.breakdowns:
            rate = (1 if rounds else load) / (failures.mean_uptime + failures.repair.mean)
            times.append(("the repair time", failures.repair, rate, failures.repair.mean))
        for name, time, rate, size in times:
            if rate and time.scv > _SCV_OF_LIGHT_TAILS and time.core.shape in _HEAVY_SHAPES:
                drawn = quantiles_of(time)
                beyond = drawn.squares_beyond + max(time.scv - drawn.variance, 0)
                yield name, rate, rate * size**2 / whole, beyond

    def _time_to_see_breakdowns(self) -> float:
        """Rare, long repairs can cause much of the waiting, and a short run would miss them."""
        m, failures = self._m, self._m.given.breakdowns
        if not failures or failures.added_spread < 1e-3 * (m.total_switchover + m.work_variance):
            return 0
        busy = 1 if m.total_switchover and m.given.has_fixed_round else self._load
        between = (failures.mean_uptime + failures.repair.mean) / busy
        return _BREAKDOWNS_PER_LANE * (1 + failures.repair.scv) * between
