"""Distribution functions, and the densities and quantiles that follow from them."""

import numpy as np

from pollgui.model.distribution import Distribution
from pollgui.model.numbers import Floats


def cdf(time: Distribution, x: Floats) -> Floats:
    """The chance that the time is at most x, for x from 0 up."""
    from scipy.special import gammainc, ndtr  # slow to import

    p = time.parameters
    chance: Floats
    with np.errstate(divide="ignore", over="ignore"):
        match time.shape:
            case "constant":
                chance = (x >= time.mean).astype(float)
            case "exponential":
                chance = -np.expm1(-p["rate"] * x)
            case "erlang":
                chance = p["p"] * gammainc(p["k"] - 1, p["rate"] * x)
                chance += (1 - p["p"]) * gammainc(p["k"], p["rate"] * x)
            case "hyperexponential":
                chance = -p["p"] * np.expm1(-p["rate1"] * x)
                chance -= (1 - p["p"]) * np.expm1(-p["rate2"] * x)
            case "gamma":
                chance = gammainc(p["shape"], x / p["scale"])
            case "lognormal":
                chance = ndtr((np.log(x) - p["mu"]) / p["sigma"])
            case "weibull":
                chance = -np.expm1(-((x / p["scale"]) ** p["shape"]))
            case "uniform":
                chance = np.interp(x, (p["min"], p["max"]), (0, 1))
            case "triangular":
                part = np.interp(x, (p["min"], p["max"]), (0, 1))
                rising = part**2 / max(time.peak, 1e-300)
                falling = 1 - (1 - part) ** 2 / max(1 - time.peak, 1e-300)
                chance = np.where(part < time.peak, rising, falling)
            case "empirical":
                chance = np.searchsorted(np.sort(time.values), x, "right") / len(time.data)
    return chance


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
