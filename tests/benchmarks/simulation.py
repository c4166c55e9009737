"""Speed beside another checkout: python -m tests.benchmarks.simulation [FOLDER] [WORK...]

Each checkout runs in a process of its own. They take turns, so that both meet the same machine.
"""

import statistics
import subprocess
import sys
import time
from functools import partial
from pathlib import Path

ROOT = Path(__file__).parents[2]
COUNT = 30
FIRST_SEED = 7_000_000


def system_and_load(kind, turn):
    import numpy as np

    from pollgui.model.stability import highest_load
    from tests.benchmarks.accuracy import random_system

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
    from pollgui import analyze

    start = time.perf_counter()
    return analyze(*arguments, **options), time.perf_counter() - start


def random_to_one_per_cent(kind, turn):
    model, load = system_and_load(kind, turn)
    return timed(model, "simulation", load, time_limit=5)[1]


def heavy_to_one_per_cent(turn):
    from tests.systems import three_queues

    return timed(three_queues(), "simulation", 0.99, seed=turn)[1]


def million_customers(threads, turn):
    from tests.systems import three_queues

    run = timed(three_queues(), "simulation", precision=0.002, threads=threads)[0].simulated
    return 1e6 * run.seconds / run.customers


def exact_waits(turn):
    from tests.systems import E, many_queues, system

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


def serve():
    """Answers each line with the seconds that its work took, or with nothing if it is refused."""
    from pollgui import InputError

    heavy_to_one_per_cent(0)  # This compiles.
    for line in sys.stdin:
        turn, name = line.strip().split(" ", 1)
        try:
            print(WORK[name](int(turn)), flush=True)
        except (InputError, TypeError):  # An older System has no routing.
            print(flush=True)


def start(folder):
    """That folder's Pollgui, on this checkout's systems."""
    code = (
        f"import sys; sys.path.insert(0, {str(folder)!r}); import pollgui; "
        f"sys.path[0] = {str(ROOT)!r}; "
        f"from tests.benchmarks.simulation import serve; serve()"
    )
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    return subprocess.Popen([sys.executable, "-c", code], text=True, **pipes)


def compare(name, checkouts):
    seconds = [[] for _ in checkouts]
    for turn in range(COUNT):
        for checkout, own in zip(checkouts, seconds, strict=True):
            print(turn, name, file=checkout.stdin, flush=True)
            own += map(float, checkout.stdout.readline().split())
    ours, *theirs = (statistics.median(own) for own in seconds if own)
    beside = (f"; there {1e3 * one:.1f} ms, {one / ours:.2f} times as long" for one in theirs)
    print(f"{name}: {1e3 * ours:.1f} ms", *beside, sep="", flush=True)


if __name__ == "__main__":
    checkouts = [start(folder) for folder in (ROOT, *sys.argv[1:2])]
    for name in sys.argv[2:] or WORK:
        compare(name, checkouts)
    for checkout in checkouts:
        checkout.communicate()
