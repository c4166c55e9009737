"""Sheets rewritten so that they cost what their filled cells do.

The workbook library fills a sheet's whole rectangle in memory, and ends the process if that does
not fit. It also reads an error cell as a blank one. So long empty stretches are cut out of the XML
beforehand, and errors are marked as text.
"""

import re
from collections.abc import Iterable, Iterator
from functools import reduce
from html import unescape
from operator import itemgetter
from typing import NamedTuple

_SMALL_RECTANGLE = 200_000
_ANY_RECTANGLE = 2_000_000
_MOST_CELLS_PER_FILLED = 100
_KEPT_GAP = 3
_MOST_REPEATED_CELLS = 5_000_000

_XLSX_CELL = re.compile(rb'(<(?:\w+:)?c\s[^>]*?\br=")([A-Z]+)(\d+)("[^>]*>)')
_ODS_TABLE = re.compile(rb"(<table:table\s[^>]*(?<!/)>)(.*?)</table:table>", re.DOTALL)
_ODS_ROW = re.compile(rb"<table:table-row\b([^>]*?)(?:/>|>(.*?)</table:table-row>)", re.DOTALL)
_ODS_CELL = re.compile(
    rb"<table:(?:covered-)?table-cell\b([^>]*?)(?:/>|>(.*?)</table:(?:covered-)?table-cell>)",
    re.DOTALL,
)
_REPEATS = re.compile(rb'\stable:number-(?:rows|columns)-repeated="(\d+)"')


class Extent(NamedTuple):
    rectangle: int
    filled: int
    lines: dict[int, int]
    """For each row that was moved up, its number in the file."""

    @property
    def is_scattered(self) -> bool:
        return self.rectangle > max(_ANY_RECTANGLE, _MOST_CELLS_PER_FILLED * self.filled)


def _closed_up(places: Iterable[int]) -> dict[int, int]:
    """New places, counted from 1, between which no gap is long."""
    moved, old, new = {}, 0, 0
    for place in sorted(places):
        old, new = place, new + min(place - old, _KEPT_GAP + 1)
        moved[place] = new
    return moved


def _column_number(letters: bytes) -> int:
    return reduce(lambda number, letter: 26 * number + letter - 64, letters, 0)


def _column_letters(number: int) -> bytes:
    return _column_letters((number - 1) // 26) + bytes([65 + (number - 1) % 26]) if number else b""


def filled_cells(xlsx_sheet: bytes) -> int:
    return (xlsx_sheet.count(b"v>") + xlsx_sheet.count(b"is>")) // 2


def compact_xlsx(xml: bytes) -> tuple[bytes, Extent]:
    """One sheet's XML, which is the very same object if it needs no change."""
    if b't="e"' in xml:
        xml = re.sub(rb'(<(?:\w+:)?c\s[^>]*?\bt=)"e"', rb'\1"str"', xml)
    filled = filled_cells(xml)
    letters = set(map(itemgetter(1), re.finditer(rb' r="([A-Z]+)', xml)))
    height = max(map(int, map(itemgetter(1), re.finditer(rb' r="[A-Z]+(\d+)', xml))), default=0)
    rectangle = height * max(map(_column_number, letters), default=0)
    if rectangle <= max(_SMALL_RECTANGLE, 3 * filled):
        return xml, Extent(max(rectangle, filled), filled, {})
    xml = _XLSX_CELL.sub(lambda cell: b"" if cell[4].endswith(b"/>") else cell[0], xml)
    rows = _closed_up({int(cell[3]) for cell in _XLSX_CELL.finditer(xml)})
    columns = _closed_up(map(_column_number, {cell[2] for cell in _XLSX_CELL.finditer(xml)}))
    renamed = {_column_letters(old): _column_letters(new) for old, new in columns.items()}
    xml = _XLSX_CELL.sub(
        lambda cell: b"%b%b%d%b" % (cell[1], renamed[cell[2]], rows[int(cell[3])], cell[4]), xml
    )
    return re.sub(rb"<(?:\w+:)?dimension [^>]*/>", b"", xml), _extent(rows, columns, filled)


def _extent(rows: dict[int, int], columns: dict[int, int], filled: int) -> Extent:
    rectangle = max(rows.values(), default=0) * max(columns.values(), default=0)
    return Extent(rectangle, filled, {new: old for old, new in rows.items() if new != old})


def compact_ods(xml: bytes) -> tuple[bytes, dict[str, Extent]]:
    """All sheets are loaded together, so one that stays too large is left empty."""
    extents = {}

    def compact(table: re.Match[bytes]) -> bytes:
        name = re.search(rb'table:name="([^"]*)"', table[1])
        runs = [
            (first, count, list(_runs(_ODS_CELL, content)))
            for first, count, _, content in _runs(_ODS_ROW, table[2])
        ]
        filled = sum(count * sum(cell[1] for cell in cells) for _, count, cells in runs)
        body, extent = b"", Extent(filled, 0, {})
        if filled <= max(_MOST_REPEATED_CELLS, len(xml)):
            rows = _closed_up(row + at for row, count, own in runs if own for at in range(count))
            columns = _closed_up(
                {first + at for *_, own in runs for first, count, *_ in own for at in range(count)}
            )
            extent = _extent(rows, columns, filled)
            if not extent.is_scattered:
                body = b"".join(_ods_rows(runs, rows, columns))
        extents[unescape(name[1].decode(errors="replace")) if name else ""] = extent
        return table[1] + body + b"</table:table>"

    return _ODS_TABLE.sub(compact, xml), extents


_Run = tuple[int, int, bytes, bytes]
"""Its first place, its length, its other attributes and its content."""


def _runs(pattern: re.Pattern[bytes], xml: bytes) -> Iterator[_Run]:
    place = 1
    for found in pattern.finditer(xml):
        attributes, repeats = found[1], _REPEATS.search(found[1])
        count = int(repeats[1]) if repeats else 1
        if found[2] or b"office:value-type" in attributes:
            yield place, count, _REPEATS.sub(b"", attributes), found[2] or b""
        place += count


def _ods_rows(
    runs: list[tuple[int, int, list[_Run]]], rows: dict[int, int], columns: dict[int, int]
) -> Iterator[bytes]:
    row = 1
    for first, count, cells in (run for run in runs if run[2]):
        yield b"<table:table-row><table:table-cell/></table:table-row>" * (rows[first] - row)
        yield b'<table:table-row table:number-rows-repeated="%d">' % count
        row, column = rows[first] + count, 1
        for place, length, attributes, content in cells:
            if b'value-type="error"' in attributes:
                attributes = b' office:value-type="string"'
            yield b"<table:table-cell/>" * (columns[place] - column)
            yield b'<table:table-cell table:number-columns-repeated="%d"%b>' % (length, attributes)
            yield content + b"</table:table-cell>"
            column = columns[place] + length
        yield b"</table:table-row>"
