"""Rows from XLSX, XLS and ODS files."""

import datetime
import io
import posixpath
import re
import struct
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from typing import Any
from xml.etree import ElementTree

import numpy as np

from pollgui.basics import limits
from pollgui.basics.errors import InputError, quoted, suggestion
from pollgui.basics.numbers import grouped
from pollgui.basics.progress import Progress
from pollgui.files.tables.delimited import Chunk
from pollgui.files.tables.sparse import Extent, compact_ods, compact_xlsx, filled_cells

_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_CHUNK_ROWS = 500
_BYTES_PER_CELL, _BYTES_PER_FILLED = 40, 100
_ISO_DURATION = re.compile(r"P(?:(\d+)D)?T(\d+)H(\d+)M(\d+(?:\.\d+)?)S")
# Excel counts from these days, so a "date" soon after one is a duration of a day or more.
_DAYS_ZERO = {1900: datetime.datetime(1899, 12, 31), 1904: datetime.datetime(1904, 1, 1)}
_AFTER_EXCELS_FALSE_LEAP_DAY = datetime.datetime(1900, 3, 1)


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _OLE))


class Workbook:
    """`sheets` are the visible ones. A sheet is loaded only when it is asked for."""

    def __init__(self, content: bytes) -> None:
        from python_calamine import SheetTypeEnum, SheetVisibleEnum

        self._extents: dict[str, Extent] = {}
        self._parts: dict[str, str] = {}
        with _explained():
            if content.startswith(_ZIP):
                self._archive = zipfile.ZipFile(io.BytesIO(content))
                content = self._prepared(content)
            else:
                _reserve(_BYTES_PER_CELL * _xls_rectangles(content))
            self._book = _opened(content)
        tables = [s for s in self._book.sheets_metadata if s.typ == SheetTypeEnum.WorkSheet]
        visible = [s for s in tables if s.visible == SheetVisibleEnum.Visible]
        self.sheets: list[str] = [s.name for s in visible or tables]
        if not self.sheets:
            raise InputError("there is no data in it")

    def largest_sheet(self) -> str:
        def filled(name: str) -> int:
            if name in self._parts:
                return filled_cells(self._archive.read(self._parts[name]))
            if name in self._extents:
                return self._extents[name].filled
            return sum(len(row) - row.count("") for row in self._load(name).iter_rows())

        with _explained():
            return max(self.sheets, key=filled) if self.sheets[1:] else self.sheets[0]

    def chunks(self, name: str, progress: Progress) -> Iterator[Chunk]:
        sheet = self._load(name)
        if sheet.start is None:
            return
        moved = self._extents[name].lines if name in self._extents else {}
        rows, last = islice(sheet.iter_rows(), sheet.start[0], None), sheet.end[0] + 1
        for first in range(sheet.start[0] + 1, last + 1, _CHUNK_ROWS):
            progress(first / last)
            texts = [
                row if row.count("") == len(row) else list(map(_text, row))
                for row in islice(rows, _CHUNK_ROWS)
            ]
            lines = range(first, first + len(texts))
            if moved:
                yield texts, [moved.get(line, line) for line in lines]
            else:
                yield texts, lines

    def _prepared(self, content: bytes) -> bytes:
        archive, names = self._archive, self._archive.namelist()
        if sum(part.file_size for part in archive.infolist()) > limits.DATA_BYTES:
            raise InputError("unpacked, the workbook is larger than the limit of 500 MB")
        if "content.xml" in names:
            xml, self._extents = compact_ods(archive.read("content.xml"))
            _reserve(sum(_bytes_for(e) for e in self._extents.values() if not e.is_scattered))
            return self._with("content.xml", xml)
        self._parts = _sheet_parts(archive)
        _reserve(4 * sum(p.file_size for p in archive.infolist() if "sharedStrings" in p.filename))
        return content

    def _with(self, part: str, xml: bytes) -> bytes:
        """The workbook with this part replaced, and without the other sheets and the pictures."""
        copy = io.BytesIO()
        with zipfile.ZipFile(copy, "w") as archive:
            for name in self._archive.namelist():
                is_needed = name.endswith((".xml", ".rels", "mimetype"))
                if is_needed and name != part and name not in self._parts.values():
                    archive.writestr(name, self._archive.read(name))
            archive.writestr(part, xml)
        return copy.getvalue()

    def _load(self, name: str) -> Any:
        if name not in self._book.sheet_names:
            raise InputError(f"there is no sheet {quoted(name)}. {suggestion(name, self.sheets)}")
        with _explained():
            book = self._book
            if part := self._parts.get(name):
                xml = self._archive.read(part)
                compacted, self._extents[name] = compact_xlsx(xml)
                book = book if compacted is xml else _opened(self._with(part, compacted))
                del xml, compacted
            if extent := self._extents.get(name):
                if extent.is_scattered:
                    raise InputError(
                        f"the sheet {quoted(name)} is no table: it spans "
                        f"{grouped(extent.rectangle)} cells, over 100 times as many as it stores. "
                        "Copy the data to a new sheet"
                    )
                limits.check_count(extent.rectangle, limits.DATA_CELLS, "cells")
                _reserve(_bytes_for(extent) if part else 0)
            return book.get_sheet_by_name(name)


