"""A small table's column, with its heading understood and its numbers read."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from pollgui.basics.errors import InputError, quoted
from pollgui.basics.numbers import Floats
from pollgui.basics.progress import Progress, ignore_progress
from pollgui.files.table_export import unguard_text
from pollgui.files.tables.amounts import evident_mark, read_amounts
from pollgui.files.tables.kinds import is_missing, kind_of, plain, tidy
from pollgui.files.tables.table import RawTable
from pollgui.files.tables.text_column import TextColumn
from pollgui.importing.cutting.sheets import ColumnId, Sheet
from pollgui.importing.words.currency import currency_in
from pollgui.importing.words.heading import Heading, read_heading

# A number with a currency before it, or with a unit after it.
_DRESSED = re.compile(
    r"(?:~|ca\.? |approx\.? )?([€$£¥₹]|[A-Z]{3})? ?([+-]?\d(?:[\d.,' ]*\d)?) ?"
    r"([%€$£]|/ ?[^\W\d_]+\.?|[^\W\d_]+[23]?\.?(?: ?(?:/| per | pro | par | por ) ?[^\W\d_]+\.?)?"
    r"|(?:[%€$£]|[^\W\d_]*)(?: ?(?:/|\bper |\ba ) ?[^\W\d_]+){1,2})?"
)


@dataclass(frozen=True, eq=False)
class Column:
    id: ColumnId
    header: str
    heading: Heading
    texts: Sequence[str]
    values: Floats
    """NaN where a cell holds no number."""
    cell_units: Sequence[str | None]
    """The unit of time of each cell that carries its own."""
    places: Sequence[str]
    is_numeric: bool
    role: str | None = None
    """Set for a column that was worked out from others, and so needs no guess."""
    is_exact: bool = False
    """Whether it is in a template, where a heading is the name of its role."""

    @staticmethod
    def of_texts(id: ColumnId, header: str, texts: Sequence[str]) -> "Column":
        blank, nothing = np.full(len(texts), np.nan), [None] * len(texts)
        places = [quoted(header)] * len(texts)
        return Column(id, header, read_heading(header), texts, blank, nothing, places, False)

    @staticmethod
    def of_values(
        id: ColumnId, header: str, heading: Heading, values: Floats, role: str | None
    ) -> "Column":
        texts = ["" if np.isnan(value) else repr(value) for value in values.tolist()]
        blank = Column.of_texts(id, header, texts)
        return replace(blank, heading=heading, values=values, is_numeric=True, role=role)

    @property
    def is_blank(self) -> bool:
        return all(map(is_missing, self.texts))

    @property
    def bare_header(self) -> str:
        """Without a unit in brackets."""
        return re.sub(r"[_\s]+", " ", re.sub(r"[(\[].*", "", self.header)).strip()

    def for_rows(self, rows: Sequence[int | None]) -> "Column":
        """With these rows of it, in this order; None is an empty cell."""
        return replace(
            self,
            texts=["" if row is None else self.texts[row] for row in rows],
            values=np.array([np.nan if row is None else self.values[row] for row in rows]),
            cell_units=[None if row is None else self.cell_units[row] for row in rows],
            places=[quoted(self.header) if row is None else self.places[row] for row in rows],
        )

    def checked(self, what: str, required: bool = False) -> Floats:
        """The values, or an error that names the first cell that cannot be used."""
        for row in np.flatnonzero(~(self.values >= 0)).tolist():
            text, place = self.texts[row], self.places[row]
            if not is_missing(text):
                raise InputError(f"{place}: {quoted(text)} is not a number of 0 or more")
            if required:
                raise InputError(f"{place}: the {what} is missing")
        return self.values

    def shares(self) -> Floats:
        """As fractions, whether they were written as 0.92 or as 92."""
        values = self.checked("share")
        known = values[np.isfinite(values)]
        is_loss = bool(self.heading.concepts & {"scrap", "downtime"})
        is_small = known.max(initial=0) <= (0.3 if is_loss else 1)
        marked = np.array(["%" in text for text in self.texts])
        return np.where(marked | (not is_small), values / 100, values)


def read_columns(sheet: Sheet, progress: Progress = ignore_progress) -> list[Column]:
    table, columns = sheet.table, []
    texts = [[unguard_text(tidy(text)) for text in column] for column in table.columns]
    split = [undressed(own) for own in texts]
    numeric = [_mostly_numbers(numbers) for numbers, _ in split]
    bare = replace(
        table,
        columns=[TextColumn.of(numbers) for numbers, _ in split],
        kinds=["number" if flag else "text" for flag in numeric],
    )
    for at, header in enumerate(table.headers):
        progress(at / len(table.headers))
        suffixes = split[at][1]
        if (
            at + 1 < len(texts)
            and not any(suffixes)
            and _holds_units(table.headers[at + 1], texts[at + 1])
        ):
            suffixes = texts[at + 1]
        values, in_seconds = np.full(len(table), np.nan), np.zeros(len(table), dtype=bool)
        if numeric[at] or any(
            kind_of(text) in ("number", "duration") for text in split[at][0][:50]
        ):
            values, in_seconds = read_amounts(_settled(bare, header, suffixes), at)
        heading = read_heading(header)
        if numeric[at]:
            heading = _with_suffix(header, "s" if in_seconds.any() else max(suffixes, key=len))
        own = [read_heading(f"({suffix})") for suffix in suffixes]
        cell_units = [
            "s" if timed else unit.period or unit.time
            for unit, timed in zip(own, in_seconds, strict=True)
        ]
        places = sheet.places(at)
        values = values.clip(-1e100, 1e100)
        columns.append(
            Column(
                (sheet.id, at),
                header,
                heading,
                texts[at],
                values,
                cell_units,
                places,
                numeric[at],
                is_exact=sheet.is_template,
            )
        )
    return columns


def undressed(texts: Sequence[str]) -> tuple[list[str], list[str]]:
    """Each cell's number, and the unit that it carries."""
    numbers, suffixes = [], []
    for text in map(plain, texts):
        parts = _DRESSED.fullmatch(text) if len(text) < 60 and not text.isdigit() else None
        if parts and parts[1] and not currency_in(parts[1]):
            parts = None
        suffix = parts and " ".join(filter(None, (parts[1], parts[3])))
        unit = read_heading(f"({suffix})") if suffix else None
        is_dressed = parts and (not unit or unit.shape != "plain" or unit.noun)
        numbers.append(parts[2] if parts and is_dressed else text)
        suffixes.append(suffix if suffix and is_dressed else "")
    return numbers, suffixes


