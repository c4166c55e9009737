"""Errors whose message is meant for the user."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from difflib import get_close_matches
from typing import TypeVar

Choice = TypeVar("Choice", bound=str)


class InputError(ValueError):
    """Something the user gave cannot be used. The message names the place and the cause.

    >>> Distribution(-1, 0)
    Traceback (most recent call last):
    pollgui.basics.errors.InputError: mean must not be negative
    """


class Ambiguous(InputError):
    """The input can be read in several ways. `choices` maps the option's values to examples."""

    def __init__(self, message: str, option: str, choices: Mapping[str, str]) -> None:
        super().__init__(message)
        self.option, self.choices = option, choices


@contextmanager
def located(place: str) -> Iterator[None]:
    """Put a place in front of any InputError raised inside."""
    try:
        yield
    except InputError as error:
        error.args = (f"{place}: {error}",)
        raise


def quoted(text: object, most: int = 40) -> str:
    """The user's text for a message, cut short and made printable."""
    shown = "".join(c if c.isprintable() else " " for c in str(text)[: most + 1])
    return f'"{shown[:most]}…"' if len(shown) > most else f'"{shown}"'


def suggestion(word: str, known: Iterable[str]) -> str:
    """A sentence that offers the nearest known word, or else lists a few."""
    choices = list(known)
    by_folded = {choice.casefold(): choice for choice in choices}
    nearest = get_close_matches(word[:100].casefold(), by_folded, n=1, cutoff=0.55)
    if nearest:
        return f"Did you mean {quoted(by_folded[nearest[0]])}?"
    listed = ", ".join(quoted(choice) for choice in choices[:12])
    return f"Choose from {listed}{', …' if len(choices) > 12 else '.'}"


def parse_choice(text: str, choices: Sequence[Choice], what: str) -> Choice:
    """Read one of some words from itself or the start of it, in any letter case."""
    word = text.strip().casefold()
    for choice in choices:
        if word and choice.startswith(word.replace(" ", "-")):
            return choice
    raise InputError(f"unknown {what} {quoted(text.strip())}. {suggestion(word, choices)}")


def listed(texts: Sequence[str], most: int = 8) -> str:
    """The first few of the user's texts, for a message."""
    more = f" and {len(texts) - most} more" if len(texts) > most else ""
    return ", ".join(map(quoted, texts[:most])) + more