def _opened(content: bytes) -> Any:
    from python_calamine import CalamineWorkbook

    return CalamineWorkbook.from_filelike(io.BytesIO(content))


def _bytes_for(extent: Extent) -> int:
    return _BYTES_PER_CELL * extent.rectangle + _BYTES_PER_FILLED * extent.filled


def _reserve(size: int) -> None:
    """Raises MemoryError here, since the library would end the process instead."""
    np.empty(size, dtype=np.uint8)


@contextmanager
def _explained() -> Iterator[None]:
    try:
        yield
    except (InputError, KeyboardInterrupt):
        raise
    except MemoryError:
        raise InputError("there is too little memory for this workbook; save it as CSV") from None
    except BaseException as error:  # A panic in the library's Rust is no Exception.
        raise InputError(
            f"this workbook cannot be read; it may be damaged or have a password ({error})"
        ) from None


def _sheet_parts(archive: zipfile.ZipFile) -> dict[str, str]:
    """For each sheet of an XLSX file, the name of its XML in the archive."""
    names = {name.lower(): name for name in archive.namelist()}
    if "xl/workbook.xml" not in names:
        return {}
    relations = ElementTree.fromstring(archive.read(names["xl/_rels/workbook.xml.rels"]))
    targets = {
        each.get("Id"): posixpath.normpath(posixpath.join("/xl", each.get("Target", "")))[1:]
        for each in relations
    }
    return {
        sheet.get("name", ""): names[targets[value].lower()]
        for sheet in ElementTree.fromstring(archive.read(names["xl/workbook.xml"])).iter()
        for key, value in sheet.items()
        if sheet.tag.endswith("}sheet") and key.endswith("}id")
        if targets.get(value, "").lower() in names
    }


def _xls_rectangles(content: bytes) -> int:
    """The cells that the sheets of an XLS file span, by their DIMENSIONS records."""
    records = re.findall(rb"\x00\x02\x0e\x00(.{12})\x00\x00", content, re.DOTALL)
    spans = (struct.unpack("<IIHH", record) for record in records)
    return sum(rows * columns for _, rows, _, columns in spans if rows <= 65536 and columns <= 256)


def _text(cell: Any) -> str:
    """A typed cell as text that can be read in one way only."""
    if isinstance(cell, float):
        text = repr(cell).removesuffix(".0")
        return text + "0" if text[-4:-3] == "." and "e" not in text else text  # not 1.234 thousand
    if isinstance(cell, str):
        if not (cell.startswith("P") and (parts := _ISO_DURATION.fullmatch(cell))):
            return cell
        days, hours, minutes, seconds = map(float, parts.groups("0"))
        cell = datetime.timedelta(days, seconds, minutes=minutes, hours=hours)
    elif isinstance(cell, datetime.date) and cell.year in _DAYS_ZERO:
        moment = datetime.datetime.fromisoformat(cell.isoformat())
        is_shifted = cell.year == 1900 and moment >= _AFTER_EXCELS_FALSE_LEAP_DAY
        cell = moment - _DAYS_ZERO[cell.year] + datetime.timedelta(is_shifted)
    if isinstance(cell, datetime.timedelta):
        minutes, seconds = divmod(round(cell.total_seconds(), 6), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}".removesuffix(".000000")
    return str(cell)
