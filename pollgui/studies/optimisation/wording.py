"""A recommendation in plain words."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

from pollgui.basics.errors import listed
from pollgui.basics.numbers import amount, brief, grouped, percent
from pollgui.methods.registry import METHODS
from pollgui.methods.results.money import money_outputs
from pollgui.methods.results.outputs import all_changeovers
from pollgui.model.project import Project
from pollgui.model.route_edits import route_in_words
from pollgui.model.system import System
from pollgui.model.units import unit_of_calendar
from pollgui.model.wheel import Wheel
from pollgui.model.wheel_edits import interval_of, sequence_of
from pollgui.presentation.description import setting_in_words
from pollgui.presentation.display import WHEEL_PERIOD, WHEEL_ROUNDS, Display
from pollgui.presentation.plant_words import words_for
from pollgui.studies.optimisation.goal import Goal
from pollgui.studies.optimisation.outcome import Change, Outcome, missed_by
from pollgui.studies.optimisation.space import CHOICES, Rule

_LONGEST_ORDER = 60
_NO_SAVING = 0.002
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
_NTH = {2: "second", 3: "third", 4: "fourth", 5: "fifth", 6: "sixth", 8: "eighth", 10: "tenth"}


def in_words(
    found: Outcome, display: Display | None = None, on_history: Sequence[str] = ()
) -> list[str]:
    """Paragraphs: the verdict, the changes, what was allowed, and how far it can be trusted."""
    present = found.present
    if display is None:
        unit = unit_of_calendar(present.calendar)
        display = Display.of(Project((present if unit else present.replace(calendar=None),), unit))
    display = replace(display.with_stored_results, fill_rate=found.goal.fill_rate)
    words = words_for(display.view, [present])
    changes = [
        f"• {words(_change(found, each, display))}{_worth(found, each)}" for each in found.changes
    ]
    results = [result for result in (found.after, found.before) if result]
    warnings = [result.warning for result in results]
    if found.goal.key != "cost":
        warnings += [result.stock_for(found.goal.fill_rate).warning for result in results]
    return [
        _verdict(found, display),
        *_about_free_waiting(found),
        *on_history,
        *_about_hopeless_products(found),
        *changes,
        *_about_the_period(found, display),
        *_about_the_price_of_targets(found, display),
        *_about_free_changeovers(found, display),
        _scope(found),
        _basis(found),
        *list(filter(None, warnings))[:1],
    ]


def so_far(best: System, figure: float, goal: Goal, display: Display) -> str:
    """The best plan of a search that is still running, with its rough figure."""
    size = f"a {goal.name(best).removeprefix('total ')} of about {brief(figure, 3)}"
    if goal.key == "money":
        period = display.costing_period
        size = (
            f"about {display.money(figure * display.scale(best).length(period.unit))} {period.per}"
        )
    if best.wheel:
        return f"Best so far, at {size}: {_wheel_in_words(best, display).partition(', in the')[0]}."
    has_runs = any(queue.minimum_run for queue in best.queues)
    return f"Best so far, at {size}: {'Minimum runs' if has_runs else _ROUTINGS[best.routing]}."


def _scope(found: Outcome) -> str:
    over, features = found.space.over, found.present.features
    allowed = ", ".join(key.replace("-", " ") for key in CHOICES if key in over)
    rules = {
        "limit": "limits",
        "minimum-run": "minimum runs",
        "visit-time-limit": "longest runs",
    }
    kept = [
        words
        for key, words in rules.items()
        if key not in over and key.replace("-", "_") in features
    ]
    scope = f"Allowed to change: {allowed}."
    return f"{scope} The {' and '.join(kept)} were kept as they are." if kept else scope


def _basis(found: Outcome) -> str:
    plans = f"{grouped(found.tried)} {'plan was' if found.tried == 1 else 'plans were'} compared"
    if found.methods:
        labels = " and ".join(f"“{METHODS[key].label}”" for key in found.methods)
        plans += f" by the method{'s' if found.methods[1:] else ''} {labels}"
    if found.is_optimal:
        return f"Optimal: every possible plan was tried; {plans}."
    return f"Best found: {plans}; a better one may exist."


def _verdict(found: Outcome, display: Display) -> str:
    before, after, goal = found.before, found.after, found.goal.name(found.present)
    if after is None:
        return "The server is overloaded in every plan that was tried."
    missing = ", ".join(missed_by(after, found.hopeless))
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
    size = percent(abs(gain))
    if found.goal.key == "money":
        old, new = (money_outputs(display).total.read(result) for result in (before, after))
        span = f"from {display.money(float(old or 0))} to {display.money(float(new or 0))}"
        size += f", {span} {display.costing_period.per}"
    if missed_by(before, found.hopeless):
        direction = "falls" if gain > 0 else "rises"
        effect = f"The {goal} {direction} by {size}."
        other = " other" * bool(found.hopeless)
        confirmed = ", also in simulation" * (not missing)
        return f"This plan meets all{other} targets{confirmed}. {effect}{caution}"
    if gain > math.hypot(*map(found.goal.relative_noise, (before, after))):
        return f"This plan cuts the {goal} by {size}, as simulation confirms.{caution}"
    return f"This plan is better by the formula, but by too little for simulation to see.{caution}"


def _about_free_waiting(found: Outcome) -> Iterator[str]:
    names = [q.name for q in found.present.queues if q.made_to == "order" and not q.has_target]
    if names and found.is_better and found.goal.key != "cost":
        yield (
            f"Mind that the customers of {listed(names, 3)} may wait very long under this plan: "
            "without a target lead time, waiting costs nothing. Give one, and search again."
        )


def _about_hopeless_products(found: Outcome) -> Iterator[str]:
    if found.hopeless:
        yield (
            f"No plan keeps the shelf life of {listed(found.hopeless)}: one minimum run lasts "
            "longer. That takes a smaller minimum run, or making to order."
        )


def _period_in_words(period: float, system: System, display: Display) -> str:
    wheeled = system.replace(routing="skip-empty", wheel=Wheel(period))
    return setting_in_words(WHEEL_PERIOD, wheeled, display)


def _about_the_period(found: Outcome, display: Display) -> Iterator[str]:
    if found.rounding is None or not found.is_better:
        return
    period, saving = found.rounding
    if saving < _NO_SAVING:
        yield "Whole days or weeks cost nothing here: no other period that was tried is cheaper."
    else:
        other = _period_in_words(period, found.present, display)
        yield f"Whole days or weeks have a price: {other} would be {percent(saving)} cheaper."


def _about_the_price_of_targets(found: Outcome, display: Display) -> Iterator[str]:
    if found.bargain is None:
        return
    plan, saving, missed = found.bargain
    other = "another plan"
    if plan.wheel:
        period = _period_in_words(plan.wheel.period, found.present, display)
        other = f"a wheel with a period of {period}"
    yield (
        f"The targets have a price: {other} would be about {percent(saving, 0)} cheaper, but "
        f"miss those of {listed(missed)}."
    )


def _about_free_changeovers(found: Outcome, display: Display) -> Iterator[str]:
    system = found.present
    if found.after is None or not system.total_switchover:
        return
    if system.has_changeover_costs and found.goal.key == "money":
        return
    counted, per = all_changeovers(display, system), display.counting_period(system).per
    new, old = (counted.read(r) if r else None for r in (found.after, found.before))
    needs = f"This plan needs {brief(float(new or 0), 3)} of them {per}"
    if found.changes and isinstance(old, float):
        needs += f", against {brief(old, 3)} now"
    if system.has_changeover_costs:
        yield f"This goal takes changeovers as free, and the total cost does not. {needs}."
    else:
        yield (
            f"Changeovers were taken as free. {needs}. What does an hour of them cost? With that "
            "(the switching cost) and a holding cost, the plan is chosen by money."
        )


def _wheel_in_words(system: System, display: Display) -> str:
    period = setting_in_words(WHEEL_PERIOD, system, display).removeprefix("1 ")
    sequence = sequence_of(system)
    names = ", ".join(system.names[row] for row in sequence)
    words = f"Run a wheel every {period}, in the sequence {names}."
    by_rounds = defaultdict(list)
    for row in sequence:
        interval = interval_of(system, row)
        if interval is None or interval not in (1, *_NTH):
            return f"{words} Its rounds: {setting_in_words(WHEEL_ROUNDS, system, display)}."
        first = next(turn for turn, visits in enumerate(system.rounds, start=1) if row in visits)
        by_rounds[interval, first].append(system.names[row])
    for (interval, first), members in sorted(by_rounds.items()):
        if interval > 1:
            words += f" Every {_NTH[interval]} round, from round {first}: {', '.join(members)}."
    if system.routing == "skip-empty":
        words += " Pass a product by while it is not needed."
    return words


def _runs_in_words(system: System, display: Display) -> str:
    starts = []
    for queue in (queue for queue in system.queues if queue.minimum_run):
        start = f"{queue.name} at {amount(queue.minimum_run or 0)}"
        if queue.longest_hold:
            start += f" or after {brief(queue.longest_hold)} {display.scale(system).name()}"
        starts.append(start)
    if not starts:
        return "Drop the minimum runs."
    return f"Start a product once so many units wait: {'; '.join(starts)}."


def _design_in_words(found: Outcome, display: Display) -> str | None:
    """None if the wheel and the minimum runs stay as they are."""
    best, present, sentences = found.space.system_of(found.plan), found.present, []
    runs = [{q.name: (q.minimum_run, q.longest_hold) for q in s.queues} for s in (best, present)]
    if best.wheel == present.wheel and runs[0] == runs[1]:
        return None
    if best.wheel:
        sentences.append(_wheel_in_words(best, display))
    else:
        sentences += ["Drop the wheel."] if present.wheel else []
        is_ordered = best.routing != "oldest-first"
        order = f", in the order {route_in_words(best, 60)}" if is_ordered else ""
        sentences.append(f"{_ROUTINGS[best.routing]}{order}.")
    if runs[0] != runs[1]:
        sentences.append(_runs_in_words(best, display))
    return " ".join(sentences)


def _change(found: Outcome, change: Change, display: Display) -> str:
    present, plan = found.present, found.plan
    if change.row is not None:
        rules = change.undone.rules[change.row], plan.rules[change.row]
        return _rule_change(present.names[change.row], *rules, display.time_unit)
    if designed := _design_in_words(found, display):
        return designed
    best = found.space.system_of(plan)
    if plan.routing == "priority":
        return f"{_ROUTINGS[plan.routing]}: {', '.join(best.names[:60])}."
    if plan.routing != change.undone.routing:
        order = f", in the order {route_in_words(best, 60)}" * (
            plan.route != change.undone.route and plan.routing != "oldest-first"
        )
        return f"{_ROUTINGS[plan.routing]}{order}."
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
    """Each is counted after those above it, so that they add up to the whole change."""
    if len(found.changes) == 1 or found.before is None:
        return ""
    if change.worth is None:
        return " It works only with the next." if any(c.worth for c in found.changes) else ""
    direction = "takes off" if change.worth >= 0 else "adds"
    goal = found.goal.name(found.present)
    return f" That {direction} {percent(abs(change.worth))} of today's {goal}."
