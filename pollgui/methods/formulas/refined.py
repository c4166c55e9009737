"""The exact solver, with each arrival stream as variable as it looks on the scales that matter.

docs/methods.md derives its three steps. The limits fix their form. The constants matter in none of
the limits, and `python -m tests.benchmarks.calibration` fits them to simulations.
"""

from copy import copy
from functools import cached_property
from typing import NamedTuple

import numpy as np

from pollgui.basics.numbers import Floats
from pollgui.methods.formulas.ages import Ages, in_portions
from pollgui.methods.formulas.dispersion import Dispersion
from pollgui.methods.formulas.moments import Moments


class Constants(NamedTuple):
    """Most say how many times some duration counts in a time scale."""

    pair_age: float = 1.75
    pair_backlog: float = 3.5
    pair_service: float = 1.75
    pair_own_wait: float = 6.0
    brief_age: float = 0.85
    brief_backlog: float = 0.25
    brief_weight: float = 1 / 3
    late_stretch: float = 2.0
    gated_load: float = 0.25
    gated_flatness: float = 2.5
    echo_backlog: float = 1.2
    echo_rounds: float = 1 / 3
    gated_echo_return: float = 1 / 3
    exhaustive_echo_lingering: float = 4.3
    exhaustive_echo_return: float = 2.7
    gated_echo_weight: float = 2.75
    exhaustive_echo_weight: float = 0.6


CALIBRATED = Constants()

_SCV_SETTLED_IN_ONE_STEP = 5
_BACKLOG_STEPS = 8
_NEWTON_STEPS = 3
_SLOPE_STEP = 1e-3
_FLOOR_WIDTH = 0.02
_TINY = 1e-12


def waits(m: Moments, loads: Floats, constants: Constants = CALIBRATED) -> Floats:
    return in_portions(lambda m, loads: Refinement(m, loads, constants).waits(), m, loads)


