"""Figures of a distribution, and of its fit to data."""

import numpy as np

from pollgui.basics.numbers import Floats, brief, grouped
from pollgui.figures.figure import GREY, Boxes, Figure, Key, Line, Mark, Points, Rule
from pollgui.fitting.cdf import mean_density, quantiles
from pollgui.fitting.sample import Sample
from pollgui.model.distribution import Distribution

_SHOWN_SHARE = 0.99


def density_figure(time: Distribution, label: str, color: str, sample: Sample | None) -> Figure:
    """The density, over a histogram of the data if there is any."""
    data = sample.ordered if sample else time.values if time.family == "empirical" else None
    reach = (
        quantiles(time, np.array([_SHOWN_SHARE]))[0]
        if data is None
        else np.quantile(data, _SHOWN_SHARE)
    )
    end = max(1.15 * float(reach), 1.5 * time.mean) or 1
    marks: list[Mark] = [Rule(time.mean, "mean")]
    legend, top = [], 0.0
    if data is not None:
        marks.append(bars := _histogram(data, end))
        legend.append(Key("Data", GREY, opacity=0.5))
        top = float(bars.top.max())
    if time.shape == "constant":
        top = top or 1
        marks.append(Line(np.full(2, time.mean), np.array([0, top]), color, "Constant", width=3))
    elif time.shape != "empirical":
        edges = np.linspace(0, end, 241)
        density = mean_density(time, edges)
        marks.append(Line((edges[1:] + edges[:-1]) / 2, density, color, "Density"))
        legend.append(Key("Fitted density" if sample else "Density", color, "line"))
        top = max(top, float(density[2:].max()))  # a pole at 0 would flatten the rest
    return Figure("Distribution", label, "Density", (0, end), (0, 1.15 * top or 1), marks, legend)


def _histogram(data: Floats, end: float) -> Boxes:
    width = end / min(max(1.5 * len(data) ** 0.5, 6), 40)
    steps = np.diff(np.unique(data[:: len(data) // 5000 + 1]))
    step = float(steps.min()) if len(steps) else 0.0
    if step > width / 50:  # rounded data: the same number of possible values in every bar
        width = step * max(round(width / step), 1)
    edges = np.arange(0, end + width, width) - 1e-9 * width
    counts = np.histogram(data, edges)[0]
    ends = zip(edges.clip(0), edges[1:], counts, strict=False)
    labels = [
        f"{brief(low)} to {brief(high)}: {grouped(count)} values" for low, high, count in ends
    ]
    heights = counts / (len(data) * width)
    return Boxes(edges[:-1], edges[1:], 0 * heights, heights, [GREY] * len(counts), labels, 0.5)


def quantile_figure(time: Distribution, color: str, sample: Sample) -> Figure:
    count = min(len(sample), 150)
    chances = (np.arange(count) + 0.5) / count
    fitted, observed = (
        quantiles(time, chances),
        np.quantile(sample.ordered, chances, method="hazen"),
    )
    ends = np.array([min(fitted[0], observed[0]) * 0.95, max(fitted[-1], observed[-1]) * 1.05 or 1])
    span = float(ends[0]), float(ends[1])
    labels = [f"{chance:.0%} quantile" for chance in chances]
    return Figure(
        "Q-Q plot",
        "Fitted quantile",
        "Observed quantile",
        span,
        span,
        [
            Line(ends, ends, GREY, "Perfect fit", width=1),
            Points(fitted, observed, [color] * count, labels, radius=2),
        ],
        [Key("Q-Q plot", color), Key("Perfect fit", GREY, "line")],
    )
