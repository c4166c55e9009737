"""The report's first page: the decision, before and after, and how sure it is."""

import datetime
from collections.abc import Iterator
from html import escape

import numpy as np

from pollgui.basics.errors import listed
from pollgui.basics.names import shortened
from pollgui.basics.numbers import grouped, percent
from pollgui.methods.registry import METHODS, SIMULATION
from pollgui.methods.results.deviation import agreement_in_words
from pollgui.methods.results.outputs import LEAD_TIME, WAIT
from pollgui.methods.results.result import Result
from pollgui.presentation.changes import changes_in_words, has_same_hours
from pollgui.reports.decision import (
    headline,
    is_forecast,
    is_priced_alike,
    problem_in_words,
    ranked_alternatives,
)
from pollgui.reports.first_tables import product_tables, totals_table
from pollgui.reports.rich_text import paragraph
from pollgui.reports.wheel import Wheel, wheel_of
from pollgui.studies.overview import Overview
from pollgui.studies.replay.wording import disagreements, outcome, remarks, would_have
from pollgui.studies.report import Report

_MOST_ALTERNATIVES = 3
_MOST_DIFFERENCES = 9


def first_page(report: Report) -> list[str | list[Wheel]]:
    before, ranked = report.scenarios[0], ranked_alternatives(report)
    after, others = next(iter(ranked), None), ranked[_MOST_ALTERNATIVES:]
    shown = [scenario for scenario in report.scenarios if scenario not in others]
    return [
        f"<h1>{escape(report.title)}</h1>",
        paragraph(*_scope(report, others)),
        f'<p class="decision">{escape(headline(report, after))}</p>',
        paragraph(*_doubts_from_history(report, after or before, len(shown) > 1)),
        *map(paragraph, _differences(report, shown)),
        totals_table(report, shown),
        paragraph(*_what_money_leaves_out(report, shown), _headroom(shown, after or before)),
        *_on_history(report, shown, after or before),
        *product_tables(report, shown),
        *_sequence(report, [before, after] if after else [before]),
        "<h3>How sure this is</h3>",
        paragraph(*_sureness(report, shown)),
    ]


def _scope(report: Report, others: list[Overview]) -> Iterator[str]:
    yield f"{datetime.date.today().isoformat()}. Times are in {report.comparison.unit}."
    yield report.comparison.unit_remark
    if others:
        names = listed([scenario.system.name for scenario in others], 3)
        yield f"Also compared, and not among the best choices: {names}."
    if left_out := len(report.project.scenarios) - len(report.scenarios):
        yield f"{grouped(left_out)} further scenarios were left out."


def _doubts_from_history(report: Report, scenario: Overview, is_named: bool) -> list[str]:
    review = report.review_of(scenario)
    sentences = disagreements(review) if review else []
    return (
        [f"Mind with “{scenario.system.name}”:", *sentences]
        if sentences and is_named
        else sentences
    )


def _on_history(report: Report, shown: list[Overview], leading: Overview) -> list[str]:
    review = report.review_of(leading)
    if review is None:
        return []
    parts = ["<h3>On your own history</h3>"]
    sentences = [would_have(review, report.display, f"“{leading.system.name}”"), *remarks(review)]
    for scenario in shown:
        if scenario is not leading and (other := report.review_of(scenario)):
            name = f"“{shortened(scenario.system.name, 60)}”"
            sentences.append(f"{name} would have had {outcome(other, report.display)}.")
    return [*parts, paragraph(*sentences)]


def _differences(report: Report, shown: list[Overview]) -> Iterator[str]:
    before, *others = shown
    for scenario in others:
        old, new = report.as_entered(before), report.as_entered(scenario)
        phrases = changes_in_words(old, new, report.display)
        most = _MOST_DIFFERENCES // len(others)
        if len(phrases) > most + 1:
            phrases = [*phrases[:most], f"and {len(phrases) - most} more"]
        opening = "What changes"
        if len(others) > 1:
            opening += f" in “{shortened(new.name, 60)}”"
        if phrases:
            remark = " This is a forecast, not a choice." if is_forecast(report, scenario) else ""
            yield f"{opening}: {'; '.join(phrases)}.{remark}"


