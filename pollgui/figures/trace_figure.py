"""Each queue's length over time, above a strip that shows where the server is."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pollgui.basics.names import short_names
from pollgui.basics.numbers import Floats
from pollgui.figures.figure import GREY, INK, SHADE, Boxes, Figure, Key, Mark, Rule, shaded
from pollgui.methods.simulation.trace import Trace
from pollgui.presentation.colors import queue_colors
from pollgui.presentation.display import View
from pollgui.presentation.plant_words import in_view

_MOST_LANES = 6
_MOST_ROUNDS_MARKED = 24
_LANE_FILL = 0.88
_STRIP = 0.35
_BROKEN = "#d01818"
_IDLE = "#d9c98a"
_WORDS: dict[View, tuple[str, str, str, str]] = {
    "times": ("Number present", "Waiting for a visit", "Served in this visit", "Server switching"),
    "plant": ("Open orders", "Waiting for a run", "Made in this run", "Changeover"),
}


def trace_figure(
    trace: Trace, unit: str, selected: Sequence[int] = (), view: View = "times"
) -> Figure:
    system, colors = trace.system, queue_colors(trace.system)
    count = len(system.queues)
    first = max(min(selected[0] if selected else 0, count - _MOST_LANES), 0)
    rows = range(first, min(first + _MOST_LANES, count))
    present = {
        row: _steps(trace.customers[row][:, 0], trace.customers[row][:, 2], trace, row)
        for row in rows
    }
    tallest = max(max(int(counts.max(initial=0)) for _, _, counts in present.values()), 1)
    marks: list[Mark] = _server_strip(trace, colors, view)
    if len(trace.rounds_due) <= _MOST_ROUNDS_MARKED:
        marks += [Rule(due, minor=True) for due in trace.rounds_due.tolist()]
    ticks = [(_STRIP / 2, in_view("Server", view))]
    for floor, row in enumerate(reversed(rows)):
        queue, bottom = system.queues[row], floor + _STRIP + 0.1
        arrival, visit, departure = trace.customers[row].T
        admitted = _steps(np.maximum(arrival, visit), departure, trace, row)
        layers = (present[row], "present", 0.35), (admitted, "to be served in this visit", 1.0)
        for (left, right, counts), state, opacity in layers:
            labels = [f"{queue.name}: {n:.0f} {state}" for n in counts]
            top = bottom + counts * _LANE_FILL / tallest
            marks.append(
                Boxes(left, right, 0 * top + bottom, top, [colors[row]] * len(top), labels, opacity)
            )
        name = short_names(system.names, 18)[row]
        if view == "times":
            name = f"{short_names(system.names, 14)[row]} ({queue.rule})"
        ticks.append((bottom + _LANE_FILL / 2, name))
    part = f"; {len(rows)} of {count} queues, from the selected one" if count > len(rows) else ""
    counted, waiting, served, switching = _WORDS[view]
    return Figure(
        f"{system.name}: a few simulated rounds",
        f"Time ({unit}){in_view(part, view)}",
        f"{counted} (0 to {tallest})",
        (0, trace.duration),
        (0, len(rows) + _STRIP + 0.1),
        marks,
        [
            Key(waiting, INK, opacity=0.35),
            Key(served, INK),
            *[Key(switching, GREY, "outline", opacity=SHADE)] * bool(system.total_switchover),
            *[Key(in_view("Server idle", view), _IDLE)] * bool(len(trace.idle)),
            *([Key("A round is due", INK, "line", (4, 4))] if system.wheel else []),
            *([Key("Broken down", _BROKEN)] if system.breakdowns else []),
        ],
        y_ticks=ticks,
    )


def _steps(ups: Floats, downs: Floats, trace: Trace, row: int) -> tuple[Floats, Floats, Floats]:
    """The stretches of time over which ups minus downs is constant and above 0."""
    times = np.unique(np.concatenate((ups, downs, [0, trace.duration])).clip(0, trace.duration))
    counts = np.sort(ups).searchsorted(times[:-1], "right") - np.sort(downs).searchsorted(
        times[:-1], "right"
    )
    return (
        times[:-1][counts > 0],
        times[1:][counts > 0],
        counts[counts > 0] * float(trace.parcel_sizes[row]),
    )


def _server_strip(trace: Trace, colors: Sequence[str], view: View) -> list[Mark]:
    names = [trace.system.names[visit.row] for visit in trace.visits]
    starts = np.array([visit.start for visit in trace.visits])
    return [
        replace(
            shaded((0, trace.duration), (0, _STRIP), in_view("Between queues", view)), outline=()
        ),
        _stretches(trace.idle, _STRIP, _IDLE, "Idle"),
        Boxes(
            starts,
            np.array([visit.end for visit in trace.visits]),
            0 * starts,
            0 * starts + _STRIP,
            [colors[visit.row] for visit in trace.visits],
            [f"Serving {name}" for name in names],
            captions=names,
        ),
        _stretches(trace.repairs, _STRIP / 3, _BROKEN, "Broken down"),
    ]


def _stretches(spans: Floats, height: float, color: str, label: str) -> Boxes:
    start, end = spans.T
    return Boxes(
        start, end, 0 * start, 0 * start + height, [color] * len(start), [label] * len(start)
    )
