"""How well a column suits each role, by its heading's dimension and words and by its values."""

from collections.abc import Collection, Iterator

import numpy as np

from pollgui.importing.cells.columns import Column
from pollgui.importing.meanings.cost_evidence import cost_scores
from pollgui.importing.words.prose import facts_in
from pollgui.importing.words.roles import ROLES, find_role
from pollgui.importing.words.weights import LIMITS, SIGNS, weight_of
from pollgui.model.declaration import Dimension
from pollgui.model.units import PERIODS, known_unit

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
    own = find_role(column.bare_header, "queues")
    if own and column.is_exact:
        return {own.key: LIMITS.derived}
    if about_costs := cost_scores(column, context):
        return about_costs
    if own and own.key not in _NEED_MORE_THAN_A_NAME:
        exact = column.bare_header.casefold().removeprefix("inter") == own.key.removeprefix("inter")
        exact = exact and (own.key != "color" or any(text[:1] == "#" for text in column.texts))
        if exact and (own.dimension is Dimension.TEXT or column.is_numeric):
            return {own.key: LIMITS.own_heading}
    if not column.is_numeric:
        return dict(_text_scores(column))
    concepts = concepts_of(column, context)
    if heading.spread:
        subjects = (
            concepts if _subject(concepts) or not previous else concepts_of(previous, context)
        )
        role = _spread_role(heading.spread, _subject(subjects), column)
        return {role: LIMITS.of_a_spread} if role in ROLES["queues"] else {}
    found = {}
    for role, sign in SIGNS.items():
        shape = heading.shape
        if (
            shape == "time"
            and "rate" in sign.shapes
            and concepts & {"demand", "speed", "bare period"}
        ):
            shape = "rate" if concepts & {"bare period"} or "time" not in concepts else shape
        if shape in sign.shapes:
            found[role] = sign.shapes[shape] + weight_of(concepts, sign.clues)
    if is_beside_the_point(column):
        found = {role: score for role, score in found.items() if role in _DESPITE_OTHER_WORDS}
    return {
        role: score
        for role, score in found.items()
        if score >= LIMITS.lowest and _fits(role, column)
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
        "per cycle": "cycle" in heading.per_nouns and not heading.time,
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
        yield "discipline", LIMITS.of_a_text
    if "machine" in concepts and not concepts & {"setup", "cleaning", "speed", "party"}:
        yield "machine", LIMITS.of_a_text
    if "unit" in concepts and all(known_unit(text) for text in column.texts):
        yield "time unit", LIMITS.of_a_text
    if any(map(facts_in, set(column.texts))) and (
        concepts & {"open"} or column.heading.time in ("shift", "day", "h")
    ):
        yield "calendar", LIMITS.of_a_text
