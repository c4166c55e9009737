"""How variable each arrival stream looks on a given time scale.

With A* the Laplace transform of the time between arrivals,

    x(t) = 2 [ A*(1/t) / (1 - A*(1/t)) - λt ]

starts as 2 (E[A]g(0) - 1) λt, ends at SCV - 1, and is 0 throughout for Poisson arrivals.
"""

import math
from collections.abc import Sequence
from functools import lru_cache

import numpy as np

from pollgui.basics.numbers import Floats
from pollgui.methods.shapes.pieces import GAMMA_MIXTURES, as_gamma_mixture
from pollgui.methods.shapes.quantiles import nodes_of
from pollgui.model.distribution import Distribution
from pollgui.model.families import Family
from pollgui.model.queue import Queue

# Beyond this many arrivals x has settled, and its two terms would cancel to noise.
_MOST_ARRIVALS = 1e7
_TABLE_LOGS = np.linspace(-math.log(1e9), math.log(_MOST_ARRIVALS), 500)
_MOST_DATA = 1000


class Dispersion:
    """For a queue with batches, the gap is the sum of so many items' gaps."""

    def __init__(self, queues: Sequence[Queue]) -> None:
        gaps = [queue.interarrival for queue in queues]
        self._sizes = np.array([float(queue.batch_size) for queue in queues])
        self._has_batches = bool(self._sizes.max() > 1)
        self._mixture = np.array([as_gamma_mixture(gap) for gap in gaps]).T
        self._poisson = np.array([gap.shape == "exponential" for gap in gaps]) & (self._sizes == 1)
        self._tables = {
            row: _table(gap.shape, gap.scv, gap.peak, gap.data)
            for row, gap in enumerate(gaps)
            if gap.shape not in GAMMA_MIXTURES
        }

    def __call__(self, arrivals: Floats) -> Floats:
        """x for time scales given as λt, with the queues along the last axis."""
        arrivals = arrivals.clip(1e-100, _MOST_ARRIVALS)
        items = arrivals * self._sizes
        weight, shape1, scale1, shape2, scale2 = self._mixture
        complement = -weight * np.expm1(-shape1 * np.log1p(scale1 / items))
        complement -= (1 - weight) * np.expm1(-shape2 * np.log1p(scale2 / items))
        for row, table in self._tables.items():
            own = items[..., row]
            excess = np.interp(np.log(own), _TABLE_LOGS, table) * own / (1 + own)
            complement[..., row] = 1 / (1 + own + excess / 2)
        if self._has_batches:
            complement = -np.expm1(self._sizes * np.log1p(-complement.clip(max=1 - 1e-16)))
        return np.where(self._poisson, 0, _excess(complement, arrivals))


def _excess(complement: Floats, arrivals: Floats) -> Floats:
    """From 1 - A*, which can be had to full precision where A* cannot."""
    return 2 * ((1 - complement) / complement - arrivals)


@lru_cache(maxsize=2000)
def _table(shape: Family, scv: float, peak: float, data: tuple[float, ...]) -> Floats:
    """x (1 + λt) / λt, which levels off at both ends, by quadrature over the quantiles."""
    if shape == "empirical":
        parts = np.array_split(np.sort(data), min(len(data), _MOST_DATA))
        nodes, weights = np.array([(part.mean(), len(part)) for part in parts]).T
    else:
        nodes, weights = nodes_of(Distribution(1, scv, shape, peak))
    weights = weights / weights.sum()
    nodes = nodes / (weights @ nodes)
    arrivals = np.exp(_TABLE_LOGS)
    excess = _excess(-np.expm1(-nodes / arrivals[:, None]) @ weights, arrivals)
    # What the nodes lose of the variance lies in the far tail, and so shows on long scales.
    excess += (scv - (weights @ nodes**2 - 1)) * arrivals / (arrivals + 1 + scv)
    table: Floats = excess * (1 + arrivals) / arrivals
    return table
