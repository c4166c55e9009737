"""The error of the closed form for binomial disciplines, on random systems."""

import numpy as np

from pollgui import analyze
from tests.systems import queue, system

SYSTEMS = 150


def random_system(random, arrival_scvs):
    count = int(random.integers(2, 6))
    queues = []
    for row, share in enumerate(random.dirichlet(np.full(count, 2))):
        service, switchover = (
            (random.uniform(0.2, 2), random.choice([0, 0.5, 1, 2])) for _ in "ab"
        )
        rule = random.choice(["binomial-gated", "binomial-exhaustive"]).item()
        scv, chance = random.choice(arrival_scvs), random.uniform(0.2, 1)
        queues.append(
            queue(f"Q{row}", share / service[0], rule, scv, service, switchover, chance=chance)
        )
    return system(*queues)


def main():
    for name, scvs in (("Poisson", [1]), ("SCV 0.25 to 2", [0.25, 0.5, 2]), ("SCV 3 to 5", [3, 5])):
        random, errors = np.random.default_rng(2011), []
        for _ in range(SYSTEMS):
            model, load = random_system(random, scvs), random.uniform(0.1, 0.95)
            truth = analyze(model, load=load, precision=0.003).mean_wait
            errors += abs(analyze(model, "interpolation", load).mean_wait / truth - 1).tolist()
        print(
            f"{name}: {np.mean(errors):.1%} on average, {np.quantile(errors, 0.95):.1%} for 19 "
            f"queues in 20, {max(errors):.1%} at worst"
        )


if __name__ == "__main__":
    main()
