"""Distribution functions, and the densities and quantiles that follow from them."""

import numpy as np

from pollgui.basics.numbers import Floats
from pollgui.model.distribution import Distribution
from pollgui.model.tails import below_and_above


def cdf(time: Distribution, x: Floats) -> Floats:
    """The chance that the time is at most x, for x from 0 up."""
    return below_and_above(time, x)[0]


def quantiles(time: Distribution, chances: Floats) -> Floats:
    if time.shape == "empirical":
        return np.quantile(time.values, chances)
    low, high = np.zeros(len(chances)), time.mean / (1 - chances)  # Markov's bound
    for _ in range(50):
        middle = (low + high) / 2
        below = cdf(time, middle) < chances
        low, high = np.where(below, middle, low), np.where(below, high, middle)
    return high


def mean_density(time: Distribution, edges: Floats) -> Floats:
    """The average density between each two edges."""
    return np.diff(np.where(edges > 0, cdf(time, edges), 0)) / np.diff(edges)
