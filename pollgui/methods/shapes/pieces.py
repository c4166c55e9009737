"""The higher moments and the Laplace transform of each shape of time."""

from collections.abc import Sequence
from functools import cache, lru_cache
from statistics import NormalDist

import numpy as np
from numpy.typing import NDArray

from pollgui.basics.numbers import Floats
from pollgui.methods.shapes.quantiles import nodes_of
from pollgui.model.breakdowns import Breakdowns
from pollgui.model.distribution import Distribution
from pollgui.model.families import Family, parameters

Complexes = NDArray[np.complex128]
Pieces = tuple[Floats, Floats]
"""Values, each the mean of a piece of a distribution, and their chances."""

GAMMA_MIXTURES = ("constant", "exponential", "erlang", "hyperexponential", "gamma")

_SCV_OF_A_CONSTANT = 1e-8
_RAREST_SHAPING = 1e-5
# Where a shape is cut into pieces: evenly, and ever more finely towards the far tail.
_COARSE = np.concatenate((np.arange(18) / 20, 1 - 0.1 * 0.6 ** np.arange(30), [1]))
_FINE = np.concatenate((np.arange(70) / 100, 1 - 0.3 * 0.97 ** np.arange(330), _COARSE[-13:]))


def as_gamma_mixture(gap: Distribution) -> tuple[float, float, float, float, float]:
    """The first part's weight, and each part's shape and scale, for mean 1."""
    if gap.shape in ("erlang", "hyperexponential"):
        p = parameters(gap.shape, 1, gap.scv, gap.peak)
        if gap.shape == "erlang":
            return p["p"], p["k"] - 1, 1 / p["rate"], p["k"], 1 / p["rate"]
        return p["p"], 1, 1 / p["rate1"], 1, 1 / p["rate2"]
    scv = max(gap.scv, 1e-15)
    return 1, 1 / scv, scv, 1, 1


def moment_series(time: Distribution) -> tuple[float, float, float, float]:
    """E[X^k] / k! for k from 1 to 4."""
    third, fourth = _higher_moments(time.shape, time.scv, time.peak, time.data)
    m = time.mean
    return m, m**2 * (1 + time.scv) / 2, m**3 * third / 6, m**4 * fourth / 24


@lru_cache(maxsize=4096)
def _higher_moments(
    shape: Family, scv: float, peak: float, data: tuple[float, ...]
) -> tuple[float, float]:
    """For mean 1. Very rare values would swamp them, and move no percentile, so they are capped."""
    time = Distribution(1, scv * (shape != "constant"), shape, peak, data)
    if shape in GAMMA_MIXTURES:
        weight, k1, b1, k2, b2 = as_gamma_mixture(time)
        third = (
            weight * b1**3 * k1 * (k1 + 1) * (k1 + 2),
            (1 - weight) * b2**3 * k2 * (k2 + 1) * (k2 + 2),
        )
        return sum(third), third[0] * b1 * (k1 + 3) + third[1] * b2 * (k2 + 3)
    values, chances = _sorted_nodes(time)
    values = values.clip(max=np.interp(1 - _RAREST_SHAPING, np.cumsum(chances), values))
    capped = max(float(chances @ values**3), (1 + scv) ** 2)
    return capped, max(float(chances @ values**4), capped**2 / (1 + scv))


def _sorted_nodes(time: Distribution) -> tuple[Floats, Floats]:
    values, chances = nodes_of(time)
    order = np.argsort(values)
    return values[order], chances[order]


def pieces_of(time: Distribution, fine: bool = False) -> Pieces:
    if time.shape == "constant":
        return np.array([time.mean]), np.ones(1)
    values, chances = _unit_pieces(time.shape, time.scv, time.peak, time.data, fine)
    return time.mean * values, chances


@lru_cache(maxsize=2048)
def _unit_pieces(
    shape: Family, scv: float, peak: float, data: tuple[float, ...], fine: bool
) -> Pieces:
    return in_pieces(*nodes_of(Distribution(1, scv, shape, peak, data)), fine)


