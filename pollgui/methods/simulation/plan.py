"""A system at one load, as the arrays that the kernel reads."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pollgui.methods.moments import Moments
from pollgui.methods.simulation import layout as at
from pollgui.model.batches import of_batches
from pollgui.model.distribution import Distribution
from pollgui.model.numbers import Floats
from pollgui.model.system import System

_NO_LIMIT = 2**62
_ARRIVALS_PER_SLIP = 150
_SPREADS_TO_SETTLE = 12


class Plan(NamedTuple):
    """In the order of the kernel's arguments."""

    route: NDArray[np.int64]
    gated: NDArray[np.bool_]
    limit: NDArray[np.int64]
    queue_load: Floats
    laws: Floats
    """A row for each queue's arrivals, each queue's service, each visit's switch-over and the
    repairs. The mean and the variance of a service or a switch-over include its repairs."""
    data: Floats
    round_mean: float
    round_variance: float
    settling_time: float
    """How long the server must circle before a skip of empty rounds is forgotten."""
    mean_uptime: float
    per_wait_unit: float


def make_plan(system: System, m: Moments, load: float) -> Plan:
    system, data, failures = of_batches(system), [0.0], system.breakdowns
    slip = (1 - load) / _ARRIVALS_PER_SLIP if _can_lock(system) else 0
    laws = [_law(queue.interarrival, system.load / load, data, slip) for queue in system.queues]
    laws += [_law(queue.service, 1, data) for queue in system.queues]
    laws += [_law(time, 1, data) for time in system.switchovers]
    if failures:
        for law in laws[len(system.queues) :]:
            law[at.MEAN] /= failures.availability
            law[at.VARIANCE] /= failures.availability**2
            law[at.VARIANCE] += failures.added_spread * law[at.MEAN]
    round_variance = sum(law[at.VARIANCE] for law in laws[2 * len(system.queues) :])
    repair = failures.repair if failures else Distribution(0, 0)
    laws.append(_law(repair, 1, data))
    spread = max(round_variance / (m.total_switchover or 1), repair.mean * (1 + repair.scv))
    typical_wait = m.residual_switchover + load * m.overall_residual_service
    return Plan(
        route=m.route.astype(np.int64),
        gated=m.gated,
        limit=np.array([queue.limit or _NO_LIMIT for queue in system.queues], dtype=np.int64),
        queue_load=load * m.load_share,
        laws=np.array(laws, dtype=float),
        data=np.array(data),
        round_mean=m.total_switchover,
        round_variance=round_variance,
        settling_time=_SPREADS_TO_SETTLE * spread,
        mean_uptime=failures.mean_uptime if failures else math.inf,
        per_wait_unit=(1 - load) / typical_wait,
    )


def _can_lock(system: System) -> bool:
    """Whether constant streams could keep their starting phase for ever.

    The mean wait is then an average over phases, so a rare gap slips to let a run see them all.
    """
    constant = sum(queue.interarrival.shape == "constant" for queue in system.queues)
    server = [*system.switchovers, *(queue.service for queue in system.queues)]
    clockwork = system.total_switchover > 0 and all(time.shape == "constant" for time in server)
    return constant + clockwork >= 2


def _law(time: Distribution, stretch: float, data: list[float], slip: float = 0) -> list[float]:
    mean, shape = time.mean * stretch, time.shape
    variance = time.scv * mean**2
    p = list(time.parameters.values())
    match shape:
        case "constant" if slip:
            law, variance = [at.SLIPPING, mean, slip], slip * mean**2 / 12
        case "constant":
            law, variance = [at.CONSTANT, mean], 0.0
        case "exponential":
            law = [at.EXPONENTIAL, mean]
        case "erlang":
            law = [at.ERLANG, p[0], p[1], stretch / p[2]]
        case "hyperexponential":
            law = [at.HYPEREXPONENTIAL, p[0], stretch / p[1], stretch / p[2]]
        case "gamma" | "weibull":
            law = [at.GAMMA if shape == "gamma" else at.WEIBULL, p[0], stretch * p[1]]
        case "lognormal":
            law = [at.LOGNORMAL, p[0] + np.log(stretch), p[1]]
        case "uniform" | "triangular":
            law = [at.UNIFORM if shape == "uniform" else at.TRIANGULAR, *(stretch * x for x in p)]
        case "empirical":
            law = [at.EMPIRICAL, len(data), len(time.data)]
            data.extend((stretch * time.values).tolist())
    return [*law, *[0.0] * (at.MEAN - len(law)), mean, variance]
