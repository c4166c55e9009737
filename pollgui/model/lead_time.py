"""A promise about the time in system, such as 95% within three days."""

from typing import Annotated

from msgspec.structs import force_setattr

from pollgui.basics.dates import WEEK_SECONDS
from pollgui.basics.errors import InputError
from pollgui.model.calendar import Calendar
from pollgui.model.declaration import Declared, Dimension
from pollgui.model.distribution import NonNegative, Value, checked_amount, checked_time

USUAL_SHARE = 0.95
LOWEST_SHARE, HIGHEST_SHARE = 0.01, 0.9999


def checked_share(share: float, name: str) -> float:
    if not LOWEST_SHARE <= checked_amount(share, name, float("inf")) <= HIGHEST_SHARE:
        raise InputError(f"{name} must lie between 0.01 and 0.9999; 0.95 means 95%")
    return float(share)


class LeadTime(Value, frozen=True, omit_defaults=False):
    """A target: this `share` of the customers is finished `within` this time of arriving.

    Args:
        within: The longest time in system.
        share: Of the customers, from 0.01 to 0.9999.
        on_the_clock: Whether `within` counts closed hours too, as a promise in calendar days does.

    >>> LeadTime(within=48).share
    0.95
    """

    within: Annotated[
        NonNegative,
        Declared(
            "target lead time",
            "The time, from its arrival, within which an order should be finished. The results "
            "then show who meets it, and how far demand can grow. Leave it empty for none.",
            Dimension.TIME,
            title="Lead time",
            affects_waits=False,
            version=2,
        ),
    ]
    share: Annotated[
        NonNegative,
        Declared(
            "target share",
            "The share of the orders that must be finished within the target lead time.",
            Dimension.SHARE,
            title="For (%)",
            affects_waits=False,
            version=2,
        ),
    ] = USUAL_SHARE
    on_the_clock: Annotated[
        bool,
        Declared(
            "a target lead time on the calendar",
            "The same promise in calendar time, such as 7 days, which counts nights and weekends "
            "too. It takes the place of one in working time.",
            Dimension.TEXT,
            title="Or on the calendar",
        ),
    ] = False

    def __post_init__(self) -> None:
        force_setattr(self, "within", checked_time(self.within, "within"))
        force_setattr(self, "share", checked_share(self.share, "share"))
        if self.within == 0:
            raise InputError("the target lead time must be above 0")
        if not isinstance(self.on_the_clock, bool):
            raise InputError("on_the_clock must be true or false")

    def in_working_time(self, calendar: Calendar | None) -> float:
        """Roughly, for a promise on the clock: how much work fits in it varies by weekday."""
        if calendar and self.on_the_clock:
            return self.within * calendar.week_seconds / WEEK_SECONDS
        return self.within
