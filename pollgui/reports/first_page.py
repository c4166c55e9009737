"""The report's first page: the decision, before and after, and how sure it is."""

import datetime
from collections.abc import Callable, Iterator
from html import escape
from operator import attrgetter

import numpy as np

from pollgui.basics.errors import listed
from pollgui.basics.names import shortened, wrapped
from pollgui.basics.numbers import brief, percent
from pollgui.methods.registry import METHODS, SIMULATION
from pollgui.methods.results.outputs import (
    IDLE_SHARE,
    LATE_SHARE,
    LEAD_TIME,
    LONGEST_LEAD_TIME,
    WAIT,
    all_changeovers,
    stock_outputs,
)
from pollgui.methods.results.result import Result
from pollgui.model.lead_time import USUAL_SHARE
from pollgui.model.units import seconds_in
from pollgui.presentation.changes import changes_in_words
from pollgui.reports.rich_text import html_table, paragraph
from pollgui.reports.wheel import Wheel, wheel_of
from pollgui.studies.deviation import agreement_in_words
from pollgui.studies.overview import Overview
from pollgui.studies.report import Report

_MOST_PRODUCTS = 12
_MOST_ALTERNATIVES = 3
_MOST_DIFFERENCES = 6
_ROUGHNESS_OF_PERCENTILES = 0.04
_NO_DIFFERENCE = 0.01


def first_page(report: Report) -> list[str | list[Wheel]]:
    before, unit = report.scenarios[0], report.comparison.unit
    ranked = sorted(report.scenarios[1:], key=lambda f: (_is_forecast(report, before, f), _rank(f)))
    after, others = next(iter(ranked), None), ranked[_MOST_ALTERNATIVES:]
    shown = [found for found in report.scenarios if found not in others]
    left_out = len(report.project.scenarios) - len(report.scenarios)
    worse = listed([found.system.name for found in others], 3)
    page: list[str | list[Wheel]] = [
        f"<h1>{escape(report.title)}</h1>",
        paragraph(
            f"{datetime.date.today().isoformat()}. Times are in {unit}.",
            report.comparison.unit_remark,
            f"Also compared, and not among the best choices: {worse}." * bool(others),
            f"{left_out:,} further scenarios were left out." * bool(left_out),
        ),
        f'<p class="decision">{escape(_decision(report, before, after))}</p>',
        *map(paragraph, _differences(report, shown)),
        paragraph(str((after or before).headroom or "")),
        _table(report, shown),
    ]
    if wheels := [wheel_of(f.result, unit) for f in (before, after) if f and f.result]:
        legend = "Clockwise, each part as long as its share of the time. Changeovers are dark."
        has_repairs = any(found.system.breakdowns for found in shown)
        page += [
            "<h3>The sequence</h3>",
            paragraph(legend, "Each part includes its repairs." * has_repairs),
            wheels,
        ]
    return [*page, "<h3>How sure this is</h3>", paragraph(*_sureness(report, shown))]


def _rank(found: Overview) -> tuple[float, ...]:
    result = found.result
    return (len(result.missed_targets), result.waiting_cost) if result else (np.inf, np.inf)


def _with_percentiles(found: Overview) -> Result | None:
    is_short = found.result and found.result.percentile_obstacle
    return found.results.get(SIMULATION) if is_short else found.result


def _longest_lead_time(found: Overview) -> float:
    result = _with_percentiles(found)
    return float(LONGEST_LEAD_TIME.read(result) or 0) if result else 0


