"""The instant methods against simulation, on random systems: python -m tests.benchmarks.accuracy

The refined method was calibrated on other seeds than these.
"""

from concurrent.futures import ThreadPoolExecutor

import numpy as np

from pollgui import Distribution, analyze
from pollgui.model.edits import scaled_to
from tests.systems import E, G, queue, system

FIRST_SEED = 3_000_000
COUNTS = {"cyclic": 400, "table": 150, "no switch-overs": 60}


def random_system(seed, kind):
    random = np.random.default_rng(seed)

    def between(low, high, size=None):
        return np.exp(random.uniform(np.log(low), np.log(high), size))

    count, load = int(random.integers(2, 13)), random.uniform(0.1, 0.95)
    shares, services = between(0.1, 1, count), between(0.3, 3, count)
    shares /= shares.sum()
    switching = 0 if kind == "no switch-overs" else between(0.05, 10)
    model = system(
        *(
            queue(
                f"Q{i}",
                load * shares[i] / services[i],
                (E, G)[random.integers(2)],
                between(0.1, 5),
                (services[i], between(0.1, 3)),
                (switching * random.uniform(0.5, 1.5), between(0.1, 2)),
            )
            for i in range(count)
        )
    )
    if kind == "mixed":
        return _mixed(model, random, shares)
    if kind == "shapes":
        return _with_shapes(_mixed(model, random, shares), random)
    if kind == "regular":
        return _more_regular(model, random, random.uniform(0.3, 1), random.choice([0, 1, 1]))
    if kind == "batches":
        sizes = random.choice([1, 2, 5, 12], count).tolist()
        queues = (q.replace(batch_size=k) for q, k in zip(model.queues, sizes, strict=True))
        return scaled_to(model.replace(queues=tuple(queues)[: random.integers(1, 7)]), load)
    if kind != "table":
        return model
    return _with_table(model, random, shares)


def _with_table(model, random, shares):
    count = len(shares)
    rows = [*range(count), *random.choice(count, random.integers(1, count + 1), p=shares)]
    return model.replace(visit_order=tuple(model.names[row] for row in random.permutation(rows)))


def _mixed(model, random, shares):
    """A tenth of the times nearly constant, a quarter with tables, a sixth without switch-overs."""
    model = _more_regular(model, random, 0.1, random.random() > 1 / 6, 9)
    shares = shares[: len(model.queues)]
    is_table = random.random() < 0.25 and len(shares) > 1
    return _with_table(model, random, shares / shares.sum()) if is_table else model


def _with_shapes(model, random):
    """With named families, as a fit to data gives them, and in a fifth of the cases breakdowns."""
    from pollgui import Breakdowns  # The simulation benchmark runs this module on version 1 too.

    def shaped(time):
        families = ["lognormal", "gamma", "weibull", "uniform" if time.scv < 1 / 3 else None]
        return time.replace(family=families[random.integers(4)]) if time.scv > 0.01 else time

    queues = [
        q.replace(interarrival=shaped(q.interarrival), service=shaped(q.service))
        for q in model.queues
    ]
    repair = Distribution(random.uniform(0.3, 8), random.choice([0.0, 1, 2]))
    failures = Breakdowns.of(random.uniform(0.8, 0.98), repair) if random.random() < 0.2 else None
    return scaled_to(model.replace(queues=tuple(queues), breakdowns=failures), model.load)


def _more_regular(model, random, share, switching, most=7):
    """With fewer queues, and this share of the times nearly constant."""

    def steadier(time):
        return time.with_scv(random.choice([0, 0.001, 0.02])) if random.random() < share else time

    queues = [
        q.replace(
            interarrival=steadier(q.interarrival),
            service=steadier(q.service),
            switchover=steadier(q.switchover).scaled(int(switching)),
        )
        for q in model.queues[: random.integers(1, most)]
    ]
    return scaled_to(model.replace(queues=tuple(queues)), model.load)


def errors(kind, count, precision=0.005):
    """Absolute relative errors of each queue's mean wait, by method."""
    methods = ["refined"] if kind == "table" else ["refined", "interpolation"]

    def compare(seed):
        model = random_system(seed, kind)
        settings = {"precision": precision, "seed": seed, "threads": 1, "time_limit": 4}
        truth = analyze(model, "simulation", **settings).mean_wait
        return np.array([abs(analyze(model, method).mean_wait / truth - 1) for method in methods])

    with ThreadPoolExecutor(2) as pool:
        found = list(pool.map(compare, range(FIRST_SEED, FIRST_SEED + count)))
    return dict(zip(methods, np.hstack(found), strict=True))


def errors_of_best(count, kind="mixed"):
    """Each system's largest error beyond the noise, and the share answered by formula."""
    found = []
    for seed in range(FIRST_SEED, FIRST_SEED + count):
        model = random_system(seed, kind)
        if not (result := analyze(model, "refined")).warning:
            truth = analyze(model, "simulation", precision=0.005, seed=seed, time_limit=2)
            off = abs(result.mean_wait - truth.mean_wait) - truth.half_width
            found.append((off / truth.mean_wait).max())
    return np.array(found), len(found) / count


if __name__ == "__main__":
    for kind in ("mixed", "shapes"):
        found, by_formula = errors_of_best(300, kind)
        figures = f"largest error {found.max():.1%}, {(found > 0.04).sum()} above 4%"
        print(f"best, {kind}: {by_formula:.0%} by formula, {figures}", flush=True)
    for kind, count in COUNTS.items():
        for method, found in errors(kind, count).items():
            figures = f"mean {found.mean():.2%}, 99% within {np.quantile(found, 0.99):.1%}"
            print(f"{kind}, {method}, {len(found)} queues: {figures}, largest {found.max():.1%}")
