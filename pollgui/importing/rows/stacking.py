"""Tables with the same headings are one table, as two exports or a sheet for each month are."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import chain, compress

import numpy as np

from pollgui.basics.errors import listed
from pollgui.basics.names import name_key
from pollgui.basics.numbers import grouped
from pollgui.files.tables.text_column import TextColumn
from pollgui.importing.cutting.sheets import Sheet
from pollgui.importing.rows.events import as_jobs
from pollgui.importing.rows.kinds import possible_kinds
from pollgui.importing.rows.outline import filled_down
from pollgui.importing.rows.picking import name_column
from pollgui.importing.words.roles import LISTS

SOURCE = "From table"


def stacked(sheets: Sequence[Sheet]) -> list[Sheet]:
    alike: dict[tuple[str, ...], list[Sheet]] = defaultdict(list)
    for sheet in map(filled_down, map(_unfolded, sheets)):
        alike[tuple(sorted(map(name_key, sheet.table.headers)))].append(sheet)
    joined: list[Sheet] = []
    for group in alike.values():
        is_plain = len(group) > 1 and not any(sheet.is_settings for sheet in group)
        whole = _one_under_another(group) if is_plain else None
        joined += [whole] if whole and _is_one_table(whole) else group
    joined = sorted(map(as_jobs, joined), key=lambda sheet: sheet.id)
    return [replace(sheet, id=at, is_alone=len(joined) == 1) for at, sheet in enumerate(joined)]


def _unfolded(sheet: Sheet) -> Sheet:
    """Blocks with the same headings may also stand side by side."""
    table = sheet.table
    used = [at for at, kind in enumerate(table.kinds) if kind != "blank"]
    keys = [name_key(table.headers[at]) for at in used]
    width = len(set(keys))
    if not 1 < width < len(keys) or keys != keys[:width] * (len(keys) // width):
        return sheet
    blocks = []
    for start in range(0, len(used), width):
        own = used[start : start + width]
        block = replace(
            table,
            headers=[table.headers[at] for at in own],
            columns=[table.columns[at] for at in own],
            kinds=[table.kinds[at] for at in own],
        )
        block = block.only([any(map(str.strip, row)) for row in zip(*block.columns, strict=True)])
        blocks.append(replace(sheet, name=f"the block from column {own[0] + 1}", table=block))
    whole = _one_under_another(blocks)
    return replace(whole, name=sheet.name) if _is_one_table(whole) else sheet


def _is_one_table(whole: Sheet) -> bool:
    """Two tables of the same products, such as times and costs, stay apart."""
    kind, named = possible_kinds(whole)[0], name_column(whole.table)
    names = [] if named is None else list(whole.table.columns[named])
    is_products = kind == "queues" and len(set(names)) == len(whole.table)
    return is_products or kind in (*LISTS, "log")


def _one_under_another(group: Sequence[Sheet]) -> Sheet:
    """A row that an earlier table has too is left out, since exports overlap."""
    first, seen = group[0].table, set[tuple[str, ...]]()
    keys = list(map(name_key, first.headers))
    parts, lines, skipped = [], [], first.skipped.copy()
    for sheet in group:
        table, own_keys = sheet.table, list(map(name_key, sheet.table.headers))
        order = range(len(keys)) if own_keys == keys else map(own_keys.index, keys)
        rows = list(zip(*(table.columns[at] for at in order), strict=True))
        is_new = [row not in seen for row in rows]
        seen.update(rows)
        parts.append([(*row, sheet.name) for row in compress(rows, is_new)])
        lines.append(table.lines[is_new])
        for reason, tally in table.skipped.reasons.items() if table is not first else ():
            skipped.reasons[f"{reason} (in {sheet.name})"] = tally
    whole = replace(
        first,
        headers=[*first.headers, SOURCE],
        columns=list(map(TextColumn.of, zip(*chain(*parts), strict=True))),
        kinds=[*first.kinds, "text"],
        lines=np.concatenate(lines),
        skipped=skipped,
        has_sources=True,
    )
    names = [sheet.name for sheet in group]
    notes = [f"{listed(names)} have the same headings, and were read as one table."]
    if repeated := sum(len(sheet.table) for sheet in group) - len(whole):
        notes.append(f"{grouped(repeated)} rows stand in several of them, and count once.")
    name = f"{names[0]} and {names[1] if len(names) == 2 else f'{len(names) - 1} more'}"
    guesses = [guess for sheet in group for guess in sheet.guesses]
    return replace(group[0], name=name, table=whole, notes=notes, guesses=guesses)
