"""A table with a column for each product, or for each period, as a row for each of their cells."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import chain, repeat

import numpy as np

from pollgui.files.tables.kinds import Kind
from pollgui.files.tables.table import RawTable
from pollgui.files.tables.text_column import TextColumn
from pollgui.importing.asking.doubts import Unsettled, any_column
from pollgui.importing.cells.periods import period_in
from pollgui.importing.rows.picking import Roles

Places = dict[str, int]
"""The column of each role."""


def with_products_down(table: RawTable, roles: Roles) -> tuple[RawTable, Places]:
    products = [at for at, role in roles.items() if role == "quantity"]
    products = products or sorted(at for at, role in roles.items() if role == "product demand")
    if not products:
        raise Unsettled("No column holds a product's demand.", any_column("quantity"))
    timed = {role: at for at, role in roles.items() if "demand" not in role and at not in products}
    if "date" not in timed:
        timed["date"], days = len(table.headers), map(str, range(1, len(table) + 1))
        table = _with_column(table, "Day", TextColumn.of(days), "number")
    long = _long(table, products, timed.values(), "Product", "text")
    return long, timed | {"name": len(table.headers), "quantity": len(table.headers) + 1}


def with_periods_down(table: RawTable, roles: Roles) -> tuple[RawTable, Places]:
    periods = sorted(at for at, role in roles.items() if role == "demand history")
    period = period_in(table.headers[periods[0]]) or "period"
    others = set(range(len(table.headers))).difference(periods)
    long = _long(table, periods, others, period, "date" if period == "date" else "text")
    places = {role: at for at, role in roles.items() if at in others}
    return long, places | {"date": len(table.headers), "quantity": len(table.headers) + 1}


def _long(
    table: RawTable, spread: Sequence[int], kept: Collection[int], title: str, kind: Kind
) -> RawTable:
    """With two more columns: the heading of each of the `spread` columns, and its cells."""
    # The columns keep their places, so that a unit or a message still finds them.
    blank = TextColumn.of(repeat("", len(table) * len(spread)))
    columns = [
        TextColumn.of(chain.from_iterable(repeat(column, len(spread)))) if at in kept else blank
        for at, column in enumerate(table.columns)
    ]
    kinds: list[Kind] = [own if at in kept else "blank" for at, own in enumerate(table.kinds)]
    lines = np.tile(table.lines, len(spread))
    long = replace(table, columns=columns, kinds=kinds, lines=lines, has_sources=False)
    labels = TextColumn.of(table.headers[at] for at in spread for _ in range(len(table)))
    cells = TextColumn.of(chain.from_iterable(table.columns[at] for at in spread))
    header = "demand" if spread[1:] else table.headers[spread[0]]
    long = _with_column(long, title, labels, kind)
    return _with_column(long, header, cells, table.kinds[spread[0]])


def _with_column(table: RawTable, header: str, cells: TextColumn, kind: Kind) -> RawTable:
    headers, kinds = [*table.headers, header], [*table.kinds, kind]
    return replace(table, headers=headers, columns=[*table.columns, cells], kinds=kinds)
