"""The first two moments of the queues' ages, from which `exact` and `refined` get their waits.

A queue's age is the time since its last gate: the start of its last visit if it is gated, the end
if it is exhaustive. A visit lasts `growth` times the age plus noise, so every age is linear in the
ages at the start of the round and in the round's visit noises and switch-overs. A binomial visit
serves only its chance's share of the age, and leaves the rest.
"""

from collections.abc import Callable
from functools import cached_property
from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

from pollgui.basics.numbers import Floats
from pollgui.methods.formulas.moments import Moments

Number = TypeVar("Number", np.float64, np.complex128)

_MOST_SQUARINGS = 60
_ELEMENTS_AT_ONCE = 4_000_000


class Ages:
    """Every array has the loads along its first axis.

    Without switch-overs the server gets equal constant ones that shrink to 0. Means and variances
    then shrink alike, so they are kept per unit of switch-over, and squared means drop out.
    """

    def __init__(self, m: Moments, loads: Floats) -> None:
        self.m = m
        self.queue_load = np.outer(loads, m.load_share)
        self.slack = np.where(m.gated, 1, (1 - loads)[:, None] + np.outer(loads, m.others_share))
        """1 - ρ_i for an exhaustive queue, whose arrivals prolong its visit, and else 1."""
        self.growth = self.queue_load / self.slack
        self._at_visit, self._at_end = self._one_round()
        queues, visits = len(m.gated), len(m.route)
        self._by_queue = np.argsort(m.route, kind="stable")
        self._firsts = np.searchsorted(m.route[self._by_queue], np.arange(queues))
        self._carry = self._at_end[..., :queues]
        switchovers = m.switchover_mean if m.total_switchover else np.full(visits, 1 / visits)
        added = self._at_end[..., -visits:] @ switchovers
        self._fading = np.eye(queues) - self._carry
        at_start = np.linalg.solve(self._fading, added[..., None])
        self.mean: Floats = (self._at_visit[..., :queues] @ at_start)[..., 0]
        """The mean age of the visited queue at the start of each visit."""
        self.mean += self._at_visit[..., -visits:] @ switchovers

    def _one_round(self) -> tuple[Floats, Floats]:
        """Coefficients of (starting ages, visit noises, switch-overs) in the age at each visit,
        and in each age at the end of the round."""
        loads, queues = self.growth.shape
        visits = len(self.m.route)
        now = np.zeros((loads, queues + 2 * visits))
        gate = np.zeros((queues, *now.shape))
        gate[np.arange(queues), :, np.arange(queues)] = -1
        at_visit = np.empty((visits, *now.shape))
        growth, gated = self.growth.T[..., None], self.m.gated.tolist()
        chances = self.m.chance.tolist()
        noises, switchovers = now.T[queues:], now.T[queues + visits :]
        for visit, queue in enumerate(self.m.route.tolist()):
            own_gate = gate[queue]
            age = np.subtract(now, own_gate, out=at_visit[visit])
            served = age if chances[queue] == 1 else chances[queue] * age
            if gated[queue]:
                own_gate[...] = now
            now += growth[queue] * served
            noises[visit] = 1
            if not gated[queue]:
                own_gate[...] = now
            if served is not age:
                own_gate -= age - served
            switchovers[visit] = 1
        return at_visit.swapaxes(0, 1), (now - gate).swapaxes(0, 1)

    def visit_variance(self, scv: Floats) -> Floats:
        """The variance of each visit's noise, for this sum of the arrival and service SCVs."""
        m = self.m
        per_age = m.chance * self.queue_load * m.service_mean * scv / self.slack**3
        noise: Floats = per_age[:, m.route] * self.mean
        return noise

    def variance(self, visit_variance: Floats) -> Floats:
        """The variance of the age at each visit."""
        queues = len(self.m.gated)
        switching = np.broadcast_to(self.m.switchover_variance, visit_variance.shape)
        noise = np.concatenate((visit_variance, switching), axis=1)[:, None, :]
        fresh = self._at_end[..., queues:]
        at_start = _lyapunov(self._carry, (fresh * noise) @ fresh.mT)
        carried, added = self._at_visit[..., :queues], self._at_visit[..., queues:]
        variance: Floats = np.einsum("lvq,lvq->lv", carried @ at_start, carried)
        variance += np.einsum("lvk,lvk,lk->lv", added, added, noise[:, 0])
        return variance

    def own_residual(self) -> Floats:
        """What a queue's own visits add to its residual, per unit of its load and of SCV.

        Three rounds are followed exactly, and the rest as a geometric series.
        """
        queues, route = len(self.m.gated), self.m.route
        noises = slice(queues, queues + len(route))
        squares, state = self._at_visit[..., noises] ** 2, self._at_end[..., noises]
        fading = (self.memory / (1 + self.memory))[:, None, None]
        for weight in (1, 1, 1 / (1 - fading**2)):
            squares += weight * (self._at_visit[..., :queues] @ state) ** 2
            state = self._carry @ state
        noise = (self.m.service_mean / self.slack**3)[:, route] * self.mean
        variance: Floats = np.einsum("lvk,vk,lk->lv", squares, route[:, None] == route, noise)
        return self.per_queue(variance) / (2 * self.per_queue(self.mean))

    @cached_property
    def memory(self) -> Floats:
        """For how many further rounds a disturbance lasts: r / (1 - r) if it fades by r a round."""
        later = np.linalg.solve(self._fading, self._carry)
        squared = later @ later
        # Close to the largest eigenvalue, quicker, and like it the same wherever the round starts.
        fourth_power: Floats = np.einsum("lij,lji->l", squared, squared).clip(0)
        return fourth_power**0.25

    def typical(self) -> Floats:
        """Each queue's mean age at a visit, and at the visit after the one a customer waits for."""
        visits = self._by_queue
        following = np.roll(visits, -1)
        following[np.append(self._firsts[1:], len(visits)) - 1] = visits[self._firsts]
        next_age = np.empty_like(self.mean)
        next_age[:, visits] = self.mean[:, following]
        total = self.per_queue(self.mean)
        counts = self.m.system.visits_per_round
        return np.array([total / counts, self.per_queue(self.mean * next_age) / total])

    def per_queue(self, per_visit: NDArray[Number]) -> NDArray[Number]:
        """Sums over each queue's visits."""
        return np.add.reduceat(per_visit[:, self._by_queue], self._firsts, axis=1)

    def residual(self, variance: Floats) -> Floats:
        """Σ E[age²] / (2 Σ E[age]) for each queue."""
        second = variance + self.mean**2 if self.m.total_switchover else variance
        return self.per_queue(second) / (2 * self.per_queue(self.mean))


def _lyapunov(carry: Floats, added: Floats) -> Floats:
    """Solve P = carry P carryᵀ + added, doubling the number of rounds summed at each step."""
    for _ in range(_MOST_SQUARINGS):
        added = added + carry @ added @ carry.mT
        carry = carry @ carry
        if carry.max() * carry.shape[-1] < 1e-8:  # what is left is of the order of its square
            break
    return added


def in_portions(
    waits: Callable[[Moments, Floats], Floats], m: Moments, loads: Floats, weight: int = 1
) -> Floats:
    """Take as many loads at a time as fit in a modest amount of memory."""
    size = max(_ELEMENTS_AT_ONCE // weight // (len(m.gated) + 2 * len(m.route)) ** 2, 1)
    return np.concatenate([waits(m, loads[at : at + size]) for at in range(0, len(loads), size)])
