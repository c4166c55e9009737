"""Figures of comparisons, what-ifs and sensitivities."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from pollgui.gui.plots.figure import (
    GREY,
    INK,
    SHADE,
    Boxes,
    Figure,
    Key,
    Line,
    Mark,
    Points,
    Rule,
    notice,
    shaded,
    shortened,
)
from pollgui.gui.plots.result_figures import MOST_CURVES, rows_to_draw
from pollgui.methods.result import MEASURES, Result
from pollgui.model.colors import PALETTE, queue_colors
from pollgui.model.numbers import Floats, brief, percent, significant
from pollgui.studies.comparison import Comparison
from pollgui.studies.what_if import Effect, Sweep

# Every eighth colour of viridis, which is in the public domain, from light to dark.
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
_MOST_EFFECTS = 14
_OVERLOADED = Key("Overloaded", GREY, opacity=SHADE)


@dataclass(frozen=True)
class Output:
    """A result that a what-if can show: one number, or one for each queue."""

    label: str
    read: Callable[[Result], Floats | float]
    per_queue: bool = False


def outputs(unit: str) -> list[Output]:
    return [
        *(Output(m.title(unit), m.of, per_queue=True) for m in MEASURES.values()),
        Output("Waiting cost", lambda result: result.waiting_cost),
        Output(f"Mean cycle ({unit})", lambda result: result.mean_cycle),
        Output("Load", lambda result: result.load),
    ]


def comparison_figure(comparison: Comparison, unit: str) -> Figure:
    """A group of bars for each scenario."""
    if not any(comparison.results):
        return notice("Every scenario chosen is overloaded.")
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
    legend = [Key(name, colors[name]) for name in names]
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
        legend + [_OVERLOADED] * bool(overloaded),
        x_ticks=[(at + 1, system.name) for at, system in enumerate(comparison.systems)],
    )


def sweep_figure(sweep: Sweep, output: Output, row: int | None) -> Figure:
    """Curves for one input, a heat map for two. `row` picks a queue for the heat map."""
    if not any(point.result for point in sweep.points):
        return notice("The server is overloaded over this whole range.")
    width = len(sweep.system.queues) if output.per_queue else 1
    values = np.array(
        [
            np.broadcast_to(output.read(p.result) if p.result else np.nan, width)
            for p in sweep.points
        ]
    )
    if len(sweep.axes) == 1:
        return _curves(sweep, output, values)
    if not output.per_queue:
        return _heat_map(sweep, output.label, values[:, 0])
    if row is not None:
        return _heat_map(sweep, f"{output.label}, {sweep.system.names[row]}", values[:, row])
    if output.label.startswith(MEASURES["mean_queue_length"].label):
        return _heat_map(sweep, f"{output.label}, all queues", values.sum(axis=1))
    rates = np.array([point.system.arrival_rates for point in sweep.points])
    return _heat_map(sweep, f"{output.label}, all customers", np.average(values, 1, rates))


def _edges(values: Floats) -> Floats:
    middles = (values[1:] + values[:-1]) / 2
    if not len(middles):
        return np.concatenate((values - 0.5, values + 0.5))
    return np.concatenate((2 * values[:1] - middles[0], middles, 2 * values[-1:] - middles[-1]))


def _curves(sweep: Sweep, output: Output, values: Floats) -> Figure:
    (axis,), system = sweep.axes, sweep.system
    x, stable = axis.values, ~np.isnan(values[:, 0])
    names, colors = (
        (system.names, queue_colors(system)) if output.per_queue else ([output.label], [INK])
    )
    rows = rows_to_draw(values[stable][0])
    highest = values[stable][:, rows].max(axis=1)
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
    legend = [Key(names[row], colors[row]) for row in rows] + [_OVERLOADED] * bool(len(runs))
    span = (x[0], x[-1]) if len(x) > 1 else (edges[0], edges[-1])
    return Figure(
        f"{system.name}: what if", axis.parameter.label, output.label, span, (0, top), marks, legend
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
    labels = [
        f"{across.parameter.label}: {brief(p.values[0])}\n"
        f"{up.parameter.label}: {brief(p.values[1])}\n"
        + (f"{label}: {significant(value)}" if p.result else "Overloaded")
        for p, value in zip(sweep.points, values, strict=True)
    ]
    cells = Boxes(x[column], x[column + 1], y[row], y[row + 1], fills, labels, captions=texts)
    legend = [
        Key(f"{label}:", opacity=0),
        *(Key(f"≤ {brief(b)}", palette[k]) for k, b in enumerate(bounds)),
    ]
    legend += [Key("more", palette[len(bounds)])] + [
        replace(_OVERLOADED, color="#d0d0d0", opacity=1)
    ] * (not stable.all())
    title = f"{sweep.system.name}: what if"
    spans = (x[0], x[-1]), (y[0], y[-1])
    return Figure(title, across.parameter.label, up.parameter.label, *spans, [cells], legend)


def sensitivity_figure(effects: Sequence[Effect], whose: str) -> Figure:
    effects = effects[:_MOST_EFFECTS]
    changes = 100 * np.array([(effect.lower, effect.higher) for effect in effects])
    reach = 1.15 * float(np.abs(changes[np.isfinite(changes)]).max(initial=0)) or 1
    levels = np.arange(len(effects), 0, -1.0)
    marks: list[Mark] = [Rule(0)]
    legend = []
    for change, side, color in zip(
        changes.T, ("lower", "higher"), (PALETTE[5], PALETTE[3]), strict=True
    ):
        texts = [percent(c / 100, signed=True) if np.isfinite(c) else "overload" for c in change]
        labels = [
            f"{e.parameter.name}, 10% {side}: {text}"
            for e, text in zip(effects, texts, strict=True)
        ]
        left, right = change.clip(-reach, 0), change.clip(0, reach)
        marks.append(
            Boxes(
                left,
                right,
                levels - 0.38,
                levels + 0.38,
                [color] * len(texts),
                labels,
                captions=texts,
            )
        )
        legend.append(Key(f"Input 10% {side}", color))
    return Figure(
        "What a 10% change in each input does",
        f"Change in the mean wait of {whose} (%)",
        "",
        (max(-reach, 1.15 * min(float(changes.min()), -reach / 10)), reach),
        (0.4, len(effects) + 0.6),
        marks,
        legend,
        y_ticks=[
            (y, shortened(e.parameter.name, 36)) for y, e in zip(levels, effects, strict=True)
        ],
    )
