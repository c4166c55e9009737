"""The user's own past orders, or their demand by period."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from functools import cached_property
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from pollgui.basics import limits
from pollgui.basics.dates import (
    DAY_SECONDS,
    WEEK_SECONDS,
    YEAR_SECONDS,
    month_after,
    seconds_of,
    span_of_days,
)
from pollgui.basics.errors import InputError
from pollgui.basics.names import name_key
from pollgui.basics.numbers import Floats, grouped

Codes = NDArray[np.int32]
Period = Literal["day", "week", "month"]

_FIRST_DAY, _LAST_DAY = seconds_of("1900-01-01"), seconds_of("2200-01-01")


@dataclass(frozen=True, eq=False, repr=False)
class History:
    """Each array has one element an order. Moments are in seconds since 1970.

    With a `period`, an element is instead one product's demand in the period that begins then.
    """

    names: tuple[str, ...]
    product: Codes
    """Its place in `names`."""
    ordered: Floats
    quantity: Floats | None = None
    """NaN, or None for all, stands for one order of the product's usual size."""
    due: Floats | None = None
    """The last moment that is on time; NaN where nothing was promised."""
    machines: tuple[str, ...] = ()
    machine: Codes | None = None
    """Its place in `machines`, or -1."""
    is_open: NDArray[np.bool_] | None = None
    """Whether it was still to be made when the list was written."""
    numbers: NDArray[np.object_] | None = None
    """What the user calls each order."""
    period: Period | None = None
    aliases: tuple[tuple[str, str], ...] = ()
    """Pairs of a later name of a product and its name here."""

    def __post_init__(self) -> None:
        count = len(self.product)
        if not count:
            raise InputError("the history has no orders")
        if count > limits.HISTORY_ORDERS:
            raise InputError(
                f"the history has {grouped(count)} orders, and a project keeps at most "
                f"{grouped(limits.HISTORY_ORDERS)}; take a shorter time, or one machine"
            )
        if any(len(column) != count for column in self.columns.values()):
            raise InputError("the history's columns differ in length")
        if not 0 <= self.product.min() <= self.product.max() < len(self.names):
            raise InputError("an order in the history has no product")
        if self.machine is not None and not (
            -1 <= self.machine.min() <= self.machine.max() < len(self.machines)
        ):
            raise InputError("an order in the history has an unknown machine")
        due = np.zeros(0) if self.due is None else self.due[~np.isnan(self.due)]
        if not all(((at >= _FIRST_DAY) & (at < _LAST_DAY)).all() for at in (self.ordered, due)):
            raise InputError("a date in the history lies before 1900 or after 2199")
        if np.ptp(self.ordered) > limits.HISTORY_YEARS * YEAR_SECONDS:
            raise InputError(
                f"the history runs from {self.days_in_words}, which is over "
                f"{limits.HISTORY_YEARS} years; is a date mistyped?"
            )
        if self.quantity is not None and ((self.quantity < 0) | (self.quantity > 1e15)).any():
            raise InputError("a quantity in the history is below 0 or above 1e15")

    @property
    def columns(self) -> dict[str, NDArray[Any]]:
        values = {field.name: getattr(self, field.name) for field in fields(self)}
        return {key: value for key, value in values.items() if isinstance(value, np.ndarray)}

    def __len__(self) -> int:
        return len(self.product)

    def __eq__(self, other: object) -> bool:
        return self is other or (isinstance(other, History) and self._content == other._content)

    def __hash__(self) -> int:
        return hash((self.names, len(self)))

    @property
    def _content(self) -> tuple[object, ...]:
        columns = {
            key: column.tolist() if column.dtype == object else column.tobytes()
            for key, column in self.columns.items()
        }
        return self.names, self.machines, self.period, self.aliases, columns

    def __repr__(self) -> str:
        what = f"Demand by {self.period}" if self.period else f"{grouped(len(self))} orders"
        products = f"{grouped(len(self.names))} products" if self.names[1:] else "one product"
        return f"{what} for {products}, {self.days_in_words}"

    @property
    def days_in_words(self) -> str:
        last = self.ordered.max(keepdims=True)
        return span_of_days(float(self.ordered.min()), float(self.period_ends(last)[0]))

    def period_ends(self, starts: Floats) -> Floats:
        """An order takes up a second."""
        if self.period == "month":
            return month_after(starts)
        return starts + {"week": WEEK_SECONDS, "day": DAY_SECONDS, None: 1}[self.period]

    def only(self, kept: NDArray[np.bool_]) -> "History":
        columns: dict[str, Any] = {key: column[kept] for key, column in self.columns.items()}
        return replace(self, **columns)

    def rows_among(self, names: Sequence[str]) -> NDArray[np.intp]:
        """For each of its products the place among these names, or -1. Spelling may differ."""
        exact = {name: row for row, name in enumerate(names)}
        loose = {name_key(name): row for name, row in exact.items() if name not in self._known}
        later = {own: exact[alias] for alias, own in self.aliases if alias in exact}
        return np.array(
            [exact.get(own, later.get(own, loose.get(name_key(own), -1))) for own in self.names]
        )

    @cached_property
    def _known(self) -> frozenset[str]:
        return frozenset(self.names)

    def following_rename(self, old: str, new: str) -> "History":
        """A product keeps its orders under its new name. Other scenarios may keep the old one."""
        own = [self.names[at] for at in np.flatnonzero(self.rows_among([old]) == 0)]
        if not own or new in self._known:
            return self
        return replace(self, aliases=tuple((dict(self.aliases) | {new: own[0]}).items()))


def joined(histories: Sequence[History]) -> History:
    """All their orders as one history."""
    first, *others = histories
    if not others:
        return first
    if any(other.period != first.period for other in others):
        raise InputError("orders and demand by period cannot be joined, and nor can two periods")
    names = tuple(dict.fromkeys(name for each in histories for name in each.names))
    machines = tuple(dict.fromkeys(name for each in histories for name in each.machines))

    def recoded(codes: Codes | None, own: Sequence[str], all_names: Sequence[str]) -> Codes | None:
        places = {name: place for place, name in enumerate(all_names)}
        return None if codes is None else np.array([*map(places.get, own), -1], np.int32)[codes]

    parts = [
        replace(
            each,
            names=names,
            machines=machines,
            product=recoded(each.product, each.names, names),  # type: ignore[arg-type]
            machine=recoded(each.machine, each.machines, machines),
        ).columns
        for each in histories
    ]
    blanks = {"quantity": np.nan, "due": np.nan, "machine": np.int32(-1), "is_open": True}
    columns = {
        key: np.concatenate(
            [
                part.get(key, np.full(len(each), blanks.get(key, np.array("", object))))
                for part, each in zip(parts, histories, strict=True)
            ]
        )
        for key in {key for part in parts for key in part}
    }
    aliases = tuple(dict(pair for each in histories for pair in each.aliases).items())
    return History(names, machines=machines, period=first.period, aliases=aliases, **columns)


def updated(old: History | None, new: History | None) -> History | None:
    """The new one takes the place of the old, except for the products that it lacks."""
    if old is None or new is None or old.period != new.period:
        return new or old
    kept = (old.rows_among(new.names) < 0)[old.product]
    if not kept.any() or kept.sum() + len(new) > limits.HISTORY_ORDERS:
        return replace(new, aliases=old.aliases)
    return joined([old.only(kept), new])
