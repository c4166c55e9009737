"""The first page's tables: the plans' totals, and then stock or lead times by product."""

import math
from collections.abc import Callable, Iterator, Sequence
from html import escape
from itertools import compress
from typing import NamedTuple

import numpy as np

from pollgui.basics.names import short_names, shortened, wrapped
from pollgui.basics.numbers import Floats, brief, grouped, percent, whole_units
from pollgui.methods.results.money import money_outputs
from pollgui.methods.results.outputs import (
    CALENDAR_DAYS,
    IDLE_SHARE,
    LATE_SHARE,
    LEAD_TIME,
    LONGEST_ON_THE_CALENDAR,
    OUTPUTS,
    all_changeovers,
    stock_outputs,
)
from pollgui.methods.results.result import Result
from pollgui.model.lead_time import USUAL_SHARE
from pollgui.model.queue import Queue
from pollgui.reports.merits import (
    Merit,
    known,
    longest_lead_time,
    mean_lead_time,
    reader,
    stock_on_hand,
    total_cost,
    with_percentiles,
)
from pollgui.reports.rich_text import html_table
from pollgui.studies.overview import Overview
from pollgui.studies.report import Report

_MOST_PRODUCT_LINES = 30
_MOST_LINES_UNFOLDED = 6
_ABSENT = "–"
_MISSED = "✗"


class _Kind(NamedTuple):
    """What a table by product shows."""

    title: str
    read: Callable[[Overview], Floats | None]
    misses: Callable[[Result], list[bool]]
    write: Callable[[float], str]
    has_promises: bool = False
    shows_targets: bool = False
    """Whether a target in working time can stand beside the figures."""


