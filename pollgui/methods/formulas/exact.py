"""Exact mean waits for Poisson arrivals, in O(N³)."""

import numpy as np

from pollgui.basics.numbers import Floats
from pollgui.methods.formulas.ages import Ages, in_portions
from pollgui.methods.formulas.moments import Moments


def waits(m: Moments, loads: Floats) -> Floats:
    return in_portions(lambda m, loads: waits_from(Ages(m, loads)), m, loads)


def waits_from(ages: Ages) -> Floats:
    m = ages.m
    residual_age = ages.residual(ages.variance(ages.visit_variance(1 + m.service_scv)))
    return np.where(
        m.gated,
        (1 + ages.queue_load) * residual_age,
        residual_age + ages.growth * m.residual_service,
    )
