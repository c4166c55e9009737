"""The colour of each queue."""

from itertools import chain, cycle

from pollgui.model.system import System

# From the colour-blind safe schemes of Okabe and Ito and of Paul Tol: those that show on both
# white and dark grey.
PALETTE = (
    "#0072b2",
    "#e69f00",
    "#009e73",
    "#d55e00",
    "#cc79a7",
    "#56b4e9",
    "#999933",
    "#aa4499",
    "#888888",
    "#44aa99",
    "#cc6677",
    "#4477aa",
)


def queue_colors(system: System) -> tuple[str, ...]:
    """Each queue's own colour, or else the next one of the palette that no queue has."""
    taken = {queue.color for queue in system.queues}
    spare = chain((color for color in PALETTE if color not in taken), cycle(PALETTE))
    return tuple(queue.color or next(spare) for queue in system.queues)
