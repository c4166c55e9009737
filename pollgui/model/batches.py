"""Items that are served in batches, as a system whose customers are the batches."""

import numpy as np

from pollgui.basics.numbers import Floats
from pollgui.model.distribution import Distribution
from pollgui.model.queue import Queue
from pollgui.model.system import System


def of_batches(system: System) -> System:
    """A batch arrives with its last item, and takes its handling time plus its items' services."""
    if not system.has_batches:
        return system
    return system.replace(queues=tuple(map(_batch_queue, system.queues)))


def _batch_queue(queue: Queue) -> Queue:
    if not queue.is_batched:
        return queue
    return queue.replace(
        interarrival=total_of(queue.interarrival, queue.batch_size),
        service=total_of(queue.service, queue.batch_size, queue.batch_handling),
        batch_size=1,
        batch_handling=0.0,
    )


def total_of(time: Distribution, count: int, constant: float = 0) -> Distribution:
    """A sum of times: exact for constants, exponentials and gammas, else its two-moment fit."""
    if count == 1 and not constant:
        return time
    mean = count * time.mean + constant
    family = time.family if time.family == "gamma" and not constant else None
    return Distribution(mean, time.scv / count * (count * time.mean / mean) ** 2, family)


def extra_item_wait(system: System, loads: Floats) -> Floats:
    """By load and queue: what an item waits beyond its batch's wait.

    That is for the batch to fill, for its handling, and for the items ahead of it in the batch.
    """
    queues = system.queues
    ahead = np.array([(queue.batch_size - 1) / 2 for queue in queues])
    within = ahead * [q.service.mean for q in queues] + [q.batch_handling for q in queues]
    within /= system.availability
    filling = ahead / system.arrival_rates * system.load
    with np.errstate(divide="ignore", invalid="ignore"):  # at load 0 a batch never fills
        stretched = filling / loads[:, None]
    extra: Floats = within + np.where(
        filling > 0, np.where(loads[:, None] > 0, stretched, np.nan), 0
    )
    return extra
