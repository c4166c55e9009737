"""The results workbook's sheet for people. It follows the sheet that programs read."""

import math
import textwrap
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import zip_longest
from typing import Any, NamedTuple

from pollgui.basics.errors import listed
from pollgui.basics.numbers import Cell
from pollgui.files.product_columns import ProductColumn, costs_with, is_about_stock, product_columns
from pollgui.files.table_export import Table
from pollgui.methods.registry import METHODS
from pollgui.methods.results.money import money_outputs
from pollgui.methods.results.outputs import all_changeovers, cell_at
from pollgui.methods.results.result import Result
from pollgui.methods.simulation.stock import MEANING, Stock
from pollgui.presentation.display import Display

_SHARE = "0.0%"
_COLUMN_WIDTH = 15
_LINE_HEIGHT = 15
_HEADING = {"bold": True, "bottom": 1, "text_wrap": True, "bg_color": "#e8eef4"}
_TOTAL = {"bold": True, "top": 1}


class _Plan(NamedTuple):
    result: Result
    stock: Stock | None
    columns: dict[str, ProductColumn]


def with_summary(
    table: Table, results: Sequence[Result], display: Display, stocks: Sequence[Stock | None] = ()
) -> Table:
    """The results are in the display's unit. `stocks` belong to the first of them.

    Stock that the sheet needs beyond those is simulated, but only if a workbook is written.
    """
    return replace(table, add_sheet=partial(_add_summary, results, display, stocks))


class _Sheet:
    """Writes a worksheet line by line."""

    def __init__(self, book: Any) -> None:
        self._book, self.worksheet, self.row = book, book.add_worksheet("Summary"), 0
        self._formats: dict[str, Any] = {}

    def write(self, cells: Sequence[Cell], digits: Sequence[str] = (), **style: object) -> None:
        for column, cell in enumerate(cells):
            look = style | {"align": "right" if column else "left"}
            if isinstance(cell, str):
                self.worksheet.write_string(self.row, column, cell, self._format(look))
            elif cell is not None and math.isfinite(cell):
                look["num_format"] = digits[column]
                self.worksheet.write_number(self.row, column, cell, self._format(look))
            else:
                self.worksheet.write_blank(self.row, column, None, self._format(look))
        self.row += 1

    def write_headings(self, headings: Sequence[str]) -> None:
        lines = max(len(textwrap.wrap(text, _COLUMN_WIDTH - 1)) for text in headings[1:])
        self.worksheet.set_row(self.row, _LINE_HEIGHT * lines + 2)
        self.write(headings, (), **_HEADING)

    def _format(self, look: dict[str, object]) -> Any:
        if repr(look) not in self._formats:
            self._formats[repr(look)] = self._book.add_format(look)
        return self._formats[repr(look)]


def _add_summary(
    results: Sequence[Result], display: Display, stocks: Sequence[Stock | None], book: Any
) -> None:
    plans = [_plan(result, stock, display) for result, stock in zip_longest(results, stocks)]
    sheet = _Sheet(book)
    headings = _headings(plans)
    _write_products(sheet, plans, headings)
    sheet.row += 1
    _write_totals(sheet, plans, display)
    sheet.row += 1
    for note in _notes(plans):
        for line in textwrap.wrap(note, 110):
            sheet.write([line], font_color="#505050")
    names = [name for result in results for name in (result.system.name, *result.queues)]
    sheet.worksheet.set_column(0, 0, min(max(32, *map(len, names)) + 2, 60))
    sheet.worksheet.set_column(1, max(len(headings), len(plans)), _COLUMN_WIDTH)
    sheet.worksheet.freeze_panes(1, 1)
    sheet.worksheet.set_landscape()
    sheet.worksheet.fit_to_pages(1, 0)
    sheet.worksheet.repeat_rows(0)
    sheet.worksheet.activate()


def _plan(result: Result, stock: Stock | None, display: Display) -> _Plan:
    if stock is None and is_about_stock(result.system, display) and not result.stock_obstacle:
        stock = result.stock_for(display.fill_rate)
    columns = product_columns(result, stock, display)
    return _Plan(result, stock, {column.heading: column for column in columns})


def _headings(plans: Sequence[_Plan]) -> list[str]:
    fullest_first = sorted(plans, key=lambda plan: -len(plan.columns))
    return list(dict.fromkeys(heading for plan in fullest_first for heading in plan.columns))