class Refinement:
    """Every array is by load and queue."""

    def __init__(self, m: Moments, loads: Floats, constants: Constants = CALIBRATED) -> None:
        self.m, self._c, self._load = m, constants, loads[:, None]
        self.ages = ages = Ages(m, loads)
        self._rate = ages.queue_load / m.service_mean
        self.dispersion = Dispersion(m.given.queues)
        self.alone = np.where(m.gated, 0, self._wait_alone())
        """The GI/G/1 wait of an exhaustive queue."""
        no_ages = np.zeros((2, *self._rate.shape))
        self._age, self._next_age = ages.typical() if m.total_switchover else no_ages
        self._rounds = ages.memory[:, None]
        self._on_itself = (1 + m.gated * ages.queue_load) * ages.own_residual()
        # Bursts build up a backlog, which lengthens the very scale on which they count.
        self._backlog = self._backlog_with(0)
        for _ in range(1 if m.arrival_scv.max() <= _SCV_SETTLED_IN_ONE_STEP else _BACKLOG_STEPS):
            self._backlog = self._backlog_with(self._x(self._pair_scale()))

    def waits(self) -> Floats:
        base, late_pairs = self.pairs
        delay = self.m.service_mean / 2 * (self.own_delay + self.echo)
        return _kept_positive(base, delay + late_pairs)

    def at_last_load(self) -> "Refinement":
        """Saves solving again for the load that ended a curve."""
        last, last_ages = copy(self), copy(self.ages)
        for part in (last, last_ages):
            for name, value in vars(part).items():
                if isinstance(value, np.ndarray) and value.dtype == float:
                    setattr(part, name, value[-1:])
        last.ages, last.pairs = last_ages, (self.pairs[0][-1:], self.pairs[1][-1:])
        return last

    @cached_property
    def pairs(self) -> tuple[Floats, Floats]:
        """Step 1: pairs of arrivals lengthen the same rounds.

        Returns the wait, and what a queue's own pairs add to it because it feels them a round later
        than the others do.
        """
        ages, c, pair = self.ages, self._c, self._pair_scale()
        brief = c.brief_age * self._age + c.brief_backlog * self._backlog_with(0)
        brief = brief / ages.slack + c.pair_own_wait * self.alone
        x_pair, x_brief, x_later = self._x(np.array([pair, brief, c.late_stretch * pair]))
        self.count_scv = 1 + x_pair + c.brief_weight * (x_brief - x_pair)
        residual = ages.residual(
            ages.variance(ages.visit_variance(self.m.service_scv + self.count_scv))
        )
        base = np.where(self.m.gated, (1 + ages.queue_load) * residual, residual + self.alone)
        return base, ages.queue_load * self._on_itself * (x_later - x_pair)

    @cached_property
    def own_delay(self) -> Floats:
        """Step 2, for a gated queue: a customer delays all who come within a round alike."""
        reach = self._next_age + self.m.residual_service
        flatness = self._c.gated_flatness * self._next_age / reach
        delay: Floats = self.m.gated * self._reshaped(self._direct_scale(), flatness, 0)
        return delay

    @cached_property
    def echo(self) -> Floats:
        """Step 3: that delay lengthens the other queues' visits, and comes back later."""
        m, c, slack, direct = self.m, self._c, self.ages.slack, self._direct_scale()
        others = self._load * m.others_share
        lingering = c.echo_backlog * self._backlog + c.echo_rounds * self._age * self._rounds
        returning = self._on_itself * (1 + m.service_scv)
        if_gated = (
            c.gated_echo_return * (returning - m.residual_service).clip(0) / (self._load + _TINY)
        )
        if_exhaustive = c.exhaustive_echo_return * returning * slack / (others + _TINY)
        echo = direct + np.where(
            m.gated,
            lingering + if_gated,
            self._age + c.exhaustive_echo_lingering * lingering + if_exhaustive,
        )
        x_echo, x_direct = self._x(np.array([echo, direct]))
        weight = np.where(m.gated, c.gated_echo_weight, c.exhaustive_echo_weight / slack)
        delay: Floats = weight * others * (x_echo - x_direct)
        return delay

    def dependence_on_scale(self) -> Floats:
        """How much x of step 1 changes between half and twice its time scale."""
        shorter, longer = self._x(np.multiply.outer([0.5, 2], self._pair_scale()))
        change: Floats = np.abs(longer - shorter)
        return change

    def _wait_alone(self) -> Floats:
        """Step 2, for an exhaustive queue: (1 - ρ) W = ρ E[B^res] + E[B] x(W + E[B^res]) / 2.

        That is exact for Poisson arrivals, and for exponential service with any arrivals.
        """
        m, slack, own_load = self.m, self.ages.slack, self.ages.queue_load
        half, service = m.service_mean / 2, m.residual_service
        # Between regular arrivals, a regular service is over sooner than an exponential one.
        regularity = np.where(m.is_batched, 1, (1 - m.arrival_scv**2).clip(0))
        flatness = (1 - m.service_scv).clip(0) * regularity
        # A more variable service is a short or a long one, as in its two-moment fit.
        split = np.sqrt(((m.service_scv - 1) / (m.service_scv + 1)).clip(0))
        wait: Floats = own_load * half * (m.arrival_scv + m.service_scv) / slack
        for _ in range(0 if m.gated.all() else _NEWTON_STEPS):
            scale = wait + service
            scales = np.multiply.outer([1, 1 + _SLOPE_STEP], scale)
            here, beyond = self._reshaped(scales, flatness, split)
            slope = slack - half * (beyond - here) / (_SLOPE_STEP * scale)
            excess = slack * wait - own_load * service - half * here
            wait = np.maximum(wait - excess / np.maximum(slope, slack / 10), 0)
        return wait

    def _x(self, scale: Floats) -> Floats:
        return self.dispersion(self._rate * scale)

    def _reshaped(self, scale: Floats, flatness: Floats, split: Floats | float) -> Floats:
        """x for an effect that fades as two exponentials, with the same area as one.

        With a `flatness` it ends more abruptly than one, and with a `split` more slowly.
        """
        is_split, narrow = split > 0, scale / (1 + flatness / 2)
        scales = narrow * (1 + split), narrow * np.where(is_split, 1 - split, 1 / 2)
        first, second = self._x(np.array(scales))
        x: Floats = first + np.where(is_split, 1 / 2, -flatness) * (second - first)
        return x

    def _backlog_with(self, excess: Floats | float) -> Floats:
        m = self.m
        work = self.ages.queue_load * (m.residual_service + m.service_mean * excess / 2)
        total: Floats = work.sum(axis=1, keepdims=True).clip(0)
        return total / (1 - self._load)

    def _pair_scale(self) -> Floats:
        """How long two arrivals can lie apart and still lengthen the same rounds."""
        c, rounds = self._c, self._rounds
        lasting = self._age * (c.pair_age + rounds) + c.pair_backlog * self._backlog * rounds
        own = c.pair_service * self.m.residual_service + c.pair_own_wait * self.alone
        scale: Floats = lasting / self.ages.slack + own
        return scale

    def _direct_scale(self) -> Floats:
        """How long an arrival delays a later one of its own queue directly."""
        service = self.m.residual_service
        gated = self._next_age * (1 + self._c.gated_load * self._load) + service
        return np.where(self.m.gated, gated, 2 * (self.alone + service))


def _kept_positive(base: Floats, correction: Floats) -> Floats:
    """Their sum, bent smoothly away from 0 where the correction takes nearly all of the base."""
    ratio = np.divide(correction, base, out=np.zeros_like(base), where=base > 0)
    factor: Floats = _FLOOR_WIDTH * np.logaddexp(0, (1 + ratio) / _FLOOR_WIDTH)
    return base * factor
