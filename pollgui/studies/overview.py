"""Everything that the first screen shows for one system: results and curves against load."""

from bisect import insort
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from pollgui.basics.errors import InputError
from pollgui.basics.numbers import Floats
from pollgui.basics.progress import Progress, ignore_progress, in_steps, part_of
from pollgui.methods.analysis import (
    curves_and_refinement,
    result_from,
    simulate,
    stable_load,
    wait_curves,
)
from pollgui.methods.formulas.interpolation import Constants
from pollgui.methods.registry import (
    BEST,
    METHODS,
    PAPER,
    SIMULATION,
    Method,
    choose,
    gives_percentiles,
    resolved,
)
from pollgui.methods.results.deviation import leader_of, why_overruled
from pollgui.methods.results.findings import formula_constants
from pollgui.methods.results.outputs import Measure
from pollgui.methods.results.result import Result
from pollgui.methods.simulation.outcome import Settings
from pollgui.model.stability import Unstable, has_known_bound, highest_load, overload
from pollgui.model.system import System
from pollgui.studies.headroom import (
    SIMULATED_LOADS,
    Headroom,
    headroom,
    simulated_headroom,
    uses_from_waits,
)

# Closer together where the curves bend.
CURVE_LOADS: Floats = np.concatenate(
    (np.arange(0, 60, 5) / 100, np.arange(60, 90, 2) / 100, np.arange(90, 100) / 100, [0.999])
)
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
    is_automatic: bool = False
    """Whether `best` chose the method, and so may give way to a simulation."""
    is_in_doubt: bool = False
    """Whether `best` wants a simulation, although it has a formula's figures."""
    overruled: Result | None = None
    """The formula's result, if a simulation leads in its place."""
    _measured: dict[str, dict[str, Floats]] = field(default_factory=dict)

    @property
    def result(self) -> Result | None:
        return self.results.get(self.method or "")

    @property
    def constants(self) -> Constants | None:
        return formula_constants(self.system)

    def curves_of(self, measure: Measure) -> dict[str, Floats]:
        """By load and queue, for each method that is drawn and gives this measure."""
        if measure.key not in self._measured:
            self._measured[measure.key] = {
                key: measure.from_waits(self.system, self.loads, waits)
                for key, waits in self.curves.items()
                if measure.is_given_by(key, self.system)
            }
        return self._measured[measure.key]

    @property
    def needs_simulation(self) -> bool:
        return self.is_in_doubt or self.method == SIMULATION

    @property
    def remark(self) -> str:
        """What the user should know about the leading figures."""
        result, formula = self.result, self.overruled
        why = why_overruled(formula, result) if result and formula else None
        return " ".join(filter(None, [why, *((result.note, result.warning) if result else ())]))

    def with_simulations(
        self,
        check: Result | None,
        points: Sequence[Result],
        instability: str | None = None,
        is_complete: bool = True,
    ) -> "Overview":
        """Under `best`, a check leads if it disagrees or if the formula was in doubt.

        Until the points are complete, a target that none of them misses gives no headroom.
        """
        found = replace(self, points=points, problem=self.problem or instability)
        if check:
            found = replace(found, results=self.results | {SIMULATION: check})
            formula = self.result if self.is_automatic and self.method != SIMULATION else None
            if formula and leader_of(formula, check) is check:
                found = replace(found, method=SIMULATION, overruled=formula)
        if found.method != SIMULATION:
            return found
        known = [*points, *filter(None, [check])]
        is_ready = points and (check or found.problem)
        room = simulated_headroom(self.system, self.load, known) if is_ready else None
        is_bracketed = room is not None and room.queue is not None and room.limit is not None
        return replace(found, headroom=room if is_complete or is_bracketed else None)


def overview(
    system: System,
    method: str = BEST,
    load: float | None = None,
    overlays: Iterable[str] = (),
    progress: Progress = ignore_progress,
    earlier: Overview | None = None,
) -> Overview:
    """It never simulates, and leaves out overlays that do not apply.

    The curves of an `earlier` overview are used again if it is of the same system.
    """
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
    known = earlier.curves if earlier and earlier.system is system else {}
    curves, results, room = {}, {}, None
    for each, step in in_steps(methods, progress):
        try:
            old = known.get(each.key, np.zeros((0, len(system.queues))))
            if len(system.route) <= _VISITS_WITHIN_A_FRAME and stable:
                new, solved = curves_and_refinement(system, each, loads[len(old) :])
            else:
                new, solved = _curves(system, each, step, loads[len(old) :]), None
            waits = np.concatenate((old, new))
        except InputError as error:
            problem = str(error)
            break
        if each.key in drawn:
            curves[each.key] = waits[: len(CURVE_LOADS)]
        if each.key == leading and load > 0 and system.has_targets:
            room = _formula_headroom(system, each, load, loads, waits, part_of(step, 1, 1))
        try:
            if stable:
                results[each.key] = replace(
                    result_from(system, each, load, waits[-1]), solved=solved
                )
        except InputError as error:
            problem = str(error) if each.key == leading else problem
    result = results.get(leading or "")
    in_doubt = bool(result and result.caution) and method == BEST
    return Overview(
        system,
        load,
        leading,
        problem,
        CURVE_LOADS,
        curves,
        results,
        (),
        room,
        method == BEST,
        in_doubt,
    )


