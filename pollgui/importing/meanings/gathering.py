"""All sheets about the products, gathered into one table."""

from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace

from pollgui.basics.errors import Ambiguous, InputError, listed, quoted
from pollgui.basics.names import name_key
from pollgui.basics.progress import Progress, in_steps
from pollgui.files.tables.options import ReadOptions
from pollgui.files.tables.table import RawTable
from pollgui.importing.asking.choices import Choices
from pollgui.importing.asking.doubts import Account, Unsettled, any_column, as_kind, as_role
from pollgui.importing.cells.columns import Column, read_columns
from pollgui.importing.cells.profile import profiles_of
from pollgui.importing.cutting.sheets import TYPED, Sheet
from pollgui.importing.meanings.evidence import scores
from pollgui.importing.reshaping import periods_across
from pollgui.importing.reshaping.list_summary import ListSummary
from pollgui.importing.reshaping.order_list import OrderList
from pollgui.importing.reshaping.products import Products, join, read_products
from pollgui.importing.rows.interpretation import Interpretation
from pollgui.importing.rows.picking import name_column
from pollgui.importing.words.roles import ARRIVAL_ROLES, LISTS, ROLES, TableKind
from pollgui.importing.words.weights import LIMITS
from pollgui.model.declaration import Dimension
from pollgui.model.system import System

_SIZES = ("order size", "demand")
_MOST_ROWS_FOR_ORDER = 50_000


def read_parts(
    sheets: Sequence[Sheet],
    found: Interpretation,
    choices: Choices,
    progress: Progress,
    only: System | None = None,
) -> list[Products]:
    """A table of products for each sheet that has one, the one with the demand first.

    With `only`, a list of orders is read for that scenario's machine.
    """
    parts = []
    for sheet, step in in_steps(sheets, progress):
        kind, own = found.kinds[sheet.id], Account()
        own.add(found.accounts[sheet.id])
        with answerable(sheet):
            if kind in LISTS and kind != "history":
                orders = OrderList(sheet, kind, found.roles_of(sheet), choices, own, step)
                summary = ListSummary(sheet, orders, own, only).products()
                read = [_in_order_of(summary, [other for other in sheets if other is not sheet])]
            elif kind in ("queues", "machines"):
                named = _names_in(sheet, choices)
                found.meanings |= {} if named is None else {(sheet.id, named): "name"}
                read = [read_products(sheet, named, own, step)]
                _ask_about_names(sheet, named, kind, choices, own)
            else:
                read = _uptimes_in(sheet) if kind == "shifts" else []
        parts += [replace(part, account=own, sheet=sheet, kind=kind) for part in read]

    def standing(part: Products) -> tuple[bool, bool, bool, bool, float]:
        """A list whose names no other table knows is more likely of stoppages than of orders."""
        is_known = any(
            o.index_for(part.names).covered_by(part.names) for o in parts if o is not part
        )
        is_list = any(column.role for column in part.columns)
        demand = max((_as_demand(column, choices) for column in part.columns), default=0)
        if periods_across.among(part.columns):  # Of several histories, the longest leads.
            demand = max(demand, LIMITS.of_a_text - 1 / (1 + len(part.names)))
        is_chosen = (
            (is_list or _has_demand(part))
            and part.sheet is not None
            and part.sheet.id in choices.kinds
        )
        is_several = (len(part.names) > 1 or is_list) and part.kind != "machines"
        is_clear = is_list and not any(d.topic in ("name", "quantity") for d in part.account.doubts)
        is_clear = is_clear and len(part.names) > 1 and any(c.role in _SIZES for c in part.columns)
        return (
            is_chosen,
            is_several,
            is_clear and is_known,
            is_list and is_known,
            LIMITS.sure if is_list else demand,
        )

    return sorted(parts, key=standing, reverse=True)


@contextmanager
def answerable(sheet: Sheet) -> Iterator[None]:
    """One of several tables that cannot be read may not be needed at all."""
    try:
        yield
    except InputError as error:
        if sheet.is_alone or isinstance(error, Ambiguous):
            raise
        answers = error.answers if isinstance(error, Unsettled) else ()
        raise Unsettled(str(error), *answers, as_kind("unused", sheet.name)) from None


def _ask_about_names(
    sheet: Sheet, named: int | None, kind: TableKind, choices: Choices, account: Account
) -> None:
    if named is None or kind != "queues" or (sheet.id, named) in choices.meanings:
        return
    column = profiles_of(sheet.table)[named]
    if (column.names_a_machine or column.heading.noun == "order") and not column.names_a_product:
        text = f"Took each row for a product, although {quoted(column.header)} names it."
        others = [as_role("machine", column.header)] if column.names_a_machine else []
        account.ask("name", text, any_column("name"), *others, taken=as_role("name", column.header))


