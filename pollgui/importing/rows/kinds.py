"""What one row of a table is."""

import re
from collections.abc import Sequence

from pollgui.basics import limits
from pollgui.basics.names import name_key
from pollgui.files.tables.kinds import is_missing, kind_of
from pollgui.files.tables.table import RawTable
from pollgui.importing.cells.instants import CLOCK_RANGE
from pollgui.importing.cells.profile import profiles_of
from pollgui.importing.cutting.sheets import Sheet
from pollgui.importing.rows.list_columns import periods_across, pick_for_list, products_across
from pollgui.importing.rows.log_columns import pick_times
from pollgui.importing.rows.pair_columns import is_bare_matrix, is_named_matrix, pair_roles
from pollgui.importing.rows.picking import Picker, name_column
from pollgui.importing.words.cost_words import holds_money
from pollgui.importing.words.heading import is_total, read_heading
from pollgui.importing.words.roles import MOMENTS, TableKind
from pollgui.model.calendar_text import parse_days

_MOST_MACHINES = 30
_MOST_UNNAMED_QUEUES = 12
_HEADING_CONCEPTS = {"demand", "arrival", "speed", "service", "cycle", "setup", "start", "end"}
_HEADING_CONCEPTS |= {"quantity", "date", "from", "to", "name", "arrived"}


def is_table_to_import(rows: Sequence[Sequence[str]], names: Sequence[str]) -> bool:
    """Whether pasted cells begin with headings, or are a matrix for the queues of these names."""
    known = set(map(name_key, names))
    if len(rows) > 1 and sum(name_key(cell) in known for cell in rows[0][1:]) > 1:
        return kind_of(rows[0][0]) != "number"
    is_square = len(names) > 2 and {len(rows), *map(len, rows)} == {len(names)}
    if is_square and all(row[at].strip() in ("0", "", "-") for at, row in enumerate(rows)):
        return True

    def is_heading(cell: str) -> bool:
        heading = read_heading(cell)
        return bool(heading.concepts & _HEADING_CONCEPTS or heading.period or heading.time)

    def all_words(row: Sequence[str]) -> bool:
        return all(kind_of(cell) in ("text", "blank") for cell in row)

    return any(all_words(row) and sum(map(is_heading, row)) >= 2 for row in rows[:4])


def guess_kind(sheet: Sheet) -> TableKind:
    return possible_kinds(sheet)[0]


def possible_kinds(sheet: Sheet) -> list[TableKind]:
    """The likeliest first. More than one make a question."""
    table = sheet.table
    if sheet.is_settings:
        return ["queues"]
    if sheet.is_template:
        return [
            "pairs"
            if "From" in table.headers
            else "orders"
            if "Date" in table.headers
            else "queues"
        ]
    if is_bare_matrix(table) or is_named_matrix(table):
        cells = [cell for column in profiles_of(table)[1:4] for cell in column.cells]
        labels = [table.headers[0], *reversed(table.titles), sheet.name]
        if all(column.is_yes_or_no for column in profiles_of(table)[1:4]):
            return ["unused"]
        return ["costs" if holds_money(cells, labels) else "matrix"]
    if pair_roles(table):
        return ["pairs"]
    if _is_shifts(table):
        return ["shifts"]
    named = name_column(table)
    if periods_across(table) and named is not None and not _is_dated(table):
        return ["demand", "queues"] if _repeats_products(table, named) else ["queues"]
    if _is_a_log(table):
        return ["log"]
    return _as_a_list(table) or _as_products(sheet)


def _repeats_products(table: RawTable, named: int) -> bool:
    """Whether a machine has several rows for a product, as it may for each customer."""
    machines = [column.at for column in profiles_of(table) if column.names_a_machine]
    rows = {row for row in zip(*table.columns, strict=True) if row[named].strip()}
    keys = [tuple(row[at] for at in (named, *machines)) for row in rows if not is_total(row[named])]
    return len(set(keys)) < len(keys)


def _is_dated(table: RawTable) -> bool:
    named = profiles_of(table)[name_column(table) or 0]
    dates = (column for column in profiles_of(table) if column.form in ("day", "stamp"))
    is_one_each = named.names_a_product and named.variety == 1
    return not is_one_each and any(date.variety > 0.6 for date in dates)


