"""How well a column suits each role, by its dimension, its words and its values.

The scores only rank readings. One of 4 or more rests on a word; a lower one on the dimension alone.
"""

from collections.abc import Collection, Iterator, Mapping
from typing import NamedTuple

import numpy as np

from pollgui.importing.cells.columns import Column
from pollgui.importing.meanings.cost_evidence import cost_scores
from pollgui.importing.words.prose import facts_in
from pollgui.importing.words.roles import ROLES, find_role
from pollgui.model.declaration import Dimension
from pollgui.model.units import PERIODS, known_unit

SURE = 4.0
_OWN_HEADING = 12.0
_LOWEST = 1.5


class Sign(NamedTuple):
    """A role's score is that of the column's shape plus those of its concepts."""

    shapes: Mapping[str, float]
    concepts: Mapping[str, float]


_SWITCHING = {"setup": -9, "cleaning": -9, "startup": -9}
_STOPPING = {"downtime": -9, "repair": -9, "uptime": -9, "availability": -9, "breaks": -9}
_NOT_WORK = {**_SWITCHING, **_STOPPING, "scrap": -9, "wait": -9, "limit": -3, "bound": -1}
_NOT_SERVICE = {**_NOT_WORK, "arrival": -6, "speed": -3, "demand": -3, "open": -3, "target": -2}
_NOT_SERVICE["is a count"] = -9
_SHARES = {"percent": 2, "plain": 0}

_SIGNS = {
    "demand": Sign(
        {"rate": 2, "plain": 0},
        {"demand": 4, "quantity": 2, "production": 0.5, "arrival": 3, "long period": 1}
        | {"speed": -7, "counts orders": -3, "size": -6, "batch": -2, **_NOT_WORK},
    ),
    "arrival rate": Sign(
        {"rate": 1, "plain": -2},
        {"counts orders": 4, "arrival": 4.5, "demand": 2, "rate": 1.5, "counts units": -2}
        | {"speed": -7, "size": -6, "service": -1, **_NOT_WORK},
    ),
    "interarrival mean": Sign(
        {"time": 1, "plain": 0}, {"arrival": 5, "mean": 0.5, "rate": -6, **_NOT_WORK}
    ),
    "run rate": Sign(
        {"rate": 2, "plain": 0},
        {"speed": 6, "production": 1.5, "rate": 1.5, "service": 0.5, "short period": 1}
        | {
            "demand": -2.5,
            "arrival": -7,
            "counts orders": -2,
            "actual": 1.2,
            "size": -6,
            **_NOT_WORK,
        },
    ),
    "service rate": Sign(
        {"rate": 0, "plain": -2},
        {"speed": 6, "production": 1, "rate": 1, "service": 1, "counts orders": 1.5}
        | {"demand": -2.5, "arrival": -7, "counts units": -3, "size": -6, **_NOT_WORK},
    ),
    "service mean": Sign(
        {"time": 2, "plain": -0.5, "ratio": -0.5},
        {"service": 4, "cycle": 2.5, "per order": 2, "time": 0.5, "per unit": -9, "rate": -3}
        | {"actual": 1.2, "size": -6, "quantity": -6, **_NOT_SERVICE},
    ),
    "unit time": Sign(
        {"time": 1.5, "plain": -1, "ratio": -1},
        {"service": 3.5, "cycle": 4, "per unit": 3, "time": 0.5, "per order": -9}
        | {"actual": 1.2, "size": -6, "quantity": -6, **_NOT_SERVICE, "speed": 0},
    ),
    "switchover mean": Sign(
        {"time": 1.5, "plain": 0, "ratio": 0},
        {"setup": 5, "cleaning": 4, "startup": 3.5, "total": 1.5, "time": 0.5, "actual": 0.5}
        | {"target": -2, "bound": -1.5, "scrap": -9, "rate": -9, "counts units": -4, "size": -5}
        | {"arrival": -5, "wait": -9, "repair": -9, "uptime": -9, "breaks": -9},
    ),
    "order size": Sign(
        {"plain": 0, "ratio": 0.5},
        {"size": 2.5, "quantity": 2, "names orders": 2.5, "batch": 1.5, "per order": 3, "mean": 1}
        | {"bound": -1.2, "pack": -9, "limit": -4, "per unit": -9, "time": -9, "service": -1}
        | {"counts orders": -2, "least_run": -9, **_SWITCHING},
    ),
    "batch size": Sign({"plain": 0}, {"batch": 1, "size": 1, "items are batched": 6, "time": -9}),
    "batch handling": Sign({"time": 0, "plain": 0}, {"batch handling": 9}),
    "limit": Sign({"plain": 0, "ratio": 0}, {"limit": 5, "time": -9, "counts units": -2}),
    "cost": Sign({"money": 0}, {"backlog": 5, "percent": -9, **_SWITCHING}),
    "target wait": Sign({"time": 0, "plain": -1}, {"wait": 2, "wait target": 5}),
    "target lead time": Sign({"time": 0}, {"lead time target": 9}),
    "visit time limit": Sign({"time": 0}, {"longest": 9}),
    "minimum run": Sign({"plain": 0}, {"least_run": 9, "time": -9}),
    "longest hold": Sign({"time": 0}, {"longest_hold": 9}),
    "parallel": Sign({"plain": 0, "ratio": 0}, {"parallel": 5, "lanes": 5, **_SWITCHING}),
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
    "open time": Sign(
        {"duty": 4, "time": 0},
        {"open": 2, "shift pattern": 4, "demand": -5, "downtime": -9, "breaks": -9}
        | {"repair": -9, "uptime": -9, "arrival": -9, **_SWITCHING},
    ),
}
_DESPITE_OTHER_WORDS = ("pack", "cost", "target lead time", "visit time limit", "longest hold")
_NEED_MORE_THAN_A_NAME = (
    *("name", "demand", "batch size", "run rate", "open time", "machine"),
    *("fill rate", "changeover cost", "switching cost"),
)
_SPREAD_SUBJECTS = {
    "switchover": {"setup", "cleaning"},
    "repair": {"repair"},
    "order size": {"size", "per order", "batch"},
    "interarrival": {"arrival"},
    "demand": {"demand", "long period", "counts orders"},
    "service": {"service", "cycle", "speed"},
}


