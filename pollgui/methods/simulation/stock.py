"""The stock that each product needs for a fill rate, and how sure that is."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from pollgui.basics.errors import listed
from pollgui.basics.numbers import Floats, percent
from pollgui.methods.simulation.shelf import Shelf
from pollgui.model.fill_rate import FillRate
from pollgui.model.single_units import REMEDY, SINGLE_UNITS, has_single_units
from pollgui.model.system import System

MEANING = (
    "Stock is the level to make up to: orders take from it, and what they take is made again. "
    "Less than that is on hand on average."
)

# A margin is worth a warning once it is above both of these.
_SHARE_OF_STOCK = 0.05
_SHARE_OF_AN_ORDER = 0.25


@dataclass(frozen=True, eq=False)
class Stock:
    """Arrays have one element a queue, and are in its units. Made to order, they are 0."""

    fill_rate: FillRate
    level: Floats
    """The least level to make up to."""
    half_width: Floats
    served: Floats
    """The share that this level serves at once."""
    on_hand: Floats
    """The mean over the working time."""
    cover: Floats
    """How long the mean on hand lasts at the mean demand."""
    warning: str | None


@dataclass(frozen=True, eq=False)
class Shelves:
    """All products' shelves, from one run."""

    system: System
    each: list[Shelf]
    demand: Floats
    has_settled: bool

    def roughness(self, wanted: FillRate, share_of_stock: float) -> Floats:
        """Each stock's margin, as a multiple of what can be put up with."""
        margins = np.array([shelf.stock_margin(wanted) for shelf in self.each])
        levels = np.array([shelf.least_stock(wanted.share, wanted.of) for shelf in self.each])
        of_orders = _SHARE_OF_AN_ORDER * np.array([queue.units for queue in self.system.queues])
        return self._if_stocked(margins / np.maximum(share_of_stock * levels, of_orders))

    def stock(self, wanted: FillRate) -> Stock:
        levels = [shelf.least_stock(wanted.share, wanted.of) for shelf in self.each]
        pairs = list(zip(self.each, levels, strict=True))
        margins = self._if_stocked([shelf.stock_margin(wanted) for shelf in self.each])
        on_hand = self._if_stocked([shelf.mean_on_hand(level) for shelf, level in pairs])
        return Stock(
            wanted,
            self._if_stocked(levels),
            margins,
            self._if_stocked([shelf.fill_rate(level, wanted.of) for shelf, level in pairs]),
            on_hand,
            on_hand / self.demand,
            self._warning(wanted, margins / np.nan_to_num(levels, nan=1)),
        )

    def _if_stocked(self, figures: Sequence[float] | Floats) -> Floats:
        """A product that is made to order has no stock."""
        return np.where([queue.has_stock for queue in self.system.queues], figures, 0.0)

    def _warning(self, wanted: FillRate, margins: Floats) -> str | None:
        names = np.array(self.system.names, dtype=object)
        if unknown := names[np.isnan(margins)].tolist():
            return f"The time limit came before any order of {listed(unknown)}, so it has no stock."
        if not self.has_settled and any(queue.has_stock for queue in self.system.queues):
            return "The time limit came before the stock had settled, so it may be far off."
        is_rough = self.roughness(wanted, _SHARE_OF_STOCK) > 1
        if any(queue.has_stock for queue in self.system.queues) and has_single_units(self.system):
            return f"{SINGLE_UNITS} {REMEDY}"
        if not is_rough.any():
            return None
        return (
            f"The stock of {listed(names[is_rough].tolist(), 3)} may be off by up to "
            f"{percent(float(margins[is_rough].max()), 0)}, since few shortages were seen. "
            "A tighter precision and a longer time limit sharpen it."
        )
