"""Changeover times or costs between pairs of products, in whatever layout they come."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from itertools import product
from typing import NamedTuple

import numpy as np

from pollgui.basics.errors import InputError
from pollgui.basics.numbers import Floats
from pollgui.files.queue_table_export import MATRIX_HEADING
from pollgui.files.tables.kinds import is_missing
from pollgui.importing.asking.doubts import Account, Unsettled, any_column, as_kind
from pollgui.importing.cells.columns import Column, read_columns
from pollgui.importing.cutting.sheets import Sheet
from pollgui.importing.reshaping.products import Index, Products, report_unmatched
from pollgui.importing.rows.picking import Roles
from pollgui.importing.words.cost_words import holds_money
from pollgui.importing.words.heading import read_heading
from pollgui.importing.words.roles import COST_MATRIX_ROLE, MATRIX_ROLE
from pollgui.model.units import known_unit

_AROUND_A_NAME = {"setup", "cleaning", "time", "to", "from", "leaving", "entering", "filler"}
_MOST_WORDS = 16
_NO_TIME = ("x", "×", "\\", "/", "*")


class Matrix(NamedTuple):
    """As a list of pairs. `times` has a row for each pair; in a matrix of costs it is money."""

    source: str
    sources: Sequence[str]
    targets: Sequence[str]
    times: Column
    surroundings: Sequence[str] = ()


def named_in_heading(header: str, indexes: Sequence[Index]) -> str | None:
    """The name in a heading such as "Anvil", "to Anvil" or "Changeover to Anvil (min)"."""
    if any(index.rows(own := header.removeprefix(MATRIX_HEADING)) for index in indexes):
        return own
    words = [word.span() for word in re.finditer(r"[^\s_:>→()\[\]]+", header)][:_MOST_WORDS]
    spans = [(a, b) for at, (a, _) in enumerate(words) for _, b in words[at:]]
    for start, end in sorted(spans, key=lambda span: span[0] - span[1]):
        is_unit = header[start - 1 : start] in ("(", "[") and known_unit(header[start:end])
        if not is_unit and any(index.rows(header[start:end]) for index in indexes):
            rest = read_heading(f"{header[:start]} {header[end:]}")
            others = rest.concepts - _AROUND_A_NAME - {"bound", "money"}
            is_plain = rest.shape in ("time", "plain", "money") and not others
            return header[start:end] if is_plain and (rest.concepts or rest.time) else None
    return None


def role_in_matrix(column: Column, name: str) -> str:
    """Whether a column that is named after a product holds times or money."""
    is_money = holds_money(column.texts, [column.header.replace(name, " ")])
    return COST_MATRIX_ROLE if is_money else MATRIX_ROLE


def matrix_in_columns(products: Products, columns: Sequence[Column]) -> Matrix:
    indexes = products.indexes
    names = [named_in_heading(column.header, indexes) or column.header for column in columns]
    around = read_heading(columns[0].header.replace(names[0], " ")).concepts
    index = products.index_for(names)
    is_turned = bool(around & {"from", "leaving"}) and "to" not in around
    rows = index.names if index.covered_by(names) else products.names
    return _of_square(products.source, rows, names, columns, is_turned)


def read_matrix(sheet: Sheet, roles: Roles, products: Products, account: Account) -> Matrix:
    columns = read_columns(sheet)
    times = [columns[at] for at, role in sorted(roles.items()) if role != "name"]
    labels = next((columns[at] for at, role in roles.items() if role == "name"), None)
    if not times:
        raise Unsettled(f"{sheet.name} has no changeover times.", as_kind("unused", sheet.name))
    if labels is None:
        count = len(products.names)
        if (len(sheet.table), len(times)) != (count, count):
            raise InputError(
                f"the matrix in {sheet.name} has no names and {len(sheet.table)} rows, but there "
                f"are {count} queues; add the names along its top and side"
            )
        text = f"The matrix in {sheet.name} has no names. It was taken to be from row to column"
        account.ask("matrix order", f"{text}, in the order of the products.")
        found = _of_square(sheet.name, products.names, products.names, times, False)
        return found._replace(surroundings=sheet.surroundings)
    indexes = [Index(labels.texts)]
    names = [named_in_heading(column.header, indexes) or column.header for column in times]
    found = _of_square(sheet.name, labels.texts, names, times, _is_turned(labels.header, sheet))
    return found._replace(surroundings=[labels.header, *sheet.surroundings])


def _is_turned(corner: str, sheet: Sheet) -> bool:
    """Whether the rows are the products changed to, as under the corner "To \\ From"."""

    def sides(text: str) -> list[str]:
        arrows = text.replace("↓", " rows ").replace("→", " columns " if "↓" in text else " ")
        words = re.findall(r"\w+", arrows)
        return [
            side
            for word in words
            for side in sorted(read_heading(word).concepts & {"from", "to", "rows", "columns"})
        ]

    for text in (corner, *sheet.table.titles):
        said = sides(text)
        ends = [side for side in said if side in ("from", "to")]
        places = [side for side in said if side in ("rows", "columns")]
        if len(set(ends)) == len(set(places)) == 2:
            return (ends[0] == "to") == (places[0] == "rows")
        if ends and text is corner:
            return ends[0] == "to"
    return False


def read_pairs(sheet: Sheet, roles: Roles, figure: str = "changeover") -> Matrix:
    """`figure` is the role of the column to read."""
    columns = read_columns(sheet)
    at = {role: columns[column] for column, role in roles.items()}
    for role in ("from", "to", figure):
        if role not in at:
            raise Unsettled(f'{sheet.name} needs a column for "{role}".', any_column(role))
    return Matrix(sheet.name, at["from"].texts, at["to"].texts, at[figure], sheet.surroundings)


def _of_square(
    source: str, rows: Sequence[str], names: Sequence[str], columns: Sequence[Column], turned: bool
) -> Matrix:
    # Only the part of a heading that is no name can give the unit.
    units = [
        read_heading(c.header.replace(n, " ")).time for c, n in zip(columns, names, strict=True)
    ]
    stacked = replace(
        columns[0],
        heading=read_heading(f"({next(filter(None, units), '')})"),
        texts=["" if text.casefold() in _NO_TIME else text for c in columns for text in c.texts],
        values=np.concatenate([column.values for column in columns]),
        cell_units=[
            own or unit for c, unit in zip(columns, units, strict=True) for own in c.cell_units
        ],
        places=[place for column in columns for place in column.places],
    )
    down, across = [*rows] * len(names), [name for name in names for _ in rows]
    return Matrix(source, *((across, down) if turned else (down, across)), stacked)


def pairs_of(
    matrix: Matrix, times: Floats, products: Products, excluded: Collection[str], account: Account
) -> Iterator[tuple[tuple[int, int], float]]:
    """The time for each pair of rows. A matrix of families gives it for all of their members."""
    names = [*matrix.sources, *matrix.targets]
    index = products.index_for(set(names))
    report_unmatched(index, names, products.source, matrix.source, excluded, account)
    matrix.times.checked("changeover")
    cells = zip(matrix.sources, matrix.targets, matrix.times.texts, times.tolist(), strict=True)
    for source, target, text, time in cells:
        for pair in product(index.rows(source), index.rows(target)):
            if not is_missing(text):
                yield pair, time


def family_column(matrix: Matrix, products: Products) -> Column | None:
    """The column whose families the matrix is about, if it is not about single products."""
    names = {*matrix.sources, *matrix.targets}
    index = products.index_for(names)
    if all(len(index.rows(name)) <= 1 for name in names):
        return None
    return next((column for column in products.columns if column.texts is index.names), None)


def families_of(matrix: Matrix, products: Products, groups: Column | None) -> list[str] | None:
    """Each product's group, in one spelling, if those are what the matrix is about."""
    names = {*matrix.sources, *matrix.targets}
    index = products.index_for(names)
    if groups is None or list(index.names) != list(groups.texts):
        return None
    families = list(index.names)
    for rows in map(index.rows, names):
        for row in rows:
            families[row] = index.names[rows[0]]
    return families