def _uptimes_in(shifts: Sheet) -> list[Products]:
    """A table of the machines' hours may give their availability too."""
    first, *others = read_columns(shifts)
    about = [c for c in others if c.is_numeric and c.heading.concepts & {"availability", "uptime"}]
    is_by_machine = "machine" in first.heading.concepts and len(set(first.texts)) == len(
        first.texts
    )
    if not (about and (is_by_machine or len(first.texts) == 1)):
        return []
    return [Products(shifts.name, first.texts, about, is_by_machine)]


def _in_order_of(orders: Products, others: Sequence[Sheet]) -> Products:
    """The server's round is that in which another table lists the products, or else by name."""
    places: dict[str, int] = {}
    for table in (other.table for other in others if len(other.table) <= _MOST_ROWS_FOR_ORDER):
        for column in table.columns[:3]:
            for cell in dict.fromkeys(column):
                places.setdefault(name_key(cell), len(places))
    keys = [(places.get(name_key(name), len(places)), name) for name in orders.names]
    return orders.for_rows(sorted(range(len(keys)), key=keys.__getitem__))


def _names_in(sheet: Sheet, choices: Choices) -> int | None:
    chosen = {at: role for (own, at), role in choices.meanings.items() if own == sheet.id}
    if "name" in chosen.values():
        return next(at for at, role in chosen.items() if role == "name")
    if sheet.is_settings or "name" in choices.unmapped:
        return None
    return name_column(sheet.table, list(chosen))


def _as_demand(column: Column, choices: Choices) -> float:
    if choices.meanings.get(column.id) in ARRIVAL_ROLES:
        return LIMITS.chosen
    found = scores(column, None, ())
    return max(found.get(role, 0) for role in ARRIVAL_ROLES)


def _has_demand(products: Products) -> bool:
    is_said = any(_as_demand(column, Choices()) >= LIMITS.sure for column in products.columns)
    return is_said or bool(periods_across.among(products.columns))


def gathered(
    first: Products,
    others: Sequence[Products],
    typed: Mapping[str, str],
    excluded: Collection[str],
    account: Account,
) -> Products:
    """A table may match only by a name that another brings, such as a family."""
    products, waiting = first, list(others)
    account.add(first.account)
    while waiting:
        for other in waiting:
            if joined := join(products, other, excluded, account):
                products = joined
                waiting.remove(other)
                account.add(other.account)
                break
        else:
            break
    if machines := next((other for other in waiting if other.kind == "machines"), None):
        products = _on_each_machine(products, machines)
    unused: dict[str, TableKind] = {
        other.source: other.kind if other.kind in LISTS or _has_demand(other) else "unused"
        for other in waiting
        if other is not machines
    }
    ask_about_unused(account, unused, f"no name matches one in {first.source}")
    rows = [0] * len(products.names)
    columns = [column.for_rows(rows) for column in _typed_columns(typed)]
    return replace(products, columns=[*columns, *products.columns])


def _on_each_machine(products: Products, machines: Products) -> Products:
    """Nothing says which machine makes what, so each is tried with all of the demand."""
    pairs = [(m, row) for m in range(len(machines.names)) for row in range(len(products.names))]
    own, rows = [machine for machine, _ in pairs], [row for _, row in pairs]
    header = (
        machines.sheet.table.headers[name_column(machines.sheet.table) or 0]
        if machines.sheet
        else ""
    )
    names = replace(Column.of_texts((-1, -3), header, machines.names), role="machine")
    each = products.for_rows(rows)
    columns = [*each.columns, *(column.for_rows(own) for column in (names, *machines.columns))]
    return replace(each, columns=columns, machines_are_choices=True)


def ask_about_unused(account: Account, kinds: Mapping[str, TableKind], reason: str) -> None:
    """`kinds` are by the names of the tables."""
    instead = [
        as_kind(kind, name)._replace(label=f"use {name} instead")
        for name, kind in kinds.items()
        if kind in (*LISTS, "log", "queues")
    ]
    if names := list(kinds):
        text = f"{listed(names)} {'were' if names[1:] else 'was'} not used, since {reason}."
        account.ask("unused tables", text, *instead)


def _typed_columns(typed: Mapping[str, str]) -> list[Column]:
    columns = []
    for at, (role, text) in enumerate(typed.items()):
        kind = ROLES["queues"][role]
        label = "hours per week" if role == "open time" else kind.label
        table = RawTable.of_rows([label], [[text]], [1], ReadOptions())
        (column,) = read_columns(Sheet(TYPED, "", table))
        if not column.is_numeric and kind.dimension not in (Dimension.TEXT, Dimension.SCV):
            raise InputError(
                f"{kind.label}: {quoted(text)} is not a number, with or without a unit"
            )
        is_time = column.heading.shape == "time"
        role = "unit time" if role == "run rate" and is_time else role
        columns.append(replace(column, id=(TYPED, at), role=role, places=[kind.label]))
    return columns
