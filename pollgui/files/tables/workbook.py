"""Rows from XLSX, XLS and ODS files."""

import datetime
import io
import re
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import reduce
from typing import Any

from pollgui.files.tables.delimited import Chunk
from pollgui.model import limits
from pollgui.model.errors import InputError, quoted, suggestion
from pollgui.model.progress import Progress

_ZIP, _OLE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_CHUNK_ROWS = 500


def is_workbook(content: bytes) -> bool:
    return content.startswith((_ZIP, _OLE))


class Workbook:
    """`sheets` are the visible ones. A sheet is loaded only when it is asked for."""

    def __init__(self, content: bytes) -> None:
        from python_calamine import CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

        with _explained():
            _check_unpacked_size(content)
            self._book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        tables = [s for s in self._book.sheets_metadata if s.typ == SheetTypeEnum.WorkSheet]
        visible = [s for s in tables if s.visible == SheetVisibleEnum.Visible]
        self.sheets: list[str] = [s.name for s in visible or tables]
        if not self.sheets:
            raise InputError("there is no data in it")

    def largest_sheet(self) -> str:
        return max(self.sheets, key=lambda name: (found := self._load(name)).height * found.width)

    def chunks(self, name: str, progress: Progress) -> Iterator[Chunk]:
        sheet = self._load(name)
        limits.check_count(sheet.height * sheet.width, limits.DATA_CELLS, "cells")
        rows = sheet.to_python()
        first = (sheet.start or (0, 0))[0] + 1
        for at in range(0, len(rows), _CHUNK_ROWS):
            progress(at / len(rows))
            texts = [list(map(_text, row)) for row in rows[at : at + _CHUNK_ROWS]]
            yield texts, range(first + at, first + at + len(texts))

    def _load(self, name: str) -> Any:
        if name not in self._book.sheet_names:
            raise InputError(f"there is no sheet {quoted(name)}. {suggestion(name, self.sheets)}")
        with _explained():
            return self._book.get_sheet_by_name(name)


@contextmanager
def _explained() -> Iterator[None]:
    try:
        yield
    except (InputError, KeyboardInterrupt):
        raise
    except BaseException as error:  # A panic in the library's Rust is no Exception.
        raise InputError(
            f"this workbook cannot be read; it may be damaged or have a password ({error})"
        ) from None


def _check_unpacked_size(content: bytes) -> None:
    if content.startswith(_ZIP):
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            if sum(part.file_size for part in archive.infolist()) > limits.DATA_BYTES:
                raise InputError("unpacked, the workbook is larger than the limit of 500 MB")
            for name in archive.namelist():
                if name.startswith("xl/worksheets/") and name.endswith(".xml"):
                    _check_extent(archive, name)


def _check_extent(archive: zipfile.ZipFile, name: str) -> None:
    """The library fills a sheet's whole rectangle in memory, and aborts if that does not fit."""

    def extent(cells: list[tuple[bytes, bytes]]) -> int:
        columns = (
            reduce(lambda n, letter: 26 * n + letter - 64, c, 0) for c in {c for c, _ in cells}
        )
        return max(columns, default=0) * max((int(row) for _, row in cells), default=0)

    with archive.open(name) as sheet:
        declared = re.findall(rb'<dimension ref="(?:\w+:)?([A-Z]+)(\d+)"', sheet.read(4000))
    # The declared size also counts cells that are merely formatted, so only then look closer.
    if not declared or extent(declared) > limits.DATA_CELLS:
        filled = re.findall(rb'<c r="([A-Z]+)(\d+)"[^>/]*>', archive.read(name))
        if extent(filled) > limits.DATA_CELLS:
            raise InputError("a sheet spans over 100 million cells; is there a stray one far away?")


def _text(cell: Any) -> str:
    """A typed cell as text that can be read in one way only."""
    if isinstance(cell, float):
        text = repr(cell).removesuffix(".0")
        return text + "0" if text[-4:-3] == "." and "e" not in text else text  # not 1.234 thousand
    if isinstance(cell, datetime.timedelta):
        minutes, seconds = divmod(round(cell.total_seconds(), 6), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}".removesuffix(".000000")
    return str(cell)
