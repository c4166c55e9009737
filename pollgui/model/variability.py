"""How much a time varies, in words as well as by its SCV."""

from pollgui.basics.errors import parse_choice
from pollgui.basics.numbers import brief, parse_number

WORDS = {"constant": 0.0, "regular": 0.25, "random": 1.0, "bursty": 3.0}
HELP = (
    "How much it varies, as the variance divided by the squared mean (SCV). Type a number or a "
    "word: constant (0), regular (0.25), random (1) or bursty (3)."
)


def parse_scv(text: str) -> float:
    """A word, the start of one, or a number; also what `scv_in_words` gives."""
    word, bracket, number = text.strip().partition("(")
    if bracket:
        return parse_number(number.removesuffix(")"))
    if word.isalpha() and word.casefold() not in ("nan", "inf"):
        return WORDS[parse_choice(word, list(WORDS), "variability")]
    return parse_number(word)


def scv_in_words(scv: float) -> str:
    """The word for it, or else the number."""
    return next((word for word, value in WORDS.items() if value == scv), brief(scv, 3))
