"""The search beside enumeration, and its time: python -m tests.benchmarks.optimisation"""

import time

from pollgui.model.progress import ignore_progress
from pollgui.studies.optimisation.objective import Objective
from pollgui.studies.optimisation.optimise import CONFIRMATION, optimise
from pollgui.studies.optimisation.search import search
from pollgui.studies.optimisation.space import Space
from tests.systems import random_plant

if __name__ == "__main__":
    for count, over in ((8, "order"), (6, "order,discipline"), (4, "table,discipline")):
        gaps = []
        for seed in range(10, 16):
            space = Space(random_plant(count, seed), over.split(","))
            listed = space.listed(20_000)
            optimum = min(map(Objective(space, 1, ignore_progress), listed))
            searched = Objective(space, len(listed) // 4, ignore_progress)
            search(space, searched)
            gaps.append(searched(searched.best()).cost / optimum.cost - 1)
        print(
            f"{count} queues, {over}, a quarter of {len(listed)} set-ups: at worst +{max(gaps):.2%}"
        )
    for over in ("order,discipline", "order,discipline,table"):
        start = time.perf_counter()
        found = optimise(Space(random_plant(12, 0), over.split(",")), CONFIRMATION)
        print(f"12 queues, {over}: {found.tried} set-ups in {time.perf_counter() - start:.1f} s")
