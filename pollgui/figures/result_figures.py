"""Figures of one system's results."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pollgui.basics.names import short_names, shortened
from pollgui.basics.numbers import brief, grouped, significant
from pollgui.figures.figure import (
    GREY,
    INK,
    SHADE,
    Band,
    Boxes,
    Figure,
    Key,
    Line,
    Mark,
    Points,
    Rule,
    notice,
    shaded,
)
from pollgui.figures.options import LONGEST_BAR_LABEL, MOST_BARS, PLAIN, FigureOptions
from pollgui.methods.registry import METHODS, SIMULATION
from pollgui.methods.results.outputs import Measure
from pollgui.methods.results.result import Result
from pollgui.model.stability import highest_load
from pollgui.presentation.colors import queue_colors
from pollgui.presentation.display import View
from pollgui.presentation.plant_words import in_view
from pollgui.studies.overview import Overview

_HEADROOM = 1.1


def load_figure(
    found: Overview,
    measure: Measure,
    unit: str,
    options: FigureOptions = PLAIN,
    view: View = "times",
) -> Figure:
    """Curves against load. Of many queues it draws a few, in a band that holds them all."""
    system, result = found.system, found.result
    curves = {key: (found.loads, figures) for key, figures in found.curves_of(measure).items()}
    if result and np.isnan(measure.of(result)).all():
        return notice(f"{result.percentile_obstacle}.")
    if found.method == SIMULATION and (simulated := [*found.points, *filter(None, [result])]):
        simulated.sort(key=lambda point: point.load)
        joined = (
            np.array([p.load for p in simulated]),
            np.array([measure.of(p) for p in simulated]),
        )
        curves = {SIMULATION: joined, **curves}
    if not curves:
        return notice(found.problem or "Simulating…")
    colors = queue_colors(system)
    loads, leading = next(iter(curves.values()))
    rows = options.rows(system, leading[len(loads) // 2])
    marks: list[Mark] = [Rule(found.load, f"load {brief(found.load)}")] * options.load_marker
    legend = [Key(short_names(system.names)[row], colors[row]) for row in rows]
    leading = leading[:, chosen := options.chosen_rows(system)]
    if len(rows) < len(chosen):
        marks.append(Band(loads, leading.min(axis=1), leading.max(axis=1)))
        legend.append(
            Key(in_view(f"Range of all {grouped(len(chosen))} queues", view), GREY, opacity=0.25)
        )
    for key, (x, y) in curves.items():
        method, width = METHODS[key], 2.0 if key == next(iter(curves)) else 1.0
        legend.append(Key(method.name_in_print, symbol="line", dashes=method.dashes))
        labels = {row: f"{system.names[row]}, {method.label}" for row in rows}
        marks += [Line(x, y[:, r], colors[r], labels[r], method.dashes, width) for r in rows]
    marks += [_points(point, measure, rows, hollow=True) for point in found.points]
    if found.points:
        legend.append(Key("Simulated, with 95% margin", symbol="ring"))
    highest = highest_load(system)
    # As high as the curves a little past the operating point, so that the pole flattens nothing.
    reach = max(0.8 * highest, (highest + found.load) / 2) if result else 0.901 * highest
    if found.headroom and found.headroom.limit:
        reach = max(reach, min(found.headroom.limit + 0.03, 0.92 * highest))
    # Towards load 0 batches take ever longer to fill, which is a pole too.
    near = (loads <= reach) & (loads >= min(found.load, highest) / 2)
    top = float(np.nan_to_num(leading[near]).max(initial=0))
    if result:
        marks += [_points(result, measure, rows)] * options.load_marker
        top = max(top, float(np.nanmax(measure.of(result)[chosen], initial=0)))
    top = top * _HEADROOM or 1
    if options.load_marker and (room := found.headroom) and room.limit and room.queue:
        marks.append(Rule(room.limit, f"{shortened(room.queue)} at its target", minor=True))
    if highest < 1:
        marks.append(shaded((highest, 1), (0, top), f"Unstable from load {brief(highest)}"))
        legend.append(Key("A limit is too low", GREY, opacity=SHADE))
    return Figure(
        f"{system.name}: {measure.label.lower()} against load",
        "Load",
        measure.title(unit),
        (0, 1),
        (0, top),
        marks,
        legend,
    )


def _points(result: Result, measure: Measure, rows: list[int], hollow: bool = False) -> Points:
    colors, errors = queue_colors(result.system), measure.half_width(result)
    return Points(
        np.full(len(rows), result.load),
        measure.of(result)[rows],
        [colors[row] for row in rows],
        [result.queues[row] + (", simulated" if result.simulated else "") for row in rows],
        None if errors is None else errors[rows],
        hollow,
        radius=2.8 if hollow else 3.5,
    )


def queues_figure(
    found: Overview, measure: Measure, unit: str, options: FigureOptions = PLAIN
) -> Figure:
    """A bar for each queue and method; of many queues, a dot for each."""
    if found.result is None:
        return notice(found.problem or "Simulating…")
    system = found.system
    keys = dict.fromkeys([found.result.method, *found.curves])
    results = [
        found.results[key]
        for key in keys
        if key in found.results and measure.is_given_by(key, found.system)
    ]
    if not results or np.isnan(measure.of(found.result)).all():
        return notice(f"{found.result.percentile_obstacle}.")
    count = len(rows := options.chosen_rows(system))
    positions = np.arange(1.0, count + 1)
    marks: list[Mark]
    if count > MOST_BARS:
        results = results[:1]
        marks = [
            replace(_points(found.result, measure, rows), x=positions, errors=None, radius=2.5)
        ]
    else:
        marks = [_bars(results, at, measure, rows) for at in range(len(results))]
    checked = found.results.get(SIMULATION) if count <= MOST_BARS else None
    if checked:
        on_first_bar = positions - 0.38 + 0.357 / len(results)
        rings = _points(checked, measure, rows, hollow=True)
        marks.append(replace(rings, x=on_first_bar, colors=[INK] * count))
    legend = [
        Key(
            METHODS[result.method].name_in_print,
            GREY,
            "outline",
            METHODS[result.method].dashes,
            0.3,
        )
        if at
        else Key(METHODS[result.method].name_in_print, GREY)
        for at, result in enumerate(results)
    ]
    if checked:
        legend.append(Key("Simulated, with 95% margin", symbol="ring"))
        results.append(checked)
    ticks = list(
        zip(
            positions.tolist(),
            short_names(tuple(system.names[r] for r in rows), max(72 // count, LONGEST_BAR_LABEL)),
            strict=True,
        )
    )
    return Figure(
        f"{system.name}: {measure.label.lower()} at load {brief(found.load)}",
        "Queue" if count <= MOST_BARS else "Queue (row in the table)",
        measure.title(unit),
        (0.4, count + 0.6),
        (
            0,
            max(float(np.nanmax(measure.of(result)[rows], initial=0)) for result in results)
            * _HEADROOM
            or 1,
        ),
        marks,
        legend,
        x_ticks=ticks if count <= MOST_BARS else None,
    )


def _bars(results: Sequence[Result], at: int, measure: Measure, rows: list[int]) -> Boxes:
    result, width = results[at], 0.76 / len(results)
    method, values = METHODS[result.method], measure.of(result)[rows]
    positions, colors = np.arange(1.0, len(rows) + 1), queue_colors(result.system)
    texts = [significant(value) for value in values]
    left = positions - 0.38 + at * width
    return Boxes(
        left,
        left + width * 0.94,
        np.zeros(len(values)),
        np.nan_to_num(values),
        [colors[row] for row in rows],
        [
            f"{result.queues[row]}, {method.label}: {text}"
            for row, text in zip(rows, texts, strict=True)
        ],
        opacity=0.3 if at else 1.0,
        outline=method.dashes if at else None,
        captions=texts,
    )