def _is_a_log(table: RawTable) -> bool:
    pick_times(picker := Picker(table))
    roles = set(picker.roles.values())
    moments = [column for moment in MOMENTS if (column := picker.column(moment))]
    is_dated = "date" in roles or any(column.form == "stamp" for column in moments)
    if "duration" in roles and roles & {"start", "end"}:
        picker.pick_product("queue")
        is_named = any(column.concepts & {"start", "end"} for column in moments)
        has_quantity = any("quantity" in column.concepts for column in picker.free)
        if is_named or not has_quantity:
            return (is_dated and bool(picker.column("queue"))) or "arrival" in roles
    is_said = any(column.concepts & {"start", "from"} for column in moments) or len(moments) > 2
    is_timed = is_dated and sum(column.form in ("stamp", "clock") for column in moments) > 1
    return ({"start", "end"} <= roles and (is_said or is_timed)) or ("start" in roles and is_timed)


def _as_a_list(table: RawTable) -> list[TableKind]:
    pick_for_list(picker := Picker(table))
    date, name, quantity = map(picker.column, ("date", "name", "quantity"))
    named = name_column(table, [date.at] if date else [])
    own = None if named is None else picker.columns[named]
    is_one_each = own is not None and own.variety == 1 and own.names_a_product
    has_rates = any(column.heading.shape == "rate" for column in picker.columns)
    is_long = len(table) > _MOST_UNNAMED_QUEUES
    if date is None:
        return ["orders", "queues"] if picker.column("gap") and is_long and not is_one_each else []
    if is_one_each and not (name and name.names_a_product and name.variety < 1):
        is_ordered = "arrived" in date.concepts and date.form != "amount" and not has_rates
        if quantity and "quantity" in quantity.concepts and not has_rates:
            return ["orders", "queues"] if is_ordered else ["queues", "orders"]
        return []
    if name and quantity and all(map(CLOCK_RANGE.fullmatch, date.cells)):
        return ["demand"]
    across, has_clock = Picker(table), any(column.form == "clock" for column in picker.columns)
    across.pick_date()
    is_regular = date.form == "day" or date.period or all(map(_is_to_the_minute, date.cells))
    products = (
        products_across(across) if is_regular and (len(date.distinct) > 1 or has_clock) else []
    )
    is_arrival = "arrival" in date.concepts
    is_by_machine = (machine := picker.column("machine")) and len(machine.distinct) > 1
    if name or (products and is_by_machine):
        is_counted = quantity is not None and quantity.concepts & {"quantity", "demand"}
        is_output = is_by_machine and quantity is not None and quantity.heading.noun
        is_sure = bool(
            is_counted or is_output or not products[1:] or (name and name.names_a_product)
        )
        if not (is_sure or is_by_machine) and (date.variety > 0.6 or has_clock):
            return ["periods", "orders"]
        return ["orders"] if is_sure else ["orders", "periods"]
    if products and not is_arrival and (products[1:] or date.variety > 0.9):
        is_once_each = date.variety > 0.6 or has_clock or len(date.distinct) == 1
        return ["periods"] if is_once_each else ["periods", "orders"]
    if is_arrival or (quantity and quantity.concepts & {"quantity", "demand"}):
        return ["orders"]
    is_bare = date.form in ("amount", "clock")
    return ["orders", "periods", "queues"] if is_long and is_bare and not has_rates else []


def _is_to_the_minute(moment: str) -> bool:
    """Periods begin at such moments, where single orders come at any second."""
    return ":00" in moment[-9:] or bool(re.fullmatch(r"\d\d?:\d\d(?!:).*", moment))


def _as_products(sheet: Sheet) -> list[TableKind]:
    table, columns = sheet.table, profiles_of(sheet.table)
    named = name_column(table)
    has_demand = any("demand" in column.concepts for column in columns)
    is_of_machines = named is not None and columns[named].names_a_machine and not has_demand
    if is_of_machines and len(table) <= _MOST_MACHINES and not sheet.is_alone:
        return ["machines"]
    if named is None and len(table) > _MOST_UNNAMED_QUEUES:
        return ["unused" if len(table) > limits.QUEUES else "queues", "periods", "orders"]
    return ["unused", "orders", "periods"] if len(table) > limits.QUEUES + 50 else ["queues"]


def _is_shifts(table: RawTable) -> bool:
    if len(table) > 30:
        return False
    columns = [column.first(30) for column in table.columns]
    has_days = any(all(map(parse_days, cells)) for cells in columns)
    clocks = sum(all(":" in cell or is_missing(cell) for cell in cells) for cells in columns)
    about_shifts = any(read_heading(header).time == "shift" for header in table.headers[:1])
    about_products = any(
        read_heading(header).concepts & {"demand", "speed", "quantity"} for header in table.headers
    )
    return (has_days or (about_shifts and clocks > 0)) and not about_products
