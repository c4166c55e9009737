"""How variable each arrival stream looks on a given time scale.

With A* the Laplace transform of the time between arrivals,

    x(t) = 2 [ A*(1/t) / (1 - A*(1/t)) - λt ]

starts as 2 (E[A]g(0) - 1) λt, ends at SCV - 1, and is 0 throughout for Poisson arrivals.
"""

import math
from collections.abc import Sequence
from functools import lru_cache
from statistics import NormalDist

import numpy as np

from pollgui.model.distribution import Distribution
from pollgui.model.families import Family, parameters
from pollgui.model.numbers import Floats

# Beyond this many arrivals x has settled, and its two terms would cancel to noise.
_MOST_ARRIVALS = 1e7
_TABLE_LOGS = np.linspace(-math.log(1e9), math.log(_MOST_ARRIVALS), 1000)
_MOST_DATA = 1000
_GAMMA_MIXTURES = ("constant", "exponential", "erlang", "hyperexponential", "gamma")


class Dispersion:
    def __init__(self, gaps: Sequence[Distribution]) -> None:
        self._mixture = np.array([_as_gamma_mixture(gap) for gap in gaps]).T
        self._poisson = np.array([gap.shape == "exponential" for gap in gaps])
        self._tables = {
            row: _table(gap.shape, gap.scv, gap.peak, gap.data)
            for row, gap in enumerate(gaps)
            if gap.shape not in _GAMMA_MIXTURES
        }

    def __call__(self, arrivals: Floats) -> Floats:
        """x for time scales given as λt, with the queues along the last axis."""
        arrivals = arrivals.clip(1e-100, _MOST_ARRIVALS)
        weight, shape1, scale1, shape2, scale2 = self._mixture
        complement = -weight * np.expm1(-shape1 * np.log1p(scale1 / arrivals))
        complement -= (1 - weight) * np.expm1(-shape2 * np.log1p(scale2 / arrivals))
        excess = np.where(self._poisson, 0, _excess(complement, arrivals))
        for row, table in self._tables.items():
            own = arrivals[..., row]
            excess[..., row] = np.interp(np.log(own), _TABLE_LOGS, table) * own / (1 + own)
        return excess


def _excess(complement: Floats, arrivals: Floats) -> Floats:
    """From 1 - A*, which can be had to full precision where A* cannot."""
    return 2 * ((1 - complement) / complement - arrivals)


def _as_gamma_mixture(gap: Distribution) -> tuple[float, float, float, float, float]:
    """The first part's weight, and each part's shape and scale, for mean 1."""
    if gap.shape in ("erlang", "hyperexponential"):
        p = parameters(gap.shape, 1, gap.scv, gap.peak)
        if gap.shape == "erlang":
            return p["p"], p["k"] - 1, 1 / p["rate"], p["k"], 1 / p["rate"]
        return p["p"], 1, 1 / p["rate1"], 1, 1 / p["rate2"]
    scv = max(gap.scv, 1e-15)
    return 1, 1 / scv, scv, 1, 1


@lru_cache(maxsize=2000)
def _table(shape: Family, scv: float, peak: float, data: tuple[float, ...]) -> Floats:
    """x (1 + λt) / λt, which levels off at both ends, by quadrature over the quantiles."""
    if shape == "empirical":
        parts = np.array_split(np.sort(data), min(len(data), _MOST_DATA))
        nodes, weights = np.array([(part.mean(), len(part)) for part in parts]).T
    else:
        nodes, weights = _quadrature(shape, parameters(shape, 1, scv, peak))
    weights = weights / weights.sum()
    nodes = nodes / (weights @ nodes)
    arrivals = np.exp(_TABLE_LOGS)
    excess = _excess(-np.expm1(-nodes / arrivals[:, None]) @ weights, arrivals)
    # What the nodes lose of the variance lies in the far tail, and so shows on long scales.
    excess += (scv - (weights @ nodes**2 - 1)) * arrivals / (arrivals + 1 + scv)
    table: Floats = excess * (1 + arrivals) / arrivals
    return table


def _quadrature(shape: Family, p: dict[str, float]) -> tuple[Floats, Floats]:
    logits = np.arange(-32, 60, 0.25)
    below, above = 1 / (1 + np.exp(-logits)), 1 / (1 + np.exp(logits))
    if shape == "lognormal":
        tails = np.array([NormalDist().inv_cdf(chance) for chance in np.minimum(below, above)])
        nodes = np.exp(p["mu"] - p["sigma"] * np.sign(logits) * tails)
    elif shape == "weibull":
        nodes = p["scale"] * np.logaddexp(0, logits) ** (1 / p["shape"])
    elif shape == "uniform":
        nodes = p["min"] + (p["max"] - p["min"]) * below
    else:
        width, rise = p["max"] - p["min"], p["mode"] - p["min"]
        rising = p["min"] + np.sqrt(below * width * rise)
        falling = p["max"] - np.sqrt(above * width * (width - rise))
        nodes = np.where(below * width < rise, rising, falling).clip(0)
    return nodes, below * above
