"""How a time is spread over each queue's customers, whichever method found it."""

from abc import ABC, abstractmethod

import numpy as np
from numpy.typing import NDArray

from pollgui.basics.errors import InputError
from pollgui.basics.numbers import Floats, brief

PerQueue = float | Floats


class Spread(ABC):
    """The waits or the times in system. Arrays have one element a queue; NaN where unknown."""

    def __init__(self, queues: int) -> None:
        self._queues = queues
        self._percentiles: dict[bytes, Floats] = {}

    @property
    @abstractmethod
    def sd(self) -> Floats:
        """The standard deviation."""

    @property
    @abstractmethod
    def resolution(self) -> Floats:
        """A bound for the chances that the method cannot tell from 0."""

    @property
    def _least_resolved(self) -> Floats:
        return self.resolution

    @abstractmethod
    def tail(self, row: int) -> tuple[Floats, Floats]:
        """Times from 0 upwards, and the chance that this queue's time is longer than each."""

    @abstractmethod
    def _times_passed_by(self, shares: Floats) -> Floats: ...

    @abstractmethod
    def _shares_beyond(self, times: Floats) -> Floats: ...

    def percentile(self, percent: PerQueue) -> Floats:
        shares = self._shares(percent)
        if (key := shares.tobytes()) not in self._percentiles:
            self._percentiles[key] = self._times_passed_by(shares)
        return self._percentiles[key].copy()

    def percentile_half_width(self, percent: PerQueue) -> Floats | None:
        """Of a simulated percentile's 95% confidence interval."""
        return None

    def chance_longer_than(self, time: PerQueue) -> Floats:
        """Never 0: where `is_bound` says so, the chance is at most this."""
        chances = self._shares_beyond(self._each(time))
        return np.where(chances <= self._least_resolved, self.resolution, chances)

    def is_bound(self, time: PerQueue) -> NDArray[np.bool_]:
        return self._shares_beyond(self._each(time)) <= self._least_resolved

    def chance_half_width(self, time: PerQueue) -> Floats | None:
        return None

    def chances_in_words(self, time: float) -> list[str]:
        """Such as "0.052", "0.052 ± 0.004" or "below 0.0002"."""
        margins = self.chance_half_width(time)
        return [
            f"below {brief(chance, 2)}"
            if is_bound
            else brief(chance, 3) + ("" if margins is None else f" ± {brief(margins[row], 2)}")
            for row, (chance, is_bound) in enumerate(
                zip(self.chance_longer_than(time).tolist(), self.is_bound(time), strict=True)
            )
        ]

    def _each(self, value: PerQueue) -> Floats:
        try:
            return np.broadcast_to(np.asarray(value, dtype=float), self._queues).copy()
        except (TypeError, ValueError):
            raise InputError(
                f"give one number, or one for each of the {self._queues} queues; for several, "
                "use wait_percentiles, sojourn_percentiles or chances_of_waiting_longer"
            ) from None

    def _shares(self, percent: PerQueue) -> Floats:
        percents = self._each(percent)
        if not ((percents >= 0) & (percents <= 100)).all():
            raise InputError("a percentile must lie between 0 and 100")
        return 1 - percents / 100
