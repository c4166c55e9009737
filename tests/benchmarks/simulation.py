"""The speed of the simulation: python -m tests.benchmarks.simulation [WORK...]"""

import statistics
import sys
import time
from contextlib import suppress
from functools import partial

import numpy as np

from pollgui import Unstable, analyze
from pollgui.model.stability import highest_load
from tests.benchmarks.accuracy import random_system
from tests.systems import E, many_queues, system, three_queues

COUNT = 30
FIRST_SEED = 7_000_000


def system_and_load(kind, turn):
    seed = FIRST_SEED + turn
    model = random_system(seed, kind if kind == "no switch-overs" else "cyclic")
    if kind == "limits":
        limits = np.random.default_rng(seed).choice([1, 2, 5, 10], len(model.queues)).tolist()
        queues = (
            q.replace(discipline="limited", limit=k)
            for q, k in zip(model.queues, limits, strict=True)
        )
        limited = model.replace(queues=tuple(queues))
        return limited, model.load * highest_load(limited)
    if kind == "routings":
        routing = ("skip-empty", "oldest-first", "priority")[seed % 3]
        return model.replace(routing=routing), min(model.load, 0.6)
    return model, model.load


def timed(*arguments, **options):
    start = time.perf_counter()
    return analyze(*arguments, **options), time.perf_counter() - start


def random_to_one_per_cent(kind, turn):
    model, load = system_and_load(kind, turn)
    return timed(model, "simulation", load, time_limit=5)[1]


def heavy_to_one_per_cent(turn):
    return timed(three_queues(), "simulation", 0.99, seed=turn)[1]


def million_customers(threads, turn):
    run = timed(three_queues(), "simulation", precision=0.002, threads=threads)[0].simulated
    return 1e6 * run.seconds / run.customers


def exact_waits(turn):
    model = system(*(q.replace(discipline=E) for q in many_queues(60).queues))
    return statistics.median(timed(model.replace(), "exact")[1] for _ in range(11))


WORK = {
    **{
        kind: partial(random_to_one_per_cent, kind)
        for kind in ("limits", "no switch-overs", "cyclic", "routings")
    },
    "load 0.99": heavy_to_one_per_cent,
    "a million customers, one core": partial(million_customers, 1),
    "a million customers, two cores": partial(million_customers, 2),
    "exact, 60 queues": exact_waits,
}


if __name__ == "__main__":
    heavy_to_one_per_cent(0)  # This compiles.
    for name in sys.argv[1:] or WORK:
        seconds = []
        for turn in range(COUNT):
            with suppress(Unstable):  # A few of the random routings are.
                seconds.append(WORK[name](turn))
        print(f"{name}: {1e3 * statistics.median(seconds):.1f} ms", flush=True)
