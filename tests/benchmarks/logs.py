"""Models from synthetic logs against the logs' own waits: python -m tests.benchmarks.logs"""

import numpy as np

from tests.logs import Week, jobs_on_clock, log_text
from tests.sheets import imported
from tests.systems import E, G, queue, system

ROUTINGS = ("fixed", "skip-empty", "oldest-first", "priority", "first come")
HOURS = {"never closes": None, "when-open": False, "always": True}


def random_machine(routing, seed):
    random = np.random.default_rng(seed)
    count, load = random.integers(2, 7), random.uniform(0.3, 0.7)
    is_chaotic = routing in ("priority", "first come")
    load, switching = load * (0.75 if is_chaotic else 1), random.uniform(1, 4 if is_chaotic else 15)
    queues = [
        queue(
            f"P{i}",
            load * share / (service := random.uniform(8, 30)),
            "limited" if routing == "first come" else (E, E, G)[random.integers(3)],
            random.choice([0.5, 1, 1, 2]),
            (service, random.choice([0.1, 0.5, 1])),
            (switching * random.uniform(0.5, 1.5), random.choice([0, 0.2])),
            limit=1 if routing == "first come" else None,
        )
        for i, share in enumerate(random.dirichlet(np.full(count, 3)))
    ]
    routing = "oldest-first" if routing == "first come" else routing
    return system(*queues, routing=routing, switchover_on="entering")


def outcome(routing, hours, seed):
    """The model's relative error, whether its routing and hours are right, and its warnings."""
    model, always = random_machine(routing, seed), HOURS[hours]
    week = Week() if always is None else Week((8, 16)[seed % 2], 5)
    jobs = jobs_on_clock(model, 4000, week, always, seed)
    found = imported(log_text(jobs))
    read, seen = (
        found.project.scenarios[0],
        np.mean([week.working(j[2]) - week.working(j[1]) for j in jobs]),
    )
    calendar = read.calendar and (read.calendar.hours, read.calendar.arrivals)
    wanted = None if always is None else (round(168 * week.open_share), hours)
    error = found.model.overall_wait / seen - 1 if found.model else np.inf
    is_equivalent = len(model.queues) == 2 and read.routing != "fixed" and routing != "fixed"
    return error, is_equivalent or read.routing == model.routing, calendar == wanted, found.warnings


if __name__ == "__main__":
    for at, routing in enumerate(ROUTINGS):
        found = [
            outcome(routing, h, 100 * at + 10 * k + n)
            for k, h in enumerate(HOURS)
            for n in range(6)
        ]
        errors, routings, hours, warnings = zip(*found, strict=True)
        print(
            f"{routing}, {len(found)} logs: mean error {np.abs(errors).mean():.1%}, largest "
            f"{np.abs(errors).max():.1%}; routing right in {sum(routings)}, hours in {sum(hours)}; "
            f"{sum(map(bool, warnings))} warned; "
            f"over 15% off and warned: {[bool(f[3]) for f in found if abs(f[0]) > 0.15]}"
        )
