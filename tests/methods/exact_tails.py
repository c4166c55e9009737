"""Exact percentiles for Poisson arrivals, by the ages' transform followed round by round."""

import numpy as np
from scipy.special import comb

TERMS = np.arange(41)
AVERAGING = np.append(np.ones(25), 1 - np.cumsum(comb(16, np.arange(16))) / 2**16)


def laplace(time, s):
    p = time.parameters
    if time.shape == "constant":
        return np.exp(-s * time.mean)
    if time.shape == "hyperexponential":
        return p["p"] / (1 + s / p["rate1"]) + (1 - p["p"]) / (1 + s / p["rate2"])
    if time.shape == "erlang":
        phase = 1 / (1 + s / p["rate"])
        return (p["p"] + (1 - p["p"]) * phase) * phase ** (p["k"] - 1)
    return (1 + s * time.mean * time.scv) ** (-1 / time.scv)


def age_transform(system, s):
    """By visit, for an `s` by visit. Switch-overs of 0 are taken as tiny constants."""
    route, count = system.route, len(system.route)
    z, logs = np.zeros((len(system.queues), *s.shape), complex), np.zeros_like(s)
    for done in range(100_000):
        for at in reversed(range(count)):
            q, total, time = system.queues[route[at]], z.sum(axis=0), system.switchovers[at]
            logs += (
                np.log(laplace(time, total))
                if time.scv and time.mean
                else -total * (time.mean or 1e-7)
            )
            own = z[route[at]]
            others = total - own
            for _ in range(1 if q.discipline == "gated" else 300):
                own, old = q.arrival_rate * (1 - laplace(q.service, others + own)), own
                if abs(own - old).max() <= 1e-7 * abs(own).max():
                    break
            z[route[at]] = own
            if not done:
                z[route[at], at] += s[at]
        if (abs(z).sum(axis=0) < 1e-6 * abs(s) + 1e-14).all():
            return np.expm1(logs)
    raise AssertionError("the recursion does not die out")


def tails(system, times, with_service=False):
    """P(wait > t) for times by queue and point."""
    s = (8 + 1j * np.pi * TERMS) / times[..., None]
    service = np.array([laplace(q.service, own) for q, own in zip(system.queues, s, strict=True)])
    loads, gated = np.array([(q.load, q.discipline == "gated") for q in system.queues]).T[
        ..., None, None
    ]
    u = system.arrival_rates[:, None, None] * (1 - service)
    route = np.array(system.route)
    at_u, at_s = age_transform(system, np.stack([u * gated, s], axis=1)[route]).swapaxes(0, 1)
    cycle = sum(time.mean or 1e-7 for time in system.switchovers) / (1 - system.load)
    summed = np.array([(at_u - at_s)[route == row].sum(axis=0) for row in range(len(loads))])
    wait = summed / (cycle * (s - u)) * (service if with_service else 1)
    terms = ((1 - wait) / s).real * (-1.0) ** TERMS * np.where(TERMS, 1, 0.5)
    return np.exp(8) / times * (terms @ AVERAGING)


def percentiles(system, guesses, shares, with_service=False):
    """Two secant steps from guesses by queue and share."""
    times, wanted = guesses, np.log(1 - np.array(shares))
    for step in (1.03, 1.005):
        found = tails(system, np.hstack([times / step, times * step]), with_service)
        low, high = np.split(np.log(found.clip(1e-9)), 2, axis=1)
        change = (2 * wanted - low - high) / np.minimum(high - low, -1e-9)
        times = times * np.exp((np.log(step) * change).clip(-0.3, 0.3))
    return times
