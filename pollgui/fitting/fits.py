"""Candidate distributions for a sample, ranked by AIC.

Every fit keeps the sample's mean, on which the load depends. Its other parameters maximise the
likelihood of the counts in narrow bins, which takes zeros and rounded values in its stride.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from pollgui.fitting.cdf import cdf
from pollgui.fitting.sample import Sample
from pollgui.model import limits
from pollgui.model.distribution import Distribution
from pollgui.model.families import FAMILY_LABELS, Family, scv_range
from pollgui.model.numbers import Floats

_SHAPES = [family for family in FAMILY_LABELS if family not in ("constant", "empirical")]
_PARAMETER_COUNTS: dict[Family | None, int] = {"exponential": 1, "triangular": 3}
_BINS = 400
_SCV_SEARCH_FACTOR = 30
_DECISIVE_AIC = 10


@dataclass(frozen=True)
class Fit:
    distribution: Distribution
    aic: float
    distance: float
    """Kolmogorov-Smirnov: the largest gap between the fitted and the observed distribution."""


class _Binned:
    def __init__(self, sample: Sample) -> None:
        ordered = sample.ordered
        cuts = ordered[np.linspace(0, len(ordered) - 1, _BINS).astype(int)]
        upto = np.unique(np.searchsorted(ordered, cuts, "right"))[:-1]
        self.edges: Floats = (ordered[upto - 1] + ordered[upto]) / 2
        self._share = upto / len(ordered)
        self._counts = np.diff(upto, prepend=0, append=len(ordered))

    def fit(self, time: Distribution) -> Fit:
        below = cdf(time, self.edges)
        chances = np.diff(below, prepend=0, append=1).clip(1e-300)
        aic = 2 * _PARAMETER_COUNTS.get(time.family, 2) - 2 * float(self._counts @ np.log(chances))
        return Fit(time, aic, float(np.abs(below - self._share).max(initial=0)))


def rank_fits(sample: Sample) -> list[Fit]:
    """The best first."""
    if sample.scv == 0:
        return [Fit(Distribution(sample.mean, 0, "constant"), 2, 0)]
    binned = _Binned(sample)
    fits = (_best_of_family(family, sample, binned) for family in _SHAPES)
    return sorted(filter(None, fits), key=lambda fit: fit.aic)


def keeping_both_moments(sample: Sample) -> Distribution:
    """The two-moment fit, or a family with the same moments that describes the data far better."""
    plain = Distribution(sample.mean, sample.scv)
    if plain.shape == "constant":
        return plain
    binned = _Binned(sample)
    named = (plain.replace(family=f) for f in _SHAPES if _within(plain.scv, scv_range(f, 0.5)))
    best = min(map(binned.fit, named), key=lambda fit: fit.aic)
    return best.distribution if best.aic < binned.fit(plain).aic - _DECISIVE_AIC else plain


def _within(scv: float, span: tuple[float, float]) -> bool:
    return span[0] <= scv <= span[1]


def _best_of_family(family: Family, sample: Sample, binned: _Binned) -> Fit | None:
    if family == "exponential":
        return binned.fit(Distribution(sample.mean, 1, family))
    # On the wrong side of SCV 1 these two would only repeat the exponential.
    if family in ("erlang", "hyperexponential") and not _within(sample.scv, scv_range(family, 0)):
        return None

    def at_peak(peak: float) -> Fit | None:
        low, high = scv_range(family, peak)
        low = max(low, sample.scv / _SCV_SEARCH_FACTOR)
        high = min(high, sample.scv * _SCV_SEARCH_FACTOR, limits.LARGEST_SCV)
        if low > high or sample.scv > 2 * high:
            return None

        def fit(log_scv: float) -> Fit:
            return binned.fit(Distribution(sample.mean, min(math.exp(log_scv), high), family, peak))

        return _lowest(fit, math.log(low), math.log(high))

    peaks = (np.arange(11) / 10).tolist() if family == "triangular" else [0.5]
    return min(filter(None, map(at_peak, peaks)), key=lambda fit: fit.aic, default=None)


def _lowest(fit: Callable[[float], Fit], low: float, high: float) -> Fit:
    """Ever finer grids: a bounded shape's likelihood has cliffs that defeat smooth methods."""
    for _ in range(6):
        grid = np.linspace(low, high, 11).tolist()
        fits = [fit(x) for x in grid]
        best = min(range(len(grid)), key=lambda at: fits[at].aic)
        low, high = grid[max(best - 1, 0)], grid[min(best + 1, len(grid) - 1)]
    return fits[best]
