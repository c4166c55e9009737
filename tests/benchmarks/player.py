"""The player beside the tuned kernel and SimPy: python -m tests.benchmarks.player

Whatever is compared takes turns, so that all of it meets the same machine.
"""

import random
import statistics
import subprocess
import sys
import time
from collections import deque

import numpy as np
import simpy

from pollgui import Changeover, Distribution, Wheel, analyze
from pollgui.basics.progress import ignore_progress
from pollgui.methods.simulation.outcome import Settings
from pollgui.methods.simulation.run import play
from tests.systems import E, G, bomberger, queue, system, three_queues

TURNS = 9
BASE = three_queues((E, G, E))
WHEEL = BASE.replace(wheel=Wheel(40))


def simpy_wheel(model, duration):
    """A process for each queue's arrivals and one for the server. Returns each queue's waits."""
    clock, lines = simpy.Environment(), [deque() for _ in model.queues]
    waits = [[] for _ in model.queues]

    def arrivals(line, rate):
        while True:
            yield clock.timeout(random.expovariate(rate))
            line.append(clock.now)

    def server():
        for number in range(sys.maxsize):
            yield clock.timeout(max(number * model.wheel.period - clock.now, 0))
            for own, line, waited in zip(model.queues, lines, waits, strict=True):
                yield clock.timeout(random.expovariate(1 / own.switchover.mean))
                gate = clock.now if own.discipline == G else np.inf
                while line and line[0] <= gate:
                    waited.append(clock.now - line.popleft())
                    yield clock.timeout(random.expovariate(1 / own.service.mean))

    for own, line in zip(model.queues, lines, strict=True):
        clock.process(arrivals(line, own.arrival_rate))
    clock.process(server())
    clock.run(duration)
    return waits


def timed(work):
    start = time.perf_counter()
    return work(), time.perf_counter() - start


def customers_a_second():
    """On one core, with drawing the orders and reading the waits off the schedule."""
    brief = Settings(1e-4, time_limit=0.4, threads=1)

    def played(model):
        run = play(model, model.load, brief, ignore_progress)
        return run.customers / run.seconds

    def tuned():
        run = analyze(BASE, "simulation", threads=1, **brief.keywords).simulated
        return run.customers / run.seconds

    def by_simpy():
        waits, seconds = timed(lambda: simpy_wheel(WHEEL, 100_000))
        assert abs(np.mean(waits[2]) / 15.24 - 1) < 0.1
        return sum(map(len, waits)) / seconds

    turns = [(tuned(), played(BASE), played(WHEEL), by_simpy()) for _ in range(TURNS)]
    kernel, player, on_wheel, plain = np.median(turns, axis=0) / 1e6
    print(
        f"Millions a second: tuned {kernel:.1f}, player {player:.1f}, ratio {player / kernel:.2f}"
    )
    print(f"On a wheel: player {on_wheel:.1f}, SimPy {plain:.2f}, {on_wheel / plain:.0f} times")


def plant(seed):
    """24 products in five families, with a week of 120 hours and very unequal demand."""
    chance = np.random.default_rng(seed)
    shares = np.arange(1, 25) ** -chance.uniform(0.6, 1.4)
    work = chance.choice([0.1, 0.3, 1.0])
    rates = chance.permutation(shares / shares.sum()) * chance.uniform(0.4, 0.65) / work
    queues = [
        queue(
            f"P{row}",
            rate,
            E,
            1,
            (work, 0.5),
            (1, 0),
            group=f"F{row // 5}",
            order_size=Distribution(50, 0.5),
        )
        for row, rate in enumerate(rates)
    ]
    cleans = [
        Changeover(0.25 if a == b else chance.uniform(0.75, 4), 0.1, source=f"F{a}", target=f"F{b}")
        for a in range(5)
        for b in range(5)
    ]
    return system(*queues, changeovers=cleans)


def wheel_beside_skip_empty():
    ratios, times = [], []
    for seed in range(20):
        plans = plant(seed).replace(wheel=Wheel(120)), plant(seed).replace(routing="skip-empty")
        turns = [[timed(lambda m=m: analyze(m))[1] for m in plans] for _ in range(3)]
        wheel, skipping = np.median(turns, axis=0)
        ratios.append(wheel / skipping)
        times.append(wheel)
    print(
        f"24 products to ±1%: the wheel takes {statistics.median(times):.2f} s, "
        f"{statistics.median(ratios):.2f} times as long as skip-empty ({max(ratios):.2f} at most)"
    )


def memory():
    for precision in (0.01, 0.0003):
        code = (
            "import resource; from tests.benchmarks.player import WHEEL, analyze; "
            f"run = analyze(WHEEL, precision={precision}); run.stock(); "
            "print(f'{run.simulated.customers:,} customers, and the stock:', "
            "resource.getrusage(resource.RUSAGE_SELF).ru_maxrss // 1024, 'MB')"
        )
        subprocess.run([sys.executable, "-c", code], check=True)


def single_units():
    result, seconds = timed(lambda: analyze(bomberger()[0]))
    print(f"Bomberger's wheel: waits in {seconds:.1f} s, stock in {timed(result.stock)[1]:.1f} s")


if __name__ == "__main__":
    memory()
    customers_a_second()
    wheel_beside_skip_empty()
    single_units()