def in_pieces(values: Floats, chances: Floats, fine: bool) -> Pieces:
    order, cuts = np.argsort(values), _FINE if fine else _COARSE
    below = np.append(0, np.cumsum(chances[order] / chances.sum()))
    totals = np.append(0, np.cumsum((values * chances)[order] / chances.sum()))
    return np.diff(np.interp(cuts, below, totals)).clip(0) / np.diff(cuts), np.diff(cuts)


def with_repairs(work: Pieces, failures: Breakdowns | None, fine: bool) -> Pieces:
    """A single repair keeps its shape, and the sum of several is taken as a gamma."""
    if failures is None:
        return work
    (times, chances), repair = work, failures.repair
    count = times / failures.mean_uptime + 1e-300
    none, one = np.exp(-count), count * np.exp(-count)
    more = (-np.expm1(-count) - one).clip(1e-300)
    mean = (count * -np.expm1(-count) / more).clip(2, count + 2)
    variance = ((count**2 + count - one) / more - mean**2).clip(0, count + 1)
    shape = (mean**2 / (mean * repair.scv + variance + 1e-12))[:, None]
    sums = (1 - 1 / (9 * shape) + _normal_scores() / (3 * np.sqrt(shape))).clip(1e-3) ** 3
    sums *= (repair.mean * mean / (sums @ np.diff(_COARSE)))[:, None]
    parts = (
        (np.zeros(1), np.ones(1), none),
        (*pieces_of(repair), one),
        (sums, np.diff(_COARSE), more),
    )
    values = np.concatenate([(times[:, None] + added).ravel() for added, _, _ in parts])
    weights = np.concatenate([np.outer(chances * case, own).ravel() for _, own, case in parts])
    return in_pieces(values, weights, fine)


@cache
def _normal_scores() -> Floats:
    return np.array([NormalDist().inv_cdf(chance) for chance in (_COARSE[1:] + _COARSE[:-1]) / 2])


class Transforms:
    """E[exp(-s (X - least))] for a row of times, where `least` is each one's lowest value."""

    def __init__(self, times: Sequence[Distribution]) -> None:
        parts, least, self._tables = [], [], {}
        for row, time in enumerate(times):
            core, kept = time.core, 1 - time.zeros
            if time.scv < _SCV_OF_A_CONSTANT:
                parts.append((1.0, 0.0, 0.0, 0.0, 0.0))
                least.append(time.mean)
                continue
            weight, k1, b1, k2, b2 = as_gamma_mixture(core)
            if core.shape not in GAMMA_MIXTURES:
                values, chances = pieces_of(time)
                self._tables[row] = values - values[0], np.gradient(values), chances
            parts.append(
                (weight * kept, k1, b1 * core.mean, 0 if time.zeros else k2, b2 * core.mean)
            )
            least.append(float(pieces_of(time)[0][0]) if row in self._tables else time.minimum)
        self.least = np.array(least)
        self._parts = np.array(parts).T[..., None]

    def __call__(self, s: Complexes) -> Complexes:
        """`s` has the times along its last axis but one."""
        weight, k1, b1, k2, b2 = self._parts
        found: Complexes = weight * power(1 + b1 * s, -k1) + (1 - weight) * power(1 + b2 * s, -k2)
        for row, (values, widths, chances) in self._tables.items():
            # Each piece is spread out as a gamma of its width, so that no false ripples arise.
            spread = np.minimum(widths / 2, values) / 3
            own = s[..., row, :, None]
            found[..., row, :] = (
                np.exp(-own * (values - 3 * spread)) / (1 + own * spread) ** 3 @ chances
            )
        return found


def power(base: Complexes, exponent: Floats) -> Complexes:
    """By real functions, which NumPy works out several times faster than complex ones."""
    size = np.exp(exponent / 2 * np.log(base.real**2 + base.imag**2))
    angle = exponent * np.arctan2(base.imag, base.real)
    found = np.empty(angle.shape, dtype=complex)
    found.real, found.imag = size * np.cos(angle), size * np.sin(angle)
    return found
