"""Flags and answers as choices, and what each answer to a question would give."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from pollgui.basics.errors import Ambiguous, InputError, parse_choice, quoted, suggestion
from pollgui.basics.progress import Progress, in_steps
from pollgui.importing.asking.choices import Choices
from pollgui.importing.asking.doubts import Answer, Doubt, Flag, Unsettled
from pollgui.importing.cutting.sheets import ColumnId, Sheet
from pollgui.importing.importer import build
from pollgui.importing.rows.interpretation import Interpretation, kinds_of
from pollgui.importing.words.roles import KINDS, find_role, role_named
from pollgui.model.calendar_text import parse_calendar
from pollgui.model.units import known_unit, seconds_in

READING_FLAGS = ("decimal", "date-order", "clock", "encoding")
"""These say how the files are read, before there are any choices."""
_SANE_LOADS = (0.001, 30)


def with_answer(choices: Choices, answer: Answer, sheets: Sequence[Sheet]) -> Choices:
    text = answer.value + answer.example
    name, _, value = (
        text.rpartition("=") if answer.flag in ("unit", "kind") else text.partition("=")
    )
    is_pair = answer.flag in ("kind", "where", "map", "unit", "set")
    return with_flag(choices, answer.flag, name, value if is_pair else text, sheets)


def with_flag(
    choices: Choices, flag: Flag, name: str, value: str, sheets: Sequence[Sheet]
) -> Choices:
    """`name` is what stands before the equals sign, in the flags that have one."""
    match flag:
        case "kind":
            return _with_kind(choices, name, value, sheets)
        case "map":
            return _with_meaning(choices, name, value, sheets)
        case "unit":
            parts = re.fullmatch(r"\s*([1-9]\d{0,3}) (.*)", value)
            unit, columns = parts[2] if parts else value, _columns(sheets, name)
            seconds_in(unit)
            counts = dict.fromkeys(columns, float(parts[1]) if parts else 1.0)
            units = dict.fromkeys(columns, known_unit(unit) or unit)
            return replace(
                choices,
                units={**choices.units, **units},
                unit_counts={**choices.unit_counts, **counts},
            )
        case "where":
            return replace(
                choices, where={**choices.where, **dict.fromkeys(_columns(sheets, name), value)}
            )
        case "set":
            return replace(
                choices, values={**choices.values, role_named(name, "queues").key: value}
            )
        case "calendar":
            return replace(choices, calendar=parse_calendar(value))
        case "time-unit":
            return replace(choices, time_unit=value)
        case "leave-out-gaps":
            return replace(choices, leave_out_gaps=True)
        case "accept":
            return replace(choices, accepted=choices.accepted | {value})
    raise ValueError(flag)


def _with_kind(choices: Choices, name: str, kind: str, sheets: Sequence[Sheet]) -> Choices:
    """Without a name it is the largest table's, unless another is plainly of that kind."""
    wanted = parse_choice(kind, list(KINDS), "kind")
    if name:
        own = [sheet for sheet in sheets if sheet.name.casefold() == name.casefold()]
        if not own:
            names = [sheet.name for sheet in sheets]
            raise InputError(f"there is no table {quoted(name)}. {suggestion(name, names)}")
    else:
        own = [sheet for sheet in sheets if kinds_of(sheet, sheets, choices)[0] == wanted][:1]
        own = own or [max(sheets, key=lambda sheet: len(sheet.table))]
    return replace(choices, kinds={**choices.kinds, **{sheet.id: wanted for sheet in own}})


def _with_meaning(choices: Choices, text: str, header: str, sheets: Sequence[Sheet]) -> Choices:
    """An empty column unmaps the role, and an empty role leaves the column unused."""
    kinds = [kinds_of(sheet, sheets, choices)[0] for sheet in sheets]
    roles = {sheet: role for sheet, kind in enumerate(kinds) if (role := find_role(text, kind))}
    if text.strip() and not roles:
        role_named(text, kinds[0])
    if not header.strip():
        keys = {role.key for role in roles.values()}
        kept = {at: role for at, role in choices.meanings.items() if role not in keys}
        return replace(choices, unmapped=choices.unmapped | keys, meanings=kept)
    columns = [at for at in _columns(sheets, header) if at[0] in roles or not text.strip()]
    if not columns:
        raise InputError(f"the table with {quoted(header)} has no role {quoted(text)}")
    for at in columns:
        role = roles.get(at[0])
        choices = with_meaning(choices, at, role.key if role else None, bool(role and role.repeats))
    return choices


def with_meaning(choices: Choices, column: ColumnId, role: str | None, repeats: bool) -> Choices:
    """A role moves to the column that is given it, unless several columns can have it."""
    kept = {
        at: own
        for at, own in choices.meanings.items()
        if repeats or role is None or own != role or at[0] != column[0]
    }
    return replace(choices, meanings=kept | {column: role}, unmapped=choices.unmapped - {role})


def tried(doubt: Doubt, sheets: Sequence[Sheet], choices: Choices, progress: Progress) -> Doubt:
    """With the load that each answer gives, and without the answers that settle nothing."""
    answers = []
    for answer, step in in_steps(doubt.answers, progress):
        if answer.flag in READING_FLAGS:
            answers.append(answer)
            continue
        try:
            imported = build(sheets, with_answer(choices, answer, sheets), step, Interpretation())
        except InputError as error:
            leads_on = isinstance(error, Unsettled | Ambiguous) and not doubt.topic
            answers += [answer] if leads_on and not doubt.text.endswith(str(error)) else []
            continue
        if answer.flag == "accept" or all(own.text != doubt.text for own in imported.doubts):
            loads = () if answer.example else tuple(system.load for system in imported.systems)
            is_absurd = answer.flag == "unit" and not _SANE_LOADS[0] < max(loads) < _SANE_LOADS[1]
            answers += [] if is_absurd and answers else [answer._replace(loads=loads)]
    if doubt.topic and doubt.answers[0][:3] not in [answer[:3] for answer in answers]:
        answers.insert(0, Answer("as read", "accept", doubt.topic))
    return replace(doubt, answers=tuple(answers))


def _columns(sheets: Sequence[Sheet], name: str) -> list[ColumnId]:
    """The column of this heading or number in each table. "Sheet!Heading" names the table too."""
    own = [sheet for sheet in sheets if name.casefold().startswith(f"{sheet.name}!".casefold())]
    if own or len(sheets) == 1:
        sheet = (own or sheets)[0]
        return [(sheet.id, sheet.table.column_named(name[len(sheet.name) + 1 :] if own else name))]
    found = list(_headed(sheets, name))
    if not found and name.strip().isdecimal():
        return [(0, sheets[0].table.column_named(name))]
    if not found:
        headers = [header for sheet in sheets for header in sheet.table.headers]
        raise InputError(f"there is no column {quoted(name)}. {suggestion(name, headers)}")
    return found


def _headed(sheets: Sequence[Sheet], name: str) -> Iterator[ColumnId]:
    for sheet in sheets:
        if name.strip().casefold() in (header.casefold() for header in sheet.table.headers):
            yield sheet.id, sheet.table.column_named(name)
