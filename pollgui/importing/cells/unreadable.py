"""Counting the rows whose cells cannot be used."""

import re

import numpy as np
from numpy.typing import NDArray

from pollgui.basics.errors import InputError, quoted
from pollgui.files.tables.kinds import is_missing
from pollgui.files.tables.table import RawTable, Skipped

_ERROR = re.compile(r"\s*(#[\w/¡¿]+[!?]|Err:\d+)\s*")


def tally_unreadable(
    table: RawTable, column: int, unread: NDArray[np.bool_], wanted: str, skipped: Skipped
) -> None:
    """Empty cells are normal. If most of the others are unreadable, the column is the wrong one."""
    rows, texts = np.flatnonzero(unread), table.columns[column]
    empty = np.array([is_missing(texts[row]) for row in rows.tolist()], dtype=bool)
    garbled, header = rows[~empty], quoted(table.headers[column])
    if 2 * len(garbled) > len(table) - empty.sum():
        raise InputError(f"{table.cell(garbled[0], column)} is not {wanted}, nor are most below it")
    skipped.add(f"{header} is empty", table.lines[rows[empty]])
    is_error = np.array(
        [bool(_ERROR.fullmatch(texts[row])) for row in garbled.tolist()], dtype=bool
    )
    if len(errors := garbled[is_error]):
        skipped.add(f"{header} is an error cell ({texts[errors[0]].strip()})", table.lines[errors])
    if len(garbled := garbled[~is_error]):
        example = quoted(texts[garbled[0]].strip())
        skipped.add(f"{header} is not {wanted} ({example})", table.lines[garbled])
