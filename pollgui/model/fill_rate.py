"""The share of the demand that a stock is to serve at once."""

from dataclasses import dataclass
from typing import Literal, get_args

from pollgui.basics.errors import InputError, quoted
from pollgui.basics.numbers import brief
from pollgui.model.lead_time import USUAL_SHARE, checked_share

Counted = Literal["orders", "units"]
COUNTED: tuple[Counted, ...] = get_args(Counted)


@dataclass(frozen=True)
class FillRate:
    """An order counts only if it is served in full. In units, a part of an order counts too."""

    share: float = USUAL_SHARE
    of: Counted = "orders"

    def __post_init__(self) -> None:
        checked_share(self.share, "the fill rate")
        if self.of not in COUNTED:
            raise InputError(f'a fill rate is of "orders" or of "units", not {quoted(self.of)}')

    def __str__(self) -> str:
        return f"{brief(100 * self.share)}% of the {self.of}"
