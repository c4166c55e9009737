"""Columns of numbers and durations."""

import math
import re
from collections.abc import Callable, Iterable
from contextlib import suppress
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pollgui.basics.errors import Ambiguous, InputError
from pollgui.basics.numbers import Floats, parse_number, read_with_mark
from pollgui.basics.progress import Progress, ignore_progress
from pollgui.files.tables.kinds import TWO_PART_CLOCK, plain
from pollgui.files.tables.table import RawTable
from pollgui.files.tables.text_column import TextColumn, unpack
from pollgui.model.units import spelled_seconds

MARKS = {"point": ".", "comma": ","}

_DOUBTFUL = re.compile(r"[+-]?[1-9][0-9]{0,2}[.,][0-9]{3}")
_NEGATIVE = re.compile(r"\(([\d.,]+)\)")  # As accountants write it.
_EVIDENCE_ROWS = 5000
_EVIDENCE_COLUMNS = 40


class Amounts(NamedTuple):
    values: Floats
    """NaN where a cell is neither a number nor a duration."""
    in_seconds: NDArray[np.bool_]
    """Which cells carried a unit of their own, as 1:30:00 does."""


def is_doubtful(text: str) -> bool:
    """Whether its one mark could be for decimals or for thousands."""
    return bool(_DOUBTFUL.fullmatch(text.strip()))


def evident_mark(texts: Iterable[str]) -> str | None:
    """The decimal mark of the numbers that can be read in one way only, if they agree."""
    marks = set()
    for text in texts:
        if "," in text or "." in text:
            possible = [mark for mark in ".," if read_with_mark(text, mark) is not None]
            if len(possible) == 1:
                marks.add(possible[0])
    return marks.pop() if len(marks) == 1 else None


def decimal_question(cell: str, text: str) -> Ambiguous:
    choices = {name: f"{read_with_mark(text, mark):g}" for name, mark in MARKS.items()}
    return Ambiguous(f"{cell} could be {' or '.join(choices.values())}", "decimal", choices)


def read_amounts(table: RawTable, column: int, progress: Progress = ignore_progress) -> Amounts:
    texts = table.columns[column]
    found = Amounts(np.empty(len(texts)), np.zeros(len(texts), dtype=bool))
    known = _decimal_mark(table, column)

    def mark_for(row: int) -> str:
        text = plain(texts[row]).strip("()")
        # Only where semicolons hint at a decimal comma is 1.234 as doubtful as 1,234.
        if known or ("." in text and table.options.separator != ";"):
            return known or "."
        raise decimal_question(table.cell(row, column), text)

    for rows, pack in texts.portions():
        progress(rows.start / len(texts))
        quick = _all_plain(pack, known)
        if quick is not None:
            found.values[rows.start : rows.stop] = quick
            continue
        for row in rows:
            found.values[row], found.in_seconds[row] = _read_cell(table, row, column, mark_for)
    found.values[~np.isfinite(found.values)] = np.nan
    return found


def _decimal_mark(table: RawTable, column: int) -> str | None:
    if table.options.decimal:
        return MARKS[table.options.decimal]
    own = evident_mark(table.columns[column].first(_EVIDENCE_ROWS))
    pairs = zip(table.columns, table.kinds, strict=True)
    return own or _shared_mark(tuple(texts for texts, kind in pairs if kind == "number"))


def _shared_mark(numeric: tuple[TextColumn, ...]) -> str | None:
    marked = [texts for texts in numeric if texts.has_marks]
    return evident_mark(
        text
        for texts in marked[:_EVIDENCE_COLUMNS]
        for text in texts.first(_EVIDENCE_ROWS // len(marked) + 1)
    )


def _all_plain(pack: str, mark: str | None) -> Floats | None:
    """The quick way, for cells that are all numbers without thousands marks."""
    if "_" in pack or any(other in pack for other in ".," if other != mark):
        return None
    with suppress(ValueError):
        return np.array(unpack(pack.replace(",", ".")), dtype=float)
    return None


def _read_cell(
    table: RawTable, row: int, column: int, mark_for: Callable[[int], str]
) -> tuple[float, bool]:
    text = plain(table.columns[column][row])
    if in_brackets := _NEGATIVE.fullmatch(text):
        text = f"-{in_brackets[1]}"
    if is_doubtful(text):
        return read_with_mark(text, mark_for(row)) or math.nan, False
    if clock := TWO_PART_CLOCK.fullmatch(text):
        # Only seconds have decimals.
        reading = table.options.clock or (None if clock[2].isdigit() else "m:s")
        if reading is None:
            choices = {"h:m": "hours and minutes", "m:s": "minutes and seconds"}
            message = f"{table.cell(row, column)} could be {' or '.join(choices.values())}"
            raise Ambiguous(message, "clock", choices)
        smaller = 60 * int(clock[1]) + float(clock[2].replace(",", "."))
        return smaller * (60 if reading == "h:m" else 1), True
    try:
        seconds = spelled_seconds(text)
        return (parse_number(text), False) if seconds is None else (seconds, True)
    except InputError:
        return math.nan, False
