"""Every term in plain words: the tooltips and the glossary."""

from typing import Any

from pollgui.methods.results.outputs import OUTPUTS
from pollgui.model.declaration import Dimension, fields_of
from pollgui.model.inputs import QUEUE_INPUTS, SCENARIO_INPUTS, Input
from pollgui.model.system import System
from pollgui.presentation.display import View
from pollgui.presentation.plant_words import in_plant_words

_INPUTS: tuple[Input[Any], ...] = (*QUEUE_INPUTS.values(), *SCENARIO_INPUTS.values())

TERMS = {
    **{field.declared.label.capitalize(): field.declared.help for field in fields_of(System)[2:]},
    **{e.label.capitalize(): e.help for e in _INPUTS if e.dimension is not Dimension.SCV},
    **{output.label: output.help for output in OUTPUTS.values()},
    "SCV": "How much a time varies: its variance divided by its squared mean. 0 is constant, "
    "0.25 fairly regular, 1 purely random, and above 1 bursty.",
    "Load": "The fraction of time that the server spends serving, with the repairs that interrupt "
    "it. Switch-overs do not count. From 1 upwards the queues grow without end.",
    "Method": "How the waits are found. Best takes the most accurate quick method that applies.",
    "Simulated wait": "The mean wait in a simulation of this very system, with its 95% margin.",
    "Deviation": "How far the mean wait shown lies from the simulated one. It is flagged when "
    "that is more than 3% beyond the simulation's margin; trust the simulation then.",
    "Precision": "A simulation runs until every queue's mean wait is known this closely, with 95% "
    "confidence.",
    "Percentile": "The time within which this share of a queue's customers start their service.",
    "View": "Two ways to see the same system. Plant gives demand, run rates, stock and money; "
    "Times gives the means, SCVs and methods of queueing theory.",
    "Working time": "Time counted only while the server is open. With shifts, a working day is "
    "the open hours of one day.",
    "Scenario": "One version of the system. A project can hold many, to compare.",
    "AIC": "How well a shape explains the data, with a penalty for each parameter. Less than 2 "
    "behind the best is as good; more than 10 behind is clearly worse.",
    "Distance": "The largest gap between the share of the data and the share of the fitted shape "
    "below any time (Kolmogorov-Smirnov). 0 is a perfect fit.",
    "E[A]g(0)": "How likely two arrivals are to come almost together, relative to purely random "
    "arrivals: the mean gap times the gaps' density at 0.",
}

# For the inputs whose help does not turn into a planner's word by word.
_FOR_A_PLANT = {
    "name": "The product's name.",
    "discipline": "When a run ends: once nothing is left to make; after the orders that waited at "
    "its start; after a set number of orders; or after those that waited at the round's start, so "
    "that a week's quantities are fixed on Monday.",
    "limit": "The most orders in one run of a product that runs a set number of orders.",
    "switchover mean": "The average time that a changeover takes. It may be 0. The machine's "
    "settings say whether it comes before the product's run or after it.",
    "switchover on": "A set-up belongs to the next product, and cleaning to the one before.",
    "minimum run": "The product is not started until this many units wait, such as a tankful. The "
    "machine's sequence must be one that can pass a product by. Leave it empty for none.",
    "visit time limit": "No order starts this long or longer after the run began. The last order "
    "may run past it. Leave it empty for none.",
    "routing": "Which product the machine runs next. Unless it takes every product in turn, it "
    "rests while nothing is ordered, and passes a product that lacks its minimum run.",
}


def help_on(each: Input[Any], view: View) -> str:
    if view == "times":
        return each.help
    return _FOR_A_PLANT.get(each.key) or in_plant_words(each.help)
