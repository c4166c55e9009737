"""The figures by which the first page sets scenarios side by side."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from pollgui.basics.numbers import brief, whole_units
from pollgui.methods.registry import SIMULATION
from pollgui.methods.results.money import money_outputs
from pollgui.methods.results.outputs import LONGEST_LEAD_TIME, WAIT, Output, stock_outputs
from pollgui.methods.results.result import Result
from pollgui.studies.overview import Overview
from pollgui.studies.report import Report


class Merit(NamedTuple):
    label: str
    read: Callable[[Overview], float | None]
    """None where the scenario has no such figure."""
    write: Callable[[float], str] = lambda value: brief(value, 3)
    margin: Callable[[Result], float] = lambda result: 0.0


def known(value: object) -> float | None:
    return float(value) if isinstance(value, float) and math.isfinite(value) else None


def reader(output: Output) -> Callable[[Overview], float | None]:
    return lambda scenario: known(output.read(scenario.result)) if scenario.result else None


def with_percentiles(scenario: Overview) -> Result | None:
    is_short = scenario.result and scenario.result.percentile_obstacle
    return scenario.results.get(SIMULATION) if is_short else scenario.result


def longest_lead_time(scenario: Overview) -> float | None:
    result = with_percentiles(scenario)
    return known(LONGEST_LEAD_TIME.read(result)) if result else None


def total_cost(report: Report) -> Merit:
    display = report.display

    def margin(result: Result) -> float:
        stock = result.stock_for(display.fill_rate)
        length = display.length_in_results(display.costing_period, result.system)
        return length * float(np.linalg.norm(result.system.holding_costs * stock.half_width))

    label = f"Total cost {display.costing_period.per}"
    return Merit(label, reader(money_outputs(display).total), display.money, margin)


def stock_on_hand(report: Report) -> Merit:
    fill_rate = report.display.fill_rate
    return Merit(
        "Mean stock on hand (units)",
        reader(stock_outputs(fill_rate).total_on_hand),
        whole_units,
        lambda result: float(np.linalg.norm(result.stock_for(fill_rate).half_width)),
    )


def mean_lead_time(report: Report) -> Merit:
    """Of the orders that customers wait for, each weighted by its product's cost of waiting."""

    def average(result: Result, figures: object) -> float | None:
        costs = [queue.cost if queue.has_lead_time else 0 for queue in result.system.queues]
        weights = result.arrival_rate * costs
        if figures is None or not weights.any():
            return None
        return known(np.average(np.asarray(figures), weights=weights))

    queues = [queue for scenario in report.scenarios for queue in scenario.system.queues]
    is_weighted = len({queue.cost for queue in queues if queue.has_lead_time}) > 1
    whose = (
        "all orders" if all(queue.has_lead_time for queue in queues) else "what is made to order"
    )
    return Merit(
        f"{'Weighted mean' if is_weighted else 'Mean'} lead time of {whose}",
        lambda s: average(s.result, s.result.mean_sojourn) if s.result else None,
        margin=lambda result: average(result, WAIT.half_width(result)) or 0.0,
    )
