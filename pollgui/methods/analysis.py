"""The one way in to the methods."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from pollgui.basics.errors import InputError, listed
from pollgui.basics.numbers import Floats, brief
from pollgui.basics.progress import Progress, ignore_progress
from pollgui.basics.threads import one_thread
from pollgui.methods.formulas.moments import Moments
from pollgui.methods.formulas.refined import Refinement
from pollgui.methods.registry import BEST, EXACT, REFINED, SIMULATION, Method, best_method, choose
from pollgui.methods.results.deviation import agreement_in_words, leader_of, why_overruled
from pollgui.methods.results.result import Result
from pollgui.methods.simulation.compilation import part_for, wait_until_compiled
from pollgui.methods.simulation.outcome import Settings, Simulated
from pollgui.model.arguments import expect
from pollgui.model.batches import extra_item_wait
from pollgui.model.distribution import checked_amount
from pollgui.model.fill_rate import Counted, FillRate
from pollgui.model.lead_time import USUAL_SHARE
from pollgui.model.single_units import REMEDY, SINGLE_UNITS, has_single_units
from pollgui.model.stability import Unstable, overload
from pollgui.model.system import System

Solver = Callable[[System, str, float | None, Settings, Progress], Result]

_LOWEST_SIMULATED_LOAD = 1e-30


def analyze(
    system: System,
    method: str = BEST,
    load: float | None = None,
    *,
    precision: float = Settings.precision,
    seed: int = Settings.seed,
    time_limit: float = Settings.time_limit,
    threads: int | None = None,
    tail_precision: float | None = None,
    fill_rate: float = USUAL_SHARE,
    fill_rate_of: Counted = "orders",
) -> Result:
    """Find the waiting times of one scenario.

    Args:
        system: The scenario.
        method: "best", "exact", "refined", "interpolation", "simulation" or another of the methods.
            "best" takes the most accurate formula, and simulates if none can be trusted or to
            confirm a target.
        load: Scale all arrivals alike to this load.
        precision: A simulation runs until every mean wait is within this fraction, at 95%.
        seed: Picks a simulation's random numbers.
        time_limit: The seconds after which a simulation gives what it has, with a warning.
            None or `math.inf` is no limit.
        threads: How many a simulation uses; one for each core by default.
        tail_precision: Also go on until each 95th percentile is within this fraction. The means
            stay the same. The window, the command line and a target lead time take 0.03, or
            three times a coarser precision.
        fill_rate, fill_rate_of: The one at which shelf lives are judged and stock is costed.

    Returns:
        A Result, with one element a queue in each of its arrays.

    Raises:
        InputError: If a queue grows without end, or the method does not apply.

    >>> analyze(line).mean_wait.round(2)
    array([2.24, 2.85])
    """
    wanted = FillRate(fill_rate, fill_rate_of)
    settings = Settings(precision, seed, time_limit, threads, tail_precision, fill_rate=wanted)
    return solve(expect(system, System, "system"), expect(method, str, "method"), load, settings)


def solve(
    system: System,
    method: str,
    load: float | None,
    settings: Settings,
    progress: Progress = ignore_progress,
    shows_percentiles: bool = False,
) -> Result:
    """As `analyze`, and it can be watched and cancelled.

    `best` checks a formula by simulation if it is in doubt, or if a promise rests on it.
    """
    shows_tails = shows_percentiles or system.has_lead_time_targets
    settings = settings.with_tails if shows_tails else settings
    formula = solve_quickly(system, method, load, settings, progress)
    if method != BEST or formula.simulated or formula.load < _LOWEST_SIMULATED_LOAD:
        return formula
    needs_tails = system.has_lead_time_targets or (shows_percentiles and formula.percentile_doubt)
    is_promised = needs_tails or (system.has_targets and formula.method != EXACT)
    if not (formula.caution or is_promised):
        return formula
    try:
        check = simulate(system, load, settings, progress)
    except InputError as error:
        if formula.caution:
            raise
        return replace(formula, note=f"No simulation could confirm these figures. {error}.")
    if leader_of(formula, check) is check:
        return replace(check, note=why_overruled(formula, check))
    if check.simulated and not check.simulated.has_settled:
        return replace(formula, note=agreement_in_words(formula, check))
    return formula


solve_with_percentiles: Solver = partial(solve, shows_percentiles=True)


def solve_without_doubt(
    system: System, method: str, load: float | None, settings: Settings, progress: Progress
) -> Result:
    """For many runs or a preview: `best` simulates only where the formula is in doubt."""
    result = solve_quickly(system, method, load, settings, progress)
    return solve(system, method, load, settings, progress) if result.caution else result


def solve_quickly(
    system: System, method: str, load: float | None, settings: Settings, progress: Progress
) -> Result:
    """For searches and sweeps: `best` keeps a formula that is in doubt, with its warning."""
    chosen = choose(system, method)
    if chosen.key == SIMULATION:
        return simulate(system, load, settings, progress)
    load = stable_load(system, load)
    waits = wait_curves(system, chosen, np.array([load]))[0]
    return replace(result_from(system, chosen, load, waits), settings=settings)


@one_thread()
def simulate(
    system: System,
    load: float | None,
    settings: Settings,
    progress: Progress = ignore_progress,
    watch: Callable[[Result], object] | None = None,
) -> Result:
    """`watch` receives the figures so far, several times a second."""
    choose(system, SIMULATION)
    stable = stable_load(system, load)
    if stable < _LOWEST_SIMULATED_LOAD:
        raise InputError("A simulation needs a load above 0")
    wait_until_compiled(part_for(system), progress)
    from pollgui.methods.simulation import run  # This loads Numba.

    note = _about_idle_holds(system) or _about_promises(system)

    def as_result(simulated: Simulated) -> Result:
        return Result(
            system, SIMULATION, stable, simulated.mean_wait, simulated, note, None, settings
        )

    watcher = (lambda simulated: watch(as_result(simulated))) if watch else None
    return as_result(run.simulate(system, stable, settings, progress, watcher))


@one_thread()
def try_out(
    system: System, parcels: Sequence[int], settings: Settings, progress: Progress
) -> Result:
    """For a search: one run of a fixed length, with the stock and without margins."""
    choose(system, SIMULATION)
    load = stable_load(system, None)
    wait_until_compiled("player", progress)
    from pollgui.methods.simulation.trial import trial  # This loads Numba.

    simulated, shelves = trial(system, parcels, settings, progress)
    result = Result(system, SIMULATION, load, simulated.mean_wait, simulated, settings=settings)
    return result.with_shelves(shelves)


def _about_idle_holds(system: System) -> str | None:
    names = [q.name for q in system.queues if q.longest_hold and not q.minimum_run]
    text = f"The longest hold of {listed(names, 3)} has no effect without a minimum run."
    return text if names else None


def _about_promises(system: System) -> str | None:
    return f"{SINGLE_UNITS} {REMEDY}" if system.has_targets and has_single_units(system) else None


def stable_load(system: System, load: float | None) -> float:
    load = system.load if load is None else checked_amount(load, "load", float("inf"))
    if problem := overload(system, load):
        raise Unstable(problem)
    if load == 0 and any(queue.batch_size > 1 for queue in system.queues):
        raise InputError("At load 0 a batch never fills")
    return load


@one_thread()
def wait_curves(system: System, method: Method, loads: Floats) -> Floats:
    """Mean waits by load and queue; NaN where an approximation goes below zero."""
    if method.waits is None:
        raise InputError(f'The method "{method.key}" is too slow for this')
    waits = method.waits(Moments.of(system), loads)
    waits = np.where(waits < 0, np.nan, waits)
    return waits + extra_item_wait(system, loads) if system.has_batches else waits


@one_thread()
def curves_and_refinement(
    system: System, method: Method, loads: Floats
) -> tuple[Floats, Refinement | None]:
    """For a small system. Percentiles and doubts need the refinement at the last load too."""
    if method.key != REFINED or system.has_batches or loads[-1] <= 0:
        return wait_curves(system, method, loads), None
    refinement = Refinement(Moments.of(system), loads)
    return refinement.waits(), refinement.at_last_load()


def result_from(system: System, method: Method, load: float, waits: Floats) -> Result:
    if np.isnan(waits).any():
        raise InputError(
            f'The method "{method.key}" gives a negative wait at load {brief(load)}; '
            f'use "{best_method(system).key}"'
        )
    return Result(system, method.key, load, waits, note=_about_promises(system))
