"""A server that fails at random while it works, and resumes after a repair."""

from typing import Annotated

from msgspec.structs import force_setattr

from pollgui.basics import limits
from pollgui.basics.errors import InputError
from pollgui.model.declaration import Declared, Dimension
from pollgui.model.distribution import Distribution, NonNegative, Value, checked_time


class Breakdowns(Value, frozen=True):
    """Failures come while the server serves or switches, after `mean_uptime` on average.

    Args:
        mean_uptime: The mean busy time between two failures.
        repair: The Distribution of a repair time.

    >>> Breakdowns(90, Distribution(10, 1)).availability
    0.9
    """

    mean_uptime: Annotated[
        NonNegative,
        Declared(
            "mean uptime",
            "The average time that the server works between two breakdowns (MTBF).",
            Dimension.TIME,
            version=2,
        ),
    ]
    repair: Annotated[
        Distribution,
        Declared(
            "repair time",
            "The average time that a breakdown lasts (MTTR). At the same availability, a few long "
            "repairs cause more waiting than many short ones.",
            Dimension.TIME,
            version=2,
        ),
    ]

    def __post_init__(self) -> None:
        force_setattr(self, "mean_uptime", checked_time(self.mean_uptime, "mean_uptime"))
        if not isinstance(self.repair, Distribution):
            raise InputError("repair must be a Distribution")
        if self.mean_uptime == 0 or self.repair.mean == 0:
            raise InputError("the mean uptime and the repair time must be above 0")
        if self.availability < limits.LOWEST_AVAILABILITY:
            raise InputError("the availability must be at least 1%")

    @staticmethod
    def of(availability: float, repair: Distribution) -> "Breakdowns | None":
        """None for a server that is always available."""
        if not limits.LOWEST_AVAILABILITY <= availability <= 1:
            raise InputError("the availability must lie between 1% and 100%")
        if availability == 1:
            return None
        return Breakdowns(repair.mean * availability / (1 - availability), repair)

    @property
    def availability(self) -> float:
        return self.mean_uptime / (self.mean_uptime + self.repair.mean)

    @property
    def added_spread(self) -> float:
        """What repairs add to a time's variance, for each unit of its mean with repairs."""
        return (1 + self.repair.scv) * (1 - self.availability) * self.repair.mean

    def effective(self, time: Distribution) -> Distribution:
        """The time with the repairs that interrupt it, by its mean and SCV."""
        if time.mean == 0:
            return time
        mean = time.mean / self.availability
        scv = time.scv + self.added_spread / mean
        if scv > limits.LARGEST_SCV:
            raise InputError("a repair is a million times as long as a service or a switch-over")
        return Distribution(mean, scv)
