"""When not to trust the refined method.

Its error grows with the size of its own corrections, and most with those that no limit fixes.
"""

from typing import NamedTuple

import numpy as np

from pollgui.basics.numbers import Floats
from pollgui.methods.formulas import exact
from pollgui.methods.formulas.refined import Refinement

CAUTION = (
    "The refined formula may be off by more than 4% here, because it needs a large correction for "
    "arrivals this regular or this bursty. Simulation is not affected."
)

CONSTANT = (
    "The refined formula may be far off here, because most of the work arrives at constant "
    "intervals, which can fall into step with the round. Simulation is not affected."
)

_USUAL_DIP = 0.6
"""At half a mean gap, x of a two-moment fit is about this times SCV - 1."""

Sign = Floats | float


class Signs(NamedTuple):
    """Each is one number, or one for each queue. A step's size is a share of the queue's wait."""

    correction: Sign
    """The largest |log(refined / exact with Poisson arrivals)| of any queue."""
    correction_with_batches: Sign
    bursts_at_a_gate_with_short_switching: Sign
    pairs_in_light_traffic: Sign
    own_delay_beside_regular_work: Sign
    own_delay_with_regular_service: Sign
    hidden_regularity_with_short_switching: Sign
    """A shape such as the lognormal has fewer short gaps than its SCV suggests."""
    echo: Sign
    echo_beside_regular_work: Sign
    largest_echo_in_a_table: Sign
    others_scale_with_short_switching: Sign
    """How much the variance of the other queues' work depends on the time scale."""
    scale_without_switching: Sign


# The size at which each sign alone raises doubt; they add up in squares. They are fitted so that
# nearly all errors above 4% lie outside: python -m tests.benchmarks.calibration trust
LIMITS = Signs(1.55, 0.42, 0.8, 0.097, 0.105, 1.1, 0.11, 0.16, 0.034, 0.1, 0.14, 0.082)


def caution(refinement: Refinement, waits: Floats) -> str | None:
    """Why the waits may be off. The formula presumes that arrivals forget their phase."""
    m = refinement.m
    if m.load_share @ (m.arrival_scv == 0) > 0.5:
        return CONSTANT
    return CAUTION if is_in_doubt(refinement, waits) else None


def is_in_doubt(refinement: Refinement, waits: Floats) -> bool:
    """For a refinement at one load, and its waits with whatever batches add."""
    shares = zip(signs_of(refinement, waits), LIMITS, strict=True)
    return not np.max(sum(np.square(np.minimum(sign / limit, 10)) for sign, limit in shares)) < 1


def signs_of(refinement: Refinement, waits: Floats) -> Signs:
    m, ages, waits = refinement.m, refinement.ages, waits.clip(1e-100)
    poisson = exact.waits_from(ages)[0]
    with_batches = poisson + waits - refinement.waits()[0]
    corrections = np.log(waits) - np.log(with_batches.clip(1e-300))
    correction = float(np.abs(corrections).max())
    alone = refinement.alone[0] - ~m.gated * ages.growth[0] * m.residual_service
    pairs = np.abs(refinement.pairs[0][0] - alone - poisson) / waits
    own, echo = (
        np.abs(m.service_mean / 2 * step[0]) / waits
        for step in (refinement.own_delay, refinement.echo)
    )
    work = m.load_share * m.service_mean / (m.load_share @ m.service_mean)
    regular = work @ (1 - m.arrival_scv).clip(0) ** 4
    hidden = (
        -refinement.dispersion(np.full(len(work), 0.5)) - _USUAL_DIP * (1 - m.arrival_scv).clip(0)
    ).clip(0)
    variance = work @ (m.service_scv + refinement.count_scv[0].clip(0)) + 1e-3
    by_scale = work * refinement.dependence_on_scale()[0] / variance
    serving = m.overall_residual_service / (m.total_switchover + m.overall_residual_service)
    return Signs(
        correction,
        correction * m.given.has_batches,
        corrections.clip(0) * m.gated * serving,
        pairs * (1 - ages.queue_load.sum()),
        own * regular,
        (own + np.abs(alone) / waits) * (1 - m.service_scv).clip(0) ** 2,
        work @ hidden * serving,
        echo,
        echo * regular,
        echo.max() * (not m.given.is_cyclic),
        (by_scale.sum() - by_scale) * serving,
        by_scale.sum() * (not m.total_switchover),
    )
