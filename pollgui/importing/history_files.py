"""Files read for their orders alone, to be played on scenarios that exist."""

import re
from collections.abc import Collection, Sequence
from pathlib import Path
from typing import NamedTuple

from pollgui.basics.errors import InputError, located
from pollgui.basics.names import name_key
from pollgui.basics.progress import Progress, ignore_progress, in_steps, part_of
from pollgui.files.tables.options import ReadOptions
from pollgui.files.tables.table import RawTable
from pollgui.importing.asking.choices import Choices
from pollgui.importing.asking.doubts import Account
from pollgui.importing.building.log_import import units_of
from pollgui.importing.cells.periods import periods_among
from pollgui.importing.cutting.sheets import Sheet, read_sheets
from pollgui.importing.reshaping import periods_across as by_period
from pollgui.importing.reshaping.job_log import JobReader
from pollgui.importing.reshaping.order_list import OrderList
from pollgui.importing.reshaping.products import read_products
from pollgui.importing.rows.interpretation import pick_roles
from pollgui.importing.rows.kinds import guess_kind
from pollgui.importing.rows.picking import Picker, Roles, name_column
from pollgui.importing.rows.stacking import stacked
from pollgui.importing.words.roles import LISTS, TableKind, role_named
from pollgui.model.history import History, joined

_TELLS_OF_A_LOSS = re.compile(r"Left out [^:]*: (?!blank|a title|a total|it is a)|have no year")


class ReadHistory(NamedTuple):
    history: History
    warnings: list[str]
    """The doubts, and the rows that were left out."""


def read_history(
    paths: Sequence[Path],
    products: Collection[str],
    options: ReadOptions,
    meanings: Sequence[tuple[str, str]] = (),
    progress: Progress = ignore_progress,
) -> ReadHistory:
    """`products` show which column names them. `meanings` pair roles with headings."""
    account, parts, known = Account(), [], set(map(name_key, products))
    for path, step in in_steps(paths, progress):
        sheets = stacked(read_sheets([path], options, part_of(step, 0, 0.6)))
        with located(str(path)):
            each = (
                _read(sheet, known, meanings, account, part_of(step, 0.6, 1)) for sheet in sheets
            )
            if not (found := [history for history in each if history]):
                text = "there is no list of orders with products and dates, no job log, and no "
                raise InputError(f"{text}demand by week or month in it. --map names the columns")
        parts += found
    lost = (note for note in account.notes if _TELLS_OF_A_LOSS.search(note))
    return ReadHistory(joined(parts), [*(doubt.text for doubt in account.doubts), *lost])


def _read(
    sheet: Sheet,
    known: Collection[str],
    meanings: Sequence[tuple[str, str]],
    account: Account,
    progress: Progress,
) -> History | None:
    table, kind = sheet.table, guess_kind(sheet)
    if kind not in (*LISTS, "queues", "log", "unused") or sheet.is_settings:
        return None
    for topic, text in sheet.guesses:
        account.ask(topic, text)
    kind = kind if kind in ("log", "periods") else "orders"
    picker = Picker(table, *_chosen(table, kind, meanings))
    if kind == "orders":  # In a short list no product need come twice, so known names decide.
        matches = {c: sum(name_key(cell) in known for cell in c.cells) for c in picker.free}
        best = max(
            (c for c in matches if matches[c] and any(c.as_a_name())),
            key=matches.__getitem__,
            default=None,
        )
        picker.give("name", best)
    pick_roles(picker, kind, set(known))
    if kind == "log":
        log = JobReader(table, picker.roles, account)
        log.read_rows(units_of(sheet, Choices()), "min", progress)
        account.note(*log.skipped)
        return log.history()
    is_across, roles = bool(periods_among(table.headers)), set(picker.roles.values())
    if "date" in roles and roles & {"name", "product demand"} and not is_across:
        return OrderList(sheet, kind, picker.roles, Choices(), account, progress).history()
    named = own.at if (own := picker.column("name")) else name_column(table)
    if named is None or not is_across:
        return None
    of_rows = Account()
    listed = read_products(sheet, named, of_rows)
    if not (periods := by_period.among(listed.columns)):
        return None
    account.note(*of_rows.notes)
    return by_period.demand_history(periods, None, listed.names, None, account)


def _chosen(
    table: RawTable, kind: TableKind, meanings: Sequence[tuple[str, str]]
) -> tuple[Roles, list[str]]:
    """The columns' roles, and the roles that no column is to have."""
    chosen, unmapped = Roles(), list[str]()
    for text, header in meanings:
        role = role_named(text, kind).key
        try:
            chosen |= {table.column_named(header): role} if header.strip() else {}
        except InputError:
            if not table.sheets[1:]:
                raise
        unmapped += [] if header.strip() else [role]
    return chosen, unmapped
