"""Percentiles and chances with their confidence intervals, from each lane's histogram.

The lanes are independent. Controls make the mean wait far more precise than a histogram, so the
lanes are weighted to have that mean, and an interval comes from what the mean does not explain.
"""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from pollgui.basics.numbers import Floats
from pollgui.methods.percentiles.spread import PerQueue, Spread
from pollgui.methods.shapes.pieces import Pieces, pieces_of, with_repairs
from pollgui.methods.simulation.exact_waits import exact_waits, with_bins_for
from pollgui.methods.simulation.kernel import records
from pollgui.model.system import System

_bins, _per_octave = np.arange(records.BINS + 1), 1 << records.BIN_BITS
_EDGES = np.ldexp(
    1 + _bins % _per_octave / _per_octave, _bins // _per_octave + records.LOWEST_OCTAVE
)
_EDGES[:2] = 0  # The first bin holds the customers who did not wait.

_STUDENT_95 = 2.145  # 16 lanes, less the two that a regression costs.
_FEWEST_LANES, _ENOUGH_LANES = 4.0, 11.0
_LUCK = 2.6
_STRONGEST_TILT = 1.0
_FURTHEST_LANE = 8.0
_JUST_AFTER = 1 + 1e-12  # Rounding must not put a time before a wait that many share exactly.
_SIXTEENTHS = np.linspace(0, 1, 17)
_NO_SERVICE: Pieces = np.zeros(1), np.ones(1)


class _Queue:
    """One queue's waits. `lanes` holds each lane's chance of a wait longer than each of `times`."""

    def __init__(self, counts: Floats, edges: Floats, mean: float, half_width: float) -> None:
        used = np.flatnonzero(counts.any(axis=0))
        kept = np.unique(np.concatenate(([1], used.clip(1), used + 1)))
        sizes = counts.sum(axis=1).clip(1e-9)
        beyond = np.column_stack((np.cumsum(counts[:, ::-1], axis=1)[:, ::-1], 0 * sizes))
        self.times, self.lanes = edges[kept], beyond[:, kept] / sizes[:, None]
        means = counts @ (edges[1:] + edges[:-1]) / (2 * sizes)
        self._shares = sizes / sizes.sum()
        spread = float(np.sqrt(self._shares @ (means - self._shares @ means) ** 2)) or 1.0
        self._scores = (means - mean) / spread
        self._mean_error = half_width / spread
        self.weights = self._tilted()
        self.longer: Floats = self.weights @ self.lanes

    def _tilted(self) -> Floats:
        weights, tilt = self._shares, 0.0
        # Only a lane with next to no customers can lie further out, and it would overflow.
        centred = (self._scores - self._shares @ self._scores).clip(-_FURTHEST_LANE, _FURTHEST_LANE)
        for _ in range(4):
            off = weights @ self._scores
            tilt -= off / (weights @ (self._scores - off) ** 2 + 1e-9)
            tilt = min(max(tilt, -_STRONGEST_TILT), _STRONGEST_TILT)
            weights = self._shares * np.exp(tilt * centred)
            weights /= weights.sum()
        return np.asarray(weights)

    def beyond(self, times: Floats, service: Pieces) -> Floats:
        (values, chances), times = service, times * _JUST_AFTER
        waited = np.interp(np.subtract.outer(times, values), self.times, self.longer) @ chances
        return np.asarray(waited + (1 - self.longer[0]) * _service_beyond(times, service))

    def _lanes_beyond(self, time: float, service: Pieces) -> Floats:
        (values, chances), time = service, time * _JUST_AFTER
        places = np.interp(time - values, self.times, np.arange(len(self.times)))
        below, above = (self.lanes[:, end(places).astype(int)] for end in (np.floor, np.ceil))
        waited = (below + places % 1 * (above - below)) @ chances
        alone = _service_beyond(np.array(time), service)
        return np.asarray(waited + (1 - self.lanes[:, 0]) * alone)

    def passed_by(self, share: float, service: Pieces) -> float:
        low = float(np.interp(-share, -self.longer, self.times))
        if len(service[0]) == 1:
            return low + float(service[0][0])
        high = np.interp(-share / 2, -self.longer, self.times)
        high += np.interp(1 - share / 2, np.cumsum(service[1]), service[0]) * 1.1
        for _ in range(2):
            grid = low + (high - low) * _SIXTEENTHS
            longer = self.beyond(grid, service)
            at = min(max(int(np.count_nonzero(longer > share)), 1), 16)
            low, high = grid[at - 1], grid[at]
        return float(np.interp(-share, -longer, grid))

    def margin(self, time: float, service: Pieces) -> tuple[float, float]:
        """The chance of a longer time, and the half-width of its interval."""
        own = self._lanes_beyond(time, service)
        weights, chance = self.weights, float(self.weights @ own)
        scores = self._scores - weights @ self._scores
        spread = weights @ scores**2 + 1e-9
        slope = weights @ (scores * own) / spread
        leverage = (weights * (1 + scores**2 / spread)).clip(max=0.8)
        variance = np.sum((weights * (own - chance - slope * scores)) ** 2 / (1 - leverage) ** 2)
        of_mean = slope * np.hypot(self._mean_error, weights @ self._scores)
        # Where few lanes get this far, their scatter understates what other runs would show.
        lacking = max(1 / float(_passing(own)) - 1 / _ENOUGH_LANES, 0)
        of_luck = chance * _LUCK * lacking**0.5
        return chance, float(max(np.sqrt(_STUDENT_95**2 * variance + of_mean**2), of_luck))

    @cached_property
    def last_resolved(self) -> float:
        """The longest time that several lanes have passed, and not just one or two by luck."""
        return float(
            self.times[np.flatnonzero(_passing(self.lanes) >= _FEWEST_LANES).max(initial=0)]
        )


