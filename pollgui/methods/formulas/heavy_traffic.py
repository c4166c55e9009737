"""The heavy-traffic limit, used at every load."""

import numpy as np

from pollgui.basics.numbers import Floats
from pollgui.methods.formulas.moments import Moments


def heavy_traffic_delay(m: Moments) -> Floats:
    """ω: the limit of (1 - load) * mean wait as the load tends to 1."""
    weight = np.where(m.gated, 1 + m.load_share, m.others_share)
    if not weight.any():  # one exhaustive queue, where the formula is 0/0
        return np.array([m.work_variance / 2])
    return weight / 2 * (m.work_variance / float(m.load_share @ weight) + m.total_switchover)


def waits(m: Moments, loads: Floats) -> Floats:
    return np.outer(1 / (1 - loads), heavy_traffic_delay(m))
