"""Every weight by which an import ranks its readings. Score a change with tests.corpus.

A column's score for a role is the sum of the weights of its clues. The scores only rank.
"""

from collections.abc import Collection
from typing import Literal, NamedTuple

from pollgui.importing.words.heading import Shape

Clue = Literal[
    "actual", "arrival", "arrived", "availability", "backlog", "batch handling", "batch", "bound",
    "breaks", "cleaning", "counts orders", "counts units", "cycle", "demand", "downtime", "due",
    "efficiency", "end", "family", "has fractions", "has no words", "holds dates", "holds periods",
    "identifier", "is a bare number", "is a count", "is a day", "is a moment", "is a period",
    "is a time of day", "is a week", "is a year", "is called name", "is known", "is named",
    "is text", "items are batched", "lanes", "lead time target", "least_run", "limit",
    "long period", "longest", "longest_hold", "machine", "may seldom repeat", "mean", "measure",
    "names a product", "names another thing", "names orders", "never varies", "open", "other",
    "pack", "parallel", "per cycle", "per order", "per unit", "percent", "planned", "production",
    "quantity", "rate", "repair", "scrap", "seldom repeats", "service", "setup", "shift pattern",
    "short period", "size", "speed", "startup", "target", "time", "total", "uptime", "wait target",
    "wait",
]  # fmt: skip
"""A concept of the vocabulary, or what follows from several words or from the cells."""
Weights = dict[Clue, float]


class Limits(NamedTuple):
    lowest: float = 1.5
    """Below this a reading is not considered."""
    for_a_pack: float = 2.0
    for_other_roles: float = 3.5
    """What a role needs that does not decide the load."""
    sure: float = 4.0
    """From here on a score rests on a word, and not on the dimension alone."""
    of_a_text: float = 5.0
    of_a_spread: float = 6.0
    of_a_cost: float = 8.0
    own_heading: float = 12.0
    derived: float = 20.0
    chosen: float = 100.0
    close_call: float = 1.0
    """A rival that is this near makes a question."""
    guessed_unit: float = -1.0
    for_gaps: float = -2.0
    """For a column that is all empty cells."""
    overload: float = -2.0
    """For a load of 1, and again for each tenfold."""
    idleness: float = -2.4
    """For each tenfold by which the load is below a quarter."""


LIMITS = Limits()


class Sign(NamedTuple):
    """Only columns of these shapes can have the role."""

    shapes: dict[Shape, float]
    clues: Weights


def weight_of(clues: Collection[str], weights: Weights) -> float:
    return sum(weight for clue, weight in weights.items() if clue in clues)


# fmt: off
_SWITCHING: Weights = {"setup": -9, "cleaning": -9, "startup": -9}
_STOPPING: Weights = {"downtime": -9, "repair": -9, "uptime": -9, "availability": -9, "breaks": -9}
_NOT_WORK: Weights = {**_SWITCHING, **_STOPPING, "scrap": -9, "wait": -9, "limit": -3, "bound": -1}
_NOT_SERVICE: Weights = {
    **_NOT_WORK, "arrival": -6, "speed": -3, "demand": -3, "open": -3, "target": -2,
    "is a count": -9,
}
_SHARES: dict[Shape, float] = {"percent": 2, "plain": 0}

