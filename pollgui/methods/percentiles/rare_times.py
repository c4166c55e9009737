"""Times with rare long values. They put a hump in the tail, which a few moments cannot place."""

import numpy as np

from pollgui.methods.shapes.pieces import moment_series
from pollgui.model.batches import of_batches
from pollgui.model.system import System

_USUAL_TIMES_IN_A_LONG_ONE = 4


def rare_long_time(system: System, load: float, mean_wait: float) -> str | None:
    """The name of a time whose long values dwarf the usual times and outlast a round or a wait.

    E[T⁴] / 4E[T³], over all that the server does, is the length of the values that shape the
    tail. For exponential times it is their mean.
    """
    cycle = system.total_switchover / (1 - load)
    failures, system = system.breakdowns, of_batches(system)
    rates = system.arrival_rates * (load / system.load)
    times = [
        (f"the service time of {queue.name}", rate, queue.service)
        for queue, rate in zip(system.queues, rates.tolist(), strict=True)
    ]
    times += [("a switch-over time", 1 / cycle, time) for time in system.switchovers if cycle]
    if failures:
        rate = (1 if cycle else load) / (failures.mean_uptime + failures.repair.mean)
        times.append(("the repair time", rate, failures.repair))
    moments = np.array([rate * np.array(moment_series(time)) for _, rate, time in times])
    third, fourth = moments[:, 2:].sum(axis=0)
    usual = max(system.load / system.arrival_rates.sum(), cycle * (1 - load) / len(system.route))
    longest_harmless = max(_USUAL_TIMES_IN_A_LONG_ONE * usual, min(cycle, mean_wait))
    return times[moments[:, 3].argmax()][0] if fourth > third * longest_harmless else None
