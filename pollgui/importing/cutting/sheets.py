"""Files and pasted text as a list of tables."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain, islice
from pathlib import Path

from pollgui.basics import limits
from pollgui.basics.errors import InputError, located, quoted
from pollgui.basics.progress import Progress, ignore_progress, in_steps
from pollgui.files.disk import read_bytes
from pollgui.files.tables.delimited import Chunk
from pollgui.files.tables.options import ReadOptions
from pollgui.files.tables.reader import read_pages, table_of
from pollgui.files.tables.table import RawTable
from pollgui.files.template import ARRIVAL_HEADINGS, MARK, SETTINGS_HEADINGS
from pollgui.importing.cutting.blocks import Page, Row, split_page
from pollgui.importing.words.prose import facts_in

Source = Path | str | bytes
"""A path is a file, and anything else is the content itself."""
ColumnId = tuple[int, int]
"""The number of a sheet, and of a column in it. Columns that were worked out have one below 0."""
TYPED = -2
"""In place of a sheet's number, for the values that the user typed."""

# A sheet with more chunks of rows than this is taken to hold one table.
_MOST_CHUNKS_SPLIT = 3
_MOST_TABLES = 200


@dataclass(frozen=True, eq=False)
class Sheet:
    """One table. A sheet of a workbook may hold several."""

    id: int
    name: str
    table: RawTable
    is_settings: bool = False
    """Whether its one row holds figures that are the same for all products."""
    is_alone: bool = True
    remarks: Sequence[str] = ()
    """Lines of text that stand near it."""
    notes: Sequence[str] = ()
    guesses: Sequence[tuple[str, str]] = ()
    """The topic and the text of each doubt about how it was reshaped."""

    @property
    def is_template(self) -> bool:
        return any(text.startswith(MARK) for text in (*self.remarks, *self.table.titles))

    @property
    def label(self) -> str:
        """What a flag calls it."""
        return "" if self.is_alone else self.name

    @property
    def has_demand(self) -> bool:
        """For a template's sheet of products."""
        columns = zip(self.table.headers, self.table.kinds, strict=True)
        return any(name.startswith(ARRIVAL_HEADINGS) and kind != "blank" for name, kind in columns)

    def places(self, column: int) -> list[str]:
        if self.table.has_sources:
            return [self.table.place(row, column) for row in range(len(self.table))]
        start, end = f"{self.prefix}line ", f", column {quoted(self.table.headers[column])}"
        return [f"{start}{line}{end}" for line in self.table.lines.tolist()]

    @property
    def prefix(self) -> str:
        return "" if self.is_alone else f"{self.name}: "

    @property
    def surroundings(self) -> list[str]:
        """The texts that may say what it holds and in which unit, the nearest first."""
        return [*reversed(self.table.titles), self.name, *self.remarks]


def read_sheets(
    sources: Sequence[Source], options: ReadOptions, progress: Progress = ignore_progress
) -> list[Sheet]:
    sheets: list[Sheet] = []
    for source, step in in_steps(sources, progress):
        is_file = isinstance(source, Path)
        stem = source.stem if isinstance(source, Path) else "Pasted table"
        before = len(sheets)
        with located(str(source) if is_file else "the pasted table"):
            content = read_bytes(source, limits.DATA_BYTES) if isinstance(source, Path) else source
            for chunks, used in read_pages(content, options, step):
                sheets += _sheets_on(_page(chunks, used), used.sheet or stem, used, len(sheets))
                limits.check_count(len(sheets), _MOST_TABLES, "tables")
            if len(sheets) == before:
                raise InputError("there is no table of figures in it")
    return [replace(sheet, is_alone=len(sheets) == 1) for sheet in sheets]


def _page(chunks: Iterator[Chunk], options: ReadOptions) -> Page:
    opening = list(islice(chunks, _MOST_CHUNKS_SPLIT + 1))
    if len(opening) > _MOST_CHUNKS_SPLIT:
        return Page([table_of(chain(opening, chunks), options)], [], [])
    rows = [Row(*row) for cells, lines in opening for row in zip(lines, cells, strict=True)]
    limits.check_count(max((len(r.cells) for r in rows), default=0), limits.DATA_COLUMNS, "columns")
    is_template = bool(rows) and "".join(rows[0].cells).startswith(MARK)
    return _template_page(rows, options) if is_template else split_page(rows, options)


def _template_page(rows: Sequence[Row], options: ReadOptions) -> Page:
    """It has a title, then headings, and then what the user has filled in."""
    title, *others = [row for row in rows if row.filled]
    width = max(len(row.cells) for row in rows) + 1
    headings, *body = (
        Row(line, [*cells, *[""] * width][:width]) for line, cells in others or [title]
    )
    if headings.cells[:2] == SETTINGS_HEADINGS:
        filled = (row for row in body if row.cells[1].strip())
        return Page([], [(row.line, row.cells[0], row.cells[1]) for row in filled], [MARK])
    if not body:
        return Page([], [], [])
    cells, lines = [row.cells for row in body], [row.line for row in body]
    return Page([RawTable.of_rows(headings.cells, cells, lines, options)], [], [MARK])


def _sheets_on(page: Page, name: str, options: ReadOptions, first_id: int) -> list[Sheet]:
    found: list[Sheet] = []
    for table in page.tables:
        own_name = f"{name} (line {table.lines[0]} on)" if found else name
        found.append(Sheet(first_id + len(found), own_name, table, remarks=page.remarks))
    settings = page.settings or [
        (1, "Working hours", remark) for remark in page.remarks if not found and facts_in(remark)
    ]
    if settings:
        lines, labels, values = zip(*settings, strict=True)
        table = RawTable.of_rows(labels, [values], lines[:1], options)
        own_name = f"{name} (settings)" if found else name
        found.append(Sheet(first_id + len(found), own_name, table, True, remarks=page.remarks))
    return found
