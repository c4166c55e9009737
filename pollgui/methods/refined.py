"""The exact solver, with each arrival stream as variable as it looks on the scales that matter.

docs/methods.md derives it. The limits fix its form; the round numbers in the time scales were
calibrated on simulations, and matter in none of the limits.
"""

import numpy as np

from pollgui.methods.ages import Ages, in_portions
from pollgui.methods.dispersion import Dispersion
from pollgui.methods.moments import Moments
from pollgui.model.numbers import Floats

_SCV_SETTLED_IN_ONE_STEP = 5
_BACKLOG_STEPS = 8
_NEWTON_STEPS = 3
_SLOPE_STEP = 1e-3
_FLOOR_WIDTH = 0.02
_TINY = 1e-12


def waits(m: Moments, loads: Floats) -> Floats:
    return in_portions(_waits, m, loads)


def _waits(m: Moments, loads: Floats) -> Floats:
    ages = Ages(m, loads)
    own_load, gated = ages.queue_load, m.gated
    rate, others = own_load / m.service_mean, np.outer(loads, m.others_share)
    x = Dispersion([queue.interarrival for queue in m.system.queues])
    alone = np.where(gated, 0, _wait_alone(ages, x, rate))

    # The times from which the scales are built.
    service, rounds = m.residual_service, ages.memory[:, None]
    age, next_age = ages.typical() if m.total_switchover else np.zeros((2, *rate.shape))
    on_itself = (1 + gated * own_load) * ages.own_residual()

    def backlog_with(excess: Floats | float) -> Floats:
        work = own_load * (service + m.service_mean * excess / 2)
        total: Floats = work.sum(axis=1, keepdims=True).clip(0)
        return total / (1 - loads[:, None])

    def pair_scale(backlog: Floats) -> Floats:
        """How long two arrivals can lie apart and still lengthen the same rounds."""
        lasting: Floats = age * (1.75 + rounds) + 3.5 * backlog * rounds
        scale: Floats = lasting / ages.slack + 1.75 * service + 6 * alone
        return scale

    # Bursts build up a backlog, which lengthens the very scale on which they count.
    backlog = poisson_backlog = backlog_with(0)
    for _ in range(1 if m.arrival_scv.max() <= _SCV_SETTLED_IN_ONE_STEP else _BACKLOG_STEPS):
        backlog = backlog_with(x(rate * pair_scale(backlog)))
    pair = pair_scale(backlog)
    brief_pair = (0.85 * age + 0.25 * poisson_backlog) / ages.slack + 6 * alone
    # How long an arrival delays a later one of its own queue: directly, and through the others.
    direct = np.where(gated, next_age * (1 + loads[:, None] / 4) + service, 2 * (alone + service))
    lingering, returning = 1.2 * backlog + age * rounds / 3, on_itself * (1 + m.service_scv)
    echo = direct + np.where(
        gated,
        lingering + (returning - service).clip(0) / (3 * loads[:, None] + _TINY),
        age + 4.3 * lingering + 2.7 * returning * ages.slack / (others + _TINY),
    )
    # A gated customer delays all who come within a round alike, so that kernel has a flat top.
    flatness = 2.5 * next_age / (next_age + service)
    narrow = direct / (1 + flatness / 2)

    scales = [pair, 2 * pair, brief_pair, direct, echo, narrow, narrow / 2]
    x_pair, x_later, x_brief, x_direct, x_echo, x_narrow, x_half = x(rate * np.array(scales))
    noise = ages.visit_variance(m.service_scv + 1 + (2 * x_pair + x_brief) / 3)
    residual = ages.residual(ages.variance(noise))
    base = np.where(gated, (1 + own_load) * residual, residual + alone)
    delay = gated * ((1 + flatness) * x_narrow - flatness * x_half)
    delay += np.where(gated, 2.75, 0.6 / ages.slack) * others * (x_echo - x_direct)
    # A queue feels its own pairs a round later than the others do, and so on a longer scale.
    late_pairs = own_load * on_itself * (x_later - x_pair)
    return _kept_positive(base, m.service_mean / 2 * delay + late_pairs)


def _wait_alone(ages: Ages, x: Dispersion, rate: Floats) -> Floats:
    """The GI/G/1 wait from (1 - ρ) W = ρ E[B^res] + E[B] x(W + E[B^res]) / 2.

    That is exact for Poisson arrivals, and for exponential service with any arrivals.
    """
    m, slack = ages.m, ages.slack
    half, service = m.service_mean / 2, m.residual_service
    # Between regular arrivals, a regular service is over sooner than an exponential one would be.
    flatness = (1 - m.service_scv).clip(0) * (1 - m.arrival_scv**2).clip(0)
    wait: Floats = ages.queue_load * half * (m.arrival_scv + m.service_scv) / slack
    for _ in range(0 if m.gated.all() else _NEWTON_STEPS):
        scale = wait + service
        narrow = np.multiply.outer([1, 1 + _SLOPE_STEP], rate * scale / (1 + flatness / 2))
        wide, half_as_wide = x(np.array([narrow, narrow / 2]))
        here, beyond = (1 + flatness) * wide - flatness * half_as_wide
        slope = slack - half * (beyond - here) / (_SLOPE_STEP * scale)
        excess = slack * wait - ages.queue_load * service - half * here
        wait = np.maximum(wait - excess / np.maximum(slope, slack / 10), 0)
    return wait


def _kept_positive(base: Floats, correction: Floats) -> Floats:
    """Their sum, bent smoothly away from 0 where the correction takes nearly all of the base."""
    ratio = np.divide(correction, base, out=np.zeros_like(base), where=base > 0)
    factor: Floats = _FLOOR_WIDTH * np.logaddexp(0, (1 + ratio) / _FLOOR_WIDTH)
    return base * factor
