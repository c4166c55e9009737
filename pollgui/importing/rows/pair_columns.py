"""The roles in a changeover matrix, and in changeovers that come as from-to rows."""

import re
from collections.abc import Collection

from pollgui.basics.names import name_key
from pollgui.files.tables.kinds import is_missing
from pollgui.files.tables.table import RawTable
from pollgui.importing.cells.profile import profiles_of
from pollgui.importing.rows.picking import Roles
from pollgui.importing.words.cost_words import holds_money
from pollgui.importing.words.currency import is_money
from pollgui.importing.words.heading import is_total, read_heading

_SAMPLE = 1000
_FIGURES = ("number", "duration")


def matrix_roles(table: RawTable, role: str) -> Roles:
    first = 0 if is_bare_matrix(table) else 1
    down = set(map(name_key, table.columns[0].first(_SAMPLE)))
    times = (
        at
        for at, header in enumerate(table.headers)
        if at >= first
        and (name_key(header) in down or not (table.kinds[at] == "text" or is_total(header)))
    )
    return {0: "name"} | dict.fromkeys(times, role)


def pair_roles(table: RawTable) -> Roles:
    """Two columns of the same names, in which no pair comes twice, and a time or a cost."""
    headings = [read_heading(header) for header in table.headers]
    named = [
        at
        for at, kind in enumerate(table.kinds[:20])
        if kind == "text" or (kind == "number" and headings[at].concepts & {"from", "to"})
        if not _has_money_cells(table, at)
    ]
    cells = {at: [name_key(cell) for cell in table.columns[at].first(_SAMPLE)] for at in named}
    for one, other in ((a, b) for a in named for b in named if a < b):
        first, second = set(cells[one]), set(cells[other])
        pairs = list(zip(cells[one], cells[other], strict=True))
        stated = "from" in headings[one].concepts and "to" in headings[other].concepts
        alike = (
            len(first & second) >= max(2, 0.6 * len(first | second)) and cells[one] != cells[other]
        )
        alike = alike and table.kinds[one] == "text"
        is_clock = any(":" in cell for cell in table.columns[one].first(5))
        if (
            (alike or (stated and first & second))
            and len(set(pairs)) > 0.8 * len(pairs)
            and not is_clock
        ):
            figures = _figures_of_pairs(table, (one, other))
            if not figures or any(h.concepts & {"demand", "speed"} for h in headings):
                return {}
            swapped = "from" in headings[other].concepts and "from" not in headings[one].concepts
            return {one: "to" if swapped else "from", other: "from" if swapped else "to"} | figures
    return {}


def _figures_of_pairs(table: RawTable, names: Collection[int]) -> Roles:
    """The columns with the time and the cost of a changeover."""
    headings = [read_heading(header) for header in table.headers]
    figures = [
        at
        for at, kind in enumerate(table.kinds)
        if (kind in _FIGURES or _has_money_cells(table, at)) and at not in names
        if headings[at].shape not in ("percent", "rate")
    ]

    def is_cost(at: int) -> bool:
        heading = headings[at]
        if heading.words == ("value",) or (heading.shape == "plain" and len(figures) == 1):
            return holds_money(profiles_of(table)[at].cells, table.titles[::-1])
        return heading.shape == "money" or _has_money_cells(table, at)

    def fit(at: int) -> int:
        return 2 * bool(headings[at].time) + bool(headings[at].concepts & {"setup", "cleaning"})

    times = [at for at in figures if not is_cost(at)]
    costs = [at for at in figures if is_cost(at) and not headings[at].period]
    candidates = {"changeover": times, "changeover cost": costs}
    return {max(columns, key=fit): role for role, columns in candidates.items() if columns}


def _has_money_cells(table: RawTable, column: int) -> bool:
    return any(map(is_money, table.columns[column].first(20)))


def is_bare_matrix(table: RawTable) -> bool:
    unnamed = all(header.startswith("Column ") for header in table.headers)
    square = len(table) == len(table.headers) > 1 and set(table.kinds) <= set(_FIGURES)
    return (
        unnamed
        and square
        and all(
            is_missing(cell := column[at])
            or not re.search("[1-9]", cell)
            or re.fullmatch("9{3,}", cell)
            for at, column in enumerate(table.columns)
        )
    )


def is_named_matrix(table: RawTable) -> bool:
    down = {name_key(cell) for cell in table.columns[0].first(_SAMPLE)}
    shared = sum(name_key(header) in down for header in table.headers[1:])
    others = [read_heading(header) for header in table.headers[1:] if name_key(header) not in down]
    return shared >= 2 and not any(
        h.concepts & {"demand", "speed", "service"} or h.period for h in others
    )
