"""How far an instant answer lies from its simulated check."""

import numpy as np
from numpy.typing import NDArray

from pollgui.methods.result import Result
from pollgui.model.numbers import Floats

_DEVIATION_THAT_MATTERS = 0.03


def deviations(result: Result, check: Result) -> tuple[Floats, NDArray[np.bool_]]:
    """Each queue's relative deviation (NaN if nobody waits), and whether it matters."""
    difference = result.mean_wait - check.mean_wait
    noise = 0 if check.half_width is None else check.half_width
    matters = np.abs(difference) - noise > _DEVIATION_THAT_MATTERS * check.mean_wait
    relative = difference / np.where(check.mean_wait > 0, check.mean_wait, np.nan)
    return relative, matters & (not check.warning)
