"""Each method's relative error against load."""

import numpy as np

from pollgui.basics.names import short_names
from pollgui.basics.numbers import brief
from pollgui.figures.figure import GREY, Figure, Key, Line, Mark, Points, Rule, notice
from pollgui.figures.options import PLAIN, FigureOptions
from pollgui.methods.registry import METHODS, SIMULATION
from pollgui.presentation.colors import queue_colors
from pollgui.studies.errors import relative_errors
from pollgui.studies.overview import Overview

_LARGEST_SHOWN = 100


def error_figure(found: Overview, options: FigureOptions = PLAIN) -> Figure:
    """Against the exact method where that applies, and else against the simulated points."""
    errors, system = relative_errors(found), found.system
    if not errors.by_method:
        is_waiting = errors.reference == SIMULATION and found.curves
        return notice(
            "Simulating…"
            if is_waiting
            else "No approximation is drawn for this system; overlay one that applies."
        )
    colors, loads = queue_colors(system), errors.loads
    rows = options.rows(
        system, np.nan_to_num(abs(next(iter(errors.by_method.values())))).max(axis=0)
    )
    marks: list[Mark] = [Line(np.array([0.0, 1]), np.zeros(2), GREY, "No error", width=1)]
    marks += [Rule(found.load, f"load {brief(found.load)}")] * options.load_marker
    legend = [Key(short_names(system.names)[row], colors[row]) for row in rows]
    for key, relative in errors.by_method.items():
        method = METHODS[key]
        legend.append(Key(method.name_in_print, symbol="line", dashes=method.dashes))
        for row in rows:
            label, y = f"{system.names[row]}, {method.label}", 100 * relative[:, row]
            marks.append(Line(loads, y, colors[row], label, method.dashes, 1.5))
            if errors.margins is not None:
                bars = 100 * errors.margins[:, row]
                marks.append(
                    Points(loads, y, [colors[row]] * len(y), [label] * len(y), bars, True, 2.3)
                )
    legend += [Key("95% margin", symbol="ring")] * (errors.margins is not None)
    shown = 100 * np.nan_to_num([own[:, rows] for own in errors.by_method.values()])
    low, high = np.clip([min(shown.min(), 0), max(shown.max(), 0)], -_LARGEST_SHOWN, _LARGEST_SHOWN)
    room = max(0.12 * (high - low), 1.0 if errors.margins is not None else 0.1)
    return Figure(
        f"{system.name}: error of the mean wait against load",
        "Load",
        f"Error of the mean wait against {errors.reference} (%)",
        (0, 1),
        (float(low - room), float(high + room)),
        marks,
        legend,
    )
