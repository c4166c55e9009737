"""The report's first page: the decision, before and after, and how sure it is."""

import datetime
from collections.abc import Callable
from html import escape

import numpy as np

from pollgui.basics.errors import listed
from pollgui.basics.names import shortened
from pollgui.basics.numbers import brief, percent
from pollgui.methods.outputs import LEAD_TIME, stock_outputs
from pollgui.methods.registry import METHODS, SIMULATION
from pollgui.methods.result import Result
from pollgui.reports.rich_text import html_table, paragraph
from pollgui.reports.wheel import Wheel, wheel_of
from pollgui.studies.deviation import agreement_in_words
from pollgui.studies.overview import Overview
from pollgui.studies.report import Report

_MOST_PRODUCTS = 8
_MOST_DIFFERENCES = 3
_NO_DIFFERENCE = 0.01


def first_page(report: Report) -> list[str | list[Wheel]]:
    before, unit = report.scenarios[0], report.comparison.unit
    after = min(report.scenarios[1:], key=_rank, default=None)
    shown = [before, after] if after else [before]
    others = [found.system.name for found in report.scenarios if found not in shown]
    left_out = len(report.project.scenarios) - len(report.scenarios)
    page: list[str | list[Wheel]] = [
        f"<h1>{escape(report.title)}</h1>",
        paragraph(
            f"{datetime.date.today().isoformat()}. Times are in {unit}.",
            f"Also compared, and no better: {listed(others)}." * bool(others),
            f"{left_out:,} further scenarios were left out." * bool(left_out),
        ),
        f'<p class="decision">{escape(_decision(report, before, after))}</p>',
        paragraph(_differences(report, after) if after else "", str(shown[-1].headroom or "")),
        _table(report, shown),
    ]
    if wheels := [wheel_of(found.result, unit) for found in shown if found.result]:
        legend = "Clockwise, each part as long as its share of the time. Changeovers are dark."
        page += ["<h3>The sequence</h3>", paragraph(legend), wheels]
    return [*page, "<h3>How sure this is</h3>", *map(_sureness, shown)]


def _rank(found: Overview) -> tuple[float, ...]:
    result = found.result
    return (len(result.missed_targets), result.waiting_cost) if result else (np.inf, np.inf)


def _with_percentiles(found: Overview) -> Result | None:
    is_short = found.result and found.result.percentile_obstacle
    return found.results.get(SIMULATION) if is_short else found.result


def _longest_lead_time(found: Overview) -> float | None:
    result = _with_percentiles(found)
    return float(LEAD_TIME.of(result).max()) if result else None


def _decision(report: Report, before: Overview, after: Overview | None) -> str:
    unit, old, new = report.comparison.unit, before.result, after.result if after else None
    name = f"“{before.system.name}”"
    if after is None or new is None:
        if old is None:
            return f"{name} cannot keep up. {before.problem}."
        longest = brief(_longest_lead_time(before) or 0, 3)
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
    total, times = (
        stock_outputs(report.display.fill_rate)[1],
        [_longest_lead_time(f) or 0 for f in (before, after)],
    )
    effect = (
        f"the longest 95% lead time goes from {brief(times[0], 3)} to {brief(times[1], 3)} {unit}"
    )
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
    is_same_demand = np.isclose(old.arrival_rate.sum(), new.arrival_rate.sum())
    if not (is_better or is_same_demand):  # Another demand is a forecast, and no choice.
        choice = f"With {other} "
    targets = _targets(new if is_better or not is_same_demand else old)
    return f"{choice}{effect}. {targets}".strip()


def _targets(result: Result) -> str:
    if not result.system.has_targets:
        return ""
    missed = result.missed_targets
    return f"Targets are missed by {listed(missed)}." if missed else "All targets are met."


def _differences(report: Report, after: Overview) -> str:
    at = report.scenarios.index(after) + 1
    rows = [row for row in report.comparison.input_rows() if row[1] != row[at]]
    texts = [f"{row[0]} from {shortened(row[1], 70)} to {shortened(row[at], 70)}" for row in rows]
    more = len(texts) - _MOST_DIFFERENCES
    texts[_MOST_DIFFERENCES:] = [f"and {more} more inputs"] * (more > 0)
    return f"What changes: {'; '.join(texts)}." * bool(texts)


def _table(report: Report, shown: list[Overview]) -> str:
    unit, rows = report.comparison.unit, []
    total = stock_outputs(report.display.fill_rate)[1]

    def add(
        label: str,
        read: Callable[[Result], object],
        write: Callable[[float], str] = lambda x: brief(x, 3),
    ) -> None:
        figures = (
            read(result) if (result := _with_percentiles(found)) else None for found in shown
        )
        values = [
            value if isinstance(value, float) and value == value else None for value in figures
        ]
        if any(value is not None for value in values):
            change = (
                percent(values[-1] / values[0] - 1, 0, True)
                if values[0] and values[-1] is not None
                else "–"
            )
            rows.append(
                [
                    label,
                    *("–" if v is None else write(v) for v in values),
                    *[change] * (len(shown) > 1),
                ]
            )

    def lead_time_of(name: str) -> Callable[[Result], object]:
        return lambda r: float(LEAD_TIME.of(r)[r.system.row_of(name)]) if name in r.queues else None

    queues = sorted(shown[0].system.queues, key=lambda queue: -queue.load)[:_MOST_PRODUCTS]
    add(
        f"Mean lead time of all orders ({unit})",
        lambda r: float(np.average(r.mean_sojourn, weights=r.arrival_rate)),
    )
    for name in (queue.name for queue in shown[0].system.queues if queue in queues):
        add(f"95% lead time of {shortened(name, 40)} ({unit})", lead_time_of(name))
    add(total.title(unit), total.read, lambda units: f"{units:,.0f}")
    add(
        f"Time lost to changeovers in a round ({unit})",
        lambda r: r.system.total_switchover if r.system.has_fixed_round else None,
    )
    add(
        "Share of the time in changeovers",
        lambda r: r.switching_share,
        lambda share: percent(share, 0),
    )
    more = len(shown[0].system.queues) - len(queues)
    names = [shortened(found.system.name, 28) for found in shown]
    heading = f"The {len(queues)} busiest of {len(queues) + more:,} products" * bool(more)
    return html_table([heading, *names, *["Change"] * (len(shown) > 1)], rows) if rows else ""


def _sureness(found: Overview) -> str:
    result, check = found.result, found.results.get(SIMULATION)
    if result is None:
        return paragraph(f"{found.system.name}: {found.problem}.")
    if result.half_width is None:
        words = ["Lead times are approximate.", agreement_in_words(result, check) if check else ""]
        words += [check.warning or ""] if check else []
    else:
        means = percent(float((result.half_width / result.mean_wait.clip(1e-300)).max()))
        tails = percent(
            float(np.max(np.asarray(LEAD_TIME.half_width(result)) / LEAD_TIME.of(result)))
        )
        words = [
            f"With 95% confidence, mean waits are within ±{means} and lead times within ±{tails}."
        ]
    return paragraph(
        f"{found.system.name}. Method: {METHODS[result.method].label}.", *words, found.remark
    )
