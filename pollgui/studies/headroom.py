"""How far demand can grow before the first queue misses its target."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from pollgui.basics.numbers import Floats, brief, percent
from pollgui.methods.percentiles.instant_spread import percentile_curves
from pollgui.methods.results.findings import use_of_targets
from pollgui.methods.results.result import Result
from pollgui.model.stability import has_known_bound, highest_load
from pollgui.model.system import System

SIMULATED_LOADS = (0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.75, 0.8, 0.85, 0.9, 0.95)
"""As shares of the highest load that is stable."""
_REFINING_LOADS = 12


@dataclass(frozen=True)
class Headroom:
    load: float
    """The load from which growth is counted."""
    limit: float | None
    """The load at which a target is first missed; None if no load meets all targets."""
    queue: str | None
    """The queue that misses it; None if none does before the system becomes unstable."""
    rough: bool = False
    is_least: bool = False
    """Whether there may be more room, because the simulations of higher loads did not settle."""

    @property
    def growth(self) -> float | None:
        return None if self.limit is None else self.limit / self.load - 1

    def __str__(self) -> str:
        if self.limit is None or self.growth is None:
            return f"{self.queue} misses its target, and less demand would not meet all targets."
        amount = "about " * self.rough + percent(abs(self.growth), 0 if self.rough else 1)
        change = f"by {amount} (to load {brief(self.limit, 3)})"
        if self.is_least:
            return f"Demand can grow at least {change}; a simulation of more did not settle."
        if self.queue is None and self.growth < 0:
            return f"Demand must fall {change} to end the overload; all targets are then met."
        if self.queue is None:
            return f"All targets are still met when demand grows {change}, close to overload."
        if self.growth < 0:
            return f"Demand must fall {change} for {self.queue} to meet its target."
        return f"Demand can grow {change} before {self.queue} misses its target."


def uses_from_waits(system: System, has_percentiles: bool, loads: Floats, waits: Floats) -> Floats:
    """By load and queue, a formula's figures as multiples of their targets."""
    return use_of_targets(
        system,
        np.nan_to_num(waits, nan=1e100),
        lambda percent: (
            percentile_curves(system, loads, percent, True) if has_percentiles else waits * np.nan
        ),
    )


def headroom(
    system: System,
    load: float,
    loads: Floats,
    use: Floats,
    more_uses: Callable[[Floats], Floats] | None = None,
) -> Headroom | None:
    """From the use of the targets at some loads, the present one among them unless it is unstable.

    `more_uses` narrows the answer down; without it the answer is interpolated, and rough.
    """
    if not system.has_targets or np.isnan(use).any():
        return None
    order = np.argsort(loads, kind="stable")
    loads, use = loads[order], use[order]
    fails = use.max(axis=1) > 1
    here = min(int(loads.searchsorted(load)), len(loads) - 1)
    if fails[here] or load > loads[-1]:
        passing = np.flatnonzero(~fails[: here + 1])
        if not len(passing):
            return Headroom(load, None, system.names[use[here].argmax()])
        last = int(passing[-1])
    else:
        last = here + int(np.append(fails[here:], True).argmax()) - 1
    if last == len(loads) - 1:
        return Headroom(load, float(loads[last]), None, more_uses is None)
    loads, use = loads[last : last + 2], use[last : last + 2]
    if more_uses:
        inner = np.linspace(loads[0], loads[1], _REFINING_LOADS)[1:-1]
        loads = np.insert(loads, 1, inner)
        use = np.insert(use, 1, more_uses(inner), axis=0)
    first = int((use.max(axis=1) > 1).argmax())
    # (1 - load) × (wait - target) is close to a straight line, where the wait itself is not.
    (low, high), pair = loads[first - 1 : first + 1], slice(first - 1, first + 1)
    under, over = (use[pair] - 1) * (1 - loads[pair, None])
    crossing = np.where(over > 0, -under / np.maximum(over - under, 1e-300), np.inf)
    limit = float(low + crossing.min() * (high - low))
    return Headroom(load, limit, system.names[crossing.argmin()], more_uses is None)


def simulated_headroom(system: System, load: float, results: Sequence[Result]) -> Headroom | None:
    """Only runs that settled count. None if they stop short of the answer."""
    settled = [each for each in results if each.simulated and each.simulated.has_settled]
    if not (system.has_targets and settled):
        return None
    loads = np.array([result.load for result in settled])
    room = headroom(system, load, loads, _graded_uses(system, settled))
    if room is None:
        return None
    lowest, *_, highest = highest_load(system) * np.array(SIMULATED_LOADS)
    if room.limit is None:
        return room if loads.min() <= lowest else None
    if room.queue or room.limit >= highest:
        return room
    # Without a known bound, a run that does not settle is the only sign of overload.
    is_overloaded = not has_known_bound(system) and all(each.load != load for each in results)
    if is_overloaded and room.limit < load:
        return room
    return replace(room, is_least=True) if room.limit > load else None


def _graded_uses(system: System, results: Sequence[Result]) -> Floats:
    """A lead time that many orders share exactly stays at its target while the demand grows.

    The share of late orders then shows how near a miss is.
    """
    uses = np.array([result.use_of_targets for result in results])
    for row in np.flatnonzero((uses == 1).any(axis=0)):
        target = system.queues[row].target_lead_time
        if target and not target.on_the_clock:
            for use, result in zip(uses, results, strict=True):
                late = result.sojourn_distribution.chance_longer_than(target.within)[row]
                of_wait = result.mean_wait[row] / (system.queues[row].target_wait or np.inf)
                use[row] = max(late / (1 - target.share), of_wait)
    return uses
