"""How one scenario differs from another, in a few phrases."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from pollgui.basics.errors import listed
from pollgui.basics.numbers import grouped, percent
from pollgui.model.distribution import Distribution
from pollgui.model.inputs import Input
from pollgui.model.queue import Queue
from pollgui.model.route_edits import times_between
from pollgui.model.system import Changeover, System
from pollgui.model.units import known_unit, seconds_in
from pollgui.presentation.description import changeover_in_words
from pollgui.presentation.display import (
    WHEEL_PERIOD,
    WHEEL_ROUNDS,
    Display,
    groups_in_use,
    shown_inputs,
)
from pollgui.presentation.report_words import (
    VISIT_ORDER,
    label_of,
    setting_label,
    settings_of,
    value_of,
)

_MOST_LISTED = 2
_LONGEST_VALUE = 70
_LONGEST_NEW_VALUE = 160
_TOLERANCE = 1e-3


class _Difference(NamedTuple):
    whose: str
    old_words: str
    new_words: str
    old_value: object
    new_value: object

    @property
    def growth(self) -> float | None:
        old, new = self.old_value, self.new_value
        if isinstance(old, float | int) and isinstance(new, float | int) and old and old != new:
            return new / old - 1
        return None


def has_same_hours(old: System, new: System) -> bool:
    return math.isclose(_week(old), _week(new))


def has_same_demand(old: System, new: System) -> bool:
    """Whether each product has the same units a week, ordered in the same kind of hours."""
    always = {bool(s.calendar and s.calendar.has_closed_arrivals) for s in (old, new)}
    before, after = (
        {queue.name: queue.arrival_rate * queue.units * _week(system) for queue in system.queues}
        for system in (old, new)
    )
    return (
        len(always) == 1
        and before.keys() == after.keys()
        and all(math.isclose(before[name], after[name], rel_tol=_TOLERANCE) for name in before)
    )


def has_same_targets(old: System, new: System) -> bool:
    def targets(system: System) -> dict[str, object]:
        weeks = ((queue.shelf_life or 0) / _week(system) for queue in system.queues)
        return {
            queue.name: (queue.target_wait, queue.target_lead_time, f"{life:.4g}")
            for queue, life in zip(system.queues, weeks, strict=True)
        }

    return targets(old) == targets(new)


def _week(system: System) -> float:
    return seconds_in("week", system.calendar)


def changes_in_words(old: System, new: System, display: Display) -> list[str]:
    """The same change to many queues is one phrase. What follows the week is given by the week."""
    if known_unit(display.time_unit):
        display = replace(display, units=display.units | {"demand": "week"})
        if not has_same_hours(old, new):
            # The time between arrivals changes with the hours, although the demand does not.
            display = replace(display, view="plant", units=display.units | {"holding cost": "year"})
    phrases = []
    for verb, one, other in (("adds", new, old), ("drops", old, new)):
        if names := [name for name in one.names if name not in other.names]:
            phrases.append(f"it {verb} {listed(names, _MOST_LISTED)}")
    phrases += _settings(old, new, display)
    shared = [name for name in old.names if name in new.names]
    for _, each in shown_inputs(new, display, groups_in_use(old) | groups_in_use(new)):
        if each.key != "switchover mean":
            differences = [_of_queue(each, name, old, new, display) for name in shared]
            phrases += _summary(label_of(each.key, each.label, display), differences)
    phrases += _summary("changeover", list(_changeovers(old, new, shared, display)))
    return phrases + _summary("cost in the matrix", list(_matrix_costs(old, new, shared, display)))


def _settings(old: System, new: System, display: Display) -> Iterator[str]:
    before, after = settings_of(old, display), settings_of(new, display)
    implied = set()
    if set(old.names) != set(new.names):
        implied |= before.keys() & after.keys() & {VISIT_ORDER, WHEEL_ROUNDS}
    if WHEEL_ROUNDS in before.keys() ^ after.keys():
        implied.add(VISIT_ORDER)
    if old.wheel and new.wheel:
        if math.isclose(old.wheel.period / _week(old), new.wheel.period / _week(new)):
            implied.add(WHEEL_PERIOD)
        reads_the_same = before.get(WHEEL_ROUNDS) == after.get(WHEEL_ROUNDS)
        if reads_the_same and old.wheel.rounds != new.wheel.rounds:
            yield "the sequence of the wheel's rounds"
    for key in before | after:
        if key not in implied and before.get(key) != after.get(key):
            yield _from_to(setting_label(key, display), before.get(key, ""), after.get(key, ""))


def _of_queue(
    each: Input[Queue], name: str, old: System, new: System, display: Display
) -> _Difference:
    a, b = (system.queues[system.row_of(name)] for system in (old, new))
    unit = display.unit_of(each.key)
    return _Difference(
        f"of {name}",
        value_of(each, a, old, display),
        value_of(each, b, new, display),
        each.shown(a, display.scale(old), unit),
        each.shown(b, display.scale(new), unit),
    )


def _changeovers(
    old: System, new: System, shared: Sequence[str], display: Display
) -> Iterator[_Difference]:
    """Those of the matrix, and the queues' own where the matrix leaves any use for them."""

    def difference(whose: str, a: Distribution, b: Distribution) -> _Difference:
        words = changeover_in_words(a, old, display), changeover_in_words(b, new, display)
        return _Difference(whose, *words, a.mean, b.mean)

    for name in shared:
        if any(s.row_of(name) not in s.overridden for s in (old, new)):
            a, b = (s.queues[s.row_of(name)].switchover for s in (old, new))
            yield difference(f"of {name}", a, b)
    for pair in _pairs(old, new, shared):
        yield difference(" → ".join(pair), _entry(old, pair), _entry(new, pair))


