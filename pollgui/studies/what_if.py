"""Results over a line or a grid of changed inputs, and the sensitivity to each input."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from itertools import product
from typing import Any, NamedTuple

import numpy as np

from pollgui.basics import limits
from pollgui.basics.errors import InputError
from pollgui.basics.numbers import Cell, Floats, grouped
from pollgui.basics.progress import Progress, ignore_progress, in_steps, part_of
from pollgui.methods.analysis import Solver, solve_quickly, solve_without_doubt
from pollgui.methods.registry import BEST
from pollgui.methods.results.money import money_outputs
from pollgui.methods.results.outputs import (
    OUTPUTS,
    SCHEDULE_OUTPUTS,
    Output,
    cell_at,
    in_column_order,
    origin_of,
    target_verdicts,
)
from pollgui.methods.results.result import Result
from pollgui.methods.simulation.outcome import Settings
from pollgui.model.fill_rate import FillRate
from pollgui.model.stability import Unstable
from pollgui.model.system import System
from pollgui.presentation.display import Display
from pollgui.studies.inputs import INPUTS, Parameter

STEP = 0.1
# Programs that read a sweep's table find these columns in this order, so a new one goes last.
_COLUMNS = (
    *("mean_wait", "mean_sojourn", "mean_queue_length", "half_width"),
    *("overall_wait", "waiting_cost", "mean_cycle", "switching_share", "sojourn_p95"),
)
_MOST_POINTS = 10_000
_MOST_RANKED_QUEUES = 20
_MOST_QUEUES_RANKED_BY_MONEY = 3


@dataclass(frozen=True)
class Axis:
    parameter: Parameter
    start: float
    stop: float
    steps: int = 21
    listed: tuple[float, ...] = ()
    """In place of equal steps."""

    @staticmethod
    def of(parameter: Parameter, values: Sequence[float]) -> "Axis":
        return Axis(parameter, min(values), max(values), len(values), tuple(values))

    def __post_init__(self) -> None:
        if self.steps < 1 + (self.start != self.stop):
            raise InputError(f"{self.parameter.name}: a range needs 2 steps or more")
        if not max(abs(self.start), abs(self.stop)) <= limits.LARGEST_COUNT:
            raise InputError(f"{self.parameter.name}: the range must lie within ±1,000,000")
        limits.check_count(self.steps, _MOST_POINTS, "steps")

    @property
    def values(self) -> Floats:
        """In rising order."""
        values: Floats = np.array(
            self.listed or np.linspace(self.start, self.stop, self.steps), float
        )
        return np.unique(values.round(0 if self.parameter.input.whole else 12)) + 0.0


@dataclass(frozen=True, eq=False)
class Point:
    values: tuple[float, ...]
    system: System
    result: Result | None
    """None where the system is overloaded."""


@dataclass(frozen=True, eq=False)
class Sweep:
    system: System
    axes: Sequence[Axis]
    points: list[Point]
    """With the last axis running fastest."""
    warning: str | None
    fill_rate: FillRate = field(default_factory=FillRate)

    def rows(self, more: Sequence[Output] = (), with_money: bool = True) -> list[dict[str, Cell]]:
        """A dict for each point and queue. An overloaded point has no figures.

        Money is for a unit of time, and takes a simulation of each point's stock.
        """
        outputs = [*map(OUTPUTS.__getitem__, _COLUMNS), *SCHEDULE_OUTPUTS]
        if with_money and self.system.has_costs:
            outputs += money_outputs(Display(None, {}, "times", fill_rate=self.fill_rate), True)[:4]
        outputs += more
        varied = [axis.parameter.key for axis in self.axes]
        is_simulated = any(point.result and point.result.simulated for point in self.points)
        is_simulated |= any("stock" in output.key for output in outputs)
        rows: list[dict[str, Cell]] = []
        for point in self.points:
            result = point.result
            figures: dict[str, Any] = {
                "scenario": self.system.name,
                **dict(zip(varied, point.values, strict=True)),
                "queue": list(self.system.names),
                "method": result.method if result else None,
                "load": dict(zip(varied, point.values, strict=True)).get("load", point.system.load),
                "status": "stable" if result else "overloaded",
                **{output.key: output.read(result) if result else None for output in outputs},
            }
            if self.system.has_targets or self.system.has_shelf_lives:
                figures["target"] = _verdicts(result) if result else None
            if is_simulated:
                figures |= (
                    origin_of(result) if result else dict.fromkeys(("seed", "pollgui_version"))
                )
            keys = in_column_order(figures)
            rows += [
                {key: cell_at(figures[key], row) for key in keys}
                for row in range(len(self.system.queues))
            ]
        return rows

    def work_out_stock(self, wanted: FillRate, progress: Progress) -> str | None:
        """Simulate each point's stock, which its result then keeps. Returns any warning."""
        results = [point.result for point in self.points if point.result]
        stocks = [result.stock_for(wanted, step) for result, step in in_steps(results, progress)]
        rough = [stock.warning for stock in stocks if stock.warning]
        return f"At {len(rough)} of {len(stocks)} points: {rough[-1]}" if rough else None

    def __repr__(self) -> str:
        varied = " and ".join(axis.parameter.key for axis in self.axes)
        what = f"Sweep of {self.system.name!r} over {varied}: {grouped(len(self.points))} points."
        return f"{what} {self.warning or ''}".strip()

    def name_of(self, point: Point) -> str:
        """Such as "Switch-over time -30%, limit of Red 5"."""
        pairs = zip((axis.parameter for axis in self.axes), point.values, strict=True)
        name = ", ".join(p.with_value(v) for p, v in pairs if not p.changes_nothing(v))
        return name[:1].upper() + name[1:] or "No change"

    def nearest(self, *values: float) -> int:
        """The place in `points` of the one that lies closest to these values."""
        pairs = zip(self.axes, values, strict=False)
        places = [int(np.abs(axis.values - value).argmin()) for axis, value in pairs]
        return int(np.ravel_multi_index(places, [len(axis.values) for axis in self.axes]))


