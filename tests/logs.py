"""Synthetic job logs, from a plain simulation that shares no code with Pollgui's."""

import numpy as np

START = np.datetime64("2025-03-03T06:00:00")


def draws(time, random):
    while True:
        yield from (
            random.gamma(1 / time.scv, time.mean * time.scv, 1000) if time.scv else [time.mean]
        )


def jobs_of(system, count, seed=0):
    """(queue name, arrival, start, end) for each job, in the system's time unit."""
    random, jobs, now = np.random.default_rng(seed), [], 0.0
    gaps = [draws(q.interarrival, random) for q in system.queues]
    services = [draws(q.service, random) for q in system.queues]
    switches = [draws(time, random) for time in system.switchovers]
    due = [next(gap) for gap in gaps]
    while len(jobs) < count:
        for row, switch in zip(system.route, switches, strict=True):
            q, gate, served = system.queues[row], now, 0
            while due[row] <= (gate if q.discipline == "gated" else now) and served != q.limit:
                end = now + next(services[row])
                jobs.append((q.name, due[row], now, end))
                now, served = end, served + 1
                due[row] += next(gaps[row])
            now += next(switch)
    return jobs[:count]


def log_text(jobs, spell=str):
    """As CSV, with minutes turned into timestamps to the second."""
    names, *times = zip(*jobs, strict=True)
    stamps = [map(spell, (START + (60 * np.array(t)).round().astype(int)).tolist()) for t in times]
    lines = (f"J{n},{','.join(row)}" for n, row in enumerate(zip(names, *stamps, strict=True)))
    return "job,product,arrived,started,finished\n" + "\n".join(lines) + "\n"
