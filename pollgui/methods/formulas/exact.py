"""Exact mean waits for Poisson arrivals, in O(N³)."""

import numpy as np

from pollgui.basics.numbers import Floats
from pollgui.methods.formulas.ages import Ages, in_portions
from pollgui.methods.formulas.moments import Moments, sum_before


def waits(m: Moments, loads: Floats) -> Floats:
    if m.system.queues[0].traits.gate == "round":
        return _behind_a_global_gate(m, loads)
    return in_portions(lambda m, loads: waits_from(Ages(m, loads)), m, loads)


def waits_from(ages: Ages) -> Floats:
    """(2 - f) R, with f the exhaustiveness: p (1 - ρ_i) if gated, and else the chance p."""
    m = ages.m
    residual_age = ages.residual(ages.variance(ages.visit_variance(1 + m.service_scv)))
    return np.where(
        m.gated,
        (2 - m.chance + m.chance * ages.queue_load) * residual_age,
        (2 - m.chance) * residual_age + ages.growth * m.residual_service,
    )


def _behind_a_global_gate(m: Moments, loads: Floats) -> Floats:
    """(1 + 2 Σ_(j<i) ρ_j + ρ_i) E[C^res] + Σ_(j<i) s_j, with C a cycle."""
    load, share = loads[:, None], m.load_share[m.route]
    of_work = load * (m.total_switchover + m.overall_residual_service)
    residual_cycle = ((1 - load) * m.residual_switchover + of_work) / (1 - load**2)
    waits = np.empty((len(loads), len(share)))
    waits[:, m.route] = (1 + load * (2 * sum_before(share) + share)) * residual_cycle
    waits[:, m.route] += sum_before(m.switchover_mean)
    return waits
