"""Distributions from a description in everyday terms."""

from typing import Literal

from pollgui.basics.errors import InputError
from pollgui.basics.numbers import brief, grouped
from pollgui.model.distribution import Distribution
from pollgui.model.families import FAMILY_LABELS
from pollgui.model.variability import WORDS

Spread = Literal["sd", "cv", "scv"]

PRESETS = {
    "Constant: always the same": WORDS["constant"],
    "Regular: mostly within half of the mean": WORDS["regular"],
    "Random: no pattern at all": WORDS["random"],
    "Bursty: clusters and long lulls": WORDS["bursty"],
}


def from_spread(mean: float, spread: float, kind: Spread) -> Distribution:
    if spread < 0:
        raise InputError("the variability must be 0 or more")
    if mean == 0:
        return Distribution(0, 0)
    relative = spread / mean if kind == "sd" else spread
    return Distribution(mean, relative if kind == "scv" else relative * relative)


def from_three_points(low: float, likely: float, high: float) -> Distribution:
    """The triangular distribution with this minimum, mode and maximum."""
    if not 0 <= low <= likely <= high:
        raise InputError(
            "the minimum, most likely and maximum must be 0 or more, and in that order"
        )
    if low == high:
        return Distribution(low, 0)
    mean, peak = (low + likely + high) / 3, (likely - low) / (high - low)
    scv = ((high - low) / mean) ** 2 * (1 - peak + peak**2) / 18
    return Distribution(mean, scv, "triangular", peak)


def shape_in_words(time: Distribution) -> str:
    """Such as "Gamma (shape 4, scale 0.75)"."""
    if time.shape == "empirical":
        return f"{FAMILY_LABELS[time.shape]} ({grouped(len(time.data))} values)"
    listed = "; ".join(f"{name} {brief(value)}" for name, value in time.parameters.items())
    return f"{FAMILY_LABELS[time.shape]} ({listed})"
