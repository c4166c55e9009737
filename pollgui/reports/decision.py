"""Which scenario the report recommends, and the headline that says why.

Each figure that decides is a row of the first page, so what is chosen is better in some row.
"""

import math
from collections.abc import Iterator

from pollgui.basics.errors import listed
from pollgui.basics.numbers import brief, whole_units
from pollgui.methods.results.money import cost_summary
from pollgui.methods.results.outputs import LONGEST_ON_THE_CALENDAR
from pollgui.methods.results.result import Result
from pollgui.presentation.changes import has_same_demand, has_same_targets
from pollgui.presentation.display import Display
from pollgui.presentation.report_words import worded
from pollgui.reports.merits import (
    Merit,
    longest_lead_time,
    mean_lead_time,
    reader,
    stock_on_hand,
    total_cost,
)
from pollgui.studies.overview import Overview
from pollgui.studies.report import Report

_ROUGHNESS_OF_PERCENTILES = 0.04
_NO_DIFFERENCE = 0.01


def is_forecast(report: Report, scenario: Overview) -> bool:
    """Whether the demand differs from the first scenario's, which is nobody's choice."""
    return not has_same_demand(report.as_entered(report.scenarios[0]), report.as_entered(scenario))


def is_priced_alike(report: Report, scenario: Overview) -> bool:
    """A scenario that lacks some kind of cost would look cheap for that reason alone."""
    first, other = report.scenarios[0].system, scenario.system
    needs_holding = all(any(queue.has_stock for queue in s.queues) for s in (first, other))
    return (
        first.has_costs
        and other.has_costs
        and first.has_changeover_costs == other.has_changeover_costs
        and (first.has_holding_costs == other.has_holding_costs or not needs_holding)
    )


def ranked_alternatives(report: Report) -> list[Overview]:
    """Choices come before forecasts, and those that beat the first scenario before the rest."""

    def rank(scenario: Overview) -> tuple[float, ...]:
        if scenario.result is None:
            return (math.inf,)
        cost = total_cost(report).read(scenario) if is_priced_alike(report, scenario) else None
        figures = cost, mean_lead_time(report).read(scenario), stock_on_hand(report).read(scenario)
        return (
            is_forecast(report, scenario),
            _advantage(report, scenario) <= 0,
            len(scenario.result.missed_targets),
            *(math.inf if figure is None else figure for figure in figures),
        )

    return sorted(report.scenarios[1:], key=rank)


def _criteria(report: Report, scenario: Overview) -> list[Merit]:
    criteria = [mean_lead_time(report), stock_on_hand(report)]
    return [total_cost(report), *criteria] if is_priced_alike(report, scenario) else criteria


def _advantage(report: Report, after: Overview) -> float:
    """Above 0 if it beats the first scenario, below 0 if it loses, and 0 if that is too close."""
    before = report.scenarios[0]
    if before.result is None or after.result is None:
        return (after.result is not None) - (before.result is not None)
    fewer_missed = len(before.result.missed_targets) - len(after.result.missed_targets)
    # Easier targets are no merit of a plan.
    if fewer_missed < 0 or (
        fewer_missed and has_same_targets(report.as_entered(before), report.as_entered(after))
    ):
        return fewer_missed
    for merit in _criteria(report, after):
        old, new = merit.read(before), merit.read(after)
        if old is not None and new is not None:
            noise = math.hypot(merit.margin(before.result), merit.margin(after.result))
            if abs(old - new) > max(noise, _NO_DIFFERENCE * old):
                return old - new
    return 0


def headline(report: Report, after: Overview | None) -> str:
    before = report.scenarios[0]
    name = f"“{before.system.name}”"
    if after is None or after.result is None:
        if before.result is None:
            return f"{name} cannot keep up. {problem_in_words(before, report.display)}"
        lost = ""
        if after:
            lost = f"“{after.system.name}” cannot keep up."
            lost = (
                f"{lost} As for {name}:" if is_forecast(report, after) else f"Keep {name}: {lost}"
            )
        return _joined(lost, *_standing(report, before, before.result))
    other, is_choice = f"“{after.system.name}”", not is_forecast(report, after)
    if before.result is None:
        opening = f"Choose {other}: {name} cannot keep up with the demand."
        if not is_choice:
            opening = f"{name} cannot keep up. {other}, which has another demand, can."
        return _joined(opening, *_standing(report, after, after.result))
    advantage, effect = _advantage(report, after), _effect(report, before, after)
    if not is_choice:
        return _joined(f"With {other} {effect}.", _targets(after.result))
    if advantage == 0:
        opening = f"{name} and {other} do about equally well."
        return _joined(opening, *_standing(report, before, before.result))
    missed_before, missed_after = before.result.missed_targets, after.result.missed_targets
    if advantage > 0:
        targets = _targets(after.result)
        if len(missed_after) < len(missed_before):
            targets += f" In {name} targets are missed by {listed(missed_before, 3)}."
        return _joined(f"Choose {other}: {effect}.", targets)
    if len(missed_after) > len(missed_before):
        effect += f", and targets are missed by {listed(missed_after, 3)}"
    targets = _targets(before.result)
    targets = targets and f"In {name} {targets[0].lower()}{targets[1:]}"
    return _joined(f"Keep {name}. With {other} {effect}.", targets)


