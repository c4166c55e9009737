"""Which columns to offer where a question asks for one."""

from collections.abc import Sequence

from pollgui.importing.asking.doubts import Answer, as_role
from pollgui.importing.cells.profile import Profile, profiles_of
from pollgui.importing.cutting.sheets import Sheet
from pollgui.importing.rows.interpretation import Interpretation
from pollgui.importing.rows.picking import is_a_count, repeats_labels
from pollgui.importing.words.roles import MOMENTS, ROLES
from pollgui.importing.words.weights import SIGNS, weight_of
from pollgui.model.declaration import Dimension

_MOST_COLUMNS = 5
_MOST_ANSWERS = 8
_MOST_CODES = 12


def with_columns(
    answers: Sequence[Answer], sheets: Sequence[Sheet], found: Interpretation
) -> tuple[Answer, ...]:
    """If there are too many, each role keeps its likeliest columns."""
    ranks: dict[Answer, int] = {}
    for answer in answers:
        own = _columns_for(answer.value, sheets, found) if answer.needs_column else [answer]
        ranks |= {each: rank for rank, each in enumerate(own[:_MOST_COLUMNS]) if each not in ranks}
    best = sorted(ranks, key=ranks.__getitem__)[:_MOST_ANSWERS]
    return tuple(answer for answer in ranks if answer in best)


def _columns_for(role: str, sheets: Sequence[Sheet], found: Interpretation) -> list[Answer]:
    weights: dict[Answer, float] = {}
    for sheet in sheets:
        if (own := ROLES[found.kinds[sheet.id]].get(role)) is None:
            continue
        for column in profiles_of(sheet.table):
            meaning = found.meanings.get((sheet.id, column.at))
            is_said = column.names_a_product and "station" not in column.heading.words
            is_a_guess = meaning in ("name", "queue", "product demand") and not is_said
            is_free = meaning is None or (role == "machine" and is_a_guess)
            if is_free and column.cells and _suits(column, role, own.dimension):
                is_unique = sheet.table.headers.count(column.header) == 1
                answer = as_role(role, column.header if is_unique else str(column.at + 1))
                clues = SIGNS[role].clues if role in SIGNS else {}
                weights[answer] = weight_of(column.concepts, clues) + (role in column.concepts)
    return sorted(weights, key=lambda answer: -weights[answer])


def _suits(column: Profile, role: str, dimension: Dimension) -> bool:
    if role in (*MOMENTS, "date"):
        words = {"arrival": "arrived"}.get(role, role)
        is_said = column.concepts & {words, "time"} and column.form != "text"
        return (
            column.form in ("stamp", "day")
            or (column.form == "clock" and role != "arrival")
            or bool(is_said or (column.period and role == "date"))
        )
    if dimension is Dimension.TEXT:
        is_label = column.form == "text" or any(column.as_a_name()) or role in column.concepts
        is_label = is_label or (repeats_labels(column) and len(column.distinct) <= _MOST_CODES)
        is_few = column.variety < 0.6 or role == "name" or "machine" in column.concepts
        return is_label and is_few and len(column.distinct) > 1 and not column.is_yes_or_no
    if dimension is Dimension.TIME:
        is_time = column.heading.shape == "time" or column.concepts & {"time", "cycle", "service"}
        return column.form == "amount" and bool(is_time or not column.concepts)
    is_figure = column.kind == "number" and "bound" in column.concepts  # A "min" may be no minute.
    return (is_a_count(column) or is_figure) and not column.concepts & {"identifier", "time"}
