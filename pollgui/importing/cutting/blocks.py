"""The separate tables on a small sheet: stacked, side by side, on their side, or as settings."""

import re
from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from itertools import groupby, takewhile
from typing import NamedTuple

from pollgui.basics.names import name_key
from pollgui.files.tables.kinds import kind_of, tidy
from pollgui.files.tables.options import ReadOptions
from pollgui.files.tables.reader import table_of
from pollgui.files.tables.table import RawTable
from pollgui.importing.words.cost_words import cost_role
from pollgui.importing.words.currency import currency_in, starts_with_figure
from pollgui.importing.words.heading import read_heading
from pollgui.importing.words.prose import facts_in

_SUBJECTS = {
    *("demand", "arrival", "speed", "service", "cycle", "setup", "size", "availability"),
    *("downtime", "uptime", "repair", "efficiency", "breaks"),
}
_SERVER_SUBJECTS = {"availability", "downtime", "uptime", "repair", "efficiency", "breaks"}
_MOST_SETTINGS = 60


class Row(NamedTuple):
    line: int
    cells: list[str]

    @property
    def filled(self) -> list[str]:
        return [cell for cell in map(tidy, self.cells) if cell]


class Page(NamedTuple):
    tables: list[RawTable]
    settings: list[tuple[int, str, str]]
    """The line, the label and the value of each figure that stands by itself."""
    remarks: list[str]


def split_page(rows: Sequence[Row], options: ReadOptions) -> Page:
    page = Page([], [], [])
    for side in _side_by_side(rows):
        titles: list[str] = []
        for block in _stacked(side):
            block = _without_settings(block, page)
            if any(_has_figures(row) for row in block if len(row.filled) > 1) or _is_list(block):
                table = _table(block, options)
                page.tables.append(replace(table, titles=[*titles, *table.titles]))
                titles = []
            else:
                titles = [" ".join(row.filled) for row in block if row.filled]
                page.remarks.extend(titles)
    return page


def _has_figures(row: Row) -> bool:
    return any(kind_of(cell) != "text" or starts_with_figure(cell) for cell in row.filled)


def _is_list(block: Sequence[Row]) -> bool:
    """Whether it is a table of words alone, such as products and their families."""
    return sum(len(row.filled) > 1 for row in block) > 2


def _side_by_side(rows: Sequence[Row]) -> Iterator[list[Row]]:
    """Empty columns part two tables only if these fill different rows, or both hold names."""
    width = max((len(row.cells) for row in rows), default=0)
    used = [any(tidy("".join(row.cells[at : at + 1])) for row in rows) for at in range(width)]
    runs = [[at for at, _ in own] for flag, own in groupby(enumerate(used), lambda x: x[1]) if flag]
    spans: list[tuple[int, int]] = []

    def part(left: int, right: int) -> list[Row]:
        return [Row(row.line, row.cells[left:right]) for row in rows]

    def full_rows(left: int, right: int) -> set[int]:
        return {row.line for row in part(left, right) if len(row.filled) > 1}

    for run in runs:
        left, right = run[0], run[-1] + 1
        firsts = [kind_of(row.filled[0]) for row in part(left, left + 1) if row.filled]
        names = len(run) > 1 and 2 * firsts.count("text") > len(firsts) + 1
        is_apart = (
            spans
            and names
            and (full_rows(left, right) != full_rows(*spans[-1]) or _is_matrix(part(left, right)))
        )
        spans += [(left, right)] if is_apart or not spans else [(spans.pop()[0], right)]
    yield from (part(*span) for span in spans)


def _stacked(rows: Sequence[Row]) -> Iterator[list[Row]]:
    """A blank row ends a table only if what follows does not look like more of its rows."""
    groups = [list(own) for filled, own in groupby(rows, lambda row: bool(row.filled)) if filled]
    block: list[Row] = []
    for group in groups:
        if block and _starts_afresh(block, group):
            yield block
            block = []
        elif block:
            block += [Row(line, []) for line in range(block[-1].line + 1, group[0].line)]
        block += group
    if block:
        yield block


