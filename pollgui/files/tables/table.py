"""A table of text as it was read, and the tally of rows that were left out."""

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import compress

import numpy as np
from numpy.typing import NDArray

from pollgui.basics.errors import InputError, quoted, suggestion
from pollgui.basics.numbers import grouped
from pollgui.files.tables.kinds import Kind, kind_of, tidy
from pollgui.files.tables.options import ReadOptions
from pollgui.files.tables.text_column import TextColumn


@dataclass
class Skipped:
    """No row is dropped without a count and a reason."""

    reasons: dict[str, tuple[int, int]] = field(default_factory=dict)
    """For each reason, how many rows and the first one's line."""

    def add(self, reason: str, lines: Sequence[int] | NDArray[np.int64]) -> None:
        if len(lines):
            count, first = self.reasons.get(reason, (0, int(lines[0])))
            self.reasons[reason] = count + len(lines), first

    def copy(self) -> "Skipped":
        return Skipped(dict(self.reasons))

    def notes(self) -> list[str]:
        return [
            f"Left out line {line}: {reason}."
            if count == 1
            else f"Left out {grouped(count)} rows, the first on line {line}: {reason}."
            for reason, (count, line) in self.reasons.items()
        ]


@dataclass(frozen=True, eq=False)
class RawTable:
    headers: list[str]
    columns: list[TextColumn]
    kinds: list[Kind]
    """What most of each column's first cells look like."""
    lines: NDArray[np.int64]
    """Each row's line in the file."""
    skipped: Skipped
    options: ReadOptions
    """With the separator or the sheet that was used filled in."""
    sheets: Sequence[str] = ()
    titles: Sequence[str] = ()
    """The lines of text above the headings."""
    has_sources: bool = False
    """Whether it joins several tables, and its last column names each row's own."""

    @staticmethod
    def of_rows(
        headers: Sequence[str],
        rows: Sequence[Sequence[str]],
        lines: Sequence[int],
        options: ReadOptions,
    ) -> "RawTable":
        """A small table whose headings are known. Each row has a cell for each heading."""
        cells = list(zip(*rows, strict=True))
        seen = (
            Counter(kind for kind in map(kind_of, own[:60]) if kind != "blank") for own in cells
        )
        kinds: list[Kind] = [count.most_common(1)[0][0] if count else "blank" for count in seen]
        named = [tidy(header) or f"Column {at + 1}" for at, header in enumerate(headers)]
        columns = list(map(TextColumn.of, cells))
        return RawTable(named, columns, kinds, np.array(lines, np.int64), Skipped(), options)

    def only(self, kept: Sequence[bool]) -> "RawTable":
        columns = [TextColumn.of(compress(column, kept)) for column in self.columns]
        return replace(self, columns=columns, lines=self.lines[np.array(kept, dtype=bool)])

    def with_column(self, at: int, cells: Iterable[str], kind: Kind) -> "RawTable":
        columns, kinds = list(self.columns), list(self.kinds)
        columns[at], kinds[at] = TextColumn.of(cells), kind
        return replace(self, columns=columns, kinds=kinds)

    def __len__(self) -> int:
        return len(self.lines)

    def column_named(self, name: str) -> int:
        """By its heading, in any letter case, or by its number from 1."""
        wanted = tidy(name)
        for same in (str, str.casefold):
            matches = [at for at, header in enumerate(self.headers) if same(header) == same(wanted)]
            if len(matches) > 1:
                numbers = " or ".join(str(at + 1) for at in matches)
                raise InputError(f"several columns are called {quoted(name)}; name it as {numbers}")
            if matches:
                return matches[0]
        if wanted.isdecimal() and 1 <= int(wanted[:9]) <= len(self.headers):
            return int(wanted) - 1
        raise InputError(f"there is no column {quoted(name)}. {suggestion(wanted, self.headers)}")

    def place(self, row: int, column: int) -> str:
        source = f" of {self.columns[-1][row]}" if self.has_sources else ""
        return f"line {self.lines[row]}{source}, column {quoted(self.headers[column])}"

    def cell(self, row: int, column: int) -> str:
        return f"{self.place(row, column)}: {quoted(self.columns[column][row].strip())}"

    @property
    def sheet_notes(self) -> list[str]:
        several = len(self.sheets) > 1
        return [f"Read the sheet {quoted(self.options.sheet)}."] if several else []
