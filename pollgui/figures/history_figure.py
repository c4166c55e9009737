"""A replay's leading figure month by month, beside what the model expects."""

import math

import numpy as np

from pollgui.basics.dates import month_in_words
from pollgui.basics.numbers import percent
from pollgui.figures.figure import INK, Boxes, Figure, Key, Line, Mark
from pollgui.presentation.colors import PALETTE
from pollgui.presentation.display import Display
from pollgui.studies.replay.review import Review, promises_stock
from pollgui.studies.replay.tables import Measure, measures

_MOST_MONTHS_NAMED = 14
_MODEL = Key("Model", INK, "line", (4, 3))


def history_figure(review: Review, display: Display) -> Figure:
    measure = _leading(review, display)
    is_share = measure.write is percent
    factor = 100 if is_share else 1
    values = factor * np.array([measure.read(month) for month in review.by_month])
    expected = review.expected_in_all
    model = factor * measure.read(expected) if expected else math.nan
    known = [value for value in (*values, model) if math.isfinite(value)] or [1.0]
    # Shares that all lie near 100% would look alike from 0.
    bottom = max(5 * math.floor(min(known) / 5) - 5, 0) if is_share else 0
    top = max(100.5, 1.01 * max(known)) if is_share else 1.1 * max(known) or 1
    names, x = list(map(month_in_words, review.ledger.months)), np.arange(len(values), dtype=float)
    texts = list(map(measure.text, review.by_month))
    labels = [f"{name}: {text}" for name, text in zip(names, texts, strict=True)]
    colors, tops = [PALETTE[0]] * len(x), np.nan_to_num(values)
    captions = [f"{value:.0f}" for value in tops] if is_share else texts
    marks: list[Mark] = [Boxes(x - 0.4, x + 0.4, 0 * x, tops, colors, labels, captions=captions)]
    span, legend = (-0.6, len(x) - 0.4), [Key("History", PALETTE[0])]
    if math.isfinite(model):
        marks.append(Line(np.array(span), np.full(2, model), INK, _MODEL.text, _MODEL.dashes))
        legend.append(_MODEL)
    step = math.ceil(len(x) / _MOST_MONTHS_NAMED)
    ticks = [(at, name if step > 1 else name[:3]) for at, name in enumerate(names)][::step]
    return Figure(
        f"{review.played.system.name}: {measure.label.lower()} by month",
        " to ".join(dict.fromkeys((names[0], names[-1]))),
        f"{measure.label} (%)" if is_share else measure.label,
        span,
        (bottom, top),
        marks,
        legend,
        ticks,
    )


def _leading(review: Review, display: Display) -> Measure:
    shown = list(measures(review, display, is_yearly=False))
    if promises_stock(review.played) and math.isfinite(review.in_all.fill_rate):
        return next(each for each in shown if each.label == "Fill rate")
    return next(
        each for each in shown if math.isfinite(each.read(review.in_all)) or each is shown[-1]
    )
