"""True and approximate waits for every queue of the test bed."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pollgui.basics.numbers import Floats
from pollgui.basics.progress import Progress
from pollgui.methods.analysis import analyze, simulate
from pollgui.methods.formulas.moments import Moments
from pollgui.methods.registry import METHODS, SIMULATION
from pollgui.methods.simulation.outcome import Settings, available_cores
from pollgui.studies.paper.testbed import Case

APPROXIMATIONS = [key for key in METHODS if key not in ("exact", SIMULATION)]


@dataclass(frozen=True, eq=False)
class Measurements:
    """Columns with one element for each queue of each case."""

    columns: dict[str, NDArray[Any]]

    def where(self, **wanted: object) -> "Measurements":
        """The rows with the given value, or one of a tuple of values, in each named column."""
        kept = np.ones(len(self), dtype=bool)
        for name, values in wanted.items():
            kept &= np.isin(self.columns[name], np.array(values))
        return Measurements({name: column[kept] for name, column in self.columns.items()})

    def __len__(self) -> int:
        return len(self.columns["truth"])

    def errors(self, method: str) -> Floats:
        """Absolute relative errors, in per cent."""
        errors: Floats = 100 * np.abs(self.columns[method] / self.columns["truth"] - 1)
        return errors


def measure(cases: Sequence[Case], settings: Settings, progress: Progress) -> Measurements:
    """The truth is exact for Poisson arrivals and simulated otherwise, one system to a core."""
    done = 0.0
    costs = np.cumsum([_cost(case) for case in cases])

    def rows(at: int) -> list[dict[str, object]]:
        own = replace(settings, seed=settings.seed * len(cases) + at, threads=1)
        return _rows(at, cases[at], own, lambda _: progress(done))

    records: list[dict[str, object]] = []
    pool = ThreadPoolExecutor(settings.threads or available_cores())
    try:
        for cost, found in zip(costs, pool.map(rows, range(len(cases))), strict=True):
            records += found
            done = cost / costs[-1]
            progress(done)
    finally:
        pool.shutdown(cancel_futures=True)
    return Measurements({key: np.array([row[key] for row in records]) for key in records[0]})


def _cost(case: Case) -> float:
    """A rough share of the running time, so that progress is steady."""
    if case.scv_arrival == 1:
        return 1
    return 30 + case.queues * case.switchover_ratio / (1 - case.load) ** 2 / 200


def _rows(at: int, case: Case, settings: Settings, progress: Progress) -> list[dict[str, object]]:
    system = case.system()
    if case.scv_arrival == 1:
        truth = analyze(system, "exact")
    else:
        truth = simulate(system, None, settings, progress)
    moments = Moments.of(system)
    unknown = np.full(case.queues, np.nan)
    waits = {
        "truth": truth.mean_wait,
        "half_width": np.zeros(case.queues) if truth.half_width is None else truth.half_width,
    }
    for key in APPROXIMATIONS:
        # Not through analyze, which would refuse the negative waits that count as errors here.
        formula = None if METHODS[key].obstacle(system) else METHODS[key].waits
        waits[key] = formula(moments, np.array([system.load]))[0] if formula else unknown
    return [
        {"case": at, **case._asdict(), "queue": row + 1, "cut_short": int(bool(truth.warning))}
        | {key: values[row] for key, values in waits.items()}
        for row in range(case.queues)
    ]
