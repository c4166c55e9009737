"""How one scenario differs from another, in a few phrases."""

from collections.abc import Iterator, Sequence

import numpy as np

from pollgui.basics.errors import listed
from pollgui.basics.names import shortened
from pollgui.basics.numbers import percent
from pollgui.model.distribution import Distribution
from pollgui.model.route_edits import times_between
from pollgui.model.system import Changeover, System
from pollgui.presentation.description import changeover_in_words, input_in_words, settings_in_words
from pollgui.presentation.display import Display, groups_in_use, shown_inputs

_MOST_LISTED = 2
_LONGEST_VALUE = 70

Difference = tuple[str, str, str, object, object]
"""Whose input it is, its words before and after, and its values before and after."""


def changes_in_words(old: System, new: System, display: Display) -> list[str]:
    """The same change to many queues is one phrase."""
    before, after = settings_in_words(old, display), settings_in_words(new, display)
    phrases = []
    for word, own, other in (("adds", new, old), ("drops", old, new)):
        if names := [name for name in own.names if name not in other.names]:
            phrases.append(f"it {word} {listed(names, _MOST_LISTED)}")
            for label in before.keys() & after.keys() & {"Visit order", "Wheel rounds"}:
                before[label] = after[label]
    for label in before | after:
        if before.get(label) != after.get(label):
            phrases.append(_from_to(label.lower(), before.get(label, ""), after.get(label, "")))
    shared = [name for name in old.names if name in new.names]
    groups = groups_in_use(old) | groups_in_use(new)
    for _, each in shown_inputs(new, display, groups):
        if each.key != "switchover mean":
            differences: list[Difference] = []
            for name in shared:
                a, b = (s.queues[s.row_of(name)] for s in (old, new))
                words = input_in_words(each, a, old, display), input_in_words(each, b, new, display)
                differences.append((f"of {name}", *words, each.read(a), each.read(b)))
            phrases += _summary(each.label, differences)
    return phrases + _summary("changeover", list(_changeovers(old, new, shared, display)))


def _changeovers(
    old: System, new: System, shared: Sequence[str], display: Display
) -> Iterator[Difference]:
    """Those of the matrix, and the queues' own where the matrix leaves any use for them."""
    for name in shared:
        if any(s.row_of(name) not in s.overridden for s in (old, new)):
            a, b = (s.queues[s.row_of(name)].switchover for s in (old, new))
            words = changeover_in_words(a, old, display), changeover_in_words(b, new, display)
            yield f"of {name}", *words, a.mean, b.mean
    known = {*shared, *old.groups.keys() & new.groups.keys()}
    for pair in dict.fromkeys((c.source, c.target) for s in (old, new) for c in s.changeovers):
        if known.issuperset(pair):
            a, b = (_entry(system, pair) for system in (old, new))
            words = changeover_in_words(a, old, display), changeover_in_words(b, new, display)
            yield " → ".join(pair), *words, a.mean, b.mean


def _entry(system: System, pair: tuple[str, str]) -> Distribution:
    """The matrix's own time for two queues or groups, or else one that they take instead."""
    times = times_between(system, *pair)
    own = (t for t in times if isinstance(t, Changeover) and (t.source, t.target) == pair)
    return next(own, times[0])


def _summary(label: str, inputs: Sequence[Difference]) -> list[str]:
    changed = [each for each in inputs if each[1] != each[2]]
    if len(changed) <= _MOST_LISTED:
        return [_from_to(f"{label} {whose}", old, new) for whose, old, new, _, _ in changed]
    kept = [each for each in inputs if each[1] == each[2] and each[3] != 0]
    which = f"{label} in {len(changed):,} cases" if kept else f"every {label}"
    ratios = [
        b / a if isinstance(a, float | int) and isinstance(b, float | int) and a else np.nan
        for *_, a, b in changed
    ]
    if len({each[2] for each in changed}) == 1:
        return [f"{which} to {changed[0][2] or 'none'}"]
    if ratios[0] != 1 and np.allclose(ratios, ratios[0], rtol=1e-3):
        return [f"{which} by {percent(ratios[0] - 1, 0, signed=True)}"]
    return [which]


def _from_to(what: str, old: str, new: str) -> str:
    if max(len(old), len(new)) > _LONGEST_VALUE:
        return f"{what} to {shortened(new, 6 * _LONGEST_VALUE) or 'none'}"
    return f"{what} from {old or 'none'} to {new or 'none'}"
