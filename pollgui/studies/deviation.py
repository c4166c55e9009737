"""How far an instant answer lies from its simulated check."""

import numpy as np
from numpy.typing import NDArray

from pollgui.basics.numbers import Floats, percent
from pollgui.methods.registry import METHODS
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


def agreement_in_words(result: Result, check: Result) -> str:
    relative, matters = deviations(result, check)
    largest = percent(float(np.abs(np.nan_to_num(relative)).max()))
    if matters.any():
        label = METHODS[result.method].label
        gap = f"by up to {largest}" if np.isfinite(relative[matters]).all() else "(nobody waits)"
        return f"The method “{label}” disagrees with the simulation {gap}."
    if check.warning:
        return f"A simulation differs by up to {largest}, but was too short to confirm the figures."
    return f"A simulation agrees to within {largest}."
