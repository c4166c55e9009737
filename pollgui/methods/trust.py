"""When not to trust the refined method.

Its error grows with the size of its own corrections, and most with those that no limit fixes.
"""

from typing import NamedTuple

import numpy as np

from pollgui.basics.numbers import Floats
from pollgui.methods import exact
from pollgui.methods.refined import Refinement

CAUTION = (
    "The refined formula may be off by more than 4% here, because it needs a large correction for "
    "arrivals this regular or this bursty. Simulation is not affected."
)


class Signs(NamedTuple):
    """Each is the largest over the queues. A correction is |log(refined / Poisson wait)|."""

    correction: float
    late_pairs: float
    """As a share of the wait, like `echo`."""
    echo: float
    beside_regular_work: float
    without_switching: float
    regularity: float
    with_batches: float


# The size at which each sign alone raises doubt; they add up in squares. They are fitted so that
# nearly all errors above 4% lie outside: python -m tests.benchmarks.calibration trust
LIMITS = Signs(0.94, 0.028, 0.16, 0.094, 0.38, 0.58, 0.093)


def is_in_doubt(refinement: Refinement, waits: Floats) -> bool:
    """For a refinement at one load, and its waits with whatever batches add."""
    return not np.sum(np.square(np.divide(signs_of(refinement, waits), LIMITS))) < 1


def signs_of(refinement: Refinement, waits: Floats) -> Signs:
    m, own = refinement.m, refinement.waits()[0]
    waits = waits.clip(1e-100)
    poisson = exact.waits_from(refinement.ages)[0] + waits - own
    correction = np.abs(np.log(waits) - np.log(poisson.clip(1e-300)))
    work = m.load_share * m.service_mean / (m.load_share @ m.service_mean)
    regular = work * (1 - m.arrival_scv).clip(0) ** 4
    serving = m.overall_residual_service / (m.total_switchover + m.overall_residual_service)
    largest = float(correction.max())
    return Signs(
        largest,
        float((np.abs(refinement.pairs[1][0]) / waits).max().clip(max=1e9)),
        float((np.abs(m.service_mean / 2 * refinement.echo[0]) / waits).max().clip(max=1e9)),
        float((correction * (regular.sum() - regular)).max()),
        largest * serving,
        float(regular.sum()) * largest**0.5,
        largest * m.given.has_batches,
    )
