"""Everything that the first screen shows for one system: results and curves against load."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from pollgui.methods.analysis import result_from, simulate, stable_load, wait_curves
from pollgui.methods.interpolation import Constants
from pollgui.methods.registry import BEST, METHODS, PAPER, SIMULATION, Method, choose, resolved
from pollgui.methods.result import Result, formula_constants
from pollgui.methods.simulation.outcome import Settings
from pollgui.model.errors import InputError
from pollgui.model.numbers import Floats
from pollgui.model.progress import Progress, ignore_progress, in_steps, part_of
from pollgui.model.stability import highest_load, overload
from pollgui.model.system import System
from pollgui.studies.headroom import Headroom, headroom, simulated_headroom

# Closer together where the curves bend.
CURVE_LOADS: Floats = np.concatenate(
    (np.arange(0, 60, 5) / 100, np.arange(60, 90, 2) / 100, np.arange(90, 100) / 100, [0.999])
)
_SIMULATED_LOADS = (0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.75, 0.8, 0.85, 0.9, 0.95)
_VISITS_WITHIN_A_FRAME = 24
_VISITS_AT_ONCE = 100


@dataclass(frozen=True, eq=False)
class Overview:
    system: System
    load: float
    method: str | None
    """The leading method; None if the wanted one does not apply."""
    problem: str | None
    """Why the leading method has no result."""
    loads: Floats
    curves: dict[str, Floats] = field(default_factory=dict)
    """Mean waits by load and queue for each method that is drawn, the leading one first."""
    results: dict[str, Result] = field(default_factory=dict)
    """Each method's result at this load."""
    points: Sequence[Result] = ()
    """Simulations at other loads."""
    headroom: Headroom | None = None

    @property
    def result(self) -> Result | None:
        return self.results.get(self.method or "")

    @property
    def constants(self) -> Constants | None:
        return formula_constants(self.system)

    def with_simulations(self, check: Result | None, points: Sequence[Result]) -> "Overview":
        results = self.results | ({SIMULATION: check} if check else {})
        room = self.headroom
        if self.method == SIMULATION and points and (check or self.problem):
            room = simulated_headroom(self.system, self.load, [*points, *filter(None, [check])])
        return replace(self, results=results, points=points, headroom=room)


def overview(
    system: System,
    method: str = BEST,
    load: float | None = None,
    overlays: Iterable[str] = (),
    progress: Progress = ignore_progress,
) -> Overview:
    """It never simulates, and leaves out overlays that do not apply."""
    load = system.load if load is None else load
    leading, problem = None, None
    try:
        leading = choose(system, method).key
        stable_load(system, load)
    except InputError as error:
        problem = str(error)
    drawn = [key for key in (leading, *overlays) if key]
    methods = _analytic(system, [*drawn, PAPER])
    stable = overload(system, load) is None
    loads = np.append(CURVE_LOADS, load) if stable else CURVE_LOADS
    curves, results, room = {}, {}, None
    for each, step in in_steps(methods, progress):
        try:
            waits = _curves(system, each, loads, step)
        except InputError as error:
            problem = str(error)
            break
        if each.key in drawn:
            curves[each.key] = waits[: len(CURVE_LOADS)]
        if each.key == leading and load > 0:
            room = headroom(system, load, loads, waits, partial(wait_curves, system, each))
        try:
            if stable:
                results[each.key] = result_from(system, each, load, waits[-1])
        except InputError as error:
            problem = str(error) if each.key == leading else problem
    return Overview(system, load, leading, problem, CURVE_LOADS, curves, results, headroom=room)


def takes_longer_than_a_frame(system: System, method: str, overlays: Iterable[str]) -> bool:
    if len(system.route) <= _VISITS_WITHIN_A_FRAME:
        return False
    return any(each.cubic for each in _analytic(system, [resolved(system, method), *overlays]))


def simulated_points(
    system: System, settings: Settings, progress: Progress = ignore_progress
) -> list[Result]:
    """Simulations along the load curve, which share the time limit."""
    count, highest = len(_SIMULATED_LOADS), highest_load(system)
    each = replace(settings, time_limit=settings.time_limit / count)
    return [
        simulate(system, load * highest, each, step)
        for load, step in in_steps(_SIMULATED_LOADS, progress)
    ]


def simulated_overview(
    found: Overview, settings: Settings, with_points: bool, progress: Progress = ignore_progress
) -> Overview:
    """With the check at its load, and along the curve if that is wanted or the only curve."""
    system, first_half = found.system, part_of(progress, 0, 0.5)
    check = (
        None if overload(system, found.load) else simulate(system, found.load, settings, first_half)
    )
    wanted = with_points or found.method == SIMULATION
    points = simulated_points(system, settings, part_of(progress, 0.5, 1)) if wanted else []
    return found.with_simulations(check, points)


def _analytic(system: System, keys: Iterable[str]) -> list[Method]:
    methods = (METHODS[key] for key in dict.fromkeys(keys))
    return [method for method in methods if method.waits and not method.obstacle(system)]


def _curves(system: System, method: Method, loads: Floats, progress: Progress) -> Floats:
    if not method.cubic or len(system.route) <= _VISITS_AT_ONCE:
        return wait_curves(system, method, loads)
    rows = []
    for at in range(len(loads)):
        progress(at / len(loads))
        rows.append(wait_curves(system, method, loads[at : at + 1]))
    return np.concatenate(rows)
