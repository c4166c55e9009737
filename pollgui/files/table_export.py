"""Tables out: CSV, XLSX, JSON and text for the clipboard."""

import csv
import io
import json
import math
import re
from collections.abc import Callable, Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import Any

from pollgui.basics.errors import InputError
from pollgui.basics.numbers import Cell, grouped, localized, significant
from pollgui.basics.typeset_tables import ENDINGS, FORMATS
from pollgui.files.disk import PathLike, write_bytes

_FORMULA_START = re.compile(r"'*\s*[=+\-@]")
_SHEET_ROWS = 1_048_576


@dataclass(frozen=True)
class Table:
    name: str
    columns: Sequence[str]
    rows: Sequence[Sequence[Cell]]
    add_sheet: Callable[[Any], None] | None = None
    """Is given the workbook after the table's own sheet, to add one for people."""
    moments: Collection[str] = ()
    """The columns of ISO moments, which a workbook holds as real dates."""

    @staticmethod
    def of_records(
        name: str, records: Sequence[Mapping[str, Cell]], moments: Collection[str] = ()
    ) -> "Table":
        """With every key as a column, in order of first appearance."""
        columns = list(dict.fromkeys(key for record in records for key in record))
        rows = [[record.get(key) for key in columns] for record in records]
        return Table(name, columns, rows, moments=moments)

    def with_columns(self, columns: Sequence[str]) -> "Table":
        places = [self.columns.index(column) for column in columns]
        return Table(self.name, columns, [[row[at] for at in places] for row in self.rows])

    def as_texts(self, digits: int | None = None) -> list[list[str]]:
        """The headings and the rows as people read them, by default with four digits."""

        def shown(cell: Cell) -> str:
            if isinstance(cell, float):
                return significant(cell, digits or 4)
            return "" if cell is None else str(cell)

        return [list(self.columns), *([shown(cell) for cell in row] for row in self.rows)]


def guard_text(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    return "'" + text if _FORMULA_START.match(text) else text


def unguard_text(text: str) -> str:
    return text[1:] if text.startswith("'") and _FORMULA_START.match(text) else text


def to_csv(table: Table) -> str:
    return _delimited([table.columns, *table.rows], ",", for_people=False)


def to_clipboard_text(rows: Iterable[Sequence[Cell]]) -> str:
    """Tab-separated, with the decimal mark that the user's spreadsheet expects."""
    return _delimited(rows, "\t", for_people=True).removesuffix("\n")


def to_json(table: Table) -> str:
    rows = [dict(zip(table.columns, map(_finite, row), strict=True)) for row in table.rows]
    return json.dumps(rows, indent=2, ensure_ascii=False) + "\n"


def to_xlsx(table: Table) -> bytes:
    if len(table.rows) >= _SHEET_ROWS:
        raise InputError(f"{grouped(len(table.rows))} rows do not fit in a worksheet; use CSV")
    content = io.BytesIO()
    with new_workbook(content) as book:
        sheet = book.add_worksheet(table.name)
        sheet.write_row(0, 0, table.columns, book.add_format({"bold": True, "bottom": 1}))
        as_date = book.add_format({"num_format": "yyyy-mm-dd hh:mm"})
        for at, row in enumerate(table.rows, start=1):
            for column, cell in enumerate(map(_finite, row)):
                if isinstance(cell, str) and table.columns[column] in table.moments:
                    sheet.write_datetime(at, column, datetime.fromisoformat(cell), as_date)
                elif isinstance(cell, bool):
                    sheet.write_boolean(at, column, cell)
                elif isinstance(cell, str):
                    sheet.write_string(at, column, cell)
                elif cell is not None:
                    sheet.write_number(at, column, cell)
        sheet.freeze_panes(1, 0)
        for column, title in enumerate(table.columns):
            texts = (cell for row in table.rows[:1000] if isinstance(cell := row[column], str))
            sheet.set_column(column, column, min(max(12, len(title), *map(len, texts)) + 2, 50))
        if table.add_sheet:
            table.add_sheet(book)
    return content.getvalue()


def new_workbook(content: io.BytesIO) -> Any:
    """A workbook that never turns text into a formula or a link."""
    from xlsxwriter import Workbook  # slow to import

    options = {"in_memory": True, "strings_to_formulas": False, "strings_to_urls": False}
    return Workbook(content, options)


def save_table(table: Table, path: PathLike) -> None:
    write_bytes(path, file_content(table, path))


def file_content(table: Table, path: PathLike) -> bytes:
    """CSV, or what the name's ending asks for."""
    match ending := Path(path).suffix.lower():
        case _ if ending in ENDINGS:
            return FORMATS[ENDINGS[ending]](table.as_texts()).encode()
        case ".xlsx":
            return to_xlsx(table)
        case ".json":
            return to_json(table).encode()
        case _:
            return csv_bytes(to_csv(table))


def csv_bytes(text: str) -> bytes:
    """Excel reads accents only after a byte-order mark; plain ASCII is better off without."""
    return text.encode("ascii" if text.isascii() else "utf-8-sig")


def _finite(cell: Cell) -> Cell:
    return None if isinstance(cell, float) and not math.isfinite(cell) else cell


def _delimited(rows: Iterable[Sequence[Cell]], delimiter: str, for_people: bool) -> str:
    def written(cell: Cell) -> str:
        if isinstance(cell, str):
            return guard_text(cell)
        if _finite(cell) is None:
            return ""
        return localized(str(cell).removesuffix(".0")) if for_people else str(cell)

    text = io.StringIO()
    writer = csv.writer(text, delimiter=delimiter, lineterminator="\n")
    writer.writerows(map(written, row) for row in rows)
    return text.getvalue()
