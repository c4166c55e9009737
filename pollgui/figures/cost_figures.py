"""Figures of what a plan costs."""

import numpy as np

from pollgui.basics.names import short_names
from pollgui.basics.numbers import Floats, grouped
from pollgui.figures.figure import (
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
    shaded,
)
from pollgui.figures.options import LONGEST_BAR_LABEL, MOST_BARS, PLAIN, FigureOptions
from pollgui.methods.results.findings import Costs
from pollgui.model.system import System
from pollgui.model.units import known_unit
from pollgui.presentation.colors import PALETTE
from pollgui.presentation.display import Display, Period
from pollgui.studies.period_costs import PeriodCosts

_HEADROOM = 1.1
_HALF_BAR = 0.38
_CHANGEOVERS, _STOCK = PALETTE[3], PALETTE[5]


def cost_figure(
    system: System, costs: Costs, display: Display, options: FigureOptions = PLAIN
) -> Figure:
    """A bar for each product, the costliest first, with its stock on top of its changeovers."""
    chosen = options.chosen_rows(system)
    rows = sorted(chosen, key=lambda row: -np.nan_to_num(costs.total[row]))[:MOST_BARS]
    places = np.arange(1.0, len(rows) + 1)
    marks: list[Mark] = []
    legend, bottom = [], np.zeros(len(rows))
    for name, money, color, is_costed in (
        ("Changeovers", costs.changeovers, _CHANGEOVERS, system.has_changeover_costs),
        ("Stock", costs.stock, _STOCK, system.has_holding_costs),
    ):
        top = bottom + np.nan_to_num(money[rows])
        labels = [f"{system.names[r]}, {name.lower()}: {display.money(money[r])}" for r in rows]
        sides = places - _HALF_BAR, places + _HALF_BAR
        marks.append(Boxes(*sides, bottom, top, [color] * len(rows), labels))
        in_all = display.money(float(money[chosen].sum())) if is_costed else "taken as free"
        legend.append(Key(f"{name}: {in_all}", color))
        bottom = top
    names = short_names(tuple(system.names[row] for row in rows), LONGEST_BAR_LABEL)
    is_whole = len(rows) == len(chosen)
    return Figure(
        f"{system.name}: cost {display.costing_period.per} by product",
        "Product" if is_whole else f"The {len(rows)} costliest of {grouped(len(chosen))} products",
        _money_label(display),
        (0.4, len(rows) + 0.6),
        (0, _HEADROOM * float(bottom.max()) or 1),
        marks,
        legend,
        x_ticks=list(zip(places.tolist(), names, strict=True)),
    )


def period_figure(curve: PeriodCosts, display: Display) -> Figure:
    """The cost of the changeovers, of the stock and of both against the wheel's period."""
    system, total = curve.system, curve.costs.total
    length, unit = _period_unit(curve, display)
    periods, is_known = curve.periods / length, np.isfinite(total)
    top = _HEADROOM * float(total[is_known].max(initial=0)) or 1
    marks: list[Mark] = [Rule(curve.now / length, "now")]
    legend = []
    lines: list[tuple[str, Floats, str, bool]] = [
        ("Total", total, INK, True),
        ("Changeovers", curve.costs.changeovers, _CHANGEOVERS, system.has_changeover_costs),
        ("Stock", curve.costs.stock, _STOCK, system.has_holding_costs),
    ]
    for name, money, color, is_costed in lines:
        x, y = periods[is_known], money[is_known]
        marks.append(Line(x, y, color, name))
        marks.append(Points(x, y, [color] * len(x), [name] * len(x), radius=2.5))
        legend.append(Key(name if is_costed else f"{name}: taken as free", color, "line"))
    if count := sum(misses := curve.misses_a_target):
        label = "Misses a target"
        rings = periods[misses], total[misses], [INK] * count, [label] * count
        marks.append(Points(*rings, hollow=True, radius=5))
        legend.append(Key(label, symbol="ring"))
    if not is_known[0] and is_known.any():
        label = "The wheel cannot keep up"
        marks.append(shaded((0, periods[is_known.argmax() - 1]), (0, top), label))
        legend.append(Key(label, GREY, opacity=SHADE))
    return Figure(
        f"{system.name}: cost {display.costing_period.per} against the wheel's period",
        f"Period ({unit}), from short simulations",
        _money_label(display),
        (0, 1.05 * float(periods[-1])),
        (0, top),
        marks,
        legend,
    )


def _period_unit(curve: PeriodCosts, display: Display) -> tuple[float, str]:
    """Its length and its name: days for a wheel that takes days, or else the results' unit."""
    if known_unit(display.time_unit):
        day = display.length_in_results(Period("day", "a day"), curve.system)
        if curve.now >= 2 * day:
            return day, display.scale(curve.system).name("day")
    return 1.0, display.result_unit(curve.system)


def _money_label(display: Display) -> str:
    label = f"Cost {display.costing_period.per}"
    return f"{label} ({display.currency})" if display.currency else label
