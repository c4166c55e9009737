"""Independent runs of one system, each cut into batches, in constant memory."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np
from numpy.typing import NDArray

from pollgui.methods.simulation import layout as at
from pollgui.methods.simulation.estimate import Estimate, estimate
from pollgui.methods.simulation.kernel import advance
from pollgui.methods.simulation.outcome import available_cores
from pollgui.methods.simulation.plan import Plan
from pollgui.model.numbers import Floats

# Fixed, so that a seed gives the same result on any number of threads.
LANES = 16
MOST_BATCHES = 32
_WARM_UP_PART = 8
_PADDING = 16  # keeps two threads' arrival times out of one cache line


class Lanes:
    def __init__(self, plan: Plan, seed: int, threads: int | None) -> None:
        self._plan = plan
        self._threads = min(threads or available_cores(), LANES)
        self.pool = ThreadPoolExecutor(max(self._threads - 1, 1))
        queues, random = len(plan.gated), np.random.default_rng(seed)
        phases = random.random((LANES, queues)) * plan.laws[:queues, at.MEAN]
        self._state = (
            random.integers(2**64, size=LANES, dtype=np.uint64),
            np.zeros((LANES, 2)),
            np.zeros((LANES, 3), dtype=np.int64),
            np.pad(phases, ((0, 0), (0, _PADDING))),
        )
        self._totals = np.zeros((LANES, MOST_BATCHES, at.TOTALS))
        self._wait_sums, self._counts = np.zeros((2, LANES, MOST_BATCHES, queues))
        self._histograms = np.zeros((self._threads, queues, at.BINS), dtype=np.int64)
        self.batches = 0
        """How many are complete in each lane."""

    def run(self, steps: int, first_batch: int, batches: int) -> None:
        def share(thread: int) -> None:
            sums = self._totals, self._wait_sums, self._counts
            which = thread, self._threads, first_batch, batches
            advance(steps, *self._plan, self._histograms[thread], *self._state, *sums, *which)

        others = [self.pool.submit(share, thread) for thread in range(1, self._threads)]
        share(0)
        for other in others:
            other.result()

    def merge_pairs(self) -> None:
        """Halve the number of batches, to make room."""
        self.batches //= 2
        for sums in (self._totals, self._wait_sums, self._counts):
            sums[:, : self.batches] = sums[:, ::2] + sums[:, 1::2]
            sums[:, self.batches :] = 0

    def forget_histogram(self) -> None:
        self._histograms[:] = 0

    @property
    def histogram(self) -> NDArray[np.int64]:
        total: NDArray[np.int64] = self._histograms.sum(axis=0)
        return total

    @property
    def _kept(self) -> slice:
        return slice(self.batches // _WARM_UP_PART, self.batches)

    @property
    def duration(self) -> float:
        """The simulated time in a lane, on average."""
        return float(self._totals[:, : self.batches, at.DURATION].sum()) / LANES

    @property
    def customers(self) -> int:
        return int(self._counts.sum())

    @property
    def kept_customers(self) -> Floats:
        """For each queue, after the warm-up."""
        kept: Floats = self._counts[:, self._kept].sum(axis=(0, 1))
        return kept

    def estimate(self) -> Estimate:
        kept = self._kept
        return estimate(self._wait_sums[:, kept], self._counts[:, kept], self._totals[:, kept, 1:])
