"""Fits the refined method's constants: python -m tests.benchmarks.calibration [trust] [COUNT]

It prints a table to put in place of `Constants` in refined.py, or with "trust" of `LIMITS` in
trust.py, starting from the present one. The accuracy benchmark uses other seeds.
"""

import sys

import numpy as np
from scipy.optimize import least_squares

from pollgui import analyze
from pollgui.methods import refined, trust
from pollgui.methods.moments import Moments
from tests.benchmarks.accuracy import random_system

PULL = 0.02
"""Towards the present constants, so that those which hardly matter stay where they are."""
MISS_COSTS = 40
"""As many simulations as one trusted figure that is over 4% off."""


def simulated(kinds, count):
    for seed in range(count):
        model = random_system(5_000_000 + seed, kinds[seed % len(kinds)])
        yield (
            model,
            analyze(model, "simulation", precision=0.004, seed=seed, time_limit=2).mean_wait,
        )


def fit_constants(count):
    cases = [
        (Moments.of(m), np.array([m.load]), w)
        for m, w in simulated(("cyclic", "cyclic", "table", "no switch-overs"), count)
    ]

    def errors(logs):
        constants = refined.Constants(*np.exp(logs) * refined.CALIBRATED)
        return np.concatenate(
            [refined.waits(m, load, constants)[0] / w - 1 for m, load, w in cases]
        )

    start = np.zeros(len(refined.CALIBRATED))
    logs = least_squares(
        lambda x: np.append(errors(x), PULL * x), start, loss="soft_l1", f_scale=0.02, max_nfev=12
    ).x
    print(
        f"mean error {abs(errors(start)).mean():.2%} now, and {abs(errors(logs)).mean():.2%} with"
    )
    return refined.Constants(*(np.exp(logs) * refined.CALIBRATED).round(2).tolist())


def fit_limits(count):
    signs, is_bad = [], []
    for model, truth in simulated(
        ("mixed", "mixed", "mixed", "regular", "batches", "no switch-overs"), count
    ):
        waits = analyze(model, "refined").mean_wait
        signs.append(
            trust.signs_of(refined.Refinement(Moments.of(model), np.array([model.load])), waits)
        )
        is_bad.append((abs(waits - truth) > 0.04 * truth).any())

    def worth(limits):
        trusted = np.square(signs / limits).sum(axis=1) < 1
        return trusted.sum() - MISS_COSTS * (trusted & is_bad).sum()

    limits, random = np.array(trust.LIMITS), np.random.default_rng(0)
    for _ in range(3000):
        limits = max(limits, limits * np.exp(random.normal(0, 0.2, len(limits))), key=worth)
    return trust.Signs(*limits.round(3).tolist())


if __name__ == "__main__":
    count = next((int(word) for word in sys.argv[1:] if word.isdecimal()), 1500)
    print((fit_limits if "trust" in sys.argv else fit_constants)(count))
