"""One residual cycle time for all queues, set by the pseudo-conservation law."""

import numpy as np

from pollgui.basics.numbers import Floats
from pollgui.methods.formulas.moments import Moments


def load_weighted_wait(m: Moments, loads: Floats) -> Floats:
    """Σ ρ̂_i E[W_i] for Poisson arrivals (Boxma and Groenendijk, 1987)."""
    left_behind = m.load_share[m.gated] @ m.load_share[m.gated]
    switching = m.total_switchover * float(m.load_share @ m.others_share / 2 + left_behind)
    return m.residual_switchover + loads / (1 - loads) * (m.overall_residual_service + switching)


def waits(m: Moments, loads: Floats) -> Floats:
    weight = m.cycle_weight(loads)
    residual_cycle = load_weighted_wait(m, loads) / (weight @ m.load_share)
    return weight * residual_cycle[:, np.newaxis]