def _write_products(sheet: _Sheet, plans: Sequence[_Plan], headings: Sequence[str]) -> None:
    sheet.write_headings(headings)
    digits = [
        _digits([cell for p in plans if heading in p.columns for cell in p.columns[heading].cells])
        for heading in headings
    ]
    for plan in plans:
        if len(plans) > 1:
            sheet.write([plan.result.system.name], bold=True, font_color="#16324f", font_size=12)
        columns = [plan.columns.get(heading) for heading in headings]
        for row in range(len(plan.result.queues)):
            sheet.write([column.cells[row] if column else None for column in columns], digits)
        totals = (column.total if column else None for column in columns[1:])
        sheet.write(["Total", *totals], digits, **_TOTAL)


def _write_totals(sheet: _Sheet, plans: Sequence[_Plan], display: Display) -> None:
    results, money = [plan.result for plan in plans], money_outputs(display)
    sheet.write_headings(["The plan as a whole", *(result.system.name for result in results)])

    def add(label: str, figures: Sequence[Any], digits: str | None = None) -> None:
        cells = [cell_at(figure, 0) for figure in figures]
        if any(cell is not None for cell in cells):
            sheet.write([label, *cells], [digits or _digits(cells)] * (len(cells) + 1))

    costs = [
        costs_with(plan.result, plan.stock, display)
        if plan.stock and plan.result.system.has_costs
        else None
        for plan in plans
    ]
    add(money.total.label, [each and each.total.sum() for each in costs])
    add(money.of_changeovers.label, [each and each.changeovers.sum() for each in costs])
    add(money.of_stock.label, [each and each.stock.sum() for each in costs])
    add(money.stock_value.label, list(map(_stock_value, plans)))
    changeovers = all_changeovers(display, results[0].system)
    add(changeovers.label, [changeovers.read(result) for result in results])
    add("Share of the time in runs (load)", [result.load for result in results], _SHARE)
    add("Share of the time in changeovers", [result.switching_share for result in results], _SHARE)
    add("Share of spare time", [result.idle_share for result in results], _SHARE)
    add("Share of rounds that start late", [result.late_share for result in results], _SHARE)


def _stock_value(plan: _Plan) -> float | None:
    values = [queue.unit_value or 0.0 for queue in plan.result.system.queues]
    return float(plan.stock.on_hand @ values) if plan.stock and any(values) else None


def _digits(cells: Sequence[Cell]) -> str:
    """A number format that gives a typical figure three digits, and hides no small one."""
    sizes = sorted(abs(c) for c in cells if isinstance(c, float) and c and math.isfinite(c))
    if not sizes:
        return "#,##0"
    decimals = max(
        2 - math.floor(math.log10(sizes[len(sizes) // 2]) + 1e-9),
        -math.floor(math.log10(sizes[0]) + 1e-9),
    )
    if decimals > 6:
        return "0.00E+00"
    return f"#,##0.{'0' * decimals}" if decimals > 0 else "#,##0"


def _notes(plans: Sequence[_Plan]) -> Iterator[str]:
    for plan in plans:
        yield f"{plan.result.system.name}: {_remarks(plan)}"
    if stock := next((plan.stock for plan in plans if plan.stock), None):
        yield f"{MEANING} It serves {stock.fill_rate} at once."
        yield "Cover is how long the mean stock on hand lasts at the mean demand."


def _remarks(plan: _Plan) -> str:
    result, system = plan.result, plan.result.system
    remarks = [f"Method: {METHODS[result.method].label}.", result.warning]
    has_lead_times = any(queue.has_lead_time for queue in system.queues)
    if has_lead_times and result.has_distribution and not result.simulated:
        remarks.append("The 95% lead times are approximate.")
    if system.has_costs and not system.has_changeover_costs:
        remarks.append("Changeovers have no cost, so they were taken as free.")
    if plan.stock:
        remarks.append(plan.stock.warning)
        unpriced = [q.name for q in system.queues if q.has_stock and q.holding_cost is None]
        if system.has_costs and unpriced:
            remarks.append(f"The stock of {listed(unpriced, 3)} has no holding cost.")
    return " ".join(filter(None, remarks))
