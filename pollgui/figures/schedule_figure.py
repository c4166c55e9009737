"""A schedule with the days across: a lane for each product, and one for the changeovers."""

from dataclasses import replace

import numpy as np

from pollgui.basics.dates import (
    DAY_SECONDS,
    WEEK_SECONDS,
    as_datetime,
    moment_in_words,
    span_of_days,
    time_of_day,
)
from pollgui.basics.names import short_names
from pollgui.basics.numbers import Floats, whole_units
from pollgui.figures.figure import GREY, INK, SHADE, Boxes, Figure, Key
from pollgui.methods.simulation.kernel.records import SpellKind
from pollgui.model.units import readable_duration
from pollgui.presentation.colors import queue_colors
from pollgui.studies.replay.schedule import Schedule

_HALF_A_BAR = 0.41
_LONGEST_NAME = 24


def schedule_figure(schedule: Schedule, shown: tuple[float, float] | None = None) -> Figure:
    """`shown` is the part in view at first. Only products that run have a lane."""
    system, spells = schedule.system, schedule.spells
    start, end = shown or (schedule.start, schedule.end)
    rows = np.unique(spells["queue"][spells["kind"] == SpellKind.RUN]).tolist()
    lanes = {row: len(rows) - 1 - place for place, row in enumerate(rows)}
    names = short_names(system.names, _LONGEST_NAME)
    span = (-0.6, len(rows) + 0.6)
    edges = np.concatenate(([schedule.start], _open_spans(schedule).ravel(), [schedule.end]))
    left, right = edges.reshape(-1, 2).T
    bottom, top = (np.full(len(left), edge) for edge in span)
    shade = Boxes(left, right, bottom, top, [GREY] * len(left), ["Closed"] * len(left), SHADE)
    legend = [Key("Changeover", INK)]
    if (right > left).any():
        legend.append(Key("Closed", GREY, opacity=SHADE))
    what = "a typical week" if schedule.is_typical else "replayed"
    return Figure(
        f"{system.name}: {what}, {span_of_days(start, end)}",
        span_of_days(start, end),
        "",
        (start, end),
        span,
        [shade, _bars(schedule, lanes)],
        legend,
        y_ticks=[(len(rows), "Changeovers"), *((lanes[row], names[row]) for row in rows)],
        has_dates=True,
    )


def week_figures(schedule: Schedule) -> list[Figure]:
    """One for each week, without the closed days at its ends."""
    figures, count = [], len(schedule.mondays)
    for number, monday in enumerate(schedule.mondays, start=1):
        end = monday + WEEK_SECONDS
        week = schedule.between(monday, min(end, schedule.end) if schedule.is_typical else end)
        name = f"week {as_datetime(monday).isocalendar().week}"
        if schedule.is_typical:
            name = f"typical week {number} of {count}" if count > 1 else "a typical week"
        figure = schedule_figure(week, working_part(week, week.start, week.end))
        title = f"{schedule.system.name}: {name}, {figure.x_label}"
        figures.append(replace(figure, title=title, x_label="Each run's start and its units"))
    return figures


def working_part(schedule: Schedule, start: float, end: float) -> tuple[float, float]:
    """From the first day with work between two moments to the last."""
    spans = schedule.clock.open_spans(start, end)
    if not len(spans):
        return start, end
    first, last = spans[0, 0] // DAY_SECONDS, np.ceil(spans[-1, 1] / DAY_SECONDS)
    return max(first * DAY_SECONDS, start), min(last * DAY_SECONDS, end)


def _open_spans(schedule: Schedule) -> Floats:
    return schedule.clock.open_spans(schedule.start, schedule.end)


def _bars(schedule: Schedule, lanes: dict[int, int]) -> Boxes:
    """A bar is cut where the machine closes. Its first piece carries the words."""
    system, spells, clock = schedule.system, schedule.spells, schedule.clock
    starts, ends = clock.starts(spells["start"]), clock.ends(spells["end"])
    spans, colors = _open_spans(schedule), queue_colors(system)
    firsts, afters = spans[:, 1].searchsorted(starts, "right"), spans[:, 0].searchsorted(ends)
    places, fills, labels, beside = [], [], [], []
    for at, (kind, row, source, began, ended) in enumerate(spells.tolist()):
        units, length = whole_units(schedule.units[at]), readable_duration(ended - began)
        if ended - began >= DAY_SECONDS:  # It is working time, which has no days of 24 hours.
            length = f"{whole_units((ended - began) / 3600)} h"
        what, wordings = f"Changeover from {system.names[source]} to {system.names[row]}", [length]
        if kind == SpellKind.RUN:
            what = f"{system.names[row]}: {units} units"
            wordings = [f"{time_of_day(starts[at])} · {units}", units]
        elif kind == SpellKind.CIRCLING:
            what = "Changeovers from product to product, with nothing to make"
        label = f"{what}\n{moment_in_words(starts[at])} to {moment_in_words(ends[at])}, {length}"
        for span in range(firsts[at], afters[at]):
            lane = lanes[row] if kind == SpellKind.RUN else len(lanes)
            places.append((max(starts[at], spans[span, 0]), min(ends[at], spans[span, 1]), lane))
            fills.append(colors[row] if kind == SpellKind.RUN else INK)
            labels.append(label)
            is_its_start = starts[at] >= spans[span, 0]
            beside.append(wordings if is_its_start else [f"… {wordings[-1]}"] * (span == 0))
    left, right, lane_of = np.array(places).reshape(-1, 3).T
    bottom, top = lane_of - _HALF_A_BAR, lane_of + _HALF_A_BAR
    return Boxes(left, right, bottom, top, fills, labels, beside=beside)
