"""Each product's results in a planner's terms, for the workbook and the report's details."""

import math
from typing import NamedTuple

import numpy as np

from pollgui.basics.numbers import Cell, Floats
from pollgui.methods.results.money import money_outputs
from pollgui.methods.results.outputs import LEAD_TIME, cell_at, target_verdicts
from pollgui.methods.results.result import Result
from pollgui.methods.simulation.stock import Stock
from pollgui.model.system import System
from pollgui.model.units import known_unit
from pollgui.presentation.display import RESULTS, Display, Period


class ProductColumn(NamedTuple):
    heading: str
    cells: list[Cell]
    """None where a product has no such figure."""
    has_total: bool = False
    is_lead_time: bool = False


def is_about_stock(system: System, display: Display) -> bool:
    """Whether the reader wants the stock, even without asking for it."""
    has_stock = any(queue.has_stock for queue in system.queues)
    return has_stock and (display.view == "plant" or system.has_costs or system.has_shelf_lives)


def product_columns(result: Result, stock: Stock | None, display: Display) -> list[ProductColumn]:
    """Of a result in the display's unit. A column that would be empty is left out."""
    system, period = result.system, display.counting_period(result.system)
    length, unit = display.length_in_results(period, system), display.result_unit(system)
    if_ordered = np.array([1 if queue.has_lead_time else math.nan for queue in system.queues])
    if_stocked = np.array([1 if queue.has_stock else math.nan for queue in system.queues])
    columns = [ProductColumn("Product", list(system.names))]

    def add(
        heading: str, figures: Floats, has_total: bool = False, is_lead_time: bool = False
    ) -> None:
        cells = [cell_at(figures, row) for row in range(len(system.names))]
        columns.append(ProductColumn(heading, cells, has_total, is_lead_time))

    demand = result.arrival_rate * [queue.units for queue in system.queues]
    add(f"Demand {period.per} (units)", demand * length, has_total=True)
    add(f"Runs {period.per}", result.changeover_rate * length, has_total=True)
    add("Mean run (units)", result.mean_run)
    add(f"Mean lead time ({unit})", result.mean_sojourn * if_ordered, is_lead_time=True)
    add(f"95% lead time ({unit})", LEAD_TIME.of(result) * if_ordered, is_lead_time=True)
    if stock:
        cover_unit = "day" if known_unit(display.time_unit) else display.unit_of(RESULTS)
        cover = stock.cover / display.length_in_results(Period(cover_unit, ""), system)
        add("Stock to make up to (units)", stock.level * if_stocked, has_total=True)
        add("Mean stock on hand (units)", stock.on_hand * if_stocked, has_total=True)
        add(f"Cover ({display.scale(system).name(cover_unit)})", cover * if_stocked)
    if (costs := money_outputs(display).by_product.read(result)) is not None:
        currency = f" ({display.currency})" if display.currency else ""
        add(f"Cost {display.costing_period.per}{currency}", np.asarray(costs), has_total=True)
    columns.append(ProductColumn("Target", list(target_verdicts(result, stock))))
    return [column for column in columns if any(cell is not None for cell in column.cells)]
