"""A recommendation in plain words."""

import math

from pollgui.basics.numbers import brief, percent, with_margin
from pollgui.methods.registry import METHODS
from pollgui.methods.results.outputs import LEAD_TIME, WAIT
from pollgui.methods.results.result import Result
from pollgui.model.route_edits import route_in_words
from pollgui.presentation.display import Display
from pollgui.studies.optimisation.objective import GOALS
from pollgui.studies.optimisation.outcome import Change, Outcome, relative_noise
from pollgui.studies.optimisation.space import CHOICES, Rule

_LONGEST_ORDER = 60
_ROUTINGS = {
    "fixed": "Keep to a fixed round",
    "skip-empty": "Skip the queues that are empty",
    "oldest-first": "Go to the queue whose first customer has waited longest",
    "priority": "Go by priority",
}
_DISCIPLINES = {
    "gated": "only those present when the server arrives",
    "exhaustive": "until it is empty",
}


def in_words(found: Outcome, time_unit: str | None = None) -> list[str]:
    """Paragraphs: the verdict, the changes, what was allowed, and how far it can be trusted."""
    changes = [
        f"• {_change(found, each, time_unit)}{_worth(found, each)}" for each in found.changes
    ]
    allowed = ", ".join(key.replace("-", " ") for key in CHOICES if key in found.space.over)
    fixed = "limit" not in found.space.over and "limit" in found.present.features
    labels = " and ".join(f"“{METHODS[key].label}”" for key in found.methods)
    plans = f"{found.tried:,} {'plan was' if found.tried == 1 else 'plans were'} compared"
    how = f" by the method{'s' * (len(found.methods) > 1)} {labels}" * bool(labels)
    basis = (
        f"Optimal: every possible plan was tried; {plans}{how}."
        if found.is_optimal
        else f"Best found: {plans}{how}; a better one may exist."
    )
    warnings = [r.warning for r in (found.after, found.before) if r and r.warning]
    scope = f"Allowed to change: {allowed}.{' The limits were kept as they are.' * fixed}"
    return [_verdict(found), *changes, scope, basis, *warnings[:1]]


def _verdict(found: Outcome) -> str:
    before, after, goal = found.before, found.after, GOALS[found.goal.key]
    if after is None:
        return "The server is overloaded in every plan that was tried."
    missing = ", ".join(after.missed_targets)
    if found.verdict == "out of reach":
        claim = (
            "The targets cannot be met" if found.is_optimal else "No plan found meets the targets"
        )
        closest = "this one" if found.changes else "the present one"
        still = f", in which they are still missed by {missing}" if missing else ""
        return f"{claim} with these changes alone. The closest plan is {closest}{still}."
    if found.verdict == "nothing better":
        return "Nothing beats the present plan among the changes allowed."
    caution = f" In the simulation {missing} just misses its target." if missing else ""
    if found.verdict == "not confirmed" or before is None:
        if found.is_better:
            return f"This plan ends the overload, as simulation confirms.{caution}"
        return "Keep the present plan. A fresh simulation did not confirm the one below."
    gain = 1 - found.goal.value(after) / (found.goal.value(before) or 1)
    if before.missed_targets:
        direction = "falls" if gain > 0 else "rises"
        effect = f"The {goal} {direction} by {percent(abs(gain))}."
        confirmed = ", also in simulation" * (not missing)
        return f"This plan meets all targets{confirmed}. {effect}{caution}"
    if gain > math.hypot(relative_noise(before), relative_noise(after)):
        return f"This plan cuts the {goal} by {percent(gain)}, as simulation confirms.{caution}"
    return f"This plan is better by the formula, but by too little for simulation to see.{caution}"


def _change(found: Outcome, change: Change, time_unit: str | None) -> str:
    present, plan = found.present, found.plan
    if change.row is not None:
        rules = change.undone.rules[change.row], plan.rules[change.row]
        return _rule_change(present.names[change.row], *rules, time_unit)
    best = found.space.system_of(plan)
    if plan.routing == "priority":
        return f"{_ROUTINGS[plan.routing]}: {', '.join(best.names[:60])}."
    if plan.routing != change.undone.routing:
        order = f", in the order {route_in_words(best, 60)}" * (
            plan.route != change.undone.route and plan.routing != "oldest-first"
        )
        return f"{_ROUTINGS[plan.routing]}{order} ({plan.routing})."
    new, old = route_in_words(best, 60), route_in_words(present, 60)
    return f"Visit {new}, in place of {old}." if len(old) < _LONGEST_ORDER else f"Visit {new}."


def _rule_change(name: str, old: Rule, new: Rule, time_unit: str | None) -> str:
    sentences = []
    if new.limit and new.limit != old.limit:
        sentences.append(
            f"Limit {name} to {new.limit} a visit{f', not {old.limit}' * bool(old.limit)}."
        )
    elif new.discipline != old.discipline:
        sentences.append(f"Make {name} {new.discipline}: serve {_DISCIPLINES[new.discipline]}.")
    if (time := new.visit_time_limit) != old.visit_time_limit:
        length = f"{brief(time or 0)} {time_unit or ''}".strip()
        sentences.append(
            f"End a visit to {name} after {length}." if time else f"Drop {name}'s visit time limit."
        )
    if old.batch_size != new.batch_size:
        sentences.append(f"Group {name} in batches of {new.batch_size}, not {old.batch_size}.")
    return " ".join(sentences)


def _worth(found: Outcome, change: Change) -> str:
    if change.worth is None:
        return ""
    if math.isinf(change.worth):
        return " Without this a target is missed or a queue keeps growing."
    return f" Without this the {GOALS[found.goal.key]} is about {percent(change.worth)} higher."


def before_and_after(found: Outcome, display: Display) -> tuple[list[str], list[list[str]]]:
    """Headings and rows of the simulated figures."""
    present = found.present
    unit, length = display.result_unit(present), display.result_length(present)

    def figures(result: Result | None) -> dict[str, tuple[float, str]]:
        if result is None:
            return {}
        cost = result.waiting_cost
        is_count = all(queue.cost == 1 for queue in present.queues)
        label = "Waiting cost" + " (number waiting)" * is_count
        own = {label: (cost, with_margin(cost, result.cost_half_width))}
        is_plant = display.view == "plant"
        if found.goal.key == "stock" or is_plant:
            stock = float(result.stock_for(found.goal.fill_rate).level.sum())
            own["Total stock (units)"] = stock, brief(stock, 7)
        for measure in (LEAD_TIME, WAIT) if is_plant or present.has_lead_time_targets else (WAIT,):
            values, margins = measure.of(result) / length, measure.half_width(result)
            for name in present.names:
                row = result.system.row_of(name)
                text = with_margin(values[row], 0 if margins is None else margins[row] / length)
                own[f"{name}: {measure.label.lower()} ({unit})"] = values[row], text
        return own

    before, after, rows = figures(found.before), figures(found.after), []
    for label in after or before:
        old, new = before.get(label), after.get(label)
        change = percent(new[0] / old[0] - 1, signed=True) if old and new and old[0] else "–"
        rows.append([label, *(own[1] if own else "overloaded" for own in (old, new)), change])
    if not found.changes:
        return ["Simulated", "Now"], [row[:2] for row in rows]
    return ["Simulated", "Before", "After", "Change"], rows
