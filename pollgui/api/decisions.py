"""What if, how much room, and which plan."""

import math
import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import replace
from numbers import Real

from pollgui.basics.errors import InputError, located, parse_choice, quoted, suggestion
from pollgui.basics.numbers import parse_number, parse_whole_number
from pollgui.basics.progress import Progress, ignore_progress, part_of
from pollgui.methods.analysis import solve
from pollgui.methods.registry import BEST, SIMULATION, choose
from pollgui.methods.simulation.outcome import Settings
from pollgui.model.arguments import expect
from pollgui.model.distribution import checked_amount
from pollgui.model.fill_rate import Counted, FillRate
from pollgui.model.lead_time import USUAL_SHARE
from pollgui.model.system import System
from pollgui.studies import what_if
from pollgui.studies.headroom import Headroom
from pollgui.studies.inputs import INPUTS, Parameter
from pollgui.studies.optimisation.goal import GOALS, Goal, usual_goal
from pollgui.studies.optimisation.optimise import CONFIRMATION, Recommendation, Watcher, optimise
from pollgui.studies.optimisation.space import LARGEST_BATCH, Space, usual_choices
from pollgui.studies.overview import overview, simulated_overview
from pollgui.studies.what_if import Axis, Sweep

AXIS_FORM = "INPUT[@QUEUE]=FROM[:TO[:STEPS]]"
_STEPS = 11


def optimize(
    system: System,
    over: Iterable[str] | str | None = None,
    *,
    goal: str | None = None,
    fill_rate: float = USUAL_SHARE,
    fill_rate_of: Counted = "orders",
    max_visits: int | None = None,
    max_batch: int = LARGEST_BATCH,
    period: float | None = None,
    effort: float = 1.0,
    watch: Watcher | None = None,
    precision: float = CONFIRMATION.precision,
    seed: int = CONFIRMATION.seed,
    time_limit: float = CONFIRMATION.time_limit,
    progress: Progress = ignore_progress,
) -> Recommendation:
    """Find the plan with the lowest cost in money, waiting or stock that keeps to the targets.

    Args:
        system: The present plan.
        over: What may change: "order", "discipline", "table", "batch", "routing", "limit",
            "visit-time-limit", "wheel" and "minimum-run". For money, the default is the wheel,
            the order and the routing, and minimum runs unless it has some. Else it is the order,
            the disciplines and any limits that it has.
        goal: "money", "cost" (of waiting) or "stock". The default is money if it has changeover
            and holding costs, and else "cost".
        fill_rate, fill_rate_of: The share of the "orders" or "units" to serve from stock.
        max_visits: In a polling table; two for each queue by default.
        max_batch: The largest batch size to try.
        period: Design a wheel with this period.
        effort: How many times as long as usual to search.
        watch: Called with each system that is the best so far, and its rough figure for the goal.
        precision, seed, time_limit: Of the fresh simulation that must confirm a gain.
        progress: Called with the fraction done; it may raise to cancel.

    Returns:
        A recommendation. Its `system` is the present one if nothing beats it, which `is_better`
        tells; `before` and `after` are simulated results, and `str()` says it all in words.

    >>> slow = line.replace(queues=[q.replace(discipline="gated") for q in line.queues])
    >>> [queue.discipline for queue in optimize(slow, over=["discipline"]).system.queues]
    ['exhaustive', 'exhaustive']
    """
    expect(system, System, "system")
    wanted = goal or usual_goal(system)
    aim = Goal(parse_choice(str(wanted), list(GOALS), "goal"), FillRate(fill_rate, fill_rate_of))
    if not checked_amount(effort, "effort", 1000):
        raise InputError("effort must be above 0")
    over = (
        usual_choices(system, aim.key)
        if over is None
        else over.split(",")
        if isinstance(over, str)
        else over
    )
    if not isinstance(over, Iterable):
        raise InputError('over must be a list of choices, such as ["order", "limit"]')
    choices = [choice for choice in over if expect(choice, str, "each choice").strip()]
    space = Space(system, choices, max_visits, max_batch, period)
    return optimise(space, Settings(precision, seed, time_limit), progress, aim, effort, watch)


