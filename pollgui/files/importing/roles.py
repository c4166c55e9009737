"""What each column of an imported table means, and in which unit it is."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal

from pollgui.files.tables.headings import unit_in, words_in
from pollgui.files.tables.table import RawTable
from pollgui.model.queue import TimeField
from pollgui.model.units import known_unit

TableKind = Literal["queues", "log"]

TIME_WORDS: dict[TimeField, str] = {
    "interarrival": "arrival",
    "service": "service",
    "switchover": "switchover",
}
SPREADS = ("scv", "cv", "sd", "variance")
ROLES: dict[TableKind, list[str]] = {
    "log": ["queue", "arrival", "start", "end"],
    "queues": [
        "name",
        "discipline",
        *(
            f"{time} {figure}"
            for time in TIME_WORDS.values()
            for figure in ("mean", "rate", *SPREADS)
        ),
        "limit",
        "cost",
        "target wait",
        "batch size",
        "batch handling",
        "time unit",
    ],
}

# The first entry with a word that starts one of a heading's words wins.
_QUEUE = "queue product colo class type famil categor sku lane approach station item name artikel"
_LOG_WORDS = {
    "arrival": "arriv ankunft releas creat order receiv request enqueu queued submit enter",
    "start": "start begin began",
    "end": "end finish complet done stop depart fertig",
}
_TIMES = {
    "switchover": "switch setup set change rüst",
    "service": "serv process handl run work machin cycle bearbeit bedien takt",
    "arrival": "arriv interarriv demand gap iat lambda λ ankunft order bedarf nachfrage",
}
_FIGURES = {
    "scv": "scv c2 cv2 squared variability",
    "cv": "cv coeff cov",
    "sd": "sd std stdev standard deviation sigma σ",
    "variance": "var",
    "rate": "rate demand bedarf lambda λ frequency",
}
_OTHERS = {
    "discipline": "disciplin disziplin policy rule strateg regime",
    "limit": "limit",
    "cost": "cost",
    "target wait": "target ziel",
}


@dataclass(frozen=True)
class Roles:
    kind: TableKind
    columns: Mapping[str, int]
    units: Mapping[int, str]
    """By column; one without is in the project's unit."""


def has_unit(role: str) -> bool:
    return role.rpartition(" ")[2] in (
        "mean",
        "rate",
        "sd",
        "variance",
        "wait",
        "handling",
        *ROLES["log"][1:],
    )


def has_headings(rows: Sequence[Sequence[str]]) -> bool:
    """Whether pasted cells begin with the headings of a queue table or a log."""
    known = _TIMES | _LOG_WORDS
    return any(sum(bool(_first(words_in(cell), known)) for cell in row) >= 2 for row in rows[:3])


def guess_roles(table: RawTable, kind: TableKind | None = None) -> Roles:
    headings = [words_in(header) for header in table.headers]
    as_log, as_queues = _log_columns(table, headings), _queue_columns(table, headings)
    if kind is None:
        dated = table.kinds.count("date") >= 2
        kind = "log" if dated or {"start", "end"} <= as_log.keys() else "queues"
    units = {at: unit for at, header in enumerate(table.headers) if (unit := unit_in(header))}
    return Roles(kind, as_log if kind == "log" else as_queues, units)


def _first(words: list[str], vocabulary: Mapping[str, str]) -> str | None:
    for meaning, stems in vocabulary.items():
        if any(word.startswith(tuple(stems.split())) for word in words):
            return meaning
    return None


def _figure(words: list[str]) -> str:
    """Jobs per hour is a rate, where minutes per job is a time."""
    per_time = [
        at for at, (one, two) in enumerate(pairwise(words)) if one == "per" and known_unit(two)
    ]
    if per_time:
        return _first(words[: per_time[0]], _FIGURES) or "rate"
    return _first(words, _FIGURES) or "mean"


def _name_column(table: RawTable, headings: list[list[str]], taken: set[int]) -> int | None:
    free = [at for at in range(len(headings)) if at not in taken]
    for stem in _QUEUE.split():
        for at in free:
            if table.kinds[at] != "date" and any(word.startswith(stem) for word in headings[at]):
                return at
    return None


def _log_columns(table: RawTable, headings: list[list[str]]) -> dict[str, int]:
    columns: dict[str, int] = {}
    # Dates first, so that "order date" wins over "order number".
    for at in sorted(range(len(headings)), key=lambda at: table.kinds[at] != "date"):
        if table.kinds[at] != "text" and (role := _first(headings[at], _LOG_WORDS)):
            columns.setdefault(role, at)
    dates = [at for at, kind in enumerate(table.kinds) if kind == "date"]
    if len(dates) == 3 and not set(dates) <= set(columns.values()):
        columns = {role: at for role, at in columns.items() if at in dates}
        free = (at for at in dates if at not in columns.values())
        columns |= {role: next(free) for role in _LOG_WORDS if role not in columns}
    queue = _name_column(table, headings, set(columns.values()))
    texts = [at for at, kind in enumerate(table.kinds) if kind == "text"]
    if queue is None and texts:
        queue = min(texts, key=lambda at: len(set(table.columns[at].first(1000))))
    return columns if queue is None else {"queue": queue, **columns}


def _queue_columns(table: RawTable, headings: list[list[str]]) -> dict[str, int]:
    columns: dict[str, int] = {}
    for at, words in enumerate(headings):
        role = "time unit" if words in (["time", "unit"], ["unit"]) else _first(words, _OTHERS)
        if "wait" in words and {"max", "maximum", "allowed"} & set(words):
            role = "target wait"
        if {"batch", "lot"} & set(words):
            role = "batch handling" if "handling" in words else "batch size"
        if role is None and table.kinds[at] != "text" and (time := _first(words, _TIMES)):
            role = f"{time} {_figure(words)}"
        if role:
            columns.setdefault(role, at)
    taken = set(columns.values())
    name = next((at for at, words in enumerate(headings) if words == ["name"]), None)
    name = _name_column(table, headings, taken) if name is None else name
    if name is None:
        name = next(
            (at for at, k in enumerate(table.kinds) if k == "text" and at not in taken), None
        )
    return columns if name is None else {"name": name, **columns}