def _starts_afresh(block: list[Row], group: list[Row]) -> bool:
    above = next((row for row in reversed(block) if len(row.filled) > 1), None)
    first = next((row for row in group if len(row.filled) > 1), None)
    if above is None or not _has_figures(above):
        return above is None and first is None  # Titles and headings stay with what follows.
    if first is None or _is_matrix(group) or _setting(first):
        return True
    if any(first.filled == row.filled for row in block[:10]):
        return False
    figures = [at for at, cell in enumerate(above.cells) if kind_of(cell) not in ("text", "blank")]
    worded = [at for at in figures if kind_of("".join(first.cells[at : at + 1])) == "text"]
    return bool(_setting(above)) or (bool(worded) and not _has_figures(first))


def _setting(row: Row) -> list[tuple[str, str]]:
    """The labels and values in a row such as "Hours per week | 80" or "MTTR | 45 | min"."""
    cells, pairs = row.filled, []
    if len(cells) == 1 and (
        parts := re.fullmatch(r"([^:=\d]+)[:=] ?([€$£]?[\d.,]+ ?\S*)", cells[0])
    ):
        cells = list(parts.groups())
    while len(cells) > 1 and kind_of(cells[0]) == "text" and not cells[0][0].isdigit():
        label, value, *cells = cells
        if "currency" in read_heading(label).concepts and currency_in(value):
            pairs.append((label.replace(":", ""), value))
            continue
        if not (starts_with_figure(value) and kind_of(value) != "date") and not facts_in(value):
            continue
        unit = read_heading(f"({cells[0]})") if cells and len(cells[0]) < 22 else None
        is_label = len(cells) > 1 and starts_with_figure(cells[1])
        if (
            unit
            and (unit.shape != "plain" or unit.noun)
            and not is_label
            and not starts_with_figure(cells[0])
        ):
            label = f"{label} ({cells.pop(0)})"
        heading = read_heading(label)
        is_hours = heading.shape == "duty" or heading.time == "shift" or "open" in heading.concepts
        is_known = heading.concepts & _SUBJECTS or heading.shape == "rate" or _is_cost(label, value)
        if is_hours or facts_in(value) or is_known:
            pairs.append((label.replace(":", ""), value))
    return pairs if not any(map(starts_with_figure, cells)) else []


def _is_cost(label: str, value: str) -> bool:
    """The value may be what says so, as in "Holding | 25%"."""
    heading = read_heading(f"{label} ({value})")
    return cost_role(heading) is not None or "currency" in heading.concepts


def _without_settings(block: list[Row], page: Page) -> list[Row]:
    """A setting is a row among other settings, or one that is shorter than a table's rows."""
    widths = sorted(len(row.filled) for row in block if row.filled)
    edge = {*range(min(len(block), 12)), *range(max(len(block) - 12, 0), len(block))}
    examined = range(len(block)) if len(block) <= _MOST_SETTINGS else edge
    found = {at: pairs for at in examined if (pairs := _setting(block[at]))}
    figures = [at for at in examined if len(block[at].filled) > 1 and _has_figures(block[at])]
    labels = [read_heading(pairs[0][0]) for pairs in found.values()]
    of_server = any(h.concepts & _SERVER_SUBJECTS or h.time or h.period for h in labels)
    of_costs = any(_is_cost(*pairs[0]) for pairs in found.values())
    if (
        (of_server or of_costs)
        and 3 * len(found) >= len(figures)
        and widths[-1] <= 4
        and not _has_table(block, found)
    ):
        page.remarks.extend(" ".join(row.filled) for at, row in enumerate(block) if at not in found)
        kept = []
    else:
        heading_row = next(
            (
                at
                for at, row in enumerate(block)
                if len(row.filled) >= widths[-1] - 1 and not _has_figures(row)
            ),
            0,
        )
        found = {
            at: pairs
            for at, pairs in found.items()
            if at < heading_row or len(block[at].filled) < min(widths[-1] - 1, 4)
        }
        kept = [row for at, row in enumerate(block) if at not in found]
    page.settings.extend((block[at].line, *pair) for at, pairs in found.items() for pair in pairs)
    return kept


