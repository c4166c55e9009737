"""A random time: an interarrival, service or switch-over time."""

import math
from collections.abc import Sequence
from typing import Annotated, Self

import msgspec
import numpy as np
from msgspec import Meta, Struct
from msgspec.structs import force_setattr, replace

from pollgui.basics import limits
from pollgui.basics.errors import InputError, quoted, suggestion
from pollgui.basics.numbers import Floats, brief
from pollgui.model import families
from pollgui.model.arguments import EMPTY, Kept
from pollgui.model.families import FAMILY_LABELS, Family

# For the published schema only: the checks below word the same rule better.
NonNegative = Annotated[float, Meta(extra_json_schema={"minimum": 0})]

_SCV_TOLERANCE = 1e-6
_NOT_GIVEN = float("nan")
_HIGHEST_PEAK = 0.999
_NEAR_ZERO = 0.1  # of the mean: the bin in which the data's density at zero is estimated


class Value(Struct, frozen=True, forbid_unknown_fields=True, omit_defaults=True, dict=True):
    """Base of the model's immutable values."""

    def replace(self, **changes: object) -> Self:
        """A validated copy with some fields changed."""
        return replace(self, **changes)


class Distribution(Value, frozen=True):
    """A time with a mean and an SCV (variance / mean²).

    Without a family its shape is the two-moment fit. `peak` places a triangle's mode between its
    minimum (0) and its maximum (1); it is also a shifted family's minimum, as a share of the mean,
    and the share of zeros of a family with those.
    `data` holds an empirical shape, rescaled to `mean`.

    Args:
        mean: The average, in the project's unit of time.
        scv: 0 for a constant, 1 for a purely random time, and above 1 for a bursty one. It can be
            left out where the family settles it.
        family, peak, data: The shape, such as "lognormal"; docs/file-format.md lists them.

    >>> Distribution(mean=4, scv=0.25).variance
    4.0
    >>> Distribution(4, family="exponential").scv
    1.0
    """

    mean: NonNegative
    scv: NonNegative = msgspec.field(default_factory=lambda: _NOT_GIVEN)
    family: Family | None = None
    peak: NonNegative = 0.5
    data: Kept[tuple[NonNegative, ...], Sequence[float] | Floats] = EMPTY

    def __post_init__(self) -> None:
        force_setattr(self, "mean", checked_time(self.mean, "mean"))
        force_setattr(self, "peak", checked_amount(self.peak, "peak", 1))
        if self.family is not None and self.family not in FAMILY_LABELS:
            raise InputError(
                f"unknown family {quoted(self.family)}. {suggestion(self.family, FAMILY_LABELS)}"
            )
        if self.family == "empirical":
            self._check_data()
        elif len(self.data):
            raise InputError('data belongs to the family "empirical" only')
        if self.family in families.CORES and self.peak > _HIGHEST_PEAK:
            raise InputError(f"family {self.family} needs a peak of at most {_HIGHEST_PEAK}")
        scv = self._only_scv() if self.scv is _NOT_GIVEN else self.scv
        force_setattr(self, "scv", checked_amount(scv, "scv", limits.LARGEST_SCV))
        if not self.allows_scv(self.scv):
            low, high = self._scv_range()
            span = (
                f"from {brief(low)} to {brief(high)}"
                if high < math.inf
                else f"of {brief(low)} or more"
            )
            wanted = f"of {brief(low, 9)}" if low == high else span
            raise InputError(f"family {self.family} needs an scv {wanted}, not {brief(self.scv)}")

    def _only_scv(self) -> float:
        low, high = self._scv_range()
        if low != high:
            raise InputError('"scv" is missing; only a family such as "exponential" settles it')
        return low

    def _check_data(self) -> None:
        limits.check_count(len(self.data), limits.DATA_VALUES, "data values")
        values = np.array(self.data, dtype=float)
        in_range = (values >= 0) & (values <= limits.LONGEST_TIME)
        if not in_range.all() or not (values >= limits.SHORTEST_TIME).any():
            raise InputError("data must be times of 0 or more, at least one of them above 0")
        force_setattr(self, "data", tuple(values.tolist()))

    @staticmethod
    def of_data(values: Sequence[float] | Floats) -> "Distribution":
        """The distribution that draws each of the values equally often."""
        data = np.asarray(values, dtype=float)
        if not (data > 0).any():
            raise InputError("data must hold at least one time above 0")
        return Distribution(float(data.mean()), _scv(data), "empirical", data=tuple(data.tolist()))

    def _scv_range(self) -> tuple[float, float]:
        if self.family == "empirical":
            return (_scv(np.array(self.data)),) * 2
        return families.scv_range(self.family, self.peak) if self.family else (0, math.inf)

    def allows_scv(self, scv: float) -> bool:
        low, high = self._scv_range()
        return low * (1 - _SCV_TOLERANCE) <= scv <= high * (1 + _SCV_TOLERANCE)

    def scaled(self, factor: float) -> Self:
        return self.replace(mean=self.mean * factor)

    def with_scv(self, scv: float) -> Self:
        """Keep the family if it can have this SCV, else fall back on the two-moment fit."""
        if self.allows_scv(scv):
            return self.replace(scv=scv)
        return self.replace(scv=scv, family=None, peak=0.5, data=())

    @property
    def variance(self) -> float:
        return self.scv * self.mean**2

    @property
    def shape(self) -> Family:
        """The family that is drawn from, with special cases under their simplest name."""
        if self.mean == 0 or self.scv < families.NEGLIGIBLE_SCV:
            return "constant"
        if self.scv == 1 and self.family in ("erlang", "hyperexponential", "gamma", "weibull"):
            return "exponential"
        return self.family or families.two_moment_family(self.scv)

    @property
    def parameters(self) -> dict[str, float]:
        return families.parameters(self.shape, self.mean, self.scv, self.peak)

    @property
    def core(self) -> "Distribution":
        """What is left without its minimum and its zeros."""
        if self.shape not in families.CORES:
            return self
        mean, scv = families.core_moments(self.shape, self.mean, self.scv, self.peak)
        return Distribution(mean, min(scv, limits.LARGEST_SCV), families.CORES[self.shape])

    @property
    def minimum(self) -> float:
        """The shift of a shifted family, and else 0."""
        return self.peak * self.mean if self.shape in families.SHIFTED else 0.0

    @property
    def zeros(self) -> float:
        """The share of zeros of a family with those, and else 0."""
        return self.peak if self.shape in families.WITH_ZEROS else 0.0

    @property
    def values(self) -> Floats:
        """An empirical shape's data, rescaled to the mean."""
        data: Floats = np.array(self.data)
        return data * (self.mean / float(data.mean()))

    @property
    def density_at_zero(self) -> float:
        """E[A]g(0): how likely two arrivals are to come together, relative to Poisson."""
        scv, shape = self.scv, self.shape
        unbounded = (shape in ("gamma", "weibull") and scv > 1) or self.zeros > 0
        if self.family is None or unbounded or shape in ("exponential", "hyperexponential"):
            return 2 * scv / (scv + 1) if scv > 1 else scv**4  # Whitt's rule
        if shape == "empirical":
            return float(np.mean(self.values < _NEAR_ZERO * self.mean)) / _NEAR_ZERO
        p = self.parameters
        if shape == "erlang" and p["k"] == 2:
            return p["p"] * p["rate"] * self.mean
        starts_at_zero = p.get("min", math.inf) < _SCV_TOLERANCE * self.mean
        if starts_at_zero and shape == "uniform":
            return 1 / 2
        return 2 / 3 if starts_at_zero and self.peak == 0 else 0.0


def checked_amount(value: float, field: str, most: float) -> float:
    """The value as a float, if it lies between 0 and `most`."""
    if isinstance(value, bool) or not isinstance(value, int | float | np.number):
        raise InputError(f"{field} must be a number, not {quoted(value)}")
    if value != value:
        raise InputError(f"{field} must be a number, not NaN")
    if value < 0:
        raise InputError(f"{field} must not be negative")
    if value > most:
        raise InputError(f"{field} must be at most {most:g}")
    return float(value)


def checked_time(value: float, field: str) -> float:
    time = checked_amount(value, field, limits.LONGEST_TIME)
    if 0 < time < limits.SHORTEST_TIME:
        raise InputError(f"{field} is too small: times start at {limits.SHORTEST_TIME:g}")
    return time


def _scv(data: Floats) -> float:
    return float(data.var() / data.mean() ** 2)
