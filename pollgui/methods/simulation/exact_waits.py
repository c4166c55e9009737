"""Waits that many customers share exactly, which a histogram would smear over a bin."""

import numpy as np

from pollgui.basics.numbers import Floats
from pollgui.model.distribution import Distribution
from pollgui.model.system import System

_ROUNDING = 1e-6
_MOST_REPEATED_VALUES = 20


def exact_waits(system: System, row: int) -> Floats:
    """Whoever finds the server idle waits one changeover, after a whole hold if there is one."""
    if system.routing == "fixed" and system.total_switchover:
        return np.zeros(0)
    times, chosen = system.switch_matrix
    values = [0.0, *(x for at in np.unique(chosen[:, row]) for x in _repeated_values(times[at]))]
    waits = np.unique(np.add.outer(values, [0, system.queues[row].longest_hold or 0]))
    return waits[waits > 0]


def _repeated_values(time: Distribution) -> list[float]:
    if time.shape == "constant":
        return [time.mean]
    values = np.unique(time.values).tolist() if time.shape == "empirical" else []
    return values if len(values) <= _MOST_REPEATED_VALUES else []


def with_bins_for(waits: Floats, counts: Floats, edges: Floats) -> tuple[Floats, Floats]:
    """Give each of the waits a bin without width, for what its bin holds beyond its neighbours.

    `counts` are by lane and bin. Two waits within one bin cannot be told apart, and stay smeared.
    """
    waits = waits[(waits > edges[1]) & (waits * (1 - _ROUNDING) < edges[-1])]
    if not len(waits):
        return counts, edges
    bins = counts.shape[1]
    # A wait on the edge of a bin is rounded to both sides of it.
    firsts, lasts = (
        (edges.searchsorted(waits * (1 + side), "right") - 1).clip(1, bins - 1)
        for side in (-_ROUNDING, _ROUNDING)
    )
    is_alone = np.append(True, firsts[1:] > lasts[:-1]) & np.append(lasts[:-1] < firsts[1:], True)
    plain = np.setdiff1d(np.arange(1, bins), np.union1d(firsts, lasts))
    densities = np.pad(counts[:, plain] / np.diff(edges)[plain].clip(1e-300), ((0, 0), (1, 1)))
    for at in np.flatnonzero(is_alone)[::-1]:
        wait, first, last = waits[at], firsts[at], lasts[at]
        low, high = min(edges[first], wait), max(edges[last + 1], wait)
        beside = plain.searchsorted(first)
        sides = densities[:, beside : beside + 2] * [wait - low, high - wait]
        held = counts[:, first : last + 1].sum(axis=1)
        sides *= (held / sides.sum(axis=1).clip(1e-300)).clip(max=1)[:, None]
        parts = sides[:, 0], (held - sides.sum(axis=1)).clip(0), sides[:, 1]
        counts = np.column_stack((counts[:, :first], *parts, counts[:, last + 1 :]))
        edges = np.concatenate((edges[:first], [low, wait, wait, high], edges[last + 2 :]))
    return counts, edges
