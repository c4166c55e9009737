"""What a list of orders or a log says beyond the work: promised dates, numbers and statuses."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pollgui.basics.dates import DAY_SECONDS, seconds_of
from pollgui.basics.errors import Ambiguous, InputError, listed, quoted
from pollgui.basics.names import folded
from pollgui.basics.numbers import Floats, grouped
from pollgui.basics.progress import ignore_progress
from pollgui.files.history_json import LONGEST_NUMBER
from pollgui.files.tables.kinds import is_missing
from pollgui.files.tables.table import RawTable
from pollgui.importing.asking.doubts import Account, answers_to, without
from pollgui.importing.cells.instants import read_instants
from pollgui.importing.rows.picking import Picker

_SAMPLE = 200
_DONE = re.compile(
    r"\b(shipped|delivered|closed|complete[d]?|done|finished|invoiced|cancell?ed|teco|erledigt|"
    r"geliefert|abgeschlossen|fertig|storniert|gereed|geleverd|afgerond|livree?|terminee?|"
    r"entregad[oa]|cerrad[oa])\b"
)
_NOT_YET = re.compile(r"\b(not|non|no|nicht|niet|to be|partly|partially|partial|part|teil\w*)\b")
_STATUS = re.compile(r"\b(status|state|statut|etat|estado|\w+status)\b")
_HAPPENED = re.compile(r"\b(shipped|delivered|dispatched|despatched|actual)\b")
_PROMISED = re.compile(r"\b(due|promis\w*|deadline)\b")
_ORDER = re.compile(r"\b(order|job|so|po|wo|case id)\b")
_LIKELY_DATES = seconds_of("1971-01-01"), seconds_of("2199-01-01")


def pick_details(picker: Picker) -> None:
    headers = {column: folded(column.header).replace("_", " ") for column in picker.free}
    for column in sorted(headers, key=lambda column: not _PROMISED.search(headers[column])):
        header, concepts = headers[column], column.concepts
        if "due" in concepts and column.form in ("day", "stamp"):
            picker.give("due", None if _HAPPENED.search(header) else column)
        elif _STATUS.search(header) and any(map(_is_done, column.distinct)):
            picker.give("status", column)
        elif column.heading.noun == "order" or _ORDER.search(header):
            is_named = "identifier" in concepts or column.kind == "text"
            is_own = not concepts & {"party", "family", "machine"} and column.variety > 0.05
            picker.give("order number", column if is_named and is_own else None)


def _is_done(status: str) -> bool:
    return bool(_DONE.search(folded(status))) and not _NOT_YET.search(folded(status))


def details(
    table: RawTable, at: Mapping[str, int], kept: NDArray[np.bool_], account: Account
) -> dict[str, Any]:
    """The history's columns for the rows that are kept."""
    columns: dict[str, Any] = {}
    if "due" in at and (due := _due(table, at["due"], kept, account)) is not None:
        columns["due"] = due
    if "status" in at:
        statuses = table.columns[at["status"]]
        done = {text for text in set(statuses) if _is_done(text)}
        is_done = np.fromiter(map(done.__contains__, statuses), bool, len(statuses))
        columns["is_open"] = ~is_done[kept]
        marked = f"those marked {listed(sorted(done))} are done" if done else "none is done"
        account.note(f"{grouped(columns['is_open'].sum())} orders are open; {marked}.")
    if "order number" in at:
        texts = table.columns[at["order number"]]
        numbers = list(texts)
        if max(map(len, numbers), default=0) > LONGEST_NUMBER or "\n" in "".join(numbers):
            numbers = [text[:LONGEST_NUMBER].replace("\n", " ") for text in numbers]
        columns["numbers"] = np.array(numbers, dtype=object)[kept]
    return columns


def _due(table: RawTable, column: int, kept: NDArray[np.bool_], account: Account) -> Floats | None:
    header = table.headers[column]
    try:
        (due,), _ = read_instants(table, [column], {}, "day", ignore_progress)
    except InputError as error:  # The model does not need them, so the import goes on.
        text = f"The promised dates were not kept: {error}."
        account.ask("due", text, *(answers_to(error) if isinstance(error, Ambiguous) else ()))
        return None
    is_known = (due > _LIKELY_DATES[0]) & (due < _LIKELY_DATES[1])
    blanks = np.flatnonzero(kept & ~is_known)[: 50 * _SAMPLE].tolist()
    cells = list(table.columns[column]) if blanks else []
    if odd := [row for row in blanks if not is_missing(cells[row])]:
        text = f"{grouped(len(odd))} cells under {quoted(header)} hold no date, so promise nothing"
        account.ask("due", f"{text}; the first is {table.cell(odd[0], column)}.", without("due"))
    # A date without a time lasts to the end of that day.
    return np.where(is_known, due + DAY_SECONDS * (due % DAY_SECONDS == 0), np.nan)[kept]
