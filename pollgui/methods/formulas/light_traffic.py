"""The light-traffic expansion, used at every load."""

import numpy as np

from pollgui.basics.numbers import Floats
from pollgui.methods.formulas.moments import Moments, sum_before


def light_traffic_constants(m: Moments) -> tuple[Floats, Floats]:
    """K0 and K1: the value and slope of (1 - load) * mean wait at load 0."""
    k0 = m.residual_switchover + (1 / m.chance - 1) * m.total_switchover
    k1 = (
        m.load_share * (m.density_at_zero - 1) * m.residual_service
        + m.overall_residual_service
        + m.load_share
        * (m.residual_switchover - np.where(m.gated, 0, m.total_switchover / m.chance))
        - switchover_variance_term(m)
    )
    return k0, k1


def switchover_variance_term(m: Moments) -> Floats:
    """Σ_j Var[S_(i+j)] Σ_(k≤j) ρ̂_(i+k) / E[S] for every i, by prefix sums along the route."""
    term = np.zeros(len(m.gated))
    if m.total_switchover and m.chance.min() < 1:
        term[m.route] = _binomial_variance_term(m)
    elif m.total_switchover:
        share, variance = m.load_share[m.route], m.switchover_variance
        term[m.route] = (
            variance @ np.cumsum(share) - sum_before(share) * variance.sum() + sum_before(variance)
        ) / m.total_switchover
    return term


def _binomial_variance_term(m: Moments) -> Floats:
    """(V - Σ_(j≠i) ρ̂_j p_j (U_ij + q_i (V - U_ij)) / (1 - q_i q_j)) / E[S], along the route.

    q is 1 - p, V is Var[S], and U_ij is the variance of the switch-overs on the way from i to j.
    """
    share, p, total = m.load_share[m.route], m.chance[m.route], m.switchover_variance.sum()
    before, q = sum_before(m.switchover_variance), 1 - p[:, None]
    on_the_way = before - before[:, None] + total * np.tri(len(p), k=-1)
    echoes = share * p * (on_the_way + q * (total - on_the_way)) / (1 - q * q.T)
    term: Floats = (total - echoes.sum(axis=1) + echoes.diagonal()) / m.total_switchover
    return term


def waits(m: Moments, loads: Floats) -> Floats:
    """The paper prints K1 - K0 in place of K1, but its table follows from this form."""
    k0, k1 = light_traffic_constants(m)
    load = loads[:, np.newaxis]
    return (k0 + k1 * load) / (1 - load)