def problem_in_words(scenario: Overview, display: Display) -> str:
    # Only the opening is translated, since the rest may hold a product's name.
    return f"{scenario.problem}.".replace("The server", worded("The server", display), 1)


def _joined(*sentences: str) -> str:
    return " ".join(filter(None, sentences))


def _standing(report: Report, scenario: Overview, result: Result) -> Iterator[str]:
    """What one scenario comes to, without another beside it."""
    fill_rate, queues = report.display.fill_rate, result.system.queues
    if total_cost(report).read(scenario) is not None:
        yield f"{cost_summary(result, report.display)}."
    on_hand = stock_on_hand(report).read(scenario)
    if on_hand and any(queue.made_to == "stock" for queue in queues):
        yield f"On average {whole_units(on_hand)} units are on hand, to serve {fill_rate} at once."
    if longest := longest_lead_time(scenario):
        whose = "every product's orders"
        if not all(queue.has_lead_time for queue in queues):
            whose = "the orders for each product that is made to order"
        within = f"{brief(longest, 3)} {report.comparison.unit}"
        if days := reader(LONGEST_ON_THE_CALENDAR)(scenario):
            within += f", or {brief(days, 3)} calendar days"
        yield f"95% of {whose} are finished within {within}."
    yield _targets(result)


def _effect(report: Report, before: Overview, after: Overview) -> str:
    effects = [
        _on_cost(report, before, after),
        _on_lead_times(report, before, after),
        _on_stock(report, before, after),
    ]
    return ", and ".join([effect for effect in effects if effect][:2]) or "little changes"


def _on_cost(report: Report, before: Overview, after: Overview) -> str:
    old, new = map(total_cost(report).read, (before, after))
    if old is None or new is None or not is_priced_alike(report, after):
        return ""
    money, per = report.display.money, report.display.costing_period.per
    if money(old) == money(new):
        return f"the cost stays at {money(old)} {per}"
    moves = "falls" if new < old else "rises"
    return f"the cost {moves} by {money(abs(new - old))} {per}, from {money(old)} to {money(new)}"


def _on_lead_times(report: Report, before: Overview, after: Overview) -> str:
    """On the promise. The mean comes first if the promise hardly moves, or moves the other way."""
    old_mean, new_mean = map(mean_lead_time(report).read, (before, after))
    if old_mean is None or new_mean is None:
        return ""

    def goes(what: str, old: float, new: float) -> str:
        start, end, unit = brief(old, 3), brief(new, 3), report.comparison.unit
        moves = "stays at" if start == end else f"goes from {start} to"
        return f"the {what} {moves} {end} {unit}"

    mean = goes("mean lead time", old_mean, new_mean)
    old, new = longest_lead_time(before), longest_lead_time(after)
    if old is None or new is None or abs(new - old) < _ROUGHNESS_OF_PERCENTILES * old:
        return mean
    longest = goes("longest 95% lead time", old, new)
    return longest if (new < old) == (new_mean < old_mean) else f"{mean}, but {longest}"


def _on_stock(report: Report, before: Overview, after: Overview) -> str:
    old, new = map(stock_on_hand(report).read, (before, after))
    if old is None or new is None or whole_units(old) == whole_units(new):
        return ""
    return f"the mean stock goes from {whole_units(old)} to {whole_units(new)} units"


def _targets(result: Result) -> str:
    if not (result.system.has_targets or result.system.has_shelf_lives):
        return ""
    missed = result.missed_targets
    return f"Targets are missed by {listed(missed, 3)}." if missed else "All targets are met."
