"""Speed beside LINE: pip install -e ".[benchmark]", then python -m tests.benchmarks.line"""

import time
from contextlib import redirect_stdout
from io import StringIO

import line_solver as line
import numpy as np
from line_solver.api.polling.polling import polling_qsys_exhaustive

from pollgui import analyze
from pollgui.model.edits import scaled_to
from tests.systems import E, many_queues, system, three_queues

LINE_CUSTOMERS = 3_000_000
LINE_RUNS = 12


def timed(work):
    start = time.perf_counter()
    return work(), time.perf_counter() - start


def report(what, larger, smaller):
    print(f"{what}: {larger:.3g} / {smaller:.3g} = {larger / smaller:.1f}", flush=True)


def exact_waits():
    model = system(*(q.replace(discipline=E) for q in many_queues(60).queues))
    streams = [
        [
            (np.array([[-1 / q.time(f).mean]]), np.array([[1 / q.time(f).mean]]))
            for q in model.queues
        ]
        for f in ("interarrival", "service", "switchover")
    ]
    theirs, their_time = timed(lambda: polling_qsys_exhaustive(*streams))
    our_time = np.median([timed(lambda: analyze(model.replace(), "exact"))[1] for _ in range(21)])
    assert np.allclose(analyze(model, "exact").mean_wait, theirs)
    report("exact, 60 queues, seconds", their_time, our_time)


def line_simulation(model, seed):
    network = line.Network("polling")
    source = line.Source(network, "source")
    station = line.Queue(network, "station", line.SchedStrategy.POLLING)
    sink = line.Sink(network, "sink")
    classes = [line.OpenClass(network, name) for name in model.names]
    for kind, q in zip(classes, model.queues, strict=True):
        source.setArrival(kind, line.Exp(q.arrival_rate))
        station.setService(kind, line.Exp(1 / q.service.mean))
    station.setPollingType(line.PollingType.EXHAUSTIVE)
    routing = network.initRoutingMatrix()
    for at, (kind, q) in enumerate(zip(classes, model.queues, strict=True)):
        station.setSwitchover(kind, line.Exp(1 / q.switchover.mean))
        routing[at] = line.Network.serial_routing([source, station, sink])
    network.link(routing)
    with redirect_stdout(StringIO()):
        sojourn = line.LDES(network, seed=seed, samples=LINE_CUSTOMERS).getAvgRespT()
    return np.asarray(sojourn)[1] - 1


def customers_a_second():
    model = three_queues()
    theirs = LINE_CUSTOMERS / min(timed(lambda: line_simulation(model, 1))[1] for _ in range(3))
    analyze(model, "simulation")
    for threads in (1, 2):
        runs = (analyze(model, "simulation", precision=0.001, threads=threads) for _ in range(3))
        ours = max(run.simulated.customers / run.simulated.seconds for run in runs)
        report(f"customers a second, {threads} core(s)", ours, theirs)


def time_to_one_per_cent():
    """LINE's time is extrapolated from its error in seeded runs, which falls as 1 / √length."""
    model = scaled_to(three_queues(), 0.99)
    exact = analyze(model, "exact").mean_wait
    runs = [timed(lambda seed=seed: line_simulation(model, seed + 1)) for seed in range(LINE_RUNS)]
    error = np.sqrt(np.mean([(waits / exact - 1) ** 2 for waits, _ in runs], axis=0)).max()
    theirs = np.mean([seconds for _, seconds in runs]) * (1.96 * error / 0.01) ** 2
    ours = np.mean([timed(lambda s=s: analyze(model, "simulation", seed=s))[1] for s in range(10)])
    report(f"seconds to ±1% at load 0.99 (LINE's rms error {error:.1%})", theirs, ours)


if __name__ == "__main__":
    exact_waits()
    customers_a_second()
    time_to_one_per_cent()
