"""The time to ±1%, beside another checkout: python -m tests.benchmarks.simulation [FOLDER]"""

import json
import statistics
import subprocess
import sys
import time
from pathlib import Path

ROOT = Path(__file__).parents[2]
COUNT = 30
FIRST_SEED = 7_000_000


def systems(kind):
    import numpy as np

    from pollgui.model.stability import highest_load
    from tests.benchmarks.accuracy import random_system

    for seed in range(FIRST_SEED, FIRST_SEED + COUNT):
        model = random_system(seed, kind if kind == "no switch-overs" else "cyclic")
        load = model.load
        if kind == "limits":
            limits = np.random.default_rng(seed).choice([1, 2, 5, 10], len(model.queues)).tolist()
            queues = (
                q.replace(discipline="limited", limit=k)
                for q, k in zip(model.queues, limits, strict=True)
            )
            model = model.replace(queues=tuple(queues))
            load *= highest_load(model)
        elif kind == "routings":
            model, load = (
                model.replace(routing=("skip-empty", "oldest-first", "priority")[seed % 3]),
                min(load, 0.6),
            )
        yield model, load


def measure(kinds):
    from pollgui import InputError, analyze

    analyze(next(systems("cyclic"))[0], "simulation", precision=0.5)
    for kind in kinds:
        seconds = []
        for model, load in systems(kind):
            start = time.perf_counter()
            try:
                analyze(model, "simulation", load, time_limit=5)
            except InputError:
                continue
            seconds.append(time.perf_counter() - start)
        print(json.dumps([kind, statistics.median(seconds)]))


def medians(folder, *kinds):
    """That folder's Pollgui, on this checkout's systems."""
    code = (
        f"import sys; sys.path.insert(0, {str(folder)!r}); import pollgui; "
        f"sys.path[0] = {str(ROOT)!r}; "
        f"from tests.benchmarks.simulation import measure; measure({kinds!r})"
    )
    lines = subprocess.check_output([sys.executable, "-c", code], text=True).splitlines()
    return dict(map(json.loads, lines))


if __name__ == "__main__":
    shared = "limits", "no switch-overs", "cyclic"
    theirs = medians(sys.argv[1], *shared) if sys.argv[1:] else {}
    for kind, ours in medians(ROOT, *shared, "routings").items():
        beside = (
            f"; there {theirs[kind]:.3f} s, {theirs[kind] / ours:.1f} times as long"
            if kind in theirs
            else ""
        )
        print(f"{kind}: {ours:.3f} s{beside}")
