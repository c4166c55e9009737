"""Which of a log's columns say when a job arrived, started and ended, and how long it took."""

import re
from typing import Literal

from pollgui.files.tables.kinds import plain
from pollgui.files.tables.table import RawTable
from pollgui.importing.words.heading import read_heading
from pollgui.importing.words.roles import MOMENTS

Form = Literal["stamp", "day", "clock", "amount", "text"]
"""A stamp is a date with a time of day, and a clock is a time of day alone."""

_SAMPLE = 200
_CLOCK = re.compile(r"[0-3]?\d:[0-5]\d(:\d\d([.,]\d+)?)?( ?[ap]\.?m\.?| uhr)?", re.IGNORECASE)
_DAY_NUMBER = re.compile(r"[3-5]\d{4}([.,]0+)?")  # A spreadsheet counts days from 1900.
_SETUP = {"setup", "cleaning", "startup"}
_NO_JOB = _SETUP | {"idle", "downtime", "repair", "breaks"}
_NO_DURATION = {"wait", "other", "downtime", "idle", "bound", "due", "arrival", "breaks", "repair"}


def form_of(table: RawTable, column: int) -> Form:
    kind = table.kinds[column]
    if kind == "number" and "date" in read_heading(table.headers[column]).concepts:
        numbers = filter(None, map(plain, table.columns[column].first(_SAMPLE)))
        if all(map(_DAY_NUMBER.fullmatch, numbers)):
            return "day"
    if kind not in ("date", "duration"):
        return "amount" if kind == "number" else "text"
    cells = [plain(cell) for cell in table.columns[column].first(_SAMPLE) if cell.strip()]
    if 2 * sum(bool(_CLOCK.fullmatch(cell)) for cell in cells) > len(cells):
        return "clock"
    if kind == "duration":
        return "amount"
    timed = (re.search(r"\d[:h]\d\d|\d{8}.\d{4}", re.sub(r"\b00:00(:00)?", "", c)) for c in cells)
    return "stamp" if any(timed) else "day"


def is_setup(activity: str) -> bool:
    return bool(read_heading(activity).concepts & _SETUP)


def is_no_job(activity: str) -> bool:
    return bool(read_heading(activity).concepts & _NO_JOB)


def is_planned(header: str) -> bool:
    concepts = read_heading(header).concepts
    return "planned" in concepts and "actual" not in concepts


def time_roles(table: RawTable) -> dict[int, str]:
    """By column. Actual times come before planned ones, and a due date is never an arrival."""
    forms = [form_of(table, at) for at in range(len(table.headers))]
    concepts = [read_heading(header).concepts for header in table.headers]
    is_dated = bool({"stamp", "day"} & set(forms))
    # With dates about, a plain number such as an order's is no moment.
    timed = [at for at, form in enumerate(forms) if form != "text"]
    timed.sort(key=lambda at: (is_planned(table.headers[at]), "actual" not in concepts[at]))
    moments = [at for at in timed if forms[at] != "amount" or not is_dated]
    columns: dict[str, int] = {}
    for moment in MOMENTS:
        own = [at for at in moments if _moment_in(concepts[at]) == moment]
        exact = next((at for at in own if forms[at] != "day"), None)
        day = next((at for at in own if forms[at] == "day"), None)
        if own:
            columns[moment] = own[0] if exact is None else exact
        if day is not None and exact is not None and forms[exact] == "clock":
            columns[f"{moment} date"] = day
    _add_unnamed(columns, forms, concepts)
    free = [at for at in timed if at not in columns.values()]
    if any(forms[at] == "clock" for at in columns.values()):
        days = (at for at in free if forms[at] == "day" and "due" not in concepts[at])
        if (day := next(days, None)) is not None:
            columns["date"] = day
    for at in free:
        shape = read_heading(table.headers[at]).shape
        is_time = shape == "time" or (shape == "plain" and bool(concepts[at] & {"time", *_SETUP}))
        if is_time and forms[at] in ("amount", "clock") and not concepts[at] & _NO_DURATION:
            if concepts[at] & _SETUP and not concepts[at] & {"start", "end", "identifier"}:
                columns.setdefault("setup", at)
            elif not (concepts[at] & _SETUP or {"start", "end"} <= columns.keys()):
                columns.setdefault("duration", at)
    return {at: role for role, at in columns.items()}


def _moment_in(concepts: frozenset[str]) -> str | None:
    if concepts & {"startup", "setup", "other", "quantity", "size", "identifier"}:
        return None
    if concepts & {"start", "end"}:
        return "start" if "start" in concepts else "end"
    return "arrival" if "arrived" in concepts and "due" not in concepts else None


def _add_unnamed(
    columns: dict[str, int], forms: list[Form], concepts: list[frozenset[str]]
) -> None:
    """Three timestamps are arrival, start and end, unless their headings say otherwise."""
    stamps = [
        at
        for at, form in enumerate(forms)
        if form == "stamp"
        and (at in columns.values() or not concepts[at] & {"due", "other", "planned", "setup"})
    ]
    free = [at for at in stamps if at not in columns.values()]
    missing = [moment for moment in MOMENTS if moment not in columns]
    if len(stamps) == len(MOMENTS) and len(free) == len(missing):
        columns |= dict(zip(missing, free, strict=True))
