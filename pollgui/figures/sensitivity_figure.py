"""The inputs, ranked by what a change in each does."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from pollgui.basics.names import short_names
from pollgui.basics.numbers import percent
from pollgui.figures.figure import (
    Boxes,
    Figure,
    Key,
    Mark,
    Rule,
)
from pollgui.presentation.colors import PALETTE
from pollgui.presentation.display import View
from pollgui.studies.what_if import Effect

_MOST_EFFECTS = 14


def sensitivity_figure(
    effects: Sequence[Effect], names: tuple[str, ...], what: str, view: View = "times"
) -> Figure:
    """`what` is the figure that changes, such as "mean wait of Red"."""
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
            f"{e.parameter.name_in(view)}, 10% {side}: {text}"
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
    short = dict(zip(names, short_names(names), strict=True))
    briefly = (replace(e.parameter, queue=short.get(e.parameter.queue or "")) for e in effects)
    return Figure(
        "What a 10% change in each input does",
        f"Change in the {what} (%)",
        "",
        (max(-reach, 1.15 * min(float(changes.min()), -reach / 10)), reach),
        (0.4, len(effects) + 0.6),
        marks,
        legend,
        y_ticks=list(zip(levels.tolist(), (p.name_in(view) for p in briefly), strict=True)),
    )
