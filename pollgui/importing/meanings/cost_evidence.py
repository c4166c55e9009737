"""How well a column suits the roles of money and stock, which rest on words and not on the load."""

from collections.abc import Collection

import numpy as np

from pollgui.files.tables.kinds import is_missing
from pollgui.importing.cells.columns import Column
from pollgui.importing.words.cost_words import cost_role, made_to_in
from pollgui.importing.words.currency import currency_in
from pollgui.importing.words.weights import LIMITS


def cost_scores(column: Column, context: Collection[str]) -> dict[str, float]:
    """Empty if it is about something else. `context` holds the concepts of all headings."""
    role = _role_of_figures(column, context) if column.is_numeric else _role_of_texts(column)
    if role is None:
        return {}
    concepts = column.heading.concepts
    # Stock is valued at what it cost, so a selling price is only the second choice.
    is_price = "selling" in concepts and "cost" not in column.heading.words
    return {role: LIMITS.of_a_cost + ("total" in concepts) - is_price}


def _role_of_figures(column: Column, context: Collection[str]) -> str | None:
    if column.header == "switching cost" and "scv" in context:  # As a saved queue table has it.
        return column.header
    is_bare = column.bare_header.casefold() in ("cost", "value")
    has_currency = any(map(currency_in, (column.header, *column.texts)))
    if is_bare and has_currency and "demand" in context and not column.heading.period:
        return "unit value"
    role = cost_role(column.heading)
    return None if role == "fill rate" and not _is_a_share(column) else role


def _is_a_share(column: Column) -> bool:
    """On a filling line, a bare "Fill rate" may well be the speed."""
    values, concepts = column.values[np.isfinite(column.values)], column.heading.concepts
    if concepts & {"percent", "target"} or "speed" not in concepts:
        return bool((values <= 100).all())
    is_one_figure = len(set(values.tolist())) == 1
    return bool(((values > 0.5) & (values <= 1)).all()) or (is_one_figure and 80 <= values[0] < 100)


def _role_of_texts(column: Column) -> str | None:
    cells = [text for text in column.texts if not is_missing(text)]
    concepts = column.heading.concepts
    if "currency" in concepts:
        return "currency"
    answers = [made_to_in(cell, column.header) for cell in cells]
    if "made_to" in concepts:
        return "made to" if any(answers) else None
    is_spelled_out = all(made_to_in(cell, "") and len(cell) > 1 for cell in cells)
    return "made to" if is_spelled_out and "party" not in concepts else None
