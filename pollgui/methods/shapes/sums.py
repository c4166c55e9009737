"""The distribution of a sum of independent copies of one time or size."""

from functools import lru_cache

import numpy as np

from pollgui.basics.numbers import Floats
from pollgui.methods.shapes.pieces import moment_series
from pollgui.methods.shapes.quantiles import nodes_of
from pollgui.model.distribution import Distribution

_MOST_CONVOLVED = 24
_CELLS = 4096
_NEARLY_NORMAL = 50


def sum_at_most(one: Distribution, counts: Floats, limits: Floats) -> Floats:
    """By count and limit: the chance that the sum of so many is at most the limit."""
    from scipy.special import gammainc, ndtr  # This is slow to import.

    x, many = limits / one.mean, counts[:, None]
    if one.shape == "constant":
        return (many <= x + 1e-9).astype(float)
    # A shifted gamma has the first three moments of a long sum, and is exact for gammas.
    unit = one.replace(mean=1.0)
    third = 6 * moment_series(unit)[2] - 3 * one.scv - 1
    scale = max(third / (2 * one.scv), 0.05 * one.scv)
    shape = (many * one.scv / scale**2).clip(1e-300)
    beyond_shift = ((x - many * (1 - one.scv / scale)) / scale).clip(0)
    if shape.min() > _NEARLY_NORMAL:  # Wilson and Hilferty's cube root is far quicker there.
        found = ndtr((np.cbrt(beyond_shift / shape) - 1 + 1 / (9 * shape)) * 3 * np.sqrt(shape))
    else:
        found = gammainc(shape, beyond_shift)
    if one.shape not in ("exponential", "gamma") and counts.min() <= _MOST_CONVOLVED:
        grid, sums = _short_sums(unit)
        for row in np.flatnonzero((counts > 0) & (counts <= _MOST_CONVOLVED)):
            found[row] = np.interp(x, grid, sums[int(counts[row]) - 1], left=0)
    return np.where(many == 0, x >= 0, found)


@lru_cache(maxsize=64)
def _short_sums(unit: Distribution) -> tuple[Floats, Floats]:
    values, chances = nodes_of(unit)
    step = (_MOST_CONVOLVED + 40 * unit.scv**0.5 + 10 * unit.scv) / _CELLS
    cell, part = np.divmod((values / step).clip(max=_CELLS), 1)
    one = sum(
        np.bincount(cell.astype(int) + k, chances * abs(1 - k - part), _CELLS + 2) for k in (0, 1)
    )
    spectrum, masses = np.fft.rfft(np.asarray(one)[:_CELLS], 2 * _CELLS), [np.asarray(one)[:_CELLS]]
    for _ in range(_MOST_CONVOLVED - 1):
        masses.append(np.fft.irfft(np.fft.rfft(masses[-1], 2 * _CELLS) * spectrum)[:_CELLS])
    below = np.column_stack((np.zeros(len(masses)), np.cumsum(masses, axis=1)))
    return step * np.append(0, np.arange(_CELLS) + 0.5), below
