"""Which columns to offer where a question asks for one."""

from collections.abc import Iterator, Sequence

from pollgui.importing.asking.doubts import Answer, as_role
from pollgui.importing.cells.profile import Profile, profiles_of
from pollgui.importing.cutting.sheets import Sheet
from pollgui.importing.rows.interpretation import Interpretation
from pollgui.importing.rows.picking import is_a_count
from pollgui.importing.words.roles import MOMENTS, ROLES
from pollgui.model.declaration import Dimension

_MOST_COLUMNS = 5
_MOST_ANSWERS = 8


def with_columns(
    answers: Sequence[Answer], sheets: Sequence[Sheet], found: Interpretation
) -> tuple[Answer, ...]:
    offered: list[Answer] = []
    for answer in answers:
        own = _columns_for(answer.value, sheets, found) if answer.needs_column else [answer]
        offered += list(own)[:_MOST_COLUMNS]
    return tuple(dict.fromkeys(offered))[:_MOST_ANSWERS]


def _columns_for(role: str, sheets: Sequence[Sheet], found: Interpretation) -> Iterator[Answer]:
    for sheet in sheets:
        if (own := ROLES[found.kinds[sheet.id]].get(role)) is None:
            continue
        columns = profiles_of(sheet.table)
        for column in sorted(columns, key=lambda column: role not in column.concepts):
            meaning = found.meanings.get((sheet.id, column.at))
            is_a_guess = meaning in ("name", "queue") and not column.names_a_product
            is_free = meaning is None or (role == "machine" and is_a_guess)
            if is_free and column.cells and _suits(column, role, own.dimension):
                is_unique = sheet.table.headers.count(column.header) == 1
                yield as_role(role, column.header if is_unique else str(column.at + 1))


def _suits(column: Profile, role: str, dimension: Dimension) -> bool:
    if role in (*MOMENTS, "date"):
        words = {"arrival": "arrived"}.get(role, role)
        is_said = words in column.concepts and column.form != "text"
        return (
            column.form in ("stamp", "day")
            or (column.form == "clock" and role != "arrival")
            or bool(is_said or (column.period and role == "date"))
        )
    if dimension is Dimension.TEXT:
        is_label = column.form == "text" or any(column.as_a_name()) or column.names_a_machine
        is_few = column.variety < 0.6 or role == "name" or "machine" in column.concepts
        return is_label and is_few and len(column.distinct) > 1 and not column.is_yes_or_no
    if dimension is Dimension.TIME:
        is_time = column.heading.shape == "time" or column.concepts & {"time", "cycle", "service"}
        return column.form == "amount" and bool(is_time)
    return is_a_count(column) and not column.concepts & {"identifier", "time"}
