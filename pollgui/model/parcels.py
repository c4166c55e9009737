"""Very many small orders, as a system whose customers are parcels of them.

A week's million single units need not be followed one by one. A parcel has the mean and the
variance of its orders together, and is so small beside the waits that it hardly changes them.
"""

import math
from collections.abc import Sequence

from pollgui.basics.numbers import Floats
from pollgui.model.batches import total_of
from pollgui.model.distribution import Distribution
from pollgui.model.queue import Queue
from pollgui.model.system import System

_ONE_UNIT = Distribution(1, 0)
# A parcel changes a figure by about half its own share of it, which is then a fifth of the margin.
_SHARE_OF_PRECISION = 0.4


def parcel_sizes(system: System, load: float, waits: Floats, precision: float) -> list[int]:
    """The orders in a parcel of each queue.

    A parcel fills in a small share of its own wait, and is made in that share of anyone's.
    """
    share, sizes = _SHARE_OF_PRECISION * precision, []
    for queue, wait in zip(system.queues, waits.tolist(), strict=True):
        longest = min(float(waits.min()), queue.visit_time_limit or math.inf)
        most = share * min(
            wait * queue.arrival_rate * load / system.load,
            longest * system.availability / queue.service.mean,
            queue.limit or math.inf,
        )
        size = (
            1
            if queue.is_batched or (queue.counts_customers and not queue.limit)
            else max(int(most), 1)
        )
        while queue.limit and queue.limit % size:
            size -= 1
        sizes.append(size)
    return sizes


def in_parcels(system: System, sizes: Sequence[int]) -> System:
    if max(sizes) == 1:
        return system
    return system.replace(queues=tuple(map(_parcel_queue, system.queues, sizes)))


def _parcel_queue(queue: Queue, size: int) -> Queue:
    if size == 1:
        return queue
    return queue.replace(
        interarrival=total_of(queue.interarrival, size),
        service=total_of(queue.service, size),
        order_size=total_of(queue.order_size or _ONE_UNIT, size),
        limit=queue.limit and queue.limit // size,
    )
