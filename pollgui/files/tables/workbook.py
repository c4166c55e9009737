"""Rows from XLSX, XLS and ODS files."""

import datetime
import io
import re
import zipfile
from collections.abc import Iterator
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
    """The named sheet, or else the one with the most cells."""

    def __init__(self, content: bytes, sheet: str | None) -> None:
        from python_calamine import CalamineWorkbook

        try:
            _check_unpacked_size(content)
            book = CalamineWorkbook.from_filelike(io.BytesIO(content))
            self.sheets: list[str] = book.sheet_names
            if sheet is not None and sheet not in self.sheets:
                raise InputError(
                    f"there is no sheet {quoted(sheet)}. {suggestion(sheet, self.sheets)}"
                )
            candidates = map(book.get_sheet_by_name, self.sheets if sheet is None else [sheet])
            self._sheet = max(candidates, key=lambda found: found.height * found.width)
        except (InputError, KeyboardInterrupt):
            raise
        except BaseException as error:  # a panic in the library's Rust is no Exception
            raise InputError(
                f"this workbook cannot be read; it may be damaged or have a password ({error})"
            ) from None
        self.sheet: str = self._sheet.name

    def chunks(self, progress: Progress) -> Iterator[Chunk]:
        limits.check_count(self._sheet.height * self._sheet.width, limits.DATA_CELLS, "cells")
        rows = self._sheet.to_python()
        first = (self._sheet.start or (0, 0))[0] + 1
        for at in range(0, len(rows), _CHUNK_ROWS):
            progress(at / len(rows))
            texts = [list(map(_text, row)) for row in rows[at : at + _CHUNK_ROWS]]
            yield texts, range(first + at, first + at + len(texts))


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
