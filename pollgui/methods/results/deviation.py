"""How far an instant answer lies from its simulated check."""

import numpy as np
from numpy.typing import NDArray

from pollgui.basics.numbers import Floats, percent
from pollgui.methods.registry import EXACT, METHODS
from pollgui.methods.results.outputs import LEAD_TIME
from pollgui.methods.results.result import Result

_DEVIATION_THAT_MATTERS = 0.03


def deviations(result: Result, check: Result) -> tuple[Floats, NDArray[np.bool_]]:
    """Each queue's relative deviation (NaN if nobody waits), and whether it matters."""
    difference = result.mean_wait - check.mean_wait
    # A run that was cut short has a wide margin, and what lies beyond that still counts.
    noise = 0 if check.half_width is None else check.half_width
    matters = np.abs(difference) - noise > _DEVIATION_THAT_MATTERS * check.mean_wait
    relative = difference / np.where(check.mean_wait > 0, check.mean_wait, np.nan)
    return relative, matters


def _lead_time_deviation(result: Result, check: Result) -> float:
    """The largest of the 95% lead times' deviations that matter, or 0."""
    if not (result.has_distribution and check.simulated and check.simulated.is_final):
        return 0.0
    simulated, margins = LEAD_TIME.of(check), LEAD_TIME.half_width(check)
    gaps = np.abs(LEAD_TIME.of(result) - simulated)
    matters = gaps - margins > _DEVIATION_THAT_MATTERS * simulated
    return float((gaps / simulated)[matters].max(initial=0))


def _judge_differently(result: Result, check: Result) -> bool:
    """An exact mean wait settles its own target."""
    queues, uses = result.system.queues, np.array([result.use_of_targets, check.use_of_targets])
    is_open = [result.method != EXACT or bool(queue.target_lead_time) for queue in queues]
    return bool((is_open & (uses.min(axis=0) <= 1) & (uses.max(axis=0) > 1)).any())


def leader_of(formula: Result, check: Result) -> Result:
    """The one whose figures are to be shown. A run that has not settled overrules nothing."""
    if formula.caution:
        return check
    if not (check.simulated and check.simulated.has_settled):
        return formula
    means_differ = formula.method != EXACT and deviations(formula, check)[1].any()
    if means_differ or _lead_time_deviation(formula, check) or _judge_differently(formula, check):
        return check
    if not check.warning:
        formula.confirm_percentiles()
    return formula


def why_overruled(formula: Result, check: Result) -> str:
    label = METHODS[formula.method].label
    if deviations(formula, check)[1].any() or _lead_time_deviation(formula, check):
        return f"{agreement_in_words(formula, check)} The simulated figures lead."
    if formula.caution:
        return f"Simulated, because the method “{label}” is not reliable here."
    return f"The method “{label}” judges a close target otherwise. The simulated figures lead."


def agreement_in_words(result: Result, check: Result) -> str:
    relative, matters = deviations(result, check)
    label = METHODS[result.method].label
    largest = percent(float(np.abs(np.nan_to_num(relative)).max()))
    if matters.any():
        gap = f"by up to {largest}" if np.isfinite(relative[matters]).all() else "(nobody waits)"
        return f"The method “{label}” disagrees with the simulation {gap}."
    if of_lead_times := _lead_time_deviation(result, check):
        gap = f"by up to {percent(of_lead_times)}"
        return f"The formula for the 95% lead times disagrees with the simulation {gap}."
    if check.warning:
        return f"A simulation differs by up to {largest}, but was too short to confirm the figures."
    return f"A simulation agrees to within {largest}."
