"""The limit of long, constant switch-overs, used for any switch-overs."""

import numpy as np

from pollgui.basics.numbers import Floats
from pollgui.methods.formulas.moments import Moments


def waits(m: Moments, loads: Floats) -> Floats:
    cycle = m.total_switchover / (1 - loads)
    return m.cycle_weight(loads) * cycle[:, np.newaxis] / 2
