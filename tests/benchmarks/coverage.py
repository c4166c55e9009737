"""How often the 95% intervals hold the exact wait: python -m tests.benchmarks.coverage"""

import numpy as np

from pollgui import analyze
from tests.systems import E, G, queue, system

LOADS = (0.1, 0.3, 0.5, 0.7, 0.9, 0.99)


def random_poisson_system(random):
    switching = random.choice([0, 0.1, 1, 3])
    return system(
        *(
            queue(
                f"Q{i + 1}",
                random.uniform(0.2, 1),
                (E, G)[random.integers(2)],
                service=(random.uniform(0.3, 1.7), random.choice([0, 0.3, 1, 3])),
                switchover=(switching * random.uniform(0.3, 1.7), random.choice([0, 0.3, 1, 3])),
            )
            for i in range(random.integers(1, 6))
        )
    )


def covered(load, runs, precision=0.01):
    """For each queue of each run, whether its interval holds the exact wait."""
    hits = []
    for run in range(runs):
        seed = round(load * 100) * 10_000 + run
        model = random_poisson_system(np.random.default_rng(seed))
        found = analyze(model, "simulation", load, seed=seed, precision=precision, time_limit=60)
        hits.extend(
            abs(found.mean_wait - analyze(model, "exact", load).mean_wait) <= found.half_width
        )
    return hits


def covered_by_routing(routing, systems=10, runs=15):
    """No formula gives these waits, so the truth is a run that is eight times as precise."""
    hits = []
    for number in range(systems):
        model = random_poisson_system(np.random.default_rng(number)).replace(routing=routing)
        load = 0.2 + (0.2 if routing == "priority" else 0.6) * number / systems
        truth = analyze(model, load=load, precision=0.0025, seed=10**6).mean_wait
        for seed in range(runs):
            found = analyze(model, load=load, seed=100 * number + seed, precision=0.02)
            hits.extend(abs(found.mean_wait - truth) <= found.half_width)
    return hits


if __name__ == "__main__":
    for routing in ("skip-empty", "oldest-first", "priority"):
        hits = covered_by_routing(routing)
        print(f"{routing}: {np.mean(hits):.1%} of {len(hits)} intervals", flush=True)
    everything = []
    for load in LOADS:
        everything += (hits := covered(load, 200))
        print(f"load {load}: {np.mean(hits):.1%} of {len(hits)} intervals", flush=True)
    print(f"all: {np.mean(everything):.1%} of {len(everything)}")
