"""A review as tables: worded for people, and as records for programs."""

import math
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np

from pollgui.basics.dates import DAY_SECONDS, as_datetime, month_in_words
from pollgui.basics.numbers import Cell, brief, percent, whole_units
from pollgui.basics.typeset_tables import Texts
from pollgui.model.units import readable_unit, seconds_in
from pollgui.presentation.display import RESULTS, Display
from pollgui.studies.replay.ledger import Figures
from pollgui.studies.replay.review import Review, promises_stock
from pollgui.studies.replay.wording import years_of

_UNKNOWN = "–"
_SUMS = ("orders", "units", "duration", "changeovers", "cost_of_changeovers", "cost_of_stock")


class Measure(NamedTuple):
    label: str
    read: Callable[[Figures], float]
    write: Callable[[float], str] = lambda value: brief(value, 3)

    def text(self, figures: Figures | None) -> str:
        value = self.read(figures) if figures else math.nan
        return self.write(value) if math.isfinite(value) else _UNKNOWN


def measures(review: Review, display: Display, is_yearly: bool = True) -> Iterator[Measure]:
    """Those that mean something for this scenario and this history, the promises first."""
    system, week = review.played.system, review.played.clock.calendar.week_seconds
    if math.isfinite(review.in_all.on_time):
        yield Measure("On time", lambda f: f.on_time, percent)
    if not review.period and any(queue.has_lead_time for queue in system.queues):
        unit = display.units.get(RESULTS) or readable_unit(review.in_all.lead_time, system.calendar)
        name, length = display.scale(system).name(unit), seconds_in(unit, system.calendar)
        yield Measure("95% lead time (calendar days)", lambda f: f.calendar_lead_time / DAY_SECONDS)
        yield Measure(f"95% lead time ({name})", lambda f: f.lead_time / length)
        yield Measure(f"Mean lead time ({name})", lambda f: f.mean_lead_time / length)
    if review.ledger.is_stocked.any():
        yield Measure("Fill rate", lambda f: f.fill_rate, percent)
        yield Measure("Mean stock (units)", lambda f: f.mean_stock, whole_units)
    if system.has_costs and is_yearly:
        years = years_of(review) or math.nan
        yield Measure("Cost a year", lambda f: f.total_cost / years, display.money)
    elif system.has_costs:
        yield Measure("Cost", lambda f: f.total_cost, display.money)
    yield Measure("Changeovers a week", lambda f: f.changeovers * week / (f.duration or math.nan))
    yield Measure("Load", lambda f: f.load, percent)
    if not review.period:
        yield Measure("Orders", lambda f: f.orders, whole_units)
    yield Measure("Units", lambda f: f.units, whole_units)


def leading_measures(review: Review, display: Display) -> list[Measure]:
    """The promises and the cost, for setting scenarios side by side."""
    wanted = {"On time", "95% lead time (calendar days)", "Cost a year", "Changeovers a week"}
    wanted |= {"Fill rate"} if promises_stock(review.played) else set()
    return [each for each in measures(review, display) if each.label in wanted]


def in_all(review: Review, display: Display) -> Texts:
    sides = review.in_all, review.expected_in_all
    rows = ([each.label, *map(each.text, sides)] for each in measures(review, display))
    return [["", "History", "Model"], *rows]


def by_product(review: Review, display: Display) -> Texts:
    """The model's figure stands in brackets."""
    system, columns = review.played.system, {"Product": list(review.played.system.names)}
    for each in measures(review, display):
        texts = list(map(each.text, review.by_queue))
        for row, text in enumerate(map(each.text, review.expected)):
            texts[row] += "" if text == _UNKNOWN else f" ({text})"
        columns[each.label] = texts
        if each.label == "Fill rate":
            levels = review.stock.level if review.stock else np.full(len(system.queues), np.nan)
            columns["Stock that would have held"] = [
                _UNKNOWN
                if np.isnan(held)
                else whole_units(held) + ("" if np.isnan(level) else f" ({whole_units(level)})")
                for held, level in zip(review.least_stock, levels, strict=True)
            ]
    return [list(columns), *map(list, zip(*columns.values(), strict=True))]


def by_month(review: Review, display: Display) -> Texts:
    shown = list(measures(review, display, is_yearly=False))
    months = zip(map(month_in_words, review.ledger.months), review.by_month, strict=True)
    rows = [[name, *(each.text(figures) for each in shown)] for name, figures in months]
    if expected := review.expected_in_all:
        share = 1 / (12 * years_of(review)) if years_of(review) else math.nan
        usual = expected._replace(**{key: share * getattr(expected, key) for key in _SUMS})
        rows.append(["Model", *(each.text(usual) for each in shown)])
    return [["Month", *(each.label for each in shown)], *rows]


def queue_records(review: Review, unit: float) -> list[dict[str, Cell]]:
    """Times are in a unit of so many seconds, and money is for the whole replay."""
    system, records = review.played.system, []
    for row, figures in enumerate(review.by_queue):
        record = _record(figures, unit)
        first = {key: record.pop(key) for key in ("orders", "on_time", "fill_rate")}
        expected = review.expected[row] if review.expected else None
        records.append(
            {
                "scenario": system.name,
                "queue": system.names[row],
                **first,
                "least_stock": _known(review.least_stock[row]),
                "model_stock": _known(review.stock.level[row]) if review.stock else None,
                **record,
                "model_lead_time_p95": _known(expected.lead_time / unit) if expected else None,
            }
        )
    return records


def month_records(review: Review, unit: float) -> list[dict[str, Cell]]:
    return [
        {
            "scenario": review.played.system.name,
            "month": f"{as_datetime(month):%Y-%m}",
            **_record(figures, unit),
        }
        for month, figures in zip(review.ledger.months.tolist(), review.by_month, strict=True)
    ]


def _record(figures: Figures, unit: float) -> dict[str, Cell]:
    numbers = {
        "on_time": figures.on_time,
        "fill_rate": figures.fill_rate,
        "units": figures.units,
        "load": figures.load,
        "mean_lead_time": figures.mean_lead_time / unit,
        "lead_time_p95": figures.lead_time / unit,
        "lead_time_p95_calendar_days": figures.calendar_lead_time / DAY_SECONDS,
        "mean_stock": figures.mean_stock,
        "changeovers": figures.changeovers,
        "cost_of_changeovers": figures.cost_of_changeovers,
        "cost_of_stock": figures.cost_of_stock,
    }
    known = {key: _known(value) for key, value in numbers.items()}
    return {"orders": figures.orders, "never_run": figures.never_run, **known}


def _known(value: float) -> float | None:
    return float(value) if math.isfinite(value) else None
