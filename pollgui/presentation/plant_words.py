"""The model's keys and terms as a planner says them."""

import re

from pollgui.model.queue import Discipline
from pollgui.model.system import Routing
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
    "service": "run",
    "SCV": "variability",
    "queue": "product",
    "server": "machine",
    "customer": "order",
}
_TERM = re.compile(rf"\b(?:(an?) )?({'|'.join(_TERMS)})(s?)\b", re.IGNORECASE)
_BY_FOLDED = {term.casefold(): word for term, word in _TERMS.items()}


def in_plant_words(text: str) -> str:
    """For Pollgui's own labels and help. A user's names must not pass through it."""

    def translated(match: re.Match[str]) -> str:
        article, term, plural = match.groups()
        word = _BY_FOLDED[term.casefold()] + plural
        word = word.capitalize() if term.istitle() or term == "Switch-over" else word
        if not article:
            return word
        return f"{article[0]}{'n' if word[0].lower() in 'aeiou' else ''} {word}"

    return _TERM.sub(translated, text)


def in_view(text: str, view: View) -> str:
    """One of Pollgui's own texts, in the words of the view."""
    return in_plant_words(text) if view == "plant" else text


def as_discipline(text: str) -> str:
    """The discipline whose planner's words start with this text; any other text stays as it is."""
    typed = text.strip().casefold().removeprefix("runs ")
    named = (key for key, words in DISCIPLINES.items() if typed and words.startswith(typed))
    return next(named, text)