def _decision(report: Report, before: Overview, after: Overview | None) -> str:
    unit, old, new = report.comparison.unit, before.result, after.result if after else None
    name = f"“{before.system.name}”"
    if after is None or new is None:
        if old is None:
            return f"{name} cannot keep up. {before.problem}."
        longest = brief(_longest_lead_time(before), 3)
        promise = f"95% of every product's orders are finished within {longest} {unit}."
        other = f"Keep {name}: “{after.system.name}” cannot keep up. " if after else ""
        return f"{other}{promise} {_targets(old)}".strip()
    other = f"“{after.system.name}”"
    if old is None:
        return f"Choose {other}: {name} cannot keep up with the demand. {_targets(new)}".strip()
    noise = np.hypot(old.cost_half_width, new.cost_half_width)
    is_even = abs(new.waiting_cost - old.waiting_cost) <= max(
        noise, _NO_DIFFERENCE * old.waiting_cost
    )
    if is_even and len(old.missed_targets) == len(new.missed_targets):
        return f"{name} and {other} do about equally well. {_targets(old)}".strip()
    total, effect = stock_outputs(report.display.fill_rate).total, _effect(before, after, unit)
    stocks = [total.read(result) for result in (old, new)]
    if (
        isinstance(stocks[0], float)
        and isinstance(stocks[1], float)
        and (freed := stocks[0] - stocks[1])
    ):
        effect += (
            f", and {abs(freed):,.0f} {'fewer' if freed > 0 else 'more'} units of stock are needed"
        )
    is_better = _rank(after) < _rank(before)
    choice = f"Choose {other}: " if is_better else f"Keep {name}. With {other} "
    if is_forecast := _is_forecast(report, before, after):
        choice = f"With {other} "
    targets = _targets(new if is_better or is_forecast else old)
    return f"{choice}{effect}. {targets}".strip()


def _effect(before: Overview, after: Overview, unit: str) -> str:
    """On the promise. The mean comes first if the promise hardly moves, or moves the other way."""
    old, new = (_longest_lead_time(found) for found in (before, after))
    means = [_mean_lead_time(found.result) for found in (before, after) if found.result]
    mean = f"the mean lead time goes from {brief(means[0], 3)} to {brief(means[1], 3)} {unit}"
    longest = f"the longest 95% lead time goes from {brief(old, 3)} to {brief(new, 3)} {unit}"
    if abs(new - old) < _ROUGHNESS_OF_PERCENTILES * old:
        return mean
    return longest if (new < old) == (means[1] < means[0]) else f"{mean}, but {longest}"


def _is_forecast(report: Report, before: Overview, after: Overview) -> bool:
    """Whether the demand differs, which is nobody's choice."""
    systems = [report.project.scenario(found.system.name) for found in (before, after)]
    always = {bool(s.calendar and s.calendar.has_closed_arrivals) for s in systems}
    rates = np.array([s.arrival_rates @ [queue.units for queue in s.queues] for s in systems])
    weekly = rates * [seconds_in("week", system.calendar) for system in systems]
    return len(always) > 1 or not np.isclose(weekly[0], weekly[1], rtol=1e-3, atol=0)


def _mean_lead_time(result: Result) -> float:
    return float(np.average(result.mean_sojourn, weights=result.arrival_rate))


def _targets(result: Result) -> str:
    if not result.system.has_targets:
        return ""
    missed = result.missed_targets
    return f"Targets are missed by {listed(missed)}." if missed else "All targets are met."


def _differences(report: Report, shown: list[Overview]) -> Iterator[str]:
    before, *others = (report.project.scenario(found.system.name) for found in shown)
    for system in others:
        texts = changes_in_words(before, system, report.display)
        most = _MOST_DIFFERENCES // len(others)
        texts[most:] = [f"and {len(texts) - most} more"] * (len(texts) > most)
        where = f" in “{shortened(system.name, 60)}”" * (len(others) > 1)
        yield f"What changes{where}: {'; '.join(texts)}." * bool(texts)


