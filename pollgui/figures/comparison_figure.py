"""The scenarios' costs or waits, side by side."""

import numpy as np

from pollgui.basics.names import short_names
from pollgui.basics.numbers import significant
from pollgui.figures.figure import (
    OVERLOADED,
    Boxes,
    Figure,
    Key,
    Mark,
    notice,
    shaded,
)
from pollgui.figures.options import MOST_CURVES
from pollgui.methods.results.money import money_outputs
from pollgui.presentation.colors import PALETTE, queue_colors
from pollgui.studies.comparison import Comparison


def comparison_figure(comparison: Comparison, unit: str) -> Figure:
    """A group of bars for each scenario."""
    if not any(comparison.results):
        return notice("Every scenario chosen is overloaded.")
    if all(system.has_costs for system in comparison.systems):
        return _cost_figure(comparison)
    names = comparison.queue_names[:MOST_CURVES]
    colors: dict[str, str] = {}
    for system in comparison.systems:
        colors = dict(zip(system.names, queue_colors(system), strict=True)) | colors
    bars = [
        (
            at + 0.6 + 0.8 * slot / len(names),
            float(result.mean_wait[result.system.row_of(name)]),
            name,
            result,
        )
        for at, result in enumerate(comparison.results)
        for slot, name in enumerate(names)
        if result and name in result.queues
    ]
    left, waits = np.array([bar[:2] for bar in bars]).reshape(-1, 2).T
    labels = [
        f"{result.system.name}, {name}: {significant(wait)}" for _, wait, name, result in bars
    ]
    top = float(waits.max(initial=0)) * 1.1 or 1
    fills, captions = [colors[bar[2]] for bar in bars], [significant(w, 3) for w in waits]
    marks: list[Mark] = [
        Boxes(left, left + 0.76 / len(names), 0 * waits, waits, fills, labels, captions=captions)
    ]
    legend = [
        Key(short, colors[n]) for n, short in zip(names, short_names(tuple(names)), strict=True)
    ]
    overloaded = [at + 1 for at, result in enumerate(comparison.results) if result is None]
    marks += [shaded((x - 0.4, x + 0.4), (0, top), "Overloaded") for x in overloaded]
    partial = f" (first {len(names)} queues)" if len(names) < len(comparison.queue_names) else ""
    return Figure(
        "Mean wait in each scenario",
        "Scenario" + partial,
        f"Mean wait ({unit})",
        (0.45, len(comparison.systems) + 0.55),
        (0, top),
        marks,
        legend + [OVERLOADED] * bool(overloaded),
        x_ticks=[(at + 1, system.name) for at, system in enumerate(comparison.systems)],
    )


def _cost_figure(comparison: Comparison) -> Figure:
    """A bar for each scenario, with its stock on top of its changeovers."""
    display, money = comparison.display, money_outputs(comparison.display)
    stable = {at + 1: result for at, result in enumerate(comparison.results) if result}
    x, top = np.array(list(stable), dtype=float), np.zeros(len(stable))
    marks: list[Mark] = []
    legend = [Key("Changeovers", PALETTE[1]), Key("Stock", PALETTE[5])]
    for key, output in zip(legend, (money.of_changeovers, money.of_stock), strict=True):
        costs = np.nan_to_num(np.array([output.read(r) for r in stable.values()], dtype=float))
        texts = list(map(display.money, costs))
        labels = [f"{key.text}: {text}" for text in texts]
        colors = [key.color] * len(x)
        marks.append(Boxes(x - 0.3, x + 0.3, top, top + costs, colors, labels, captions=texts))
        top = top + costs
    height = 1.1 * float(top.max()) or 1
    overloaded = [at + 1 for at, result in enumerate(comparison.results) if result is None]
    marks += [shaded((at - 0.4, at + 0.4), (0, height), "Overloaded") for at in overloaded]
    return Figure(
        "Cost of each scenario",
        "Scenario",
        money.total.label,
        (0.45, len(comparison.systems) + 0.55),
        (0, height),
        marks,
        [*legend, OVERLOADED] if overloaded else legend,
        x_ticks=[(at + 1, system.name) for at, system in enumerate(comparison.systems)],
    )
