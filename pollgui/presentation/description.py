"""A scenario's inputs in words and in the user's units, for read-backs, comparisons and reports."""

from collections.abc import Collection

from pollgui.basics.numbers import brief, percent
from pollgui.model.declaration import Dimension
from pollgui.model.distribution import Distribution
from pollgui.model.inputs import QUEUE_INPUTS, SCENARIO_INPUTS, Input
from pollgui.model.queue import Queue
from pollgui.model.route_edits import route_in_words
from pollgui.model.system import System
from pollgui.model.variability import scv_in_words
from pollgui.presentation.display import MATRIX, WHEEL_PERIOD, Display, shown_inputs
from pollgui.presentation.plant_words import ROUTINGS

_MOST_VISITS_LISTED = 6
_ROUTINGS = {
    "skip-empty": "Skips empty queues",
    "oldest-first": "Goes to the oldest customer",
    "priority": "Goes to the first row with a customer",
}


def server_line(system: System, display: Display) -> str:
    """Such as "Fixed order · Mon–Fri 06:00–22:00 · 92% available"."""
    order = "Fixed order" if system.is_cyclic else f"Round of {len(system.route)} visits"
    if system.visit_order and len(system.route) <= _MOST_VISITS_LISTED:
        order = route_in_words(system)
    is_plant = display.view == "plant"
    if system.routing != "fixed":
        order = ROUTINGS[system.routing].capitalize() if is_plant else _ROUTINGS[system.routing]
    if system.wheel:
        order = f"Wheel every {setting_in_words(WHEEL_PERIOD, system, display).removeprefix('1 ')}"
        if len(system.rounds) > 1:
            order += f", {len(system.rounds)} rounds"
        if system.routing == "skip-empty":
            order += ", as needed" if is_plant else ", skips empty queues"
    always = system.calendar and system.calendar.has_closed_arrivals
    parts = [
        order + ", with a matrix" * bool(system.changeovers),
        system.calendar and f"{system.calendar.in_short}{', arrivals always' if always else ''}",
        system.breakdowns and f"{brief(100 * system.availability, 3)}% available",
    ]
    return " · ".join(str(part) for part in parts if part)


def setting_in_words(key: str, system: System, display: Display) -> str:
    unit = display.unit_of_setting(key, system)
    return SCENARIO_INPUTS[key].in_words(system, display.scale(system), unit)


def settings_in_words(system: System, display: Display) -> dict[str, str]:
    """By label, all that holds for the whole scenario, except the changeover matrix."""
    has_rounds = system.wheel and system.wheel.rounds
    words = {} if has_rounds else {"Visit order": route_in_words(system, 100)}
    for key, setting in SCENARIO_INPUTS.items():
        is_moot = key == "arrivals come" and not system.calendar
        if not is_moot and (text := setting_in_words(key, system, display)):
            words[setting.label.capitalize()] = text
    return words


def input_in_words(each: Input[Queue], queue: Queue, system: System, display: Display) -> str:
    """With the name of its shape after a variability."""
    text = each.in_words(queue, display.scale(system), display.unit_of(each.key))
    time = getattr(queue, each.field.key)
    named = each.dimension is Dimension.SCV and isinstance(time, Distribution) and time.family
    return f"{text} ({named})" if named else text


def inputs_in_words(
    system: System, display: Display, wanted: Collection[str] = ()
) -> dict[str, str]:
    """Every input that the scenario uses, and the `wanted` groups, by a label with its queue."""
    words, shown = settings_in_words(system, display), shown_inputs(system, display, wanted)
    for queue in system.queues:
        for _, each in shown:
            if each.key != "name":
                words[f"{queue.name}: {each.label}"] = input_in_words(each, queue, system, display)
    for time in system.changeovers:
        label = f"Changeover {time.source} → {time.target}"
        words[label] = changeover_in_words(time, system, display)
    return words


def changeover_in_words(time: Distribution, system: System, display: Display) -> str:
    each, as_own = QUEUE_INPUTS["switchover mean"], system.queues[0].replace(switchover=time)
    mean = each.in_words(as_own, display.scale(system), display.unit_of(MATRIX))
    spread = ", ".join(filter(None, [scv_in_words(time.scv), time.family]))
    return f"{mean} (variability {spread})" if time.scv else mean


def read_back(system: System, row: int, display: Display) -> str:
    """Such as "Anvil: 1200 per week in orders of 50, at 40 per h, 30 min to set up; load 18%"."""
    queue = system.queues[row]

    def said(key: str) -> str:
        return input_in_words(QUEUE_INPUTS[key], queue, system, display)

    if display.view == "plant":
        orders = f" in orders of {brief(queue.units)}" if queue.order_size else ""
        work = f"{said('demand')}{orders}, at {said('run rate')}"
    else:
        arrivals = (
            said("arrival rate") if display.as_rates else f"one every {said('interarrival mean')}"
        )
        work = f"{arrivals}, each served in {said('service mean')}"
    doing = "to set up" if system.switchover_on == "entering" else "to switch on leaving"
    switch = f"{said('switchover mean')} {doing}"
    if row in system.overridden:
        switch = "changeovers from the matrix"
    load = queue.load / system.availability
    share = percent(load) if load >= 0.001 else f"{brief(100 * load, 2)}%"
    rule = [queue.rule] * (queue.discipline != "exhaustive")
    rule += [f"visits of at most {said('visit time limit')}"] if queue.visit_time_limit else []
    if queue.minimum_run:
        hold = f" or after {said('longest hold')}" if queue.longest_hold else ""
        rule.append(f"started at {said('minimum run')} units{hold}")
    if queue.changeover_cost:
        rule.append(f"{display.money(queue.changeover_cost)} a changeover")
    if queue.holding_cost and queue.has_stock:
        period = display.costing_period
        holding = queue.holding_cost * display.scale(system).length(period.unit)
        rule.append(f"{display.money(holding)} {period.per} to keep a unit")
    name = f"{queue.name} ({queue.group})" if queue.group else queue.name
    return f"{name}: {', '.join([work, switch, *rule])}; load {share}"