SIGNS = {
    "demand": Sign({"rate": 2, "plain": 0}, {
        "demand": 4, "quantity": 2, "production": 0.5, "arrival": 3, "long period": 1, "speed": -7,
        "counts orders": -3, "size": -6, "batch": -2, **_NOT_WORK,
    }),
    "arrival rate": Sign({"rate": 1, "plain": -2}, {
        "counts orders": 4, "arrival": 4.5, "demand": 2, "rate": 1.5, "counts units": -2,
        "speed": -7, "size": -6, "service": -1, **_NOT_WORK,
    }),
    "interarrival mean": Sign(
        {"time": 1, "plain": 0}, {"arrival": 5, "mean": 0.5, "rate": -6, **_NOT_WORK}
    ),
    "run rate": Sign({"rate": 2, "plain": 0}, {
        "speed": 6, "production": 1.5, "rate": 1.5, "service": 0.5, "short period": 1,
        "demand": -2.5, "arrival": -7, "counts orders": -2, "actual": 1.2, "size": -6, **_NOT_WORK,
    }),
    "service rate": Sign({"rate": 0, "plain": -2}, {
        "speed": 6, "production": 1, "rate": 1, "service": 1, "counts orders": 1.5, "demand": -2.5,
        "arrival": -7, "counts units": -3, "size": -6, **_NOT_WORK,
    }),
    "service mean": Sign({"time": 2, "plain": -0.5, "ratio": -0.5}, {
        "service": 4, "cycle": 2.5, "per order": 2, "time": 0.5, "per unit": -9, "rate": -3,
        "actual": 1.2, "size": -6, "quantity": -6, **_NOT_SERVICE,
    }),
    "unit time": Sign({"time": 1.5, "plain": -1, "ratio": -1}, {
        "service": 3.5, "cycle": 4, "per unit": 3, "time": 0.5, "per order": -9, "actual": 1.2,
        "size": -6, "quantity": -6, **_NOT_SERVICE, "speed": 0,
    }),
    "switchover mean": Sign({"time": 1.5, "plain": 0, "ratio": 0}, {
        "setup": 5, "cleaning": 4, "startup": 3.5, "total": 1.5, "time": 0.5, "actual": 0.5,
        "target": -2, "bound": -1.5, "scrap": -9, "rate": -9, "counts units": -4, "size": -5,
        "arrival": -5, "wait": -9, "repair": -9, "uptime": -9, "breaks": -9, "production": -1,
    }),
    "order size": Sign({"plain": 0, "ratio": 0.5}, {
        "size": 2.5, "quantity": 2, "names orders": 2.5, "batch": 1.5, "per order": 3, "mean": 1,
        "bound": -1.2, "pack": -9, "limit": -4, "per unit": -9, "time": -9, "service": -1,
        "counts orders": -2, "least_run": -9, **_SWITCHING,
    }),
    "batch size": Sign({"plain": 0}, {"batch": 1, "size": 1, "items are batched": 6, "time": -9}),
    "batch handling": Sign({"time": 0, "plain": 0}, {"batch handling": 9}),
    "limit": Sign({"plain": 0, "ratio": 0}, {"limit": 5, "time": -9, "counts units": -2}),
    "cost": Sign({"money": 0}, {"backlog": 5, "percent": -9, **_SWITCHING}),
    "target wait": Sign({"time": 0, "plain": -1}, {"wait": 2, "wait target": 5}),
    "target lead time": Sign({"time": 0}, {"lead time target": 9}),
    "visit time limit": Sign({"time": 0}, {"longest": 9}),
    "minimum run": Sign({"plain": 0}, {"least_run": 9, "time": -9}),
    "longest hold": Sign({"time": 0}, {"longest_hold": 9}),
    "parallel": Sign(
        {"plain": 0, "ratio": 0}, {"parallel": 5, "lanes": 5, "per cycle": 6, **_SWITCHING}
    ),
    "pack": Sign(
        {"ratio": 2, "plain": 0},
        {"pack": 5, "per unit": 2, "measure": 4, "time": -9, "counts orders": -9, "per order": -9},
    ),
    "efficiency": Sign(_SHARES, {"efficiency": 4, "target": -2}),
    "scrap": Sign({"percent": 2}, {"scrap": 4, **_SWITCHING}),
    "availability": Sign(_SHARES, {"availability": 5, "target": -2, "time": -1}),
    "downtime": Sign({"percent": 2, "duty": 2, "plain": -0.5}, {"downtime": 4.5, "repair": -3}),
    "failure rate": Sign({"rate": 0}, {"downtime": 6}),
    "mean uptime": Sign({"time": 1, "plain": 0}, {"uptime": 8}),
    "repair mean": Sign({"time": 1, "plain": 0}, {"repair": 6, "downtime": 3, "uptime": -9}),
    "breaks": Sign({"duty": 2, "time": 0}, {"breaks": 5}),
    "open time": Sign({"duty": 4, "time": 0}, {
        "open": 2, "shift pattern": 4, "demand": -5, "downtime": -9, "breaks": -9, "repair": -9,
        "uptime": -9, "arrival": -9, **_SWITCHING,
    }),
}

PRODUCT: Weights = {
    "is text": 3, "names a product": 3, "is named": 1.5, "is called name": 4, "family": -1,
    "names another thing": -5, "machine": -2.5, "is a bare number": -3, "is known": 6,
}
PRODUCT_IN_A_LIST: Weights = {
    **PRODUCT, "seldom repeats": -8, "may seldom repeat": 5, "never varies": -3,
}
QUANTITY: Weights = {
    "quantity": 4.5, "demand": 4, "size": 4, "counts units": 3, "production": 2, "has no words": 1,
    "arrived": 1, "due": -1, "planned": -0.5, "other": -3, "has fractions": -2, "scrap": -9,
    "total": -0.25, "bound": -2, "identifier": -4, "speed": -9, "setup": -9, "downtime": -9,
    "never varies": -2.5,
}
DATE: Weights = {
    "holds dates": 4, "holds periods": 3, "is a day": 2.4, "is a week": 2.2, "is a period": 2,
    "is a year": 1, "is a time of day": 0.5, "is a moment": 1.5, "arrived": 1, "due": -1.5,
    "end": -0.5, "never varies": -3,
}
# fmt: on
