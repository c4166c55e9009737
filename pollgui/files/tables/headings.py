"""Finding a table's headings among title rows, and what they say about units."""

import re
from collections import Counter
from collections.abc import Sequence
from typing import NamedTuple

from pollgui.files.tables.kinds import Kind, kind_of, tidy
from pollgui.model.units import known_unit

_VALUES = ("number", "duration", "date")
_MOST_COLUMNS_EXAMINED = 60
_LONGEST_UNIT = 22
_DRESSED = re.compile(r"[€$£] ?[\d.,]+|[\d.,]+ ?([%€]|[^\W\d]* ?/ ?[^\W\d]+|kg|t|pcs|units|cases)")
_MONTH = re.compile(r"(0?[1-9]|1[0-2])/20\d\d")
_UNIT = re.compile(r"[(\[].*[)\]]|[%€$£]|(\S* ?(/|\b(per|pro|par|por) ) ?\S+)+")


class Head(NamedTuple):
    headers: list[str]
    kinds: list[Kind]
    heading_rows: range
    """Titles come before these, and the data after them."""


def find_head(rows: Sequence[Sequence[str]]) -> Head:
    """`rows` are the first ones that are not blank."""
    grid = [[_kind(cell) for cell in row[:_MOST_COLUMNS_EXAMINED]] for row in rows]
    usual = _usual_kinds([kinds for kinds in grid if set(kinds) & set(_VALUES)] or grid)
    filled = Counter(at for kinds in grid for at, kind in enumerate(kinds) if kind in _VALUES)
    most = max(filled.values(), default=0)
    valued = [at for at, kind in enumerate(usual) if kind in _VALUES and 2 * filled[at] > most]

    def count(row: int, wanted: Sequence[str]) -> int:
        return sum(at < len(grid[row]) and grid[row][at] in wanted for at in valued)

    def is_data(row: int) -> bool:
        same = sum(at < len(grid[row]) and grid[row][at] == usual[at] for at in valued)
        return same > len(valued) / 2

    def words(row: int) -> int:
        """Dates, or labels such as "1 week", over columns of numbers are headings too."""
        labels = [
            kind for kind in ("date", "duration") if grid[row].count(kind) >= 3 > usual.count(kind)
        ]
        return count(row, ["text"] if count(row, ["number"]) else ["text", *labels])

    def sums_what_follows(row: int) -> bool:
        """Totals stand above the headings where a sheet has a filter."""
        labels = sum(kind == "text" for kind in grid[row])
        is_headed = row + 2 < len(rows) and words(row + 1) == len(valued) and is_data(row + 2)
        is_first = not any(words(above) == len(valued) for above in range(row))
        return labels <= 1 and is_headed and is_first

    data = (row for row in range(len(rows)) if is_data(row) and not sums_what_follows(row))
    first = next(data, 1)
    worded = [row for row in range(first) if words(row) >= len(valued) / 2]
    if not worded:
        # Without headings, a row of other kinds of values is data too.
        while first and valued and count(first - 1, _VALUES) == len(valued):
            first -= 1
        width = max(map(len, rows[first:]), default=0)
        return _head([""] * width, usual, range(first, first))
    # The fullest row of words; of equals the last, since titles come first.
    main = max(reversed(worded), key=lambda r: 0 if _is_units(rows[r]) else words(r))
    headers, start, end = [tidy(cell) for cell in rows[main]], main, main + 1
    if end < first and (_is_units(rows[end]) or _continues(rows[end], grid[end])):
        units = [tidy(cell).strip("()[]") for cell in rows[end]] + [""] * len(headers)
        headers = [f"{h} ({u})" if u else h for h, u in zip(headers, units, strict=False)]
        end += 1
    named = [header.casefold() for header in headers if header]
    if main and (
        len(set(named)) < len(named) or _is_groups(rows[main - 1], grid[main - 1], headers)
    ):
        headers, start = _under_groups(rows[main - 1], headers), main - 1
    return _head(headers, usual, range(start, end))


def _kind(cell: str) -> Kind:
    """A figure with a currency, a per cent sign or a rate's unit is no heading."""
    if _MONTH.fullmatch(cell.strip()):  # It is a label, although it reads as a fraction too.
        return "text"
    return "number" if _DRESSED.fullmatch(cell.strip()) else kind_of(cell)


def _head(headers: list[str], kinds: list[Kind], rows: range) -> Head:
    while len(headers) > 1 and not headers[-1] and set(kinds[len(headers) - 1 :]) <= {"blank"}:
        headers.pop()
    named = [header or f"Column {at + 1}" for at, header in enumerate(headers)]
    padding: list[Kind] = ["blank"] * len(named)
    return Head(named, (kinds + padding)[: len(named)], rows)


def _usual_kinds(grid: list[list[Kind]]) -> list[Kind]:
    usual: list[Kind] = []
    for at in range(max(map(len, grid))):
        # From the bottom up, so that a tie goes to the data and not to a title.
        seen = Counter(row[at] for row in grid[::-1] if at < len(row) and row[at] != "blank")
        usual.append(seen.most_common(1)[0][0] if seen else "blank")
    return usual


def _is_units(row: Sequence[str]) -> bool:
    cells = [cell for cell in map(tidy, row) if cell.strip("-")]
    units = sum(bool(known_unit(cell) or _UNIT.fullmatch(cell)) for cell in cells)
    return all(len(cell) <= _LONGEST_UNIT for cell in cells) and 2 * units >= len(cells)


def _continues(row: Sequence[str], kinds: list[Kind]) -> bool:
    """Whether a row under the headings goes on with them, and is no heading of a section."""
    return not tidy(row[0]) and set(kinds) == {"blank", "text"}


def _is_groups(row: Sequence[str], kinds: list[Kind], headers: list[str]) -> bool:
    """Whether the row above the headings holds merged cells that each span some of them."""
    filled = {at: tidy(row[at]) for at, kind in enumerate(kinds) if kind != "blank"}
    if set(kinds) - {"blank", "text"} or any(":" in text for text in filled.values()):
        return False
    if not headers[0] or (len(filled) == 1 and 0 not in filled):
        return not headers[0] or any(map(unit_in, filled.values()))
    return 2 <= len(filled) < len(headers) and (0 not in filled or 1 not in filled)


def _under_groups(groups: Sequence[str], headers: list[str]) -> list[str]:
    """Join a row of merged cells, such as Service, to the Mean and SCV below it."""
    joined, group = [], ""
    for at, header in enumerate(headers):
        group = tidy(groups[at] if at < len(groups) else "") or group
        joined.append(f"{group} {header}".strip())
    return joined


def words_in(header: str) -> list[str]:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", header).casefold()
    return re.findall(
        r"[^\W_]+",
        spaced.replace("²", "2").replace("^", "").replace("/", " per ").replace(" pro ", " per "),
    )


def unit_in(header: str) -> str | None:
    """The unit in a heading such as "Service (min)", "jobs/h" or "wait_s"."""
    words = words_in(header)
    # "Std" is the German hour only in brackets or after "per"; elsewhere it is a deviation.
    if not re.search(r"([(\[/]|per |pro )\s*std\b\.?\s*[)\]]?$", header, re.IGNORECASE):
        words = [word for word in words if word != "std"]
    before_per = words[: words.index("per")][-1:] if "per" in words else []
    return next(filter(None, map(known_unit, [*reversed(words[-2:]), *before_per])), None)
