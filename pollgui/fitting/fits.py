"""Candidate distributions for a sample, ranked by AIC.

Every fit keeps the sample's mean and SCV, on which the waits depend. A third parameter maximises
the likelihood of the counts in narrow bins, which takes zeros and rounded values in its stride.
"""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from pollgui.basics.numbers import Floats
from pollgui.fitting.cdf import cdf
from pollgui.fitting.sample import Sample
from pollgui.model.distribution import Distribution
from pollgui.model.families import CORES, FAMILY_LABELS, SHIFTED, WITH_ZEROS, Family, scv_range

_SHAPES = [family for family in FAMILY_LABELS if family not in ("constant", "empirical")]
_PARAMETER_COUNTS: dict[Family | None, int] = {"exponential": 1, "triangular": 3}
_BINS = 400
_SAME_SCV = 0.02
_HIGHEST_PEAK = 0.999
_DECISIVE_AIC = 10


@dataclass(frozen=True)
class Fit:
    distribution: Distribution
    aic: float
    distance: float
    """Kolmogorov-Smirnov: the largest gap between the fitted and the observed distribution."""

    @property
    def family(self) -> Family:
        return self.distribution.family or self.distribution.shape

    @property
    def mean(self) -> float:
        return self.distribution.mean

    @property
    def scv(self) -> float:
        return self.distribution.scv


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
        parameters = _PARAMETER_COUNTS.get(time.family, 2 + (time.family in CORES))
        aic = 2 * parameters - 2 * float(self._counts @ np.log(chances))
        return Fit(time, aic, float(np.abs(below - self._share).max(initial=0)))

    def data_itself(self, sample: Sample) -> Fit:
        likelihood = float(self._counts @ np.log(self._counts / len(sample)))
        return Fit(sample.as_distribution(), 2 * (len(self.edges) - likelihood), 0)


def is_rejected(fit: Fit, sample: Sample) -> bool:
    """By the Kolmogorov-Smirnov test, at the 5% level."""
    return fit.distance > rejecting_distance(sample)


def rejecting_distance(sample: Sample) -> float:
    return float(1.36 / np.sqrt(len(sample)))


def rank_fits(sample: Sample) -> list[Fit]:
    """The recommended one first: the data itself if every shape with its SCV is rejected."""
    if sample.scv == 0:
        return [Fit(Distribution(sample.mean, 0, "constant"), 2, 0)]
    binned = _Binned(sample)
    fits = (_best_of_family(family, sample, binned) for family in _SHAPES)
    ranked = sorted(filter(None, fits), key=lambda fit: fit.aic)
    faithful = (fit for fit in ranked if abs(fit.distribution.scv / sample.scv - 1) <= _SAME_SCV)
    first = next((fit for fit in faithful if not is_rejected(fit, sample)), None)
    return [first or binned.data_itself(sample), *(fit for fit in ranked if fit is not first)]


def keeping_both_moments(sample: Sample) -> Distribution:
    """The two-moment fit, or a family with the same moments that describes the data far better."""
    plain = Distribution(sample.mean, sample.scv)
    if plain.shape == "constant":
        return plain
    binned = _Binned(sample)
    simple = (family for family in _SHAPES if family not in CORES)
    named = (plain.replace(family=f) for f in simple if _within(plain.scv, scv_range(f, 0.5)))
    best = min(map(binned.fit, named), key=lambda fit: fit.aic)
    return best.distribution if best.aic < binned.fit(plain).aic - _DECISIVE_AIC else plain


def _within(scv: float, span: tuple[float, float]) -> bool:
    return span[0] <= scv <= span[1]


def _best_of_family(family: Family, sample: Sample, binned: _Binned) -> Fit | None:
    if family == "exponential":
        return binned.fit(Distribution(sample.mean, 1, family))

    def at_peak(peak: float) -> Fit:
        return binned.fit(Distribution(sample.mean, sample.scv, family, peak))

    if family in SHIFTED:
        highest = min(float(sample.ordered[0]) / sample.mean, _HIGHEST_PEAK)
        return _lowest(at_peak, 0, highest) if highest > 0.01 else None
    peaks = (np.arange(21) / 20).tolist() if family == "triangular" else [0.5]
    if family in WITH_ZEROS:
        zeros = float(np.mean(sample.values == 0))
        peaks = [zeros] if 0 < zeros <= _HIGHEST_PEAK else []
    possible = (peak for peak in peaks if _within(sample.scv, scv_range(family, peak)))
    return min(map(at_peak, possible), key=lambda fit: fit.aic, default=None)


def _lowest(fit: Callable[[float], Fit], low: float, high: float) -> Fit:
    """Ever finer grids: a bounded shape's likelihood has cliffs that defeat smooth methods."""
    for _ in range(4):
        grid = np.linspace(low, high, 11).tolist()
        fits = [fit(x) for x in grid]
        best = min(range(len(grid)), key=lambda at: fits[at].aic)
        low, high = grid[max(best - 1, 0)], grid[min(best + 1, len(grid) - 1)]
    return fits[best]
