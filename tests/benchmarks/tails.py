"""Percentiles by formula, and the simulated ones' intervals: python -m tests.benchmarks.tails"""

from collections import defaultdict

import numpy as np

from pollgui import analyze
from pollgui.model.edits import scaled_to
from tests.benchmarks.accuracy import random_system
from tests.systems import queue, system

FIRST_SEED = 9_000_000
SHARES = (90, 95, 99)


def covered(load, runs):
    """For the M/M/1 queue: how often each interval holds the closed form."""
    hits, model = defaultdict(list), system(queue("Q", load, switchover=(0, 0)))
    for seed in range(runs):
        found = analyze(model, "simulation", seed=FIRST_SEED + seed)
        for what, waiting, spread in (
            ("wait", load, found.distribution),
            ("sojourn", 1, found.sojourn_distribution),
        ):
            for percent in (p for p in (50, *SHARES) if 1 - p / 100 < waiting):
                chance = 1 - percent / 100
                time = np.log(waiting / chance) / (1 - load)
                off = abs(spread.percentile(percent) - time)
                hits[f"{what} p{percent}"] += [*(off <= spread.percentile_half_width(percent))]
                if what == "wait":
                    off = abs(spread.chance_longer_than(time) - chance)
                    hits["chances"] += [*(off <= spread.chance_half_width(time))]
    return {key: np.mean(own) for key, own in hits.items()}


def errors(kind, count, poisson):
    """Against simulations whose 95th percentiles are within 0.7%."""
    found = []
    for seed in range(FIRST_SEED, FIRST_SEED + count):
        model = random_system(seed, kind)
        if poisson:
            model = model.replace(
                queues=[q.replace(interarrival=q.interarrival.with_scv(1)) for q in model.queues]
            )
        model = scaled_to(model, min(model.load, 0.9))
        truth = analyze(model, "simulation", precision=0.003, tail_precision=0.007, time_limit=0.7)
        ours, theirs = (
            np.array([r.wait_percentile(p) for p in SHARES])
            for r in (analyze(model, "refined"), truth)
        )
        found += [*(abs(ours - theirs)[theirs > 0] / theirs[theirs > 0])]
    return np.array(found)


if __name__ == "__main__":
    for poisson in (True, False):
        for kind in ("cyclic", "table", "no switch-overs"):
            found = errors(kind, 20, poisson)
            print(
                f"{'Poisson' if poisson else 'other'}, {kind}: mean {found.mean():.1%},",
                f"{np.mean(found < 0.07):.0%} within 7%",
                flush=True,
            )
    for load in (0.3, 0.7, 0.9, 0.95):
        print(
            f"load {load}:",
            ", ".join(f"{key} {share:.0%}" for key, share in covered(load, 250).items()),
            flush=True,
        )
