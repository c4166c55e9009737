"""Mean waits and their confidence intervals, from batches and control variates."""

from typing import NamedTuple

import numpy as np

from pollgui.basics.numbers import Floats

_STUDENT_95 = 1.97  # there are always more than 200 degrees of freedom
_CORRELATION_BY_CHANCE = 0.12
_FEWEST_BATCHES_IN_A_CONTROL = 4
_LARGEST_BIAS = 0.35


class Estimate(NamedTuple):
    mean: Floats
    half_width: Floats
    correlation: Floats
    """Between successive batches; high when they are too short."""


def estimate(
    waits: Floats, served: Floats, own_controls: Floats, shared_controls: Floats
) -> Estimate:
    """Arrays are by lane and batch. Every queue must have had a customer.

    Each queue's waits and counts are regressed on the controls, and read off where those are 0.
    """
    lanes, batches, queues = waits.shape
    waits, served = (sums.reshape(lanes * batches, queues).T for sums in (waits, served))
    own = own_controls.reshape(lanes * batches, queues, -1).transpose(1, 2, 0)
    shared = shared_controls.reshape(lanes * batches, -1).T
    design = np.empty((queues, 1 + len(shared) + own.shape[1], lanes * batches))
    design[:, 0], design[:, 1 : 1 + len(shared)] = 1, shared
    design[:, 1 + len(shared) :] = own
    # A control that a few batches dominate is no help, and its mean may be far from 0 in the run.
    sizes = np.abs(design).max(axis=2, keepdims=True)
    design /= np.where(sizes > 0, sizes, 1)
    design[(design**2).sum(axis=2) < _FEWEST_BATCHES_IN_A_CONTROL] = 0
    # Constant times leave controls that are only rounding, all of one sign and so not of mean 0.
    is_biased = np.abs(design.mean(axis=2)) > _LARGEST_BIAS * design.std(axis=2)
    is_biased |= design.min(axis=2) * design.max(axis=2) >= 0
    design[:, 1:][is_biased[:, 1:]] = 0
    solver = _solver(design)
    weight = solver[:, 0]
    is_wild = ((weight * served).sum(axis=1) <= 0) | ((weight * waits).sum(axis=1) < 0)
    if is_wild.any():  # In a very short run the regression can go wild.
        design[is_wild, 1:] = 0
        solver = _solver(design)
        weight = solver[:, 0]
    typical_count = (weight * served).sum(axis=1)
    mean = (weight * waits).sum(axis=1) / typical_count
    errors = (waits - mean[:, None] * served) / typical_count[:, None]
    residuals = errors - (design.mT @ (solver @ errors[..., None]))[..., 0]
    # The jackknife's variance, which allows for a few wild batches pulling the fit their way.
    leverage = np.einsum("qcb,qcb->qb", design, solver).clip(max=0.99)
    variance = ((weight / (1 - leverage) * residuals) ** 2).sum(axis=1)
    by_lane = residuals.reshape(queues, lanes, batches)
    products = (by_lane[..., 1:] * by_lane[..., :-1]).mean(axis=(1, 2))
    # Residuals at the level of rounding say nothing about correlation.
    floor = (1e-9 * mean) ** 2 + 1e-300
    correlation = (products / ((residuals**2).mean(axis=1) + floor)).clip(-1, 0.9)
    # Above 0 it is a slow drift. Below 0 it is the cut through a cycle, which gives one batch
    # what it takes from the next, and cancels in the total.
    real = np.where(np.abs(correlation) > _CORRELATION_BY_CHANCE, correlation, 0)
    widening = np.where(real > 0, (1 + real) / (1 - real), np.maximum(1 + 2 * real, 0.4))
    return Estimate(mean, _STUDENT_95 * np.sqrt(variance * widening), correlation)


def _solver(design: Floats) -> Floats:
    """Least squares for each queue. The ridge copes with controls that repeat each other."""
    gram = design @ design.mT
    ridge = np.diag(np.append(0, np.full(design.shape[1] - 1, 1e-7)))
    solver: Floats = np.linalg.inv(gram + ridge) @ design
    return solver
