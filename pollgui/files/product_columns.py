"""Each product's results in a planner's terms, for the workbook and the report's details."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from pollgui.basics.numbers import Cell, Floats
from pollgui.methods.results.findings import Costs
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
    total: float | None = None
    is_lead_time: bool = False


def is_about_stock(system: System, display: Display) -> bool:
    """Whether the reader needs the stock or the money, even without asking for it."""
    is_stocked_plant = display.view == "plant" and any(queue.has_stock for queue in system.queues)
    return is_stocked_plant or system.has_costs or system.has_shelf_lives


def costs_with(result: Result, stock: Stock, display: Display) -> Costs:
    """For the display's costing period, and of this very stock, so that the columns agree."""
    length = display.length_in_results(display.costing_period, result.system)
    holding = result.system.holding_costs
    of_stock = np.where(holding > 0, holding * stock.on_hand, 0)
    return Costs(length * result.changeover_costs, length * of_stock)


def product_columns(result: Result, stock: Stock | None, display: Display) -> list[ProductColumn]:
    """Of a result in the display's unit. A column that would be empty is left out."""
    system, period = result.system, display.counting_period(result.system)
    length, unit = display.length_in_results(period, system), display.result_unit(system)
    is_ordered = np.array([queue.has_lead_time for queue in system.queues])
    is_stocked = np.array([queue.has_stock for queue in system.queues])
    columns = [ProductColumn("Product", list(system.names))]

    def add(
        heading: str,
        figures: Floats,
        only: NDArray[np.bool_] | bool = True,
        has_total: bool = False,
        is_lead_time: bool = False,
    ) -> None:
        shown = np.where(only, figures, np.nan)
        cells = [cell_at(shown, row) for row in range(len(figures))]
        # A figure that is unknown makes the total unknown too.
        total = float(np.sum(figures, where=only)) if has_total else None
        columns.append(ProductColumn(heading, cells, total, is_lead_time))

    demand = result.arrival_rate * [queue.units for queue in system.queues]
    add(f"Demand {period.per} (units)", demand * length, has_total=True)
    add(f"Runs {period.per}", result.changeover_rate * length, has_total=True)
    add("Mean run (units)", result.mean_run)
    add(f"Mean lead time ({unit})", result.mean_sojourn, is_ordered, is_lead_time=True)
    add(f"95% lead time ({unit})", LEAD_TIME.of(result), is_ordered, is_lead_time=True)
    if stock:
        cover_unit = "day" if known_unit(display.time_unit) else display.unit_of(RESULTS)
        cover = stock.cover / display.length_in_results(Period(cover_unit, ""), system)
        add("Stock to make up to (units)", stock.level, is_stocked, has_total=True)
        add("Mean stock on hand (units)", stock.on_hand, is_stocked, has_total=True)
        add(f"Cover ({display.scale(system).name(cover_unit)})", cover, is_stocked)
    if stock and system.has_costs:
        costs = costs_with(result, stock, display).total
        currency = f" ({display.currency})" if display.currency else ""
        add(f"Cost {display.costing_period.per}{currency}", costs, has_total=True)
    columns.append(ProductColumn("Target", list(target_verdicts(result, stock))))
    return [column for column in columns if any(cell is not None for cell in column.cells)]
