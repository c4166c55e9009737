"""The first four cumulants of each queue's age at its visits.

The ages' generating function is followed backwards from each visit, as a power series. At each
order the recursion is linear, with a forcing from the orders below. docs/methods.md derives it.
"""

import numpy as np
from numpy.typing import NDArray

from pollgui.basics.numbers import Floats

ORDERS = 4
_ROUNDS = 8

Series = list[Floats]
"""The coefficients of θ to θ⁴."""


def composed(outer: Series, inner: Series) -> Series:
    return [outer[0] * inner[k] + _forcing(outer, inner, k) for k in range(ORDERS)]


def outer_of(whole: Series, inner: Series) -> Series:
    """The series that gives `whole` when it is composed with `inner`, which must start with θ."""
    outer = [np.zeros_like(whole[0])] * ORDERS
    for k in range(ORDERS):
        outer[k] = whole[k] - composed(outer, inner)[k]
    return outer


def _forcing(h: Series, y: Series, order: int) -> Floats:
    """That coefficient of h(y(θ)), without the part that is linear in y."""
    match order:
        case 0:
            return np.zeros(1)
        case 1:
            return h[1] * y[0] ** 2
        case 2:
            return y[0] * (2 * h[1] * y[1] + h[2] * y[0] ** 2)
        case _:
            square = y[0] ** 2
            return h[1] * (2 * y[0] * y[2] + y[1] ** 2) + square * (3 * h[2] * y[1] + h[3] * square)


LOGARITHM: Series = [np.array(c) for c in (1, -1 / 2, 1 / 3, -1 / 4)]
"""Of log(1 + θ), which turns moments into cumulants."""
EXPONENTIAL: Series = [np.array(c) for c in (1, 1 / 2, 1 / 6, 1 / 24)]
"""Of exp(θ) - 1, which turns them back."""


def with_its_own_arrivals(work: Series, gated: NDArray[np.bool_]) -> Series:
    """What a visit takes for each unit of age: f = work(θ + f) for an exhaustive queue."""
    slack = np.where(gated, 1, 1 - work[0])
    visit, total = [work[0] / slack], [1 / slack]
    for order in range(1, ORDERS):
        total.append(_forcing(work, total, order) / slack)
        visit.append(np.where(gated, work[order], total[-1]))
    return visit


def age_series(
    route: NDArray[np.intp], gated: NDArray[np.bool_], visit: Series, switch: Series
) -> Series:
    """By load and visit, the age's cumulants over k!.

    `visit` is by load and queue, and `switch` by the visit that a switch-over follows.
    """
    queues, visits = len(gated), len(route)
    backwards = route[::-1]
    at_switch, at_visit, at_end = _one_round(backwards, gated, visit[0])
    carry, pushed = at_end[..., :queues], at_end[:, None, :, queues:]
    by_step = [part[:, None, backwards, None] for part in visit]
    # Arrays are by load, round, step and the visit whose age is wanted.
    forcing = np.zeros((len(carry), _ROUNDS, visits, visits))
    forcing[:, 0] = np.eye(visits)[::-1]
    totals: Series = []
    inputs: Series = []
    for order in range(ORDERS):
        forcing = _forcing(by_step, inputs, order) if order else forcing
        added, states = pushed @ forcing, np.zeros((len(carry), _ROUNDS, queues + visits, visits))
        for done in range(1, _ROUNDS):
            states[:, done, :queues] = carry @ states[:, done - 1, :queues] + added[:, done - 1]
        states[:, :, queues:] = forcing
        totals.append(at_switch[:, None] @ states)
        inputs.append(at_visit[:, None] @ states)
    by_round = [part.sum(axis=2) for part in composed([s[::-1, None] for s in switch], totals)]
    rest = _after_the_last_round(
        [part[:, -2] for part in by_round], [part[:, -1] for part in by_round]
    )
    return [part.sum(axis=1) + more for part, more in zip(by_round, rest, strict=True)]


def _one_round(
    backwards: NDArray[np.intp], gated: NDArray[np.bool_], growth: Floats
) -> tuple[Floats, Floats, Floats]:
    """Coefficients of (the state, each step's forcing) in what each switch-over and each visit
    acts on, and in the state after the round."""
    (loads, queues), visits = growth.shape, len(backwards)
    state = np.zeros((queues, loads, queues + visits))
    state[np.arange(queues), :, np.arange(queues)] = 1
    total, by_queue, is_gated = state.sum(axis=0), growth.T[..., None], gated.tolist()
    at_switch, at_visit = np.empty((2, visits, loads, queues + visits))
    for step, queue in enumerate(backwards.tolist()):
        at_switch[step], others = total, total - state[queue]
        at_visit[step] = total if is_gated[queue] else others
        np.multiply(by_queue[queue], at_visit[step], out=state[queue])
        state[queue, :, queues + step] = 1
        total = others + state[queue]
    return at_switch.swapaxes(0, 1), at_visit.swapaxes(0, 1), state.swapaxes(0, 1)


def _after_the_last_round(before: Series, last: Series) -> Series:
    """All later rounds, as a series R in one round's part: R(before) = last + R(last)."""
    is_alive = before[0] > 1e-60
    scale = np.where(is_alive, before[0], 1)
    before, last = ([np.where(is_alive, part / scale, 0) for part in own] for own in (before, last))
    fading = last[0].clip(0, 1 - 1e-15)
    rest = [np.zeros_like(scale)] * ORDERS
    for k in range(ORDERS):
        known = (
            rest[0] * (last[k] - before[k]) + _forcing(rest, last, k) - _forcing(rest, before, k)
        )
        rest[k] = (last[k] + known) / (1 - fading ** (k + 1))
    return [scale * part for part in composed(rest, last)]