def totals_table(report: Report, shown: Sequence[Overview]) -> str:
    rows = []
    for merit in _totals(report, shown):
        values = [merit.read(scenario) for scenario in shown]
        if any(value is not None for value in values):
            rows.append([merit.label, *_with_changes(values, merit.write)])
    if len(shown) > 1:
        rows += _target_rows(shown)
    if not rows:
        return ""
    headings = ["", *(wrapped(shortened(s.system.name, 60), 60 // len(shown)) for s in shown)]
    if len(shown) == 2:
        headings.append("Change")
    rows = [row + [""] * (len(headings) - len(row)) for row in rows]
    bold_rows = [0] if rows[0][0] == total_cost(report).label else []
    return html_table(headings, rows, padding=3, bold_rows=bold_rows)


def _totals(report: Report, shown: Sequence[Overview]) -> Iterator[Merit]:
    display, money = report.display, money_outputs(report.display)
    yield total_cost(report)
    yield Merit("of which changeovers", reader(money.of_changeovers), display.money)
    yield Merit("of which keeping stock", reader(money.of_stock), display.money)
    yield mean_lead_time(report)
    yield Merit("Longest 95% lead time", longest_lead_time)
    yield Merit("The same in calendar days", reader(LONGEST_ON_THE_CALENDAR))
    if any(queue.has_stock for scenario in shown for queue in scenario.system.queues):
        level = stock_outputs(display.fill_rate).total
        yield stock_on_hand(report)
        yield Merit("Value of that stock", reader(money.stock_value), display.money)
        yield Merit(level.title(""), reader(level), whole_units)
    changeovers = all_changeovers(display, shown[0].system)
    yield Merit(changeovers.label, reader(changeovers))
    yield Merit(
        f"Changeover time in a round ({report.comparison.unit})",
        lambda s: s.system.total_switchover if s.system.routing == "fixed" else None,
    )
    yield Merit("Share of the time in changeovers", reader(OUTPUTS["switching_share"]), percent)
    if not all(scenario.system.has_fixed_round for scenario in shown):
        for share in (IDLE_SHARE, LATE_SHARE):
            yield Merit(share.label, reader(share), percent)


def _with_changes(values: list[float | None], write: Callable[[float], str]) -> list[str]:
    """One change has a column of its own, and several go in brackets. A share has none."""
    texts = [_ABSENT if value is None else write(value) for value in values]
    for at, value in enumerate(values[1:], start=1):
        if values[0] and value is not None and write is not percent:
            change = percent(value / values[0] - 1, 0, signed=True)
            if len(values) == 2:
                texts.append(change)
            else:
                texts[at] += f" ({change})"
    return texts


def _target_rows(shown: Sequence[Overview]) -> Iterator[list[str]]:
    if any(s.system.has_targets or s.system.has_shelf_lives for s in shown):
        counts = (str(len(s.result.missed_targets)) if s.result else _ABSENT for s in shown)
        yield ["Products that miss a target", *counts]
    growths = [scenario.headroom.growth if scenario.headroom else None for scenario in shown]
    if any(growth is not None for growth in growths):
        texts = (_ABSENT if growth is None else percent(growth, 0, True) for growth in growths)
        yield ["Room for demand within the targets", *texts]


def product_tables(report: Report, shown: Sequence[Overview]) -> Iterator[str]:
    """Stock for what is made to stock, and lead times for what is made to order."""
    fill_rate = report.display.fill_rate
    queues = [queue for scenario in shown for queue in scenario.system.queues]
    is_plant = report.display.view == "plant"
    stocked = _distinct([q for q in queues if q.has_stock and (q.made_to or is_plant)])
    ordered = _distinct([queue for queue in queues if queue.has_lead_time])

    is_on_the_clock = all(scenario.system.has_closed_hours for scenario in shown) and any(
        "on_the_clock" in scenario.system.features for scenario in shown
    )

    def levels(scenario: Overview) -> Floats | None:
        if scenario.result is None:
            return None
        is_stocked = [1.0 if queue.has_stock else math.nan for queue in scenario.system.queues]
        return scenario.result.stock_for(fill_rate).level * is_stocked

    def lead_times(scenario: Overview) -> Floats | None:
        result = with_percentiles(scenario)
        is_ordered = [1.0 if queue.has_lead_time else math.nan for queue in scenario.system.queues]
        if result is None:
            return None
        times = CALENDAR_DAYS.read(result) if is_on_the_clock else LEAD_TIME.of(result)
        return np.where(np.isnan(is_ordered), np.nan, np.asarray(times))

    def too_old(result: Result) -> list[bool]:
        """Whether each product's stock level outlasts its shelf life."""
        units = result.stock_for(fill_rate).level
        return [
            level * queue.interarrival.mean / queue.units > (queue.shelf_life or math.inf)
            for queue, level in zip(result.system.queues, units.tolist(), strict=True)
        ]

    def too_late(result: Result) -> list[bool]:
        return [use > 1 for use in result.use_of_targets.tolist()]

    title = f"Stock to make up to, in units, for {fill_rate}"
    yield _by_product(_Kind(title, levels, too_old, whole_units), stocked, len(ordered), shown)
    title = f"95% lead time, in {'calendar days' if is_on_the_clock else report.comparison.unit}"
    kind = _Kind(
        title, lead_times, too_late, lambda time: brief(time, 3), True, not is_on_the_clock
    )
    yield _by_product(kind, ordered, len(stocked), shown)


def _by_product(
    kind: _Kind, products: list[Queue], other_lines: int, shown: Sequence[Overview]
) -> str:
    figures = [_by_name(scenario, kind.read(scenario)) for scenario in shown]
    if not (products and any(figures)):
        return ""
    missed = [
        set(compress(s.system.names, kind.misses(s.result))) if s.result else set() for s in shown
    ]
    room = max(_MOST_PRODUCT_LINES // 2, _MOST_PRODUCT_LINES - other_lines)
    kept, title = _most_telling(products, figures, set().union(*missed), room), kind.title
    if len(kept) < len(products):
        title += f": {len(kept)} of {grouped(len(products))} products"
    if any(missed):
        title += f" ({_MISSED} misses its {'target' if kind.has_promises else 'shelf life'})"
    rows = [[label] for label in _labels(kept, kind.shows_targets)]
    for by_name, names in zip(figures, missed, strict=True):
        for row, queue in zip(rows, kept, strict=True):
            text = kind.write(by_name[queue.name]) if queue.name in by_name else _ABSENT
            row.append(f"{_MISSED} {text}" if queue.name in names else text)
    return f"<h3>{escape(title)}</h3>{_folded(shown, rows)}"


def _distinct(queues: Sequence[Queue]) -> list[Queue]:
    """Each product as it is in the first scenario that has it."""
    by_name: dict[str, Queue] = {}
    for queue in queues:
        by_name.setdefault(queue.name, queue)
    return list(by_name.values())


def _by_name(scenario: Overview, figures: Floats | None) -> dict[str, float]:
    if figures is None:
        return {}
    pairs = zip(scenario.system.names, figures.tolist(), strict=True)
    return {name: figure for name, figure in pairs if known(figure) is not None}


def _most_telling(
    products: list[Queue], figures: list[dict[str, float]], missed: set[str], most: int
) -> list[Queue]:
    """Those with the highest figure or a missed target, and then the busiest; in table order."""
    highest = {max(by_name, key=by_name.__getitem__) for by_name in figures if by_name}
    ranked = sorted(products, key=lambda q: (q.name not in highest, q.name not in missed, -q.load))
    names = {queue.name for queue in ranked[:most]}
    return [queue for queue in products if queue.name in names]


def _labels(products: Sequence[Queue], with_targets: bool) -> Iterator[str]:
    names = short_names(tuple(queue.name for queue in products), 24)
    for name, queue in zip(names, products, strict=True):
        promise = queue.target_lead_time
        if with_targets and promise and promise.share == USUAL_SHARE and not promise.on_the_clock:
            name += f" (target {brief(promise.within, 3)})"
        yield name


def _folded(shown: Sequence[Overview], rows: list[list[str]]) -> str:
    """A long list stands in two or three blocks, side by side."""
    blocks = 1
    if len(rows) > _MOST_LINES_UNFOLDED:
        is_narrow = len(shown) <= 2 and max(len(row[0]) for row in rows) <= 20 // len(shown)
        blocks = 3 if is_narrow else 2
    names = short_names(tuple(scenario.system.name for scenario in shown), 48 // blocks)
    headings = ["Product", *(wrapped(name, 10 if blocks > 1 else 20) for name in names)]
    height = math.ceil(len(rows) / blocks)
    padded = rows + [[""] * len(headings)] * (blocks * height - len(rows))
    lines = ([cell for row in padded[top::height] for cell in row] for top in range(height))
    return html_table(headings * blocks, lines, padding=2, fold=len(headings))
