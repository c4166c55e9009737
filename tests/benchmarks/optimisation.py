"""The search beside enumeration, and its time: python -m tests.benchmarks.optimisation"""

import time
from itertools import product

from pollgui import InputError, analyze, optimize
from pollgui.basics.progress import ignore_progress
from pollgui.model.edits import scaled_to
from pollgui.studies.optimisation.objective import Objective
from pollgui.studies.optimisation.optimise import CONFIRMATION, optimise
from pollgui.studies.optimisation.search import search
from pollgui.studies.optimisation.space import Space
from tests.systems import random_plant, with_every


def limited_plant(count, seed):
    return with_every(scaled_to(random_plant(count, seed), 0.55), discipline="limited", limit=8)


def cost(model, precision):
    try:
        return analyze(model, "simulation", precision=precision, seed=7, time_limit=1).waiting_cost
    except InputError:
        return float("inf")


if __name__ == "__main__":
    for goal in ("cost", "stock"):
        start = time.perf_counter()
        found = optimize(
            limited_plant(8, 0),
            ["order", "discipline", "routing", "limit", "visit-time-limit"],
            goal=goal,
        )
        print(
            f"8 queues, everything, {goal}: {found.verdict} of {found.tried}",
            f"in {time.perf_counter() - start:.1f} s",
        )
    for over in ["order,discipline,table"]:
        start = time.perf_counter()
        found = optimise(Space(random_plant(12, 0), over.split(",")), CONFIRMATION)
        print(f"12 queues, {over}: {found.tried} plans in {time.perf_counter() - start:.1f} s")
    for seed in range(3):
        model = limited_plant(2, seed)
        plans = (
            model.replace(
                routing=routing,
                queues=[q.replace(limit=k) for q, k in zip(model.queues, limits, strict=True)],
            )
            for routing in ("fixed", "skip-empty", "oldest-first", "priority")
            for limits in product((1, 2, 3, 5, 10, 20), repeat=2)
        )
        best = optimize(model, ["routing", "limit"]).system
        gap = (
            cost(best, 0.003)
            / min(cost(p, 0.003) for p in sorted(plans, key=lambda p: cost(p, 0.03))[:6])
            - 1
        )
        print(f"2 queues, routing and limits, beside enumeration: {gap:+.1%}", flush=True)
    for count, over in ((7, "order"), (5, "order,discipline")):
        gaps = []
        for seed in range(10, 12):
            space = Space(random_plant(count, seed), over.split(","))
            listed = space.listed(20_000)
            optimum = min(map(Objective(space, 1, ignore_progress), listed))
            searched = Objective(space, len(listed) // 4, ignore_progress)
            search(space, searched)
            gaps.append(searched(searched.best()).cost / optimum.cost - 1)
        print(
            f"{count} queues, {over}, a quarter of {len(listed)} plans: at worst +{max(gaps):.2%}"
        )
