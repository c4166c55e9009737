"""Verdicts and 95% lead times on plant-like systems, some with rare long or constant times.

python -m tests.benchmarks.promises [COUNT] [FIRST_SEED]
"""

import sys

import numpy as np

from pollgui import Breakdowns, Distribution, LeadTime, Queue, System, analyze

KINDS = ("plain", "breakdown", "job", "switch-over", "service", "constant")


def plant(seed):
    rng = np.random.default_rng(seed)
    kind, size, load = KINDS[seed % len(KINDS)], rng.integers(3, 16), rng.uniform(0.4, 0.85)

    def between(low, high):
        return float(np.exp(rng.uniform(np.log(low), np.log(high))))

    def scv(*usual):
        return 0 if kind == "constant" and rng.random() < 0.9 else float(rng.choice(usual))

    shares, switch, queues = rng.dirichlet(np.full(size, 2.0)) * load, between(3, 60), []
    for row, share in enumerate(shares):
        service = Distribution(between(4, 60), scv(0, 0.1, 0.5, 1))
        switchover = Distribution(switch * between(0.5, 2), scv(0, 0.1, 0.5))
        if row == 0 and kind == "switch-over":
            switchover = Distribution(switchover.mean, between(2, 40), rng.choice([None, "gamma"]))
        if row == 0 and kind == "service":
            service = Distribution(service.mean, between(2, 12), rng.choice([None, "lognormal"]))
        gaps = Distribution(service.mean / share, scv(0.5, 1, 1, 1, 2))
        discipline = "gated" if rng.random() < 0.2 else "exhaustive"
        queues.append(Queue(f"P{row}", discipline, gaps, service, switchover))
    long_time, failures = Distribution(between(60, 3000), rng.choice([0, 0.5, 1])), None
    if kind == "breakdown":
        failures = Breakdowns(long_time.mean / between(0.004, 0.08), long_time)
    if kind == "job":
        gaps = Distribution(long_time.mean / between(0.004, 0.08), 1)
        queues.append(Queue("Special", "exhaustive", gaps, long_time, Distribution(switch, 0)))
    return System(f"{kind} {seed}", tuple(queues), breakdowns=failures)


def main(count=120, first=1000):
    errors, warned, verdicts, wrong = [], 0, 0, 0
    for seed in range(first, first + count):
        system, rng = plant(seed), np.random.default_rng([seed, 1])
        truth = analyze(system, "simulation", seed=seed + 1, tail_precision=0.015, time_limit=4)
        lead_times = truth.sojourn_percentile(95)
        margins = truth.sojourn_distribution.percentile_half_width(95)
        unasked = analyze(system, time_limit=4)
        warned += bool(unasked.warning)
        if not unasked.warning:
            errors += np.abs(unasked.sojourn_percentile(95) / lead_times - 1).tolist()
        limits = lead_times * np.exp(rng.uniform(-0.2, 0.2, len(lead_times)))
        pairs = zip(system.queues, limits.tolist(), strict=True)
        queues = tuple(q.replace(target_lead_time=LeadTime(limit, 0.95)) for q, limit in pairs)
        judged = analyze(system.replace(queues=queues), time_limit=4)
        # The margin is the reference's and that of a usual run, 3%.
        is_clear = np.abs(limits - lead_times) > np.hypot(margins, 0.03 * lead_times)
        verdicts += is_clear.sum()
        wrong += (is_clear & ((judged.use_of_targets > 1) != (lead_times > limits))).sum()
    errors = np.array(errors)
    print(f"{count} systems, {warned} of them with a warning")
    print(f"{len(errors)} unwarned 95% lead times: {np.mean(errors <= 0.07):.1%} within 7%")
    print(f"the worst is {errors.max():.1%} off")
    print(f"{verdicts} verdicts beyond the margin: {wrong} wrong")


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
