"""Files read for their orders alone, to be played on scenarios that exist."""

import re
from collections.abc import Collection, Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from pollgui.basics.errors import InputError, located
from pollgui.basics.names import name_key
from pollgui.basics.progress import Progress, ignore_progress, in_steps, part_of
from pollgui.files.tables.options import ReadOptions
from pollgui.files.tables.table import RawTable
from pollgui.importing.asking.choices import Choices
from pollgui.importing.asking.doubts import Account, Unsettled, about_meaning
from pollgui.importing.building.log_import import units_of
from pollgui.importing.cutting.sheets import Sheet, read_sheets
from pollgui.importing.reshaping import periods_across as by_period
from pollgui.importing.reshaping.job_log import JobReader
from pollgui.importing.reshaping.order_list import OrderList
from pollgui.importing.reshaping.products import read_products
from pollgui.importing.rows.layout import Roles, guess_kind, guess_roles, name_column, order_roles
from pollgui.importing.rows.order_details import detail_roles
from pollgui.importing.words.roles import TableKind, role_named
from pollgui.model.history import History, joined

_SAMPLE = 1000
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
        sheets = read_sheets([path], options, part_of(step, 0, 0.6))
        with located(str(path)):
            each = (
                _read(sheet, known, meanings, account, part_of(step, 0.6, 1)) for sheet in sheets
            )
            if not (found := [history for history in each if history]):
                text = "there is no list of orders with products and dates, no job log, and no "
                raise Unsettled(about_meaning(f"{text}demand by week or month in it.", "date"))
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
    if kind == "log":
        roles = _with_chosen(guess_roles(table, kind), table, kind, meanings)
        log = JobReader(table, roles, account)
        log.read_rows(units_of(sheet, Choices()), "min", progress)
        account.note(*log.skipped)
        return log.history()
    if kind not in ("orders", "queues") or sheet.is_settings:
        return None
    roles = _with_chosen(_order_roles(table, known), table, "orders", meanings)
    periods_across = sum(by_period.period_in(header) is not None for header in table.headers)
    is_across = periods_across >= by_period.FEWEST_PERIODS
    if {"name", "date"} <= set(roles.values()) and not is_across:
        return OrderList(sheet, roles, {}, account, progress).history()
    named = next((at for at, role in roles.items() if role == "name"), name_column(table, False))
    if named is None or not is_across:
        return None
    own = Account()
    listed = read_products(sheet, named, own)
    periods = [column for column in listed.columns if by_period.period_of(column)]
    if len(periods) < by_period.FEWEST_PERIODS:
        return None
    for column in periods:
        column.checked("demand")
    account.note(*own.notes)
    return by_period.demand_history(periods, None, listed.names, None, account)


def _order_roles(table: RawTable, known: Collection[str]) -> Roles:
    """In a short list no product need come twice, so the names that are known decide."""
    roles = order_roles(table, known)
    matches = {
        at: sum(name_key(cell) in known for cell in column.first(_SAMPLE))
        for at, column in enumerate(table.columns)
        if roles.get(at) not in ("date", "quantity")
    }
    best = max(matches, key=matches.__getitem__, default=0)
    if matches.get(best):
        roles = {at: role for at, role in roles.items() if role != "name"} | {best: "name"}
    return roles | detail_roles(table, roles)


def _with_chosen(
    roles: Mapping[int, str], table: RawTable, kind: TableKind, meanings: Sequence[tuple[str, str]]
) -> Roles:
    chosen = dict(roles)
    for text, header in meanings:
        role = role_named(text, kind).key
        try:
            column = {table.column_named(header): role} if header.strip() else {}
        except InputError:
            if not table.sheets[1:]:
                raise
        else:
            chosen = {at: own for at, own in chosen.items() if own != role} | column
    return chosen
