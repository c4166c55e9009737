"""Each shape as a table of its quantiles, from which it is drawn and integrated.

A table has two sides, for the lower and the upper half of the distribution. Along each, the chance
of a more extreme value halves every 32 entries, so the far tails are as exact as the middle.
"""

from functools import lru_cache
from typing import NamedTuple

import numpy as np

from pollgui.basics.numbers import Floats
from pollgui.model.distribution import Distribution
from pollgui.model.families import Family
from pollgui.model.tails import below_and_above

CELL_BITS = 5
OCTAVES = 40
SIDE = (OCTAVES << CELL_BITS) + 1

_cells = np.arange(SIDE)
TAIL_CHANCES: Floats = np.ldexp(1 + _cells % 32 / 32, (_cells >> CELL_BITS) - OCTAVES - 1)
_WEIGHTS = np.diff(TAIL_CHANCES)
_COARSE, _FINE = np.linspace(-1, 1, 120), np.linspace(-1, 1, 600)


class Quantiles(NamedTuple):
    """For mean 1. Between two entries a draw is uniform, and the moments are those of the draws."""

    key: tuple[Family, float, float]
    table: Floats
    """The two sides, each from the far tail to the median."""
    variance: float
    squares_beyond: Floats
    """E[X²; X above each entry of the upper side]."""


def quantiles_of(time: Distribution) -> Quantiles:
    """For any shape but the data itself."""
    shape = time.shape
    return _quantiles(shape, 0 if shape == "constant" else time.scv, time.peak)


def nodes_of(time: Distribution) -> tuple[Floats, Floats]:
    """Values and their chances, for integrating over a time."""
    if time.shape == "empirical":
        return time.values, np.full(len(time.data), 1 / len(time.data))
    table = quantiles_of(time).table
    weights = np.tile(_WEIGHTS, 2)
    return time.mean * (table[:, 1:] + table[:, :-1]).ravel() / 2, weights / weights.sum()


@lru_cache(maxsize=4096)
def _quantiles(shape: Family, scv: float, peak: float) -> Quantiles:
    if shape == "constant":
        return Quantiles((shape, scv, peak), np.ones((2, SIDE)), 0.0, TAIL_CHANCES)
    time = Distribution(1, scv, shape, peak)
    below = np.array([TAIL_CHANCES, 1 - TAIL_CHANCES])
    kept = ((below - time.zeros) / (1 - time.zeros)).clip(1e-300)
    logits = np.log(kept) - np.log((below[::-1] / (1 - time.zeros)).clip(max=1))
    table = np.where(below > time.zeros, time.minimum + _at_logits(time.core, logits), 0)
    # The straight pieces are a few parts in 100,000 off, so the mean is put right.
    table /= (table[:, 1:] + table[:, :-1]).sum(axis=0) @ _WEIGHTS / (4 * _WEIGHTS.sum())
    middles, widths = (table[:, 1:] + table[:, :-1]) / 2, np.diff(table)
    variance = float(((middles - 1) ** 2 + widths**2 / 12).sum(axis=0) @ _WEIGHTS)
    squares_beyond = np.append(0, np.cumsum(middles[1] ** 2 * _WEIGHTS))
    return Quantiles((shape, scv, peak), table, variance, squares_beyond)


def _at_logits(time: Distribution, logits: Floats) -> Floats:
    """Log x is close to linear in the logit of its chance; a second pass fills in the bends."""
    if time.shape == "constant":
        return np.full(logits.shape, time.mean)
    if time.shape in ("uniform", "triangular"):
        p, below = time.parameters, 1 / (1 + np.exp(-logits))
        if time.shape == "triangular":
            rising, falling = np.sqrt(below * time.peak), np.sqrt((1 - below) * (1 - time.peak))
            below = np.where(below < time.peak, rising, 1 - falling)
        return np.asarray(p["min"] + (p["max"] - p["min"]) * below)
    reach = np.arcsinh(60 / min(time.scv**0.5, 1))
    logs = min(time.scv**0.5, 1) * np.sinh(reach * _COARSE)
    for wanted in (29 * np.sinh(2 * _FINE) / np.sinh(2), logits):
        below, above = below_and_above(time, time.mean * np.exp(logs))
        known = np.maximum.accumulate(np.log(below.clip(1e-300)) - np.log(above.clip(1e-300)))
        found = np.interp(wanted, known, logs)
        logs = np.unique(np.append(logs, found))
    quantiles: Floats = time.mean * np.exp(found)
    return quantiles
