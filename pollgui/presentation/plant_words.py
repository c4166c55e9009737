"""The model's keys and terms as a planner says them."""

import re
from collections.abc import Callable, Iterable
from functools import partial

from pollgui.model.disciplines import Discipline
from pollgui.model.system import Routing, System
from pollgui.presentation.display import View

DISCIPLINES: dict[Discipline, str] = {
    "exhaustive": "until nothing is left",
    "gated": "what waited at its start",
    "limited": "a set number of orders",
    "globally-gated": "what waited at the round's start",
}
"""Each follows the word "runs"."""

ROUTINGS: dict[Routing, str] = {
    "fixed": "every product in turn",
    "skip-empty": "in turn, passing what is not needed",
    "oldest-first": "the oldest order first",
    "priority": "by priority",
}

_TERMS = {
    "switch-over": "changeover",
    "time switching": "time in changeovers",
    "time between arrivals": "time between orders",
    "service": "run",
    "SCV": "variability",
    "queue": "product",
    "server": "machine",
    "customer": "order",
}
_TERM = re.compile(rf"\b(?:(an?) )?({'|'.join(_TERMS)})(s?)\b", re.IGNORECASE)
_BY_FOLDED = {term.casefold(): word for term, word in _TERMS.items()}
_IN_QUOTES = '"[^"]*"', "“[^”]*”"

Words = Callable[[str], str]
"""Puts a text in the words of a view."""


def in_plant_words(text: str, names: Iterable[str] = ()) -> str:
    """What stands in quotes stays as it is, and so do the user's `names`."""
    at_risk = sorted((name for name in names if name in text and _TERM.search(name)), key=len)
    kept = "|".join([*_IN_QUOTES, *map(re.escape, reversed(at_risk))])
    pieces = re.split(f"({kept})", text)
    pieces[::2] = [_TERM.sub(_translated, piece) for piece in pieces[::2]]
    return "".join(pieces)


def _translated(match: re.Match[str]) -> str:
    article, term, plural = match.groups()
    word = _BY_FOLDED[term.casefold()] + plural
    if term[0].isupper() and term != "SCV":
        word = word.capitalize()
    if not article:
        return word
    return f"{article[0]}{'n' if word[0].lower() in 'aeiou' else ''} {word}"


def in_view(text: str, view: View) -> str:
    """One of Pollgui's own texts, in the words of the view."""
    return in_plant_words(text) if view == "plant" else text


def words_for(view: View, systems: Iterable[System]) -> Words:
    """For texts in which these scenarios' names, or those of their products, may stand."""
    if view != "plant":
        return str
    names = {name for system in systems for name in (system.name, *system.names, *system.groups)}
    return partial(in_plant_words, names=names)


def as_discipline(text: str) -> str:
    """The discipline whose planner's words start with this text; any other text stays as it is."""
    typed = text.strip().casefold().removeprefix("runs ")
    named = (key for key, words in DISCIPLINES.items() if typed and words.startswith(typed))
    return next(named, text)
