"""Distributions from measurements."""

from collections.abc import Iterable

import numpy as np

from pollgui.basics import limits
from pollgui.basics.errors import InputError
from pollgui.fitting.report import FitReport, fit_sample
from pollgui.fitting.sample import Sample


def fit(
    values: Iterable[float] | Sample, *, timestamps: bool = False, leave_out_gaps: bool = False
) -> FitReport:
    """Fit distributions to measured durations.

    Args:
        values: The durations, in the order of measurement.
        timestamps: The values are moments in seconds, and the gaps between them are fitted.
        leave_out_gaps: Drop long gaps, such as nights and weekends.

    Returns:
        A report with `mean`, `scv`, the ranked `fits`, the `recommended` Distribution, which keeps
        the data's mean and SCV, and `warnings`.

    >>> found = fit([4, 5, 6, 5, 7, 3])
    >>> found.mean, round(found.scv, 2)
    (5.0, 0.08)
    """
    sample = values if isinstance(values, Sample) else _sample_of(values, timestamps)
    return fit_sample(sample, leave_out_gaps)


def _sample_of(values: Iterable[float], timestamps: bool) -> Sample:
    try:
        data = np.array(None if isinstance(values, str | bytes) else list(values), dtype=float)
    except (TypeError, ValueError):
        data = np.zeros(())
    if data.ndim != 1:
        raise InputError("values must be one list of numbers")
    wrong = ~np.isfinite(data) | (not timestamps) & ((data < 0) | (data > limits.LONGEST_TIME))
    if wrong.any():
        raise InputError(f"values[{wrong.argmax()}] is {data[wrong][0]}, which is no duration")
    return Sample.between(data) if timestamps else Sample(data)
