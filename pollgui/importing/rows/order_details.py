"""What a list of orders or a log says beyond the work: promised dates, numbers and statuses."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pollgui.basics.dates import DAY_SECONDS, seconds_of
from pollgui.basics.errors import InputError, listed, quoted
from pollgui.basics.names import folded
from pollgui.basics.numbers import Floats, grouped
from pollgui.basics.progress import ignore_progress
from pollgui.files.history_json import LONGEST_NUMBER
from pollgui.files.tables.kinds import is_missing
from pollgui.files.tables.table import RawTable
from pollgui.importing.asking.doubts import Account, Doubt, about_meaning
from pollgui.importing.cells.instants import read_instants
from pollgui.importing.rows.log_columns import form_of
from pollgui.importing.words.heading import read_heading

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
_LIKELY_DATES = seconds_of("1971-01-01"), seconds_of("2199-01-01")


def detail_roles(table: RawTable, taken: Mapping[int, str]) -> dict[int, str]:
    roles: dict[str, int] = {}
    headers = [folded(header).replace("_", " ") for header in table.headers]
    free = (at for at in range(len(headers)) if at not in taken)
    for at in sorted(free, key=lambda at: not _PROMISED.search(headers[at])):
        heading, cells = read_heading(table.headers[at]), table.columns[at].first(_SAMPLE)
        if "due" in heading.concepts and form_of(table, at) in ("day", "stamp"):
            if not _HAPPENED.search(headers[at]):
                roles.setdefault("due", at)
        elif _STATUS.search(headers[at]) and any(map(_is_done, cells)):
            roles.setdefault("status", at)
        elif heading.noun == "order" or re.search(r"\b(order|job|so|po|wo)\b", headers[at]):
            is_named = "identifier" in heading.concepts or table.kinds[at] == "text"
            if is_named and "party" not in heading.concepts and 4 * len(set(cells)) > len(cells):
                roles.setdefault("order number", at)
    return {at: role for role, at in roles.items()}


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
        numbers = [text[:LONGEST_NUMBER].replace("\n", " ") for text in texts]
        columns["numbers"] = np.array(numbers, dtype=object)[kept]
    return columns


def _due(table: RawTable, column: int, kept: NDArray[np.bool_], account: Account) -> Floats | None:
    header = table.headers[column]
    try:
        (due,), _ = read_instants(table, [column], {}, "day", ignore_progress)
    except InputError as error:  # The model does not need them, so the import goes on.
        text = f"The promised dates were not kept: {error}."
        account.doubt(Doubt(text, "--date-order dmy or mdy" * hasattr(error, "choices")))
        return None
    is_known = (due > _LIKELY_DATES[0]) & (due < _LIKELY_DATES[1])
    blanks = np.flatnonzero(kept & ~is_known)[: 50 * _SAMPLE].tolist()
    cells = list(table.columns[column]) if blanks else []
    if odd := [row for row in blanks if not is_missing(cells[row])]:
        text = f"{grouped(len(odd))} cells under {quoted(header)} hold no date, so promise nothing"
        account.doubt(about_meaning(f"{text}; the first is {table.cell(odd[0], column)}.", "due"))
    # A date without a time lasts to the end of that day.
    return np.where(is_known, due + DAY_SECONDS * (due % DAY_SECONDS == 0), np.nan)[kept]
