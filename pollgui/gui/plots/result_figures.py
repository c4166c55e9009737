"""Figures of one system's results."""

from collections.abc import Sequence

import numpy as np

from pollgui.gui.plots.figure import (
    GREY,
    Band,
    Boxes,
    Figure,
    Key,
    Line,
    Mark,
    Points,
    Rule,
    notice,
)
from pollgui.methods.registry import METHODS
from pollgui.methods.result import Measure, Result
from pollgui.model.colors import queue_colors
from pollgui.model.numbers import Floats, brief, significant
from pollgui.studies.overview import Overview

MOST_CURVES = 12
_MOST_BARS = 24
_SAMPLED_CURVES = 5
_HEADROOM = 1.1


def load_figure(
    found: Overview, measure: Measure, unit: str, selected: Sequence[int] = ()
) -> Figure:
    """Curves against load. Of many queues it draws a few, in a band that holds them all."""
    if not found.curves:
        return notice(found.problem or "There is no curve for this system.")
    system, loads = found.system, found.loads
    colors = queue_colors(system)
    curves = {key: measure.from_waits(system, loads, waits) for key, waits in found.curves.items()}
    leading = next(iter(curves.values()))
    rows = rows_to_draw(leading[len(loads) // 2], selected)
    marks: list[Mark] = []
    legend = [Key(system.names[row], colors[row]) for row in rows]
    if len(rows) < len(colors):
        marks.append(Band(loads, leading.min(axis=1), leading.max(axis=1)))
        legend.append(Key(f"Range of all {len(colors):,} queues", GREY, opacity=0.25))
    for key, values in curves.items():
        method, width = METHODS[key], 2.0 if values is leading else 1.0
        legend.append(Key(method.label, symbol="line", dashes=method.dashes))
        marks.extend(
            Line(
                loads,
                values[:, row],
                colors[row],
                f"{system.names[row]}, {method.label}",
                method.dashes,
                width,
            )
            for row in rows
        )
    marks.append(Rule(found.load, f"load {brief(found.load)}"))
    top = _visible_top(found, leading)
    if found.result:
        now = found.result.measure(measure)[rows]
        names = [system.names[row] for row in rows]
        marks.append(Points(np.full(len(rows), found.load), now, [colors[r] for r in rows], names))
        top = max(top, float(now.max()) * _HEADROOM)
    return Figure(
        f"{system.name}: {measure.label.lower()} against load",
        "Load",
        measure.title(unit),
        (0, 1),
        (0, top or 1),
        marks,
        legend,
    )


def rows_to_draw(values: Floats, selected: Sequence[int] = ()) -> list[int]:
    """All rows, or of many the selected ones and a spread from lowest to highest."""
    if len(values) <= MOST_CURVES:
        return list(range(len(values)))
    ranks = np.linspace(0, len(values) - 1, _SAMPLED_CURVES).round().astype(int)
    chosen = [row for row in selected if row < len(values)][: MOST_CURVES - _SAMPLED_CURVES]
    return sorted({*np.argsort(values)[ranks].tolist(), *chosen})


def _visible_top(found: Overview, leading: Floats) -> float:
    """The height a little past the operating point, so that the pole flattens nothing."""
    reach = max(0.8, (1 + found.load) / 2) if found.result else 0.9
    return float(np.nan_to_num(leading[found.loads <= reach]).max(initial=0)) * _HEADROOM


def queues_figure(found: Overview, measure: Measure, unit: str) -> Figure:
    """A bar for each queue and method; of many queues, a dot for each."""
    if found.result is None:
        return notice(found.problem or "")
    system = found.system
    results = [found.result, *(found.beside[key] for key in found.curves if key in found.beside)]
    count = len(system.queues)
    positions = np.arange(1.0, count + 1)
    marks: list[Mark]
    if count > _MOST_BARS:
        results = results[:1]
        values, colors = found.result.measure(measure), queue_colors(system)
        marks = [Points(positions, values, colors, system.names, radius=2.5)]
    else:
        marks = [_bars(results, at, measure, positions) for at in range(len(results))]
    legend = [
        Key(METHODS[result.method].label, GREY, "outline", METHODS[result.method].dashes, 0.3)
        if at
        else Key(METHODS[result.method].label, GREY)
        for at, result in enumerate(results)
    ]
    ticks = list(zip(positions.tolist(), system.names, strict=True))
    return Figure(
        f"{system.name}: {measure.label.lower()} at load {brief(found.load)}",
        "Queue" if count <= _MOST_BARS else "Queue (row in the table)",
        measure.title(unit),
        (0.4, count + 0.6),
        (0, max(float(result.measure(measure).max()) for result in results) * _HEADROOM or 1),
        marks,
        legend,
        x_ticks=ticks if count <= _MOST_BARS else None,
    )


def _bars(results: Sequence[Result], at: int, measure: Measure, positions: Floats) -> Boxes:
    result, width = results[at], 0.76 / len(results)
    method, values = METHODS[result.method], result.measure(measure)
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
