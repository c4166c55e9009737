"""The heavy-traffic limit, used at every load."""

import numpy as np

from pollgui.basics.numbers import Floats
from pollgui.methods.formulas.moments import Moments


def heavy_traffic_weights(m: Moments) -> Floats:
    """(1 - ρ̂_i)(2/f - 1), with f the exhaustiveness at load 1. With a chance of 1 it is 1 ± ρ̂_i."""
    rounds = 2 / m.chance - 1
    return np.where(m.gated, rounds + m.load_share, rounds * m.others_share)


def heavy_traffic_delay(m: Moments) -> Floats:
    """ω: the limit of (1 - load) * mean wait as the load tends to 1."""
    weight = heavy_traffic_weights(m)
    if not weight.any():  # one exhaustive queue, where the formula is 0/0
        return np.array([m.work_variance / 2])
    return weight / 2 * (m.work_variance / float(m.load_share @ weight) + m.total_switchover)


def waits(m: Moments, loads: Floats) -> Floats:
    return np.outer(1 / (1 - loads), heavy_traffic_delay(m))
