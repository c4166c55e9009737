"""Figures of one system's results."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pollgui.gui.plots.figure import (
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
from pollgui.methods.outputs import PERCENTILES, Measure
from pollgui.methods.registry import METHODS, SIMULATION
from pollgui.methods.result import Result
from pollgui.model.colors import queue_colors
from pollgui.model.names import short_names, shortened
from pollgui.model.numbers import Floats, brief, significant
from pollgui.model.stability import highest_load
from pollgui.studies.overview import Overview

MOST_CURVES = 12
_MOST_BARS = 24
_SAMPLED_CURVES = 5
_HEADROOM = 1.1


def load_figure(
    found: Overview, measure: Measure, unit: str, selected: Sequence[int] = ()
) -> Figure:
    """Curves against load. Of many queues it draws a few, in a band that holds them all."""
    system, result = found.system, found.result
    curves = {
        key: (found.loads, measure.from_waits(system, found.loads, waits))
        for key, waits in found.curves.items()
    }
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
    rows = rows_to_draw(leading[len(loads) // 2], selected)
    marks: list[Mark] = [Rule(found.load, f"load {brief(found.load)}")]
    legend = [Key(short_names(system.names)[row], colors[row]) for row in rows]
    if len(rows) < len(colors):
        marks.append(Band(loads, leading.min(axis=1), leading.max(axis=1)))
        legend.append(Key(f"Range of all {len(colors):,} queues", GREY, opacity=0.25))
    for key, (x, y) in curves.items():
        method, width = METHODS[key], 2.0 if y is leading else 1.0
        legend.append(Key(method.label, symbol="line", dashes=method.dashes))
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
        marks.append(_points(result, measure, rows))
        top = max(top, float(measure.of(result).max()))
    top = top * _HEADROOM or 1
    if (room := found.headroom) and room.limit and room.queue:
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


def rows_to_draw(values: Floats, selected: Sequence[int] = ()) -> list[int]:
    """All rows, or of many the selected ones and a spread from lowest to highest."""
    if len(values) <= MOST_CURVES:
        return list(range(len(values)))
    ranks = np.linspace(0, len(values) - 1, _SAMPLED_CURVES).round().astype(int)
    chosen = [row for row in selected if row < len(values)][: MOST_CURVES - _SAMPLED_CURVES]
    return sorted({*np.argsort(values)[ranks].tolist(), *chosen})


def queues_figure(found: Overview, measure: Measure, unit: str) -> Figure:
    """A bar for each queue and method; of many queues, a dot for each."""
    if found.result is None:
        return notice(found.problem or "Simulating…")
    system = found.system
    keys = dict.fromkeys([found.result.method, *found.curves])
    results = [found.results[key] for key in keys if key in found.results]
    count = len(system.queues)
    positions = np.arange(1.0, count + 1)
    marks: list[Mark]
    if count > _MOST_BARS:
        results = results[:1]
        values, colors = measure.of(found.result), queue_colors(system)
        marks = [Points(positions, values, colors, system.names, radius=2.5)]
    else:
        marks = [_bars(results, at, measure, positions) for at in range(len(results))]
    checked = found.results.get(SIMULATION) if count <= _MOST_BARS else None
    if checked:
        on_first_bar = positions - 0.38 + 0.357 / len(results)
        rings = _points(checked, measure, list(range(count)), hollow=True)
        marks.append(replace(rings, x=on_first_bar, colors=[INK] * count))
    legend = [
        Key(METHODS[result.method].label, GREY, "outline", METHODS[result.method].dashes, 0.3)
        if at
        else Key(METHODS[result.method].label, GREY)
        for at, result in enumerate(results)
    ]
    if checked:
        legend.append(Key("Simulated, with 95% margin", symbol="ring"))
        results.append(checked)
    ticks = list(
        zip(positions.tolist(), short_names(system.names, max(72 // count, 6)), strict=True)
    )
    return Figure(
        f"{system.name}: {measure.label.lower()} at load {brief(found.load)}",
        "Queue" if count <= _MOST_BARS else "Queue (row in the table)",
        measure.title(unit),
        (0.4, count + 0.6),
        (0, max(float(measure.of(result).max()) for result in results) * _HEADROOM or 1),
        marks,
        legend,
        x_ticks=ticks if count <= _MOST_BARS else None,
    )


def _bars(results: Sequence[Result], at: int, measure: Measure, positions: Floats) -> Boxes:
    result, width = results[at], 0.76 / len(results)
    method, values = METHODS[result.method], measure.of(result)
    texts = [significant(value) for value in values]
    left = positions - 0.38 + at * width
    return Boxes(
        left,
        left + width * 0.94,
        np.zeros(len(values)),
        values,
        queue_colors(result.system),
        [
            f"{name}, {method.label}: {text}"
            for name, text in zip(result.queues, texts, strict=True)
        ],
        opacity=0.3 if at else 1.0,
        outline=method.dashes if at else None,
        captions=texts,
    )


def distribution_figure(
    result: Result, unit: str, threshold: float | None = None, selected: Sequence[int] = ()
) -> Figure:
    """The share of each queue's customers who wait longer than a time."""
    names, colors = result.queues, queue_colors(result.system)
    rows = rows_to_draw(result.mean_wait, selected)
    percentiles = np.array([result.wait_percentile(share) for share in PERCENTILES])
    marks: list[Mark] = [] if threshold is None else [Rule(threshold, brief(threshold))]
    for row in rows:
        times, longer = result.distribution.tail(row)
        marks.append(Line(times, 100 * longer, colors[row], names[row]))
        labels = [f"{names[row]}, {share}th percentile" for share in PERCENTILES]
        shares = 100.0 - np.array(PERCENTILES)
        marks.append(Points(percentiles[:, row], shares, [colors[row]] * 4, labels, hollow=True))
    return Figure(
        f"{result.system.name}: simulated waits at load {brief(result.load)}",
        f"Wait ({unit})",
        "Waiting longer (%)",
        (0, float(np.nan_to_num(percentiles[:, rows]).max()) * _HEADROOM or 1),
        (0, 100),
        marks,
        [
            *(Key(short_names(names)[row], colors[row]) for row in rows),
            Key("Percentiles", symbol="ring"),
        ],
    )
