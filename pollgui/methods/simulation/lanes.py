"""Independent runs of one system, each cut into batches, in constant memory."""

from concurrent.futures import ThreadPoolExecutor

import numpy as np

from pollgui.basics import limits
from pollgui.basics.numbers import Floats
from pollgui.methods.simulation import layout as at
from pollgui.methods.simulation.estimate import Estimate, estimate
from pollgui.methods.simulation.kernel.server import advance
from pollgui.methods.simulation.outcome import available_cores
from pollgui.methods.simulation.plan import Plan

# Fixed, so that a seed gives the same result on any number of threads.
LANES = 16
MOST_BATCHES = 32
_WARM_UP_PART = 8


class Lanes:
    def __init__(self, plan: Plan, seed: int, threads: int | None) -> None:
        self._plan = plan
        self._threads = min(threads or available_cores(), LANES)
        self.pool = ThreadPoolExecutor(max(self._threads - 1, 1))
        queues = len(plan.rules)
        # A queue's row decides its random numbers, however many other queues there are.
        drawn = np.random.default_rng(seed).integers(
            2**64, size=(limits.QUEUES + 1, LANES, 4), dtype=np.uint64
        )
        drawn = drawn[[*range(queues), -1]].swapaxes(0, 1)
        phases = (drawn[:, :-1, -1] + 0.5) / 2.0**64
        self._seeds = np.ascontiguousarray(drawn[..., :-1])
        self._clocks = np.zeros((LANES, 3))
        self._counters = np.zeros((LANES, 2), dtype=np.int64)
        rows = 2 * queues + len(plan.route)
        self._ahead = np.empty((LANES, rows, at.AHEAD))
        self._used = np.full((LANES, rows), at.AHEAD, dtype=np.uint64)
        self._cells = np.empty((LANES, at.AHEAD), dtype=np.int64)
        self._streams = _first_arrivals(plan, phases)
        self._totals = np.zeros((LANES, MOST_BATCHES, at.TOTALS))
        self._sums = np.zeros((LANES, MOST_BATCHES, queues, at.SUMS))
        self.histograms = np.zeros((LANES, queues, at.BINS), dtype=np.int64)
        self.batches = 0
        """How many are complete in each lane."""

    def run(self, steps: int, first_batch: int, batches: int) -> None:
        state = (
            self._seeds,
            self._clocks,
            self._counters,
            self._streams,
            self._ahead,
            self._used,
            self._cells,
            self.histograms,
        )

        def share(thread: int) -> None:
            first, last = (LANES * part // self._threads for part in (thread, thread + 1))
            advance(
                steps,
                *self._plan,
                *state,
                self._totals,
                self._sums,
                first,
                last,
                first_batch,
                batches,
            )

        others = [self.pool.submit(share, thread) for thread in range(1, self._threads)]
        share(0)
        for other in others:
            other.result()

    def merge_pairs(self) -> None:
        """Halve the number of batches, to make room."""
        self.batches //= 2
        for sums in (self._totals, self._sums):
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
        return float(self._totals[..., at.DURATION].sum()) / LANES

    @property
    def backlogs(self) -> Floats:
        """By lane and queue: for how long the first customer has been waiting by now."""
        waiting: Floats = self._clocks[:, [at.NOW]] - self._streams[..., at.DUE]
        return waiting.clip(0)

    @property
    def switching_share(self) -> float:
        kept = self._totals[:, self._kept].sum(axis=(0, 1))
        return float(kept[at.SWITCHING] / kept[at.DURATION])

    @property
    def customers(self) -> int:
        return int(self._sums[..., at.CUSTOMERS].sum())

    @property
    def kept_customers(self) -> Floats:
        """For each queue, after the warm-up."""
        kept: Floats = self._sums[:, self._kept, :, at.CUSTOMERS].sum(axis=(0, 1))
        return kept

    def estimate(self) -> Estimate:
        return estimate(self._sums[:, self._kept], self._totals[:, self._kept, at.FIRST_CONTROL :])


def _first_arrivals(plan: Plan, phases: Floats) -> Floats:
    streams = np.zeros((*phases.shape, at.STREAM_COLUMNS))
    on_clock = phases * plan.laws[: len(plan.rules), at.MEAN] * plan.rules[:, at.BATCH_SIZE]
    streams[..., at.ON_CLOCK] = streams[..., at.DUE] = on_clock
    streams[..., at.PREVIOUS], streams[..., at.PHANTOM] = np.nan, np.inf
    if week := plan.server[at.WEEK]:
        weeks, rest = np.divmod(on_clock, week)
        opens, closes = plan.open_spans.T
        within = (np.minimum(rest[..., None], closes) - opens).clip(0).sum(axis=-1)
        streams[..., at.DUE] = weeks * plan.server[at.OPEN_WEEK] + within
    return streams