def _service_beyond(times: Floats, service: Pieces) -> Floats:
    """Those who do not wait would show the steps between the pieces, so these are smoothed."""
    values, chances = service
    if len(values) == 1:
        return np.asarray(times < values[0], dtype=float)
    return np.asarray(np.interp(times, values, 1 - chances.cumsum() + chances / 2, left=1, right=0))


def _passing(chances: Floats) -> Floats:
    """The effective number of lanes behind a chance, from 1 up."""
    return np.asarray(chances.sum(axis=0) ** 2 / ((chances**2).sum(axis=0) + 1e-300)).clip(1)


class Histograms:
    """A copy of the lanes' counts, without the bins that nobody reached."""

    def __init__(
        self,
        counts: NDArray[np.int64],
        unit: float,
        mean: Floats,
        half_width: Floats,
        system: System | None = None,
    ) -> None:
        used = np.flatnonzero(counts[..., 1:].any(axis=(0, 1))) + 1
        # An empty bin is kept below the others, since the lowest one reaches down to 0.
        first, last = (max(used[0] - 1, 1), used[-1] + 1) if len(used) else (1, 1)
        self._counts = np.concatenate(
            (counts[..., :1], counts[..., first:last]), axis=2, dtype=np.float32
        )
        self._edges = unit * np.concatenate(([0, 0], _EDGES[first + 1 : last + 1]))
        self._mean, self._half_width, self._system = mean, half_width, system

    @cached_property
    def queues(self) -> list[_Queue]:
        return [self._queue(row) for row in range(len(self._mean))]

    def _queue(self, row: int) -> _Queue:
        counts, edges = self._counts[:, row].astype(float), self._edges
        if self._system:
            counts, edges = with_bins_for(exact_waits(self._system, row), counts, edges)
        return _Queue(counts, edges, self._mean[row], self._half_width[row])


class SimulatedSpread(Spread):
    """Of the waits, or with a `system` of the times in it: a service is independent of its wait."""

    def __init__(self, histograms: Histograms, system: System | None = None) -> None:
        super().__init__(len(histograms.queues))
        services = (
            [
                with_repairs(
                    pieces_of(queue.service, fine=not system.breakdowns), system.breakdowns, True
                )
                for queue in system.queues
            ]
            if system
            else [_NO_SERVICE] * self._queues
        )
        self._parts = list(zip(histograms.queues, services, strict=True))
        self._half_widths: dict[bytes, Floats] = {}

    @cached_property
    def sd(self) -> Floats:
        def variance(queue: _Queue, service: Pieces) -> float:
            middles, shares = (queue.times[1:] + queue.times[:-1]) / 2, -np.diff(queue.longer)
            parts = (middles, shares), service
            return float(sum(own @ values**2 - (own @ values) ** 2 for values, own in parts))

        return np.sqrt(np.maximum([variance(*part) for part in self._parts], 0))

    @cached_property
    def resolution(self) -> Floats:
        margins = np.array(
            [queue.margin(queue.last_resolved, _NO_SERVICE) for queue, _ in self._parts]
        )
        return np.asarray((margins @ [1, 2]).clip(1e-6, 1))

    @cached_property
    def _least_resolved(self) -> Floats:
        return np.array(
            [queue.beyond(np.array(queue.last_resolved), _NO_SERVICE) for queue, _ in self._parts]
        )

    def tail(self, row: int) -> tuple[Floats, Floats]:
        queue, service = self._parts[row]
        if service is _NO_SERVICE:
            return queue.times, queue.longer
        times = queue.passed_by(1e-4, service) * np.linspace(0, 1, 200) ** 1.5
        return times, queue.beyond(times, service)

    def _times_passed_by(self, shares: Floats) -> Floats:
        pairs = zip(self._parts, shares.tolist(), strict=True)
        return np.array([queue.passed_by(share, service) for (queue, service), share in pairs])

    def _shares_beyond(self, times: Floats) -> Floats:
        pairs = zip(self._parts, times, strict=True)
        return np.array([queue.beyond(time, service) for (queue, service), time in pairs])

    def _margins(self, times: Floats) -> Floats:
        pairs = zip(self._parts, times.tolist(), strict=True)
        return np.array([queue.margin(time, service)[1] for (queue, service), time in pairs])

    def chance_half_width(self, time: PerQueue) -> Floats:
        return np.where(self.is_bound(time), self.resolution, self._margins(self._each(time)))

    def percentile_half_width(self, percent: PerQueue) -> Floats:
        if (key := self._shares(percent).tobytes()) not in self._half_widths:
            self._half_widths[key] = self._half_width_at(percent)
        return self._half_widths[key].copy()

    def _half_width_at(self, percent: PerQueue) -> Floats:
        """The interval of the chance at the percentile, read back as times (Woodruff, 1952)."""
        shares, times = self._shares(percent).clip(1e-12), self.percentile(percent)
        relative = (self._margins(times) / shares).clip(max=10)
        # The far side of the tail is known least, so the slope is taken on the near side.
        wider = np.minimum(shares * np.exp(np.maximum(2 * relative, 0.05)), (1 + shares) / 2)
        slope = (times - self._times_passed_by(wider)) / np.log(wider / shares).clip(1e-12)
        longer = self._times_passed_by(shares * np.exp(-relative)) - times
        return np.asarray(np.maximum(slope * relative, np.where(times > 0, 0, longer)))