def _mostly_numbers(texts: Sequence[str]) -> bool:
    if re.fullmatch("24/[5-7]", texts[0]):  # These are working hours, and no fraction.
        return False
    kinds = [kind for kind in map(kind_of, texts[:60]) if kind != "blank"]
    return 2 * sum(kind in ("number", "duration") for kind in kinds) >= len(kinds) > 0


def _holds_units(header: str, texts: Sequence[str]) -> bool:
    """Whether a column says in which unit the figures to its left are, row by row."""
    heading = read_heading(header)
    named = heading.concepts & {"unit", "per"} or header.startswith("Column ")
    units = [read_heading(f"({text})") for text in set(texts) if text]
    is_for_all = heading.words == ("time", "unit")
    return (
        bool(named and units)
        and not is_for_all
        and all(u.time or u.period or u.noun for u in units)
    )


def _with_suffix(header: str, suffix: str) -> Heading:
    heading = read_heading(header)
    if not suffix:
        return heading
    added = read_heading(f"{header} ({suffix})")
    return heading if heading.time and added.time and not read_heading(suffix).period else added


def _settled(table: RawTable, header: str, suffixes: Sequence[str]) -> RawTable:
    """A heading such as "Set-up (hh:mm)" says what 1:30 is, and money is seldom in doubt."""
    heading = read_heading(f"{header} {max(suffixes, key=len)}")
    decimal = table.options.decimal
    if decimal is None and heading.shape == "money" and heading.words[1:]:
        decimal = _mark_of_money(table, heading)
    stated = re.search(r"(?i)\b(?:(h+|std) ?: ?m+(in)?|m+(in)? ?: ?s+(ec)?)\b(?!:)", header)
    clock = table.options.clock or (stated and ("h:m" if stated[1] else "m:s"))
    return replace(table, options=replace(table.options, clock=clock or None, decimal=decimal))


def _mark_of_money(table: RawTable, heading: Heading) -> Literal["point"] | None:
    """None leaves it to the table's other numbers, and else to a question."""
    if heading.concepts & {"earnings", "investment", "demand"}:
        return "point"
    numeric = (c for c, kind in zip(table.columns, table.kinds, strict=True) if kind == "number")
    has_commas = evident_mark(text for column in numeric for text in column.first(200)) == ","
    return None if has_commas or table.options.separator == ";" else "point"
