"""When the server leaves a queue. Each discipline is one row of a table."""

from typing import Literal, NamedTuple, get_args

from pollgui.basics.errors import InputError, parse_choice, quoted

Discipline = Literal[
    "exhaustive", "gated", "limited", "globally-gated",
    "binomial-gated", "binomial-exhaustive", "bernoulli", "decrementing",
]  # fmt: skip
DISCIPLINES: tuple[Discipline, ...] = get_args(Discipline)

Gate = Literal["none", "visit", "round"]
Takes = Literal["all", "one", "each by chance"]
GATES: tuple[Gate, ...] = get_args(Gate)
TAKES: tuple[Takes, ...] = get_args(Takes)


class Traits(NamedTuple):
    gate: Gate = "none"
    """Whether those who come after the start of the visit, or of the round, must wait."""
    takes: Takes = "all"
    """By how many of those present at its start a visit shortens the queue."""
    stops_by_chance: bool = False
    """Whether after each service the visit goes on only with the chance."""
    if_certain: Discipline | None = None
    """The discipline that it is with a chance of 1; None if it has no chance."""


TRAITS: dict[Discipline, Traits] = {
    "exhaustive": Traits(),
    "gated": Traits("visit"),
    "limited": Traits(),
    "globally-gated": Traits("round"),
    "binomial-gated": Traits("visit", "each by chance", if_certain="gated"),
    "binomial-exhaustive": Traits("none", "each by chance", if_certain="exhaustive"),
    "bernoulli": Traits(stops_by_chance=True, if_certain="exhaustive"),
    "decrementing": Traits(takes="one"),
}
WITH_A_LIMIT: tuple[Discipline, ...] = ("limited", "gated")


def parse_discipline(text: str) -> Discipline:
    """Read a discipline from its name or the start of it, in any letter case."""
    word = text.strip().casefold()
    if word and "binomial-".startswith(word):
        raise InputError(
            f'discipline {quoted(text)}: say "binomial-gated" or "binomial-exhaustive"'
        )
    return "decrementing" if word[:4] == "semi" else parse_choice(text, DISCIPLINES, "discipline")
