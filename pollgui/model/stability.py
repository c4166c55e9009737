"""Whether the server can keep up, and what to say when it cannot."""

from pollgui.model.numbers import brief, percent
from pollgui.model.system import System

# Loads that add up to 1 on paper can fall short of it by rounding.
_MARGIN = 1e-12


def overload(system: System, load: float) -> str | None:
    """Why the queues grow without end at this load, or None if they do not."""
    if load < 1 - _MARGIN:
        return None
    fall = 1 - 1 / load
    amount = f" by more than {percent(fall)}" if fall >= 0.0005 else ""
    return f"The server is overloaded (load {brief(load, 3)}); arrivals must fall{amount}"
