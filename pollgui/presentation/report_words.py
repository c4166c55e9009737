"""A scenario's rules as a report says them. The Plant view has none of the file's keys."""

from collections import defaultdict

from pollgui.basics.errors import listed
from pollgui.model.inputs import SCENARIO_INPUTS, Input
from pollgui.model.queue import Queue
from pollgui.model.route_edits import route_in_words
from pollgui.model.system import System
from pollgui.presentation.description import input_in_words, setting_in_words
from pollgui.presentation.display import WHEEL_ROUNDS, Display
from pollgui.presentation.plant_words import DISCIPLINES, ROUTINGS, in_plant_words

VISIT_ORDER = "visit order"

_PLANT_LABELS = {
    VISIT_ORDER: "sequence",
    "discipline": "run length",
    "routing": "choice of the next run",
    "switchover on": "owner of a changeover",
    "arrivals come": "hours for orders",
    "calendar": "shifts",
    "cost": "weight of waiting",
    "interarrival scv": "variability of the demand",
    "visit time limit": "longest run",
}
_SIDES = {"entering": "the next product", "leaving": "the product before"}
_ORDINALS = {2: "second", 3: "third", 4: "fourth", 5: "fifth", 6: "sixth", 8: "eighth"}


def worded(text: str, display: Display) -> str:
    """One of Pollgui's own texts, in the words of the view."""
    return in_plant_words(text) if display.view == "plant" else text


def label_of(key: str, usual: str, display: Display) -> str:
    return _PLANT_LABELS.get(key, in_plant_words(usual)) if display.view == "plant" else usual


def setting_label(key: str, display: Display) -> str:
    return label_of(key, key if key == VISIT_ORDER else SCENARIO_INPUTS[key].label, display)


def value_of(each: Input[Queue], queue: Queue, system: System, display: Display) -> str:
    if each.key == "discipline" and display.view == "plant":
        return DISCIPLINES.get(queue.discipline, queue.rule)
    return input_in_words(each, queue, system, display)


def settings_of(system: System, display: Display) -> dict[str, str]:
    """By key, all that holds for the whole scenario, except the changeover matrix."""
    words = {VISIT_ORDER: route_in_words(system, 100)}
    words |= {key: setting_in_words(key, system, display) for key in SCENARIO_INPUTS}
    # Semicolons stand between the changes, so the shifts cannot have them too.
    words["calendar"] = words["calendar"].replace("; ", ", ")
    if display.view == "plant":
        is_always = system.calendar and system.calendar.has_closed_arrivals
        words["arrivals come"] = "round the clock" if is_always else "during the shifts"
        words["routing"] = ROUTINGS[system.routing]
        words["switchover on"] = _SIDES[system.switchover_on]
    if system.wheel and system.wheel.rounds:
        words[VISIT_ORDER], words[WHEEL_ROUNDS] = "", _rounds_in_words(system)
    if not system.calendar:
        del words["arrivals come"]
    return {key: text for key, text in words.items() if text}


def _rounds_in_words(system: System) -> str:
    """Such as "9 products every round and Kiwi every second round"."""
    if len(system.rounds) == 1:
        return route_in_words(system, 100)
    names = defaultdict(list)
    for row in sorted(range(len(system.names)), key=lambda row: -system.route.count(row)):
        names[_how_often(system, row)].append(system.names[row])
    return ", ".join(
        f"{listed(members) if len(members) <= 2 else f'{len(members)} products'} {how_often}"
        for how_often, members in names.items()
    )


def _how_often(system: System, row: int) -> str:
    runs, rounds = system.route.count(row), len(system.rounds)
    places = [place for place, visits in enumerate(system.rounds) if row in visits]
    gap = rounds // runs if rounds % runs == 0 else 0
    if gap and places == list(range(places[0] % gap, rounds, gap)):
        if gap == 1:
            return "every round"
        if gap in _ORDINALS:
            return f"every {_ORDINALS[gap]} round"
    return f"{'once' if runs == 1 else f'{runs} times'} in {rounds} rounds"
