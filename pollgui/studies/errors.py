"""How far each approximation lies from the truth, along the load curve."""

from typing import NamedTuple

import numpy as np

from pollgui.basics.numbers import Floats
from pollgui.methods.analysis import wait_curves
from pollgui.methods.registry import EXACT, METHODS, SIMULATION
from pollgui.model.system import System
from pollgui.studies.overview import Overview


class Errors(NamedTuple):
    """Arrays are by load and queue."""

    reference: str
    loads: Floats
    by_method: dict[str, Floats]
    margins: Floats | None
    """Of a simulated reference, as a share of it."""


def reference_for(system: System) -> str:
    return SIMULATION if METHODS[EXACT].obstacle(system) else EXACT


def relative_errors(found: Overview) -> Errors:
    """For the methods that the overview draws."""
    system, reference, margins = found.system, reference_for(found.system), None
    if reference == EXACT:
        loads, curves = found.loads, dict(found.curves)
        truth = curves.pop(EXACT) if EXACT in curves else wait_curves(system, METHODS[EXACT], loads)
    else:
        loads = np.array([point.load for point in found.points])
        curves = {
            key: wait_curves(system, METHODS[key], loads) for key in found.curves if len(loads)
        }
        truth = np.array([point.mean_wait for point in found.points])
    truth = np.where(truth > 0, truth, np.nan)
    if reference == SIMULATION:
        margins = np.array([point.half_width for point in found.points]) / truth
    return Errors(reference, loads, {key: own / truth - 1 for key, own in curves.items()}, margins)