def scores(column: Column, previous: Column | None, context: Collection[str]) -> dict[str, float]:
    """`previous` is the column of figures before it; `context` the concepts of all headings."""
    heading = column.heading
    if column.is_blank:
        return {}
    if about_costs := cost_scores(column, context):
        return about_costs
    own = find_role(column.bare_header, "queues")
    if own and own.key not in _NEED_MORE_THAN_A_NAME:
        exact = column.bare_header.casefold().removeprefix("inter") == own.key.removeprefix("inter")
        if exact and (own.dimension is Dimension.TEXT or column.is_numeric):
            return {own.key: _OWN_HEADING}
    if not column.is_numeric:
        return dict(_text_scores(column))
    concepts = concepts_of(column, context)
    if heading.spread:
        subjects = (
            concepts if _subject(concepts) or not previous else concepts_of(previous, context)
        )
        role = _spread_role(heading.spread, _subject(subjects), column)
        return {role: 6.0} if role in ROLES["queues"] else {}
    found = {}
    for role, sign in _SIGNS.items():
        shape = heading.shape
        if (
            shape == "time"
            and "rate" in sign.shapes
            and concepts & {"demand", "speed", "bare period"}
        ):
            shape = "rate" if concepts & {"bare period"} or "time" not in concepts else shape
        if shape in sign.shapes:
            found[role] = sign.shapes[shape] + sum(sign.concepts.get(c, 0) for c in concepts)
    if is_beside_the_point(column):
        found = {role: score for role, score in found.items() if role in _DESPITE_OTHER_WORDS}
    return {
        role: score for role, score in found.items() if score >= _LOWEST and _fits(role, column)
    }


def is_beside_the_point(column: Column) -> bool:
    """Whether it is known to hold something that no model needs, such as a price or a code."""
    concepts, shape = column.heading.concepts, column.heading.shape
    counted = concepts & {"size", "quantity", "parallel", "lanes", "demand", "speed", "time"}
    describes = concepts & {"attribute", "identifier", "phase", "date"} and not counted
    names_only = concepts & {"name", "machine", "family"} and len(column.heading.words) == 1
    is_other = "other" in concepts and "per order" not in concepts_of(column, ())
    return bool(is_other or shape == "money" or (shape == "plain" and (describes or names_only)))


