"""Independent runs of one system, each cut into batches, in constant memory."""

from abc import ABC, abstractmethod
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from pollgui.basics import limits
from pollgui.basics.numbers import Floats
from pollgui.methods.simulation.estimate import Estimate, estimate
from pollgui.methods.simulation.kernel.records import BINS, Plan, Sums, Totals, columns_of, table_of
from pollgui.methods.simulation.outcome import Activity, available_cores

# Fixed, so that a seed gives the same result on any number of threads.
LANES = 16
MOST_BATCHES = 32
_WARM_UP_PART = 8
_FEWEST_ROUNDS_TO_JUDGE = 4


def lane_seeds(seed: int, queues: int, each: int) -> NDArray[np.uint64]:
    """By lane, queue and purpose, with a last row for the server.

    A queue's row decides its random numbers, however many other queues there are.
    """
    shape = limits.QUEUES + 1, LANES, each
    drawn = np.random.default_rng(seed).integers(2**64, size=shape, dtype=np.uint64)
    return drawn[[*range(queues), -1]].swapaxes(0, 1)


def as_fractions(seeds: NDArray[np.uint64]) -> Floats:
    return (seeds + 0.5) / 2.0**64


class Lanes(ABC):
    """What the player and the tuned kernel share. Their records add controls to the sums."""

    def __init__(self, plan: Plan, threads: int | None, totals: type, sums: type) -> None:
        self._plan = plan
        self._threads = min(threads or available_cores(), LANES)
        self.pool = ThreadPoolExecutor(max(self._threads - 1, 1))
        self._totals = table_of(totals, LANES, MOST_BATCHES)
        self._sums = table_of(sums, LANES, MOST_BATCHES, len(plan.rules))
        self.histograms = np.zeros((LANES, len(plan.rules), BINS), dtype=np.int64)
        self.batches = 0
        """How many are complete in each lane."""

    @abstractmethod
    def run(self, steps: int, first_batch: int, batches: int) -> None:
        """Add about `steps` services and switches to each of some batches of every lane."""

    @property
    @abstractmethod
    def backlogs(self) -> Floats:
        """By lane and queue: for how long the first customer has been waiting by now."""

    def _share_out(self, work: Callable[[tuple[int, int]], None]) -> None:
        """Give each thread its range of lanes, and wait for them all."""
        edges = [LANES * part // self._threads for part in range(self._threads + 1)]
        own, *rest = pairwise(edges)
        others = [self.pool.submit(work, lanes) for lanes in rest]
        work(own)
        for other in others:
            other.result()

    def merge_pairs(self) -> None:
        """Halve the number of batches, to make room."""
        self.batches //= 2
        for sums in map(columns_of, (self._totals, self._sums)):
            sums[:, : self.batches] = sums[:, ::2] + sums[:, 1::2]
            sums[:, self.batches :] = 0

    def forget_histograms(self) -> None:
        self.histograms = np.zeros_like(self.histograms)

    @property
    def _kept(self) -> slice:
        return slice(self.batches // _WARM_UP_PART, self.batches)

    @property
    def duration(self) -> float:
        """The simulated time in a lane, on average."""
        return float(self._totals["duration"].sum()) / LANES

    @property
    def activity(self) -> Activity:
        totals = self._totals[:, self._kept]
        duration, rounds = float(totals["duration"].sum()), float(totals["rounds"].sum())
        return Activity(
            self._sums[:, self._kept]["changeovers"].sum(axis=(0, 1)) / duration,
            float(totals["switching"].sum()) / duration,
            float(totals["late_rounds"].sum()) / rounds if rounds else np.nan,
            self._sums[:, self._kept]["spent"].sum(axis=(0, 1)) / duration,
        )

    @property
    def saturated_period(self) -> float | None:
        """How long a wheel's rounds take, if in the second half of the run none began on time."""
        totals = self._totals[:, self.batches // 2 : self.batches]
        rounds = float(totals["rounds"].sum())
        if rounds < _FEWEST_ROUNDS_TO_JUDGE * LANES or totals["late_rounds"].sum() < rounds:
            return None
        return float(totals["duration"].sum()) / rounds

    @property
    def customers(self) -> int:
        return int(self._sums["customers"].sum())

    @property
    def kept_customers(self) -> Floats:
        """For each queue, after the warm-up."""
        kept: Floats = self._sums[:, self._kept]["customers"].sum(axis=(0, 1))
        return kept

    @property
    def plain_mean_waits(self) -> Floats:
        """Without the controls, for a run with too few batches for those."""
        waits: Floats = self._sums[:, self._kept]["waits"].sum(axis=(0, 1))
        waits /= self.kept_customers.clip(1)
        return waits

    def estimate(self) -> Estimate:
        sums, totals = self._sums[:, self._kept], self._totals[:, self._kept]
        controls = columns_of(sums, after=Sums), columns_of(totals, after=Totals)
        return estimate(sums["waits"], sums["customers"], *controls)
