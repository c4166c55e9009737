"""What a plan costs, by product and over a few periods of the wheel."""

from dataclasses import dataclass, replace

import numpy as np

from pollgui.basics.errors import InputError
from pollgui.basics.numbers import Floats
from pollgui.basics.progress import Progress, ignore_progress, part_of
from pollgui.methods.results.findings import Costs
from pollgui.methods.results.result import Result
from pollgui.methods.simulation.outcome import Settings
from pollgui.model.edits import scaled_to
from pollgui.model.system import System
from pollgui.presentation.display import Display
from pollgui.studies.inputs import INPUTS, Parameter
from pollgui.studies.what_if import Axis, sweep

_CHANGES = (-50, -25, 0, 25, 50, 100, 150)
"""Of the period, in per cent."""
_COARSE_PRECISION = 0.04


@dataclass(frozen=True, eq=False)
class PeriodCosts:
    """Arrays have one element a period. The money is NaN where the wheel cannot keep up."""

    system: System
    now: float
    periods: Floats
    costs: Costs
    misses_a_target: list[bool]
    warning: str | None


def shown_costs(result: Result, display: Display) -> Costs:
    """For a year, or whatever the display costs by. This simulates the stock, if that is new."""
    length = display.length_in_results(display.costing_period, result.system)
    costs = result.costs(display.fill_rate)
    return Costs(length * costs.changeovers, length * costs.stock)


def period_costs(
    system: System,
    load: float,
    display: Display,
    settings: Settings,
    progress: Progress = ignore_progress,
) -> PeriodCosts:
    """Of a system in the results' unit, simulated coarsely."""
    if system.wheel is None:
        raise InputError("This scenario has no wheel, so it has no period to vary")
    now = system.wheel.period
    coarse = replace(
        settings.shared_by(len(_CHANGES)),
        precision=max(settings.precision, _COARSE_PRECISION),
        fill_rate=display.fill_rate,
    )
    loaded = system if load == system.load else scaled_to(system, load)
    axis = Axis.of(Parameter(INPUTS["wheel-period"]), _CHANGES)
    swept = sweep(loaded, [axis], coarse, part_of(progress, 0, 0.5))
    doubts = [swept.warning]
    if system.has_holding_costs or system.has_shelf_lives:
        doubts.append(swept.work_out_stock(display.fill_rate, part_of(progress, 0.5, 1)))
    results = [point.result for point in swept.points]
    if not any(results):
        raise InputError("The wheel cannot keep up at any period near this one")
    sums = np.full((2, len(results)), np.nan)
    for at, result in enumerate(results):
        if result:
            sums[:, at] = [part.sum() for part in shown_costs(result, display)]
    return PeriodCosts(
        system,
        now,
        now * (1 + axis.values / 100),
        Costs(*sums),
        [bool(result and result.missed_targets) for result in results],
        " ".join(filter(None, doubts)) or None,
    )
