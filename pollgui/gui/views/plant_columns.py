"""The columns of the results table in the Plant view."""

from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np

from pollgui.basics.numbers import Floats, amount, brief
from pollgui.gui.item_models.grid_model import GridColumn
from pollgui.gui.state.controller import Controller
from pollgui.gui.views.result_columns import (
    calendar_days_column,
    lead_time_column,
    measure_column,
    name_column,
    run_columns,
    target_column,
)
from pollgui.methods.results.money import money_outputs
from pollgui.methods.results.outputs import WAIT, stock_outputs
from pollgui.model.units import known_unit
from pollgui.presentation.plant_words import in_plant_words


def plant_columns(controller: Controller) -> list[GridColumn]:
    """A product has a lead time unless it is made to stock, and stock unless made to order."""
    system = controller.system
    columns = [replace(name_column(system), title="Product", hint=""), *run_columns(controller)]
    if any(queue.target_wait for queue in system.queues):
        columns.append(measure_column(controller, "Mean wait", WAIT, controller.result, WAIT.help))
    promised = [queue.has_lead_time or bool(queue.target_lead_time) for queue in system.queues]
    stocked = [queue.has_stock for queue in system.queues]
    if controller.shows_calendar_days:
        columns.append(_only_for(promised, calendar_days_column(controller)))
    # Beside the stock there is room for one lead time only, which is the one that is promised.
    is_crowded = (
        controller.shows_calendar_days and "on_the_clock" in system.features and any(stocked)
    )
    if any(promised) and not is_crowded:
        columns.append(
            _only_for(promised, lead_time_column(controller, "95% lead time", has_menu=True))
        )
    if any(stocked):
        columns += [_only_for(stocked, column) for column in stock_columns(controller)]
    if system.has_costs:
        columns.append(_cost_column(controller))
    if system.has_targets or system.has_shelf_lives:
        columns.append(target_column(controller))
    return [replace(column, hint=in_plant_words(column.hint)) for column in columns]


def stock_columns(controller: Controller) -> list[GridColumn]:
    document, stock = controller.document, controller.stock_keeper.stock
    outputs = stock_outputs(document.display.fill_rate)
    level = on_hand = cover = np.full(len(controller.system.queues), np.nan)
    if stock:
        level, on_hand, cover = stock.level, stock.on_hand, stock.cover
    unit = controller.unit
    if known_unit(document.project.time_unit):
        day = document.scale.length("day") / document.display.result_length(document.system)
        cover, unit = cover / day, document.scale.name("day")
    titles = "Mean on hand\n(units)", f"Its cover\n({unit})"
    if document.display.view == "plant":  # They share the width with many other columns.
        titles = "On hand\n(units)", f"Cover\n({unit.replace('working ', 'work ')})"
    lasts = "How long the mean stock on hand lasts at the mean demand."
    return [
        _column("Make up to\n(units)", level, outputs.level.help, lambda units: brief(units, 7)),
        _column(titles[0], on_hand, outputs.on_hand.help, amount),
        _column(titles[1], cover, lasts, lambda t: brief(t, 3)),
    ]


def _cost_column(controller: Controller) -> GridColumn:
    display, costs = controller.document.display, controller.costs
    totals = costs.total if costs else np.full(len(controller.system.queues), np.nan)
    hint = money_outputs(display).by_product.help
    return _column(f"Cost\n{display.costing_period.per}", totals, hint, display.money)


def _column(title: str, figures: Floats, hint: str, worded: Callable[[float], str]) -> GridColumn:
    values = [None if np.isnan(figure) else figure for figure in figures.tolist()]
    return GridColumn(title, values, hint, ["–" if v is None else worded(v) for v in values])


def _only_for(applies: Sequence[bool], column: GridColumn) -> GridColumn:
    """A figure that means nothing for a product is left blank; a dash is one that is not known."""
    rows = range(len(applies))
    return replace(
        column,
        values=[column.values[row] if applies[row] else None for row in rows],
        texts=[column.text(row) if applies[row] else "" for row in rows],
    )