def _has_table(block: Sequence[Row], settings: Collection[int]) -> bool:
    """Whether some other row holds a name and several figures."""
    others = (row for at, row in enumerate(block) if at not in settings)
    return any(sum(kind_of(cell) == "number" for cell in row.filled) > 1 for row in others)


def _is_matrix(block: Sequence[Row]) -> bool:
    return _matrix_top(block) is not None


def _matrix_top(block: Sequence[Row]) -> tuple[int, int] | None:
    """The row and the column of the corner, if the names along the top come back down the side."""
    rows = [row for row in block if row.filled]
    for top, row in enumerate(rows[:4]):
        for corner in range(min(3, len(row.cells) - 2)):
            across = {name_key(cell) for cell in row.cells[corner + 1 :] if tidy(cell)}
            down = {
                name_key("".join(below.cells[corner : corner + 1])) for below in rows[top + 1 :]
            }
            shared = len(across & down)
            numbers_only = kind_of(row.cells[corner]) == "number"
            if shared >= max(2, 0.7 * len(across)) and not numbers_only:
                return block.index(row), corner
    return None


def _table(block: list[Row], options: ReadOptions) -> RawTable:
    rows = [row for row in block if row.filled]
    if corner := _matrix_top(block):
        top, left = corner
        titles = [" ".join(row.filled) for row in block[:top] if row.filled]
        body = [row for row in block[top + 1 :] if len(row.filled) > 1]
        titles += [row.filled[0] for row in block[top + 1 :] if len(row.filled) == 1]
        width = max(at for at, cell in enumerate(block[top].cells) if tidy(cell)) + 1
        across = set(map(name_key, block[top].cells[left + 1 :]))
        # Rows such as "Code" and "Group" go on with the headings.
        above = list(takewhile(lambda row: name_key(row.cells[left]) not in across, body))
        above = [row for row in above if _describes_products(row.cells[left])]
        body = [row for row in body if row not in above]
        cells = [(row.cells + [""] * width)[left:width] for row in body]
        lines = [row.line for row in body]
        if cells:
            table = RawTable.of_rows(block[top].cells[left:width], cells, lines, options)
            table.skipped.add("it describes the products", [row.line for row in above])
            return replace(table, titles=titles)
    if upright := _turned(rows, options):
        return upright
    return table_of(iter([([row.cells for row in block], [row.line for row in block])]), options)


def _describes_products(label: str) -> bool:
    heading = read_heading(label)
    is_word = not re.search(r"\d", label) and len(heading.words) <= 2
    return is_word and bool(heading.concepts & {"identifier", "family", "label", "name", "unit"})


def _turned(rows: list[Row], options: ReadOptions) -> RawTable | None:
    """The table upright, if it has its products across the top and its headings down the side."""
    body = [row for row in rows if len(row.filled) > 1]
    if not 3 <= len(body) <= _MOST_SETTINGS:
        return None

    def subjects(cells: Sequence[str]) -> int:
        headings = [read_heading(cell) for cell in cells if kind_of(cell) == "text"]
        return sum(bool(h.concepts & _SUBJECTS or h.period or h.time) for h in headings)

    if subjects([row.cells[0] for row in body[1:]]) < 2 + subjects(body[0].cells[1:]):
        return None
    width = max(len(row.cells) for row in body)
    headers, *turned = zip(*((row.cells + [""] * width)[:width] for row in body), strict=True)
    if all(kind_of(cell) in ("text", "blank") for cell in turned[0]):  # It is a column of units.
        units = turned.pop(0)
        headers = (
            headers[0],
            *(f"{h} ({u})" if tidy(u) else h for h, u in zip(headers[1:], units[1:], strict=True)),
        )
    turned = [cells for cells in turned if tidy("".join(cells))]
    if not turned:
        return None
    table = RawTable.of_rows(headers, turned, [body[0].line] * len(turned), options)
    return replace(table, titles=[row.filled[0] for row in rows if len(row.filled) == 1])
