"""A product wheel: rounds that are due at regular times."""

import re
from collections.abc import Iterable
from typing import Annotated

from msgspec.structs import force_setattr

from pollgui.basics import limits
from pollgui.basics.errors import InputError
from pollgui.model.arguments import NONE, Kept, expect_all
from pollgui.model.declaration import Declared, Dimension
from pollgui.model.distribution import NonNegative, Value, checked_time

Rounds = tuple[tuple[str, ...], ...]

_NAME_AND_SEPARATOR = re.compile(r'\s*(?:"((?:[^"]|"")*)"\s*|([^,;]*))([,;]|\Z)')


class Wheel(Value, frozen=True):
    """Round k is due k periods after the week's first opening. Until then the server rests.

    Args:
        period: The time from one round to the next.
        rounds: The names of each round's visits. They repeat in turn; without them, every round
            is the visit order.

    >>> weekly = line.replace(wheel=Wheel(40, [["Red", "Blue"], ["Red"]]))
    >>> weekly.total_switchover
    1.0
    """

    period: Annotated[
        NonNegative,
        Declared(
            "wheel period",
            "The time from one round to the next, such as 1 week. After a round the server rests "
            "until the next is due; a late round begins at once. Leave it empty for no wheel.",
            Dimension.TIME,
        ),
    ]
    rounds: Annotated[
        Kept[Rounds | None, Iterable[Iterable[str]] | None],
        Declared(
            "wheel rounds",
            "The products of each round, in their order. The rounds repeat in turn, so a product "
            "can run in every second round only.",
            Dimension.TEXT,
        ),
    ] = NONE

    def __post_init__(self) -> None:
        force_setattr(self, "period", checked_time(self.period, "period"))
        if self.period == 0:
            raise InputError("the wheel's period must be above 0")
        if self.rounds is None:
            return
        if isinstance(self.rounds, str) or not isinstance(self.rounds, Iterable):
            raise InputError('rounds must be lists of names, such as [["A", "B"], ["A"]]')
        rounds = tuple(expect_all(names, str, "names of a round") for names in self.rounds)
        force_setattr(self, "rounds", rounds)
        limits.check_count(len(rounds), limits.ROUNDS, "rounds")
        limits.check_count(sum(map(len, rounds)), limits.VISITS, "visits in the rounds")


def rounds_as_text(rounds: Rounds) -> str:
    """Such as "A, B; A, C". A name is in quotes if it could be misread without them."""

    def spelled(name: str) -> str:
        is_plain = name == name.strip() and not re.search('[,;"]', name)
        return name if is_plain else '"' + name.replace('"', '""') + '"'

    return "; ".join(", ".join(map(spelled, names)) for names in rounds).strip()


def parse_rounds(text: str) -> Rounds:
    rounds: list[list[str]] = [[]]
    for in_quotes, plain, separator in _NAME_AND_SEPARATOR.findall(text):
        if name := in_quotes.replace('""', '"') or plain.strip():
            rounds[-1].append(name)
        if separator == ";":
            rounds.append([])
    return tuple(map(tuple, rounds))
