"""Figures of how the waits are spread, and of the stock that follows from that."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pollgui.basics.names import short_names
from pollgui.basics.numbers import brief
from pollgui.figures.figure import Figure, Key, Line, Mark, Points, Rule
from pollgui.figures.options import PLAIN, FigureOptions
from pollgui.methods.registry import METHODS
from pollgui.methods.results.outputs import PERCENTILES
from pollgui.methods.results.result import Result
from pollgui.model.fill_rate import FillRate
from pollgui.presentation.colors import queue_colors


def distribution_figure(
    results: Sequence[Result],
    unit: str,
    with_service: bool = False,
    threshold: float | None = None,
    options: FigureOptions = PLAIN,
) -> Figure:
    """The share of each queue's customers who take longer than a time, by each method."""
    system = results[0].system
    colors, rows = queue_colors(system), options.rows(system, results[0].mean_wait)
    marks: list[Mark] = [] if threshold is None else [Rule(threshold, brief(threshold))]
    legend, longest = [Key(short_names(system.names)[row], colors[row]) for row in rows], 0.0
    for result in results:
        spread = result.sojourn_distribution if with_service else result.distribution
        method, is_first = METHODS[result.method], result is results[0]
        label = method.label + ("" if result.simulated else " (approximate)")
        legend.append(Key(label, symbol="line", dashes=method.dashes))
        percentiles = np.array([spread.percentile(share) for share in PERCENTILES])
        longest = max(longest, float(np.nan_to_num(percentiles[:, rows]).max()))
        for row in (row for row in rows if np.isfinite(percentiles[0, row])):
            (times, longer), name = spread.tail(row), system.names[row]
            marks.append(
                Line(
                    times,
                    100 * longer,
                    colors[row],
                    f"{name}, {label}",
                    method.dashes,
                    1 + is_first,
                )
            )
            labels = [f"{name}, {share}th percentile, {label}" for share in PERCENTILES]
            shares = 100.0 - np.array(PERCENTILES)
            marks += [
                Points(percentiles[:, row], shares, [colors[row]] * 4, labels, hollow=True)
            ] * is_first
    what = "Time in system" if with_service else "Wait"
    return Figure(
        f"{system.name}: {what.lower()} at load {brief(results[0].load)}",
        f"{what} ({unit})",
        "Taking longer (%)" if with_service else "Waiting longer (%)",
        (0, 1.1 * longest or 1),
        (0, 100),
        marks,
        [*legend, Key("Percentiles", symbol="ring")],
    )


def stock_figure(result: Result, fill_rate: FillRate, options: FigureOptions = PLAIN) -> Figure:
    """Each product's fill rate against its level to make up to."""
    names, colors, stock = result.queues, queue_colors(result.system), result.stock_for(fill_rate)
    stocks = stock.level
    stocked = tuple(queue.name for queue in result.system.queues if queue.has_stock)
    options = replace(options, queues=options.queues or stocked)
    rows = [row for row in options.rows(result.system, stocks) if np.isfinite(stocks[row])]
    curves = {row: result.shelves[row].curve(fill_rate.of) for row in rows}
    marks: list[Mark] = [
        Line(x, 100 * y, colors[row], names[row]) for row, (x, y) in curves.items()
    ]
    reached = 100 * stock.served[rows]
    marks.append(
        Points(
            stocks[rows], reached, [colors[r] for r in rows], [names[r] for r in rows], hollow=True
        )
    )
    legend = [Key(short_names(names)[row], colors[row]) for row in rows]
    legend.append(Key(f"Least for {brief(100 * fill_rate.share)}%", symbol="ring"))
    return Figure(
        f"{result.system.name}: fill rate against stock at load {brief(result.load)}",
        "Level to make up to (units)",
        f"{fill_rate.of.capitalize()} served at once (%)",
        (0, 1.4 * float(stocks[rows].max(initial=1))),
        (0, 102),
        marks,
        legend,
    )
