"""Designed plans beside known ones and longer searches.

python -m tests.benchmarks.design [SEED...]
"""

import sys
import time

from pollgui import analyze, optimize
from tests.systems import costed_bomberger, costed_plant

SEEDS = range(100, 106)


def timed_search(model, **options):
    start, shown = time.perf_counter(), []
    found = optimize(model, watch=lambda *_: shown.append(time.perf_counter()), **options)
    return found.system, time.perf_counter() - start, shown[0] - start if shown else 0


def cost_of(model, fill_rate=0.95):
    """By a run of its own, which no search has seen."""
    result = analyze(model, seed=77, fill_rate=fill_rate)
    return result.total_cost, result.missed_targets


def bombergers():
    for name, model, fill_rate in (
        ("steady", costed_bomberger(), 0.9999),
        ("random", costed_bomberger(0.25), 0.95),
        ("25% less", costed_bomberger(0.25, 0.75), 0.95),
    ):
        best, seconds, _ = timed_search(model, fill_rate=fill_rate)
        print(
            f"Bomberger, {name}: ${8 * cost_of(best, fill_rate)[0]:.2f} a day, in {seconds:.0f} s"
        )


def beside_a_longer_search(seed):
    model = costed_plant(seed)
    best, seconds, first = timed_search(model)
    longer, _, _ = timed_search(model, effort=20, seed=1)
    (cost, missed), (least, _) = cost_of(best), cost_of(longer)
    print(
        f"{len(model.queues)} products in {len(model.groups)} families: {cost / least - 1:+.1%}, "
        f"in {seconds:.0f} s, a first plan after {first:.1f} s, targets missed: {len(missed)}",
        flush=True,
    )


if __name__ == "__main__":
    optimize(costed_bomberger(0.25), effort=0.01)  # This compiles.
    if not sys.argv[1:]:
        bombergers()
    for seed in map(int, sys.argv[1:] or SEEDS):
        beside_a_longer_search(seed)
