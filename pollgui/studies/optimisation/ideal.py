"""How often each product would run if it had the machine to itself: where a design starts."""

import math

import numpy as np

from pollgui.basics.numbers import Floats
from pollgui.model.pace import demand_at
from pollgui.model.system import System
from pollgui.studies.optimisation.goal import Goal, stock_weights
from pollgui.studies.optimisation.tours import nearest_first_tours

_SHARE_OF_SLACK_FOR_SWITCHING = 0.85
_MOST_MEDIANS = 12
_SHARE_OF_A_TARGET = 0.75


def switch_times(system: System) -> Floats:
    """By source and target, with repairs."""
    times, chosen = system.switch_matrix
    means: Floats = np.array([time.mean for time in times])[chosen]
    return means / system.availability


def switch_costs(system: System, goal: Goal) -> Floats:
    return system.changeover_costs * (goal.key == "money")


def cheapest_sequence(system: System, goal: Goal) -> tuple[int, ...]:
    times, costs = switch_times(system), switch_costs(system, goal)
    legs = costs / (costs.mean() or 1) + 0.3 * times / (times.mean() or 1)
    return nearest_first_tours(legs.tolist())[0]


def costs_of_a_unit(system: System, goal: Goal) -> tuple[Floats, Floats, Floats]:
    """What a unit adds to the goal: on hand, in the stock level, and while it is waited for."""
    nothing = np.zeros(len(system.queues))
    if goal.key == "money":
        return system.holding_costs, nothing, nothing
    if goal.key == "stock":
        return nothing, stock_weights(system), nothing
    return nothing, nothing, np.array([queue.cost / queue.units for queue in system.queues])


def by_urgency(system: System, goal: Goal) -> tuple[int, ...]:
    """First the product of which an hour's work is worth most, as the cμ rule has it."""
    units = np.array([queue.units for queue in system.queues])
    worth = np.sum(costs_of_a_unit(system, goal), axis=0) * units / system.service_means
    return tuple(np.argsort(-worth, kind="stable").tolist())


def longest_cycles(system: System) -> Floats:
    """About the longest time between two runs that each product's targets allow."""
    longest = []
    for queue in system.queues:
        target = queue.target_lead_time
        promise = target.in_working_time(system.calendar) if target else math.inf
        life = queue.shelf_life if queue.has_shelf_life and queue.shelf_life else math.inf
        longest.append(min(promise, life, 2 * (queue.target_wait or math.inf)))
    cycles: Floats = _SHARE_OF_A_TARGET * np.array(longest)
    return cycles


def ideal_cycles(system: System, goal: Goal) -> Floats:
    """The economic cycles √(2A / (h d (1 − ρ))), with a price on time if they would not fit."""
    sequence = np.array(cheapest_sequence(system, goal))
    into = np.roll(sequence, 1)[np.argsort(sequence)], np.arange(len(sequence))
    # A product that follows its family for little still takes a part of the family's clean-out.
    times, costs = (
        (m[into] + m[into].mean()) / 2 if system.changeovers else m[into]
        for m in (switch_times(system), switch_costs(system, goal))
    )
    on_hand, level, waiting = costs_of_a_unit(system, goal)
    away = 1 - system.load * system.load_shares
    slopes = (on_hand + 2 * level + waiting) * demand_at(system, system.load) * away / 2
    room = _SHARE_OF_SLACK_FOR_SWITCHING * max(1 - system.load, 1e-3)
    shortest = np.maximum(system.service_means, times.sum() / room / _MOST_MEDIANS)
    price = 0.0
    cycles: Floats = shortest
    for _ in range(200):
        with np.errstate(divide="ignore", invalid="ignore"):
            cycles = np.nan_to_num(
                np.sqrt((costs + price * times) / slopes), nan=np.inf, posinf=np.inf
            )
        cycles = np.minimum(cycles, longest_cycles(system))
        known = cycles[np.isfinite(cycles)]
        most = _MOST_MEDIANS * (np.median(known) if len(known) else times.sum() / room)
        cycles = np.maximum(np.minimum(cycles, most), shortest)
        if (times / cycles).sum() <= room:
            break
        price = 1.3 * price or 1e-3 * float(slopes.mean() * shortest.mean() ** 2 / times.mean())
    return cycles