def _formula_headroom(
    system: System, method: Method, load: float, loads: Floats, waits: Floats, progress: Progress
) -> Headroom | None:
    uses = partial(uses_from_waits, system, gives_percentiles(system, method.key))
    if system.has_lead_time_targets:  # Percentiles cost more, so they start from fewer loads.
        kept = np.union1d(np.arange(1, len(loads), 5), [len(CURVE_LOADS) - 1, len(loads) - 1])
        loads, waits = loads[kept], waits[kept]
    return headroom(
        system,
        load,
        loads,
        uses(loads, waits),
        lambda more: uses(more, _curves(system, method, progress, more)),
    )


def takes_longer_than_a_frame(system: System, method: str, overlays: Iterable[str]) -> bool:
    if len(system.route) <= _VISITS_WITHIN_A_FRAME:
        return False
    return any(each.cubic for each in _analytic(system, [resolved(system, method), *overlays]))


def simulated_points(
    system: System,
    settings: Settings,
    progress: Progress = ignore_progress,
    around: float | None = None,
    watch: Callable[[list[Result]], object] = lambda points: None,
) -> list[Result]:
    """Simulations along the load curve, from `around` outwards. They share the time limit.

    All use the same random numbers, so the curve is smooth. Unstable loads are left out.
    """
    unstable, centre = highest_load(system), system.load if around is None else around
    loads = sorted((unstable * load for load in SIMULATED_LOADS), key=lambda x: abs(x - centre))
    each, points = replace(settings.shared_by(len(loads)), tail_precision=None), list[Result]()

    def add(load: float, step: Progress) -> None:
        nonlocal unstable
        try:
            point = simulate(system, load, each, step)
        except InputError as error:
            unstable = load if isinstance(error, Unstable) else unstable
            points[:] = [point for point in points if point.load < unstable]
            return
        if has_known_bound(system) or (point.simulated and point.simulated.has_settled):
            insort(points, point, key=lambda point: point.load)
            watch(list(points))

    for load, step in in_steps(loads, part_of(progress, 0, 0.9)):
        if load < unstable:
            add(load, step)
    # One more run, where the first target is met, makes the headroom far more precise.
    room = simulated_headroom(system, centre, points) if points else None
    if room and room.queue and room.limit:
        add(room.limit, part_of(progress, 0.9, 1))
    return points


def simulated_overview(
    found: Overview,
    settings: Settings,
    with_points: bool,
    progress: Progress = ignore_progress,
    needs_curve: bool = True,
) -> Overview:
    """With the check at its load, and along the curve if that is wanted or the only curve."""
    system, check, instability = found.system, None, None
    formulas = {key: replace(result, settings=settings) for key, result in found.results.items()}
    found = replace(found, results=formulas)
    try:
        check = simulate(system, found.load, settings, part_of(progress, 0, 0.5))
    except Unstable as error:
        instability = str(error)
    points = []
    is_only_curve = needs_curve and found.with_simulations(check, ()).method == SIMULATION
    if with_points or is_only_curve:
        points = simulated_points(system, settings, part_of(progress, 0.5, 1), found.load)
    return found.with_simulations(check, points, instability)


def _analytic(system: System, keys: Iterable[str]) -> list[Method]:
    methods = (METHODS[key] for key in dict.fromkeys(keys))
    return [method for method in methods if method.waits and not method.obstacle(system)]


def _curves(system: System, method: Method, progress: Progress, loads: Floats) -> Floats:
    if not len(loads):
        return np.zeros((0, len(system.queues)))
    if not method.cubic or len(system.route) <= _VISITS_AT_ONCE:
        return wait_curves(system, method, loads)
    rows = []
    for at in range(len(loads)):
        progress(at / len(loads))
        rows.append(wait_curves(system, method, loads[at : at + 1]))
    return np.concatenate(rows)
