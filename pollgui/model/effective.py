"""A system as the formulas see it: batches are its customers, and repairs are part of its times."""

import math

from pollgui.model.batches import of_batches
from pollgui.model.queue import Queue
from pollgui.model.system import Changeover, System


def effective(system: System) -> System:
    system = of_batches(system)
    if system.breakdowns is None:
        return system
    stretched = system.breakdowns.effective
    return system.replace(
        queues=tuple(
            queue.replace(service=stretched(queue.service), switchover=stretched(queue.switchover))
            for queue in system.queues
        ),
        changeovers=tuple(
            Changeover.of(stretched(time), time.source, time.target) for time in system.changeovers
        ),
        breakdowns=None,
    )


def longest_visit(queue: Queue) -> float:
    """A little below the limit, so that rounding never lets a service start exactly on it."""
    return (1 - 1e-5) * (queue.visit_time_limit or math.inf)
