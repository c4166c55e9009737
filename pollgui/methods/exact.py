"""Exact mean waits for Poisson arrivals, in O(N³)."""

import numpy as np

from pollgui.methods.ages import Ages, in_portions
from pollgui.methods.moments import Moments
from pollgui.model.numbers import Floats


def waits(m: Moments, loads: Floats) -> Floats:
    return in_portions(_waits, m, loads)


def _waits(m: Moments, loads: Floats) -> Floats:
    ages = Ages(m, loads)
    return poisson_waits(ages, ages.residual(ages.variance(ages.visit_variance(1.0))))


def poisson_waits(ages: Ages, residual_age: Floats) -> Floats:
    return np.where(
        ages.m.gated,
        (1 + ages.queue_load) * residual_age,
        residual_age + ages.growth * ages.m.residual_service,
    )
