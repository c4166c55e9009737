"""A file or pasted text in, a table out."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from pollgui.basics import limits
from pollgui.basics.errors import InputError
from pollgui.basics.progress import Progress, ignore_progress, in_steps
from pollgui.files.disk import PathLike, read_bytes
from pollgui.files.encoding import decode
from pollgui.files.tables import delimited
from pollgui.files.tables.delimited import Chunk
from pollgui.files.tables.headings import find_head
from pollgui.files.tables.kinds import tidy
from pollgui.files.tables.options import ReadOptions
from pollgui.files.tables.table import RawTable, Skipped
from pollgui.files.tables.text_column import TextColumn
from pollgui.files.tables.workbook import Workbook, is_workbook

TOO_WIDE = "more cells than there are headings (a separator inside a value?)"

_ROWS_EXAMINED = 60
_MOST_SUMMARY_ROWS = 6
_SUMMARY = re.compile(
    r"(grand |sub)?(totals?|totaal|summe?|suma|gesamt|average|mean|count)\s*:?", re.IGNORECASE
)


def read_file(
    path: PathLike, options: ReadOptions, progress: Progress = ignore_progress
) -> RawTable:
    return read_content(read_bytes(path, limits.DATA_BYTES), options, progress)


def read_content(
    content: bytes | str, options: ReadOptions, progress: Progress = ignore_progress
) -> RawTable:
    """One table: of a workbook, the named sheet or else the largest."""
    if isinstance(content, bytes) and is_workbook(content):
        book = Workbook(content)
        sheet = options.sheet or book.largest_sheet()
        return table_of(book.chunks(sheet, progress), replace(options, sheet=sheet), book.sheets)
    return table_of(*_text_chunks(content, options, progress))


def read_pages(
    content: bytes | str, options: ReadOptions, progress: Progress
) -> Iterator[tuple[Iterator[Chunk], ReadOptions]]:
    """The rows of a text, or of each sheet, with the separator or the sheet filled in."""
    if isinstance(content, bytes) and is_workbook(content):
        book = Workbook(content)
        for sheet, step in in_steps([options.sheet] if options.sheet else book.sheets, progress):
            yield book.chunks(sheet, step), replace(options, sheet=sheet)
    else:
        yield _text_chunks(content, replace(options, sheet=None), progress)


def _text_chunks(
    content: bytes | str, options: ReadOptions, progress: Progress
) -> tuple[Iterator[Chunk], ReadOptions]:
    if isinstance(content, bytes):
        _refuse_other_formats(content)
        content = decode(content, options.encoding)
    content, hinted = delimited.without_hint(content)
    separator = options.separator or hinted or delimited.guess_separator(content)
    return delimited.chunks(content, separator, progress), replace(options, separator=separator)


def _refuse_other_formats(content: bytes) -> None:
    start = content[:200].removeprefix(b"\xef\xbb\xbf").lstrip().lower()
    for marks, what in (
        ((b"%pdf", b"\x89png", b"\xff\xd8\xff"), "a picture or a PDF"),
        ((b"\x1f\x8b",), "compressed"),
        ((b"<!doctype", b"<html", b"<?xml", b"<table"), "a web page or XML"),
        ((b'{"', b"{\n", b"{\r", b"[{"), "JSON"),
    ):
        if start.startswith(marks):
            raise InputError(f"the file is {what}; save the table as CSV, XLSX, XLS or ODS")


def table_of(chunks: Iterator[Chunk], options: ReadOptions, sheets: Sequence[str] = ()) -> RawTable:
    skipped = Skipped()
    opening: list[tuple[list[str], int]] = []
    for rows, numbers in chunks:
        opening += _filled(rows, numbers, skipped)
        if len(opening) >= _ROWS_EXAMINED:
            break
    if not opening:
        raise InputError("there is no data in it")
    head = find_head([row for row, _ in opening[:_ROWS_EXAMINED]])
    limits.check_count(len(head.headers), limits.DATA_COLUMNS, "columns")
    skipped.add("a title above the table", [n for _, n in opening[: head.heading_rows.start]])
    heading = opening[head.heading_rows[-1]][0] if head.heading_rows else None
    body = opening[head.heading_rows.stop :]
    columns = [TextColumn() for _ in head.headers]
    lines, count = [], 0
    for rows, numbers in chain([([row for row, _ in body], [n for _, n in body])], chunks):
        cells = _transposed(rows)
        regular = len(cells) == len(columns)
        if not regular or not all(map(str.strip, cells[0])) or (heading and heading[0] in cells[0]):
            rows, numbers = _regular(rows, numbers, len(columns), heading, skipped)
            cells = _transposed(rows)
        for column, part in zip(columns, cells, strict=False):
            column.extend(part)
        unbroken = isinstance(numbers, range)
        lines.append(numbers[0] + np.arange(len(rows)) if unbroken else np.array(numbers))
        count += len(rows)
        if count > limits.DATA_ROWS or count * len(columns) > limits.DATA_CELLS:
            raise InputError("the table is beyond the limit of 5 million rows or 100 million cells")
    kept = _drop_summary(columns, np.concatenate(lines).astype(np.int64), skipped)
    if not len(kept):
        raise InputError(
            " ".join(["there are no rows of data under the headings.", *skipped.notes()])
        )
    titles = [
        " ".join(filter(None, map(tidy, row))) for row, _ in opening[: head.heading_rows.start]
    ]
    return RawTable(head.headers, columns, head.kinds, kept, skipped, options, sheets, titles)


def _transposed(rows: list[list[str]]) -> list[tuple[str, ...]]:
    """No columns if the rows differ in length."""
    try:
        return list(zip(*rows, strict=True))
    except ValueError:
        return []


def _filled(
    rows: list[list[str]], numbers: Sequence[int], skipped: Skipped
) -> list[tuple[list[str], int]]:
    kept = []
    for row, line in zip(rows, numbers, strict=True):
        if tidy("".join(row)):
            kept.append((row, line))
        else:
            skipped.add("blank", [line])
    return kept


def _regular(
    rows: list[list[str]],
    numbers: Sequence[int],
    width: int,
    heading: list[str] | None,
    skipped: Skipped,
) -> tuple[list[list[str]], list[int]]:
    """The rows of data, each with just `width` cells."""
    kept, lines = [], []
    for row, line in _filled(rows, numbers, skipped):
        if row == heading:
            skipped.add("the headings again", [line])
        elif len(row) < width and row[0].startswith("#") and not any(row[1:]):
            skipped.add("a comment", [line])
        elif tidy("".join(row[width:])):
            skipped.add(TOO_WIDE, [line])
        else:
            kept.append(row[:width] + [""] * (width - len(row)))
            lines.append(line)
    return kept, lines


def _drop_summary(
    columns: list[TextColumn], lines: NDArray[np.int64], skipped: Skipped
) -> NDArray[np.int64]:
    for _ in range(min(_MOST_SUMMARY_ROWS, len(lines) - 1)):
        label = next((text for column in columns if (text := tidy(column[len(column) - 1]))), "")
        if not _SUMMARY.fullmatch(label):
            break
        skipped.add("a total below the table", lines[-1:])
        lines = lines[:-1]
        for column in columns:
            column.pop()
    return lines
