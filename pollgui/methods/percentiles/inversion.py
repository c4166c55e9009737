"""Chances and percentiles from a Laplace transform, by Euler summation (Abate and Whitt, 1995)."""

from collections.abc import Callable
from math import comb

import numpy as np

from pollgui.basics.numbers import Floats
from pollgui.methods.shapes.pieces import Complexes

Transform = Callable[[Complexes], Complexes]

SMALLEST_CHANCE = 1e-5
"""Below this the summation's own error shows."""

_DAMPING = 14.0
_TERMS, _AVERAGED = 28, 11
_MOST_STEPS = 40
_LAST_STEP = 0.01

_POINTS = _DAMPING / 2 + 1j * np.pi * np.arange(_TERMS)
_TAPER = 1 - np.cumsum([comb(_AVERAGED, k) for k in range(_AVERAGED)]) / 2**_AVERAGED
_WEIGHTS = np.concatenate(([0.5], np.ones(_TERMS - _AVERAGED - 1), _TAPER))
_WEIGHTS *= np.exp(_DAMPING / 2) * (-1.0) ** np.arange(_TERMS)


def tail_and_slope(transform: Transform, times: Floats) -> tuple[Floats, Floats]:
    """P(X > t) and t times the density. The transform's last axis takes the times' last one."""
    s = np.asarray(_POINTS / times[..., None], dtype=complex)
    values = transform(s.reshape(*times.shape[:-1], -1)).reshape(s.shape)
    return ((1 - values) / _POINTS).real @ _WEIGHTS, values.real @ _WEIGHTS


def times_with_tail(
    transform: Transform, chances: Floats, mean: Floats, variance: Floats
) -> Floats:
    """The times that are passed with these chances, along a new last axis.

    Newton's method on the tail's logarithm, which is nearly straight, kept inside a bracket.
    """
    mean, deviation = mean[..., None], np.sqrt(variance)[..., None]
    low, high = np.zeros(mean.shape), mean + deviation * np.sqrt(1 / chances)  # Cantelli's bound.
    skew = (deviation / (mean + 1e-300)).clip(0, 1)
    normal = np.sqrt(np.pi / 8) * 0.87 * np.log(1 / chances - 1)
    times = mean + deviation * (skew * (-np.log(chances) - 1) + (1 - skew) * normal)
    times = times.clip(mean / 10, high) + 1e-100
    for _ in range(_MOST_STEPS):
        tail, slope = tail_and_slope(transform, times)
        low, high = np.where(tail > chances, times, low), np.where(tail > chances, high, times)
        tail = tail.clip(1e-12)
        step = np.log(tail / chances) * tail / slope.clip(1e-12)
        is_inside = (low <= (ahead := times * (1 + step))) & (ahead <= high) & (ahead > 0)
        is_near = is_inside & (abs(step) < _LAST_STEP) & (abs(tail / chances - 1) < 0.1)
        times = np.where(is_inside, ahead, (low + high) / 2) + 1e-100
        if (is_near | (high - low < 1e-3 * high) | (high < 1e-4 * mean)).all():
            break
    return np.where(high < 1e-4 * mean + 1e-90, 0, times)
