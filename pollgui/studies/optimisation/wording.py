"""A recommendation in plain words."""

from pollgui.methods.registry import METHODS
from pollgui.methods.result import Result
from pollgui.model.display import Display
from pollgui.model.numbers import percent, with_margin
from pollgui.model.route_edits import route_in_words
from pollgui.model.system import System
from pollgui.studies.optimisation.optimise import Recommendation, cost_noise
from pollgui.studies.optimisation.space import canonical


def in_words(found: Recommendation) -> list[str]:
    """Paragraphs: the verdict, how far it can be trusted, and the changes."""
    changes = [f"• {change}" for change in _changes(found.present, found.best)]
    how = f"by the method “{METHODS[found.method].label}”"
    basis = (
        f"Optimal: all {found.tried:,} possible set-ups were compared {how}."
        if found.is_optimal
        else f"Best found: {found.tried:,} set-ups were compared {how}; a better one may exist."
    )
    warnings = [r.warning for r in (found.after, found.before) if r and r.warning]
    return [_verdict(found), *changes, basis, *warnings[:1]]


def _verdict(found: Recommendation) -> str:
    before, after = found.before, found.after
    if after is None:
        return "The server is overloaded in every set-up that was tried."
    missing = ", ".join(after.missed_targets)
    if found.verdict == "out of reach":
        claim = (
            "The targets cannot be met" if found.is_optimal else "No set-up found meets the targets"
        )
        closest = "the present one" if found.best is found.present else "this one"
        still = f", in which they are still missed by {missing}" if missing else ""
        return f"{claim} with these changes alone. The closest set-up is {closest}{still}."
    if found.verdict == "nothing better":
        return "Nothing beats the present set-up by as much as 0.1%. Keep it."
    caution = f" In the simulation {missing} just misses its target." if missing else ""
    if before is None:
        return f"This set-up ends the overload, as simulation confirms.{caution}"
    difference = after.waiting_cost - before.waiting_cost
    change = percent(abs(difference) / before.waiting_cost if before.waiting_cost else 0)
    if found.verdict == "not confirmed":
        return (
            f"Keep the present set-up. The one below looked better, but simulates {change} worse."
        )
    if before.missed_targets and not missing:
        direction = "rises" if difference > 0 else "falls"
        return f"This set-up meets all targets, also in simulation. Cost {direction} by {change}."
    if -difference > cost_noise(before, after):
        return f"This set-up cuts the waiting cost by {change}, as simulation confirms.{caution}"
    return f"This set-up is slightly better, but by too little for simulation to confirm.{caution}"


def _changes(present: System, best: System) -> list[str]:
    changes = []
    if canonical(present.route) != canonical(best.route):
        changes.append(
            f"Visit {route_in_words(best, 60)}, in place of {route_in_words(present, 60)}."
        )
    for old, new in zip(present.queues, best.queues, strict=True):
        if old.discipline != new.discipline:
            meaning = (
                "only those present when the server arrives"
                if new.discipline == "gated"
                else "until it is empty"
            )
            changes.append(f"Make {new.name} {new.discipline}: serve {meaning}.")
        if old.batch_size != new.batch_size:
            changes.append(
                f"Group {new.name} in batches of {new.batch_size}, not {old.batch_size}."
            )
    return changes


def before_and_after(found: Recommendation, display: Display) -> tuple[list[str], list[list[str]]]:
    """Headings and rows of the simulated figures."""
    unit, length = display.result_unit(found.present), display.result_length(found.present)

    def figures(result: Result | None) -> list[tuple[float, float] | None]:
        if result is None or result.half_width is None:
            return [None] * (len(found.present.queues) + 1)
        waits = zip(result.mean_wait / length, result.half_width / length, strict=True)
        return [(result.waiting_cost, result.cost_half_width), *waits]

    labels = ["Waiting cost", *(f"{name}: mean wait ({unit})" for name in found.present.names)]
    rows = []
    for label, old, new in zip(labels, figures(found.before), figures(found.after), strict=True):
        change = percent(new[0] / old[0] - 1, signed=True) if old and new and old[0] else "–"
        rows.append([label, *(with_margin(*x) if x else "overloaded" for x in (old, new)), change])
    if found.best is found.present:
        return ["Simulated", "Now"], [row[:2] for row in rows]
    return ["Simulated", "Before", "After", "Change"], rows
