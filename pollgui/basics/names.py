"""Rules for the names of queues, scenarios and time units."""

import re
import textwrap
import unicodedata
from collections.abc import Callable, Collection, Iterable
from functools import lru_cache
from itertools import takewhile

from pollgui.basics import limits
from pollgui.basics.errors import InputError, quoted

_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\ud800-\udfff\ufffe\uffff]")


def check_name(name: str, what: str = "name") -> None:
    if not isinstance(name, str):
        raise InputError(f"the {what} must be text, not {quoted(name)}")
    if not name.strip():
        raise InputError(f"the {what} must not be empty")
    if len(name) > limits.NAME_LENGTH:
        raise InputError(f"the {what} is longer than {limits.NAME_LENGTH} characters")
    if _UNPRINTABLE.search(name):
        raise InputError(f"the {what} must be one line of printable text")


def check_distinct(names: Iterable[str], what: str) -> None:
    seen: set[str] = set()
    for name in names:
        if name.strip() in seen:
            raise InputError(f"two {what} have the name {quoted(name)}; each needs its own")
        seen.add(name.strip())


def unused_name(wanted: str, taken: Collection[str]) -> str:
    """The wanted name, numbered if it is taken: Red, Red 2, Red 3."""
    used = {name.strip() for name in taken}
    name = wanted[: limits.NAME_LENGTH].strip()
    stem, number = re.sub(r" \d{1,4}$", "", name)[: limits.NAME_LENGTH - 6], 1
    while name in used:
        number += 1
        name = f"{stem} {number}"
    return name


def shortened(text: str, most: int = 24) -> str:
    return text if len(text) <= most else text[: most - 1] + "…"


def wrapped(text: str, width: int = 20) -> str:
    """On several lines, for the heading of a narrow column."""
    return textwrap.fill(text, width, break_long_words=False, break_on_hyphens=False)


@lru_cache(maxsize=32)
def short_names(names: tuple[str, ...], most: int = 24) -> tuple[str, ...]:
    """Cut to a length, where that keeps them apart: at the end, the start or in the middle."""
    if all(len(name) <= most for name in names):
        return names
    shared = len(list(takewhile(lambda letters: len(set(letters)) == 1, zip(*names, strict=False))))
    shared *= len(names) > 1
    shared = names[0].rfind(" ", 0, shared) + 1 or max(shared - 2, 0)
    half = (most - 1) // 2
    ways: list[Callable[[str], str]] = [
        lambda name: shortened(name, most),
        lambda name: shortened(f"…{name[shared:]}" if shared else name, most),
        lambda name: name if len(name) <= most else f"{name[: most - 1 - half]}…{name[-half:]}",
    ]
    for way in ways[int(shared > most // 2) :]:
        if len(set(short := tuple(map(way, names)))) == len(names):
            return short
    return tuple(shortened(f"{row}. {name}", most) for row, name in enumerate(names, start=1))


def folded(text: str) -> str:
    """In lower case, without accents and stray spaces: for comparing what people type."""
    letters = unicodedata.normalize("NFKD", text.casefold())
    return " ".join("".join(c for c in letters if not unicodedata.combining(c)).split())


def name_key(name: str) -> str:
    """What stays the same when a name is typed again: its letters and digits, and a few signs."""
    plain = "".join(re.findall(r"[^\W_]|[+%]|(?<=\d)[.,](?=\d)", folded(name))).replace(",", ".")
    return (plain.lstrip("0") or "0") if plain.isdecimal() else plain or name.strip()
