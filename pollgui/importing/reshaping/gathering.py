"""All sheets about the products, gathered into one table."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace

from pollgui.basics import limits
from pollgui.basics.errors import InputError, quoted
from pollgui.basics.names import name_key
from pollgui.basics.progress import Progress, in_steps
from pollgui.files.tables.options import ReadOptions
from pollgui.files.tables.table import RawTable
from pollgui.importing.asking.choices import Choices
from pollgui.importing.asking.doubts import Account, Doubt
from pollgui.importing.cells.columns import Column, read_columns
from pollgui.importing.cutting.sheets import TYPED, Sheet
from pollgui.importing.meanings.evidence import SURE, scores
from pollgui.importing.reshaping.order_list import read_orders
from pollgui.importing.reshaping.products import Products, join, read_products
from pollgui.importing.rows.interpretation import Interpretation
from pollgui.importing.rows.layout import name_column
from pollgui.importing.words.roles import ARRIVAL_ROLES, ROLES
from pollgui.model.declaration import Dimension
from pollgui.model.system import System

_MOST_ROWS_FOR_ORDER = 50_000


def read_parts(
    sheets: Sequence[Sheet],
    found: Interpretation,
    choices: Choices,
    account: Account,
    progress: Progress,
    only: System | None = None,
) -> list[Products]:
    """A table of products for each sheet that has one, the one with the demand first.

    With `only`, a list of orders is read for that scenario's machine.
    """
    parts = []
    for sheet, step in in_steps(sheets, progress):
        if found.kinds[sheet.id] == "orders":
            orders = read_orders(sheet, found.roles_of(sheet), choices.units, account, step, only)
            parts.append(_in_order_of(orders, [other for other in sheets if other is not sheet]))
        elif found.kinds[sheet.id] == "queues":
            if len(sheet.table) > limits.QUEUES and len(sheets) > 1:
                account.doubt(not_used(sheet.name, "it has too many rows for a table of products"))
                continue
            named = _names_in(sheet, choices)
            found.meanings |= {} if named is None else {(sheet.id, named): "name"}
            parts.append(read_products(sheet, named, account, step))
        elif found.kinds[sheet.id] == "shifts":
            parts += _uptimes_in(sheet)

    def standing(part: Products) -> tuple[bool, bool, float]:
        """A list whose names no other table knows is more likely of stoppages than of orders."""
        is_known = any(
            o.index_for(part.names).covered_by(part.names) for o in parts if o is not part
        )
        is_list = any(column.role for column in part.columns)
        demand = max((_as_demand(column, choices) for column in part.columns), default=0)
        return len(part.names) > 1, is_list and is_known, SURE if is_list else demand

    return sorted(parts, key=standing, reverse=True)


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
    return name_column(sheet.table, repeats=False, taken=list(chosen))


def _as_demand(column: Column, choices: Choices) -> float:
    if choices.meanings.get(column.id) in ARRIVAL_ROLES:
        return 100
    found = scores(column, None, ())
    return max(found.get(role, 0) for role in ARRIVAL_ROLES)


def gathered(
    first: Products,
    others: Sequence[Products],
    typed: Mapping[str, str],
    excluded: Collection[str],
    account: Account,
) -> Products:
    """A table may match only by a name that another brings, such as a family."""
    products, waiting = first, list(others)
    while waiting:
        for other in waiting:
            if joined := join(products, other, excluded, account):
                products = joined
                waiting.remove(other)
                break
        else:
            break
    for other in waiting:
        account.doubt(not_used(other.source, f"none of its names is in {first.source}"))
    rows = [0] * len(products.names)
    columns = [column.for_rows(rows) for column in _typed_columns(typed)]
    return replace(products, columns=[*columns, *products.columns])


def not_used(name: str, reason: str, several: bool = False) -> Doubt:
    return Doubt(
        f"{name} {'were' if several else 'was'} not used, since {reason}.",
        "--sheet NAME or --kind KIND",
        "Choose what it holds above.",
    )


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
