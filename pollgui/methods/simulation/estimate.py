"""Mean waits and their confidence intervals, from batches and control variates."""

from typing import NamedTuple

import numpy as np

from pollgui.model.numbers import Floats

_STUDENT_95 = 1.97  # there are always more than 200 degrees of freedom
_CORRELATION_BY_CHANCE = 0.12


class Estimate(NamedTuple):
    mean: Floats
    half_width: Floats
    correlation: Floats
    """Between successive batches; high when they are too short."""


def estimate(wait_sums: Floats, counts: Floats, controls: Floats) -> Estimate:
    """Arrays are by lane, batch and queue (or control). Every queue must have had a customer.

    The batches' sums and counts are regressed on the controls and read off where those are 0.
    """
    lanes, batches, queues = counts.shape
    sums, served = wait_sums.reshape(-1, queues), counts.reshape(-1, queues)
    columns = controls.reshape(lanes * batches, -1)
    sizes = np.abs(columns).max(axis=0)
    design = np.column_stack((np.ones(len(columns)), columns[:, sizes > 0] / sizes[sizes > 0]))
    solver = np.linalg.pinv(design, rcond=1e-9)
    if (solver[0] @ served <= 0).any() or (solver[0] @ sums < 0).any():
        design = design[:, :1]  # in a very short run the regression can go wild
        solver = np.linalg.pinv(design)
    weight, typical_count = solver[0], solver[0] @ served
    mean = weight @ sums / typical_count
    errors = (sums - mean * served) / typical_count
    residuals = errors - design @ (solver @ errors)
    # The jackknife's variance, which allows for a few wild batches pulling the fit their way.
    leverage = np.einsum("bc,cb->b", design, solver).clip(max=0.99)
    variance = (weight / (1 - leverage)) ** 2 @ residuals**2
    by_lane = residuals.reshape(lanes, batches, queues)
    products = (by_lane[:, 1:] * by_lane[:, :-1]).mean(axis=(0, 1))
    # Residuals at the level of rounding say nothing about correlation.
    floor = (1e-9 * mean) ** 2 + 1e-300
    correlation = (products / ((residuals**2).mean(axis=0) + floor)).clip(-1, 0.9)
    # Above 0 it is a slow drift. Below 0 it is the cut through a cycle, which gives one batch
    # what it takes from the next, and cancels in the total.
    real = np.where(np.abs(correlation) > _CORRELATION_BY_CHANCE, correlation, 0)
    widening = np.where(real > 0, (1 + real) / (1 - real), np.maximum(1 + 2 * real, 0.4))
    return Estimate(mean, _STUDENT_95 * np.sqrt(variance * widening), correlation)