def sweep(
    system: System,
    *vary: str | Mapping[str, Iterable[float] | float] | Axis,
    precision: float = Settings.precision,
    seed: int = Settings.seed,
    time_limit: float = Settings.time_limit,
    progress: Progress = ignore_progress,
    in_result_unit: Callable[[System], System] = lambda system: system,
    fill_rate: float = USUAL_SHARE,
    fill_rate_of: Counted = "orders",
    method: str = BEST,
) -> Sweep:
    """Vary one or two inputs.

    Args:
        system: The scenario to start from.
        vary: Each as `pollgui sweep --vary` takes it, such as "switchover=-100:0:5", or as a
            mapping to the values themselves, such as {"demand@Red": [0, 10, 50]} or {"load": 0.9}.
        precision, seed, time_limit: Of each point that must be simulated.
        progress: Called with the fraction done; it may raise to cancel.
        in_result_unit: Converts each changed system to the unit that its results are to have.
        fill_rate, fill_rate_of: The one at which shelf lives are judged and stock is costed.
        method: As for `analyze`. "best" keeps a formula that is in doubt, with a warning, unless a
            target rests on it.

    Returns:
        A sweep. Each of its `points` has `values`, a `system`, and a `result` that is None if a
        queue grows without end. `rows()` gives them all for pandas, and `warning` any doubts.

    >>> points = sweep(line, "switchover=-50:0:2").points
    >>> [round(point.result.mean_cycle, 1) for point in points if point.result]
    [2.0, 4.0]
    """
    expect(system, System, "system")
    axes = []
    for each in vary:
        if isinstance(each, Mapping):
            axes += [_listed_axis(str(key), values) for key, values in each.items()]
        else:
            axes.append(
                each if isinstance(each, Axis) else _axis(expect(each, str, "what is varied"))
            )
    if not 1 <= len(axes) <= 2:
        raise InputError('vary one or two inputs, such as "switchover=-100:0"')
    settings = Settings(precision, seed, time_limit, fill_rate=FillRate(fill_rate, fill_rate_of))
    return what_if.sweep(
        system, axes, settings, progress, in_result_unit, expect(method, str, "method")
    )


def _parameter(name: str) -> Parameter:
    key, _, queue = name.partition("@")
    if key not in INPUTS:
        raise InputError(f"unknown input {quoted(key)}. {suggestion(key, INPUTS)}")
    return Parameter(INPUTS[key], queue or None)


def _listed_axis(name: str, values: Iterable[float] | float) -> Axis:
    with located(f"vary {quoted(name)}"):
        numbers = list(values) if isinstance(values, Iterable) else [values]
        if not numbers or not all(isinstance(x, Real) and math.isfinite(x) for x in numbers):
            raise InputError("give a list of numbers, such as [0, 10, 50]")
        return Axis.of(_parameter(name), list(map(float, numbers)))


def _axis(text: str) -> Axis:
    with located(f"vary {quoted(text)}"):
        parts = re.fullmatch(r"(.+)=([^:=]+)(?::([^:=]+))?(?::([^:=]+))?", text)
        if not parts:
            raise InputError(f"write it as {AXIS_FORM}, for example switchover=-100:0")
        name, start, stop, steps = parts.groups()
        parameter = _parameter(name)
        low, high = (parse_number(end.rstrip("%")) for end in (start, stop or start))
        usual = min(int(abs(high - low)) + 1, 100) if parameter.input.whole else _STEPS
        return Axis(parameter, low, high, parse_whole_number(steps) if steps else usual)


def headroom(
    system: System,
    method: str = BEST,
    load: float | None = None,
    *,
    precision: float = Settings.precision,
    seed: int = Settings.seed,
    time_limit: float = Settings.time_limit,
    progress: Progress = ignore_progress,
) -> Headroom:
    """Find how far all demand can grow before the first queue misses a target.

    Args:
        system: A scenario in which some queue has a `target_wait` or a `target_lead_time`.
        method: As for `analyze`.
        load: Count the growth from this load, and not from the system's own.
        precision, seed, time_limit: Of the simulations, if it needs them.
        progress: Called with the fraction done; it may raise to cancel.

    Returns:
        The headroom. `growth` is a fraction, below 0 if demand must fall and None if no demand
        meets the targets; `limit` is that load, `queue` the first to miss, and `str()` a sentence.

    >>> patient = line.replace(queues=[q.replace(target_wait=6) for q in line.queues])
    >>> headroom(patient).queue
    'Blue'
    """
    if not expect(system, System, "system").has_targets:
        raise InputError(
            "headroom needs a target; give a queue a target_wait or a target_lead_time"
        )
    if load is not None and not checked_amount(load, "load", 1e15):
        raise InputError("headroom needs a load above 0")
    choose(system, method)
    found = overview(system, method, load, progress=part_of(progress, 0, 0.1))
    settings, why = Settings(precision, seed, time_limit), None
    is_simulated = found.needs_simulation or (found.headroom is None and method == BEST)
    if method == BEST and found.result and not is_simulated:
        checked = solve(system, BEST, load, settings, part_of(progress, 0.1, 0.1))
        is_simulated = checked.simulated is not None
    if is_simulated:
        found = replace(found, method=SIMULATION)
        found = simulated_overview(found, settings, True, part_of(progress, 0.1, 1))
        why = "The simulations did not settle within the time limit; allow more time"
    if found.headroom is None:
        why = found.problem or why or f'The method "{found.method}" cannot judge these targets'
        raise InputError(f"There is no headroom to give. {why}")
    return found.headroom
