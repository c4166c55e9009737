"""How often the player's 95% intervals cover: python -m tests.benchmarks.played_coverage

The truth for each random mix of all features is a run with a tenth of the margin.
"""

import numpy as np

from pollgui import InputError, analyze
from pollgui.methods.simulation.compilation import part_for
from tests.plain_player import random_mix

if __name__ == "__main__":
    hits = {"on a wheel": [], "without one": []}
    for model in map(random_mix, range(1000, 1120)):
        try:
            if part_for(model) == "tuned":
                continue
            truth = analyze(model, precision=0.001, seed=999, time_limit=2).mean_wait
        except InputError:  # This mix cannot keep up.
            continue
        for seed in range(8):
            result = analyze(model, seed=seed)
            covers = np.abs(result.mean_wait - truth) <= result.half_width
            hits["on a wheel" if model.wheel else "without one"] += covers.tolist()
    for kind, own in hits.items():
        print(f"{kind}: {np.mean(own):.1%} of {len(own):,} intervals")