def _what_money_leaves_out(report: Report, shown: list[Overview]) -> Iterator[str]:
    systems = [scenario.system for scenario in shown]
    if not any(system.has_costs for system in systems):
        return

    def where(names: list[str]) -> str:
        return "" if len(names) == len(systems) else f" in {listed(names)}"

    if free := [system.name for system in systems if not system.has_changeover_costs]:
        yield f"Changeovers have no cost{where(free)}, so they were taken as free."
    stocked = [system for system in systems if any(queue.has_stock for queue in system.queues)]
    if free := [system.name for system in stocked if not system.has_holding_costs]:
        yield f"Stock has no holding cost{where(free)}, so it was taken as free."
    unpriced = dict.fromkeys(
        queue.name
        for system in systems
        for queue in system.queues
        if system.has_holding_costs and queue.has_stock and queue.holding_cost is None
    )
    if unpriced:
        yield f"The stock of {listed(list(unpriced), 3)} has no holding cost."
    if unlike := [s.system.name for s in shown[1:] if not is_priced_alike(report, s)]:
        yield f"So money does not count in judging {listed(unlike)}."
    if not all(has_same_hours(systems[0], system) for system in systems):
        yield "The cost of other working hours is not included."


def _headroom(shown: list[Overview], scenario: Overview) -> str:
    if scenario.headroom is None:
        return ""
    whose = f"“{scenario.system.name}”: " if len(shown) > 1 else ""
    return f"{whose}{scenario.headroom}"


def _sequence(report: Report, scenarios: list[Overview]) -> list[str | list[Wheel]]:
    wheels = [wheel_of(s.result, report.comparison.unit) for s in scenarios if s.result]
    if not wheels:
        return []
    legend = ["Each part is as long as its share of the time. Changeovers are dark."]
    if not all(wheel.is_crowded for wheel in wheels):
        legend.append("A ring runs clockwise.")
    if any(wheel.is_crowded for wheel in wheels):
        legend.append("A bar is one round.")
    if any(scenario.system.breakdowns for scenario in scenarios):
        legend.append("Repairs are included.")
    return ["<h3>The sequence</h3>", paragraph(*legend), wheels]


def _sureness(report: Report, shown: list[Overview]) -> Iterator[str]:
    """The simulations share one sentence, and so do scenarios with the same doubt."""
    results = [scenario.result for scenario in shown if scenario.result]
    if simulated := [result for result in results if result.simulated]:
        names = [result.system.name for result in simulated]
        what = "Method: Simulation" if len(names) == len(shown) else f"Simulated: {listed(names)}"
        yield f"{what} (seed {simulated[0].seed})."
        if promised := [r for r in simulated if any(q.has_lead_time for q in r.system.queues)]:
            yield _margins(promised)
    stocks = [result.stock_for(report.display.fill_rate) for result in results]
    shares = [np.nansum(s.half_width) / np.nansum(s.level) for s in stocks if np.nansum(s.level)]
    if shares:
        yield f"Stock is simulated, and its total is within ±{percent(max(shares))}."
    names_by_text: dict[str, list[str]] = {}
    for scenario in shown:
        for text in filter(None, _doubts(report, scenario)):
            names_by_text.setdefault(text, []).append(f"“{scenario.system.name}”")
    for text, names in names_by_text.items():
        yield text if len(names) == len(shown) else f"{', '.join(names)}: {text}"
    by_formula = [result.system for result in results if not result.simulated]
    if any(queue.has_lead_time for system in by_formula for queue in system.queues):
        yield "Lead times from a formula are approximate."
    yield "All of this takes the inputs to be right, and the demand to be steady."


def _doubts(report: Report, scenario: Overview) -> Iterator[str | None]:
    result, check = scenario.result, scenario.results.get(SIMULATION)
    if result is None:
        yield problem_in_words(scenario, report.display)
        return
    if not result.simulated:
        sentences = [f"Method: {METHODS[result.method].label}."]
        if check:
            sentences += [agreement_in_words(result, check), check.warning or ""]
        yield " ".join(filter(None, sentences))
    yield scenario.remark
    yield result.stock_for(report.display.fill_rate).warning


def _margins(results: list[Result]) -> str:
    means, tails = (
        percent(max(np.max(np.asarray(m.half_width(r)) / m.of(r).clip(1e-300)) for r in results))
        for m in (WAIT, LEAD_TIME)
    )
    return f"With 95% confidence, mean waits are within ±{means} and lead times within ±{tails}."