def _verdicts(result: Result) -> list[str | None]:
    has_lives = result.system.has_shelf_lives
    return target_verdicts(
        result, result.stock_for(result.settings.fill_rate) if has_lives else None
    )


def summary_of_warnings(
    results: Sequence[Result | None], with_percentiles: bool = True
) -> str | None:
    warned = [result for result in results if result and result.warning]
    simulated = sum(result.simulated is not None for result in warned)
    cautioned = sum(bool(result.caution) for result in warned if not result.simulated)
    texts = (
        (simulated, "are rough, because the time limit or a heavy tail cut their simulation short"),
        (cautioned, "are from a formula that may be off by more than 4% there"),
        (
            (len(warned) - simulated - cautioned) * with_percentiles,
            "have times with rare long values, so their percentiles may be far off",
        ),
    )
    found = (f"{count} of {len(results)} points {text}." for count, text in texts if count)
    return " ".join(found) or None


def result_unless_overloaded(
    system: System,
    settings: Settings,
    progress: Progress,
    solver: Solver = solve_quickly,
    method: str = BEST,
) -> Result | None:
    progress(0)
    try:
        return solver(system, method, None, settings, progress)
    except Unstable:
        return None


def sweep(
    system: System,
    axes: Sequence[Axis],
    settings: Settings,
    progress: Progress = ignore_progress,
    in_result_unit: Callable[[System], System] = lambda system: system,
    method: str = BEST,
) -> Sweep:
    """Each point is converted by itself, since a working day's length may be what is varied."""
    for name in filter(None, (axis.parameter.queue for axis in axes)):
        system.row_of(name)
    for varied in (axis.parameter.input for axis in axes):
        if varied.needs and not varied.applies_to(system):
            missing = varied.needs.replace("_", " ")
            raise InputError(f'This scenario has no {missing}, so "{varied.key}" cannot be varied')
    if len({axis.parameter for axis in axes}) < len(axes):
        raise InputError("The two inputs must differ")
    limits.check_count(int(np.prod([len(a.values) for a in axes])), _MOST_POINTS, "points")
    grid = list(product(*(axis.values.tolist() for axis in axes)))
    points = []
    for values, step in in_steps(grid, progress):
        changed = system
        steps = zip(axes, values, strict=True)
        # The load is set last, since the other input may move it.
        for axis, value in sorted(steps, key=lambda step: step[0].parameter.key == "load"):
            changed = axis.parameter.set(changed, value)
        solver = solve_without_doubt if system.has_targets else solve_quickly
        result = result_unless_overloaded(in_result_unit(changed), settings, step, solver, method)
        if result and system.has_shelf_lives:
            result.stock_for(settings.fill_rate, part_of(step, 1, 1))
        points.append(Point(values, changed, result))
    warning = summary_of_warnings([point.result for point in points])
    return Sweep(system, axes, points, warning, settings.fill_rate)


@dataclass(frozen=True)
class Effect:
    """The relative change in a figure when an input is 10% lower or higher; inf for overload."""

    parameter: Parameter
    lower: float
    higher: float


class Ranking(NamedTuple):
    effects: list[Effect]
    warning: str | None


def sensitivity(
    system: System,
    queue: str | None,
    settings: Settings,
    progress: Progress = ignore_progress,
    of_money: bool = False,
) -> Ranking:
    """Of one queue's mean wait or that of all customers, or else of their cost; largest first.

    Of many queues, the inputs of the 20 with the highest loads are ranked, and for money of 3.
    """
    row = None if queue is None else system.row_of(queue)

    if of_money and not system.has_costs:
        raise InputError("This scenario has no costs, so there is no money to rank the inputs by")
    results: list[Result | None] = []
    done = 0.0

    def figure(result: Result | None) -> float:
        results.append(result)
        if result is None:
            return np.inf
        if of_money:
            costs = result.costs(settings.fill_rate, part_of(progress, done, done)).total
            return float(costs.sum() if row is None else costs[row])
        return result.overall_wait if row is None else float(result.mean_wait[row])

    now = figure(solve_quickly(system, BEST, None, settings, part_of(progress, 0, 0)))
    if now == 0:
        raise InputError(
            f"{'It costs nothing' if of_money else 'Nobody waits'}, so there is nothing to rank"
        )
    most = _MOST_QUEUES_RANKED_BY_MONEY if of_money else _MOST_RANKED_QUEUES
    busiest = sorted(system.queues, key=lambda q: -q.load)[:most]
    names = [None, *(q.name for q in busiest)] if len(system.queues) > 1 else [busiest[0].name]
    ranked = [
        each for each in INPUTS.values() if each.is_ranked and (of_money or not each.is_money)
    ]
    candidates = [Parameter(each, name) for name in names for each in ranked if each.per_queue]
    candidates += [Parameter(each) for each in ranked if not each.per_queue]
    parameters = [p for p in candidates if p.scale(system, 1 + STEP) != system]
    effects = []
    for place, parameter in enumerate(parameters):
        done = place / len(parameters)
        step = part_of(progress, done, done)
        changed = (parameter.scale(system, factor) for factor in (1 - STEP, 1 + STEP))
        lower, higher = (figure(result_unless_overloaded(each, settings, step)) for each in changed)
        effects.append(Effect(parameter, lower / now - 1, higher / now - 1))
    effects.sort(key=lambda e: (-max(abs(e.lower), abs(e.higher)), -abs(e.lower)))
    return Ranking(effects, summary_of_warnings(results, with_percentiles=False))
