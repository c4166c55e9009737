"""What any stock of one product does, from the simulated units ordered and not yet made.

With D such units and a level S to make up to, S - D are on hand if that is above 0. An order is
served at once if D, its own units included, is at most S when it comes.
"""

import math
from functools import reduce

import numpy as np

from pollgui.basics.numbers import Floats
from pollgui.methods.simulation.kernel.records import LEVEL_BINS, LEVEL_BITS, Table
from pollgui.model.distribution import Distribution
from pollgui.model.fill_rate import Counted, FillRate

_PER_OCTAVE = 1 << LEVEL_BITS
_bins = np.arange(LEVEL_BINS)
_EDGES = np.ldexp(_PER_OCTAVE + _bins % _PER_OCTAVE, _bins // _PER_OCTAVE) - _PER_OCTAVE

_BINS_FOR_AN_ORDER = 32
_STUDENT_95 = 2.131  # for 16 lanes
_DIGITS = 3


def grain_of(size: Distribution | None) -> float:
    """The amount of which every order is a multiple, or 0 if there is none."""
    if size is None or size.shape == "constant":
        return size.mean if size else 1.0
    if size.shape == "empirical" and np.allclose(size.values, size.values.round(), 0, 1e-6):
        return float(reduce(math.gcd, map(int, size.values.round())))
    return 0.0


def bin_width(size: Distribution | None) -> float:
    """Of the first bins. Where orders have a grain, every edge is a level that can occur."""
    grain, finest = grain_of(size), (size.mean if size else 1.0) / _BINS_FOR_AN_ORDER
    return grain * max(finest // grain, 1) if grain else finest


class _Curve:
    """The share that each edge's stock serves, and its 95% margin, from counts by lane and bin."""

    def __init__(self, counts: Floats) -> None:
        served, lanes = counts.cumsum(axis=1), len(counts)
        totals = served[:, -1:]
        self.shares: Floats = served.sum(axis=0) / totals.sum()
        errors = (served - totals * self.shares) / totals.mean()
        self.margins: Floats = _STUDENT_95 * errors.std(axis=0, ddof=1) / math.sqrt(lanes)


class Shelf:
    """`levels` is by lane and bin. `played_size` is that of a parcel, if orders came in those."""

    def __init__(
        self, levels: Table, size: Distribution | None, played_size: Distribution | None
    ) -> None:
        used = np.flatnonzero(levels["orders"].any(axis=0))
        self.is_known = len(used) > 0
        """False if the run ended before this product's first order."""
        if not self.is_known:
            levels, used = np.ones((2, 2), levels.dtype), np.ones(1, int)
        levels = levels[:, : used[-1] + 1]
        self._grain, is_parcelled = grain_of(size), played_size != size
        self._edges = _EDGES[: levels.shape[1]] * bin_width(played_size)
        by_units = _Curve(levels["units"])
        # An order is a tiny part of its parcel, so it fares as a unit does.
        by_orders = by_units if is_parcelled else _Curve(levels["orders"])
        self._curves = {"orders": by_orders, "units": by_units}
        self._orders = float(levels["orders"].sum())
        time = levels["time"].sum(axis=0)
        self._time_shares = time / time.sum()
        middles = (self._edges[:-1] + grain_of(played_size) + self._edges[1:]) / 2
        self._middles = np.append(0, middles)

    def fill_rate(self, stock: float, of: Counted = "orders") -> float:
        if of == "orders" and self._grain:
            stock = self._grain * np.floor(stock / self._grain + 1e-9)
        return self._if_known(np.interp(stock, self._edges, self._curves[of].shares))

    def least_stock(self, fill_rate: float, of: Counted = "orders") -> float:
        """In whole orders or units where those are fixed, and else to three digits."""
        stock = self._stock_for(fill_rate, of)
        if of == "orders" and self._grain:
            step = self._grain
        elif self._grain and self._grain.is_integer():
            step = 1.0
        else:
            step = min(10.0 ** (math.floor(math.log10(stock)) + 1 - _DIGITS), 1)
        return self._if_known(round(step * math.ceil(stock / step - 1e-9), 12))

    def mean_on_hand(self, stock: float) -> float:
        return self._if_known(self._time_shares @ (stock - self._middles).clip(0))

    def share_margin(self, wanted: FillRate) -> float:
        """How far the share that the least stock serves may be off, with 95% confidence."""
        stock, margins = self._stock_for(wanted.share, wanted.of), self._curves[wanted.of].margins
        # Where hardly any order has gone short, the lanes' scatter says too little.
        return max(float(np.interp(stock, self._edges, margins)), 3 / self._orders)

    def stock_margin(self, wanted: FillRate) -> float:
        """That margin, read back as a stock (Woodruff, 1952), before the stock is rounded up."""
        margin, short = self.share_margin(wanted), 1 - wanted.share
        # The far side of the tail is known least, so the slope is taken on the near side.
        wider = min(short + max(2 * margin, short / 10), (1 + short) / 2)
        rise = self._stock_for(wanted.share, wanted.of) - self._stock_for(1 - wider, wanted.of)
        return self._if_known(rise * margin / short / math.log(wider / short))

    def curve(self, of: Counted = "orders") -> tuple[Floats, Floats]:
        """Stocks from 0 to one that nearly always serves, and their fill rates."""
        stocks = np.linspace(0, self.least_stock(0.998, of), 41)
        if of == "orders" and self._grain:
            stocks = self._grain * np.unique((stocks / self._grain).round())
        return stocks, np.array([self.fill_rate(stock, of) for stock in stocks.tolist()])

    def _stock_for(self, share: float, of: Counted) -> float:
        shares = self._curves[of].shares
        above = min(max(int(shares.searchsorted(share)), 1), len(shares) - 1)
        pair = slice(above - 1, above + 1)
        return max(float(np.interp(share, shares[pair], self._edges[pair])), 1e-6 * self._edges[1])

    def _if_known(self, figure: float | np.floating) -> float:
        return float(figure) if self.is_known else math.nan
