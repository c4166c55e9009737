"""What a wheel costs, roughly, in microseconds.

The wheel is run with steady demand until it repeats itself. Each product's outstanding units are
then a sawtooth, whose peaks get a normal spread from the randomness of demand and of timing.
"""

import math
from typing import NamedTuple

from pollgui.basics.numbers import Floats
from pollgui.methods.simulation.kernel.jit import compiled, inlined
from pollgui.methods.simulation.kernel.records import Integers, Table

LEAST_SLACK = 0.003
"""The share of the period that a wheel must have to spare."""

_MOST_TURNS = 24
_SETTLED = 5e-4
_PENALTY = 5.0
_NEWTON_STEPS = 4
_UNLIKELY = 0.03


class Product:
    demand: float
    load: float
    order_rate: float
    order_size: float
    demand_variance: float
    work_variance: float
    """Both for a unit of time."""
    is_gated: bool
    on_hand_cost: float
    level_cost: float
    outstanding_cost: float
    """What one such unit adds to the goal."""
    most_level: float
    most_wait: float
    most_lead_time: float
    lead_share: float
    lead_spreads: float
    """The target's share, and how many standard deviations of a normal time that is."""
    minimum_run: float
    longest_run: float
    cost_scale: float
    use_scale: float
    """A simulation's figures over those from here, to correct them with."""


class Choice:
    """How one product runs, and what that comes to."""

    interval: int
    offset: int
    """It runs in the rounds whose number, divided by the interval, leaves the offset."""
    chance: float
    """That it is not passed by in one of those rounds."""
    held_back: float
    """The units by which its minimum run makes a run larger."""
    last_gate: float
    last_visit: int
    cost: float
    use: float
    """Of its targets."""


class Visit:
    product: int
    turn: int
    switch_time: float
    peak: float
    floor: float
    """The units outstanding as it starts and ends."""
    spread: float
    earlier: int
    """The product's visit before this one, or -1."""


class Plant(NamedTuple):
    products: Table
    switch_times: Floats
    switch_costs: Floats
    load: float
    fill_rate: float
    skips: bool


class Sheet(NamedTuple):
    """A wheel, and room to work it out in."""

    sequence: Integers
    choices: Table
    visits: Table
    rounds: int


@compiled
def list_visits(plant: Plant, sheet: Sheet, period: float) -> tuple[int, float, float]:
    """Returns their number, and the time and the money that a round's changeovers take."""
    count = 0
    for turn in range(sheet.rounds):
        for product in sheet.sequence:
            choice = sheet.choices[product]
            if turn % choice.interval == choice.offset:
                sheet.visits[count].product, sheet.visits[count].turn = product, turn
                count += 1
    for row in range(len(plant.products)):
        _set_chance(plant, plant.products[row], sheet.choices[row], period)
    time = money = 0.0
    for place in range(count):
        visit = sheet.visits[place]
        visit.switch_time, cost = _mean_changeover(plant, sheet, place, count)
        time, money = time + visit.switch_time, money + cost
    return count, time / sheet.rounds, money / sheet.rounds


@inlined
def _set_chance(plant: Plant, product: Product, choice: Choice, period: float) -> None:
    """A minimum run is reached, on average, half way between two of the product's rounds."""
    gap = choice.interval * period
    choice.chance, choice.held_back = 1.0, 0.0
    if plant.skips:
        orders, units = product.order_rate * gap, product.demand * gap
        choice.held_back = max(product.minimum_run - units / 2, 0.0)
        with_orders = 1 - math.exp(-orders) if orders < 8 else 1.0
        choice.chance = min(with_orders, units / (units + choice.held_back))


@inlined
def _mean_changeover(plant: Plant, sheet: Sheet, place: int, visits: int) -> tuple[float, float]:
    """Its time and its cost. It comes from the last product that was not passed by."""
    target = sheet.visits[place].product
    time, money, all_passed = 0.0, 0.0, 1.0
    for back in range(1, visits + 1):
        source = sheet.visits[place - back + (visits if back > place else 0)].product
        share = all_passed * sheet.choices[source].chance
        if all_passed - share < _UNLIKELY or back == visits:
            share = all_passed
        if source != target:
            time += share * plant.switch_times[source, target]
            money += share * plant.switch_costs[source, target]
        all_passed -= share
        if all_passed <= 0:
            break
    chance = sheet.choices[target].chance
    return chance * time, chance * money


@inlined
def shortest_period(plant: Plant, switching: float) -> float:
    return switching / (
        (1 - plant.load) * (1 - LEAST_SLACK) - min(LEAST_SLACK, (1 - plant.load) / 4)
    )


@compiled
def appraise(plant: Plant, sheet: Sheet, period: float, visits: int, money: float) -> float:
    """The goal's figure for listed visits, raised by any target that is missed."""
    unsettled = _settle(plant, sheet, period, visits)
    _spread_peaks(plant, sheet, period, visits)
    total, missed = money / period, unsettled
    for row in range(len(plant.products)):
        choice = sheet.choices[row]
        missed += _cost_product(plant, sheet, plant.products[row], choice)
        total += choice.cost
    return total * (1 + _PENALTY * missed)