def _matrix_costs(
    old: System, new: System, shared: Sequence[str], display: Display
) -> Iterator[_Difference]:
    for pair in _pairs(old, new, shared):
        times = _entry(old, pair), _entry(new, pair)
        a, b = (time.cost if isinstance(time, Changeover) else None for time in times)
        if a is not None or b is not None:
            before, after = ("" if cost is None else display.money(cost) for cost in (a, b))
            yield _Difference(f"for {' → '.join(pair)}", before, after, a, b)


def _pairs(old: System, new: System, shared: Sequence[str]) -> list[tuple[str, str]]:
    known = {*shared, *old.groups.keys() & new.groups.keys()}
    pairs = dict.fromkeys((c.source, c.target) for s in (old, new) for c in s.changeovers)
    return [pair for pair in pairs if known.issuperset(pair)]


def _entry(system: System, pair: tuple[str, str]) -> Distribution:
    """The matrix's own time for two queues or groups, or else one that they take instead."""
    times = times_between(system, *pair)
    entries = (t for t in times if isinstance(t, Changeover) and (t.source, t.target) == pair)
    return next(entries, times[0])


def _summary(label: str, inputs: Sequence[_Difference]) -> list[str]:
    changed = [each for each in inputs if each.old_words != each.new_words]
    if len(changed) <= _MOST_LISTED:
        return [_from_to(f"{label} {c.whose}", c.old_words, c.new_words) for c in changed]
    is_partial = any(each.old_words == each.new_words and each.old_value != 0 for each in inputs)
    which = f"{label} in {grouped(len(changed))} cases" if is_partial else f"every {label}"
    if len({each.new_words for each in changed}) == 1:
        return [f"{which} to {changed[0].new_words or 'none'}"]
    growths = [each.growth for each in changed if each.growth is not None]
    if len(growths) < len(changed):
        return [which]
    decimals = 0 if max(map(abs, growths)) >= 0.02 else 1
    low, high = (percent(end(growths), decimals, signed=True) for end in (min, max))
    return [f"{which} by {low}" if low == high else f"{which} by {low} to {high}"]


def _from_to(what: str, old: str, new: str) -> str:
    if len(new) > _LONGEST_NEW_VALUE:
        return f"the {what}"
    if max(len(old), len(new)) > _LONGEST_VALUE:
        return f"{what} to {new or 'none'}"
    return f"{what} from {old or 'none'} to {new or 'none'}"
