"""The roles in a list of orders or of demand, and in a table with a column for each product."""

import re
from collections.abc import Collection, Sequence

import numpy as np

from pollgui.basics.errors import listed, quoted
from pollgui.basics.numbers import read_with_mark
from pollgui.files.tables.table import RawTable
from pollgui.importing.asking.doubts import as_role
from pollgui.importing.cells.periods import periods_among
from pollgui.importing.cells.profile import Profile, profiles_of
from pollgui.importing.rows.order_details import pick_details
from pollgui.importing.rows.picking import Picker, is_a_count, only_rows_of
from pollgui.importing.words.heading import is_total

_NO_PRODUCTS = {"other", "speed", "setup", "downtime", "scrap", "time", "efficiency", "attribute"}
_COUNTED = ("order", "unit")
_MOST_OFFERED = 3
_MOST_SUMMED = 12


def periods_across(table: RawTable) -> list[Profile]:
    figures = [column for column in profiles_of(table) if column.kind in ("number", "blank")]
    return [figures[at] for at in periods_among([column.header for column in figures])]


def pick_for_totals(picker: Picker, known: Collection[str]) -> None:
    """Each row holds demand for one period, or for each of the periods across the top."""
    periods = [column for column in periods_across(picker.table) if column in picker.free]
    if not periods or picker.column("date") or picker.column("quantity"):
        pick_for_list(picker, known)
        return
    picker.roles |= {column.at: "demand history" for column in periods}
    picker.pick_machine()
    picker.pick_product("name", known)
    # The rows of a product may also be different figures, such as its plan and its stock.
    if few := [c for c in picker.free if c.kind == "text" and 1 < len(c.distinct) <= _MOST_SUMMED]:
        text = f"The rows of a product were added up, whatever {quoted(few[-1].header)} says."
        picker.account.ask("added rows", text, *only_rows_of(few[-1]))


def pick_for_list(picker: Picker, known: Collection[str] = ()) -> None:
    picker.pick_date()
    if picker.column("date") is None:
        picker.give("gap", next(filter(_is_a_gap, picker.free), None))
    picker.pick_product("name", known)
    picker.pick_quantity()
    picker.pick_machine()
    pick_details(picker)


def _is_a_gap(column: Profile) -> bool:
    is_figure = column.form == "amount" and column.heading.shape in ("plain", "time")
    is_typical = column.concepts & {"mean", "rate"} or column.heading.spread
    return is_figure and {"arrival", "gap"} <= column.concepts and not is_typical


def pick_for_periods(picker: Picker, is_chosen: bool) -> None:
    picker.pick_date()
    picker.pick_machine()
    date = picker.column("date")
    if date and date.form == "day" and date.variety < 0.6:
        times = (c for c in picker.free if c.form == "clock" or c.heading.words == ("hour",))
        picker.give("clock", next(times, None))
    if not picker.is_open("quantity"):
        return
    products, is_settled = products_across(picker), not picker.is_open("product demand")
    picker.roles |= {column.at: "product demand" for column in products}
    others = [c for c in picker.free if is_a_count(c) and not _is_a_total(c, picker.columns)]
    is_clear = not (others or any(column.concepts for column in products)) and len(products) > 1
    if products and not (is_settled or (is_clear and (is_chosen or date))):
        text = f"Took each row for a period, and {listed([c.header for c in products])} for the"
        singles = [*products, *others] if products[1:] else others
        answers = [
            as_role(role, column.header)._replace(label=f"{word} {quoted(column.header)}")
            for role, word, own in (
                ("product demand", "also", others),
                ("quantity", "only", singles),
            )
            for column in own[:_MOST_OFFERED]
        ]
        picker.account.ask("products across", f"{text} demand in it.", *answers)


def products_across(picker: Picker) -> list[Profile]:
    counts = [
        column
        for column in picker.free
        if is_a_count(column) and not (column.concepts & _NO_PRODUCTS or column.heading.spread)
        if not (_is_a_row_number(column) or _is_a_total(column, picker.columns))
    ]
    if picker.is_open("product demand"):
        counts = [column for column in counts if not _is_a_companion(column, counts)]
    worded = [
        c for c in counts if c.concepts & {"demand", "quantity"} or c.heading.noun in _COUNTED
    ]
    return worded if 4 * len(worded) >= len(counts) and worded else counts


def _is_a_companion(column: Profile, counts: Sequence[Profile]) -> bool:
    """As "Jam price" is beside "Jam", if "Tea price" stands beside "Tea" too."""
    if column.variety > 0.5 and not column.has_fractions:  # It varies as a demand does.
        return False
    headers = {own.header for own in counts}
    endings = {column.header.removeprefix(own) for own in headers} - {"", column.header}
    return any(
        2 * sum(own + end in headers for own in headers) > len(headers) - 2 > 0 for end in endings
    )


def _is_a_total(column: Profile, columns: Sequence[Profile]) -> bool:
    """By its heading, or because it sums some neighbouring columns before it."""
    before = [own for own in columns[: column.at] if is_a_count(own)][-_MOST_SUMMED:]
    if is_total(column.header) or len(before) < 2:
        return is_total(column.header)
    if "total" in column.heading.words and not any("total" in c.concepts for c in before):
        return True
    cells = [
        [read_with_mark(cell, ".") or 0 for cell in c.row_cells[:8]] for c in (*before, column)
    ]
    sums = np.cumsum([np.zeros(len(cells[0])), *cells[:-1]], axis=0)
    runs = (sums[end] - sums[start] for end in range(len(sums)) for start in range(end - 1))
    return len(set(cells[-1])) > 2 and any(np.allclose(run, cells[-1]) for run in runs)


def _is_a_row_number(column: Profile) -> bool:
    is_unnamed = re.fullmatch(r"Column \d+|Unnamed.*", column.header) and column.at == 0
    is_identifier = column.concepts == {"identifier"} and len(column.heading.words) == 1
    return bool(is_unnamed or is_identifier)