@inlined
def _settle(plant: Plant, sheet: Sheet, period: float, visits: int) -> float:
    """Run turn after turn. Returns how far the last still differed, as a share of the period."""
    for visit in sheet.visits[:visits]:
        visit.peak = 0.0
    now = change = 0.0
    for turn in range(_MOST_TURNS):
        change = 0.0
        for visit in sheet.visits[:visits]:
            product, choice = plant.products[visit.product], sheet.choices[visit.product]
            start = max(now, (turn * sheet.rounds + visit.turn) * period) + visit.switch_time
            gap = start - choice.last_gate
            if turn == 0 and visit.turn < choice.interval:
                gap = choice.interval * period * (1.0 if product.is_gated else 1 - product.load)
            run = gap * product.load / (1.0 if product.is_gated else 1 - product.load)
            now = start + run
            choice.last_gate = start if product.is_gated else now
            change = max(change, abs(gap - visit.peak / product.demand))
            visit.peak = product.demand * gap
            visit.floor = product.demand * run if product.is_gated else 0.0
        if change < _SETTLED * period:
            return 0.0
    return min(change / period, 1.0) / _PENALTY


@inlined
def _spread_peaks(plant: Plant, sheet: Sheet, period: float, visits: int) -> None:
    """A run starts as irregularly as those before it in its round last, and those of a late one."""
    for choice in sheet.choices:
        choice.last_visit = -1
    timing = busy = 0.0
    for lap in range(2):
        turn = -1
        for place in range(visits):
            visit = sheet.visits[place]
            product, choice = plant.products[visit.product], sheet.choices[visit.product]
            if visit.turn != turn:
                spare = max(period - busy, 0.0)
                timing *= timing / (timing + 4 * spare**2 + 1e-300)
                turn, busy = visit.turn, 0.0
            gap = visit.peak / product.demand
            if lap == 1:
                variance = product.demand_variance * gap + 2 * timing * product.demand**2
                visit.spread = math.sqrt(variance) + 1e-3 * visit.peak
                visit.earlier, choice.last_visit = choice.last_visit, place
            stretch = 1.0 if product.is_gated else 1 / (1 - product.load)
            timing += product.work_variance * gap * stretch**2
            busy += visit.switch_time + gap * product.load * stretch


@inlined
def _cost_product(plant: Plant, sheet: Sheet, product: Product, choice: Choice) -> float:
    """Sets its cost and its use of its targets. Returns by how much it breaks those or a rule."""
    spans = area = highest = spread = 0.0
    place = choice.last_visit
    while place >= 0:
        visit = sheet.visits[place]
        spans += visit.peak - visit.floor
        area += (visit.peak**2 - visit.floor**2) / 2
        highest = max(highest, visit.peak)
        spread, place = max(spread, visit.spread), visit.earlier
    outstanding, level = area / spans + choice.held_back / 2, 0.0
    if product.on_hand_cost + product.level_cost > 0 or product.most_level < math.inf:
        level = _level(sheet, choice, highest, (1 - plant.fill_rate) * spans) + product.order_size
        level += plant.fill_rate * choice.held_back
    choice.cost = product.cost_scale * (
        product.on_hand_cost * max(level - outstanding, 0.1 * level)
        + product.level_cost * level
        + product.outstanding_cost * outstanding
    )
    jitter = math.sqrt(max(spread**2 - product.demand_variance * highest / product.demand, 0.0))
    highest += choice.held_back
    lead_time = (product.lead_share * highest + product.lead_spreads * jitter / 2) / product.demand
    lead_time += product.load / product.order_rate
    choice.use = product.use_scale * max(
        level / product.most_level,
        outstanding / product.demand / product.most_wait,
        lead_time / product.most_lead_time,
    )
    made = 1.0 if product.is_gated else 1 / (1 - product.load)
    run = (highest + spread) * made * product.load / product.demand
    return max(choice.use - 1, 0.0) + max(run / product.longest_run - 1, 0.0)


@inlined
def _level(sheet: Sheet, choice: Choice, level: float, allowed_shortage: float) -> float:
    """The level above which the peaks reach by that much in all, by Newton's method."""
    for _ in range(_NEWTON_STEPS):
        shortage = slope = 0.0
        place = choice.last_visit
        while place >= 0:
            visit = sheet.visits[place]
            z = (level - visit.peak) / visit.spread
            beyond = math.erfc(z / math.sqrt(2)) / 2
            shortage += visit.spread * (math.exp(-z * z / 2) / math.sqrt(2 * math.pi) - z * beyond)
            slope, place = slope + beyond, visit.earlier
        step = (shortage - allowed_shortage) / max(slope, 1e-9)
        level += step
        if abs(step) < 1e-3 * level:
            break
    return level
