"""Converting between what columns count: cases and bottles, tonnes and kilograms."""

from collections.abc import Sequence

import numpy as np

from pollgui.basics.errors import quoted
from pollgui.basics.numbers import Floats
from pollgui.importing.asking.doubts import Account, any_column, as_role
from pollgui.importing.cells.columns import Column

_MEASURES = (
    {"g": 1e-3, "kg": 1.0, "t": 1e3, "lb": 0.45359237},
    {"ml": 1e-3, "l": 1.0, "hl": 100.0, "m3": 1e3},
    {"ft": 0.3048, "m": 1.0, "km": 1e3},
)
_ANY = (None, "unit")


def fixed_ratio(source: str | None, target: str | None) -> float | None:
    if source == target:
        return 1.0
    sizes = next((s for s in _MEASURES if source in s and target in s), None)
    return sizes[source or ""] / sizes[target or ""] if sizes else None


def conversion(
    source: str | None, target: str | None, packs: Sequence[Column], account: Account
) -> Floats | float:
    """How many of the target one of the source is, by the columns that give a pack's contents."""
    if (fixed := fixed_ratio(source, target)) is not None:
        return fixed
    for strict in (True, False):
        for pack in packs:
            inner, outer = pack.heading.noun, next(iter(pack.heading.per_nouns), None)
            if outer is None and "pack" in pack.heading.concepts:  # As in "Case size".
                inner, outer = None, inner
            contents = np.where(pack.values > 0, pack.values, np.nan) / pack.heading.per_count
            for power, (first, second) in ((1, (source, target)), (-1, (target, source))):
                ratios = _ratio(first, outer, strict), _ratio(inner, second, strict)
                is_tied = strict or fixed_ratio(first, outer) or fixed_ratio(inner, second)
                if ratios[0] and ratios[1] and is_tied and source and target:
                    account.note(f"Converted {source} to {target} by {quoted(pack.header)}.")
                    return (ratios[0] * contents * ratios[1]) ** power
    if source not in _ANY and target not in _ANY:
        text = f"One column counts by the {source} and another by the {target}"
        account.ask("packs", f"{text}; they were taken to be the same.", any_column("pack"))
    elif packs and (source or target) not in _ANY:
        text = f"It is unclear whether {quoted(packs[0].header)} is needed to match the demand"
        answer = as_role("parallel", packs[0].header)
        account.ask("packs", f"{text} to the run rate; it was not used.", answer)
    return 1.0


def _ratio(source: str | None, target: str | None, strict: bool) -> float | None:
    """Unless it is `strict`, a plain "unit" can be anything."""
    fixed = fixed_ratio(source, target)
    return fixed if fixed or strict else 1.0 if source in _ANY or target in _ANY else None
