"""The share of orders that a stock serves at once, if each order is made again one for one.

An order finds too little stock if some earlier order is still unfinished and those since then have
taken the rest. docs/methods.md gives the sum, which is exact for a given distribution of the wait.
"""

import math
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from pollgui.basics.numbers import Floats
from pollgui.methods.shapes.pieces import Pieces, pieces_of, with_repairs
from pollgui.methods.shapes.sums import sum_at_most
from pollgui.model.breakdowns import Breakdowns
from pollgui.model.distribution import Distribution
from pollgui.model.queue import Queue
from pollgui.model.system import System

ASSUMPTION = "Orders take from stock and are made again one for one; the fill rate counts orders."

_TIMES = np.linspace(0, 1, 160) ** 1.5
_SIZE_CUTS = np.array([*np.arange(9) / 10, 0.9, 0.95, 0.98, 0.995, 0.9995, 1])
_COUNTS_IN_FULL = 48
_FURTHER_COUNTS = 120
_MOST_TERMS = 300


def stock_obstacle(system: System, load: float) -> str | None:
    if batched := [queue.name for queue in system.queues if queue.is_batched]:
        return f"Stock is not given for batches, which {batched[0]} has"
    if system.calendar and system.calendar.has_closed_arrivals:
        return (
            'Stock is not given for arrivals "always", which also come while the server is closed. '
            'With "when-open" there is a figure, but it is too low'
        )
    return None if load > 0 else "Stock needs a load above 0"


class Shelf:
    """One queue's stock. `stretch` lengthens its gaps, and `wait` is the tail of its wait."""

    def __init__(
        self, queue: Queue, failures: Breakdowns | None, stretch: float, wait: Pieces
    ) -> None:
        self._queue, self._failures, self._wait = queue, failures, wait
        self._gap = queue.interarrival.scaled(stretch)
        self._size = queue.order_size or Distribution(1, 0)
        self._varies = self._size.shape != "constant"

    def fill_rate(self, stock: float) -> float:
        counts, unfinished = self._unfinished
        orders = stock / self._size.mean
        if not self._varies:
            return 1 - float(
                np.interp(math.floor(orders + 1e-9), counts, unfinished[:, 0], right=0)
            )
        reach = 6 * math.sqrt((orders + 1) * self._size.scv) + 12 * self._size.scv + 3
        first, last = max(math.floor(orders - reach), 0), math.ceil(orders + reach)
        others = np.arange(first, last, math.ceil((last - first) / _MOST_TERMS), dtype=float)
        sizes, chances = pieces_of(self._size)
        fits = sum_at_most(self._size, others, np.append(stock, stock - sizes))
        is_last = (fits[:, :1] - fits[:, 1:]).clip(0) * chances
        late = np.array([np.interp(others, counts, own, right=0) for own in unfinished.T])
        # Some number of other orders always exhausts the stock, so these chances add up to 1.
        return 1 - float(np.sum(is_last * late[self._size_class].T) / is_last.sum())

    def least_stock(self, fill_rate: float) -> float:
        step = (
            self._size.mean
            if not self._varies
            else min(1.0, 10 ** math.floor(math.log10(self._size.mean / 2)))
        )
        low, high = 0, math.ceil(self._size.mean / step)
        while self.fill_rate(high * step) < fill_rate:
            low, high = high, 2 * high
        while high - low > 1:
            middle = (low + high) // 2
            low, high = (
                (middle, high) if self.fill_rate(middle * step) < fill_rate else (low, middle)
            )
        return high * step

    def curve(self) -> tuple[Floats, Floats]:
        """Stocks from 0 to one that nearly always serves, and their fill rates."""
        stocks = np.linspace(0, self.least_stock(0.998), 41)
        if not self._varies:
            stocks = self._size.mean * np.unique((stocks / self._size.mean).round())
        return stocks, np.array([self.fill_rate(stock) for stock in stocks.tolist()])

    @cached_property
    def _size_class(self) -> NDArray[np.intp]:
        chances = pieces_of(self._size)[1]
        return np.asarray(
            np.unique(
                _SIZE_CUTS.searchsorted(np.cumsum(chances) - chances / 2), return_inverse=True
            )[1]
        )

    def _services(self) -> list[Pieces]:
        """For each class of size. A service grows with its order, as far as its SCV allows."""
        service, size = self._queue.service, self._size
        if not self._varies:
            return [with_repairs(pieces_of(service), self._failures, False)]
        sizes, chances = pieces_of(size.replace(mean=1.0))
        typical = np.bincount(self._size_class, sizes * chances) / np.bincount(
            self._size_class, chances
        )
        factors = 1 + min(math.sqrt(service.scv / size.scv), 1) * (typical - 1)
        rest = Distribution(service.mean, round(max(service.scv - size.scv, 0) / (1 + size.scv), 9))
        times, shares = pieces_of(rest)
        return [with_repairs((factor * times, shares), self._failures, False) for factor in factors]

    @cached_property
    def _unfinished(self) -> tuple[Floats, Floats]:
        """Numbers of gaps, and by class of size the chance that an order outlasts so many."""
        services, (waits, longer) = self._services(), self._wait
        last = waits[-1] + max(
            np.interp(1 - 1e-5, np.cumsum(own), times) for times, own in services
        )
        typical = float(np.trapezoid(longer, waits)) + self._queue.service.mean
        edges = typical * np.sinh(_TIMES * np.arcsinh(1.001 * last / typical))
        most = last / self._gap.mean
        most += 6 * math.sqrt(most * self._gap.scv) + 10 * self._gap.scv + 2
        counts = np.arange(min(most, _COUNTS_IN_FULL) + 1).round()
        if most > _COUNTS_IN_FULL:
            counts = np.union1d(
                counts, np.geomspace(_COUNTS_IN_FULL, most, _FURTHER_COUNTS).round()
            )
        is_narrow = (
            counts * self._gap.scv * self._gap.mean**2
            < np.interp(counts * self._gap.mean, edges[1:], np.diff(edges)) ** 2
        )

        def outlasts(times: Floats) -> Floats:
            return np.array(
                [np.interp(times[:, None] - own, waits, longer, 1, 0) @ p for own, p in services]
            ).T

        within = np.diff(sum_at_most(self._gap, counts, edges[1:]), prepend=0)
        unfinished = within @ outlasts((edges[1:] + edges[:-1]) / 2)
        unfinished[is_narrow] = outlasts(counts[is_narrow] * self._gap.mean)
        unfinished[0] = 1
        return counts, unfinished
