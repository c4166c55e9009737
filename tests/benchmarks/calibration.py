"""Fits the constants of the refined method and of the doubts about it.

    python -m tests.benchmarks.calibration refined|trust [--count N] [--keep FILE]

It prints a table to put in place of `Constants` in refined.py, or of `LIMITS` in trust.py, starting
from the present one. The accuracy benchmark uses other seeds.
"""

import argparse
import json
from pathlib import Path

import numpy as np
from scipy.optimize import least_squares, minimize
from scipy.special import expit

from pollgui import analyze
from pollgui.methods.analysis import simulate
from pollgui.methods.formulas import refined, trust
from pollgui.methods.formulas.moments import Moments
from pollgui.methods.simulation.outcome import Settings
from tests.benchmarks.accuracy import random_system

KINDS = (
    *("mixed", "mixed", "mixed", "regular", "mixed", "no switch-overs"),
    *("mixed", "cyclic", "mixed", "batches", "mixed", "table"),
)
PULL = 0.02
"""Towards the present constants, so that those which hardly matter stay where they are."""
MISS_COSTS = 9
"""A trusted figure that is 5% off costs as much as so many needless simulations."""


def simulated(count, keep):
    """Each system with its kind, its waits and their margins. `keep` saves simulating again."""
    known = json.loads(keep.read_text()) if keep and keep.exists() else {}
    kinds = {seed: KINDS[seed % len(KINDS)] for seed in range(count)}
    for seed, kind in (kinds | {10_000 + seed: "shapes" for seed in range(count // 6)}).items():
        model = random_system(5_000_000 + seed, kind)
        if str(seed) not in known:
            found = simulate(model, None, Settings(0.004, seed, most_customers=8e6))
            known[str(seed)] = [found.mean_wait.tolist(), found.half_width.tolist()]
        yield kind, model, *np.array(known[str(seed)])
    if keep:
        keep.write_text(json.dumps(known))


def fit_constants(systems):
    cases = [
        (Moments.of(model), np.array([model.load]), waits)
        for kind, model, waits, _ in systems
        if kind not in ("regular", "batches") and waits.all()
    ]

    def errors(logs):
        constants = refined.Constants(*np.exp(logs) * refined.CALIBRATED)
        return np.concatenate(
            [refined.waits(m, load, constants)[0] / w - 1 for m, load, w in cases]
        )

    start = np.zeros(len(refined.CALIBRATED))
    logs = least_squares(
        lambda x: np.append(errors(x), PULL * x), start, loss="cauchy", f_scale=0.015, max_nfev=8
    ).x
    now, then = (abs(errors(x)).clip(max=0.3).mean() for x in (start, logs))
    print(f"mean error {now:.2%} now, and {then:.2%} with")
    return refined.Constants(*(np.exp(logs) * refined.CALIBRATED).round(2).tolist())


def fit_limits(systems):
    signs, errors, is_mixed = [], [], []
    for kind, model, truth, margins in systems:
        waits = analyze(model, "refined").mean_wait
        refinement = refined.Refinement(Moments.of(model), np.array([model.load]))
        signs.append(np.transpose(np.broadcast_arrays(*trust.signs_of(refinement, waits))))
        errors.append(((abs(waits - truth) - margins) / truth.clip(1e-9)).max())
        is_mixed.append(kind == "mixed")
    firsts, errors = np.cumsum([0, *map(len, signs[:-1])]), np.array(errors)
    shares = np.square((np.vstack(signs) / trust.LIMITS).clip(max=1e3))
    worth = 1 - MISS_COSTS * (errors / 0.025 - 1).clip(0, 3)

    def doubt(logs):
        return np.maximum.reduceat(shares @ np.exp(-2 * logs), firsts) + 1e-12

    def loss(logs):
        return -worth @ expit(-4 * np.log(doubt(logs))) + PULL * len(worth) * logs @ logs / 4

    start = np.zeros(len(trust.LIMITS))
    for logs in (start, best := minimize(loss, start).x):
        trusted = doubt(logs) < 1
        misses = (errors[trusted] > 0.04).sum()
        print(
            f"{trusted[is_mixed].mean():.1%} of the mixed systems trusted; {misses} misses in all"
        )
    return trust.Signs(*(np.exp(best) * trust.LIMITS).round(3).tolist())


if __name__ == "__main__":
    parser = argparse.ArgumentParser()
    parser.add_argument("what", choices=["refined", "trust"])
    parser.add_argument("--count", type=int, default=2880)
    parser.add_argument("--keep", type=Path)
    arguments = parser.parse_args()
    systems = list(simulated(arguments.count, arguments.keep))
    print((fit_limits if arguments.what == "trust" else fit_constants)(systems))