def _table(report: Report, shown: list[Overview]) -> str:
    unit, rows = report.comparison.unit, []
    stock = stock_outputs(report.display.fill_rate)

    def add(
        label: str,
        read: Callable[[Result], object],
        write: Callable[[float], str] = lambda x: brief(x, 3),
        source: Callable[[Overview], Result | None] = attrgetter("result"),
    ) -> None:
        figures = (read(result) if (result := source(found)) else None for found in shown)
        values = [
            value if isinstance(value, float) and value == value else None for value in figures
        ]
        if any(value is not None for value in values):
            first, texts = values[0], ["–" if v is None else write(v) for v in values]
            changes = [
                percent(v / first - 1, 0, True) if first and v is not None else "–" for v in values
            ]
            if len(shown) > 2:
                pairs = zip(texts[1:], changes[1:], strict=True)
                texts[1:] = (text if by == "–" else f"{text} ({by})" for text, by in pairs)
            rows.append([label, *texts, *changes[1:] * (len(shown) == 2)])

    def lead_time_of(name: str) -> Callable[[Result], object]:
        return lambda r: float(LEAD_TIME.of(r)[r.system.row_of(name)]) if name in r.queues else None

    results = filter(None, map(_with_percentiles, shown))
    slowest = {result.queues[int(LEAD_TIME.of(result).argmax())] for result in results}
    queues = sorted(shown[0].system.queues, key=lambda q: (q.name not in slowest, -q.load))
    queues = queues[:_MOST_PRODUCTS]
    add("Mean lead time of all orders", _mean_lead_time)
    for queue in (queue for queue in shown[0].system.queues if queue in queues):
        promise = queue.target_lead_time
        target = (
            f" (target {brief(promise.within, 3)})"
            if promise and promise.share == USUAL_SHARE
            else ""
        )
        label = f"95% lead time of {shortened(queue.name, 32)}{target}"
        add(label, lead_time_of(queue.name), source=_with_percentiles)
    for total in (stock.total, stock.total_on_hand):
        add(total.title(unit), total.read, lambda units: f"{units:,.0f}")
    changeovers = all_changeovers(report.display, shown[0].system)
    add(changeovers.label, changeovers.read)
    add(
        "Time lost to changeovers in a round",
        lambda r: r.system.total_switchover if r.system.routing == "fixed" else None,
    )
    add("Share of the time in changeovers", lambda r: r.switching_share, percent)
    for share in (IDLE_SHARE, LATE_SHARE):
        add(share.label, share.read, percent)
    growths = [found.headroom.growth if found.headroom else None for found in shown]
    if len(shown) > 1 and any(growth is not None for growth in growths):
        texts = ["–" if growth is None else percent(growth, 0, True) for growth in growths]
        rows.append(["Room for demand within the targets", *texts, *[""] * (len(shown) == 2)])
    more = len(shown[0].system.queues) - len(queues)
    names = [wrapped(shortened(found.system.name, 60), 60 // len(shown)) for found in shown]
    heading = f"The {len(queues)} busiest or slowest of {len(queues) + more:,} products" * bool(
        more
    )
    return html_table([heading, *names, *["Change"] * (len(shown) == 2)], rows) if rows else ""


def _sureness(report: Report, shown: list[Overview]) -> Iterator[str]:
    """Simulations that went well share one sentence."""
    plain = [f.result for f in shown if f.result and f.result.simulated and not f.remark]
    if plain:
        whose = "" if len(plain) == len(shown) else f"{listed([r.system.name for r in plain])}. "
        yield f"{whose}Method: Simulation. {_margins(plain)}"
    for found in (found for found in shown if found.result not in plain):
        result, check = found.result, found.results.get(SIMULATION)
        if result is None:
            yield f"“{found.system.name}”: {found.problem}."
            continue
        yield f"“{found.system.name}”. Method: {METHODS[result.method].label}."
        if result.simulated:
            yield _margins([result])
        elif check:
            yield from (agreement_in_words(result, check), check.warning or "")
        yield found.remark
    for result in filter(None, (found.result for found in shown)):
        if doubt := result.stock_for(report.display.fill_rate).warning:
            yield f"“{result.system.name}”: {doubt}"
    if any(found.result and not found.result.simulated for found in shown):
        yield "Lead times from a formula are approximate."
    yield "All of this takes the inputs to be right, and the demand to be steady."


def _margins(results: list[Result]) -> str:
    means, tails = (
        percent(max(np.max(np.asarray(m.half_width(r)) / m.of(r).clip(1e-300)) for r in results))
        for m in (WAIT, LEAD_TIME)
    )
    return f"With 95% confidence, mean waits are within ±{means} and lead times within ±{tails}."
