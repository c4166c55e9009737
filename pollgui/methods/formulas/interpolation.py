"""The closed form of Boon, Winands, Adan and van Wijk (2011): (K0 + K1 ρ + K2 ρ²) / (1 - ρ)."""

from typing import NamedTuple

import numpy as np

from pollgui.basics.numbers import Floats
from pollgui.methods.formulas.heavy_traffic import heavy_traffic_delay
from pollgui.methods.formulas.light_traffic import light_traffic_constants
from pollgui.methods.formulas.moments import Moments


class Constants(NamedTuple):
    k0: Floats
    k1: Floats
    k2: Floats


def constants(m: Moments) -> Constants:
    """K0 and K1 match light traffic; K2 makes up the heavy-traffic limit."""
    k0, k1 = light_traffic_constants(m)
    return Constants(k0, k1, heavy_traffic_delay(m) - k0 - k1)


def waits(m: Moments, loads: Floats) -> Floats:
    k0, k1, k2 = constants(m)
    load = loads[:, np.newaxis]
    # The numerator is never negative, but rounding can take it just below a true 0.
    return np.maximum(k0 + k1 * load + k2 * load**2, 0) / (1 - load)
