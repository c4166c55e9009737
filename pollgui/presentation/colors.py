"""The colour of each queue."""

from collections.abc import Iterator
from colorsys import hls_to_rgb
from itertools import count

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
    # Each of these is the colour of middling lightness that lies furthest from all before it.
    "#66ee66",
    "#eeccbb",
    "#665522",
    "#ddccff",
    "#116666",
    "#9988ff",
    "#006600",
    "#3344cc",
    "#aadddd",
    "#aa1122",
    "#ccdd00",
    "#11aa00",
    "#775555",
    "#aacc99",
    "#ff9977",
    "#00eebb",
    "#ff99ff",
    "#aa8866",
    "#ffaabb",
    "#ff0099",
)
_GOLDEN_RATIO = (5**0.5 - 1) / 2


def queue_colors(system: System) -> tuple[str, ...]:
    """Each queue's own colour, or else the next one of the palette that no queue has."""
    spare = _colors_except({queue.color.lower() for queue in system.queues if queue.color})
    return tuple(queue.color or next(spare) for queue in system.queues)


def _colors_except(taken: set[str]) -> Iterator[str]:
    """None comes twice. After the palette, irrational steps spread the hue and the lightness."""
    yield from (color for color in PALETTE if color not in taken)
    taken = taken.union(PALETTE)
    for step in count():
        lightness = 0.35 + 0.35 * (step * 2**0.5 % 1)
        channels = hls_to_rgb(step * _GOLDEN_RATIO % 1, lightness, 0.6)
        color = "#" + bytes(round(255 * channel) for channel in channels).hex()
        if color not in taken:
            taken.add(color)
            yield color
