"""Where a sample breaks the model's assumption of independent times from one distribution.

Each test asks for both significance (about 1 in 1,000) and an effect large enough to matter.
"""

from collections.abc import Callable

import numpy as np

from pollgui.basics.numbers import Floats, brief, percent
from pollgui.fitting.closures import DAY, long_gaps
from pollgui.fitting.sample import Sample
from pollgui.model.units import readable_duration

_ENOUGH = 50
_SIGMAS = 3.3
_SMALLEST_CORRELATION = 0.1
_MOST_RANKED = 50_000
_PARTS_OF_DAY = 8


def diagnose(sample: Sample) -> list[str]:
    checks: tuple[Callable[[Sample], str | None], ...] = (
        _few_observations,
        _long_gaps,
        _daily_cycle,
        _trend,
        _serial_correlation,
        _ties,
        _two_peaks,
    )
    checks = checks if sample.scv else (_few_observations,)
    return [warning for check in checks if (warning := check(sample))]


def _few_observations(sample: Sample) -> str | None:
    if len(sample) >= _ENOUGH:
        return None
    return (
        f"Few observations: with {len(sample)}, the SCV and the shape are little more than guesses."
    )


def _long_gaps(sample: Sample) -> str | None:
    long = sample.values[long_gaps(sample)]
    if not len(long):
        return None
    shortest = brief(long.min()) if sample.starts is None else readable_duration(long.min())
    return (
        f"Long gaps: {len(long)} of {shortest} or more, such as nights, weekends or stoppages. "
        "They inflate the mean and the SCV; consider leaving them out."
    )


def _ranks(values: Floats) -> Floats:
    """Standardised, so that a mean of products is a rank correlation."""
    _, which, counts = np.unique(values, return_inverse=True, return_counts=True)
    ranks: Floats = (np.cumsum(counts) - counts / 2)[which]
    ranks -= ranks.mean()
    return ranks / (float(ranks.std()) or 1)


def _stands_out(correlation: float, count: int) -> bool:
    return abs(correlation) > max(_SIGMAS / count**0.5, _SMALLEST_CORRELATION)


def _trend(sample: Sample) -> str | None:
    spaced = sample.values[:: len(sample) // _MOST_RANKED + 1]
    correlation = float(np.mean(_ranks(spaced) * _ranks(np.arange(len(spaced), dtype=float))))
    if not _stands_out(correlation, len(spaced)):
        return None
    if abs(correlation) > 0.98:
        return "Trend: the values are in order of size, so their independence cannot be checked."
    return (
        f"Trend: the times get {'longer' if correlation > 0 else 'shorter'} through the data. The "
        "model assumes a steady state; fit the period that you want to plan for."
    )


def _serial_correlation(sample: Sample) -> str | None:
    values = sample.values[:_MOST_RANKED]
    ranks = _ranks(values)
    correlation = float(np.mean(ranks[1:] * ranks[:-1]))
    if not _stands_out(correlation, len(values)):
        return None
    follows, waits = ("long", "longer") if correlation > 0 else ("short", "shorter")
    return (
        f"Serial correlation: a long time tends to be followed by a {follows} one (rank "
        f"correlation {brief(correlation, 2)}). The model assumes independence, so true waits may "
        f"be {waits} than it says."
    )


def _daily_cycle(sample: Sample) -> str | None:
    """An analysis of variance over the days, which burstiness alone does not mislead."""
    if sample.starts is None or not 3 * DAY < np.ptp(sample.starts) < 40_000 * DAY:
        return None
    from scipy.special import fdtrc  # slow to import

    slot = (sample.starts // (DAY / _PARTS_OF_DAY)).astype(np.int64)
    counts = np.bincount(slot - slot[0])[1:-1]
    counts = counts[: len(counts) // _PARTS_OF_DAY * _PARTS_OF_DAY].reshape(-1, _PARTS_OF_DAY)
    # Hours and days that are shut, and the partly open ones next to them, are long gaps instead.
    shut = ~counts.any(axis=0)
    counts = counts[counts.any(axis=1)][:, ~(shut | np.roll(shut, 1) | np.roll(shut, -1))]
    days, parts = counts.shape
    if days < 2 or parts < 2:
        return None
    means = counts.mean(axis=0)
    ratio = days * means.var(ddof=1) / max(counts.var(axis=0, ddof=1).mean(), 1e-9)
    if fdtrc(parts - 1, parts * (days - 1), ratio) > 0.001 or means.max() < 1.3 * means.min():
        return None
    return (
        f"Daily cycle: the busiest hours see {brief(means.max() / means.min(), 2)} times the "
        "arrivals of the quietest. The model assumes a steady rate; fit the peak hours alone."
    )


def _ties(sample: Sample) -> str | None:
    counts = np.diff(np.flatnonzero(np.diff(sample.ordered, prepend=-1, append=np.inf)))
    equal_pairs = float(counts @ (counts - 1.0)) / (len(sample) * (len(sample) - 1))
    zeros = float(np.mean(sample.values == 0))
    if zeros > 0.05:
        return (
            f"Many ties: {percent(zeros, 0)} of the times are 0. Either the clock is too coarse, "
            "or customers come in batches, which a smooth shape does not capture."
        )
    if equal_pairs > 0.1:
        return (
            f"Many ties: there are only {len(counts)} different values. Coarse rounding adds to "
            "the SCV and blurs the shape."
        )
    return None


def _two_peaks(sample: Sample) -> str | None:
    low, high = sample.ordered[[len(sample) // 100, -1 - len(sample) // 100]]
    inside = sample.ordered[(sample.ordered >= low) & (sample.ordered <= high)]
    bins = min(10, int(np.count_nonzero(np.diff(inside))) // 3)
    if bins < 3 or high - low < 1e-9 * high:
        return None
    counts = np.histogram(inside, bins)[0]
    lower_peak = np.minimum(
        np.maximum.accumulate(counts), np.maximum.accumulate(counts[::-1])[::-1]
    )
    deep = (lower_peak - counts > _SIGMAS * np.sqrt(lower_peak + counts)) & (
        counts < lower_peak / 2
    )
    if not deep.any():
        return None
    return (
        "Two peaks: the data look like a mix of two kinds, which no standard shape fits. "
        "Use the data itself, or split the queue."
    )