def may_be_a_cost(column: Column) -> bool:
    """Whether it is money that a plan may depend on, unlike a revenue or an investment."""
    heading = column.heading
    is_about_plan = (
        heading.concepts & {"setup", "cleaning", "holding", "batch"} or heading.period == "h"
    )
    return heading.shape == "money" and bool(is_about_plan) and "investment" not in heading.concepts


def concepts_of(column: Column, context: Collection[str]) -> set[str]:
    """The heading's own, and those that follow from its unit and from several words together."""
    heading = column.heading
    found = set(heading.concepts)
    per_order = "order" in heading.per_nouns
    names_orders = "order" in heading.nouns
    calendar_words = heading.time in PERIODS or bool(found & {"open", "length"})
    derived = {
        "counts orders": heading.noun == "order",
        "counts units": heading.noun not in (None, "order"),
        "names orders": names_orders and ("batch" not in found or per_order),
        "is a count": heading.noun not in (None, "order", "cycle")
        and not heading.time
        and "time" not in found,
        "per order": per_order,
        "per unit": bool(heading.per_nouns) and not per_order,
        "measure": "attribute" in found and heading.noun not in (None, "order", "unit"),
        "long period": heading.period in ("week", "month", "year"),
        "short period": heading.period in ("s", "min", "h"),
        "bare period": heading.time in PERIODS
        and bool(heading.noun or found & {"demand", "quantity"}),
        "wait target": "wait" in found and bool(found & {"target", "bound"}),
        "lead time target": {"lead", "target"} <= found,
        "batch handling": {"batch", "handling"} <= found,
        "items are batched": {"batch", "size"} <= found
        and ("handling" in context or not {"demand", "speed", "cycle"} & set(context)),
        "shift pattern": calendar_words and not found - _CALENDAR_WORDS,
    }
    if heading.noun and "mean" in found and names_orders and heading.shape == "plain":
        found.add("size")  # As in "Average order (cases)".
        derived["counts orders"] = False
    elif derived["counts units"] and names_orders and heading.shape == "plain":
        found.add("quantity")
    return found | {concept for concept, holds in derived.items() if holds}


_CALENDAR_WORDS = {
    *("open", "length", "time", "filler", "per", "identifier", "quantity", "period", "date"),
    *("daily", "weekly", "machine", "service", "production", "name", "from", "availability"),
    "attribute",
}


def _subject(concepts: set[str]) -> str | None:
    return next((name for name, signs in _SPREAD_SUBJECTS.items() if signs & concepts), None)


def _spread_role(spread: str, subject: str | None, column: Column) -> str:
    """A spread of arrivals that is per period is one of counts, and not of the gaps."""
    if subject == "interarrival" and column.heading.shape == "rate":
        subject = "demand"
    if subject == "demand" and spread == "scv":  # A planner's "variability" is a CV.
        is_cv = "variability" in column.heading.words
        return "demand cv" if is_cv else "interarrival scv"
    return f"{subject} {'cv' if column.heading.shape == 'percent' else spread}"


def _fits(role: str, column: Column) -> bool:
    """Whether the values can be what the role says."""
    values = column.values[np.isfinite(column.values)]
    if ROLES["queues"][role].dimension is Dimension.SHARE and column.heading.shape != "duty":
        return bool((values <= 100).all())
    return role not in ("limit", "batch size", "parallel") or bool((values % 1 == 0).all())


def _text_scores(column: Column) -> Iterator[tuple[str, float]]:
    concepts = column.heading.concepts
    if "discipline" in concepts and "other" not in concepts:
        yield "discipline", 5
    if "machine" in concepts and not concepts & {"setup", "cleaning", "speed", "party"}:
        yield "machine", 5
    if "unit" in concepts and all(known_unit(text) for text in column.texts):
        yield "time unit", 5
    if any(map(facts_in, set(column.texts))) and (
        concepts & {"open"} or column.heading.time in ("shift", "day", "h")
    ):
        yield "calendar", 5
