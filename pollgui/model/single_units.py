"""Demand that nobody has described, and that the model takes for single units at random."""

from pollgui.model.queue import Queue
from pollgui.model.system import System

SINGLE_UNITS = (
    "Nothing gives an order size or the spread of the demand, so it is taken to come as single "
    "units at random. Stock and lead times are then far too low for demand that comes in orders."
)
REMEDY = "Enter the order size; if that really is 1, enter 1."
_UNITS_IN_A_SWITCH = 10


def has_single_units(system: System) -> bool:
    """Whether a plant's product counts units, going by how many are made in a changeover's time."""
    switch = system.total_switchover / len(system.route)
    is_plant = system.calendar or system.switchover_on == "entering" or system.has_costs

    def counts_units(queue: Queue) -> bool:
        is_bare = queue.order_size is None and queue.interarrival.scv == 1 and not queue.is_batched
        return is_bare and switch >= _UNITS_IN_A_SWITCH * queue.service.mean

    return bool(is_plant) and any(map(counts_units, system.queues))
