"""A what-if, as curves or as a heat map."""

from dataclasses import replace
from itertools import compress

import numpy as np

from pollgui.basics.names import short_names
from pollgui.basics.numbers import Floats, brief, significant
from pollgui.figures.figure import (
    INK,
    OVERLOADED,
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
from pollgui.figures.options import PLAIN
from pollgui.methods.results.outputs import Output, Percentile
from pollgui.presentation.colors import queue_colors
from pollgui.studies.what_if import Point, Sweep

# Eight colours of viridis (van der Walt and Smith), from light to dark.
_HEAT = np.array(
    [
        (253, 231, 37),
        (160, 218, 57),
        (74, 193, 109),
        (31, 161, 135),
        (39, 127, 142),
        (54, 92, 141),
        (70, 50, 126),
        (68, 1, 84),
    ]
)
_HEAT_CLASSES = 8
_MOST_TICKS = 13
_MISSED = Key("A target is missed", "#d55e00")
_CHOSEN = Key("Chosen", "#ff50ff", "outline", opacity=0)
_NOW = Key("Now", "#ff3030", "outline", opacity=0)


LOAD = Output("load", "Load", "", lambda result: result.load, "", per_queue=False)


def sweep_figure(sweep: Sweep, output: Output, unit: str, row: int | None) -> Figure:
    """Curves for one input, a heat map for two. `row` picks a queue for the heat map."""
    if not any(point.result for point in sweep.points):
        return notice("The server is overloaded over this whole range.")
    width, label = len(sweep.system.queues) if output.per_queue else 1, output.title(unit)
    figures = (point.result and output.read(point.result) for point in sweep.points)
    values = np.array([np.broadcast_to(np.array(own, dtype=float), width) for own in figures])
    if np.isnan(values).all():
        result = next(point.result for point in sweep.points if point.result)
        why = result.percentile_obstacle if isinstance(output, Percentile) else None
        return notice(f"{why or 'This scenario has no such figure'}.")
    if len(sweep.axes) == 1:
        return _curves(sweep, output, label, values)
    if not output.per_queue:
        return _heat_map(sweep, label, values[:, 0])
    if row is not None:
        return _heat_map(sweep, f"{label}, {sweep.system.names[row]}", values[:, row])
    if output.unit != "time":
        return _heat_map(sweep, f"{label}, all queues", values.sum(axis=1))
    if isinstance(output, Percentile):
        return _heat_map(sweep, f"{label}, worst queue", values.max(axis=1))
    rates = np.array([point.system.arrival_rates for point in sweep.points])
    return _heat_map(sweep, f"{label}, all customers", np.average(values, 1, rates))


def with_chosen(figure: Figure, sweep: Sweep, point: Point) -> Figure:
    if figure.message:
        return figure
    if len(sweep.axes) == 1:
        return replace(figure, marks=[*figure.marks, Rule(point.values[0], "chosen", minor=True)])
    sides = []
    for axis, value in zip(sweep.axes, point.values, strict=True):
        at, edges = int(axis.values.searchsorted(value)), _edges(axis.values)
        inset = 0.04 * (edges[at + 1] - edges[at])
        sides += [edges[at : at + 1] + inset, edges[at + 1 : at + 2] - inset]
    left, right, bottom, top = sides
    box = Boxes(left, right, bottom, top, [_CHOSEN.color], [sweep.name_of(point)], 0, ())
    return replace(figure, marks=[*figure.marks, box], legend=[*figure.legend, _CHOSEN])


def _edges(values: Floats) -> Floats:
    middles = (values[1:] + values[:-1]) / 2
    if not len(middles):
        return np.concatenate((values - 0.5, values + 0.5))
    return np.concatenate((2 * values[:1] - middles[0], middles, 2 * values[-1:] - middles[-1]))


def _curves(sweep: Sweep, output: Output, label: str, values: Floats) -> Figure:
    (axis,), system = sweep.axes, sweep.system
    x, stable = axis.values, np.array([point.result is not None for point in sweep.points])
    names, colors = (system.names, queue_colors(system)) if output.per_queue else ([label], [INK])
    rows = PLAIN.rows(system, values[stable][0]) if output.per_queue else [0]
    highest = np.nan_to_num(values[stable][:, rows]).max(axis=1)
    # Next to an overload the waits soar, and would flatten all else.
    top = 1.1 * float(min(highest.max(), 5 * np.median(highest))) or 1
    marks: list[Mark] = [Line(x, values[:, row], colors[row], names[row]) for row in rows]
    if axis.parameter.input.whole:
        marks += [Points(x, values[:, r], [colors[r]] * len(x), [names[r]] * len(x)) for r in rows]
    if axis.parameter.input.relative:
        marks.append(Rule(0, "now"))
    edges = _edges(x)
    runs = np.flatnonzero(np.diff(stable, prepend=True, append=True)).reshape(-1, 2)
    marks += [shaded((edges[first], edges[after]), (0, top), "Overloaded") for first, after in runs]
    legend = [Key(short_names(tuple(names), 36)[row], colors[row]) for row in rows] + [
        OVERLOADED
    ] * bool(len(runs))
    if any(missed := [bool(p.result and p.result.missed_targets) for p in sweep.points]):
        strip = edges[:-1][missed], edges[1:][missed], 0 * x[missed], 0 * x[missed] + top / 40
        marks.append(Boxes(*strip, [_MISSED.color] * sum(missed), [_MISSED.text] * sum(missed)))
        legend.append(_MISSED)
    span = (x[0], x[-1]) if len(x) > 1 else (edges[0], edges[-1])
    return Figure(
        f"{system.name}: what if", axis.parameter.label, label, span, (0, top), marks, legend
    )


def _heat_map(sweep: Sweep, label: str, values: Floats) -> Figure:
    """Each colour holds equally many cells, so that a corner near overload swamps nothing."""
    across, up = sweep.axes
    x, y = _edges(across.values), _edges(up.values)
    column, row = np.divmod(np.arange(len(values)), len(y) - 1)
    stable = ~np.isnan(values)
    cuts = np.quantile(values[stable], np.arange(1, _HEAT_CLASSES) / _HEAT_CLASSES)
    bounds = np.unique([float(f"{cut:.3g}") for cut in cuts])
    palette = ["#{:02x}{:02x}{:02x}".format(*color) for color in _HEAT]
    fills = [
        palette[k] if ok else "#d0d0d0"
        for k, ok in zip(bounds.searchsorted(values), stable, strict=True)
    ]
    texts = [significant(value, 3) if ok else "×" for value, ok in zip(values, stable, strict=True)]
    misses = [", ".join(p.result.missed_targets[:5]) if p.result else "" for p in sweep.points]
    missed = list(map(bool, misses))
    texts = ["✗ " * flag + text for text, flag in zip(texts, missed, strict=True)]
    labels = [
        f"{across.parameter.label}: {brief(p.values[0])}\n"
        f"{up.parameter.label}: {brief(p.values[1])}\n"
        + (f"{label}: {significant(value)}" if p.result else "Overloaded")
        + f"\nTarget missed: {who}" * bool(who)
        for p, value, who in zip(sweep.points, values, misses, strict=True)
    ]
    cells = Boxes(x[column], x[column + 1], y[row], y[row + 1], fills, labels, captions=texts)
    legend = [
        Key(f"{label}:", opacity=0),
        *(Key(f"≤ {brief(b)}", palette[k]) for k, b in enumerate(bounds)),
    ]
    legend += [Key("more", palette[len(bounds)])] + [
        replace(OVERLOADED, color="#d0d0d0", opacity=1)
    ] * (not stable.all())
    marks: list[Mark] = [cells]
    if any(missed):
        sides = cells.left[missed], cells.right[missed], cells.bottom[missed], cells.top[missed]
        count = sum(missed)
        marks.append(Boxes(*sides, ["#ffffff"] * count, list(compress(labels, missed)), 0, (2, 2)))
        legend.append(Key("✗ A target is missed", opacity=0))
    now = [at for at, point in enumerate(sweep.points) if point.system == sweep.system]
    if len(now) == 1:
        sides = cells.left[now], cells.right[now], cells.bottom[now], cells.top[now]
        marks.append(Boxes(*sides, [_NOW.color], [labels[now[0]]], opacity=0, outline=()))
        legend.append(_NOW)
    title = f"{sweep.system.name}: what if"
    spans = (x[0], x[-1]), (y[0], y[-1])
    x_ticks, y_ticks = (
        [(value, brief(value)) for value in axis.values.tolist()]
        if axis.parameter.input.whole or len(axis.values) <= _MOST_TICKS
        else None
        for axis in sweep.axes
    )
    titles = across.parameter.label, up.parameter.label
    return Figure(title, *titles, *spans, marks, legend, x_ticks, y_ticks)
